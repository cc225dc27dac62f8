//! The lower bounds of integer variables, and the trail of their changes. An upper bound is a lower one of the negation.

use std::ops::Range;

use crate::base::{Buffer, Lit};
use crate::problem::IntVar;

pub(crate) const NONE: u32 = u32::MAX;

/// A variable is at least a bound.
pub(crate) type Bound = (IntVar, i64);

/// Something that holds in the current assignment, or is to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fact {
    Holds(Lit),
    /// For an upper bound, name the variable's negation.
    AtLeast(IntVar, i64),
}

impl Fact {
    pub fn negated(self) -> Self {
        match self {
            Self::Holds(lit) => Self::Holds(!lit),
            Self::AtLeast(var, bound) => Self::AtLeast(!var, 1 - bound),
        }
    }
}

/// Why a bound has risen.
#[derive(Clone)]
pub(crate) enum Cause {
    Literal(Lit),
    Linear(u32),
    /// Facts, at these places of [`Bounds::listed`].
    Listed(Range<u32>),
}

#[derive(Clone)]
pub(crate) struct Change {
    pub var: IntVar,
    pub old: i64,
    pub new: i64,
    pub cause: Cause,
    /// The variable's change before this one, and how many of them the same round of propagation has made.
    pub previous: u32,
    pub repeats: u32,
    /// An earlier change of the variable that makes any reachable in a logarithmic number of steps (Myers), and how many
    /// steps back that is.
    jump: u32,
    span: u32,
    pub level: u32,
    /// The strongest literal that it has made true, and the bound that this stands for.
    literal: Lit,
    literal_bound: i64,
}

impl Change {
    pub fn set_literal(&mut self, lit: Lit, bound: i64) {
        self.literal = lit;
        self.literal_bound = bound;
    }

    /// A literal that it has made true, and that implies this bound.
    #[inline]
    pub fn literal_for(&self, bound: i64) -> Option<Lit> {
        (self.literal_bound >= bound).then_some(self.literal)
    }
}

/// The lower bound of a variable or of a negation.
#[derive(Clone, Copy)]
struct Side {
    low: i64,
    /// Its latest change.
    latest: u32,
}

#[derive(Clone, Default)]
pub(crate) struct Bounds {
    sides: Buffer<Side>,
    /// The bounds on level 0.
    root: Buffer<i64>,
    pub changes: Buffer<Change>,
    pub listed: Buffer<Fact>,
    /// How many changes there have been on level 0.
    pub root_changes: u64,
}

impl Bounds {
    pub fn add(&mut self, low: i64, high: i64) -> IntVar {
        debug_assert!(low <= high);
        self.sides.extend([low, -high].map(|low| Side { low, latest: NONE }));
        self.root.extend([low, -high]);
        IntVar(self.sides.len() as u32 - 2)
    }

    pub fn vars(&self) -> usize {
        self.sides.len() / 2
    }

    #[inline]
    pub fn low(&self, var: IntVar) -> i64 {
        self.sides[var.index()].low
    }

    #[inline]
    pub fn high(&self, var: IntVar) -> i64 {
        -self.low(!var)
    }

    #[inline]
    pub fn root(&self, var: IntVar) -> i64 {
        self.root[var.index()]
    }

    /// How often the bound has risen, from the change at this place on.
    #[inline]
    pub fn repeats(&self, var: IntVar, round: usize) -> u32 {
        let latest = self.sides[var.index()].latest as usize;
        self.changes.get(latest).filter(|_| latest >= round).map_or(0, |change| change.repeats + 1)
    }

    /// `round` is the place of the first change of this round of propagation.
    #[inline]
    pub fn raise(&mut self, var: IntVar, new: i64, cause: Cause, level: u32, round: usize) {
        debug_assert!(self.low(var) < new && new <= self.high(var));
        let repeats = self.repeats(var, round);
        let side = &mut self.sides[var.index()];
        let previous = std::mem::replace(&mut side.latest, self.changes.len() as u32);
        let old = std::mem::replace(&mut side.low, new);
        if level == 0 {
            self.root[var.index()] = new;
            self.root_changes += 1;
        }
        let (jump, span) = self.link(previous);
        let (literal, literal_bound) = (Lit::TRUE, i64::MIN);
        self.changes.push(Change {
            var,
            old,
            new,
            cause,
            previous,
            repeats,
            jump,
            span,
            level,
            literal,
            literal_bound,
        });
    }

    /// The jump of the change that follows this one, and its span. Two jumps of one span become one.
    #[inline]
    fn link(&self, previous: u32) -> (u32, u32) {
        let Some(parent) = self.changes.get(previous as usize) else { return (NONE, 0) };
        match self.changes.get(parent.jump as usize) {
            Some(near) if near.span == parent.span => (near.jump, 2 * near.span + 1),
            _ => (previous, 1),
        }
    }

    /// Undoes the last change, if it is above this level.
    #[inline]
    pub fn pop_above(&mut self, level: u32) -> Option<Change> {
        let change = self.changes.pop_if(|change| change.level > level)?;
        let side = &mut self.sides[change.var.index()];
        side.low = change.old;
        side.latest = change.previous;
        if let Cause::Listed(places) = &change.cause {
            self.listed.truncate(places.start as usize);
        }
        Some(change)
    }

    /// Drops the changes, which must all be on level 0.
    pub fn forget(&mut self) {
        self.changes.drain(..).for_each(|change| self.sides[change.var.index()].latest = NONE);
        self.listed.clear();
    }

    /// The first of a variable's changes that passes a test which all later ones pass too.
    #[inline]
    fn first_change(&self, var: IntVar, passes: impl Fn(usize) -> bool) -> Option<usize> {
        let passing = |place: u32| Some(place as usize).filter(|&at| place != NONE && passes(at));
        let mut place = passing(self.sides[var.index()].latest)?;
        while let Some(previous) = passing(self.changes[place].previous) {
            place = passing(self.changes[place].jump).unwrap_or(previous);
        }
        Some(place)
    }

    /// The latest change among the first `time`.
    pub fn change_before(&self, var: IntVar, time: usize) -> Option<usize> {
        let after = self.first_change(var, |place| place >= time);
        let place = after.map_or(self.sides[var.index()].latest, |after| self.changes[after].previous);
        (place != NONE).then_some(place as usize)
    }

    /// The bound after the first `time` changes.
    #[inline]
    pub fn low_at(&self, var: IntVar, time: usize) -> i64 {
        self.first_change(var, |place| place >= time).map_or(self.low(var), |place| self.changes[place].old)
    }

    /// The change with which the variable reached a bound, unless it has that on level 0.
    #[inline]
    pub fn change_to(&self, var: IntVar, bound: i64) -> Option<usize> {
        debug_assert!(self.low(var) >= bound);
        if bound > self.root(var) { self.first_change(var, |place| self.changes[place].new >= bound) } else { None }
    }

    pub fn memory(&self) -> usize {
        self.sides.memory() + self.root.memory() + self.changes.memory() + self.listed.memory()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_is_traced_to_the_first_change_that_reached_it() {
        let mut bounds = Bounds::default();
        let var = bounds.add(0, 9);
        for (level, new) in [(0, 2), (1, 4), (2, 7)] {
            bounds.raise(var, new, Cause::Literal(Lit::TRUE), level, 0);
        }
        assert_eq!([2, 3, 4, 5].map(|bound| bounds.change_to(var, bound)), [None, Some(1), Some(1), Some(2)]);
        assert_eq!([0, 1, 2, 3].map(|time| bounds.low_at(var, time)), [0, 2, 4, 7]);
        while bounds.pop_above(1).is_some() {}
        assert_eq!((bounds.low(var), bounds.high(var)), (4, 9));
    }

    #[test]
    fn jumps_find_every_change_of_a_long_history() {
        let mut bounds = Bounds::default();
        let var = bounds.add(0, 1000);
        (1..=300).for_each(|step| bounds.raise(var, 2 * step, Cause::Literal(Lit::TRUE), 1, 0));
        for place in 0..300 {
            assert_eq!(bounds.change_to(var, 2 * place as i64 + 1), Some(place));
            assert_eq!(
                (bounds.low_at(var, place), bounds.change_before(var, place + 1)),
                (2 * place as i64, Some(place))
            );
        }
    }
}
