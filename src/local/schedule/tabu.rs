//! Tabu search on the critical path (Nowicki and Smutnicki, 1996).
//!
//! Only a change to a longest path can shorten a schedule. A move takes a task to either end of its block on such a path,
//! or from an end into the block (Zhang et al., 2007), or to another machine (Mastrolilli and Gambardella, 2000). Heads
//! and tails estimate its makespan without making it (Balas and Vazacopoulos, 1998).

use std::sync::Arc;

use super::graph::{Entry, Graph, Links, NO_MACHINE};
use super::plan::Plan;
use crate::base::Random;
use crate::local::score::Judge;
use crate::problem::recognise::Schedule;

/// The way back is banned for at least so many moves, one more for every so many tasks on the critical path, and at random
/// up to twice as long.
const SHORTEST_TENURE: usize = 4;
const PATH_PER_TENURE: usize = 10;

#[derive(Clone, Copy)]
enum Move {
    /// Within a sequence.
    Shift { machine: usize, from: usize, to: usize },
    /// To a place on the first machine of another mode.
    Switch { mode: usize, place: usize },
}

/// The best of the moves offered, with ties broken at random.
struct Choice {
    chosen: Option<Move>,
    estimate: i64,
    ties: usize,
}

impl Choice {
    const NONE: Self = Self { chosen: None, estimate: i64::MAX, ties: 0 };

    fn offer(&mut self, offered: Move, estimate: i64, random: &mut Random) {
        if estimate < self.estimate {
            *self = Self { chosen: Some(offered), estimate, ties: 1 };
        } else if estimate == self.estimate {
            self.ties += 1;
            if random.below(self.ties) == 0 {
                self.chosen = Some(offered);
            }
        }
    }
}

/// A task of the critical path, and the machine that leads to it from the one before.
#[derive(Clone, Copy)]
struct Critical {
    task: usize,
    machine: usize,
}

pub(super) struct Tabu {
    graph: Graph,
    pub best: Plan,
    current: Plan,
    least_makespan: i64,
    /// The iterations since the best plan was found.
    pub stale: u64,
    iteration: u32,
    /// Until which iteration one member of a machine must not be put before another, and a mode not be taken.
    orders_banned: Vec<Vec<u32>>,
    modes_banned: Vec<u32>,
    allowed: Choice,
    banned: Choice,
    path: Vec<Critical>,
    /// For the tasks of a block: their heads and tails without its machine. For a move: their new heads.
    outer_paths: Vec<(i64, i64)>,
    new_heads: Vec<i64>,
}

impl Tabu {
    /// The list of the plan must be in the order of its starts.
    pub fn new(schedule: Arc<Schedule>, plan: Plan, work: &mut u64) -> Self {
        let graph = Graph::new(schedule.clone(), &plan, work);
        Self {
            least_makespan: graph.makespan,
            graph,
            current: plan.clone(),
            best: plan,
            stale: 0,
            iteration: 0,
            orders_banned: schedule.machines.iter().map(|machine| vec![0; machine.members.len().pow(2)]).collect(),
            modes_banned: vec![0; schedule.modes.len()],
            allowed: Choice::NONE,
            banned: Choice::NONE,
            path: Vec::new(),
            outer_paths: Vec::new(),
            new_heads: Vec::new(),
        }
    }

    /// Draws a longest path, from its end backwards.
    fn find_path(&mut self, random: &mut Random) {
        let graph = &self.graph;
        let tasks = graph.modes.len();
        let offset = random.below(tasks);
        let mut next = (offset..tasks).chain(0..offset).find(|&task| graph.is_last(task));
        self.path.clear();
        while let Some(task) = next {
            let links = &graph.incoming[task];
            let mode = &graph.schedule.modes[graph.modes[task]];
            let mut latest = mode.earliest;
            let mut chosen = None;
            for (place, link) in links.all.iter().enumerate() {
                let arrival = graph.heads[link.task as usize] + link.lag;
                if arrival > latest || arrival == latest && random.below(2) == 0 {
                    latest = arrival;
                    chosen = Some(place);
                }
            }
            self.path.push(Critical { task, machine: chosen.map_or(NO_MACHINE, |place| links.machine(place)) });
            next = chosen.map(|place| links.all[place].task as usize);
        }
    }

    fn offer(&mut self, offered: Move, estimate: i64, is_banned: bool, random: &mut Random) {
        if is_banned && estimate >= self.least_makespan {
            self.banned.offer(offered, 0, random);
        } else {
            self.allowed.offer(offered, estimate, random);
        }
    }

    /// Whether a path may lead from one task to the other without the machine, so that swapping them closes a cycle.
    fn may_lead(&self, first: usize, second: usize, machine: usize, is_forwards: bool) -> bool {
        let graph = &self.graph;
        let any = |links: &Links, test: &dyn Fn(usize) -> bool| {
            links
                .all
                .iter()
                .enumerate()
                .any(|(place, link)| links.machine(place) != machine && test(link.task as usize))
        };
        let may_reach = |from: usize, to: usize| {
            let duration = graph.schedule.modes[graph.modes[from]].duration;
            from == to
                || graph.rank(from) < graph.rank(to)
                    && graph.heads[from] + duration <= graph.heads[to]
                    && graph.tails[from] >= graph.tails[to] + duration
        };
        if is_forwards {
            any(&graph.outgoing[first], &|next| may_reach(next, second))
        } else {
            any(&graph.incoming[second], &|previous| may_reach(first, previous))
        }
    }

    /// `block` is the place at which `outer_paths` begin.
    fn offer_shift(&mut self, number: usize, block: usize, from: usize, to: usize, random: &mut Random) {
        let (low, high) = (from.min(to), from.max(to));
        let graph = &self.graph;
        let sequence = &graph.sequences[number];
        if self.may_lead(sequence[low].task, sequence[high].task, number, from < to) {
            return;
        }
        let machine = &graph.schedule.machines[number];
        let origin = |place: usize| match place {
            _ if place == to => from,
            _ if from < to => place + 1,
            _ => place - 1,
        };
        self.new_heads.clear();
        let mut previous = low.checked_sub(1).map(|place| (sequence[place].member, graph.heads[sequence[place].task]));
        for old in (low..=high).map(origin) {
            let member = sequence[old].member;
            let outer = self.outer_paths[old - block].0;
            let head = previous.map_or(outer, |(other, head)| outer.max(head + machine.gap(other, member)));
            self.new_heads.push(head);
            previous = Some((member, head));
        }
        let mut estimate = i64::MIN;
        let mut next = sequence.get(high + 1).map(|entry| (entry.member, graph.tails[entry.task]));
        for (old, head) in (low..high + 1).map(origin).zip(&self.new_heads).rev() {
            let member = sequence[old].member;
            let outer = self.outer_paths[old - block].1;
            let tail = next.map_or(outer, |(other, tail)| outer.max(tail + machine.gap(member, other)));
            estimate = estimate.max(head + tail);
            next = Some((member, tail));
        }
        let (size, moved) = (machine.members.len(), sequence[from].member);
        let is_banned = sequence[low..=high].iter().any(|entry| {
            let pair = if from < to { entry.member * size + moved } else { moved * size + entry.member };
            self.orders_banned[number][pair] > self.iteration
        });
        self.offer(Move::Shift { machine: number, from, to }, estimate, is_banned, random);
    }

    fn offer_shifts(&mut self, machine: usize, first: usize, last: usize, random: &mut Random, work: &mut u64) {
        let block = &self.graph.sequences[machine][first..=last];
        self.outer_paths.clear();
        self.outer_paths.extend(block.iter().map(|entry| self.graph.paths_without(entry.task, machine)));
        // With set-up times, the order inside a block matters too.
        let has_setups = self.graph.schedule.machines[machine].longest_setup > 0;
        let begins_path = self.path.last().is_some_and(|critical| critical.task == block[0].task);
        let ends_path = self.path[0].task == block[last - first].task;
        let is_front_idle = begins_path && self.outer_paths.iter().all(|paths| paths.0 >= self.outer_paths[0].0);
        let last_tail = self.outer_paths[last - first].1;
        let is_back_idle =
            ends_path && last_tail <= self.graph.schedule.machines[machine].durations[block[last - first].member];
        let mut shift = |from: usize, to: usize, random: &mut Random| {
            self.offer_shift(machine, first, from, to, random);
            *work += 3 + from.abs_diff(to) as u64 / 2;
        };
        for inner in first..=last {
            if inner > first && (has_setups || !is_front_idle || inner == last) {
                shift(inner, first, random);
                if inner > first + 1 {
                    shift(first, inner, random);
                }
            }
            if first < inner && inner < last && (has_setups || !is_back_idle) {
                shift(inner, last, random);
                if inner + 1 < last {
                    shift(last, inner, random);
                }
            }
            if has_setups && first < inner && inner < last {
                let to = first + random.below(last - first);
                shift(inner, if to < inner { to } else { to + 1 }, random);
            }
        }
    }

    fn offer_switch(&mut self, number: usize, random: &mut Random, work: &mut u64) {
        let graph = &self.graph;
        let schedule = &*graph.schedule;
        let mode = &schedule.modes[number];
        let (mut head, mut tail) = (mode.earliest, mode.tail);
        // What is ranked between its predecessors and its successors can be on either side of it.
        let (incoming, outgoing) = (&graph.incoming[mode.task], &graph.outgoing[mode.task]);
        let (before, after) = (&incoming.all[..incoming.precedences], &outgoing.all[..outgoing.precedences]);
        for link in before {
            let lag =
                schedule.lag(&schedule.precedences[link.number as usize], graph.modes[link.task as usize], number);
            head = head.max(graph.heads[link.task as usize] + lag);
        }
        for link in after {
            let lag =
                schedule.lag(&schedule.precedences[link.number as usize], number, graph.modes[link.task as usize]);
            tail = tail.max(graph.tails[link.task as usize] + lag);
        }
        let mut best = (head + tail, 0);
        if let Some(seat) = mode.seats.first() {
            let (machine, sequence) = (&schedule.machines[seat.machine], &graph.sequences[seat.machine]);
            // No place is better than the last one that does not delay it, or the first that does not lengthen its tail.
            let prompt =
                sequence.partition_point(|entry| graph.heads[entry.task] + machine.durations[entry.member] <= head);
            let short =
                sequence.partition_point(|entry| graph.tails[entry.task] + machine.durations[seat.member] > tail);
            let estimate = |place: usize| {
                let arrival = |entry: &Entry| graph.heads[entry.task] + machine.gap(entry.member, seat.member);
                let rest = |entry: &Entry| graph.tails[entry.task] + machine.gap(seat.member, entry.member);
                let arrival = sequence[..place].last().map_or(head, arrival);
                (head.max(arrival) + tail.max(sequence.get(place).map_or(tail, rest)), place)
            };
            best = (prompt.min(short)..=prompt.max(short)).map(estimate).min().unwrap_or(best);
            *work += 5 + prompt.abs_diff(short) as u64 / 3;
        }
        // No estimate lifts this ban, since the judge may be what has caused it.
        let is_banned = self.modes_banned[number] > self.iteration;
        let estimate = if is_banned { i64::MAX } else { best.0 };
        self.offer(Move::Switch { mode: number, place: best.1 }, estimate, is_banned, random);
    }

    fn choose(&mut self, random: &mut Random, work: &mut u64) -> Option<Move> {
        self.allowed = Choice::NONE;
        self.banned = Choice::NONE;
        self.find_path(random);
        *work += 2 * self.path.len() as u64;
        let mut step = 0;
        while let Some(&Critical { task, machine }) = self.path.get(step) {
            let length = self.path[step..].iter().take_while(|critical| critical.machine == machine).count();
            if machine != NO_MACHINE {
                let last = self.graph.place(machine, task);
                self.offer_shifts(machine, last - length, last, random, work);
            }
            step += length;
        }
        for step in 0..self.path.len() {
            let task = self.path[step].task;
            for mode in self.graph.schedule.tasks[task].clone() {
                if mode != self.graph.modes[task] {
                    self.offer_switch(mode, random, work);
                }
            }
        }
        self.allowed.chosen.or(self.banned.chosen)
    }

    fn shift(&mut self, machine: usize, from: usize, to: usize, until: u32) {
        let size = self.graph.schedule.machines[machine].members.len();
        let sequence = &self.graph.sequences[machine];
        let moved = sequence[from].member;
        let passed = &sequence[from.min(to)..=from.max(to)];
        for entry in passed.iter().filter(|entry| entry.member != moved) {
            let pair = if from < to { moved * size + entry.member } else { entry.member * size + moved };
            self.orders_banned[machine][pair] = until;
        }
        let entry = self.graph.remove(machine, from);
        if !self.graph.insert(machine, to, entry) {
            self.graph.insert(machine, self.graph.place(machine, entry.task), entry);
        }
    }

    /// Gives the move that takes it back.
    fn switch(&mut self, schedule: &Schedule, mode: usize, place: usize, until: u32) -> Move {
        let task = schedule.modes[mode].task;
        let old = self.graph.modes[task];
        self.modes_banned[old] = until;
        let old_place = schedule.modes[old].seats.first().map_or(0, |seat| self.graph.place(seat.machine, task));
        for seat in &schedule.modes[old].seats {
            self.graph.remove(seat.machine, self.graph.place(seat.machine, task));
        }
        self.graph.set_mode(task, mode);
        for (index, seat) in schedule.modes[mode].seats.iter().enumerate() {
            let entry = Entry { task, member: seat.member };
            let place = place.min(self.graph.sequences[seat.machine].len());
            // The place that agrees with the topological order closes no cycle.
            if index > 0 || !self.graph.insert(seat.machine, place, entry) {
                self.graph.insert(seat.machine, self.graph.place(seat.machine, task), entry);
            }
        }
        Move::Switch { mode: old, place: old_place }
    }

    /// Any change of mode, on the chance that it mends a fault.
    fn random_switch(&mut self, random: &mut Random, work: &mut u64) -> Option<Move> {
        let mode = random.below(self.modes_banned.len());
        self.allowed = Choice::NONE;
        if self.graph.modes[self.graph.schedule.modes[mode].task] != mode {
            self.offer_switch(mode, random, work);
        }
        self.allowed.chosen
    }

    fn assess(&mut self, judge: &mut dyn Judge<Plan>, work: &mut u64) {
        self.graph.write(&mut self.current);
        self.current.score = judge.score(&self.current, work).plus(self.current.own_score(&self.graph.schedule));
        *work += self.current.modes.len() as u64 / 2;
    }

    /// Makes one move, and tells whether there was any. Its estimates know nothing of the judge's rules, so a change of
    /// mode is taken back if it adds to the faults.
    pub fn step(&mut self, judge: &mut dyn Judge<Plan>, random: &mut Random, work: &mut u64) -> bool {
        self.iteration += 1;
        self.stale += 1;
        let faults = self.current.score.faults;
        let repair = if faults > 0 && random.below(2) == 0 { self.random_switch(random, work) } else { None };
        let Some(chosen) = repair.or_else(|| self.choose(random, work)) else { return false };
        let schedule = self.graph.schedule.clone();
        let tenure = SHORTEST_TENURE + self.path.len() / PATH_PER_TENURE;
        let until = self.iteration + (tenure + random.below(tenure)) as u32;
        let mut way_back = None;
        match chosen {
            Move::Shift { machine, from, to } => self.shift(machine, from, to, until),
            Move::Switch { mode, place } => way_back = Some(self.switch(&schedule, mode, place, until)),
        }
        self.graph.update(work);
        let is_judged = way_back.is_some() && (faults > 0 || !judge.is_silent());
        if !is_judged && self.graph.makespan >= self.least_makespan && faults == 0 {
            return true;
        }
        self.assess(judge, work);
        if self.current.score < self.best.score {
            self.best.clone_from(&self.current);
            self.least_makespan = self.graph.makespan;
            self.stale = 0;
        } else if let Some(Move::Switch { mode, place }) = way_back
            && self.current.score.faults + i64::from(repair.is_some()) > faults
        {
            self.switch(&schedule, mode, place, until);
            self.graph.update(work);
            self.current.score.faults = faults;
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::local::schedule::builder::Builder;
    use crate::local::schedule::testing::{is_valid, least_makespan, random_plan, random_schedule};
    use crate::local::score::Silent;

    #[test]
    fn it_keeps_plans_valid_and_mostly_reaches_the_optimum() {
        let mut optimal = 0;
        for seed in 0..30 {
            let mut random = Random::new(seed);
            let schedule = Arc::new(random_schedule(&mut random, false));
            let mut builder = Builder::new(schedule.clone());
            let mut tabu = Tabu::new(schedule.clone(), random_plan(&mut builder, &mut random), &mut 0);
            for _ in 0..300 {
                tabu.step(&mut Silent, &mut random, &mut 0);
                assert!(is_valid(&schedule, &tabu.best), "{seed}");
            }
            optimal += usize::from(tabu.best.makespan(&schedule) <= least_makespan(&mut builder, &mut random));
        }
        assert!(optimal >= 27, "{optimal}");
    }
}
