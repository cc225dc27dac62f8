//! Random schedules for the tests, and a naive check of plans.

use super::builder::Builder;
use super::plan::Plan;
use crate::base::Random;
use crate::local::score::Score;
use crate::problem::recognise::{Aim, Clash, Demand, Machine, Mode, NEVER, Precedence, Schedule, Seat, Stretch};

/// Adds a task with a mode for each pair of a machine and a duration.
pub(super) fn add_task(schedule: &mut Schedule, options: &[(usize, i64)]) {
    let task = schedule.tasks.len();
    schedule.tasks.push(schedule.modes.len()..schedule.modes.len() + options.len());
    for &(number, duration) in options {
        schedule.machines.resize(schedule.machines.len().max(number + 1), Machine::default());
        let own = schedule.modes.len();
        let machine = &mut schedule.machines[number];
        let seats = vec![Seat { machine: number, member: machine.members.len() }];
        let mut mode = Mode { task, latest: -NEVER, duration, tail: duration, seats, ..Mode::default() };
        for &other in &machine.members {
            let rival = &mut schedule.modes[other];
            mode.clashes.push(Clash { other, stretch: Stretch { low: 1 - duration, high: rival.duration - 1 } });
            rival.clashes.push(Clash { other: own, stretch: Stretch { low: 1 - rival.duration, high: duration - 1 } });
        }
        machine.members.push(own);
        machine.durations.push(duration);
        schedule.modes.push(mode);
    }
}

pub(super) fn add_precedence(schedule: &mut Schedule, before: usize, after: usize) {
    let columns = schedule.tasks[after].len();
    let row = |mode: usize| std::iter::repeat_n(schedule.modes[mode].duration, columns);
    let lags = schedule.tasks[before].clone().flat_map(row).collect();
    schedule.precedences.push(Precedence { before, after, lags });
}

pub(super) fn random_schedule(random: &mut Random, has_resources: bool) -> Schedule {
    let mut schedule = Schedule { aim: Aim::Makespan, ..Schedule::default() };
    for task in 0..6 {
        let first = random.below(3);
        let machines = first..first + 1 + random.below(2);
        let options: Vec<_> = machines.map(|machine| (machine % 3, 1 + random.below(9) as i64)).collect();
        add_task(&mut schedule, &options);
        if task > 0 && random.below(3) > 0 {
            add_precedence(&mut schedule, random.below(task), task);
        }
    }
    if has_resources {
        schedule.capacities = vec![5, 5];
        for mode in &mut schedule.modes {
            mode.demands = (0..2).map(|resource| Demand { resource, amount: random.below(5) as i64 }).collect();
        }
    }
    schedule
}

pub(super) fn random_plan(builder: &mut Builder, random: &mut Random) -> Plan {
    let tasks = &builder.schedule.tasks;
    let modes = tasks.iter().map(|modes| modes.start + random.below(modes.len())).collect();
    let list = builder.list_by(|_| random.below(100), &mut 0);
    let mut plan = Plan { modes, starts: vec![0; list.len()], list, score: Score::WORST };
    builder.build(&mut plan, |_| false, &mut 0);
    plan
}

/// The least makespan of so many random plans that one of six tasks is optimal.
pub(super) fn least_makespan(builder: &mut Builder, random: &mut Random) -> i64 {
    (0..2000).map(|_| random_plan(builder, random).makespan(&builder.schedule)).min().unwrap()
}

pub(super) fn is_valid(schedule: &Schedule, plan: &Plan) -> bool {
    let mode = |task: usize| &schedule.modes[plan.modes[task]];
    let fits = |task: usize| {
        let start = plan.starts[task];
        let is_running =
            |&other: &usize| (plan.starts[other]..plan.starts[other] + mode(other).duration).contains(&start);
        let running: Vec<&Mode> = (0..plan.modes.len()).filter(is_running).map(mode).collect();
        let load = |resource: usize| running.iter().map(|mode| mode.demands[resource].amount).sum::<i64>();
        running.iter().filter(|other| other.seats[0].machine == mode(task).seats[0].machine).count() == 1
            && schedule.capacities.iter().enumerate().all(|(resource, &capacity)| load(resource) <= capacity)
    };
    let holds = |arc: &Precedence| plan.starts[arc.before] + mode(arc.before).duration <= plan.starts[arc.after];
    (0..plan.modes.len()).all(fits) && schedule.precedences.iter().all(holds)
}
