//! Shops whose machines all take the jobs in one order. A move puts a job elsewhere in that order, or swaps two, under
//! late acceptance with a memory that doubles whenever the search has come to rest.

use std::sync::Arc;

use super::plan::Plan;
use crate::base::Random;
use crate::local::score::{Judge, Mover, Score};
use crate::problem::recognise::{NEVER, Schedule};

/// A task that another comes after, and by how much.
#[derive(Clone, Copy)]
struct Lag {
    before: usize,
    lag: i64,
}

/// The task that a machine has taken last.
#[derive(Clone, Copy)]
struct Last {
    member: usize,
    start: i64,
}

pub(super) struct Flow {
    schedule: Arc<Schedule>,
    lags: Vec<Vec<Lag>>,
    lasts: Vec<Option<Last>>,
    /// The jobs but for the last, which has the tasks without a machine.
    order: Vec<usize>,
    score: Score,
    plan: Plan,
    best: Plan,
    history: Vec<Score>,
    moves: usize,
    stale: usize,
}

impl Flow {
    /// Each task must have one mode.
    pub fn new(schedule: Arc<Schedule>) -> Self {
        let tasks = schedule.tasks.len();
        let mut lags = vec![Vec::new(); tasks];
        schedule.precedences.iter().for_each(|arc| lags[arc.after].push(Lag { before: arc.before, lag: arc.lags[0] }));
        let plan =
            Plan { modes: (0..tasks).collect(), starts: vec![NEVER; tasks], list: Vec::new(), score: Score::WORST };
        let mut order: Vec<usize> = (0..schedule.jobs.len() - 1).collect();
        order.sort_by_key(|&job| schedule.jobs[job].iter().map(|&task| schedule.modes[task].latest).max());
        Self {
            lags,
            lasts: vec![None; schedule.machines.len()],
            order,
            score: Score::WORST,
            best: plan.clone(),
            plan,
            history: vec![Score::WORST; 16],
            moves: 0,
            stale: 0,
            schedule,
        }
    }

    /// Makes the plan that of an order, and gives its score.
    fn build(&mut self, order: &[usize], judge: &mut dyn Judge<Plan>, work: &mut u64) -> Score {
        let (schedule, plan) = (&*self.schedule, &mut self.plan);
        self.lasts.fill(None);
        plan.starts.fill(NEVER);
        plan.list.clear();
        for &job in order.iter().chain([&order.len()]) {
            plan.list.extend_from_slice(&schedule.jobs[job]);
        }
        for &task in &plan.list {
            let mode = &schedule.modes[task];
            let mut start =
                self.lags[task].iter().map(|lag| plan.starts[lag.before] + lag.lag).fold(mode.earliest, i64::max);
            for seat in &mode.seats {
                let gap = |last: Last| last.start + schedule.machines[seat.machine].gap(last.member, seat.member);
                start = start.max(self.lasts[seat.machine].map_or(start, gap));
            }
            let pause = mode.breaks.iter().find(|stretch| (stretch.low..=stretch.high).contains(&start));
            start = pause.map_or(start, |stretch| stretch.high + 1);
            mode.seats.iter().for_each(|seat| self.lasts[seat.machine] = Some(Last { member: seat.member, start }));
            plan.starts[task] = start;
        }
        *work += 5 + 2 * plan.list.len() as u64 / 3;
        plan.score = plan.own_score(schedule).plus(judge.score(plan, work));
        if plan.score < self.best.score {
            self.best.clone_from(plan);
        }
        plan.score
    }

    fn order_of(&self, plan: &Plan) -> Vec<usize> {
        let mut order = self.order.clone();
        order.sort_by_key(|&job| plan.starts[self.schedule.jobs[job][0]]);
        order
    }
}

impl Mover<Plan> for Flow {
    fn step(&mut self, judge: &mut dyn Judge<Plan>, random: &mut Random, work: &mut u64) {
        let mut order = self.order.clone();
        let [from, to] = [(); 2].map(|()| random.below(order.len()));
        if random.below(4) == 0 {
            order.swap(from, to);
        } else {
            let job = order.remove(from);
            order.insert(to, job);
        }
        let score = self.build(&order, judge, work);
        self.moves += 1;
        self.stale = if score < self.score { 0 } else { self.stale + 1 };
        let slot = self.moves % self.history.len();
        if score <= self.score.max(self.history[slot]) {
            self.order = order;
            self.score = score;
        }
        self.history[slot] = self.history[slot].min(self.score);
        if self.stale > self.history.len().max(2 * self.order.len().pow(2)) {
            self.history = vec![Score::WORST; (2 * self.history.len()).min(1 << 16)];
            self.stale = 0;
        }
    }

    fn best(&self) -> (&Plan, Score) {
        (&self.best, self.best.score)
    }

    fn adopt(&mut self, plan: Plan, judge: &mut dyn Judge<Plan>, work: &mut u64) {
        let order = self.order_of(&plan);
        let score = self.build(&order, judge, work);
        if score < self.score {
            self.order = order;
            self.score = score;
        }
    }

    fn reassess(&mut self, judge: &mut dyn Judge<Plan>, work: &mut u64) {
        self.order = self.order_of(&self.best);
        self.best.score = Score::WORST;
        self.score = self.build(&self.order.clone(), judge, work);
        self.history.fill(self.score);
    }

    fn memory(&self) -> usize {
        size_of_val(&self.history[..]) + 16 * size_of_val(&self.plan.starts[..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::local::schedule::testing::{add_precedence, add_task, is_valid};
    use crate::local::score::Silent;
    use crate::problem::recognise::Aim;

    /// Johnson's rule gives the order 2, 0, 3, 1 for these two machines, and so a makespan of 23.
    #[test]
    fn it_finds_the_best_order_for_two_machines() {
        let mut schedule = Schedule { aim: Aim::Makespan, ..Schedule::default() };
        for (job, [first, second]) in [[3, 6], [5, 2], [1, 2], [9, 8]].into_iter().enumerate() {
            add_task(&mut schedule, &[(0, first)]);
            add_task(&mut schedule, &[(1, second)]);
            add_precedence(&mut schedule, 2 * job, 2 * job + 1);
            schedule.jobs.push(vec![2 * job, 2 * job + 1]);
        }
        schedule.jobs.push(Vec::new());
        let (mut flow, mut random) = (Flow::new(schedule.into()), Random::new(0));
        (0..200).for_each(|_| flow.step(&mut Silent, &mut random, &mut 0));
        assert!(is_valid(&flow.schedule, &flow.best));
        assert_eq!(flow.best.score.cost, 23);
    }
}
