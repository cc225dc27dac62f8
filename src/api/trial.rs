//! What the learner needs of a program and a solver, beyond what any host has.

use std::sync::Arc;

use super::program::Program;
use super::solver::Solver;
use crate::error::Result;
use crate::symbol::term::Term;
use crate::syntax::Syntax;
use crate::syntax::ast::StatementKind;

impl Program {
    pub(crate) fn syntax(&self) -> &Syntax {
        &self.syntax
    }

    /// A copy with all facts, and some of the statements.
    pub(crate) fn with_only(&self, keeps: impl Fn(&StatementKind) -> bool) -> Self {
        let mut copy = self.clone();
        Arc::make_mut(&mut copy.syntax).statements.extract(|statement| !keeps(&statement.kind));
        copy
    }

    /// A copy with some facts in place of others.
    pub(crate) fn with_other_facts(&self, old: &[Term], new: &[Term]) -> Result<Self> {
        let mut copy = self.clone();
        copy.load(|load| load.remove_facts(old, |_| None))?;
        copy.add_facts(new)?;
        Ok(copy)
    }
}

impl Solver {
    /// The deterministic time so far.
    pub(crate) fn work(&self) -> u64 {
        self.driver.db().meter.work
    }

    /// Limits the deterministic time of each later call, which then ends as at a time limit.
    pub(crate) fn set_work_limit(&mut self, limit: u64) {
        self.limits.work = Some(limit);
    }
}
