//! From the simplex's multipliers to an inequality that is valid whatever they are.
//!
//! The multipliers are scaled and rounded, and the rows are added up in integers, as in CP-SAT (Perron, Didier and Gay;
//! after Neumaier and Shcherbina). A wrong multiplier can only make the result weak.

use super::model::Model;
use super::row::{Domain, Term, magnitude};

/// No sum of the magnitudes of all scaled rows passes the first, and no multiplier the second.
const LARGEST_SUM: f64 = (1u128 << 120) as f64;
const LARGEST_MULTIPLIER: f64 = (1u64 << 60) as f64;

/// A row of the model and its multiple.
#[derive(Clone, Copy)]
pub(super) struct Multiple<T> {
    pub row: usize,
    pub times: T,
}

/// The factors times the columns add up to at most the bound.
#[derive(Clone, Default)]
pub(super) struct Inequality {
    /// For each column.
    pub factors: Vec<i128>,
    pub bound: i128,
    /// The multiple of the costs that is in it.
    pub scale: i128,
    /// The terms that went into it.
    pub size: usize,
}

impl Inequality {
    /// Becomes the sum of the rows, each on the side that its sign asks for, and of "the costs are at most `most`", which
    /// must be within one of their hull. `magnitudes` are those of the rows, with their sides.
    pub fn combine(&mut self, multiples: &[Multiple<f64>], most: Option<i128>, model: &Model, magnitudes: &[f64]) {
        self.factors.clear();
        self.factors.resize(model.domains.len(), 0);
        self.bound = 0;
        self.scale = 0;
        self.size = self.factors.len();

        let own = f64::from(most.is_some());
        let mut sum = if most.is_some() { 2.0 * magnitude(&model.costs.terms, &model.domains) + 1.0 } else { 0.0 };
        sum += multiples.iter().map(|it| it.times.abs() * magnitudes[it.row]).sum::<f64>();
        let largest = multiples.iter().fold(own, |largest, it| largest.max(it.times.abs()));
        let scale = (LARGEST_SUM / sum).min(LARGEST_MULTIPLIER / largest).log2().floor().exp2();
        if !sum.is_finite() || !scale.is_finite() || scale < own {
            return;
        }
        if let Some(most) = most {
            self.scale = scale as i128;
            self.add(scale as i64, &model.costs.terms, most - model.costs.constant);
        }
        for multiple in multiples {
            let (row, times) = (&model.rows[multiple.row], (multiple.times * scale).round() as i64);
            if let Some(side) = if times > 0 { row.high } else { row.low } {
                self.add(times, &row.terms, side);
            }
        }
    }

    fn add(&mut self, times: i64, terms: &[Term], side: i128) {
        for term in terms {
            self.factors[term.index()] += i128::from(times) * i128::from(term.factor);
        }
        self.bound += i128::from(times) * side;
        self.size += terms.len();
    }

    /// What is left of the bound with every term at its least. The domains must lie within the model's.
    pub fn slack(&self, domains: &[Domain]) -> i128 {
        let least = self.factors.iter().zip(domains).map(|(&factor, domain)| factor * domain.cheapest(factor));
        self.bound - least.sum::<i128>()
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{optimum, random_model, solutions, total};
    use super::*;
    use crate::base::Random;

    #[test]
    fn any_multipliers_give_a_valid_inequality() {
        let mut random = Random::new(3);
        let odd = [0.0, 0.3, -1.7, 1e-30, 1e17, -1e300, f64::INFINITY, f64::NAN];
        for _ in 0..2000 {
            let model = random_model([5, 1 << 61][random.below(2)], &mut random);
            let magnitudes: Vec<f64> =
                model.rows.iter().map(|row| 2.0 * magnitude(&row.terms, &model.domains)).collect();
            let kinds = 1 + random.below(odd.len());
            let multiples: Vec<_> =
                (0..model.rows.len()).map(|row| Multiple { row, times: odd[random.below(kinds)] }).collect();
            let most = optimum(&model).filter(|_| random.below(2) == 0);
            let mut inequality = Inequality::default();
            inequality.combine(&multiples, most, &model, &magnitudes);
            for point in solutions(&model) {
                let fixed: Vec<Domain> = point.iter().map(|&value| Domain { low: value, high: value }).collect();
                let costs = total(&model.costs.terms, &point) + model.costs.constant;
                assert!(inequality.slack(&fixed) >= 0 || most.is_some_and(|most| costs > most));
            }
        }
    }
}
