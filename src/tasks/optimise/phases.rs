//! Which way the descent decides its variables. The policies compete for its attempts.
//!
//! One that finds a better model goes on. While none does, only the proof may be missing, and that comes soonest under
//! the policy whose conflicts take the fewest decisions.

use super::method::Common;
use crate::base::{Shares, Tuning};
use crate::engine::Engine;

#[derive(Clone, Copy, PartialEq)]
enum Policy {
    /// Costs are avoided, and all else is as in the incumbent (Nadel).
    Cheap,
    Saved,
    Incumbent,
    /// Costs are incurred, so that the limit is soon reached. That finds few models.
    Costly,
}

const POLICIES: [Policy; 4] = [Policy::Cheap, Policy::Saved, Policy::Incumbent, Policy::Costly];
/// The share of a policy that has nothing to its credit.
const LEAST_SHARE: f64 = 0.2;

/// The mean level of conflicts, in which old ones have faded.
#[derive(Clone, Copy, Default)]
pub(super) struct Depth {
    levels: f64,
    conflicts: f64,
}

impl Depth {
    pub fn add(&mut self, levels: u64, conflicts: u64) {
        const RETENTION: f64 = 0.75;
        self.levels = RETENTION * self.levels + levels as f64;
        self.conflicts = RETENTION * self.conflicts + conflicts as f64;
    }

    fn mean(&self) -> f64 {
        if self.conflicts > 0.0 { self.levels / self.conflicts } else { f64::INFINITY }
    }

    /// From 0 to 1, which is for a tree that can be searched to its end.
    pub fn shallowness(&self, tuning: &Tuning) -> f64 {
        (tuning.shallow_depth / self.mean()).min(1.0).powi(2)
    }
}

pub(super) struct Phases {
    shares: Shares,
    depths: [Depth; POLICIES.len()],
    current: usize,
    /// The meter when the attempt began.
    began: u64,
}

impl Default for Phases {
    fn default() -> Self {
        Self { shares: Shares::new(POLICIES.len(), 0.0, LEAST_SHARE), depths: Default::default(), current: 0, began: 0 }
    }
}

impl Phases {
    pub fn begin(&mut self, common: &Common, engine: &mut Engine) {
        self.began = common.work;
        match POLICIES[self.current] {
            Policy::Cheap => common.guide(true, engine),
            Policy::Saved => engine.cdcl.order.is_guided = false,
            Policy::Incumbent => common.guide(false, engine),
            Policy::Costly => {
                let order = &mut engine.cdcl.order;
                order.guide.clear();
                order.guide.resize(engine.cdcl.trail.vars(), None);
                for &(lit, _) in engine.propagators.objective.terms(common.level) {
                    order.guide[lit.var().index()] = Some(lit.is_positive());
                }
                order.is_guided = true;
            }
        }
    }

    /// After an attempt without a model, with the sum of its conflicts' levels. `standing` says from 0 to 1 how likely
    /// the best model is optimal.
    pub fn give_way(&mut self, levels: u64, conflicts: u64, standing: f64, now: u64, tuning: &Tuning) {
        self.depths[self.current].add(levels, conflicts);
        let own = self.depths[self.current];
        let others = (0..POLICIES.len()).filter(|&other| other != self.current);
        let rival = others.map(|other| self.depths[other].mean()).fold(f64::INFINITY, f64::min);
        // From 0 if it is no shallower than the next, to 1 if it is half as deep.
        let lead = if own.mean() < rival && rival.is_finite() { (rival / own.mean() - 1.0).min(1.0) } else { 0.0 };
        let for_proof = tuning.shallowest_phases_share * standing * own.shallowness(tuning) * lead;
        let for_models = if POLICIES[self.current] == Policy::Costly { 0.0 } else { 1.0 - LEAST_SHARE };
        self.shares.favour(self.current, for_models + for_proof);
        self.shares.record(self.current, now - self.began, 0.0);
        self.current = self.shares.next(|_| true).unwrap_or(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many of 1,000 attempts each policy gets, if its conflicts come at these levels.
    fn attempts(levels: [u64; 4], standing: f64) -> [u32; 4] {
        let (mut phases, mut attempts) = (Phases::default(), [0; 4]);
        for _ in 0..1000 {
            attempts[phases.current] += 1;
            phases.give_way(10 * levels[phases.current], 10, standing, 100, &Tuning::default());
        }
        attempts
    }

    #[test]
    fn the_shallowest_policy_gets_most_attempts_once_only_a_short_proof_is_missing() {
        assert!(attempts([30, 25, 30, 6], 1.0)[3] > 700);
        assert!(attempts([30, 25, 30, 6], 0.0)[3] < 100);
        assert!(attempts([3000, 2500, 3000, 600], 1.0)[3] < 100);
    }
}
