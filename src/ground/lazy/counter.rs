//! Aggregates whose elements are not all known: each counts its derived elements, and concludes only what further
//! elements cannot undo.

use rustc_hash::FxHashMap;

use super::Lazy;
use crate::compile::{Aggregate, Atom, Operand, PredId, Role, Values};
use crate::error::Result;
use crate::ground::{AtomRef, Database, Rows, Status, View, World, total};
use crate::solve::Lit;
use crate::symbol::Symbol;
use crate::syntax::Span;
use crate::syntax::ast::Function;

/// The elements, the length of the key, and the function. One relation of facts can be the elements of many aggregates.
type Counted = (PredId, u32, Function);

/// The value of each aggregate over the derived elements, by its key.
#[derive(Default)]
pub(super) struct Counters {
    totals: FxHashMap<Counted, (Rows, Vec<Operand>)>,
    /// The values from before each change.
    pub undo: Vec<(Counted, u32, Operand)>,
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
        let (keys, totals) = self.totals.entry(counted).or_insert_with(|| (Rows::new(key), Vec::new()));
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
        size_of_val(&*self.undo) * 3
    }
}

pub(super) fn holds(aggregate: Aggregate, total: Operand, bound: Symbol, db: &Database) -> bool {
    aggregate.comparison.holds(total::order(total, total::operand(bound, &db.symbols), &db.symbols))
}

/// Appends the negated literals of the derived elements with this key.
pub(super) fn derived_elements(elements: PredId, key: &[Symbol], db: &mut Database, clause: &mut Vec<Lit>) {
    if !db.relation(elements).is_facts() {
        let rows = db.group(elements, View::True, key).to_vec();
        db.work += rows.len() as u64;
        let relation = db.relation(elements);
        clause.extend(rows.into_iter().filter(|&row| relation.value(row) == Values::T).map(|row| !relation.lit(row)));
    }
}

impl Lazy {
    /// Compares an aggregate whose context is derived with its bound, or with each one that it has generated.
    pub(super) fn count(&mut self, head: &Atom, slots: &[Symbol], context: Lit, world: &mut World) -> Result<()> {
        let Role::Aggregate(aggregate) = world.program.pred(head.pred).role else { return Ok(()) };
        let (mut cells, width) = (Vec::new(), head.args.len() - 1);
        world.db.instantiate(&head.args[..width + usize::from(!aggregate.generates)], slots, &mut cells);
        let total = self.counters.total(aggregate, &cells[..width], head.span, &mut world.db)?;
        cells.extend(aggregate.generates.then(|| total.store(&mut world.db.symbols)));
        let is_open = world.db.relation(head.pred).status == Status::Open;
        let Some(atom) =
            (if is_open { Some(world.name(head.pred, &cells, true)) } else { world.db.find(head.pred, &cells) })
        else {
            return Ok(());
        };
        let rows = if aggregate.generates {
            world.db.group(head.pred, View::All, &cells[..width]).to_vec()
        } else {
            vec![atom.row]
        };
        world.db.work += rows.len() as u64;
        let mut clause = Vec::new();
        for atom in rows.into_iter().map(|row| AtomRef { pred: head.pred, row }) {
            let lit = world.db.lit(atom);
            if world.db.relation(atom.pred).value(atom.row) == Values::T {
            } else if holds(aggregate, total, world.db.args(atom)[width], &world.db) {
                if clause.is_empty() {
                    clause.push(!context);
                    derived_elements(aggregate.elements, &cells[..width], &mut world.db, &mut clause);
                }
                self.derive(atom, &clause, world)?;
            } else if world.db.relation(aggregate.elements).is_facts() {
                world.search.trail.imply(!lit, &[]);
            } else if is_open {
                // A constraint may forbid the bound, which is what lets a probe see that the aggregate is full.
                self.refute(atom, world)?;
            }
        }
        Ok(())
    }

    /// Whether one more element would make an aggregate hold that is false. If so, appends the reason to the clause.
    pub(super) fn overflows(
        &mut self,
        element: PredId,
        cells: &[Symbol],
        clause: &mut Vec<Lit>,
        world: &mut World,
    ) -> Result<bool> {
        let (program, mut row) = (std::sync::Arc::clone(&world.program), Vec::new());
        if world.db.find(element, cells).is_some_and(|atom| world.db.relation(element).value(atom.row) == Values::T) {
            return Ok(false);
        }
        let mut join = self.joins.pop().unwrap_or_default();
        let mut overflows = false;
        for trigger in self.rules.on_derived.general(element).to_vec() {
            let rule = &program.rules[self.rules.triggers[trigger as usize].rule];
            let Some((head, Role::Aggregate(aggregate))) =
                rule.head.atom().map(|head| (head, program.pred(head.pred).role))
            else {
                continue;
            };
            let (key, weight) = (&cells[..head.args.len() - 1], cells[head.args.len() - 1]);
            let before = self.counters.total(aggregate, key, head.span, &mut world.db)?;
            let Ok(total) = total::add(aggregate.function, before, weight, &world.db.symbols, head.span) else {
                continue;
            };
            join.start(self.rules.plan(trigger, world), key, &mut world.db);
            while !overflows && !aggregate.generates && join.next(&mut world.db)? {
                world.db.instantiate(&head.args, &join.slots, &mut row);
                let Some(lit) = world.db.find(head.pred, &row).map(|atom| world.db.lit(atom)) else { continue };
                if world.search.trail.is_false(lit) && holds(aggregate, total, row[key.len()], &world.db) {
                    clause
                        .extend([lit, !world.db.lit(AtomRef { pred: rule.body.positive[0].pred, row: join.rows[0] })]);
                    derived_elements(element, key, &mut world.db, clause);
                    overflows = true;
                }
            }
        }
        self.joins.push(join);
        Ok(overflows)
    }
}
