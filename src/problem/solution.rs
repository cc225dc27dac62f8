//! The values that a model gives to the variables.

use crate::base::{Buffer, Lit, Var};

#[derive(Clone, Default)]
pub(crate) struct Solution {
    /// For each variable.
    pub values: Buffer<Option<bool>>,
    /// For each integer variable.
    pub numbers: Buffer<i64>,
    pub costs: Vec<i128>,
    /// How many its search has had, this one among them.
    pub number: u64,
}

impl Solution {
    pub fn lits(&self) -> impl Iterator<Item = Lit> {
        (0..).zip(&self.values).filter_map(|(var, &value)| Some(Var(var).lit(value?)))
    }

    pub fn holds(&self, lit: Lit) -> bool {
        self.values.get(lit.var().index()) == Some(&Some(lit.is_positive()))
    }
}
