//! The lines of the statistics that say which schedules and routes have been recognised.

use crate::engine::Engine;
use crate::ground::guessed_preds;
use crate::problem::recognise::{Aim, FORBIDDEN, Network, Schedule};
use crate::program::{Compiled, PredId};
use crate::store::Database;

/// The nouns of which there are any, with their numbers.
fn counted(counts: &[(usize, &str)]) -> String {
    let phrase = |&(count, noun): &(usize, &str)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    counts.iter().filter(|entry| entry.0 > 0).map(phrase).collect::<Vec<_>>().join(", ")
}

fn describe_schedule(schedule: &Schedule) -> String {
    let (tasks, modes) = (schedule.tasks.len(), schedule.modes.len());
    let clashes: usize = schedule.modes.iter().map(|mode| mode.clashes.len()).sum();
    let counts = counted(&[
        (tasks, "task"),
        (if modes > tasks { modes } else { 0 }, "mode"),
        (schedule.precedences.len() + schedule.time_limits.len(), "precedence"),
        (schedule.machines.len(), "machine"),
        (if schedule.machines.is_empty() { clashes / 2 } else { 0 }, "disjunction"),
        (schedule.capacities.len(), "resource"),
    ]);
    let order = if schedule.jobs.is_empty() { "" } else { ", one order of jobs" };
    format!("a schedule ({counts}{order}{})", if schedule.aim == Aim::Other { "" } else { ", a makespan" })
}

fn describe_routes(network: &Network) -> String {
    let counts = counted(&[
        (network.stops(), "stop"),
        (network.penalties.iter().filter(|&&penalty| penalty != FORBIDDEN).count(), "optional one"),
        (network.quantities.len(), "running total"),
    ]);
    format!("{} ({counts})", if network.most_routes == 1 { "a tour" } else { "routes" })
}

/// With the place of the first rule that guesses one of these predicates.
fn located(description: String, preds: &[PredId], program: &Compiled) -> String {
    let mut rules = program.rules.iter().filter(|rule| rule.head.atom().is_some_and(|head| preds.contains(&head.pred)));
    match rules.next() {
        Some(rule) => format!("{description} from the rule at {}", program.sources.location(rule.span)),
        None => description,
    }
}

pub(super) fn recognised(engine: &Engine, program: &Compiled, db: &Database) -> Vec<String> {
    let mut lines = Vec::new();
    let Some(patterns) = engine.patterns.get() else { return lines };
    if let Some(pattern) = &patterns.schedule {
        let first = pattern.binding.clocks[0][0].var;
        let atom = engine.propagators.integers.chosen.iter().find(|entry| *entry.1 == first).map(|entry| entry.0);
        let integer = program.numbers.preds.iter().filter(|integer| atom.is_some_and(|atom| atom.pred == integer.rows));
        let offers: Vec<PredId> = integer.filter_map(|integer| Some(integer.merged?.offers)).collect();
        lines.push(located(describe_schedule(&pattern.model), &offers, program));
    }
    if let Some(pattern) = &patterns.routes {
        let first = pattern.binding.all_lits().next();
        let has_first = |&pred: &PredId| first.is_some_and(|lit| db.relation(pred).lits.contains(&lit));
        let preds: Vec<PredId> = guessed_preds(program, db).into_iter().filter(has_first).collect();
        lines.push(located(describe_routes(&pattern.model), &preds, program));
    }
    lines
}
