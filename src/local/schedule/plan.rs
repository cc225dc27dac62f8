//! A candidate schedule.

use crate::local::score::Score;
use crate::problem::recognise::{Aim, Schedule};

#[derive(Debug, Default)]
pub(crate) struct Plan {
    /// For each task.
    pub modes: Vec<usize>,
    pub starts: Vec<i64>,
    /// The tasks in an order that agrees with the precedences, and from which the starts follow.
    pub list: Vec<usize>,
    pub score: Score,
}

impl Clone for Plan {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        self.modes.clone_from(&source.modes);
        self.starts.clone_from(&source.starts);
        self.list.clone_from(&source.list);
        self.score = source.score;
    }
}

impl Plan {
    pub fn makespan(&self, schedule: &Schedule) -> i64 {
        self.modes.iter().zip(&self.starts).map(|(&mode, start)| start + schedule.modes[mode].tail).max().unwrap_or(0)
    }

    /// The score as far as the schedule tells. Its faults are by how much it misses deadlines and time limits.
    pub fn own_score(&self, schedule: &Schedule) -> Score {
        let late = self.modes.iter().zip(&self.starts).map(|(&mode, start)| start - schedule.modes[mode].latest);
        let early = schedule.time_limits.iter().map(|limit| {
            let lag = schedule.lag(limit, self.modes[limit.before], self.modes[limit.after]);
            self.starts[limit.before] + lag - self.starts[limit.after]
        });
        let faults = late.chain(early).fold(0i64, |sum, excess| sum.saturating_add(excess.max(0)));
        Score { faults, cost: if schedule.aim == Aim::Makespan { self.makespan(schedule) } else { 0 } }
    }

    /// The number of tasks that differ in their modes or starts.
    pub fn distance(&self, other: &Self) -> usize {
        let differs = |&task: &usize| self.modes[task] != other.modes[task] || self.starts[task] != other.starts[task];
        (0..self.modes.len()).filter(differs).count()
    }
}
