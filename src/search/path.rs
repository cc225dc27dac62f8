//! The decisions that lead to the current assignment, and which of them enumeration has pinned.
//!
//! Enumeration needs no nogood for each answer set (Gebser, Kaufmann, Neumann and Schaub): it takes the other branch of
//! the latest decision, and no backjump may cross that until the branch is exhausted.

use crate::base::{Buffer, Lit};
use crate::ground::lazy::ChoiceCursor;
use crate::report::DirectiveId;

/// A backjump over no more levels than this is always taken in full.
const LONGEST_JUMP: u32 = 100;
/// The work that a series of short jumps may lose in any case. What they keep is often worth more than it took.
const TOLERATED_LOSS: u64 = 1 << 21;

pub(crate) enum Origin {
    Assumption,
    Directive(DirectiveId),
    /// The fallback or the host.
    Free,
    /// The other branch has been exhausted.
    Flipped,
    /// Makes true an instance of an implicit choice that was false in an answer set. The other branch holds that answer
    /// set, and the cursor finds the instances that are left to try there.
    Exploration(Box<ChoiceCursor>),
}

pub(crate) struct Level {
    pub lit: Lit,
    pub origin: Origin,
    /// The work that was spent on the levels below, and has not been undone.
    pub useful_work: u64,
}

#[derive(Default)]
pub(crate) struct Path {
    /// From level 1 up.
    pub levels: Buffer<Level>,
    /// No backjump goes below this level.
    pub root: u32,
    /// The work that backjumps have undone.
    pub wasted_work: u64,
    /// What that was at the latest decision.
    wasted_before: u64,
}

impl Path {
    #[inline]
    pub fn open(&mut self, lit: Lit, origin: Origin, work: u64) {
        self.levels.push(Level { lit, origin, useful_work: work - self.wasted_work });
        self.wasted_before = self.wasted_work;
    }

    /// Whether a backjump would throw away so much grounding that undoing one level is better. A short jump may run into
    /// the next conflict at once, so that holds only until such a series has lost far more work than it keeps.
    pub fn is_too_far(&self, from_level: u32, to_level: u32) -> bool {
        let work_below = |level: u32| self.levels[level as usize - 1].useful_work;
        let kept = || work_below(from_level) - work_below(to_level + 1);
        from_level - to_level > LONGEST_JUMP && self.wasted_work - self.wasted_before <= TOLERATED_LOSS + kept()
    }

    /// The highest level up to this one whose other branch has not been searched.
    pub fn open_branch(&self, level: u32) -> Option<u32> {
        let is_open = |level: &Level| !matches!(level.origin, Origin::Assumption | Origin::Flipped);
        self.levels[..level as usize].iter().rposition(is_open).map(|place| place as u32 + 1)
    }

    /// The highest level that is an assumption.
    pub fn assumed(&self) -> u32 {
        self.levels.partition_point(|level| matches!(level.origin, Origin::Assumption)) as u32
    }

    /// The highest level up to which the decisions would be made again in the same way after a restart.
    pub fn guided_prefix(&self) -> u32 {
        let is_free = |level: &Level| matches!(level.origin, Origin::Free);
        self.root + self.levels[self.root as usize..].iter().take_while(|level| !is_free(level)).count() as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neither_assumptions_nor_flipped_decisions_have_another_branch() {
        let origins = [Origin::Assumption, Origin::Directive(DirectiveId(0)), Origin::Flipped, Origin::Free];
        let levels = origins.into_iter().map(|origin| Level { lit: Lit::TRUE, origin, useful_work: 0 }).collect();
        let path = Path { levels, ..Path::default() };
        assert_eq!([1, 3, 4].map(|level| path.open_branch(level)), [None, Some(2), Some(4)]);
        assert_eq!(path.guided_prefix(), 3);
    }

    #[test]
    fn short_jumps_end_once_they_have_lost_more_than_they_keep() {
        let mut path = Path::default();
        (0..200).for_each(|level| path.open(Lit::TRUE, Origin::Free, 10 * level));
        assert!(path.is_too_far(200, 50) && !path.is_too_far(200, 150));
        path.wasted_work = TOLERATED_LOSS + 1500;
        assert!(!path.is_too_far(200, 50) && path.is_too_far(200, 0));
        path.open(Lit::TRUE, Origin::Free, TOLERATED_LOSS + 3500);
        assert!(path.is_too_far(201, 50));
    }
}
