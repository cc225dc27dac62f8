//! Ending the search on a grounding, so that more can be grounded on top of that, or all of it again.

use super::lifecycle::{Search, Stage};
use crate::cdcl::Schedule;
use crate::error::Result;
use crate::ground::Learned;
use crate::ground::eager::{Grounder, Grounding};
use crate::search::state::State;

impl Search {
    /// Has the lazy rules grounded into the running engine, as far as the policy's budget goes.
    pub fn promote(&mut self) -> Result<()> {
        if !self.can_ground_on_top()? {
            self.reground();
            return Ok(());
        }
        let (listed, grounding) = (self.listed(), self.detach());
        let Self { program, db, policy, .. } = self;
        policy.resume(&listed, program, &db.meter);
        self.stage = Stage::Grounding(Box::new(Grounder::on_top(grounding, None, program, db)));
        Ok(())
    }

    /// Goes to level 0. Clauses that need not follow from the program cannot be taken back, and a refuted engine takes no
    /// others.
    pub fn can_ground_on_top(&mut self) -> Result<bool> {
        self.backjump(0);
        self.retire_guards();
        Ok(!self.has_foreign_clauses() && self.state.engine.propagate()?)
    }

    /// Ends the search, and gives its grounding back. Only the variables that lazy rules have made go.
    pub fn detach(&mut self) -> Grounding {
        let engine = &mut self.state.engine;
        engine.propagators.objective.drop_limits();
        engine.drop_temporaries();
        let vars = if self.policy.has_lazy_rules() { self.run.grounded_vars } else { engine.cdcl.trail.vars() };
        self.set_aside(vars);
        let State { mut engine, mut modifiers, .. } = std::mem::take(&mut self.state);
        let externals = std::mem::take(&mut self.run.externals);
        self.release();
        self.db.undo_changes(0);
        modifiers.clear(&mut engine.cdcl);
        engine.truncate(vars);
        let options = &self.options;
        engine.cdcl.start_with(Schedule::new(options.restarts, options.restart_interval), options.seed);
        Grounding { engine, externals, ..Grounding::default() }
    }

    /// Drops the search, so that it grounds again under the policy's budget.
    pub fn reground(&mut self) {
        self.backjump(0);
        self.set_aside(0);
        self.release();
    }

    fn has_foreign_clauses(&self) -> bool {
        self.is_provisional || self.run.nogoods > 0
    }

    /// Keeps what the search has found, for one that has only so many of its variables.
    fn set_aside(&mut self, kept_vars: usize) {
        self.report();
        let hints = self.request.task.forget(&self.program, &self.db);
        if !hints.is_empty() {
            self.request.hints = hints;
        }
        let mut learned = Learned::new(&self.state.engine.cdcl, kept_vars, &self.program, &self.db);
        if self.has_foreign_clauses() {
            learned.forget_nogoods();
        }
        self.learned = Some(learned);
        self.request.is_begun = false;
    }
}
