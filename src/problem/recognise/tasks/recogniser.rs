//! Finding a schedule in a problem, step by step.

use super::binding::TaskBinding;
use super::certain::Certainties;
use super::machines::{add_machines, jobs, tidy};
use super::makespan::{Makespan, aim_at_deadlines};
use super::modes::add_task;
use super::owners::{Owners, clocks};
use super::pairs::{add_pair, break_cycles, drop_implied, move_to_starts};
use super::probe::Draft;
use super::resources::{Resources, sums};
use super::schedule::Schedule;
use crate::problem::recognise::choices::Choices;
use crate::problem::recognise::circuit::{Node, Sum};
use crate::problem::recognise::evaluator::Evaluator;
use crate::problem::recognise::scopes::Scope;

/// The work for each node and wire of the circuit after which it gives up a stage: the costs are then not taken for a
/// makespan, or the problem for a schedule.
const PATIENCE: u64 = 100;
/// And for each division, which may be a calendar.
const CALENDAR_PATIENCE: u64 = 1 << 18;

/// One task may take this part of its share of that, and this much more. What takes longer is some other number.
const TASK_PART: u64 = 10;
const TASK_PATIENCE: u64 = 1 << 17;

enum Stage {
    Tasks,
    Pairs,
    Sums(Vec<Sum>, Resources),
    Costs(Makespan),
    Done,
    Failed,
}

pub(in crate::problem::recognise) struct TaskRecogniser {
    draft: Draft,
    certainties: Certainties,
    stage: Stage,
    /// The constraints on one or two tasks that are yet to be looked at, last first.
    constraints: Vec<(Scope, Node)>,
    /// How many pairs clash, and how many of them take their order from a guess that others share.
    clashing: usize,
    linked: usize,
    /// The work that is left.
    credit: u64,
}

impl TaskRecogniser {
    pub fn new(evaluator: Evaluator, work: &mut u64) -> Self {
        let (problem, circuit) = (&evaluator.problem, &evaluator.circuit);
        let choices = Choices::new(problem, circuit);
        let clocks = clocks(problem, circuit, &choices);
        let owners = Owners::new(problem, circuit, &choices, &clocks, work);
        let scoped = circuit.constraints().map(|constraint| (owners.scopes[constraint], constraint));
        let mut constraints: Vec<_> =
            scoped.filter(|(scope, _)| matches!(scope, Scope::One(_) | Scope::Two(..))).collect();
        constraints.sort_unstable_by(|left, right| right.cmp(left));
        *work += 3 * constraints.len() as u64;
        let stage = if clocks.len() < 2 { Stage::Failed } else { Stage::Tasks };
        let binding = TaskBinding { clocks, ..TaskBinding::default() };
        let credit = PATIENCE * circuit.size() as u64 + CALENDAR_PATIENCE * problem.quotients.len() as u64;
        let draft = Draft { schedule: Schedule::default(), binding, owners, evaluator };
        Self { draft, certainties: Certainties::default(), stage, constraints, clashing: 0, linked: 0, credit }
    }

    fn take(&mut self, scope: Scope) -> Vec<Node> {
        std::iter::from_fn(|| self.constraints.pop_if(|next| next.0 == scope)).map(|next| next.1).collect()
    }

    fn next_pair(&mut self, one: u32, other: u32) {
        let mut constraints = self.take(Scope::Two(one, other));
        let (circuit, owners) = (&self.draft.evaluator.circuit, &self.draft.owners);
        if !constraints.iter().any(|&constraint| owners.is_timed[constraint]) {
            return;
        }
        // An order that several pairs share may be two guesses, which another constraint ties together.
        let inputs = constraints.iter().flat_map(|&constraint| circuit.inputs(constraint));
        let shared: Vec<Node> = inputs.filter(|&input| owners.is_shared.get(input) == Some(&true)).collect();
        let readers = shared.iter().flat_map(|&guess| circuit.readers(guess));
        constraints.extend(readers.filter(|&reader| {
            reader >= circuit.first_constraint
                && owners.scopes[reader] == Scope::Empty
                && circuit.inputs(reader).len() == 2
        }));
        if add_pair(&mut self.draft, &mut self.certainties, [one as usize, other as usize], &constraints) {
            self.clashing += 1;
            self.linked += usize::from(!shared.is_empty());
        }
    }

    fn after_sums(&mut self, work: &mut u64) -> Stage {
        let schedule = &mut self.draft.schedule;
        tidy(schedule);
        drop_implied(schedule, work);
        // Numbers that merely have to differ are no tasks.
        let mut clashes = schedule.modes.iter().flat_map(|mode| &mode.clashes);
        if schedule.capacities.is_empty() && clashes.all(|clash| clash.stretch.low == clash.stretch.high) {
            return Stage::Failed;
        }
        add_machines(schedule, work);
        if 2 * self.linked > self.clashing && !schedule.machines.is_empty() {
            schedule.jobs = jobs(schedule);
        }
        self.draft.binding.machines = self.certainties.machines(&mut self.draft, work).into();
        if self.draft.evaluator.problem.costs.is_empty() {
            aim_at_deadlines(&mut self.draft);
            return Stage::Done;
        }
        self.credit = PATIENCE * self.draft.evaluator.circuit.size() as u64;
        Makespan::new(&mut self.draft).map_or(Stage::Done, Stage::Costs)
    }

    /// Tells whether there is more to do.
    pub fn step(&mut self, work: &mut u64) -> bool {
        self.stage = match std::mem::replace(&mut self.stage, Stage::Failed) {
            Stage::Tasks | Stage::Pairs | Stage::Sums(..) if self.credit == 0 => Stage::Failed,
            Stage::Tasks if self.draft.schedule.tasks.len() == self.draft.binding.clocks.len() => Stage::Pairs,
            Stage::Tasks => {
                let constraints = self.take(Scope::One(self.draft.schedule.tasks.len() as u32));
                add_task(&mut self.draft, &constraints).map_or(Stage::Failed, |()| Stage::Tasks)
            }
            Stage::Pairs => match self.constraints.last() {
                Some(&(Scope::Two(one, other), _)) => {
                    self.next_pair(one, other);
                    Stage::Pairs
                }
                _ => {
                    move_to_starts(&mut self.draft);
                    break_cycles(&mut self.draft.schedule);
                    Stage::Sums(sums(&self.draft).collect(), Resources::default())
                }
            },
            Stage::Sums(mut sums, mut resources) => match sums.pop() {
                Some(sum) => {
                    resources.add(&mut self.draft, &sum);
                    Stage::Sums(sums, resources)
                }
                None => {
                    resources.finish(&mut self.draft, work);
                    self.after_sums(work)
                }
            },
            Stage::Costs(mut makespan) => match self.credit > 0 && makespan.step(&mut self.draft) {
                true => Stage::Costs(makespan),
                false => Stage::Done,
            },
            last => last,
        };
        let spent = self.draft.evaluator.take_work();
        *work += 20 + spent;
        self.credit = self.credit.saturating_sub(spent);
        if let Stage::Tasks = self.stage {
            let Evaluator { problem, circuit, .. } = &self.draft.evaluator;
            let share = PATIENCE * circuit.size() as u64 / self.draft.binding.clocks.len() as u64;
            if spent > share / TASK_PART + TASK_PATIENCE + CALENDAR_PATIENCE * problem.quotients.len() as u64 {
                self.stage = Stage::Failed;
            }
        }
        !matches!(self.stage, Stage::Done | Stage::Failed)
    }

    pub fn finish(self) -> Option<(Schedule, TaskBinding)> {
        matches!(self.stage, Stage::Done).then_some((self.draft.schedule, self.draft.binding))
    }
}
