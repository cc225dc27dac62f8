//! Local search on schedules and routes: it has them recognised, and then lets their searches take turns.

use std::sync::{Arc, OnceLock};

use super::proposer::Proposer;
use super::routes::RouteReading;
use super::schedule::ScheduleReading;
use super::seam::{Candidate, Goal, LocalSearch};
use crate::base::Tuning;
use crate::problem::Problem;
use crate::problem::recognise::{Circuit, Evaluator, Patterns, Recognition};

/// Recognising gains nothing until it is done, so a share that follows the gains would starve it. It comes to an end, and
/// is charged only this part of its work.
const DISCOUNT: u64 = 4;

pub(super) struct Sequences {
    problem: Arc<Problem>,
    /// Whoever recognises them first leaves them here.
    patterns: Arc<OnceLock<Patterns>>,
    recognition: Recognition,
    /// `None` until the patterns are known. The last has had the last turn.
    proposers: Option<Vec<Box<dyn LocalSearch>>>,
    pause: u64,
    seed: u64,
}

impl Sequences {
    pub fn new(problem: &Arc<Problem>, patterns: &Arc<OnceLock<Patterns>>, tuning: &Tuning, seed: u64) -> Option<Self> {
        let recognition = Recognition::new(problem.clone());
        let is_hopeless = recognition.is_done() || patterns.get().is_some_and(Patterns::is_empty);
        (!is_hopeless).then(|| Self {
            problem: problem.clone(),
            patterns: patterns.clone(),
            recognition,
            proposers: None,
            pause: tuning.proposal_pause,
            seed,
        })
    }

    fn proposers(&self, patterns: &Patterns, work: &mut u64) -> Vec<Box<dyn LocalSearch>> {
        let evaluator = |circuit: &Arc<Circuit>| Evaluator::new(self.problem.clone(), circuit.clone());
        let mut proposers: Vec<Box<dyn LocalSearch>> = Vec::new();
        if let Some(pattern) = &patterns.schedule {
            let reading = ScheduleReading(pattern.clone());
            proposers.push(Box::new(Proposer::new(reading, evaluator(&pattern.circuit), self.pause, self.seed, work)));
        }
        if let Some(pattern) = patterns.routes.as_ref().filter(|pattern| pattern.model.stops() > 1) {
            let reading = RouteReading(pattern.clone());
            proposers.push(Box::new(Proposer::new(reading, evaluator(&pattern.circuit), self.pause, self.seed, work)));
        }
        proposers
    }
}

impl LocalSearch for Sequences {
    fn name(&self) -> &'static str {
        "sequences"
    }

    fn is_constructive(&self) -> bool {
        true
    }

    fn is_able(&self) -> bool {
        self.proposers.as_ref().is_none_or(|proposers| proposers.iter().any(|proposer| proposer.is_able()))
    }

    fn run(&mut self, goal: &Goal, work: &mut u64, until: u64) -> Option<Candidate> {
        while self.patterns.get().is_none() && *work < until {
            let mut spent = 0;
            if let Some(patterns) = self.recognition.step(&mut spent) {
                self.patterns.get_or_init(|| patterns);
            }
            *work += spent.div_ceil(DISCOUNT);
        }
        if self.proposers.is_none() {
            self.proposers = Some(self.proposers(self.patterns.get()?, work));
        }
        let proposers = self.proposers.as_mut()?;
        proposers.retain(|proposer| proposer.is_able());
        proposers.reverse();
        proposers.last_mut()?.run(goal, work, until)
    }

    fn on_rejected(&mut self) {
        if let Some(proposer) = self.proposers.as_mut().and_then(|proposers| proposers.last_mut()) {
            proposer.on_rejected();
        }
    }

    fn memory(&self) -> usize {
        let proposers = self.proposers.iter().flatten().map(|proposer| proposer.memory());
        proposers.sum::<usize>() + self.patterns.get().map_or(0, |patterns| patterns.memory)
    }
}
