//! Costs on several levels, and limits on them.
//!
//! A limit holds only while its *guard* literal is true. Every reason names the guard, so what is learned from a
//! limit stays valid when a later search drops it.

use crate::cdcl::{Cdcl, Trail};
use crate::problem::View;

use crate::base::{Buffer, Lists, Lit};

/// While the guard is true, the costs must be lexicographically at most the bound.
#[derive(Clone)]
pub(crate) struct Limit {
    pub guard: Lit,
    /// The levels beyond its end are free.
    pub bound: Vec<i128>,
    /// On this many levels no model costs less than the bound, so the next need not wait for them to be tight.
    pub settled: usize,
}

#[derive(Clone, Default)]
struct Level {
    /// In the order in which they were added. All weights are positive.
    terms: Buffer<(Lit, i128)>,
    /// What every model costs, and that together with the true terms.
    floor: i128,
    cost: i128,
    /// The negations of the true terms, in the order of the trail, and their weights.
    paid: Buffer<Lit>,
    weights: Buffer<i128>,
    /// The places of the terms, heaviest first.
    order: Buffer<u32>,
    /// How many of those are assigned, each time with the decision level from which on that is so.
    scanned: Vec<(u32, usize)>,
}

impl Level {
    /// The unassigned terms that are heavier than the slack. The caller must assign them.
    fn take_heavier(&mut self, slack: i128, trail: &Trail) -> Vec<Lit> {
        if self.order.len() < self.terms.len() {
            self.order.extend(self.order.len() as u32..self.terms.len() as u32);
            self.order.sort_by_key(|&place| -self.terms[place as usize].1);
            self.scanned.clear();
        }
        let start = self.scanned.last().map_or(0, |scan| scan.1);
        let rest = self.order[start..].iter().map(|&place| self.terms[place as usize]);
        let mut heavier: Vec<Lit> = rest.take_while(|term| term.1 > slack).map(|term| term.0).collect();
        self.scanned.extend((!heavier.is_empty()).then_some((trail.level(), start + heavier.len())));
        heavier.retain(|&lit| trail.is_unassigned(lit));
        heavier
    }
}

#[derive(Clone, Default)]
pub(crate) struct Objective {
    /// Those of the levels, highest first.
    pub priorities: Vec<i64>,
    /// If some cost is no sum of literals: the whole cost of each level. The terms are then only a part of it.
    pub totals: Vec<View>,
    levels: Vec<Level>,
    /// For each literal, the levels on which it is a term, and its places there.
    prices: Lists<(u32, u32), 1>,
    limits: Vec<Limit>,
    /// For each limit, the first level that it leaves some room and need not wait for.
    reached: Vec<usize>,
    seen: usize,
    /// The highest level on which the limits have to be enforced again.
    stale: Option<usize>,
}

impl Objective {
    pub fn set_priorities(&mut self, priorities: Vec<i64>) {
        self.levels.resize_with(priorities.len(), Level::default);
        self.priorities = priorities;
    }

    /// Adds a cost for a literal that it has not yet seen on the trail, unless that is on level 0.
    pub fn add(&mut self, lit: Lit, number: usize, weight: i128, trail: &Trail) {
        let (level, constant) = (&mut self.levels[number], weight.min(0));
        let (lit, weight) = (lit.with(weight > 0), weight.abs());
        let constant = constant + if trail.is_fixed(lit) { weight } else { 0 };
        (level.floor, level.cost) = (level.floor + constant, level.cost + constant);
        if weight > 0 && !trail.is_fixed(lit) && !trail.is_fixed(!lit) {
            self.prices.push(lit.index(), (number as u32, level.terms.len() as u32));
            level.terms.push((lit, weight));
            self.stale = Some(0);
        }
    }

    /// The literals that cost something on a level, with their weights. The list only ever grows.
    pub fn terms(&self, level: usize) -> &[(Lit, i128)] {
        &self.levels[level].terms
    }

    /// What a level costs if none of its terms is true.
    pub fn floor(&self, level: usize) -> i128 {
        self.levels[level].floor
    }

    /// The costs of the literals that have been propagated.
    pub fn costs(&self) -> Vec<i128> {
        self.levels.iter().map(|level| level.cost).collect()
    }

    /// Replaces the limit that has the same guard, which must not have been tighter.
    pub fn set_limit(&mut self, limit: Limit) {
        self.drop_limit(limit.guard);
        self.limits.push(limit);
    }

    pub fn drop_limit(&mut self, guard: Lit) {
        self.limits.retain(|limit| limit.guard != guard);
        self.stale = Some(0);
    }

    pub fn drop_limits(&mut self) {
        self.limits.clear();
    }

    pub fn limits(&self) -> &[Limit] {
        &self.limits
    }
}

/// Goes on from a level, and gives the one at which it has stopped.
fn enforce(limit: &Limit, first: usize, levels: &mut [Level], trail: &mut Trail) -> usize {
    for (place, &bound) in limit.bound.iter().enumerate().take(levels.len()).skip(first) {
        let (slack, tight) = (bound - levels[place].cost, limit.settled.min(place)..=place);
        let heavier = if slack < 0 { Vec::new() } else { levels[place].take_heavier(slack, trail) };
        let others = levels[tight].iter().flat_map(|level| level.paid.iter().copied()).chain([!limit.guard]);
        if slack < 0 {
            trail.fail(others);
            return place;
        } else if !heavier.is_empty() {
            let reason = trail.note(&others.collect::<Vec<_>>());
            for lit in heavier {
                // A literal and its negation may both be terms.
                if trail.is_unassigned(lit) {
                    trail.assign(!lit, reason);
                }
            }
        }
        if slack > 0 && place >= limit.settled {
            return place;
        }
    }
    levels.len()
}

impl Objective {
    #[inline]
    pub(super) fn propagate(&mut self, cdcl: &mut Cdcl) {
        let trail = &mut cdcl.trail;
        if self.levels.is_empty() {
            return;
        }
        for &lit in &trail.lits()[self.seen..] {
            if self.limits.iter().any(|limit| limit.guard == lit) {
                self.stale = Some(0);
            }
            for &(level, place) in self.prices.get(lit.index()) {
                self.stale = Some(self.stale.unwrap_or(usize::MAX).min(level as usize));
                let level = &mut self.levels[level as usize];
                let weight = level.terms[place as usize].1;
                level.cost += weight;
                level.paid.push(!lit);
                level.weights.push(weight);
            }
        }
        self.seen = trail.lits().len();
        let Some(first) = self.stale.take() else { return };
        self.reached.resize(self.limits.len(), 0);
        for (limit, reached) in self.limits.iter().zip(&mut self.reached) {
            if first <= *reached && trail.is_true(limit.guard) && trail.conflict().is_none() {
                *reached = enforce(limit, first, &mut self.levels, trail);
            }
        }
        self.stale = trail.conflict().map(|_| 0);
    }

    pub(super) fn undo(&mut self, trail: &Trail) {
        self.seen = self.seen.min(trail.lits().len());
        for (place, level) in self.levels.iter_mut().enumerate().rev() {
            let before = level.paid.len() + level.scanned.len();
            while level.paid.pop_if(|lit| trail.is_unassigned(*lit)).is_some() {
                level.cost -= level.weights.pop().unwrap_or(0);
            }
            level.scanned.truncate(level.scanned.partition_point(|scan| scan.0 <= trail.level()));
            if level.paid.len() + level.scanned.len() < before {
                self.stale = Some(self.stale.map_or(place, |first| first.min(place)));
            }
        }
    }

    pub(super) fn memory(&self) -> usize {
        let of_level =
            |level: &Level| level.terms.memory() + level.paid.memory() + level.weights.memory() + level.order.memory();
        self.prices.memory() + self.levels.iter().map(of_level).sum::<usize>()
    }
}

#[cfg(test)]
mod tests {
    use super::super::Engine;
    use super::Limit;
    use crate::cdcl::testing::lits;

    /// Whether the lower level's term is forbidden under the guard alone, and once the higher level is tight.
    fn forbidden(settled: usize) -> [bool; 2] {
        let mut engine = Engine::default();
        let [guard, high, low] = lits(&mut engine.cdcl);
        let objective = &mut engine.propagators.objective;
        objective.set_priorities(vec![1, 0]);
        objective.add(high, 0, 1, &engine.cdcl.trail);
        objective.add(low, 1, 5, &engine.cdcl.trail);
        objective.set_limit(Limit { guard, bound: vec![1, 4], settled });
        let forbidden = [guard, high].map(|decision| {
            engine.cdcl.decide(decision);
            assert!(engine.propagate().unwrap());
            engine.cdcl.trail.is_false(low)
        });
        assert_eq!(engine.propagators.objective.costs(), [1, 0]);
        forbidden
    }

    #[test]
    fn a_lower_priority_is_bounded_only_while_the_higher_is_tight() {
        assert_eq!(forbidden(0), [false, true]);
    }

    #[test]
    fn a_settled_priority_counts_as_tight() {
        assert_eq!(forbidden(1), [true, true]);
    }
}
