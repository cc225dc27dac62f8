//! Extending the last answer to new facts, without grounding again.
//!
//! The decisions that built the answer stay as assumptions, the lazy rules receive the new facts, and the search decides
//! the rest. Nogoods from before may no longer follow from the program, but they can only hide answer sets: one that the
//! lazy rules accept is right. So the grounding is *provisional*. Where it yields no answer soon, and for anything
//! beyond that one answer, the search loads a new engine.

use std::sync::Arc;

use super::earlier::EarlierAnswer;
use super::lifecycle::{Search, Stage};
use crate::branch::Directives;
use crate::error::{ErrorKind, Result};
use crate::ground::eager::update_facts;
use crate::program::{Compiled, Directive, PredId};
use crate::search::next::{Event, Next};
use crate::search::path::{Level, Origin};
use crate::symbol::Symbols;

impl Search {
    /// Whether it has an answer to extend, and the changed program differs only in facts that rules take up.
    pub fn can_keep_for(&self, new: &Compiled) -> bool {
        let has_answer = matches!(self.stage, Stage::Outdated) || matches!(self.run.next, Some(Next::Leave));
        let has_costs = !self.state.engine.propagators.objective.priorities.is_empty();
        if !has_answer
            || has_costs
            || self.program.has_layers
            || !self.policy.has_lazy_rules()
            || !self.program.has_rules_of(new)
        {
            return false;
        }
        let is_given = |pred: PredId| self.db.relation(pred).is_deterministic;
        // Such facts are there to change the decisions.
        let only_steers = |pred: PredId| {
            new.directives.iter().flat_map(Directive::preds).any(|read| read == pred)
                && !new.rules.iter().flat_map(|rule| rule.body.atoms()).any(|atom| atom.pred == pred)
        };
        let table = |program: &Compiled, pred| program.facts.get(&pred).map(Arc::as_ptr);
        let mut changed =
            (0..new.preds.len() as u32).map(PredId).filter(|&pred| table(&self.program, pred) != table(new, pred));
        changed.all(|pred| is_given(pred) && !only_steers(pred))
    }

    /// Takes the changed program, and keeps the grounding for [`Self::extend`].
    pub fn keep_for(&mut self, program: Arc<Compiled>, symbols: Symbols) {
        if self.is_grounded() {
            self.earlier = EarlierAnswer::on(&self.state.engine.cdcl.trail, &self.program, &self.db);
            self.run.portfolio.end_request();
            self.state.path.root = self.last_building_level();
            self.backjump(self.state.path.root);
            self.report();
            (self.state.directives, self.run.next) = (Directives::default(), None);
        }
        self.db.keep_for(symbols);
        self.policy.are_costs_vetted = false;
        (self.program, self.stage, self.is_provisional) = (program, Stage::Outdated, true);
    }

    /// What comes after it has only made the rest false, and would stand in the way of the new facts.
    fn last_building_level(&self) -> u32 {
        let path = &self.state.path;
        let builds = |level: &Level| {
            level.lit.is_positive() && (!self.state.is_guided || matches!(level.origin, Origin::Directive(_)))
        };
        let last = path.levels.iter().rposition(builds).map_or(0, |place| place as u32 + 1);
        last.max(path.root).max(path.assumed())
    }

    /// Tells whether it has come to a model on a grounding that it has kept. If not, that is dropped.
    #[inline]
    pub fn extend(&mut self) -> Result<bool> {
        if !matches!(self.stage, Stage::Outdated) {
            return Ok(false);
        }
        self.stage = Stage::Ready;
        let is_extended = self.receive_facts().and_then(|is_received| Ok(is_received && self.complete()?));
        if let Ok(true) = is_extended {
            self.earlier = EarlierAnswer::default();
        } else {
            self.unload();
        }
        // Whether an overflow counts is for the new grounding to say.
        is_extended.or_else(|error| if error.kind() == ErrorKind::Overflow { Ok(false) } else { Err(error) })
    }

    /// Takes up the request and the facts, if the assignment so far suits both.
    fn receive_facts(&mut self) -> Result<bool> {
        let Self { program, db, policy, request, .. } = self;
        db.extend_to(program);
        if request.is_exhausted || !request.task.takes_any_model() || !request.hints.is_empty() {
            return Ok(false);
        }
        let Some(changes) = update_facts(program, db)? else { return Ok(false) };
        if !self.state.lazy.receive(&changes, &mut policy.efforts, program, db, &mut self.state.engine.cdcl)? {
            return Ok(false);
        }
        self.state.query_directives(&self.guidance, program, db);
        self.name_assumptions()?;
        self.count_facts();
        self.run.shown.receive(&changes);
        self.request.is_begun = true;
        Ok(self.run.guard.is_none() && self.assumed_lits() == self.run.assumptions)
    }

    /// Searches above the decisions that are kept, for no longer than it has taken to make them.
    fn complete(&mut self) -> Result<bool> {
        let deadline = self.db.meter.work + self.policy.invested(&self.db.meter);
        while self.db.meter.work <= deadline {
            match self.settle()? {
                Next::Conflict if self.state.engine.cdcl.conflict_level() <= Some(self.state.path.root) => break,
                Next::Conflict | Next::Decide(..) | Next::Veto(_) | Next::Close(_) | Next::Restart(_) | Next::Model => {
                    if let Event::Model = self.step()? {
                        return Ok(true);
                    }
                }
                _ => break,
            }
        }
        Ok(false)
    }
}
