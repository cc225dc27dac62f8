//! What is left of the resources over time, as a step function.
//!
//! The amounts of several resources share a word, each below a guard bit, so one subtraction tests them all.

use crate::problem::recognise::{NEVER, Schedule};

#[derive(Default)]
pub(super) struct Profile {
    /// For each word of amounts, its guard bits, and those together with the capacities.
    guards: Vec<u64>,
    full: Vec<u64>,
    /// The words of each mode.
    demands: Vec<u64>,
    /// When each step begins, and its words.
    times: Vec<i64>,
    free: Vec<u64>,
    /// For each step, a task that ends as it begins.
    releasers: Vec<Option<u32>>,
}

impl Profile {
    pub fn new(schedule: &Schedule) -> Self {
        let mut profile = Self::default();
        let mut fields = Vec::new();
        let mut used = u64::BITS;
        for &capacity in &schedule.capacities {
            let width = i64::BITS - capacity.leading_zeros();
            if used + width >= u64::BITS {
                profile.guards.push(0);
                profile.full.push(0);
                used = 0;
            }
            let word = profile.guards.len() - 1;
            profile.guards[word] |= 1 << (used + width);
            profile.full[word] |= (1 << width | capacity as u64) << used;
            fields.push((word, used));
            used += width + 1;
        }
        let words = profile.guards.len();
        profile.demands = vec![0; words * schedule.modes.len()];
        for (number, mode) in schedule.modes.iter().enumerate() {
            for demand in &mode.demands {
                let (word, shift) = fields[demand.resource];
                let amount = demand.amount.min(schedule.capacities[demand.resource]);
                profile.demands[number * words + word] |= (amount as u64) << shift;
            }
        }
        profile.clear();
        profile
    }

    pub fn clear(&mut self) {
        self.times.clear();
        self.times.push(NEVER);
        self.releasers.clear();
        self.releasers.push(None);
        self.free.clone_from(&self.full);
    }

    #[inline]
    fn has_room(&self, step: usize, mode: usize) -> bool {
        let words = self.guards.len();
        if let [guard] = self.guards[..] {
            return (self.free[step] - self.demands[mode]) & guard == guard;
        }
        let amounts = self.free[step * words..].iter().zip(&self.demands[mode * words..]);
        amounts.zip(&self.guards).all(|((free, demand), &guard)| (free - demand) & guard == guard)
    }

    /// The first start from `start` on at which the mode fits, and the task that it waits for.
    pub fn fit(&self, mode: usize, mut start: i64, duration: i64, work: &mut u64) -> (i64, Option<u32>) {
        let first = self.times.partition_point(|&time| time <= start) - 1;
        let mut step = first;
        let mut awaited = None;
        // The last step is empty, so everything fits there.
        while step + 1 < self.times.len() && self.times[step] < start + duration {
            if !self.has_room(step, mode) {
                start = self.times[step + 1];
                awaited = self.releasers[step + 1];
            }
            step += 1;
        }
        *work += 1 + (step - first) as u64 / 4;
        (start, awaited)
    }

    /// The step that begins at this time.
    fn split(&mut self, time: i64) -> usize {
        let step = self.times.partition_point(|&other| other < time);
        if self.times.get(step) != Some(&time) {
            let words = self.guards.len();
            self.times.insert(step, time);
            self.releasers.insert(step, None);
            let length = self.free.len();
            self.free.resize(length + words, 0);
            self.free.copy_within((step - 1) * words..length, step * words);
        }
        step
    }

    /// The mode must fit.
    pub fn add(&mut self, task: usize, mode: usize, start: i64, duration: i64) {
        let words = self.guards.len();
        let first = self.split(start);
        let beyond = self.split(start + duration);
        self.releasers[beyond] = Some(task as u32);
        for step in first..beyond {
            debug_assert!(self.has_room(step, mode));
            for word in 0..words {
                self.free[step * words + word] -= self.demands[mode * words + word];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::recognise::{Demand, Mode};

    #[test]
    fn a_mode_waits_for_the_first_gap_that_is_long_enough() {
        for capacity in [3, 3 << 40] {
            let mode =
                |resource| Mode { demands: vec![Demand { resource, amount: capacity / 3 * 2 }], ..Mode::default() };
            let schedule =
                Schedule { modes: vec![mode(0), mode(1)], capacities: vec![capacity; 2], ..Schedule::default() };
            let mut profile = Profile::new(&schedule);
            profile.add(7, 1, 0, 4);
            profile.add(8, 1, 6, 4);
            assert_eq!(profile.fit(0, 1, 9, &mut 0), (1, None));
            assert_eq!(profile.fit(1, 1, 2, &mut 0), (4, Some(7)));
            assert_eq!(profile.fit(1, 1, 3, &mut 0), (10, Some(8)));
        }
    }
}
