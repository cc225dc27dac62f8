//! The order and the pace in which a hard search completes the atoms that it has named.
//!
//! Conflicts and work pay for it, so a search that has little of either stays as lazy as it was. An atom that takes more instances than it is
//! allowed is put off to a further round, which allows more.

use crate::base::{Buffer, Tuning, Var};

/// The instances that it may look at in all.
const MOST_INSTANCES: u64 = 1 << 22;
/// The instances that one atom may take in the first round, and the factor from each round to the next.
pub(super) const FIRST_ALLOWANCE: u64 = 2000;
const GROWTH: u64 = 8;

#[derive(Debug, PartialEq)]
pub(super) enum Turn {
    First(Var),
    Again(Var),
    NextRound,
}

#[derive(Default)]
pub(super) struct Sweep {
    /// The last variable that has had its first turn.
    passed: u32,
    again: Buffer<Var>,
    put_off: Buffer<Var>,
    rounds: u32,
    /// The instances that have been looked at.
    pub spent: u64,
}

/// The instances that a search has paid for.
#[inline]
pub(super) fn earnings(conflicts: u64, work: u64, tuning: &Tuning) -> u64 {
    let earned = tuning.swept_per_conflict * (conflicts + 1).saturating_sub(tuning.first_swept_conflict);
    earned.min(work / tuning.work_per_swept_instance).min(MOST_INSTANCES)
}

impl Sweep {
    pub fn allowance(&self) -> u64 {
        FIRST_ALLOWANCE * GROWTH.pow(self.rounds)
    }

    /// `earned` is what [`earnings`] gives.
    #[inline]
    pub fn next(&mut self, earned: u64, vars: usize) -> Option<Turn> {
        let credit = earned.checked_sub(self.spent + 1)?;
        if self.passed as usize + 1 < vars {
            self.passed += 1;
            Some(Turn::First(Var(self.passed)))
        } else if let Some(var) = self.again.pop() {
            Some(Turn::Again(var))
        } else if !self.put_off.is_empty() && credit > self.allowance() {
            (self.again, self.rounds) = (self.put_off.drain(..).rev().collect(), self.rounds + 1);
            Some(Turn::NextRound)
        } else {
            None
        }
    }

    pub fn put_off(&mut self, var: Var) {
        self.put_off.push(var);
    }

    pub fn memory(&self) -> usize {
        self.again.memory() + self.put_off.memory()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conflicts_pay_for_turns_and_rounds() {
        let mut sweep = Sweep::default();
        assert_eq!(sweep.next(earnings(50, 1 << 30, &Tuning::default()), 2), None);
        assert_eq!(sweep.next(10, 2), Some(Turn::First(Var(1))));
        sweep.put_off(Var(1));
        assert_eq!(sweep.next(10, 2), None);
        let turns = [(); 3].map(|()| sweep.next(earnings(1000, 1 << 20, &Tuning::default()), 2));
        assert_eq!(turns, [Some(Turn::NextRound), Some(Turn::Again(Var(1))), None]);
        assert_eq!(sweep.allowance(), GROWTH * FIRST_ALLOWANCE);
    }
}
