//! Giving a compiled program other facts.

use std::sync::Arc;

use super::compiled::Compiled;
use super::expected::Expected;
use super::facts::FactTable;
use super::rule::{Layering, PredId};
use crate::syntax::ast::Signature;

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
