//! The problem as nodes that are free or computed from others, and as rows: sums that must not be positive.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::base::Lit;
use crate::problem::{Cost, Form, Inequality, IntVar, Problem};

/// The Boolean variables come first, then the integer ones, then what is added here.
pub(super) type Node = usize;

/// Weights that add up to more bits lose their last ones, which at worst spoils a proposal.
const MOST_BITS: u32 = 56;

#[derive(Clone, Default)]
pub(super) struct Linear {
    pub terms: Vec<(Node, i64)>,
    pub constant: i64,
}

impl Linear {
    pub fn constant(constant: i64) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn of(node: Node) -> Self {
        Self { terms: vec![(node, 1)], constant: 0 }
    }

    pub fn of_lit(lit: Lit) -> Self {
        Self::default().plus_lit(lit, 1)
    }

    pub fn plus_lit(mut self, lit: Lit, weight: i64) -> Self {
        self.terms.push((lit.var().index(), if lit.is_positive() { weight } else { -weight }));
        self.shifted(if lit.is_positive() { 0 } else { weight })
    }

    pub fn shifted(mut self, by: i64) -> Self {
        self.constant = self.constant.saturating_add(by);
        self
    }

    /// What is positive exactly if this is not.
    pub fn opposite(mut self) -> Self {
        self.terms.iter_mut().for_each(|term| term.1 = term.1.saturating_neg());
        self.constant = 1_i64.saturating_sub(self.constant);
        self
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Function {
    #[default]
    Free,
    Sum,
    /// 1 if the sum is positive, and otherwise 0.
    Test,
    /// These two take the inputs without their factors, and keep within the node's range.
    Greatest,
    Product,
}

#[derive(Clone, Default)]
pub(super) struct Definition {
    pub function: Function,
    pub inputs: Linear,
    /// The least and the greatest value, if no row is violated.
    pub range: [i64; 2],
}

/// The costs of one level, without their last bits.
pub(super) struct Level {
    pub sum: Linear,
    pub dropped_bits: u32,
}

pub(super) struct Formula {
    pub nodes: Vec<Definition>,
    pub rows: Vec<Linear>,
    pub levels: Vec<Level>,
    first_integer: Node,
}

fn dropped_bits(weights: impl Iterator<Item = i128>) -> u32 {
    (u128::BITS - weights.map(i128::unsigned_abs).sum::<u128>().leading_zeros()).saturating_sub(MOST_BITS)
}

fn weighted(terms: &[(Lit, i128)], dropped_bits: u32) -> Linear {
    terms.iter().fold(Linear::default(), |sum, &(lit, weight)| sum.plus_lit(lit, (weight >> dropped_bits) as i64))
}

fn count(lits: &[Lit]) -> Linear {
    lits.iter().fold(Linear::default(), |sum, &lit| sum.plus_lit(lit, 1))
}

fn narrow(number: i128) -> i64 {
    number.clamp(-(1 << 61), 1 << 61) as i64
}

/// Whether they say that their condition is true exactly if the first holds.
fn is_comparison(one: &Inequality, other: &Inequality) -> bool {
    let negated = one.terms.iter().map(|&(var, factor)| (!var, factor));
    one.condition == !other.condition && one.most == -1 - other.most && negated.eq(other.terms.iter().copied())
}

impl Formula {
    pub fn new(problem: &Problem, assumed: &[Lit]) -> Self {
        let ranges = problem.fixed.iter().map(|_| [0, 1]).chain(problem.domains.iter().copied());
        let nodes = ranges.map(|range| Definition { range, ..Definition::default() }).collect();
        let mut formula = Self { nodes, rows: Vec::new(), levels: Vec::new(), first_integer: problem.fixed.len() };
        formula.fix(Lit::TRUE);
        let indicators = formula.add_integers(problem);
        formula.add_gates(problem);
        formula.add_thresholds(problem);
        for bound in problem.bound_literals.iter().filter(|bound| !indicators.contains(&bound.var)) {
            formula.define(bound.lit, formula.operand((bound.var, 1 - bound.least)));
        }
        formula.add_inequalities(problem);
        problem.clauses.rows().for_each(|clause| formula.add_clause(clause));
        for &lit in assumed.iter().filter(|lit| problem.fixed.get(lit.var().index()) == Some(&None)) {
            if formula.is_free(lit) { formula.fix(lit) } else { formula.add_clause(&[lit]) }
        }
        formula.levels = problem.costs.iter().map(|cost| formula.level(cost)).collect();
        formula
    }

    /// The least and the greatest value.
    pub fn hull(&self, sum: &Linear) -> [i64; 2] {
        sum.terms.iter().fold([sum.constant; 2], |[low, high], &(node, factor)| {
            let [one, other] = self.nodes[node].range.map(|end| end.saturating_mul(factor));
            [low.saturating_add(one.min(other)), high.saturating_add(one.max(other))]
        })
    }

    fn add_node(&mut self, function: Function, inputs: Linear, range: [i64; 2]) -> Node {
        self.nodes.push(Definition { function, inputs, range });
        self.nodes.len() - 1
    }

    fn add_sum(&mut self, sum: Linear) -> Node {
        let range = self.hull(&sum);
        self.add_node(Function::Sum, sum, range)
    }

    fn compute(&mut self, node: Node, function: Function, inputs: Linear) {
        self.nodes[node].function = function;
        self.nodes[node].inputs = inputs;
    }

    fn is_free(&self, lit: Lit) -> bool {
        self.nodes[lit.var().index()].function == Function::Free
    }

    fn fix(&mut self, lit: Lit) {
        let value = lit.is_positive().into();
        self.nodes[lit.var().index()] =
            Definition { function: Function::Sum, inputs: Linear::constant(value), range: [value; 2] };
    }

    /// Keeps the sum from being positive, unless one of the literals is true.
    fn require_unless(&mut self, sum: Linear, excuses: &[Lit]) {
        let most = self.hull(&sum)[1];
        if most > 0 && !excuses.contains(&Lit::TRUE) {
            self.rows.push(excuses.iter().fold(sum, |row, &lit| row.plus_lit(lit, -most)));
        }
    }

    /// Says by rows that a literal is true exactly if the sum is positive.
    pub fn equate(&mut self, lit: Lit, sum: Linear) {
        self.require_unless(sum.clone(), &[lit]);
        self.require_unless(sum.opposite(), &[!lit]);
    }

    /// The same by computing the literal, if nothing does yet.
    fn define(&mut self, lit: Lit, sum: Linear) {
        if !self.is_free(lit) {
            return self.equate(lit, sum);
        }
        let sum = if lit.is_positive() { sum } else { sum.opposite() };
        // Rows may come to read the sum, and must not each copy a long one.
        let sum = if sum.terms.len() > 2 { Linear::of(self.add_sum(sum)) } else { sum };
        self.compute(lit.var().index(), Function::Test, sum);
    }

    /// Makes a free literal a sum that is 0 or 1.
    fn identify(&mut self, lit: Lit, sum: Linear) {
        self.compute(lit.var().index(), Function::Sum, if lit.is_positive() { sum } else { sum.opposite() });
    }

    /// A clause with one test in it is violated by as much as that test is missed, so that coming closer counts.
    fn add_clause(&mut self, clause: &[Lit]) {
        let is_test = |lit: &Lit| self.nodes[lit.var().index()].function == Function::Test;
        let (tests, others): (Vec<Lit>, Vec<Lit>) = clause.iter().copied().partition(is_test);
        if let [test] = tests[..] {
            let sum = self.nodes[test.var().index()].inputs.clone();
            self.require_unless(if test.is_positive() { sum.opposite() } else { sum }, &others);
        } else {
            self.require_unless(Linear::constant(1), clause);
        }
    }

    fn add_gates(&mut self, problem: &Problem) {
        let gates: FxHashSet<Lit> = problem.gates.definitions().map(|gate| !gate.0).collect();
        for (whole, parts) in problem.unions.definitions() {
            if self.is_free(whole) && gates.contains(&whole) {
                self.identify(whole, count(parts));
            }
        }
        let pairs = problem.clauses.rows().filter(|clause| clause.len() == 2);
        let pairs: FxHashSet<[Lit; 2]> = pairs.flat_map(|pair| [[pair[0], pair[1]], [pair[1], pair[0]]]).collect();
        let mut wholes: FxHashSet<Lit> = problem.unions.definitions().map(|union| !union.0).collect();
        for (gate, inputs) in problem.gates.definitions().filter(|gate| !wholes.remove(&gate.0)) {
            // An element of a choice counts if its atom and its condition hold, but the atom implies the condition.
            let implies_all = |&one: &Lit| inputs.iter().all(|&other| one == other || pairs.contains(&[!one, other]));
            match inputs.iter().copied().find(implies_all) {
                Some(only) if self.is_free(gate) => self.identify(gate, Linear::of_lit(only)),
                _ => self.define(gate, count(inputs).shifted(1 - inputs.len() as i64)),
            }
        }
    }

    fn add_thresholds(&mut self, problem: &Problem) {
        for same in problem.thresholds.chunk_by(|left, right| Arc::ptr_eq(&left.terms, &right.terms)) {
            let dropped = dropped_bits(same[0].terms.iter().map(|term| term.1));
            let sum = self.add_sum(weighted(&same[0].terms, dropped));
            for threshold in same {
                self.define(threshold.gate, Linear::of(sum).shifted(1 - narrow(-(-threshold.bound >> dropped))));
            }
        }
    }

    fn term(&self, var: IntVar, factor: i64) -> (Node, i64) {
        (self.first_integer + var.number(), if var.is_positive() { factor } else { -factor })
    }

    fn operand(&self, (var, constant): (IntVar, i64)) -> Linear {
        Linear { terms: vec![self.term(var, 1)], constant }
    }

    fn linear(&self, form: &Form) -> Linear {
        let terms = form.terms.iter().map(|&(var, factor)| self.term(var, narrow(factor))).collect();
        Linear { terms, constant: narrow(form.constant) }
    }

    /// Gives the variables that only stand for a literal.
    fn add_integers(&mut self, problem: &Problem) -> FxHashSet<IntVar> {
        let mut indicators = FxHashSet::default();
        let computed = problem.sources.iter().filter(|source| problem.chosen.binary_search(&source.var).is_err());
        let mut sources: Vec<_> = computed.collect();
        sources.sort_by_key(|source| source.var);
        for same in sources.chunk_by(|left, right| left.var == right.var) {
            let node = self.first_integer + same[0].var.number();
            let [low, high] = self.nodes[node].range;
            match same {
                [only] if only.value == Form::constant(1) && low >= 0 && high <= 1 => {
                    indicators.insert(only.var);
                    self.compute(node, Function::Sum, Linear::of_lit(only.condition));
                }
                [only] if only.condition == Lit::TRUE => {
                    let sum = self.linear(&only.value);
                    self.require_unless(sum.clone().shifted(-high), &[]);
                    self.require_unless(sum.clone().shifted(1 - low).opposite(), &[]);
                    self.compute(node, Function::Sum, sum);
                }
                _ => {
                    let mut operands = Linear::default();
                    for source in same {
                        let value = self.linear(&source.value);
                        let drop = self.hull(&value)[1].saturating_sub(low).max(0);
                        operands.terms.push((self.add_sum(value.plus_lit(!source.condition, -drop)), 1));
                    }
                    self.compute(node, Function::Greatest, operands);
                }
            }
        }
        for product in problem.products.iter().filter(|product| product.product.0.is_positive()) {
            let terms = product.factors.map(|factor| (self.add_sum(self.operand(factor)), 1)).into();
            let (node, shift) = (self.first_integer + product.product.0.number(), product.product.1);
            let [low, high] = self.nodes[node].range;
            let unbounded = self.add_node(Function::Product, Linear { terms, constant: 0 }, [0, 1 << 60]);
            let value = Linear::of(unbounded).shifted(-shift);
            self.require_unless(value.clone().shifted(-high), &[]);
            self.require_unless(value.clone().shifted(1 - low).opposite(), &[]);
            self.compute(node, Function::Sum, value);
        }
        indicators
    }

    fn add_inequalities(&mut self, problem: &Problem) {
        let mut inequalities = problem.inequalities.iter().peekable();
        while let Some(inequality) = inequalities.next() {
            let terms = inequality.terms.iter().map(|&(var, factor)| self.term(var, factor)).collect();
            let excess = Linear { terms, constant: -inequality.most };
            if inequalities.next_if(|next| is_comparison(inequality, next)).is_some() {
                self.define(!inequality.condition, excess);
            } else {
                self.require_unless(excess, &[!inequality.condition]);
            }
        }
    }

    fn level(&self, cost: &Cost) -> Level {
        if let Some(total) = cost.total {
            return Level { sum: self.linear(&total.form()), dropped_bits: 0 };
        }
        let dropped_bits = dropped_bits(cost.terms.iter().map(|term| term.1).chain([cost.constant]));
        Level { sum: weighted(&cost.terms, dropped_bits).shifted((cost.constant >> dropped_bits) as i64), dropped_bits }
    }
}
