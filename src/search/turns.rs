//! `--directives=alternate`: the directives and the solver's own order take turns.
//!
//! The directives' turn ends after a number of conflicts, so a heuristic that is right is never disturbed. The solver's
//! own then gets at least as many conflicts and as much work, so one that is wrong costs a bounded factor.

use crate::cdcl::luby;

const UNIT: u64 = 32;
const OWN_SHARE: u64 = 4;

#[derive(Default)]
pub(crate) struct Turns {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_own_turn_lasts_until_it_has_had_its_share_of_conflicts_and_of_work() {
        let mut turns = Turns::default();
        assert_eq!([turns.change(UNIT - 1, 100), turns.change(UNIT, 100)], [false, true]);
        assert_eq!([turns.change(5 * UNIT, 499), turns.change(5 * UNIT, 500)], [false, true]);
        assert!(!turns.is_own);
    }
}
