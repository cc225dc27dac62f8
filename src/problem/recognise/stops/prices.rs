//! Moving the costs onto the guessed literals that they are about.

use rustc_hash::FxHashMap;

use crate::base::{Lit, Var};
use crate::problem::data::Problem;
use crate::problem::form::IntVar;
use crate::problem::recognise::costs::Weights;

/// What each variable costs more if it is true.
pub(super) struct Prices {
    of: FxHashMap<Var, i64>,
    pub numbers: Vec<(IntVar, i64)>,
}

impl Prices {
    /// A sum of literals that exclude each other hands its weight down to them.
    pub fn new(problem: &Problem) -> Self {
        let weights = Weights::new(problem, usize::MAX);
        let mut prices = Self { of: FxHashMap::default(), numbers: weights.numbers };
        weights.lits.iter().for_each(|&(lit, weight)| prices.add(lit, weight));
        for row in (0..problem.unions.len()).rev().map(|row| problem.unions.get(row)) {
            let weight = prices.take(row[0]);
            row[1..].iter().for_each(|&part| prices.add(part, weight));
        }
        prices
    }

    pub fn add(&mut self, lit: Lit, weight: i64) {
        if weight != 0 && lit.var() != Lit::TRUE.var() {
            *self.of.entry(lit.var()).or_default() += if lit.is_positive() { weight } else { -weight };
        }
    }

    pub fn get(&self, lit: Lit) -> i64 {
        self.of.get(&lit.var()).map_or(0, |&weight| if lit.is_positive() { weight } else { -weight })
    }

    pub fn take(&mut self, lit: Lit) -> i64 {
        let weight = self.get(lit);
        self.of.remove(&lit.var());
        weight
    }

    /// The positive literals that have a price, in order.
    pub fn lits(&self) -> Vec<Lit> {
        let mut lits: Vec<Lit> = self.of.iter().filter(|entry| *entry.1 != 0).map(|entry| entry.0.lit(true)).collect();
        lits.sort_unstable();
        lits
    }

    pub fn into_weights(self) -> Weights {
        Weights { lits: self.lits().into_iter().map(|lit| (lit, self.get(lit))).collect(), numbers: self.numbers }
    }
}
