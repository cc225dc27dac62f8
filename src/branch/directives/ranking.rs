//! The values of a directive's priority variables, best first.
//!
//! If the priority is a sum of one part that depends on a relation of facts and one that does not, that relation can be
//! sorted once, and every cursor of the directive walks through it in the same order. No cursor has to store more than
//! its place, however many instances lie ahead of it. Otherwise the ranking is *mixed*, and each cursor has an order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::premises;
use super::variant::Variant;
use crate::base::{Account, Buffer, Growable, mix, reserve};
use crate::error::Result;
use crate::join::{Absent, Faults, Join, Match, Plan, Planner, Premise};
use crate::program::{Builtin, Expr, Operand, Slot, Values, slots_of};
use crate::store::{Database, Rows};
use crate::symbol::{Symbol, hash_row};
use crate::syntax::Span;
use crate::syntax::ast::Comparison;

/// Ordering a mixed ranking is not interrupted, so it has at most this many entries.
const LARGEST_MIXED: u32 = 1 << 16;

/// A premise of a variant that can serve for a ranking.
pub(super) struct Candidate {
    pub premise: usize,
    /// The priority variables that it binds, and all its variables.
    pub slots: Vec<Slot>,
    pub mentioned: Vec<Slot>,
    /// The other priority variables.
    pub others: Vec<Slot>,
    /// Some summand of the priority has variables of both kinds.
    pub is_mixed: bool,
    /// Its share of the level and of the weight, unless it is mixed.
    shares: [Vec<(i128, Expr)>; 2],
}

/// The premises that could serve, the most promising first.
pub(super) fn candidates(variant: &Variant, db: &mut Database) -> Vec<Candidate> {
    let summands = variant.expanded.each_ref().map(|expr| {
        let mut parts = Vec::new();
        expr.summands(1, &db.symbols, &mut parts);
        parts
    });
    let slots_in = |expr: &Expr| slots_of(|mut visit| expr.each_slot(&mut visit));
    let base = slots_of(|mut visit| summands.iter().flatten().for_each(|part| part.1.each_slot(&mut visit)));
    let can_open = |premise: &Premise| {
        matches!(premise, Premise::Tally { .. })
            || premises::varying(premise, db).is_some_and(|(_, values)| values.entrances().meets(Values::ANY))
    };
    let runs_once = !variant.premises.iter().any(can_open);
    let (searched, mut found) = (variant.searched_slots(), Vec::new());
    for (place, premise) in variant.premises.iter().enumerate() {
        let size = match premise {
            Premise::Atom(Match { atom, view: Some(_), values, .. })
                if db.relation(atom.pred).is_facts() && !values.meets(Values::F) =>
            {
                db.relation(atom.pred).rows.len()
            }
            Premise::Builtin(Builtin::Range(_, bounds, _)) if bounds.iter().all(|bound| slots_in(bound).is_empty()) => {
                let [low, high] = bounds.each_ref().map(|bound| db.evaluator(&[]).integer(bound, Span::default()));
                low.ok().zip(high.ok()).map_or(0, |(low, high)| low.abs_diff(high).try_into().unwrap_or(u32::MAX))
            }
            _ => continue,
        };
        let mentioned = slots_of(|mut visit| premise.each_slot(&mut visit));
        let (slots, others): (Vec<Slot>, Vec<Slot>) = base.iter().partition(|slot| mentioned.contains(slot));
        let touches = |part: &(i128, Expr), slots: &[Slot]| slots_in(&part.1).iter().any(|slot| slots.contains(slot));
        let is_mixed = summands.iter().flatten().any(|part| touches(part, &slots) && touches(part, &others));
        // A search or an equation that links the two kinds of variable leaves fewer pairs than an order would list.
        let links = |premise: &Premise| {
            let linked = slots_of(|mut visit| premise.each_slot(&mut visit));
            let narrows = match premise {
                Premise::Atom(wanted) => wanted.view.is_some(),
                Premise::Builtin(Builtin::Compare(comparison, ..)) => *comparison == Comparison::Equal,
                _ => false,
            };
            let has = |slots: &[Slot]| linked.iter().any(|slot| slots.contains(slot));
            narrows && has(&slots) && has(&others) && linked.iter().all(|slot| searched.contains(slot))
        };
        if slots.is_empty() || is_mixed && (size > LARGEST_MIXED || variant.premises.iter().any(links)) {
            continue;
        }
        let shares = summands
            .each_ref()
            .map(|parts| parts.iter().filter(|part| !is_mixed && touches(part, &slots)).cloned().collect::<Vec<_>>());
        // Every cursor has to pass every level of its ranking, but few get far through the weights of one level. On
        // the other hand, a cursor for each level makes it costly to run the query again.
        let rank = (is_mixed, shares[0].is_empty() != runs_once, Reverse(size));
        found.push((rank, Candidate { premise: place, slots, mentioned, others, is_mixed, shares }));
    }
    found.sort_by_key(|entry| entry.0);
    found.into_iter().map(|entry| entry.1).collect()
}

pub(super) struct Ranking {
    slots: Vec<Slot>,
    pub is_mixed: bool,
    /// One value for each slot, for one entry after the other.
    cells: Buffer<Symbol>,
    /// No entry before this one has an applicable instance, whatever the other variables are.
    pub start: u32,
    /// Has no match if that holds for the entry that it is given.
    alive: Arc<Plan>,
}

/// An entry's shares of the level and the weight, what breaks a tie, and its row. The best is the greatest.
type Rank = ((i128, i128), Reverse<(u64, u32)>);

/// The entries of a ranking that have been found so far.
pub(super) struct Draft {
    join: Join,
    seed: Vec<Expr>,
    rows: Rows,
    heap: BinaryHeap<Rank>,
    cells: Buffer<Symbol>,
}

impl Draft {
    pub fn new(candidate: &Candidate, variant: &Variant, span: Span, db: &mut Database) -> Self {
        let (source, mut join) = (variant.premises[candidate.premise].clone(), Join::default());
        join.start(&Planner::new(vec![source], variant.slots, span, db).finish(None, Faults::Overflows), &[], db);
        let seed: Vec<Expr> = candidate.slots.iter().map(|&slot| Expr::Var(slot)).collect();
        Self { join, rows: Rows::new(seed.len()), seed, heap: BinaryHeap::new(), cells: Buffer::default() }
    }

    /// Finds and sorts the entries, and goes on after a limit. `shuffle` orders those of equal priority, unless it is 0.
    fn complete(&mut self, candidate: &Candidate, shuffle: u64, span: Span, db: &mut Database) -> Result<()> {
        let mut row = Vec::new();
        loop {
            db.meter.memory[Account::Scratch] = self.heap.memory() + self.rows.memory();
            let found = self.join.next(db);
            db.meter.memory[Account::Scratch] = 0;
            if !found? {
                break;
            }
            db.instantiate(&self.seed, &self.join.slots, &mut row);
            let (place, is_new) = self.rows.insert(&row);
            let mut share = |parts: &[(i128, Expr)]| {
                parts.iter().try_fold(0i128, |sum, (factor, part)| match db.evaluator(&self.join.slots).operand(part) {
                    Ok(Operand::Integer(value)) => Some(sum + factor * i128::from(value)),
                    _ => None,
                })
            };
            if is_new && let (Some(level), Some(weight)) = (share(&candidate.shares[0]), share(&candidate.shares[1])) {
                let tie = if shuffle == 0 { 0 } else { mix(shuffle ^ hash_row(&row)) };
                reserve(&mut self.heap, 1);
                self.heap.push(((level, weight), Reverse((tie, place))));
            }
        }
        while let Some((_, Reverse((_, place)))) = self.heap.pop() {
            self.cells.extend_from_slice(self.rows.get(place));
            db.pay(1, span)?;
        }
        Ok(())
    }
}

/// The tests that fail for good on a branch once they fail.
pub(super) fn final_tests<'a>(variant: &'a Variant, db: &'a Database) -> impl Iterator<Item = &'a Premise> {
    variant.premises.iter().filter(|premise| {
        let is_test = match premise {
            Premise::Atom(wanted) => wanted.view.is_none() && wanted.absent != Absent::Ask,
            other => matches!(other, Premise::NoAtom(_) | Premise::NoMatch { .. }),
        };
        is_test && premises::varying(premise, db).is_none_or(|(_, values)| !values.entrances().meets(Values::ANY))
    })
}

impl Ranking {
    pub fn new(
        draft: &mut Draft,
        candidate: &Candidate,
        variant: &Variant,
        shuffle: u64,
        span: Span,
        db: &mut Database,
    ) -> Result<Self> {
        draft.complete(candidate, shuffle, span, db)?;
        let source = &variant.premises[candidate.premise];
        let tests = final_tests(variant, db).chain([source]).cloned().collect();
        Ok(Self {
            slots: candidate.slots.clone(),
            is_mixed: candidate.is_mixed,
            cells: std::mem::take(&mut draft.cells),
            start: 0,
            alive: Planner::new(tests, variant.slots, span, db)
                .seeded(&draft.seed)
                .finish(Some(&[]), Faults::Overflows),
        })
    }

    #[inline]
    pub fn entry(&self, place: u32) -> Option<&[Symbol]> {
        self.cells.get(place as usize * self.slots.len()..)?.get(..self.slots.len())
    }

    /// Gives the ranked variables the values of an entry. Tells whether there is one.
    #[inline]
    pub fn bind(&self, place: u32, slots: &mut [Symbol]) -> bool {
        let Some(entry) = self.entry(place) else { return false };
        self.slots.iter().zip(entry).for_each(|(&slot, &value)| slots[slot as usize] = value);
        true
    }

    /// Whether the first entry has no applicable instance any more.
    pub fn first_is_spent(&self, join: &mut Join, db: &mut Database) -> Result<bool> {
        let Some(entry) = self.entry(self.start).filter(|_| !self.is_mixed) else { return Ok(false) };
        join.start(&self.alive, entry, db);
        Ok(!join.next(db)?)
    }

    pub fn memory(&self) -> usize {
        self.cells.memory()
    }
}
