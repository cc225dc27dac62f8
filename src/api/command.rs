//! What only the `hunch` command needs of a solver. It is hidden, and no part of the stable interface.

use std::sync::Arc;

use super::change::Edit;
use super::solver::Solver;
use crate::error::Result;
use crate::ground::eager::ground_text;
use crate::search::model::{Model, Own};
use crate::symbol::term::Term;

#[doc(hidden)]
impl Solver {
    /// The ground program in clingo's language. The solver must not have grounded yet, and have no integers.
    pub fn into_ground_text(mut self) -> Result<String> {
        self.driver.call(&self.limits, |driver| {
            let program = driver.program().clone();
            debug_assert!(program.numbers.tests.is_none());
            ground_text(&program, driver.db_mut())
        })
    }

    /// Adds the parts `step` and `check` of a step of the incremental mode. As in clingo, the rules so
    /// far do not see their atoms.
    pub fn add_step(&mut self, step: u32) -> Result<()> {
        let (arguments, parts) = ([Term::integer(step.into())], &["step", "check"][usize::from(step == 0)..]);
        self.change(Edit::AddsStatements, |load, _| {
            parts.iter().try_for_each(|part| load.part(part, &arguments, Some(step)))
        })
    }

    /// After a model: goes on for a moment, and adds the models that it passes to the count, until that is `most`. A
    /// snapshot and a look at the clock for each would take longer than finding them.
    pub fn count_models(&mut self, count: &mut u64, most: u64) -> Result<()> {
        self.call(|driver| driver.count_models(count, most))
    }

    /// The value of a constant.
    pub fn constant(&self, name: &str) -> Option<Term> {
        let (constants, symbols) = (&self.driver.program().constants, &self.driver.db().symbols);
        constants.iter().find(|(known, _)| symbols.text(**known) == name).map(|(_, &value)| symbols.export(value))
    }
}

#[doc(hidden)]
impl Model {
    /// A model that a script has found.
    pub fn of(atoms: Vec<Term>, costs: Vec<i64>, is_optimal: bool) -> Self {
        Self::new(Arc::default(), Own::Listed(atoms), costs, is_optimal)
    }
}
