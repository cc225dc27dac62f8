//! The values that follow in the circuit from those given to some variables.
//!
//! It computes only what it is asked for, and each node once, so a question costs as much as it touches. What depends on
//! a variable without a value is unknown. Recognisers try what a few constraints say with it, and local searches weigh
//! the rules beside their pattern.

use std::cell::Cell;
use std::sync::Arc;

use super::circuit::{Circuit, Kind, Node};
use crate::base::Lit;
use crate::problem::data::Problem;
use crate::problem::form::{Form, IntVar};

/// What lies deeper below a question is unknown, which keeps the stack small.
const DEEPEST: u32 = 200;
const UNKNOWN: i64 = i64::MIN;

#[derive(Clone, Copy, Default)]
struct Slot {
    /// The value counts while this is the evaluator's round.
    round: u64,
    value: i64,
}

pub(crate) struct Evaluator {
    pub problem: Arc<Problem>,
    pub circuit: Arc<Circuit>,
    slots: Vec<Cell<Slot>>,
    /// What a Boolean variable is unless it is given a value.
    defaults: Vec<Option<bool>>,
    /// If there are any, no other constraints give a guess its truth.
    pub forcers: Vec<Node>,
    /// Whether a chosen integer without a value takes the least that the constraints leave it.
    pub takes_least: bool,
    round: u64,
    depth: Cell<u32>,
    steps: Cell<u64>,
}

impl Evaluator {
    pub fn new(problem: Arc<Problem>, circuit: Arc<Circuit>) -> Self {
        Self {
            slots: vec![Cell::default(); circuit.first_constraint],
            defaults: problem.fixed.to_vec(),
            forcers: Vec::new(),
            takes_least: false,
            round: 1,
            depth: Cell::new(0),
            steps: Cell::new(0),
            problem,
            circuit,
        }
    }

    /// Forgets all values.
    pub fn clear(&mut self) {
        self.round += 1;
    }

    /// The work since this was last asked.
    pub fn take_work(&mut self) -> u64 {
        self.steps.take() / 2
    }

    pub fn set_default(&mut self, lit: Lit) {
        if lit.var() != Lit::TRUE.var() {
            self.defaults[lit.var().index()] = Some(lit.is_positive());
        }
    }

    #[inline]
    pub fn set(&mut self, lit: Lit) {
        self.store(lit.var().index(), Some(lit.is_positive().into()));
    }

    #[inline]
    pub fn set_number(&mut self, var: IntVar, value: i64) {
        self.store(self.circuit.node_of(var), Some(if var.is_positive() { value } else { -value }));
    }

    #[inline]
    pub(super) fn count(&self, steps: usize) {
        self.steps.set(self.steps.get() + steps as u64);
    }

    #[inline]
    fn store(&self, node: Node, value: Option<i64>) {
        self.count(1);
        self.slots[node].set(Slot { round: self.round, value: value.unwrap_or(UNKNOWN) });
    }

    #[inline]
    fn value(&self, node: Node) -> Option<i64> {
        let slot = self.slots[node].get();
        if slot.round == self.round {
            return (slot.value != UNKNOWN).then_some(slot.value);
        }
        self.defaults.get(node).copied().flatten().map(i64::from).or_else(|| self.compute(node))
    }

    /// The truth of a literal as far as it is there without computing.
    #[inline]
    pub(super) fn peek(&self, lit: Lit) -> Option<bool> {
        let node = lit.var().index();
        let is_there = self.slots[node].get().round == self.round || self.defaults[node].is_some();
        if is_there { self.truth(lit) } else { None }
    }

    #[inline]
    pub fn truth(&self, lit: Lit) -> Option<bool> {
        self.value(lit.var().index()).map(|value| (value == 1) == lit.is_positive())
    }

    #[inline]
    pub fn number(&self, var: IntVar) -> Option<i64> {
        self.value(self.circuit.node_of(var))
            .map(|value| if var.is_positive() { value } else { value.saturating_neg() })
    }

    fn compute(&self, node: Node) -> Option<i64> {
        // A node on a cycle finds itself unknown.
        self.store(node, None);
        if self.depth.get() == DEEPEST {
            return None;
        }
        self.depth.set(self.depth.get() + 1);
        let value = match self.circuit.kinds[node] {
            Kind::Free if self.takes_least && node >= self.circuit.first_integer => {
                Some(self.least(IntVar::numbered(node - self.circuit.first_integer)))
            }
            Kind::Free => self.circuit.lit_of(node).and_then(|lit| self.forced(lit)).map(i64::from),
            Kind::Sourced => self.greatest_source(IntVar::numbered(node - self.circuit.first_integer)),
            Kind::Product(number) => {
                let product = self.problem.products[number as usize];
                let [one, other] = product.factors.map(|(var, shift)| Some(self.number(var)?.saturating_add(shift)));
                let value =
                    one.zip(other).map(|(one, other)| one.saturating_mul(other).saturating_sub(product.product.1));
                value.map(|value| if product.product.0.is_positive() { value } else { value.saturating_neg() })
            }
            Kind::Quotient(number) => {
                let quotient = &self.problem.quotients[number as usize];
                self.sum(&quotient.dividend).and_then(|dividend| dividend.checked_div(self.sum(&quotient.divisor)?))
            }
            kind => self.definition(kind).map(|(lit, holds)| (lit.is_positive() == holds).into()),
        };
        self.depth.set(self.depth.get() - 1);
        self.store(node, value);
        value
    }

    pub(super) fn all(&self, lits: impl Iterator<Item = Lit> + Clone) -> Option<bool> {
        // A false literal that is known already saves the search below the others.
        if lits.clone().inspect(|_| self.count(1)).any(|lit| self.peek(lit) == Some(false)) {
            return Some(false);
        }
        let mut is_known = true;
        for lit in lits {
            match self.truth(lit) {
                Some(false) => return Some(false),
                truth => is_known &= truth.is_some(),
            }
        }
        is_known.then_some(true)
    }

    /// The least and the greatest value that the sum may have.
    fn range(&self, terms: &[(Lit, i128)]) -> [i128; 2] {
        self.count(terms.len());
        terms.iter().fold([0, 0], |[low, high], &(lit, weight)| match self.truth(lit) {
            Some(true) => [low + weight, high + weight],
            Some(false) => [low, high],
            None => [low + weight.min(0), high + weight.max(0)],
        })
    }

    /// The literal that a gate, threshold, comparison or bound defines, and the truth that it gives it.
    fn definition(&self, kind: Kind) -> Option<(Lit, bool)> {
        let problem = &*self.problem;
        match kind {
            Kind::Gate(number) => {
                let row = problem.gates.get(number as usize);
                Some((row[0], self.all(row[1..].iter().copied())?))
            }
            Kind::Threshold(number) => {
                let threshold = &problem.thresholds[number as usize];
                let [low, high] = self.range(&threshold.terms);
                (low >= threshold.bound || high < threshold.bound).then_some((threshold.gate, low >= threshold.bound))
            }
            Kind::Comparison(number) => Some((problem.inequalities[number as usize].condition, self.slack(kind)? >= 0)),
            Kind::Bound(number) => Some((problem.bound_literals[number as usize].lit, self.slack(kind)? >= 0)),
            _ => None,
        }
    }

    #[inline]
    fn sum(&self, form: &Form) -> Option<i64> {
        self.count(form.terms.len());
        let add = |sum: i64, &(var, factor): &(IntVar, i128)| {
            Some(sum.saturating_add(self.number(var)?.saturating_mul(factor as i64)))
        };
        form.terms.iter().try_fold(form.constant as i64, add)
    }

    fn greatest_source(&self, var: IntVar) -> Option<i64> {
        let mut greatest = None;
        for &source in self.circuit.sources(var) {
            let source = &self.problem.sources[source as usize];
            self.count(1);
            if self.truth(source.condition)? {
                greatest = greatest.max(Some(self.sum(&source.value)?));
            }
        }
        greatest.or(Some(self.problem.domains[var.number()][0]))
    }

    /// For a test on integers: by how much it holds, which is negative if it does not.
    pub fn slack(&self, kind: Kind) -> Option<i64> {
        match kind {
            Kind::Comparison(number) | Kind::Inequality(number) => {
                let inequality = &self.problem.inequalities[number as usize];
                self.count(inequality.terms.len());
                inequality.terms.iter().try_fold(inequality.most, |slack, &(var, factor)| {
                    Some(slack.saturating_sub(self.number(var)?.saturating_mul(factor)))
                })
            }
            Kind::Bound(number) => {
                let bound = self.problem.bound_literals[number as usize];
                Some(self.number(bound.var)?.saturating_sub(bound.least))
            }
            Kind::Domain(var) => Some(self.number(var)?.saturating_sub(self.problem.low(var))),
            _ => None,
        }
    }

    /// By how much a sum is short of its domain, if it is so whatever its unknown terms are.
    fn least_shortfall(&self, var: IntVar) -> Option<i64> {
        let &[only] = self.circuit.sources(var) else { return None };
        let source = Some(&self.problem.sources[only as usize]).filter(|source| source.condition == Lit::TRUE)?;
        let sign = if var.is_positive() { 1 } else { -1 };
        self.count(source.value.terms.len());
        let greatest = |&(term, factor): &(IntVar, i128)| {
            let term = if sign * factor > 0 { term } else { !term };
            factor.abs() * i128::from(self.number(term).unwrap_or_else(|| self.problem.high(term)))
        };
        let most = sign * source.value.constant + source.value.terms.iter().map(greatest).sum::<i128>();
        i64::try_from(i128::from(self.problem.low(var)) - most).ok().filter(|&shortfall| shortfall > 0)
    }

    /// By how much a constraint is violated, which is 0 if it holds.
    pub fn violation(&self, constraint: Node) -> Option<i64> {
        self.count(2);
        let kind = self.circuit.kinds[constraint];
        let shortfall = || self.slack(kind).map(|slack| slack.saturating_neg().max(0));
        match kind {
            Kind::Clause(number) => {
                self.all(self.problem.clauses.get(number as usize).iter().map(|&lit| !lit)).map(i64::from)
            }
            Kind::Domain(var) => shortfall().or_else(|| self.least_shortfall(var)),
            Kind::Inequality(number) => match self.truth(self.problem.inequalities[number as usize].condition) {
                Some(false) => Some(0),
                Some(true) => shortfall(),
                None => shortfall().filter(|&shortfall| shortfall == 0),
            },
            Kind::Threshold(number) => {
                let threshold = &self.problem.thresholds[number as usize];
                let [low, high] = self.range(&threshold.terms);
                let [least, most] = match self.truth(threshold.gate)? {
                    true => [threshold.bound - high, threshold.bound - low],
                    false => [low - threshold.bound + 1, high - threshold.bound + 1],
                };
                (least > 0 || most <= 0).then(|| least.clamp(0, i32::MAX.into()) as i64)
            }
            _ => {
                let (lit, holds) = self.definition(kind)?;
                Some((self.truth(lit)? != holds).into())
            }
        }
    }

    pub fn is_violated(&self, constraint: Node) -> bool {
        self.violation(constraint).is_some_and(|amount| amount > 0)
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.slots[..]) + self.defaults.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Var;
    use crate::problem::{Form, Inequality, Source};

    /// `y` is `x + 3` if `a` is true. `small` says that `y <= 5`, and `guess` needs that.
    #[test]
    fn values_follow_from_what_is_given_and_the_rest_is_unknown() {
        let [a, small, guess] = [1, 2, 3].map(|var| Var(var).lit(true));
        let [x, y] = [0, 1].map(IntVar::numbered);
        let fixed = [Some(true), None, None, None].into_iter().collect();
        let mut problem = Problem { fixed, domains: [[0, 9], [0, 10]].into_iter().collect(), ..Problem::default() };
        problem.sources.push(Source { var: y, condition: a, value: Form::of(x).shifted(3) });
        problem.inequalities.push(Inequality { condition: small, terms: [(y, 1)].into(), most: 5 });
        problem.inequalities.push(Inequality { condition: !small, terms: [(!y, 1)].into(), most: -6 });
        problem.clauses.push([!guess, small]);
        let circuit = Arc::new(Circuit::new(&problem));
        let mut evaluator = Evaluator::new(problem.into(), circuit.clone());
        let mut outcome = |lit: Lit, value: Option<i64>| {
            evaluator.clear();
            evaluator.set(lit);
            value.into_iter().for_each(|value| evaluator.set_number(x, value));
            let faults: i64 = circuit.constraints().filter_map(|constraint| evaluator.violation(constraint)).sum();
            (evaluator.number(y), evaluator.truth(guess), faults)
        };
        assert_eq!(outcome(a, None), (None, None, 0));
        assert_eq!(outcome(!a, None), (Some(0), None, 0));
        assert_eq!(outcome(a, Some(3)), (Some(6), Some(false), 0));
        assert_eq!(outcome(a, Some(9)), (Some(12), Some(false), 2));
    }
}
