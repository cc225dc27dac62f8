//! Letting a search grow in place by layers, and grounding it as a whole where that is not possible.

use std::sync::Arc;

use super::driver::Driver;
use super::lifecycle::{Search, Stage};
use crate::compile::Readers;
use crate::error::Result;
use crate::ground::eager::{Grown, Growth};
use crate::ground::{Costs, Policy};
use crate::program::{Compiled, Layer, Pred, Role};
use crate::search::shown::Shown;
use crate::store::Relation;
use crate::symbol::Symbols;

impl Driver {
    /// Whether statements that are added now may be grounded on their own. Lazy rules would see their atoms at once,
    /// and both integers and telling M from T take the rules of all.
    pub fn can_grow(&self) -> bool {
        let search = &*self.search;
        self.failure.is_none()
            && matches!(search.stage, Stage::Ready | Stage::Growing)
            && search.program.numbers.tests.is_none()
            && !(search.policy.has_lazy_rules() || search.policy.has_failed_to_grow || search.guidance.is_inspected)
    }

    /// Whether the same goes for facts.
    pub fn can_take_facts(&self) -> bool {
        !self.search.policy.has_failed_to_repeat
    }

    /// Whether a rule so far could see an atom of the layer. The symbols extend the search's own.
    pub fn may_read(&self, layer: &Compiled, symbols: &Symbols) -> bool {
        let Search { program, layers, .. } = &*self.search;
        let readers = layers.readers.get_or_init(|| {
            let mut readers = Readers::default();
            readers.add(program, Some);
            readers
        });
        readers.may_read(layer, |own| program.namesake(own, layer), symbols)
    }

    /// Adds a layer to the program, to be grounded by the next call that needs it. The symbols extend the search's own.
    pub fn grow(&mut self, add: impl FnOnce(&mut Compiled) -> Layer, symbols: Symbols, next_directive: u32) {
        let search = &mut *self.search;
        if search.is_grounded() {
            search.run.portfolio.end_request();
            search.keep_answer();
            search.backjump(0);
            search.report();
            search.run.next = None;
            search.layers.subscribed = search.program.preds.len();
        }
        let layer = add(Arc::make_mut(&mut search.program));
        if let Some(readers) = search.layers.readers.get_mut().filter(|_| !layer.program.repeats_rules) {
            readers.add(&layer.program, |own| search.program.namesake(own, &layer.program));
        }
        search.layers.waiting.push_back(layer);
        search.stage = Stage::Growing;
        search.guidance.next_id = next_directive;
        search.db.symbols = symbols;
    }
}

impl Search {
    /// Grounds the layers that are waiting.
    pub fn resume_growth(&mut self) -> Result<()> {
        self.db.extend_to(&self.program);
        while let Some(mut growth) = self.layers.running.take().or_else(|| self.begin_growth()) {
            match growth.run(&self.program, &mut self.db) {
                Ok(Some(grown)) => self.adopt_layer(&growth, grown),
                Ok(None) => {
                    self.policy.note_failure(&growth.layer);
                    self.layers.running = Some(growth);
                    self.drop_layers();
                    return Ok(());
                }
                Err(error) => {
                    self.layers.running = Some(growth);
                    return Err(error);
                }
            }
        }
        self.stage = Stage::Ready;
        self.request.lits = None;
        self.run.shown = Shown::new(self.options.all_atoms);
        self.apply_default_modifier();
        let has_listeners = self.state.lazy.is_active || !self.program.directives.is_empty();
        let is_named = |pred: &Pred| matches!(pred.role, Role::User(_) | Role::Modifier { .. });
        if has_listeners || self.program.preds[self.layers.subscribed..].iter().any(is_named) {
            self.subscribe();
        }
        Ok(())
    }

    /// Leaves the layers that are not complete to a grounding of the whole program.
    fn drop_layers(&mut self) {
        let running = self.layers.running.iter().map(|growth| &growth.layer);
        for pred in running.chain(&self.layers.waiting).flat_map(Layer::reached_by_facts) {
            *self.db.relation_mut(pred) = Relation::new(self.program.pred(pred).arity);
        }
        self.release();
    }

    fn begin_growth(&mut self) -> Option<Box<Growth>> {
        let layer = self.layers.waiting.pop_front()?;
        let mut policy = Policy::new(&self.options, &layer.program);
        policy.inherit(&self.policy);
        Some(Box::new(Growth::new(layer, policy, std::mem::take(&mut self.state.engine), &mut self.db)))
    }

    fn adopt_layer(&mut self, growth: &Growth, mut grown: Grown) {
        self.db.meter.statistics.facts += grown.facts;
        if grown.has_costs {
            grown.engine.propagators.objective = Default::default();
            self.state.costs = Costs::new(&mut self.policy.priorities, &self.program, &self.db, &mut grown.engine);
        }
        grown.share_problem(&self.program, &self.db);
        self.state.engine = grown.engine;
        self.add_externals(grown.externals);

        if growth.layer.program.repeats_rules {
            self.policy.add_efforts(&growth.layer.repeated, &growth.policy);
        } else {
            self.policy.efforts.extend_from_slice(&growth.policy.efforts);
        }
    }

    /// Before a change that grounds again: leaves the layers that are not complete to that. Tells whether there were any.
    pub fn abandon_growth(&mut self) -> bool {
        let is_growing = matches!(self.stage, Stage::Growing);
        if is_growing && self.layers.running.is_some() {
            self.drop_layers();
        } else if is_growing {
            // The relations are those of the facts before.
            for change in self.layers.waiting.drain(..).rev().flat_map(|layer| layer.facts) {
                Arc::make_mut(&mut self.program).set_facts(change.pred, change.before);
            }
            self.db.extend_to(&self.program);
            self.stage = Stage::Ready;
        }
        is_growing
    }
}
