//! Overload checking and edge finding on machines, with optional tasks (Vilím, Barták and Čepek, 2005).
//!
//! The rules keep a machine's tasks apart pair by pair, and from pairs it takes exponentially many conflicts to see that
//! twenty tasks do not fit into a stretch of time. Here that is one sum. The pairs stay, so this may be skipped: a machine
//! that has had nothing to say for long is looked at less often.

use std::sync::Arc;

use super::theta::{Colour, Theta};
use crate::base::Lit;
use crate::engine::{Context, Engine, Event, Fact, Inference, Priority, Propagator};
use crate::error::Result;
use crate::problem::IntVar;
use crate::problem::recognise::Activity;

/// Up to this level, where the assumptions and the bounds on costs are, no machine is skipped.
const SHALLOW: u32 = 4;
const MOST_SKIPPED: u32 = 256;

/// An activity that may take place, in one direction of time.
#[derive(Clone, Copy)]
struct Span {
    activity: usize,
    /// It starts at the variable plus the offset.
    var: IntVar,
    offset: i64,
    duration: i64,
    earliest: i64,
    deadline: i64,
    colour: Colour,
    is_present: bool,
}

impl Span {
    fn starts_from(&self, time: i64) -> Fact {
        Fact::AtLeast(self.var, time - self.offset)
    }

    fn ends_by(&self, time: i64) -> Fact {
        Fact::AtLeast(!self.var, self.offset + self.duration - time)
    }
}

#[derive(Clone, Copy, Default)]
struct Attention {
    is_due: bool,
    /// The looks since it last had something to say, and the times that it has been skipped since the last look.
    idle: u32,
    skipped: u32,
}

#[derive(Clone)]
pub(crate) struct NoOverlap {
    machines: Arc<[Vec<Activity>]>,
    machine_of_event: Vec<u32>,
    attention: Vec<Attention>,
    due: Vec<usize>,
    /// By their earliest starts, and their places by their deadlines.
    spans: Vec<Span>,
    by_deadline: Vec<usize>,
    theta: Theta,
    facts: Vec<Fact>,
}

/// Gives the engine the propagator for the machines that have been recognised, unless it has that.
pub(crate) fn add_no_overlap(engine: &mut Engine) {
    let Some(pattern) = engine.patterns.get().and_then(|patterns| patterns.schedule.as_ref()) else { return };
    if !pattern.binding.machines.is_empty() && engine.propagators.find::<NoOverlap>().is_none() {
        engine.propagators.add(NoOverlap::new(pattern.binding.machines.clone()));
    }
}

fn events_of(activity: &Activity) -> impl Iterator<Item = Event> {
    let conditions = activity.conditions.iter().map(|&lit| Event::BecomesTrue(lit));
    conditions.chain([Event::Rises(activity.var), Event::Rises(!activity.var)])
}

impl NoOverlap {
    fn new(machines: Arc<[Vec<Activity>]>) -> Self {
        let events =
            |(number, machine): (u32, &Vec<Activity>)| vec![number; machine.iter().flat_map(events_of).count()];
        Self {
            machine_of_event: (0..).zip(machines.iter()).flat_map(events).collect(),
            attention: vec![Attention::default(); machines.len()],
            due: Vec::new(),
            spans: Vec::new(),
            by_deadline: Vec::new(),
            theta: Theta::default(),
            facts: Vec::new(),
            machines,
        }
    }

    fn gather(&mut self, machine: usize, is_mirrored: bool, context: &Context) {
        self.spans.clear();
        for (number, activity) in self.machines[machine].iter().enumerate() {
            let mut open = activity.conditions.iter().filter(|&&lit| !context.cdcl.trail.is_true(lit));
            let first_open = open.next();
            if first_open.is_some_and(|&lit| context.cdcl.trail.is_false(lit)) || open.next().is_some() {
                continue;
            }
            let Activity { var, offset, duration, .. } = *activity;
            let (var, offset) = if is_mirrored { (!var, -offset - duration) } else { (var, offset) };
            self.spans.push(Span {
                activity: number,
                var,
                offset,
                duration,
                earliest: context.low(var) + offset,
                deadline: context.high(var) + offset + duration,
                colour: if first_open.is_none() { Colour::White } else { Colour::Grey },
                is_present: first_open.is_none(),
            });
        }
        self.spans.sort_unstable_by_key(|span| span.earliest);
        self.by_deadline.clear();
        self.by_deadline.extend(0..self.spans.len());
        self.by_deadline.sort_unstable_by_key(|&leaf| self.spans[leaf].deadline);
        self.theta.fill(self.spans.iter().map(|span| (span.colour, span.earliest, span.duration)));
    }

    fn paint(&mut self, leaf: usize, colour: Colour) {
        let span = &mut self.spans[leaf];
        span.colour = colour;
        self.theta.set(leaf, colour, span.earliest, span.duration);
    }

    /// The facts that each white task from the earlier of two leaves on takes place, starts no earlier than the later of
    /// them that it is not before, and ends by the deadline.
    fn explain(&mut self, machine: usize, firsts: [usize; 2], deadline: i64) {
        self.facts.clear();
        let (early, late) = (firsts[0].min(firsts[1]), firsts[0].max(firsts[1]));
        for (leaf, span) in self.spans.iter().enumerate().skip(early).filter(|span| span.1.colour == Colour::White) {
            self.facts.extend(self.machines[machine][span.activity].conditions.iter().map(|&lit| Fact::Holds(lit)));
            self.facts.push(span.starts_from(self.spans[if leaf < late { early } else { late }].earliest));
            self.facts.push(span.ends_by(deadline));
        }
    }

    /// Concludes from the grey task that does not fit among the white ones. Tells whether that is anything new.
    fn exclude(&mut self, machine: usize, leaf: usize, first: usize, context: &mut Context) -> bool {
        let span = self.spans[leaf];
        let deadline = self.theta.grey_end() - 1;
        let end = self.theta.end();
        if span.is_present && end <= span.earliest {
            return false;
        }
        self.explain(machine, [first, if span.is_present { self.theta.first() } else { first }], deadline);
        self.facts.push(span.starts_from(self.spans[first].earliest));
        let mut conclusion = span.starts_from(end);
        for &lit in &self.machines[machine][span.activity].conditions {
            if context.cdcl.trail.is_true(lit) {
                self.facts.push(Fact::Holds(lit));
            } else {
                self.facts.push(span.ends_by(deadline));
                conclusion = Fact::Holds(!lit);
            }
        }
        context.cdcl.add_work(self.facts.len() as u64 / 2);
        context.infer(conclusion, &self.facts);
        true
    }

    /// Tells whether it has concluded anything.
    fn find_edges(&mut self, machine: usize, is_mirrored: bool, context: &mut Context) -> bool {
        self.gather(machine, is_mirrored, context);
        context.cdcl.add_work((self.spans.len() * (2 + self.spans.len().max(1).ilog2() as usize)) as u64);
        let mut has_concluded = false;
        while let Some(last) = self.by_deadline.pop() {
            let deadline = self.spans[last].deadline;
            if self.theta.end() > deadline {
                self.explain(machine, [self.theta.first(); 2], self.theta.end() - 1);
                context.fail(&self.facts);
                return true;
            }
            while self.theta.grey_end() > deadline {
                let (leaf, first) = self.theta.culprit();
                has_concluded |= self.exclude(machine, leaf, first, context);
                // A literal may have changed which tasks are present.
                if !context.cdcl.is_quiet() {
                    return true;
                }
                self.paint(leaf, Colour::Gone);
            }
            self.paint(last, if self.spans[last].colour == Colour::White { Colour::Grey } else { Colour::Gone });
        }
        has_concluded
    }
}

/// Whether tasks, each with its earliest start, duration and deadline, can follow each other in some order.
fn can_be_sequenced(tasks: &[[i64; 3]]) -> bool {
    let mut ends = vec![Some(i64::MIN); 1 << tasks.len()];
    for set in 1..ends.len() {
        let end_with = |last: usize| {
            let [earliest, duration, deadline] = tasks[last];
            Some(ends[set ^ 1 << last]?.max(earliest) + duration).filter(|&end| end <= deadline)
        };
        ends[set] = (0..tasks.len()).filter(|last| set >> last & 1 == 1).filter_map(end_with).min();
    }
    ends[ends.len() - 1].is_some()
}

impl Propagator for NoOverlap {
    fn events(&self) -> Option<Vec<Event>> {
        Some(self.machines.iter().flatten().flat_map(events_of).collect())
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, context: &mut Context) -> Result<()> {
        for machine in context.events.iter().map(|&event| self.machine_of_event[event as usize] as usize) {
            if !std::mem::replace(&mut self.attention[machine].is_due, true) {
                self.due.push(machine);
            }
        }
        while let Some(machine) = self.due.pop_if(|_| context.cdcl.is_quiet()) {
            let Attention { idle, skipped, .. } = self.attention[machine];
            let allowance = (idle / context.cdcl.tuning.idle_looks_per_skip).min(MOST_SKIPPED);
            self.attention[machine] = if skipped < allowance && context.cdcl.trail.level() > SHALLOW {
                Attention { is_due: false, idle, skipped: skipped + 1 }
            } else if self.find_edges(machine, false, context) || self.find_edges(machine, true, context) {
                Attention { is_due: false, idle: idle / 2, skipped: 0 }
            } else {
                Attention { is_due: false, idle: idle.saturating_add(1), skipped: 0 }
            };
        }
        Ok(())
    }

    /// With the opposite of the conclusion, some machine has no order for its tasks. Only short ones are tried.
    fn confirms(&self, inference: &Inference) -> bool {
        let opposite = match inference.conclusion {
            Fact::Holds(lit) => Fact::Holds(!lit),
            Fact::AtLeast(var, bound) => Fact::AtLeast(!var, 1 - bound),
        };
        let facts = [&inference.facts[..], &[opposite]].concat();
        let low = |own: IntVar| {
            let bound =
                |fact: &Fact| if let Fact::AtLeast(var, bound) = *fact { (var == own).then_some(bound) } else { None };
            facts.iter().filter_map(bound).max()
        };
        let window = |activity: &Activity| {
            let is_present = activity.conditions.iter().all(|&lit: &Lit| facts.contains(&Fact::Holds(lit)));
            let (earliest, latest) = (low(activity.var)? + activity.offset, activity.offset - low(!activity.var)?);
            is_present.then_some([earliest, activity.duration, latest + activity.duration])
        };
        let windows = |machine: &Vec<Activity>| machine.iter().filter_map(window).collect::<Vec<_>>();
        self.machines.iter().map(windows).any(|tasks| tasks.len() > 10 || !can_be_sequenced(&tasks))
    }

    fn fork(&self) -> Option<Box<dyn Propagator>> {
        Some(Box::new(self.clone()))
    }

    fn can_be_copied(&self) -> bool {
        true
    }

    fn memory(&self) -> usize {
        self.machine_of_event.len() * size_of::<Activity>() / 2
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Random;
    use crate::cdcl::testing::lits;

    /// Each task is its earliest start, its duration and its deadline. The last is optional.
    fn machine(tasks: &[[i64; 3]]) -> (Engine, Vec<IntVar>, Lit) {
        let mut engine = Engine::default();
        let [present] = lits(&mut engine.cdcl);
        let mut activities: Vec<Activity> = Vec::new();
        for &[earliest, duration, deadline] in tasks {
            let var = engine.propagators.integers.add_var(earliest, deadline - duration);
            activities.push(Activity { var, offset: 0, duration, conditions: Default::default() });
        }
        activities[tasks.len() - 1].conditions.push(present);
        let vars = activities.iter().map(|activity| activity.var).collect();
        engine.propagators.add(NoOverlap::new([activities].into()));
        (engine, vars, present)
    }

    #[test]
    fn a_task_that_fits_neither_before_nor_between_others_comes_after_them_or_is_absent() {
        let (mut engine, vars, present) = machine(&[[1, 3, 9], [1, 3, 9], [0, 4, 30], [2, 3, 9]]);
        assert!(engine.propagate().unwrap());
        assert_eq!(engine.propagators.integers.bounds.low(vars[2]), 7);
        assert!(engine.cdcl.trail.is_false(present));
    }

    #[test]
    fn it_refutes_only_what_has_no_order() {
        let mut refuted = 0;
        for seed in 0..500 {
            let mut random = Random::new(seed);
            let mut task = |_| {
                let [earliest, duration, slack] = [8, 4, 14].map(|limit| random.below(limit) as i64);
                [earliest, duration + 1, earliest + duration + 1 + slack]
            };
            let tasks: Vec<[i64; 3]> = (0..6).map(&mut task).collect();
            let (mut engine, _, present) = machine(&tasks);
            engine.cdcl.add_clause(&[present]);
            if !engine.propagate().unwrap() {
                assert!(!can_be_sequenced(&tasks), "{seed}");
                refuted += 1;
            }
        }
        assert!(refuted > 50, "{refuted}");
    }
}
