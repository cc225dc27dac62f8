//! Machines, as cliques that cover the clashes, and the jobs that pass through them.

use super::schedule::{Clash, Machine, Schedule, Seat};
use crate::base::{Graph, Partition};

/// With more machines than this for each mode, the clashes are no shop.
const MOST_SEATS: usize = 4;
/// Finding machines takes a bit for each pair of tasks.
const MOST_TASKS: usize = 1 << 14;

/// The tasks in an order that agrees with the precedences.
fn in_order(schedule: &Schedule) -> Vec<usize> {
    let mut graph = Graph::new(schedule.tasks.len());
    schedule.precedences.iter().for_each(|precedence| graph.add(precedence.after, precedence.before));
    graph.components().nodes().iter().map(|&task| task as usize).collect()
}

/// For each task, a bit for itself and for each that precedences put before it.
struct Ancestors(Vec<Vec<u64>>);

impl Ancestors {
    fn new(schedule: &Schedule, work: &mut u64) -> Self {
        let tasks = schedule.tasks.len();
        let mut predecessors = vec![Vec::new(); tasks];
        schedule.precedences.iter().for_each(|precedence| predecessors[precedence.after].push(precedence.before));
        let mut rows: Vec<Vec<u64>> = vec![Vec::new(); tasks];
        for task in in_order(schedule) {
            let mut row = vec![0; tasks.div_ceil(64)];
            row[task / 64] = 1 << (task % 64);
            for &before in &predecessors[task] {
                row.iter_mut().zip(&rows[before]).for_each(|(own, other)| *own |= other);
                *work += 1 + row.len() as u64 / 8;
            }
            rows[task] = row;
        }
        Self(rows)
    }

    fn are_ordered(&self, one: usize, other: usize) -> bool {
        (self.0[one][other / 64] >> (other % 64) | self.0[other][one / 64] >> (one % 64)) & 1 == 1
    }
}

/// Orders the clashes of each mode, joins those that touch, and gives it the least time that it keeps rivals waiting as
/// its duration, unless it has one.
pub(super) fn tidy(schedule: &mut Schedule) {
    for mode in &mut schedule.modes {
        mode.clashes.sort_unstable_by_key(|clash| (clash.other, clash.stretch));
        mode.clashes.dedup_by(|next, kept| {
            let is_joined = next.other == kept.other && next.stretch.low <= kept.stretch.high + 1;
            if is_joined {
                kept.stretch.high = kept.stretch.high.max(next.stretch.high);
            }
            is_joined
        });
        if mode.duration == 0 {
            mode.duration = mode.clashes.iter().map(|clash| 1 - clash.stretch.low).min().map_or(0, |gap| gap.max(1));
        }
    }
    // One without rivals still delays its successors.
    let mut lags = vec![None; schedule.modes.len()];
    for precedence in &schedule.precedences {
        let rows = precedence.lags.chunks(schedule.tasks[precedence.after].len());
        for (mode, row) in schedule.tasks[precedence.before].clone().zip(rows) {
            lags[mode] = row.iter().copied().filter(|&lag| lag >= 0).chain(lags[mode]).min();
        }
    }
    for (mode, lag) in schedule.modes.iter_mut().zip(lags).filter(|(mode, _)| mode.duration == 0) {
        mode.duration = lag.unwrap_or(0);
    }
}

fn place_of(clashes: &[Clash], other: usize) -> Option<usize> {
    clashes.binary_search_by_key(&other, |clash| clash.other).ok()
}

fn machine_of(schedule: &Schedule, members: Vec<usize>) -> Machine {
    let gap = |first: usize, second: usize| {
        let clashes = &schedule.modes[first].clashes;
        place_of(clashes, second).map(|place| 1 - clashes[place].stretch.low)
    };
    let mut machine = Machine::default();
    for &first in &members {
        let gaps = members.iter().map(|&second| gap(first, second));
        let duration = gaps.clone().flatten().min().unwrap_or(schedule.modes[first].duration);
        machine.durations.push(duration);
        machine.setups.extend(gaps.map(|gap| gap.map_or(0, |gap| gap - duration)));
    }
    machine.longest_setup = machine.setups.iter().copied().max().unwrap_or(0);
    if machine.longest_setup == 0 {
        machine.setups = Vec::new();
    }
    Machine { members, ..machine }
}

/// Gives the schedule machines if they can say all that its clashes do.
pub(super) fn add_machines(schedule: &mut Schedule, work: &mut u64) {
    let modes = &schedule.modes;
    let is_overlap = |clash: &Clash| clash.stretch.low <= 0 && clash.stretch.high >= 0;
    if !modes.iter().all(|mode| mode.clashes.iter().all(is_overlap)) || modes.iter().all(|mode| mode.clashes.is_empty())
    {
        return;
    }
    if schedule.tasks.len() > MOST_TASKS {
        return;
    }
    let ancestors = Ancestors::new(schedule, work);
    // Rules leave out the pairs that cannot meet anyway.
    let never_overlap = |one: usize, other: usize| {
        let ends_before =
            |first: usize, second: usize| modes[first].latest + modes[first].duration <= modes[second].earliest;
        place_of(&modes[one].clashes, other).is_some()
            || ancestors.are_ordered(modes[one].task, modes[other].task)
            || ends_before(one, other)
            || ends_before(other, one)
    };
    let mut is_covered: Vec<Vec<bool>> = modes.iter().map(|mode| vec![false; mode.clashes.len()]).collect();
    let mut machines = Vec::new();
    let mut seats = 0;
    for first in 0..modes.len() {
        while let Some(place) = is_covered[first].iter().position(|&is_covered| !is_covered) {
            let mut members = vec![first, modes[first].clashes[place].other];
            let mut tried = 0;
            while let Some(&member) = members.get(tried).filter(|_| tried < MOST_SEATS) {
                for rival in modes[member].clashes.iter().map(|clash| clash.other) {
                    if !members.contains(&rival) && members.iter().all(|&member| never_overlap(member, rival)) {
                        members.push(rival);
                    }
                }
                *work += (modes[member].clashes.len() * members.len()) as u64 / 2;
                tried += 1;
            }
            for &member in &members {
                let places = members.iter().filter_map(|&other| place_of(&modes[member].clashes, other));
                places.for_each(|place| is_covered[member][place] = true);
            }
            seats += members.len();
            if seats > MOST_SEATS * modes.len() {
                return;
            }
            machines.push(machine_of(schedule, members));
        }
    }
    for (number, machine) in machines.iter().enumerate() {
        for (member, &mode) in machine.members.iter().enumerate() {
            schedule.modes[mode].seats.push(Seat { machine: number, member });
        }
    }
    schedule.machines = machines;
}

/// The sets of tasks on machines that precedences connect, each in their order, and then all other tasks.
pub(super) fn jobs(schedule: &Schedule) -> Vec<Vec<usize>> {
    let tasks = schedule.tasks.len();
    let is_seated =
        |task: usize| schedule.modes[schedule.tasks[task].clone()].iter().any(|mode| !mode.seats.is_empty());
    let mut partition = Partition::new(tasks);
    for precedence in schedule.precedences.iter().filter(|arc| is_seated(arc.before) && is_seated(arc.after)) {
        partition.unite(precedence.before, precedence.after);
    }
    let mut jobs = vec![Vec::new(); tasks + 1];
    for task in in_order(schedule) {
        jobs[if is_seated(task) { partition.find(task) } else { tasks }].push(task);
    }
    let others = jobs.pop();
    jobs.into_iter().filter(|job| !job.is_empty()).chain(others).collect()
}
