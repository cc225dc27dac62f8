//! Serial schedule generation (Kelley, 1963): the tasks of a list start one by one, each as early as those before allow.
//!
//! Some list gives an optimal schedule for any costs that never fall as a task starts later, so a search can move among
//! lists and need not mind machines and resources.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::plan::Plan;
use super::profile::Profile;
use crate::problem::recognise::{NEVER, Schedule, Stretch};

/// How often a list is built again with the tasks delayed that have started too long before others.
const MOST_DELAYS: usize = 8;

/// Starts that are ruled out, and by which task.
#[derive(Clone, Copy)]
struct Obstacle {
    stretch: Stretch,
    task: Option<u32>,
}

pub(super) struct Builder {
    pub schedule: Arc<Schedule>,
    /// For each task, the precedences that end in it and those that begin with it.
    pub incoming: Vec<Vec<usize>>,
    pub outgoing: Vec<Vec<usize>>,
    /// For each task of the last plan, the one that kept it from starting earlier.
    pub awaited: Vec<Option<u32>>,
    profile: Profile,
    /// The start of each mode that is placed, and otherwise `NEVER`.
    placed: Vec<i64>,
    releases: Vec<i64>,
    obstacles: Vec<Obstacle>,
}

impl Builder {
    pub fn new(schedule: Arc<Schedule>) -> Self {
        let tasks = schedule.tasks.len();
        let mut incoming = vec![Vec::new(); tasks];
        let mut outgoing = vec![Vec::new(); tasks];
        for (number, precedence) in schedule.precedences.iter().enumerate() {
            incoming[precedence.after].push(number);
            outgoing[precedence.before].push(number);
        }
        Self {
            incoming,
            outgoing,
            awaited: vec![None; tasks],
            profile: Profile::new(&schedule),
            placed: vec![NEVER; schedule.modes.len()],
            releases: vec![NEVER; tasks],
            obstacles: Vec::new(),
            schedule,
        }
    }

    pub fn predecessors(&self, task: usize) -> impl Iterator<Item = usize> {
        self.incoming[task].iter().map(|&number| self.schedule.precedences[number].before)
    }

    pub fn successors(&self, task: usize) -> impl Iterator<Item = usize> {
        self.outgoing[task].iter().map(|&number| self.schedule.precedences[number].after)
    }

    /// The list that takes, of the tasks whose predecessors it has, always the one with the least key.
    pub fn list_by<Key: Ord>(&self, mut key: impl FnMut(usize) -> Key, work: &mut u64) -> Vec<usize> {
        let mut missing: Vec<usize> = self.incoming.iter().map(Vec::len).collect();
        let first = (0..missing.len()).filter(|&task| missing[task] == 0);
        let mut ready: BinaryHeap<_> = first.map(|task| Reverse((key(task), task))).collect();
        let mut list = Vec::with_capacity(missing.len());
        while let Some(Reverse((_, task))) = ready.pop() {
            list.push(task);
            for next in self.successors(task) {
                missing[next] -= 1;
                if missing[next] == 0 {
                    ready.push(Reverse((key(next), next)));
                }
            }
        }
        *work += 3 * list.len() as u64;
        debug_assert_eq!(list.len(), missing.len(), "the precedences form no cycle");
        list
    }

    /// Orders the list by a key that mostly agrees with the precedences.
    pub fn sort(&self, list: &mut Vec<usize>, keys: &[i64], work: &mut u64) {
        let precedences = &self.schedule.precedences;
        if precedences.iter().all(|precedence| keys[precedence.before] <= keys[precedence.after]) {
            list.sort_by_key(|&task| keys[task]);
            *work += list.len() as u64;
        } else {
            *list = self.list_by(|task| keys[task], work);
        }
    }

    /// The earliest start of a mode beside the tasks that are placed, and the task that it waits for.
    fn earliest(&mut self, plan: &Plan, number: usize, work: &mut u64) -> (i64, Option<u32>) {
        let schedule = &*self.schedule;
        let mode = &schedule.modes[number];
        let mut start = mode.earliest.max(self.releases[mode.task]);
        let mut awaited = None;
        for precedence in self.incoming[mode.task].iter().map(|&number| &schedule.precedences[number]) {
            let ready =
                plan.starts[precedence.before] + schedule.lag(precedence, plan.modes[precedence.before], number);
            if ready > start {
                start = ready;
                awaited = Some(precedence.before as u32);
            }
        }
        self.obstacles.clear();
        for clash in &mode.clashes {
            let other = self.placed[clash.other];
            if other + clash.stretch.high >= start {
                let stretch = Stretch { low: other + clash.stretch.low, high: other + clash.stretch.high };
                self.obstacles.push(Obstacle { stretch, task: Some(schedule.modes[clash.other].task as u32) });
            }
        }
        let breaks = mode.breaks.iter().filter(|stretch| stretch.high >= start);
        self.obstacles.extend(breaks.map(|&stretch| Obstacle { stretch, task: None }));
        self.obstacles.sort_unstable_by_key(|obstacle| obstacle.stretch.low);
        *work += (2 + mode.clashes.len() / 8 + self.obstacles.len()) as u64;
        let mut obstacles = self.obstacles.iter().peekable();
        loop {
            while let Some(obstacle) = obstacles.next_if(|obstacle| obstacle.stretch.low <= start) {
                if obstacle.stretch.high >= start {
                    start = obstacle.stretch.high + 1;
                    awaited = obstacle.task.or(awaited);
                }
            }
            if !mode.demands.is_empty() {
                let (fitting, releaser) = self.profile.fit(number, start, mode.duration, work);
                start = fitting;
                awaited = releaser.or(awaited);
            }
            if obstacles.peek().is_none_or(|obstacle| obstacle.stretch.low > start) {
                return (start, awaited);
            }
        }
    }

    fn place_all(&mut self, plan: &mut Plan, is_free: &impl Fn(usize) -> bool, work: &mut u64) {
        self.profile.clear();
        self.placed.fill(NEVER);
        for place in 0..plan.list.len() {
            let task = plan.list[place];
            let mut found = self.earliest(plan, plan.modes[task], work);
            if is_free(task) {
                for other in self.schedule.tasks[task].clone() {
                    let rival = self.earliest(plan, other, work);
                    let rank = |mode: usize, start: i64| {
                        let mode = &self.schedule.modes[mode];
                        (start > mode.latest, mode.duration == 0, start + mode.duration)
                    };
                    if rank(other, rival.0) < rank(plan.modes[task], found.0) {
                        plan.modes[task] = other;
                        found = rival;
                    }
                }
            }
            let (start, awaited) = found;
            let number = plan.modes[task];
            plan.starts[task] = start;
            self.awaited[task] = awaited;
            self.placed[number] = start;
            let mode = &self.schedule.modes[number];
            if !mode.demands.is_empty() {
                self.profile.add(task, number, start, mode.duration);
                *work += 3;
            }
        }
    }

    /// Gives the plan the starts that follow from its list. A free task takes the mode that ends first.
    pub fn build(&mut self, plan: &mut Plan, is_free: impl Fn(usize) -> bool, work: &mut u64) {
        self.releases.fill(NEVER);
        for _ in 0..MOST_DELAYS {
            self.place_all(plan, &is_free, work);
            let mut is_done = true;
            for limit in &self.schedule.time_limits {
                let lag = self.schedule.lag(limit, plan.modes[limit.before], plan.modes[limit.after]);
                let least = plan.starts[limit.before] + lag;
                if least > plan.starts[limit.after] {
                    self.releases[limit.after] = self.releases[limit.after].max(least);
                    is_done = false;
                }
            }
            if is_done {
                break;
            }
        }
    }

    /// Double justification (Valls, Ballestín and Quintanilla, 2005): all tasks move as late as the makespan allows, last
    /// first, and then as early as they can. `mirror` builds the mirrored schedule.
    pub fn justify(&mut self, mirror: &mut Self, plan: &mut Plan, work: &mut u64) {
        for builder in [mirror, self] {
            let end = |(&mode, start): (&usize, &i64)| -(start + builder.schedule.modes[mode].duration);
            let keys: Vec<i64> = plan.modes.iter().zip(&plan.starts).map(end).collect();
            plan.list.reverse();
            builder.sort(&mut plan.list, &keys, work);
            builder.build(plan, |_| false, work);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Random;
    use crate::local::schedule::testing::{is_valid, random_plan, random_schedule};

    #[test]
    fn every_list_gives_a_valid_plan_and_justification_never_lengthens_it() {
        for seed in 0..200 {
            let mut random = Random::new(seed);
            let schedule = Arc::new(random_schedule(&mut random, true));
            let mut builder = Builder::new(schedule.clone());
            let mut mirror = Builder::new(Arc::new(schedule.mirrored()));
            let mut plan = random_plan(&mut builder, &mut random);
            assert!(is_valid(&schedule, &plan), "{seed}");
            let before = plan.makespan(&schedule);
            builder.justify(&mut mirror, &mut plan, &mut 0);
            assert!(is_valid(&schedule, &plan) && plan.makespan(&schedule) <= before, "{seed}");
        }
    }
}
