//! The integer variables and their constraints, as a part of the problem.

use super::constraint::{Nonlinear, Operand};
use super::propagator::Integers;
use crate::problem::{BoundLiteral, Inequality, IntVar, Problem, Product};

impl Integers {
    pub(in crate::engine) fn describe(&self, problem: &mut Problem) {
        problem.domains.clear();
        problem.bound_literals.clear();
        problem.inequalities.clear();

        problem.products.clear();
        for (number, literals) in self.literals.iter().enumerate() {
            let var = IntVar::numbered(number);
            problem.domains.push([self.bounds.low(var), self.bounds.high(var)]);
            problem.bound_literals.extend(literals.iter().map(|(&least, &lit)| BoundLiteral { lit, var, least }));
        }
        for linear in &self.linears {
            let terms = &self.terms[linear.terms.start as usize..linear.terms.end as usize];
            let terms = terms.iter().map(|term| (term.var, term.factor)).collect();
            problem.inequalities.push(Inequality { condition: linear.condition, terms, most: linear.most });
        }
        let plain = |&Operand(var, constant): &Operand| (var, constant);
        for (constraint, _) in &self.nonlinears {
            if let Nonlinear::Product(product, factors) = constraint {
                problem.products.push(Product { product: plain(product), factors: factors.each_ref().map(plain) });
            }
        }
        problem.chosen = self.chosen.values().copied().collect();
        problem.chosen.sort_unstable();
    }
}
