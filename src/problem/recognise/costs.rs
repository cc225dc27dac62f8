//! All levels of the costs as one sum, in which a unit of a level outweighs all levels below it.

use super::evaluator::Evaluator;
use crate::base::Lit;
use crate::problem::data::Problem;
use crate::problem::form::IntVar;

/// The widest range that the sum may have. The levels that would take it further are left out.
const WIDEST: i128 = 1 << 46;

#[derive(Clone, Default)]
pub(crate) struct Weights {
    pub lits: Vec<(Lit, i64)>,
    pub numbers: Vec<(IntVar, i64)>,
}

impl Weights {
    /// Those of the highest so many levels, but for a constant.
    pub fn new(problem: &Problem, levels: usize) -> Self {
        let mut weights = Self::default();
        let mut width = 1i128;
        for (level, cost) in problem.costs.iter().enumerate().take(levels) {
            let rest = problem.cost_rests.get(level).map_or(&[][..], |rest| &rest.terms);
            let spread =
                |&(var, factor): &(IntVar, i128)| factor.abs() * i128::from(problem.high(var) - problem.low(var));
            let own = 1 + cost.terms.iter().map(|term| term.1).chain(rest.iter().map(spread)).sum::<i128>();
            width = width.saturating_mul(own);
            if width > WIDEST {
                break;
            }
            weights.lits.iter_mut().for_each(|term| term.1 *= own as i64);
            weights.numbers.iter_mut().for_each(|term| term.1 = term.1.saturating_mul(own as i64));
            weights.lits.extend(cost.terms.iter().map(|&(lit, weight)| (lit, weight as i64)));
            weights.numbers.extend(rest.iter().map(|&(var, factor)| (var, factor as i64)));
        }
        // Older variables first, so that what the newer ones are computed from is there.
        weights.lits.sort_unstable();
        weights.numbers.sort_unstable();
        weights
    }

    pub fn is_empty(&self) -> bool {
        self.lits.is_empty() && self.numbers.is_empty()
    }

    /// What is unknown counts as nothing.
    pub fn sum(&self, evaluator: &Evaluator) -> i64 {
        let lits = self.lits.iter().filter(|term| evaluator.truth(term.0) == Some(true)).map(|term| term.1);
        let numbers =
            self.numbers.iter().filter_map(|&(var, factor)| Some(evaluator.number(var)?.saturating_mul(factor)));
        lits.chain(numbers).fold(0, i64::saturating_add).clamp(-(1 << 60), 1 << 60)
    }

    pub fn len(&self) -> usize {
        self.lits.len() + self.numbers.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Var;
    use crate::problem::Cost;

    #[test]
    fn a_level_outweighs_those_below_and_one_too_many_is_left_out() {
        let [a, b, c] = [1, 2, 3].map(|var| Var(var).lit(true));
        let cost = |term| Cost { terms: [term].into_iter().collect(), ..Cost::default() };
        let problem = Problem { costs: [(a, 2), (b, 9), (c, WIDEST)].map(cost).into(), ..Problem::default() };
        assert_eq!(Weights::new(&problem, 3).lits, [(a, 20), (b, 9)]);
    }
}
