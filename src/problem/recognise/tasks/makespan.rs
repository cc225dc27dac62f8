//! Whether the costs are a makespan, by what they come to as one task after the other starts far too late.

use super::probe::Draft;
use super::schedule::{Aim, NEVER};
use crate::problem::recognise::costs::Weights;

pub(super) struct Makespan {
    weights: Weights,
    far: i64,
    /// By how much the costs grow with the latest task, and what they are with all late in their first modes.
    slope: i64,
    all_late: i64,
    /// For each mode so far, the costs with that alone late, if they grow with it.
    costs: Vec<Option<i64>>,
}

impl Makespan {
    /// `None` if the costs do not grow with time.
    pub fn new(draft: &mut Draft) -> Option<Self> {
        let modes = &draft.schedule.modes;
        let latest = modes.iter().map(|mode| mode.latest).max()?;
        let far = latest + 2 * (latest - modes.iter().map(|mode| mode.earliest).min()?);
        let weights = Weights::new(&draft.evaluator.problem, 1);
        let mut makespan = Self { weights, far, slope: 0, all_late: 0, costs: Vec::new() };
        makespan.all_late = makespan.cost(draft, None, far);
        makespan.slope = makespan.cost(draft, None, far + 1) - makespan.all_late;
        (makespan.slope > 0).then_some(makespan)
    }

    /// The costs with one mode at this start and the other tasks early, or with all at it.
    fn cost(&self, draft: &mut Draft, late: Option<usize>, start: i64) -> i64 {
        draft.evaluator.clear();
        for (task, modes) in draft.schedule.tasks.iter().enumerate() {
            let (mode, start) = match late {
                Some(late) if modes.contains(&late) => (late, start),
                Some(_) => (modes.start, draft.schedule.modes[modes.start].earliest),
                None => (modes.start, start),
            };
            draft.binding.set(task, mode, start, &mut draft.evaluator);
        }
        self.weights.sum(&draft.evaluator)
    }

    /// Tries the next mode, and tells whether to go on.
    pub fn step(&mut self, draft: &mut Draft) -> bool {
        let mode = Some(self.costs.len());
        let cost = self.cost(draft, mode, self.far);
        let slope = self.cost(draft, mode, self.far + 1) - cost;
        if slope != 0 && slope != self.slope {
            return false;
        }
        self.costs.push((slope != 0).then_some(cost));
        if self.costs.len() == draft.schedule.modes.len() {
            self.finish(draft);
        }
        self.costs.len() < draft.schedule.modes.len()
    }

    fn finish(&self, draft: &mut Draft) {
        let schedule = &mut draft.schedule;
        if schedule.tasks.iter().filter_map(|modes| self.costs[modes.start]).max() != Some(self.all_late) {
            return;
        }
        let tails = self.costs.iter().map(|cost| cost.map(|cost| cost / self.slope));
        let excesses = tails.clone().zip(&schedule.modes).filter_map(|(tail, mode)| Some(tail? - mode.duration));
        let least = excesses.min().unwrap_or(0);
        for (mode, tail) in schedule.modes.iter_mut().zip(tails) {
            mode.tail = tail.map_or(NEVER, |tail| (tail - least).min(self.far.abs() + mode.duration));
        }
        let is_all = self.weights.len() == 1 && draft.evaluator.problem.costs.len() == 1;
        schedule.aim = if is_all { Aim::Makespan } else { Aim::MostlyMakespan };
    }
}

/// Without costs, the aim is to keep as far from the deadlines as can be.
pub(super) fn aim_at_deadlines(draft: &mut Draft) {
    let modes = &mut draft.schedule.modes;
    let horizon = modes.iter().map(|mode| mode.latest + mode.duration).max().unwrap_or(0);
    for mode in modes.iter_mut().filter(|mode| mode.earliest < mode.latest || mode.duration > 0) {
        mode.tail = horizon - mode.latest;
    }
    draft.schedule.aim = Aim::Makespan;
}
