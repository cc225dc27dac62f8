//! A wide neighbourhood within which several narrow ones are searched.
//!
//! In a large program, assigning what is kept takes longer than the search that follows. So what lies outside a region
//! is assigned once, on a level of its own, and stays there while that has not paid.

use super::method::{Move, new_guard};
use crate::base::{Buffer, Lit};
use crate::cdcl::Trail;
use crate::engine::Engine;

/// A region lasts until the searches in it have taken this many times the work of entering it, or are this many.
const LIFE: u64 = 3;
const MOST_SEARCHES: u32 = 16;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    New,
    Assumed,
    Kept,
    /// With the work at which it ends.
    Entered(u64),
}

pub(super) struct Region {
    pub guard: Lit,
    /// The atoms outside it, in ascending order, and their literals.
    pub outside: Vec<u32>,
    kept: Buffer<Lit>,
    stage: Stage,
    began: u64,
    searches: u32,
}

impl Region {
    pub fn new(outside: Vec<u32>, lits: &[Lit], engine: &mut Engine) -> Self {
        debug_assert!(outside.is_sorted());
        let kept = outside.iter().map(|&atom| lits[atom as usize]).collect();
        Self { guard: new_guard(engine), outside, kept, stage: Stage::New, began: engine.cdcl.work(), searches: 0 }
    }

    /// The next move towards its level, which is the first above the scope. `None` if the search is there or above.
    pub fn enter(&mut self, depth: usize, engine: &mut Engine) -> Option<Move> {
        let (work, trail) = (engine.cdcl.work(), &mut engine.cdcl.trail);
        match self.stage {
            Stage::New if trail.is_unassigned(self.guard) => {
                self.stage = Stage::Assumed;
                return Some(Move::Assume(self.guard));
            }
            _ if depth == 0 => return Some(Move::End),
            Stage::Assumed => {
                keep(&self.kept, self.guard, trail);
                self.stage = Stage::Kept;
                return Some(Move::Propagate);
            }
            Stage::Kept => self.stage = Stage::Entered(work + LIFE * (work - self.began)),
            Stage::New | Stage::Entered(_) => {}
        }
        None
    }

    pub fn has_had_search(&self) -> bool {
        self.searches > 0
    }

    /// Counts a further search, unless it has had enough.
    pub fn admit(&mut self, engine: &Engine) -> bool {
        let Stage::Entered(end) = self.stage else { return false };
        self.searches += 1;
        self.searches <= MOST_SEARCHES && engine.cdcl.work() <= end
    }
}

/// Makes the literals follow from a guard that is true. What has been ruled out already is left free.
pub(super) fn keep(lits: &[Lit], guard: Lit, trail: &mut Trail) {
    for &lit in lits {
        if trail.is_unassigned(lit) {
            trail.imply(lit, &[!guard]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::lits;

    #[test]
    fn it_keeps_the_outside_until_that_has_paid() {
        let mut engine = Engine::default();
        let all = lits::<3>(&mut engine.cdcl);
        let mut region = Region::new(vec![0, 2], &all, &mut engine);
        assert!(matches!(region.enter(0, &mut engine), Some(Move::Assume(guard)) if guard == region.guard));
        engine.cdcl.decide(region.guard);
        assert!(matches!(region.enter(1, &mut engine), Some(Move::Propagate)) && engine.propagate_units());
        assert!(region.enter(1, &mut engine).is_none() && region.admit(&engine));
        assert_eq!(all.map(|lit| engine.cdcl.trail.is_true(lit)), [true, false, true]);
        engine.cdcl.add_work(1000);
        assert!(!region.admit(&engine) && matches!(region.enter(0, &mut engine), Some(Move::End)));
    }
}
