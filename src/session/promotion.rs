//! Ending the search on a grounding, so that more can be grounded: for a promotion, or for a change to the program.

use super::lifecycle::{Search, Stage};
use crate::cdcl::Schedule;
use crate::ground::Learned;
use crate::ground::eager::Below;
use crate::search::state::State;

impl Search {
    /// Keeps the engine for the next grounding to add to. Only the variables that lazy rules have made go. But clauses
    /// that need not follow from the program cannot be taken back, and a refuted engine takes no others.
    pub fn detach(&mut self) {
        self.backjump(0);
        self.retire_guards();
        let is_idle = (self.db.meter.work + 2).is_multiple_of(self.db.tuning.work_per_idle_reload);
        if is_idle || self.has_foreign_clauses() || !self.state.engine.propagate().unwrap_or(false) {
            return self.unload();
        }
        let engine = &mut self.state.engine;
        engine.propagators.objective.drop_limits();
        engine.drop_temporaries();
        let vars = if self.policy.has_lazy_rules() { self.run.grounded_vars } else { engine.cdcl.trail.vars() };
        self.set_aside(vars);
        let State { mut engine, mut modifiers, .. } = std::mem::take(&mut self.state);
        let externals = std::mem::take(&mut self.run.externals);
        self.release();
        modifiers.clear(&mut engine.cdcl);
        engine.truncate(vars);
        let options = &self.options;
        engine.cdcl.start_with(Schedule::new(options.restarts, options.restart_interval), options.seed);
        self.stage = Stage::Detached(Box::new(Below { engine, externals, is_split: true }));
    }

    /// Drops the engine. The next grounding loads the instances so far into a new one.
    pub fn unload(&mut self) {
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
        self.db.undo_changes(0);
        self.request.is_begun = false;
    }
}
