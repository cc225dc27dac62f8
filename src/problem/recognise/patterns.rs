//! What has been recognised in a problem, and the way there in steps.

use std::sync::Arc;

use super::circuit::Circuit;
use super::evaluator::Evaluator;
use super::stops::{Network, StopBinding, recognise_routes};
use super::tasks::{Schedule, TaskBinding, TaskRecogniser};
use crate::problem::data::Problem;

pub(crate) struct Pattern<Model, Binding> {
    pub model: Arc<Model>,
    pub binding: Binding,
    pub circuit: Arc<Circuit>,
}

#[derive(Clone, Default)]
pub(crate) struct Patterns {
    pub schedule: Option<Arc<Pattern<Schedule, TaskBinding>>>,
    pub routes: Option<Arc<Pattern<Network, StopBinding>>>,
    /// The bytes of both.
    pub memory: usize,
}

impl Patterns {
    pub fn is_empty(&self) -> bool {
        self.schedule.is_none() && self.routes.is_none()
    }

    fn weigh(&self) -> usize {
        let schedule = self.schedule.as_ref().map(|pattern| pattern.model.memory() + pattern.circuit.memory());
        let routes = self.routes.as_ref().map(|pattern| 2 * pattern.model.memory() + pattern.circuit.memory());
        schedule.unwrap_or(0) + routes.unwrap_or(0)
    }
}

enum Stage {
    Begun,
    Wired(Arc<Circuit>),
    Tasks(Arc<Circuit>, Box<TaskRecogniser>),
    Done,
}

pub(crate) struct Recognition {
    problem: Arc<Problem>,
    stage: Stage,
    patterns: Patterns,
}

fn may_have_tasks(problem: &Problem) -> bool {
    problem.chosen.len() > 1
}

fn may_have_routes(problem: &Problem) -> bool {
    let has_choices = problem.groups.len() + problem.thresholds.len() > 2;
    has_choices && !(problem.costs.is_empty() && problem.domains.is_empty() && problem.supports.is_empty())
}

impl Recognition {
    pub fn new(problem: Arc<Problem>) -> Self {
        // Each bound on a sum has wires of its own, which for many bounds would dwarf the problem.
        let is_modest =
            || problem.thresholds.iter().map(|threshold| threshold.terms.len()).sum::<usize>() <= problem.memory();
        let is_worthwhile = (may_have_tasks(&problem) || may_have_routes(&problem)) && is_modest();
        let stage = if is_worthwhile { Stage::Begun } else { Stage::Done };
        Self { problem, stage, patterns: Patterns::default() }
    }

    pub fn is_done(&self) -> bool {
        matches!(self.stage, Stage::Done)
    }

    /// Gives the patterns after the last step.
    pub fn step(&mut self, work: &mut u64) -> Option<Patterns> {
        let evaluator = |circuit: &Arc<Circuit>| Evaluator::new(self.problem.clone(), circuit.clone());
        self.stage = match std::mem::replace(&mut self.stage, Stage::Done) {
            Stage::Begun => {
                let circuit = Circuit::new(&self.problem);
                *work += circuit.size() as u64;
                Stage::Wired(circuit.into())
            }
            Stage::Wired(circuit) => {
                let found =
                    may_have_routes(&self.problem).then(|| recognise_routes(evaluator(&circuit), work)).flatten();
                let pattern =
                    |(network, binding)| Pattern { model: Arc::new(network), binding, circuit: circuit.clone() };
                self.patterns.routes = found.map(pattern).map(Arc::new);
                // The times and loads along arcs would only look like tasks.
                let has_arcs = self.patterns.routes.as_ref().is_some_and(|routes| routes.binding.has_arcs());
                let tasks = (may_have_tasks(&self.problem) && !has_arcs)
                    .then(|| TaskRecogniser::new(evaluator(&circuit), work));
                tasks.map_or(Stage::Done, |tasks| Stage::Tasks(circuit, tasks.into()))
            }
            Stage::Tasks(circuit, mut tasks) => {
                if tasks.step(work) {
                    Stage::Tasks(circuit, tasks)
                } else {
                    let pattern = |(schedule, binding)| Pattern { model: Arc::new(schedule), binding, circuit };
                    self.patterns.schedule = tasks.finish().map(pattern).map(Arc::new);
                    Stage::Done
                }
            }
            Stage::Done => Stage::Done,
        };
        self.is_done().then(|| Patterns { memory: self.patterns.weigh(), ..self.patterns.clone() })
    }
}
