//! Costs on several levels, and the bound on them.
//!
//! A bound holds only while its *guard* literal is true. Every reason names the guard, so what is learned from a
//! bound stays valid when a later search drops it.

use super::propagator::Propagator;
use crate::cdcl::{Cdcl, Trail};
use crate::error::Result;
use crate::limits::{Buffer, Lists};
use crate::store::Lit;

#[derive(Clone, Default)]
struct Level {
    /// All weights are positive.
    terms: Buffer<(Lit, i128)>,
    unsorted: bool,
    cost: i128,
    bound: i128,
}

#[derive(Clone, Default)]
pub(crate) struct Objective {
    /// The most important first.
    levels: Vec<Level>,
    /// For each literal, what it costs on which level.
    prices: Lists<(u32, u64), 1>,
    /// The true literals that have been paid for, in the order of the trail.
    paid: Buffer<(Lit, u32, i128)>,
    guard: Option<Lit>,
    seen: usize,
    stale: bool,
}

impl Objective {
    pub fn set_levels(&mut self, count: usize) {
        self.levels.resize_with(count, Level::default);
    }

    /// Adds a cost for a literal that it has not yet seen on the trail, unless that is on level 0.
    pub fn add(&mut self, lit: Lit, level: usize, weight: i64, trail: &Trail) {
        let (mut lit, mut weight) = (lit, i128::from(weight));
        if weight < 0 {
            self.levels[level].cost += weight;
            (lit, weight) = (!lit, -weight);
        }
        if trail.is_fixed(lit) {
            self.levels[level].cost += weight;
        } else if weight > 0 && !trail.is_fixed(!lit) {
            self.prices.push(lit.index(), (level as u32, weight as u64));
            self.levels[level].terms.push((lit, weight));
            self.levels[level].unsorted = true;
        }
    }

    /// The costs of the literals that have been propagated.
    pub fn costs(&self) -> Vec<i128> {
        self.levels.iter().map(|level| level.cost).collect()
    }

    /// While the guard is true, the costs must be lexicographically at most the bound.
    pub fn set_bound(&mut self, guard: Lit, bound: &[i128]) {
        self.levels.iter_mut().zip(bound).for_each(|(level, &bound)| level.bound = bound);
        (self.guard, self.stale) = (Some(guard), true);
    }

    pub fn bound(&self) -> Option<(Lit, Vec<i128>)> {
        self.guard.map(|guard| (guard, self.levels.iter().map(|level| level.bound).collect()))
    }

    fn enforce(&mut self, guard: Lit, trail: &mut Trail) {
        for place in 0..self.levels.len() {
            let paid = self.paid.iter().filter(|entry| entry.1 as usize <= place);
            let others = paid.map(|entry| !entry.0).chain([!guard]);
            let level = &mut self.levels[place];
            let slack = level.bound - level.cost;
            if slack < 0 {
                return trail.fail(others);
            }
            if std::mem::take(&mut level.unsorted) {
                level.terms.sort_by_key(|term| -term.1);
            }
            let mut reason = None;
            for &(lit, _) in level.terms.iter().take_while(|term| term.1 > slack) {
                if trail.is_unassigned(lit) {
                    let reason = *reason.get_or_insert_with(|| trail.note(&others.clone().collect::<Vec<_>>()));
                    trail.assign(!lit, reason);
                }
            }
            if slack > 0 {
                return;
            }
        }
    }
}

impl Propagator for Objective {
    #[inline]
    fn propagate(&mut self, cdcl: &mut Cdcl) -> Result<()> {
        let trail = &mut cdcl.trail;
        if self.levels.is_empty() {
            return Ok(());
        }
        for &lit in &trail.lits()[self.seen..] {
            for &(level, weight) in self.prices.get(lit.index()) {
                let weight = i128::from(weight);
                self.levels[level as usize].cost += weight;
                self.paid.push((lit, level, weight));
                self.stale = true;
            }
        }
        self.seen = trail.lits().len();
        if let Some(guard) = self.guard.filter(|&guard| self.stale && trail.is_true(guard)) {
            self.stale = false;
            self.enforce(guard, trail);
        }
        Ok(())
    }

    fn undo(&mut self, trail: &Trail) {
        self.seen = self.seen.min(trail.lits().len());
        self.stale = true;
        while let Some((_, level, weight)) = self.paid.pop_if(|entry| trail.is_unassigned(entry.0)) {
            self.levels[level as usize].cost -= weight;
        }
    }

    fn memory(&self) -> usize {
        self.prices.memory() + self.paid.memory() + self.levels.iter().map(|level| level.terms.memory()).sum::<usize>()
    }
}

#[cfg(test)]
mod tests {
    use super::super::Engine;
    use crate::cdcl::testing::lits;

    #[test]
    fn a_lower_priority_is_bounded_only_while_the_higher_is_tight() {
        let mut engine = Engine::default();
        let [guard, high, low] = lits(&mut engine.cdcl);
        let objective = &mut engine.propagators.objective;
        objective.set_levels(2);
        objective.add(high, 0, 1, &engine.cdcl.trail);
        objective.add(low, 1, 5, &engine.cdcl.trail);
        objective.set_bound(guard, &[1, 4]);
        for (decision, is_forbidden) in [(guard, false), (high, true)] {
            engine.cdcl.decide(decision);
            assert!(engine.propagate().unwrap());
            assert_eq!(engine.cdcl.trail.is_false(low), is_forbidden);
        }
        assert_eq!(engine.propagators.objective.costs(), [1, 0]);
    }
}
