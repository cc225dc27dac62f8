//! `--directives=alternate`: the directives and the solver's own order take turns.
//!
//! The directives' turn ends after a number of conflicts, so a heuristic that is right is never disturbed. The solver's
//! own then gets at least as many conflicts and as much work, so one that is wrong costs a bounded factor.

use crate::solve::luby;

const UNIT: u64 = 32;
const OWN_SHARE: u64 = 4;

#[derive(Default)]
pub(super) struct Turns {
    pub is_own: bool,
    round: u64,
    /// When this turn began, and the work of the one before.
    conflicts: u64,
    work: u64,
    last_work: u64,
}

impl Turns {
    /// Whether the other side takes over now.
    pub fn change(&mut self, conflicts: u64, work: u64) -> bool {
        let share = if self.is_own { OWN_SHARE } else { 1 };
        let has_had_work = !self.is_own || work - self.work >= OWN_SHARE * self.last_work;
        let is_over = conflicts - self.conflicts >= share * UNIT * luby(self.round) && has_had_work;
        if is_over {
            let round = self.round + u64::from(self.is_own);
            *self = Self { is_own: !self.is_own, round, conflicts, work, last_work: work - self.work };
        }
        is_over
    }
}
