//! The facts of one predicate, with what compiling has found out about them.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use super::compiled::Compiled;
use super::expected::Expected;
use super::rule::{Layering, PredId};
use crate::symbol::Symbol;
use crate::syntax::Cells;
use crate::syntax::ast::Signature;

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

/// Other facts for a predicate, or none, under the same rules.
pub(crate) struct ChangedTable {
    pub signature: Signature,
    pub table: Option<Arc<FactTable>>,
    pub expected: Option<Expected>,
}

impl Compiled {
    /// Whether the predicate has nothing but facts.
    pub fn is_input(&self, pred: PredId) -> bool {
        self.rules_of(pred).next().is_none() && self.pred(pred).layering == Layering::Own
    }

    /// Whether a predicate shares its table with one of another program, or neither has one.
    pub fn has_table_of(&self, pred: PredId, other: &Self, twin: PredId) -> bool {
        self.facts.get(&pred).map(Arc::as_ptr) == other.facts.get(&twin).map(Arc::as_ptr)
    }

    /// Gives their predicates.
    pub fn take_tables(&mut self, tables: Vec<ChangedTable>) -> Vec<PredId> {
        let mut preds = Vec::new();
        self.extended_from = None;
        for ChangedTable { signature, table, expected } in tables {
            let is_new = self.find_pred(signature).is_none();
            let pred = self.user_pred(signature);
            self.preds[pred.index()].defined = true;
            self.preds[pred.index()].is_fixed |= is_new;
            self.expected.extend(expected.map(|expected| (pred, expected)));
            let facts = Arc::make_mut(&mut self.facts);
            self.memory += table.as_ref().map_or(0, |table| table.memory());
            self.memory -= facts.remove(&pred).map_or(0, |old| old.memory());
            facts.extend(table.map(|table| (pred, table)));
            preds.push(pred);
        }
        preds
    }
}
