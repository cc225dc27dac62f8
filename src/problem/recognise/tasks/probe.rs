//! Trying what some nodes say as one task's start, or the distance between two, runs through its range.
//!
//! Between two turning points of the tests on integers below the nodes nothing changes, so one try for each piece tells
//! all. That does not depend on how the rules were written.

use super::binding::TaskBinding;
use super::owners::Owners;
use super::schedule::{Schedule, Stretch};
use crate::problem::recognise::circuit::{Kind, Node};
use crate::problem::recognise::evaluator::Evaluator;
use crate::problem::recognise::scopes::Scope;

/// A probe looks at no more nodes below those that it is about.
const MOST_NODES: usize = 1 << 14;

/// A calendar that divides the start has no few turning points, so this many starts are tried one by one.
const LONGEST_CALENDAR: usize = 1 << 13;

/// What runs through its range.
#[derive(Clone, Copy)]
pub(super) enum Axis {
    /// The start of this mode.
    Start(usize),
    /// The start of the second mode minus that of the first.
    Distance(usize, usize),
}

/// A schedule as far as it has been found.
pub(super) struct Draft {
    pub schedule: Schedule,
    pub binding: TaskBinding,
    pub owners: Owners,
    pub evaluator: Evaluator,
}

impl Draft {
    /// The nodes at and below these that depend on times, as far as their scopes are relevant. `None` if they are too many.
    pub fn cone(&self, nodes: &[Node], is_relevant: impl Fn(Scope) -> bool) -> Option<Vec<Node>> {
        let is_relevant = |&node: &Node| self.owners.is_timed[node] && is_relevant(self.owners.scopes[node]);
        let mut found: Vec<Node> = nodes.iter().copied().filter(is_relevant).collect();
        let mut done = 0;
        while let Some(&node) = found.get(done).filter(|_| found.len() < MOST_NODES) {
            found.extend(self.evaluator.circuit.inputs(node).filter(is_relevant));
            done += 1;
        }
        let is_complete = done == found.len();
        found.sort_unstable();
        found.dedup();
        is_complete.then_some(found)
    }

    /// The tests at and below these nodes that depend on the times of exactly these tasks.
    pub fn tests(&self, nodes: &[Node], scope: Scope) -> Vec<Kind> {
        let circuit = &self.evaluator.circuit;
        let found = self.cone(nodes, |own| own == scope).unwrap_or_default();
        let is_test = |kind: &Kind| {
            matches!(
                kind,
                Kind::Comparison(_) | Kind::Bound(_) | Kind::Inequality(_) | Kind::Domain(_) | Kind::Quotient(_)
            )
        };
        found.into_iter().map(|node| circuit.kinds[node]).filter(is_test).collect()
    }

    pub fn range(&self, axis: Axis) -> Stretch {
        let modes = &self.schedule.modes;
        match axis {
            Axis::Start(mode) => Stretch { low: modes[mode].earliest, high: modes[mode].latest },
            Axis::Distance(first, second) => Stretch {
                low: modes[second].earliest - modes[first].latest,
                high: modes[second].latest - modes[first].earliest,
            },
        }
    }

    fn go_to(&mut self, axis: Axis, point: i64) {
        let modes = &self.schedule.modes;
        self.evaluator.clear();
        let mut set = |mode: usize, start: i64| self.binding.set(modes[mode].task, mode, start, &mut self.evaluator);
        match axis {
            Axis::Start(mode) => set(mode, point),
            Axis::Distance(first, second) => {
                let start = modes[first].earliest.max(modes[second].earliest - point);
                set(first, start);
                set(second, start + point);
            }
        }
    }

    /// The longest stretches on which the question has the answer yes, in order.
    pub fn sweep(&mut self, axis: Axis, tests: &[Kind], question: impl Fn(&Evaluator) -> bool) -> Vec<Stretch> {
        let range = self.range(axis);
        self.go_to(axis, range.low + 1);
        let next: Vec<Option<i64>> = tests.iter().map(|&test| self.evaluator.slack(test)).collect();
        self.go_to(axis, range.low);
        let turning_point = |(&test, next): (&Kind, Option<i64>)| {
            let slack = self.evaluator.slack(test)?;
            let slope = next?.checked_sub(slack)?;
            let steps = match slope {
                1.. if slack < 0 => (-1 - slack) / slope + 1,
                ..=-1 if slack >= 0 => (slack / slope).saturating_neg().saturating_add(1),
                _ => return None,
            };
            range.low.checked_add(steps).filter(|&point| point <= range.high)
        };
        let mut points: Vec<i64> = tests.iter().zip(next).filter_map(turning_point).collect();
        points.extend([range.low, range.high + 1]);
        if matches!(axis, Axis::Start(_)) && tests.iter().any(|test| matches!(test, Kind::Quotient(_))) {
            points.extend((range.low..range.high).take(LONGEST_CALENDAR));
            // What lies beyond stays unknown.
            points.retain(|&point| point < range.low + LONGEST_CALENDAR as i64);
        }
        points.sort_unstable();
        points.dedup();
        let mut stretches: Vec<Stretch> = Vec::new();
        for piece in points.windows(2) {
            if piece[0] > range.low {
                self.go_to(axis, piece[0]);
            }
            if question(&self.evaluator) {
                let low = stretches.pop_if(|last| last.high + 1 == piece[0]).map_or(piece[0], |last| last.low);
                stretches.push(Stretch { low, high: piece[1] - 1 });
            }
        }
        stretches
    }

    /// The stretches on which one of the constraints is violated.
    pub fn forbidden(&mut self, axis: Axis, tests: &[Kind], constraints: &[Node]) -> Vec<Stretch> {
        self.sweep(axis, tests, |evaluator| constraints.iter().any(|&constraint| evaluator.is_violated(constraint)))
    }
}
