//! The seam for a search that proposes values.

use crate::base::Lit;
use crate::problem::{IntVar, Solution};

/// Values for some variables. The engine takes the literals in this order, then the integers, and decides the rest.
#[derive(Default)]
pub(crate) struct Candidate {
    pub lits: Vec<Lit>,
    /// The variables are no negations. One that is left out ends at the least value that the rest allows.
    pub values: Vec<(IntVar, i64)>,
}

/// What a candidate is wanted for.
pub(crate) struct Goal<'a> {
    /// The best model so far, which a candidate has to beat. Without one, any model will do.
    pub best: Option<&'a Solution>,
    /// The first level of the costs that is not settled.
    pub level: usize,
    /// The literals that hold under the assumptions, in the order of the trail. The problem may lack some variables.
    pub assumed: &'a [Lit],
}

pub(crate) trait LocalSearch: Send {
    /// For the statistics.
    fn name(&self) -> &'static str;

    /// Whether it builds a sensible answer outright, so that it goes before others.
    fn is_constructive(&self) -> bool {
        false
    }

    /// Whether a further run could achieve anything.
    fn is_able(&self) -> bool {
        true
    }

    /// Goes on until it has a candidate, or `work` has about reached `until`.
    fn run(&mut self, goal: &Goal, work: &mut u64, until: u64) -> Option<Candidate>;

    /// Its last candidate has not led to a better model.
    fn on_rejected(&mut self) {}

    /// The bytes that it has allocated.
    fn memory(&self) -> usize;
}
