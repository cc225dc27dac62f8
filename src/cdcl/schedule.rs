//! When to restart, to delete learned clauses, and to reset phases.
//!
//! By default the search alternates between a *focused* mode with rapid adaptive restarts, which is good at proofs,
//! and a *stable* mode with rare restarts and target phases, which is good at finding models (Oh).

use crate::base::Tuning;
use crate::options::Restarts;

#[derive(Clone)]
pub(crate) struct Schedule {
    policy: Restarts,
    interval: u64,
    conflicts: u64,
    since_restart: u64,
    /// Restarts that count towards the Luby or geometric sequence.
    restarts: u64,
    fast_glue: f64,
    slow_glue: f64,
    stable: bool,
    modes: Timer,
    next_reduction: Option<u64>,
    rephasings: Timer,
}

/// Goes off after a number of conflicts that depends on how often it has gone off.
#[derive(Clone, Default)]
struct Timer {
    last: u64,
    count: u64,
}

impl Timer {
    fn fires(&mut self, now: u64, delay: impl FnOnce(u64) -> u64) -> bool {
        let due = now >= self.last + delay(self.count);
        if due {
            self.count += 1;
            self.last = now;
        }
        due
    }
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, ..., counted from 0.
pub(crate) fn luby(index: u64) -> u64 {
    let mut place = index + 1;
    while !(place + 1).is_power_of_two() {
        place -= (1 << place.ilog2()) - 1;
    }
    place.div_ceil(2)
}

impl Schedule {
    pub fn new(policy: Restarts, interval: u32) -> Self {
        Self {
            policy,
            interval: interval.max(1).into(),
            conflicts: 0,
            since_restart: 0,
            restarts: 0,
            fast_glue: 0.0,
            slow_glue: 0.0,
            stable: false,
            modes: Timer::default(),
            next_reduction: None,
            rephasings: Timer::default(),
        }
    }

    pub(super) fn conflict(&mut self, glue: u32) {
        self.conflicts += 1;
        self.since_restart += 1;
        // Dividing by the count at first makes the early averages exact.
        self.fast_glue += (f64::from(glue) - self.fast_glue) / self.conflicts.min(32) as f64;
        self.slow_glue += (f64::from(glue) - self.slow_glue) / self.conflicts.min(16384) as f64;
    }

    pub(super) fn begin_stable(&mut self) {
        self.stable = self.policy == Restarts::Auto;
    }

    pub fn is_stable(&self) -> bool {
        self.stable
    }

    pub(super) fn restart_is_due(&mut self, tuning: &Tuning) -> bool {
        if self.since_restart == 0 {
            return false;
        }
        let glue_is_high = self.fast_glue > 1.1 * self.slow_glue;
        let due = match self.policy {
            Restarts::None => false,
            Restarts::Luby => self.since_restart >= self.interval * luby(self.restarts),
            Restarts::Geometric => {
                let grown =
                    (0..self.restarts).fold(self.interval, |length, _| length.saturating_add(length.div_ceil(2)));
                self.since_restart >= grown
            }
            Restarts::Adaptive => self.since_restart >= 10 && glue_is_high,
            Restarts::Auto
                if self
                    .modes
                    .fires(self.conflicts, |count| tuning.first_mode_length * count.div_ceil(2).max(1).pow(2)) =>
            {
                (self.stable, self.restarts) = (!self.stable, 0);
                true
            }
            Restarts::Auto if self.stable => self.since_restart >= tuning.stable_interval * luby(self.restarts),
            Restarts::Auto => self.since_restart >= 10 && glue_is_high,
        };
        if due {
            (self.since_restart, self.restarts) = (0, self.restarts + 1);
        }
        due
    }

    pub(super) fn reduction_is_due(&mut self, given: u64, tuning: &Tuning) -> bool {
        if self.conflicts < self.next_reduction.unwrap_or(tuning.first_mode_length) {
            return false;
        }
        let growth = given.isqrt() / tuning.given_per_reduction_growth;
        let growth = growth.clamp(tuning.least_reduction_growth, tuning.most_reduction_growth);
        self.next_reduction = Some(self.conflicts + tuning.reduction_interval + growth * self.conflicts.isqrt());
        true
    }

    /// The number of the rephasing that is due, if one is. A search that `starts_afresh` at each is a new try, and the
    /// lengths of tries follow the sequence that is best when nothing is known of their luck (Luby, Sinclair, Zuckerman).
    pub(super) fn rephasing(&mut self, starts_afresh: bool, tuning: &Tuning) -> Option<u64> {
        let delay = |count: u64| {
            tuning.rephasing_interval * if starts_afresh { luby(count) * (1 + count / 8) } else { count.max(1) }
        };
        (self.stable && self.rephasings.fires(self.conflicts, delay)).then_some(self.rephasings.count)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn luby_sequence() {
        assert_eq!((0..15).map(super::luby).collect::<Vec<_>>(), [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }
}
