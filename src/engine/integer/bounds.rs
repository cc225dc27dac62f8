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
    /// How many changes of the variable come before, and one of them that makes any reachable in a logarithmic number of
    /// steps (Myers).
    depth: u32,
    jump: u32,
    pub level: u32,
    /// The strongest literal that it has made true, with its bound.
    pub literal: Option<(Lit, i64)>,
}

#[derive(Clone, Default)]
pub(crate) struct Bounds {
    lower: Buffer<i64>,
    /// The bounds on level 0.
    root: Buffer<i64>,
    latest: Buffer<u32>,
    pub changes: Buffer<Change>,
    pub listed: Buffer<Fact>,
    /// How many changes there have been on level 0.
    pub root_changes: u64,
}

impl Bounds {
    pub fn add(&mut self, low: i64, high: i64) -> IntVar {
        debug_assert!(low <= high);
        self.lower.extend([low, -high]);
        self.root.extend([low, -high]);
        self.latest.extend([NONE; 2]);
        IntVar(self.lower.len() as u32 - 2)
    }

    pub fn vars(&self) -> usize {
        self.lower.len() / 2
    }

    #[inline]
    pub fn low(&self, var: IntVar) -> i64 {
        self.lower[var.index()]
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
        let latest = self.latest[var.index()] as usize;
        self.changes.get(latest).filter(|_| latest >= round).map_or(0, |change| change.repeats + 1)
    }

    /// `round` is the place of the first change of this round of propagation.
    #[inline]
    pub fn raise(&mut self, var: IntVar, new: i64, cause: Cause, level: u32, round: usize) {
        debug_assert!(self.low(var) < new && new <= self.high(var));
        let repeats = self.repeats(var, round);
        let previous = std::mem::replace(&mut self.latest[var.index()], self.changes.len() as u32);
        let old = std::mem::replace(&mut self.lower[var.index()], new);
        if level == 0 {
            self.root[var.index()] = new;
            self.root_changes += 1;
        }
        let (depth, jump) = self.link(previous);
        self.changes.push(Change { var, old, new, cause, previous, repeats, depth, jump, level, literal: None });
    }

    /// The depth and the jump of the change that follows this one.
    #[inline]
    fn link(&self, previous: u32) -> (u32, u32) {
        let at = |place: u32| self.changes.get(place as usize);
        let Some(parent) = at(previous) else { return (0, NONE) };
        let far = at(parent.jump)
            .filter(|near| at(near.jump).is_some_and(|far| parent.depth - near.depth == near.depth - far.depth));
        (parent.depth + 1, far.map_or(previous, |near| near.jump))
    }

    /// Undoes the last change, if it is above this level.
    #[inline]
    pub fn pop_above(&mut self, level: u32) -> Option<Change> {
        let change = self.changes.pop_if(|change| change.level > level)?;
        (self.lower[change.var.index()], self.latest[change.var.index()]) = (change.old, change.previous);
        if let Cause::Listed(places) = &change.cause {
            self.listed.truncate(places.start as usize);
        }
        Some(change)
    }

    /// Drops the changes, which must all be on level 0.
    pub fn forget(&mut self) {
        self.changes.drain(..).for_each(|change| self.latest[change.var.index()] = NONE);
        self.listed.clear();
    }

    /// The first of a variable's changes that passes a test which all later ones pass too.
    #[inline]
    fn first_change(&self, var: IntVar, passes: impl Fn(usize) -> bool) -> Option<usize> {
        let passing = |place: u32| Some(place as usize).filter(|&at| place != NONE && passes(at));
        let mut place = passing(self.latest[var.index()])?;
        while let Some(previous) = passing(self.changes[place].previous) {
            place = passing(self.changes[place].jump).unwrap_or(previous);
        }
        Some(place)
    }

    /// The latest change among the first `time`.
    pub fn change_before(&self, var: IntVar, time: usize) -> Option<usize> {
        let after = self.first_change(var, |place| place >= time);
        let place = after.map_or(self.latest[var.index()], |after| self.changes[after].previous);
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
        self.lower.memory() + self.root.memory() + self.latest.memory() + self.changes.memory() + self.listed.memory()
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
