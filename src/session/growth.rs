//! Letting a search grow in place by layers, as long as they stand on top of what there is.

use std::sync::Arc;

use super::driver::Driver;
use super::lifecycle::{Search, Stage};
use crate::compile::Readers;
use crate::error::Result;
use crate::ground::eager::{Grown, Growth};
use crate::ground::{Costs, Effort, Policy};
use crate::program::{Compiled, Layer, Pred, Role};
use crate::search::shown::Shown;
use crate::symbol::Symbols;

impl Driver {
    /// Whether statements that are added now may be grounded on their own. Lazy rules would see their atoms at once,
    /// and both integers and telling M from T take the rules of all.
    pub fn can_grow(&self) -> bool {
        let search = &*self.search;
        self.failure.is_none()
            && matches!(search.stage, Stage::Ready | Stage::Growing)
            && search.program.numbers.tests.is_none()
            && !(search.policy.has_lazy_rules() || search.guidance.is_inspected)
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
                    self.layers.running = Some(growth);
                    self.abandon_layers();
                    return if self.program.has_layers { self.compile_as_whole(Vec::new()) } else { Ok(()) };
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
    pub fn abandon_layers(&mut self) {
        let mut is_intact = true;
        if let Some(mut growth) = self.layers.running.take() {
            self.db.meter.allow(None);
            self.state.engine = growth.take_engine();
            is_intact = !growth.is_loading;
            if !growth.layer.program.repeats_rules {
                // Its rules may have derived rows.
                self.policy.efforts.extend(growth.layer.program.rules.iter().map(|_| Effort::default()));
            }
        }
        self.db.extend_to(&self.program);
        if is_intact {
            self.detach()
        } else {
            self.unload()
        }
        self.doubt_engine();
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
            self.db.instances.settle(|rule| growth.layer.repeated[rule]);
            self.policy.add_efforts(&growth.layer.repeated, &growth.policy);
        } else {
            self.db.instances.settle(|rule| self.policy.efforts.len() + rule);
            self.policy.efforts.extend_from_slice(&growth.policy.efforts);
        }
    }
}
