//! The modes of a task, and when each may start, from the constraints on that task alone.

use super::probe::{Axis, Draft};
use super::schedule::{Mode, NEVER};
use crate::base::Lit;
use crate::problem::recognise::circuit::Node;
use crate::problem::recognise::scopes::Scope;

/// A task with more modes or guesses than this is no task.
const MOST_MODES: usize = 256;
const MOST_TRIES: usize = MOST_MODES * MOST_MODES;

/// The values of the guesses that violate none of the constraints while the start is open.
fn combinations(draft: &mut Draft, task: usize, constraints: &[Node]) -> Option<Vec<Vec<Lit>>> {
    let guesses = &draft.owners.guesses[task];
    let mut complete = Vec::new();
    let mut todo = vec![Vec::new()];
    for _ in 0..MOST_TRIES {
        let Some(lits) = todo.pop() else { return Some(complete) };
        draft.evaluator.clear();
        lits.iter().for_each(|&lit| draft.evaluator.set(lit));
        if constraints.iter().any(|&constraint| draft.evaluator.is_violated(constraint)) {
            continue;
        }
        match guesses.get(lits.len()) {
            Some(&guess) => todo.extend([!guess, guess].map(|lit| [&lits[..], &[lit]].concat())),
            None => complete.push(lits),
        }
        if complete.len().max(guesses.len()) > MOST_MODES {
            break;
        }
    }
    None
}

/// Adds the next task. Fails unless it has a mode.
pub(super) fn add_task(draft: &mut Draft, constraints: &[Node]) -> Option<()> {
    let task = draft.schedule.tasks.len();
    let first = draft.schedule.modes.len();
    let (problem, clocks) = (&draft.evaluator.problem, &draft.binding.clocks[task]);
    let earliest = clocks.iter().map(|clock| problem.low(clock.var) - clock.offset).min()?;
    let latest = clocks.iter().map(|clock| problem.high(clock.var) - clock.offset).max()?;
    let tests = draft.tests(constraints, Scope::One(task as u32));
    for lits in combinations(draft, task, constraints)? {
        let number = draft.schedule.modes.len();
        draft.schedule.modes.push(Mode { task, earliest, latest, tail: NEVER, ..Mode::default() });
        draft.binding.lits.push(lits);
        draft.binding.origins.push(0);
        let mut breaks = draft.forbidden(Axis::Start(number), &tests, constraints);
        let mode = &mut draft.schedule.modes[number];
        if let Some(last) = breaks.pop_if(|last| last.high == latest) {
            mode.latest = last.low - 1;
        }
        if breaks.first().is_some_and(|first| first.low == earliest) {
            mode.earliest = breaks.remove(0).high + 1;
        }
        mode.breaks = breaks;
        if mode.latest < mode.earliest {
            draft.schedule.modes.pop();
            draft.binding.lits.pop();
            draft.binding.origins.pop();
        }
    }
    draft.schedule.tasks.push(first..draft.schedule.modes.len());
    (first < draft.schedule.modes.len()).then_some(())
}
