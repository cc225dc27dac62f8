//! Costs on several levels, and the bound on them.
//!
//! A bound holds only while its *guard* literal is true. Every reason names the guard, so what is learned from a
//! bound stays valid when a later search drops it.

use thin_vec::ThinVec;

use super::lit::Lit;
use super::trail::Trail;

#[derive(Clone, Default)]
struct Level {
    /// All weights are positive.
    terms: Vec<(Lit, i128)>,
    unsorted: bool,
    cost: i128,
    bound: i128,
}

#[derive(Clone, Default)]
pub(crate) struct Objective {
    /// The most important first.
    levels: Vec<Level>,
    /// For each literal, what it costs on which level.
    prices: Vec<ThinVec<(u32, i128)>>,
    /// The true literals that have been paid for, in the order of the trail.
    paid: Vec<(Lit, u32, i128)>,
    guard: Option<Lit>,
    seen: usize,
    stale: bool,
}

impl Objective {
    pub fn set_levels(&mut self, count: usize) {
        self.levels.resize_with(count, Level::default);
    }

    /// Adds a cost for a literal that is unassigned, or true for good.
    pub fn add(&mut self, lit: Lit, level: usize, weight: i64, trail: &Trail) {
        let (mut lit, mut weight) = (lit, i128::from(weight));
        if weight < 0 {
            self.levels[level].cost += weight;
            (lit, weight) = (!lit, -weight);
        }
        if trail.is_true(lit) {
            self.levels[level].cost += weight;
        } else if weight > 0 && !trail.is_false(lit) {
            if self.prices.len() <= lit.index() {
                self.prices.resize_with(lit.index() + 1, ThinVec::new);
            }
            self.prices[lit.index()].push((level as u32, weight));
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

    pub(super) fn bound(&self) -> Option<(Lit, Vec<i128>)> {
        self.guard.map(|guard| (guard, self.levels.iter().map(|level| level.bound).collect()))
    }

    pub(super) fn propagate(&mut self, trail: &mut Trail) {
        if self.levels.is_empty() {
            return;
        }
        for &lit in &trail.lits()[self.seen..] {
            for &(level, weight) in self.prices.get(lit.index()).into_iter().flatten() {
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

    pub(super) fn restore(&mut self, trail: &Trail) {
        self.seen = self.seen.min(trail.lits().len());
        self.stale = true;
        while let Some((_, level, weight)) = self.paid.pop_if(|entry| trail.is_unassigned(entry.0)) {
            self.levels[level as usize].cost -= weight;
        }
    }

    pub(super) fn memory(&self) -> usize {
        self.prices.len() * 8 + self.levels.iter().map(|level| level.terms.len() * 200).sum::<usize>()
    }
}
