//! The judge of drafts: it evaluates the costs that a pattern lacks, and the constraints that drafts have been seen to break.
//!
//! Most constraints are what the pattern was read from, so they hold in every draft. Rather than tell which, it looks
//! at all only now and then, and keeps watching those that fail. So each rule beside the pattern costs time only once it
//! matters.

use rustc_hash::FxHashSet;

use super::score::{Judge, Mover, Score};
use super::seam::Candidate;
use crate::base::Lit;
use crate::problem::Solution;
use crate::problem::recognise::{Evaluator, Node, Weights};

/// How the drafts of a pattern and the variables of the problem stand for each other.
pub(super) trait Reading: Send {
    type Draft: Clone + Send;

    /// The first is the one to go on with while the pattern is all that there is to the problem.
    fn movers(&self, work: &mut u64) -> Vec<Box<dyn Mover<Self::Draft>>>;

    /// The costs that the pattern's own scores lack. It may give the evaluator defaults.
    fn prepare(&self, evaluator: &mut Evaluator) -> Weights;

    fn own_score(&self, draft: &Self::Draft) -> Score;

    /// Gives the variables their values, and tells how many of them cannot have those.
    fn set(&self, draft: &Self::Draft, evaluator: &mut Evaluator) -> i64;

    /// The evaluator must have been set to the draft. A loose candidate leaves the engine more to decide.
    fn candidate(&self, draft: &Self::Draft, evaluator: &Evaluator, is_loose: bool) -> Candidate;

    fn read(&self, solution: &Solution) -> Option<Self::Draft>;
}

pub(super) struct Referee<R> {
    pub reading: R,
    evaluator: Evaluator,
    costs: Weights,
    watched: Vec<Node>,
    assumed: Vec<Lit>,
    /// The constraints that are watched, and those that it is known to misjudge.
    seen: FxHashSet<Node>,
}

impl<R: Reading> Referee<R> {
    pub fn new(reading: R, mut evaluator: Evaluator) -> Self {
        let costs = reading.prepare(&mut evaluator);
        Self { reading, evaluator, costs, watched: Vec::new(), assumed: Vec::new(), seen: FxHashSet::default() }
    }

    fn set(&mut self, draft: &R::Draft) -> i64 {
        self.evaluator.clear();
        self.reading.set(draft, &mut self.evaluator)
    }

    pub fn candidate(&mut self, draft: &R::Draft, is_loose: bool) -> Candidate {
        self.set(draft);
        self.reading.candidate(draft, &self.evaluator, is_loose)
    }

    /// Looks at all constraints and assumptions, and tells whether the draft breaks any that were not watched.
    pub fn inspect(&mut self, draft: &R::Draft, assumed: &[Lit], work: &mut u64) -> bool {
        self.set(draft);
        let known = self.watched.len() + self.assumed.len();
        let evaluator = &self.evaluator;
        let broken = evaluator.circuit.constraints().filter(|&constraint| evaluator.is_violated(constraint));
        self.watched.extend(broken.filter(|&constraint| self.seen.insert(constraint)));
        let assumed = assumed.iter().filter(|lit| lit.var().index() < evaluator.circuit.first_integer);
        let broken = assumed.filter(|&&lit| evaluator.truth(lit) == Some(false));
        self.assumed.extend(broken.filter(|lit| self.seen.insert(lit.var().index())));
        *work += self.evaluator.take_work();
        self.watched.len() + self.assumed.len() > known
    }

    /// Stops watching what it finds broken in a draft that the engine has accepted, and tells whether there was any.
    pub fn forgive(&mut self, draft: &R::Draft) -> bool {
        self.set(draft);
        let known = self.watched.len();
        self.watched.retain(|&constraint| !self.evaluator.is_violated(constraint));
        self.watched.len() < known
    }

    pub fn size(&self) -> u64 {
        self.evaluator.circuit.size() as u64
    }

    pub fn memory(&self) -> usize {
        self.evaluator.memory() + 16 * (self.costs.len() + self.seen.len())
    }
}

impl<R: Reading> Judge<R::Draft> for Referee<R> {
    fn score(&mut self, draft: &R::Draft, work: &mut u64) -> Score {
        if self.is_silent() {
            return Score::default();
        }
        let impossible = self.set(draft);
        let evaluator = &self.evaluator;
        let broken = self.assumed.iter().filter(|&&lit| evaluator.truth(lit) == Some(false)).count() as i64;
        let violations = self.watched.iter().filter_map(|&constraint| evaluator.violation(constraint));
        let score = Score {
            faults: violations.fold(impossible + broken, i64::saturating_add),
            cost: self.costs.sum(evaluator),
        };
        *work += self.evaluator.take_work() + self.costs.len() as u64 / 4;
        score
    }

    fn is_silent(&self) -> bool {
        self.costs.is_empty() && self.watched.is_empty() && self.assumed.is_empty()
    }
}
