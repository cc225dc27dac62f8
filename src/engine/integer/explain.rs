//! From bounds back to the literals behind them.
//!
//! Each bound is asked for only as far as it is needed, and traced to the first change that reached that. So reasons name
//! early and weak literals, which makes for general nogoods.

use std::cell::Cell;
use std::collections::BinaryHeap;

use super::bounds::{Bounds, Cause, Fact};
use super::constraint::{Linear, Term};
use crate::base::Lit;
use crate::problem::IntVar;

/// A longer constraint is not taken for a difference.
const LONGEST_DIFFERENCE: usize = 8;

pub(crate) struct Explainer<'a> {
    bounds: &'a Bounds,
    linears: &'a [Linear],
    terms: &'a [Term],
    /// The changes that are left, each with the bound that is needed of it.
    todo: BinaryHeap<(usize, i64)>,
    /// False literals.
    clause: Vec<Lit>,
    /// Counts the changes and terms that it looks at.
    work: &'a Cell<u64>,
}

impl<'a> Explainer<'a> {
    pub fn new(bounds: &'a Bounds, linears: &'a [Linear], terms: &'a [Term], work: &'a Cell<u64>) -> Self {
        Self { bounds, linears, terms, todo: BinaryHeap::new(), clause: Vec::new(), work }
    }

    pub fn literal(&mut self, holds: Lit) {
        self.clause.extend((holds != Lit::TRUE).then_some(!holds));
    }

    /// A bound that holds now.
    pub fn bound(&mut self, var: IntVar, bound: i64) {
        let Some(place) = self.bounds.change_to(var, bound) else { return };
        let change = &self.bounds.changes[place];
        match change.literal_for(change.new) {
            Some(lit) => self.literal(lit),
            None => self.todo.push((place, bound)),
        }
    }

    pub fn fact(&mut self, fact: Fact) {
        match fact {
            Fact::Holds(lit) => self.literal(lit),
            Fact::AtLeast(var, bound) => self.bound(var, bound),
        }
    }

    fn terms_of(&self, linear: u32) -> &'a [Term] {
        let places = &self.linears[linear as usize].terms;
        &self.terms[places.start as usize..places.end as usize]
    }

    /// Why the cause gave the variable at least this bound, after the first `time` changes.
    pub fn cause(&mut self, cause: &Cause, var: IntVar, bound: i64, time: usize) {
        match *cause {
            Cause::Literal(lit) => self.literal(lit),
            Cause::Listed(ref places) => {
                self.bounds.listed[places.start as usize..places.end as usize].iter().for_each(|&fact| self.fact(fact));
            }
            Cause::Linear(linear) => {
                self.literal(self.linears[linear as usize].condition);
                self.excess(linear, Some((!var, 1 - bound)), time);
            }
        }
    }

    /// Why the terms of a constraint exceeded its bound after the first `time` changes, or would have if one had been
    /// as supposed.
    pub fn excess(&mut self, linear: u32, supposed: Option<(IntVar, i64)>, time: usize) {
        let (bounds, terms) = (self.bounds, self.terms_of(linear));
        let low = |var: IntVar| {
            supposed
                .filter(|supposed| supposed.0 == var)
                .map_or_else(|| bounds.low_at(var, time), |supposed| supposed.1)
        };
        let mut spare =
            terms.iter().map(|term| term.factor * low(term.var)).sum::<i64>() - self.linears[linear as usize].most - 1;
        debug_assert!(spare >= 0);
        self.work.update(|work| work + terms.len() as u64);
        for term in terms.iter().rev().filter(|term| supposed.is_none_or(|supposed| supposed.0 != term.var)) {
            let low = low(term.var);
            let rise = low - bounds.root(term.var);
            if rise > 0 {
                let waived = rise.min(spare / term.factor);
                spare -= waived * term.factor;
                self.bound(term.var, low - waived);
            }
        }
    }

    /// Follows the differences behind a change, back to the change `first`. If they lead to the same variable, they would
    /// raise it for ever: then this explains them, and says so (Cotton and Maler).
    pub fn cycle(&mut self, last: usize, first: usize) -> bool {
        let (bounds, mut place, mut steps) = (self.bounds, last, Vec::new());
        while place == last || bounds.changes[place].var != bounds.changes[last].var {
            let (Cause::Linear(linear), own) = (&bounds.changes[place].cause, !bounds.changes[place].var) else {
                return false;
            };
            let terms =
                Some(self.terms_of(*linear)).filter(|terms| terms.len() <= LONGEST_DIFFERENCE).unwrap_or_default();
            let factor = terms.iter().find(|term| term.var == own).map(|term| term.factor);
            let peers = terms.iter().filter(|term| term.var != own && Some(term.factor) == factor);
            let Some(parent) =
                peers.filter_map(|term| bounds.change_before(term.var, place)).max().filter(|&parent| parent >= first)
            else {
                return false;
            };
            steps.push((*linear, [own, bounds.changes[parent].var], place));
            place = parent;
        }
        for (linear, ends, time) in steps {
            self.literal(self.linears[linear as usize].condition);
            for term in self.terms_of(linear).iter().filter(|term| !ends.contains(&term.var)) {
                self.bound(term.var, bounds.low_at(term.var, time));
            }
        }
        true
    }

    /// The false literals behind all that has been asked for.
    pub fn finish(mut self) -> Vec<Lit> {
        let mut done = usize::MAX;
        // Of the bounds that are needed of one change, the greatest comes first.
        while let Some((place, bound)) = self.todo.pop() {
            self.work.update(|work| work + 1);
            if std::mem::replace(&mut done, place) != place {
                let change = &self.bounds.changes[place];
                match change.literal_for(bound) {
                    Some(lit) => self.literal(lit),
                    None => self.cause(&change.cause, change.var, bound, place),
                }
            }
        }
        self.clause
    }
}
