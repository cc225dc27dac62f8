//! The seam for a method of optimisation.
//!
//! A method works in *attempts*. Each starts with nothing assumed but what the host assumes and the *scope*: a guard
//! under which the levels that are settled have their least costs, and which no model as good as the best violates.

use super::bounds::Bounds;
use super::choices::Choices;
use crate::base::{Lit, Random, Tuning};
use crate::engine::{Engine, Limit};
use crate::problem::Solution;

/// What the methods share.
pub(super) struct Common {
    pub bounds: Bounds,
    /// The open level of the bounds.
    pub level: usize,
    pub scope: Lit,
    pub incumbent: Solution,
    /// A better one that another thread has found.
    pub offered: Option<Solution>,
    pub choices: Choices,
    pub random: Random,
    /// The meter's reading.
    pub work: u64,
}

impl Common {
    /// The limit that keeps the best costs before a level, and allows at most `most` on it.
    pub fn limit(&self, guard: Lit, level: usize, most: i128) -> Limit {
        Limit { guard, bound: self.bounds.upper[..level].iter().copied().chain([most]).collect(), settled: self.level }
    }

    /// Steers decisions towards the incumbent or, with `is_cheap`, to where the open level's terms are false.
    pub fn guide(&self, is_cheap: bool, engine: &mut Engine) {
        let order = &mut engine.cdcl.order;
        order.guide.clear();
        order.guide.extend_from_slice(&self.incumbent.values);
        order.guide.resize(engine.cdcl.trail.vars(), None);
        for &(lit, _) in engine.propagators.objective.terms(self.level).iter().filter(|_| is_cheap) {
            order.guide[lit.var().index()] = Some(!lit.is_positive());
        }
        order.is_guided = true;
        engine.propagators.integers.guide.clone_from(&self.incumbent.numbers);
    }
}

/// What a method wants next.
pub(super) enum Move {
    /// The literal is unassigned.
    Assume(Lit),
    /// It has assigned something.
    Propagate,
    /// All is assumed, and the branchers decide.
    Search,
    /// Back to this many levels above the scope.
    Retreat(u32),
    /// The attempt is over.
    End,
}

pub(super) trait Method: Send {
    /// For the statistics.
    fn name(&self) -> &'static str;

    /// Whether a turn could achieve anything.
    fn is_able(&self, _common: &Common, _engine: &Engine) -> bool {
        true
    }

    /// Whether its attempts end soon by themselves, so that the end of a turn need not cut one short.
    fn is_brief(&self) -> bool {
        false
    }

    /// Whether it assumes nothing but limits on the costs, which tell no two symmetric models apart.
    fn is_symmetric(&self) -> bool {
        false
    }

    /// The share that it claims for work whose gain is still to come. The method that gains most has a share of 1.
    fn promise(&self, _common: &Common, _tuning: &Tuning) -> f64 {
        0.0
    }

    /// Prepares an attempt.
    fn begin(&mut self, common: &mut Common, engine: &mut Engine);

    /// Is asked before each decision, with propagation complete and `depth` levels above the scope.
    fn advance(&mut self, depth: usize, common: &mut Common, engine: &mut Engine) -> Move;

    /// The attempt has reached a model, which the bounds and the incumbent already reflect. `gain` is what it costs less
    /// than the best before, on the first level that differs. Tells whether the attempt goes on from here.
    fn on_model(&mut self, gain: i128, common: &mut Common, engine: &mut Engine) -> bool;

    /// Cleans up after an attempt, however that has ended. The search is back at the scope.
    fn end(&mut self, _common: &mut Common, _engine: &mut Engine) {}

    /// The open level has been settled.
    fn leave_level(&mut self, _common: &mut Common, _engine: &mut Engine) {}

    /// The bytes that it has allocated, if those may be many.
    fn memory(&self) -> usize {
        0
    }
}

pub(super) fn new_guard(engine: &mut Engine) -> Lit {
    engine.cdcl.new_auxiliary_var().lit(true)
}

/// Makes a guard false for good, so that what was learned under it is collected.
pub(super) fn retire(guard: Lit, engine: &mut Engine) {
    engine.propagators.objective.drop_limit(guard);
    engine.cdcl.add_clause(&[!guard]);
}
