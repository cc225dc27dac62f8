//! Moves on the list of a plan, for any costs and resources. A move is kept if the plan is no worse than it is, or than
//! it was some moves ago (late acceptance; Burke and Bykov, 2017), which needs no scale for the costs.

use super::builder::Builder;
use super::plan::Plan;
use crate::base::Random;
use crate::local::score::{Judge, Score};

/// Moves the task at one place of the list to another, with the tasks between that must stay on that side of it.
fn carry(builder: &Builder, list: &mut [usize], from: usize, to: usize) {
    let mut carried = vec![list[from]];
    let mut passed = Vec::new();
    if to < from {
        for &task in list[to..from].iter().rev() {
            let is_bound = builder.successors(task).any(|next| carried.contains(&next));
            if is_bound { carried.push(task) } else { passed.push(task) }
        }
        passed.extend(carried);
        passed.reverse();
        list[to..=from].copy_from_slice(&passed);
    } else {
        for &task in &list[from + 1..=to] {
            let is_bound = builder.predecessors(task).any(|previous| carried.contains(&previous));
            if is_bound { carried.push(task) } else { passed.push(task) }
        }
        passed.extend(carried);
        list[from..=to].copy_from_slice(&passed);
    }
}

/// Moves a random task to a random place between its predecessors and its successors.
pub(super) fn shift(builder: &Builder, list: &mut [usize], random: &mut Random) {
    let from = random.below(list.len());
    let task = list[from];
    let low = list[..from].iter().rposition(|&other| builder.predecessors(task).any(|previous| previous == other));
    let high = list[from..].iter().position(|&other| builder.successors(task).any(|next| next == other));
    let (low, beyond) = (low.map_or(0, |place| place + 1), high.map_or(list.len(), |place| from + place));
    let to = low + random.below(beyond - low);
    if to < from { list[to..=from].rotate_right(1) } else { list[from..=to].rotate_left(1) }
}

/// Gives a random task a random mode.
pub(super) fn switch(builder: &Builder, plan: &mut Plan, random: &mut Random) -> usize {
    let task = random.below(plan.modes.len());
    let modes = &builder.schedule.tasks[task];
    let step = 1 + random.below(modes.len().max(2) - 1);
    plan.modes[task] = modes.start + (plan.modes[task] - modes.start + step) % modes.len();
    task
}

pub(super) struct Walk {
    pub best: Plan,
    current: Plan,
    /// For each task of the current plan, the one that kept it from starting earlier.
    awaited: Vec<Option<u32>>,
    candidate: Plan,
    history: Vec<Score>,
    moves: usize,
    /// The moves since the score last fell.
    pub stale: u64,
}

impl Walk {
    /// The builder must have built the plan last.
    pub fn new(builder: &Builder, plan: Plan, memory: usize) -> Self {
        Self {
            history: vec![plan.score; memory],
            awaited: builder.awaited.clone(),
            current: plan.clone(),
            candidate: plan.clone(),
            best: plan,
            moves: 0,
            stale: 0,
        }
    }

    /// Lets a task that has had to wait pass the one that it has waited for.
    fn overtake(&mut self, builder: &Builder, random: &mut Random) -> bool {
        let list = &mut self.candidate.list;
        let mut task = random.below(list.len());
        while let Some(awaited) = self.awaited[task].map(|awaited| awaited as usize) {
            if builder.predecessors(task).all(|previous| previous != awaited) && random.below(3) > 0 {
                let [late, early] = [task, awaited].map(|own| list.iter().position(|&other| other == own).unwrap_or(0));
                let (from, to) = if random.below(2) == 0 { (late, early) } else { (early, late) };
                carry(builder, list, from, to);
                return true;
            }
            task = awaited;
        }
        false
    }

    fn change(&mut self, builder: &Builder, random: &mut Random) {
        let schedule = &builder.schedule;
        let tasks = schedule.tasks.len();
        if schedule.modes.len() > tasks && random.below(3) == 0 {
            // Two at once can trade machines, or what they use of a budget.
            for _ in 0..=random.below(2) {
                switch(builder, &mut self.candidate, random);
            }
            if random.below(2) == 0 {
                return;
            }
        }
        let list = &mut self.candidate.list;
        let from = random.below(tasks);
        let reach = 2 + random.below(tasks);
        let to = (from + random.below(2 * reach)).saturating_sub(reach).min(tasks - 1);
        match random.below(5) {
            0 => carry(builder, list, from, to),
            1 => {
                let other = list[to];
                carry(builder, list, from, to);
                let place = list.iter().position(|&task| task == other).unwrap_or(to);
                carry(builder, list, place, from);
            }
            2 => shift(builder, list, random),
            _ if self.overtake(builder, random) => {}
            _ => shift(builder, &mut self.candidate.list, random),
        }
    }

    pub fn step(&mut self, builder: &mut Builder, judge: &mut dyn Judge<Plan>, random: &mut Random, work: &mut u64) {
        self.stale += 1;
        self.candidate.clone_from(&self.current);
        self.change(builder, random);
        builder.build(&mut self.candidate, |_| false, work);
        self.candidate.score = judge.score(&self.candidate, work).plus(self.candidate.own_score(&builder.schedule));
        *work += self.candidate.list.len() as u64;
        self.moves += 1;
        let slot = self.moves % self.history.len();
        if self.candidate.score <= self.current.score.max(self.history[slot]) {
            if self.candidate.score < self.current.score {
                self.stale = 0;
            }
            builder.sort(&mut self.candidate.list, &self.candidate.starts, work);
            std::mem::swap(&mut self.current, &mut self.candidate);
            self.awaited.clone_from(&builder.awaited);
            if self.current.score < self.best.score {
                self.best.clone_from(&self.current);
            }
        }
        self.history[slot] = self.history[slot].min(self.current.score);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::local::schedule::testing::{is_valid, random_plan, random_schedule};
    use crate::local::score::Silent;

    #[test]
    fn moves_keep_the_precedences() {
        for seed in 0..50 {
            let mut random = Random::new(seed);
            let schedule = Arc::new(random_schedule(&mut random, true));
            let mut builder = Builder::new(schedule.clone());
            let plan = random_plan(&mut builder, &mut random);
            let mut walk = Walk::new(&builder, plan, 5);
            for _ in 0..100 {
                walk.step(&mut builder, &mut Silent, &mut random, &mut 0);
                assert!(is_valid(&schedule, &walk.candidate), "{seed}");
            }
        }
    }
}
