//! What the constraints leave to a guess that the evaluator has been given no value for.

use super::circuit::Kind;
use super::evaluator::Evaluator;
use crate::base::Lit;
use crate::problem::form::IntVar;

impl Evaluator {
    /// Whether a clause needs the literal.
    fn is_needed(&self, lit: Lit) -> bool {
        self.circuit.readers(lit.var().index()).any(|reader| match self.circuit.kinds[reader] {
            Kind::Clause(number) => {
                let clause = self.problem.clauses.get(number as usize);
                let others = clause.iter().filter(|&&other| other != lit).map(|&other| !other);
                clause.contains(&lit) && self.all(others) == Some(true)
            }
            _ => false,
        })
    }

    /// The greatest lower bound that an inequality puts on a variable, apart from those on what is computed from it.
    pub(super) fn least(&self, var: IntVar) -> i64 {
        let node = self.circuit.node_of(var);
        let is_reader = |other: IntVar| self.circuit.inputs(self.circuit.node_of(other)).any(|input| input == node);
        let mut least = self.problem.low(var);
        for reader in self.circuit.readers(node) {
            self.count(1);
            let (numbers, is_comparison) = match self.circuit.kinds[reader] {
                Kind::Inequality(number) => (number..number + 1, false),
                Kind::Comparison(number) => (number..number + 2, true),
                _ => continue,
            };
            let mut inequalities = numbers.map(|number| &self.problem.inequalities[number as usize]);
            let Some(bound) = inequalities.find(|inequality| inequality.terms.contains(&(!var, 1))) else { continue };
            let mut others = bound.terms.iter().filter(|term| term.0 != !var);
            let holds = || {
                if is_comparison { self.is_needed(bound.condition) } else { self.truth(bound.condition) == Some(true) }
            };
            if !others.clone().any(|term| is_reader(term.0)) && holds() {
                let add = |sum: i64, term: &(IntVar, i64)| {
                    Some(sum.saturating_add(self.number(term.0)?.saturating_mul(term.1)))
                };
                least = least.max(others.try_fold(-bound.most, add).unwrap_or(least));
            }
        }
        least
    }

    /// The truth that one clause leaves to a guessed literal, such as "this task comes before that".
    pub(super) fn forced(&self, lit: Lit) -> Option<bool> {
        let is_open = |other: Lit| self.circuit.kinds[other.var().index()] == Kind::Free && self.peek(other).is_none();
        for reader in self.circuit.readers(lit.var().index()).filter(|&reader| reader >= self.circuit.first_constraint)
        {
            self.count(2);
            if !self.forcers.is_empty() && !self.forcers.contains(&reader) {
                continue;
            }
            let pair;
            let clause = match self.circuit.kinds[reader] {
                Kind::Clause(number) => self.problem.clauses.get(number as usize),
                Kind::Threshold(number) => {
                    let threshold = &self.problem.thresholds[number as usize];
                    pair = match (&threshold.terms[..], threshold.gate, threshold.bound) {
                        (&[(one, 1), (other, 1)], Lit::TRUE, 1) => [one, other],
                        (&[(one, 1), (other, 1)], Lit::FALSE, 2) => [!one, !other],
                        _ => continue,
                    };
                    &pair[..]
                }
                _ => continue,
            };
            let others = clause.iter().filter(|other| other.var() != lit.var()).map(|&other| !other);
            if (clause.len() == 2 || !others.clone().any(is_open)) && self.all(others) == Some(true) {
                return Some(clause.contains(&lit));
            }
        }
        None
    }
}
