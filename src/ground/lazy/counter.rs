//! Aggregates whose elements are not all known: each counts its derived elements, and concludes only what further
//! elements cannot undo.

use rustc_hash::FxHashMap;

use crate::base::{Buffer, Lit};
use crate::error::Result;
use crate::program::{Aggregate, Operand, PredId, Values, total};
use crate::store::{AtomRef, Database, Rows, View};
use crate::symbol::Symbol;
use crate::syntax::Span;
use crate::syntax::ast::Function;

/// The elements, the length of the key, and the function. One relation of facts can be the elements of many aggregates.
type Counted = (PredId, u32, Function);

/// The value of each aggregate over the derived elements, by its key.
#[derive(Default)]
pub(super) struct Counters {
    totals: FxHashMap<Counted, (Rows, Buffer<Operand>)>,
    /// The values from before each change.
    pub undo: Buffer<(Counted, u32, Operand)>,
}

impl Counters {
    /// Takes in an element that has been derived.
    pub fn add(
        &mut self,
        element: AtomRef,
        key: usize,
        function: Function,
        span: Span,
        db: &mut Database,
    ) -> Result<()> {
        let counted = (element.pred, key as u32, function);
        let (keys, totals) = self.totals.entry(counted).or_insert_with(|| (Rows::new(key), Buffer::default()));
        let args = db.args(element);
        let (group, is_new) = keys.insert(&args[..key]);
        totals.extend(is_new.then(|| total::empty(function)));
        let old = totals[group as usize];
        if !db.relation(element.pred).is_facts() {
            self.undo.push((counted, group, old));
        }
        total::add(function, old, args[key], &db.symbols, span)
            .map(|new| totals[group as usize] = new)
            .or_else(|fault| db.fault(fault, true))
    }

    pub fn total(&mut self, aggregate: Aggregate, key: &[Symbol], span: Span, db: &mut Database) -> Result<Operand> {
        let (pred, counted) = (aggregate.elements, (aggregate.elements, key.len() as u32, aggregate.function));
        if db.relation(pred).is_facts() && !self.totals.contains_key(&counted) {
            (0..db.relation(pred).rows.len())
                .try_for_each(|row| self.add(AtomRef { pred, row }, key.len(), aggregate.function, span, db))?;
        }
        let found = self.totals.get(&counted).and_then(|(keys, totals)| Some(totals[keys.find(key)? as usize]));
        Ok(found.unwrap_or(total::empty(aggregate.function)))
    }

    pub fn restore(&mut self, length: usize) {
        for (counted, group, old) in self.undo.drain(length..).rev() {
            self.totals.entry(counted).and_modify(|counter| counter.1[group as usize] = old);
        }
    }

    pub fn memory(&self) -> usize {
        self.undo.memory() + self.totals.values().map(|(keys, totals)| keys.memory() + totals.memory()).sum::<usize>()
    }
}

pub(super) fn holds(aggregate: Aggregate, total: Operand, bound: Symbol, db: &Database) -> bool {
    aggregate.comparison.holds(total::order(total, total::operand(bound, &db.symbols), &db.symbols))
}

/// Appends the negated literals of the derived elements with this key.
pub(super) fn derived_elements(elements: PredId, key: &[Symbol], db: &mut Database, clause: &mut impl Extend<Lit>) {
    if !db.relation(elements).is_facts() {
        let rows = db.group(elements, View::True, key).to_vec();
        db.meter.work += rows.len() as u64;
        let relation = db.relation(elements);
        clause.extend(rows.into_iter().filter(|&row| relation.value(row) == Values::T).map(|row| !relation.lit(row)));
    }
}
