//! The facts of one predicate, with what compiling has found out about them.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use crate::symbol::Symbol;
use crate::syntax::Cells;

/// A changed program takes over the tables that are the same, so that compiling it need not look at their rows.
pub(crate) struct FactTable {
    /// The rows before and after `#const` is applied.
    pub written: Arc<Cells>,
    cells: Arc<Cells>,
    /// For each column: whether it has a negative integer at any depth, and about how many different values.
    pub signed: OnceLock<Vec<bool>>,
    pub values: OnceLock<Vec<f64>>,
}

impl FactTable {
    pub fn new(written: Arc<Cells>, cells: Arc<Cells>) -> Self {
        Self { written, cells, signed: OnceLock::new(), values: OnceLock::new() }
    }

    /// Takes over the estimates of an earlier version, if both are large and agree in the leading bits of their sizes.
    pub fn inherit(&self, earlier: &Self) {
        const SMALLEST: usize = 1 << 10;
        let shift = self.len().max(SMALLEST).ilog2() - 3;
        if let Some(values) =
            earlier.values.get().filter(|_| self.len() >= SMALLEST && self.len() >> shift == earlier.len() >> shift)
        {
            self.values.get_or_init(|| values.clone());
        }
    }

    /// A predicate without arguments has one row, and no cells.
    pub fn count(&self, arity: usize) -> usize {
        self.len().checked_div(arity).unwrap_or(1)
    }

    pub fn row(&self, place: usize, arity: usize) -> &[Symbol] {
        &self[place * arity..][..arity]
    }

    pub fn memory(&self) -> usize {
        size_of::<Self>() + size_of_val(&**self)
    }
}

impl Deref for FactTable {
    type Target = [Symbol];

    fn deref(&self) -> &[Symbol] {
        &self.cells
    }
}
