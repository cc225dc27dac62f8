//! The disjunctive graph of a shop (Roy and Sussmann, 1964): a mode for each task and a sequence for each machine, with
//! the longest paths that follow from them.

use std::sync::Arc;

use smallvec::SmallVec;

use super::plan::Plan;
use crate::problem::recognise::{NEVER, Schedule};

/// A task in the sequence of a machine.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub task: usize,
    pub member: usize,
}

/// An arc to or from another task, for a machine or a precedence with this number.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub task: u32,
    pub number: u32,
    pub lag: i64,
}

/// The machine of a link that stands for a precedence.
pub(super) const NO_MACHINE: usize = usize::MAX;

/// The arcs of a task in one direction: first those of the precedences, then those of the machines.
#[derive(Clone, Default)]
pub(super) struct Links {
    pub all: SmallVec<[Link; 2]>,
    pub precedences: usize,
}

impl Links {
    pub fn machine(&self, place: usize) -> usize {
        if place < self.precedences { NO_MACHINE } else { self.all[place].number as usize }
    }

    fn set(&mut self, machine: usize, link: Option<Link>) {
        let known = (self.precedences..self.all.len()).find(|&place| self.all[place].number as usize == machine);
        match (known, link) {
            (Some(place), Some(link)) => self.all[place] = link,
            (Some(place), None) => _ = self.all.swap_remove(place),
            (None, link) => self.all.extend(link),
        }
    }
}

pub(super) struct Graph {
    pub schedule: Arc<Schedule>,
    pub modes: Vec<usize>,
    pub sequences: Vec<Vec<Entry>>,
    pub incoming: Vec<Links>,
    pub outgoing: Vec<Links>,
    /// For each task, the longest path to its start, and that from its start to the end.
    pub heads: Vec<i64>,
    pub tails: Vec<i64>,
    pub makespan: i64,
    /// A topological order, and each task's place in it.
    order: Vec<usize>,
    ranks: Vec<usize>,
    /// The places from which on the heads are outdated, and before which the tails are.
    first_outdated: usize,
    beyond_outdated: usize,
    /// Of the mode of each task.
    releases: Vec<i64>,
    deliveries: Vec<i64>,
    /// Whether a head may be more than the longest arc into it says.
    is_irregular: bool,
    is_marked: Vec<bool>,
    deferred: Vec<usize>,
}

impl Graph {
    pub fn new(schedule: Arc<Schedule>, plan: &Plan, work: &mut u64) -> Self {
        let tasks = schedule.tasks.len();
        let mut graph = Self {
            modes: plan.modes.clone(),
            sequences: vec![Vec::new(); schedule.machines.len()],
            incoming: vec![Links::default(); tasks],
            outgoing: vec![Links::default(); tasks],
            heads: vec![0; tasks],
            tails: vec![0; tasks],
            makespan: 0,
            order: plan.list.clone(),
            ranks: vec![0; tasks],
            first_outdated: 0,
            beyond_outdated: tasks,
            releases: vec![0; tasks],
            deliveries: vec![0; tasks],
            is_irregular: schedule.machines.iter().any(|machine| machine.longest_setup > 0)
                || schedule.modes.iter().any(|mode| !mode.breaks.is_empty()),
            is_marked: vec![false; tasks],
            deferred: Vec::new(),
            schedule: schedule.clone(),
        };
        for (number, precedence) in schedule.precedences.iter().enumerate() {
            let link = |task: usize| Link { task: task as u32, number: number as u32, lag: 0 };
            graph.incoming[precedence.after].all.push(link(precedence.before));
            graph.incoming[precedence.after].precedences += 1;
            graph.outgoing[precedence.before].all.push(link(precedence.after));
            graph.outgoing[precedence.before].precedences += 1;
        }
        for (rank, &task) in plan.list.iter().enumerate() {
            graph.ranks[task] = rank;
            graph.set_mode(task, plan.modes[task]);
            for seat in &schedule.modes[plan.modes[task]].seats {
                graph.insert(seat.machine, graph.sequences[seat.machine].len(), Entry { task, member: seat.member });
            }
        }
        *work += 10 * tasks as u64;
        graph.update(work);
        graph
    }

    pub fn write(&self, plan: &mut Plan) {
        plan.modes.clone_from(&self.modes);
        plan.starts.clone_from(&self.heads);
        plan.list.clone_from(&self.order);
    }

    pub fn rank(&self, task: usize) -> usize {
        self.ranks[task]
    }

    /// Where a task is in the sequence of one of its machines.
    pub fn place(&self, machine: usize, task: usize) -> usize {
        self.sequences[machine].partition_point(|entry| self.ranks[entry.task] < self.ranks[task])
    }

    /// The task must be in no sequence.
    pub fn set_mode(&mut self, task: usize, mode: usize) {
        self.modes[task] = mode;
        self.releases[task] = self.schedule.modes[mode].earliest;
        self.deliveries[task] = self.schedule.modes[mode].tail;
        let own = |links: &Links| links.all[..links.precedences].to_vec();
        for link in [own(&self.incoming[task]), own(&self.outgoing[task])].concat() {
            let precedence = &self.schedule.precedences[link.number as usize];
            let (before, after) = (precedence.before, precedence.after);
            let lag = self.schedule.lag(precedence, self.modes[before], self.modes[after]);
            for links in [&mut self.outgoing[before], &mut self.incoming[after]] {
                let same = links.all[..links.precedences].iter_mut().find(|other| other.number == link.number);
                same.expect("a precedence has a link at either end").lag = lag;
            }
        }
        self.touch(task);
    }

    fn touch(&mut self, task: usize) {
        self.first_outdated = self.first_outdated.min(self.ranks[task]);
        self.beyond_outdated = self.beyond_outdated.max(self.ranks[task] + 1);
    }

    /// Makes the links between the entry at this place and the one before it, either of which may not exist.
    fn link(&mut self, machine: usize, place: usize) {
        let sequence = &self.sequences[machine];
        let first = place.checked_sub(1).map(|place| sequence[place]);
        let second = sequence.get(place).copied();
        let gap = |(first, second): (Entry, Entry)| self.schedule.machines[machine].gap(first.member, second.member);
        let lag = first.zip(second).map_or(0, gap);
        let link = |entry: Entry| Link { task: entry.task as u32, number: machine as u32, lag };
        if let Some(first) = first {
            self.outgoing[first.task].set(machine, second.map(link));
        }
        if let Some(second) = second {
            self.incoming[second.task].set(machine, first.map(link));
        }
    }

    pub fn remove(&mut self, machine: usize, place: usize) -> Entry {
        let entry = self.sequences[machine].remove(place);
        self.incoming[entry.task].set(machine, None);
        self.outgoing[entry.task].set(machine, None);
        self.link(machine, place);
        self.touch(entry.task);
        entry
    }

    /// Puts a task into a sequence, unless that closes a cycle. Tells whether it has.
    pub fn insert(&mut self, machine: usize, place: usize, entry: Entry) -> bool {
        let sequence = &self.sequences[machine];
        let before = place.checked_sub(1).map(|place| sequence[place].task);
        let after = sequence.get(place).map(|entry| entry.task);
        if !before.is_none_or(|before| self.rank_before(before, entry.task))
            || !after.is_none_or(|after| self.rank_before(entry.task, after))
        {
            return false;
        }
        self.sequences[machine].insert(place, entry);
        self.link(machine, place);
        self.link(machine, place + 1);
        self.touch(entry.task);
        true
    }

    /// Changes the order so that one task precedes another, by deferring what follows from the other (Marchetti-Spaccamela,
    /// Nanni and Rohnert, 1996). Tells whether that is possible.
    fn rank_before(&mut self, first: usize, second: usize) -> bool {
        let (low, high) = (self.ranks[second], self.ranks[first]);
        if high < low {
            return true;
        }
        self.deferred.clear();
        for &task in &self.order[low..=high] {
            if task == second || self.incoming[task].all.iter().any(|link| self.is_marked[link.task as usize]) {
                self.is_marked[task] = true;
                self.deferred.push(task);
            }
        }
        let is_possible = !self.is_marked[first];
        if is_possible {
            self.touch(first);
            self.touch(second);
            let mut next = low;
            for rank in low..=high {
                if !self.is_marked[self.order[rank]] {
                    self.order[next] = self.order[rank];
                    next += 1;
                }
            }
            self.order[next..=high].copy_from_slice(&self.deferred);
            for rank in low..=high {
                self.ranks[self.order[rank]] = rank;
            }
        }
        for &task in &self.deferred {
            self.is_marked[task] = false;
        }
        is_possible
    }

    /// A head that also respects the breaks, and the set-up times after tasks further back.
    fn regularised(&self, task: usize, mut head: i64) -> i64 {
        let mode = &self.schedule.modes[self.modes[task]];
        for seat in &mode.seats {
            let machine = &self.schedule.machines[seat.machine];
            for entry in self.sequences[seat.machine][..self.place(seat.machine, task)].iter().rev() {
                if self.heads[entry.task] + machine.durations[entry.member] + machine.longest_setup <= head {
                    break;
                }
                head = head.max(self.heads[entry.task] + machine.gap(entry.member, seat.member));
            }
        }
        let next_break = mode.breaks.get(mode.breaks.partition_point(|stretch| stretch.high < head));
        next_break.filter(|stretch| stretch.low <= head).map_or(head, |stretch| stretch.high + 1)
    }

    /// Brings the heads, the tails and the makespan up to date.
    pub fn update(&mut self, work: &mut u64) {
        let tasks = self.order.len();
        for &task in &self.order[self.first_outdated..] {
            let arrivals = self.incoming[task].all.iter().map(|link| self.heads[link.task as usize] + link.lag);
            let head = arrivals.fold(self.releases[task], i64::max);
            self.heads[task] = if self.is_irregular { self.regularised(task, head) } else { head };
        }
        for &task in self.order[..self.beyond_outdated].iter().rev() {
            let rests = self.outgoing[task].all.iter().map(|link| self.tails[link.task as usize] + link.lag);
            self.tails[task] = rests.fold(self.deliveries[task], i64::max).max(NEVER);
        }
        self.makespan = self.heads.iter().zip(&self.deliveries).map(|(head, rest)| head + rest).max().unwrap_or(0);
        let visited = tasks - self.first_outdated + self.beyond_outdated;
        *work += (visited / 3 + tasks / 16) as u64 * if self.is_irregular { 3 } else { 1 };
        self.first_outdated = tasks;
        self.beyond_outdated = 0;
    }

    /// Whether the task ends the schedule.
    pub fn is_last(&self, task: usize) -> bool {
        self.heads[task] + self.deliveries[task] == self.makespan
    }

    /// The head and the tail that a task would have without one of its machines.
    pub fn paths_without(&self, task: usize, machine: usize) -> (i64, i64) {
        let longest = |links: &Links, paths: &[i64], least: i64| {
            let others = links.all.iter().enumerate().filter(|&(place, _)| links.machine(place) != machine);
            others.map(|(_, link)| paths[link.task as usize] + link.lag).fold(least, i64::max)
        };
        let head = longest(&self.incoming[task], &self.heads, self.releases[task]);
        (head, longest(&self.outgoing[task], &self.tails, self.deliveries[task]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::local::schedule::testing::{add_precedence, add_task};

    #[test]
    fn a_move_updates_the_paths_unless_it_closes_a_cycle() {
        let mut schedule = Schedule::default();
        for option in [(0, 3), (1, 4), (1, 2), (0, 5)] {
            add_task(&mut schedule, &[option]);
        }
        add_precedence(&mut schedule, 0, 1);
        add_precedence(&mut schedule, 2, 3);
        let plan = Plan { modes: vec![0, 1, 2, 3], list: vec![0, 1, 2, 3], ..Plan::default() };
        let mut graph = Graph::new(Arc::new(schedule), &plan, &mut 0);
        assert_eq!(graph.makespan, 14);
        let entry = graph.remove(0, 0);
        assert!(!graph.insert(0, 1, entry) && graph.insert(0, 0, entry));
        let entry = graph.remove(1, 0);
        assert!(graph.insert(1, 1, entry));
        graph.update(&mut 0);
        assert_eq!((graph.heads, graph.tails), (vec![0, 3, 0, 3], vec![8, 4, 7, 5]));
    }
}
