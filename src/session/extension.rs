//! Extending the last answer to new facts, without grounding again.
//!
//! The decisions that built the answer stay as assumptions, the lazy rules receive the new facts, and the search decides
//! the rest. Nogoods from before may no longer follow from the program, but they can only hide answer sets: one that the
//! lazy rules accept is right. So the grounding is *provisional*. Where it yields no answer soon, and for anything
//! beyond that one answer, the search loads a new engine.

use super::earlier::EarlierAnswer;
use super::lifecycle::{Search, Stage};
use crate::branch::Directives;
use crate::error::{ErrorKind, Result};
use crate::ground::eager::update_facts;
use crate::ground::lazy::are_welcome;
use crate::program::{Directive, PredId};
use crate::search::next::{Event, Next};
use crate::search::path::{Level, Origin};
use crate::store::Status;
use crate::symbol::Symbols;

impl Search {
    pub fn has_answer_to_extend(&self) -> bool {
        let has_answer = matches!(self.stage, Stage::Outdated) || matches!(self.run.next, Some(Next::Leave));
        let is_on_atoms = self.program.numbers.tests.is_none() && self.program.numbers.exceptions.is_empty();
        has_answer && self.policy.has_lazy_rules() && is_on_atoms && !(self.may_have_costs() || self.program.has_layers)
    }

    /// If the costs are lazy, a new fact may bring the first of them.
    fn may_have_costs(&self) -> bool {
        !self.state.engine.propagators.objective.priorities.is_empty()
            || self.db.relation(self.program.costs).status == Status::Open
    }

    /// Whether the facts of these predicates are such as rules take up.
    pub fn can_keep_for(&self, changed: &[PredId]) -> bool {
        // Such facts are there to change the decisions.
        let only_steers = |pred: PredId| {
            self.program.directives.iter().flat_map(Directive::preds).any(|read| read == pred)
                && self.program.readers_of(pred).is_empty()
        };
        changed.iter().all(|&pred| self.db.relation(pred).is_deterministic && !only_steers(pred))
    }

    /// To be called before the program changes. Keeps the grounding for [`Self::extend`].
    pub fn keep_for(&mut self, symbols: Symbols) {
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
        self.stage = Stage::Outdated;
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

    /// Tells whether it has come to a model on a grounding that it has kept.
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
            self.end_extension();
        }
        // Whether an overflow counts is for the new grounding to say.
        is_extended.or_else(|error| if error.kind() == ErrorKind::Overflow { Ok(false) } else { Err(error) })
    }

    /// Leaves the changed facts to the next grounding. The engine is kept unless it has received some.
    pub fn end_extension(&mut self) {
        self.detach();
        self.doubt_engine();
    }

    /// Takes up the request and the facts, if the assignment so far suits both.
    fn receive_facts(&mut self) -> Result<bool> {
        let Self { program, db, policy, request, .. } = self;
        db.extend_to(program);
        if request.is_exhausted || !request.task.takes_any_model() || !request.hints.is_empty() {
            return Ok(false);
        }
        let Some(changes) = update_facts(program, db)? else { return Ok(false) };
        if !are_welcome(&changes, &policy.efforts, program, db)? {
            return Ok(false);
        }
        self.is_provisional = true;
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
