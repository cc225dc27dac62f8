//! What the constraints on two tasks say: which distances between their starts are ruled out.
//!
//! A stretch of those that reaches the end of the range is a precedence. Any other is a clash.

use rustc_hash::FxHashMap;

use super::certain::Certainties;
use super::probe::{Axis, Draft};
use super::schedule::{Clash, NEVER, Precedence, Schedule, Stretch};
use crate::base::Graph;
use crate::problem::recognise::circuit::Node;
use crate::problem::recognise::scopes::Scope;

/// The ways around a precedence that are tried.
const MOST_DETOURS: usize = 32;

/// The start of the second mode minus that of the first must be outside the stretch.
struct Exclusion {
    first: usize,
    second: usize,
    stretch: Stretch,
    range: Stretch,
}

pub(super) fn add_clash(schedule: &mut Schedule, first: usize, second: usize, stretch: Stretch) {
    schedule.modes[second].clashes.push(Clash { other: first, stretch });
    let stretch = Stretch { low: -stretch.high, high: -stretch.low };
    schedule.modes[first].clashes.push(Clash { other: second, stretch });
}

fn exclusions(
    draft: &mut Draft,
    certainties: &mut Certainties,
    [one, other]: [usize; 2],
    constraints: &[Node],
) -> Vec<Exclusion> {
    let scope = Scope::Two(one as u32, other as u32);
    let tests = draft.tests(constraints, scope);
    let mut exclusions = Vec::new();
    let mut open = Vec::new();
    for first in draft.schedule.tasks[one].clone() {
        for second in draft.schedule.tasks[other].clone() {
            draft.evaluator.clear();
            draft.binding.set_mode(first, &mut draft.evaluator);
            draft.binding.set_mode(second, &mut draft.evaluator);
            open.clear();
            open.extend(constraints.iter().filter(|&&constraint| draft.evaluator.violation(constraint).is_none()));
            if open.iter().any(|&constraint: &Node| draft.owners.is_timed[constraint]) {
                let axis = Axis::Distance(first, second);
                let range = draft.range(axis);
                for stretch in draft.forbidden(axis, &tests, &open).into_iter().filter(|&stretch| stretch != range) {
                    certainties.offer(draft, [first, second], stretch, scope, constraints);
                    exclusions.push(Exclusion { first, second, stretch, range });
                }
            }
        }
    }
    exclusions
}

/// Tells whether the two clash.
pub(super) fn add_pair(
    draft: &mut Draft,
    certainties: &mut Certainties,
    [one, other]: [usize; 2],
    constraints: &[Node],
) -> bool {
    draft.evaluator.forcers.extend_from_slice(constraints);
    let exclusions = exclusions(draft, certainties, [one, other], constraints);
    draft.evaluator.forcers.clear();
    let schedule = &mut draft.schedule;
    // Narrow windows can leave one order to some modes, and the opposite one to others.
    let overlaps = exclusions.iter().filter(|exclusion| exclusion.stretch.low <= 0 && exclusion.stretch.high >= 0);
    let is_order_open = overlaps.clone().any(|exclusion| exclusion.stretch.low > exclusion.range.low)
        && overlaps.clone().any(|exclusion| exclusion.stretch.high < exclusion.range.high);
    let (rows, columns) = (schedule.tasks[one].clone(), schedule.tasks[other].clone());
    let mut forwards = Precedence { before: one, after: other, lags: Vec::new() };
    let mut backwards = Precedence { before: other, after: one, lags: Vec::new() };
    let mut has_clash = false;
    for &Exclusion { first, second, stretch, range } in &exclusions {
        let (row, column) = (first - rows.start, second - columns.start);
        if stretch.low == range.low && !is_order_open {
            forwards.lags.resize(rows.len() * columns.len(), NEVER);
            forwards.lags[row * columns.len() + column] = stretch.high + 1;
        } else if stretch.high == range.high && !is_order_open {
            backwards.lags.resize(rows.len() * columns.len(), NEVER);
            backwards.lags[column * rows.len() + row] = 1 - stretch.low;
        } else {
            add_clash(schedule, first, second, stretch);
            has_clash = true;
        }
    }
    schedule.precedences.extend([forwards, backwards].into_iter().filter(|precedence| !precedence.lags.is_empty()));
    has_clash
}

/// Sets apart the precedences that lead back in time or close a cycle.
pub(super) fn break_cycles(schedule: &mut Schedule) {
    let leads_on = |precedence: &Precedence| precedence.lags.iter().any(|&lag| lag >= 0);
    let mut graph = Graph::new(schedule.tasks.len());
    for precedence in schedule.precedences.iter().filter(|precedence| leads_on(precedence)) {
        graph.add(precedence.before, precedence.after);
    }
    let components = graph.components();
    (schedule.precedences, schedule.time_limits) =
        std::mem::take(&mut schedule.precedences).into_iter().partition(|arc| {
            leads_on(arc) && (components.of(arc.before) != components.of(arc.after) || arc.before < arc.after)
        });
}

/// Drops each precedence that two others imply, which would only slow the searches down.
pub(super) fn drop_implied(schedule: &mut Schedule, work: &mut u64) {
    let precedences = &schedule.precedences;
    let mut outgoing = vec![Vec::new(); schedule.tasks.len()];
    precedences.iter().for_each(|precedence| outgoing[precedence.before].push(precedence));
    let by_ends: FxHashMap<_, _> = precedences.iter().map(|arc| ((arc.before, arc.after), arc)).collect();
    let implies = |first: &Precedence, whole: &Precedence| {
        let Some(rest) = by_ends.get(&(first.after, whole.after)).and_then(|rest| rest.lags.iter().min()) else {
            return false;
        };
        let rows = |arc: &Precedence| schedule.tasks[arc.after].len();
        let mut rows = first.lags.chunks(rows(first)).zip(whole.lags.chunks(rows(whole)));
        rows.all(|(own, needed)| own.iter().min().map(|lag| lag + rest) >= needed.iter().copied().max())
    };
    let is_implied =
        |whole: &Precedence| outgoing[whole.before].iter().take(MOST_DETOURS).any(|first| implies(first, whole));
    *work += 10 * precedences.len() as u64;
    schedule.precedences = precedences.iter().filter(|precedence| !is_implied(precedence)).cloned().collect();
}

/// Where the times are those at which tasks end, moves them to the starts. It shows in what a task needs before its
/// time being the same for all rivals, while what it needs after that is not.
pub(super) fn move_to_starts(draft: &mut Draft) {
    let schedule = &mut draft.schedule;
    let is_even =
        |clashes: &[Clash], side: fn(&Clash) -> i64| clashes.iter().all(|clash| side(clash) == side(&clashes[0]));
    let count = |side| schedule.modes.iter().filter(|mode| is_even(&mode.clashes, side)).count();
    if count(|clash| clash.stretch.high) <= count(|clash| clash.stretch.low) {
        return;
    }
    let length = |clashes: &[Clash]| clashes.iter().map(|clash| clash.stretch.high + 1).min().unwrap_or(0);
    let origins: Vec<i64> = schedule.modes.iter().map(|mode| length(&mode.clashes)).collect();
    let shift = |stretch: &mut Stretch, by: i64| *stretch = Stretch { low: stretch.low + by, high: stretch.high + by };
    for (mode, origin) in schedule.modes.iter_mut().zip(&origins) {
        mode.earliest -= origin;
        mode.latest -= origin;
        mode.breaks.iter_mut().for_each(|stretch| shift(stretch, -origin));
        mode.clashes.iter_mut().for_each(|clash| shift(&mut clash.stretch, origins[clash.other] - origin));
    }
    for precedence in &mut schedule.precedences {
        let (rows, columns) = (&schedule.tasks[precedence.before], &schedule.tasks[precedence.after]);
        for (place, lag) in precedence.lags.iter_mut().enumerate().filter(|lag| *lag.1 != NEVER) {
            *lag += origins[rows.start + place / columns.len()] - origins[columns.start + place % columns.len()];
        }
    }
    draft.binding.origins = origins;
}
