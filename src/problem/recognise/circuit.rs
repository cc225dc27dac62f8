//! The problem as a circuit: what each variable is computed from, and which constraints are left once all are computed.

use crate::base::{Lit, Var};
use crate::problem::data::{Inequality, Problem, Source};
use crate::problem::form::IntVar;

/// A Boolean variable, an integer variable or a constraint, numbered in this order.
pub(crate) type Node = usize;

/// What a node is, mostly by its place in a table of the problem.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// Nothing computes it.
    Free,
    Gate(u32),
    Threshold(u32),
    Comparison(u32),
    Bound(u32),
    /// An integer with [`Circuit::sources`].
    Sourced,
    Product(u32),
    Quotient(u32),
    Clause(u32),
    Inequality(u32),
    /// That a variable, which may be a negation, is at least as great as its domain says.
    Domain(IntVar),
}

/// The weights of the true literals, which are positive, are at most `most`.
pub(super) struct Sum {
    pub terms: Vec<(Lit, i64)>,
    pub most: i64,
}

/// A list of numbers for each of many, all in one array.
#[derive(Default)]
struct Rows {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Rows {
    fn new(rows: usize, entries: impl Iterator<Item = (usize, usize)> + Clone) -> Self {
        let mut starts = vec![0; rows + 2];
        entries.clone().for_each(|(row, _)| starts[row + 2] += 1);
        (2..rows + 2).for_each(|row| starts[row] += starts[row - 1]);
        let mut items = vec![0; starts[rows + 1] as usize];
        entries.for_each(|(row, item)| {
            items[starts[row + 1] as usize] = item as u32;
            starts[row + 1] += 1;
        });
        Self { starts, items }
    }

    #[inline]
    fn get(&self, row: usize) -> &[u32] {
        &self.items[self.starts[row] as usize..self.starts[row + 1] as usize]
    }

    fn memory(&self) -> usize {
        size_of_val(&self.starts[..]) + size_of_val(&self.items[..])
    }
}

pub(crate) struct Circuit {
    /// A gate, threshold or bound among the constraints is one whose literal is fixed, or is computed otherwise.
    pub kinds: Vec<Kind>,
    pub first_integer: Node,
    pub first_constraint: Node,
    inputs: Rows,
    readers: Rows,
    sources: Rows,
}

/// Whether one holds exactly if the other does not.
fn are_opposites(one: &Inequality, other: &Inequality) -> bool {
    one.condition == !other.condition
        && one.most == -1 - other.most
        && one.terms.len() == other.terms.len()
        && one.terms.iter().all(|&(var, factor)| other.terms.contains(&(!var, factor)))
}

impl Circuit {
    pub fn new(problem: &Problem) -> Self {
        let first_integer = problem.fixed.len();
        let first_constraint = first_integer + problem.domains.len();
        let sources = problem.sources.iter().enumerate().map(|(number, source)| (source.var.number(), number));
        let mut circuit = Self {
            kinds: vec![Kind::Free; first_constraint],
            first_integer,
            first_constraint,
            inputs: Rows::default(),
            readers: Rows::default(),
            sources: Rows::new(problem.domains.len(), sources),
        };
        circuit.classify_integers(problem);
        circuit.classify_literals(problem);
        circuit.connect(problem);
        circuit
    }

    fn classify_integers(&mut self, problem: &Problem) {
        for source in problem.sources.iter() {
            self.kinds[self.first_integer + source.var.number()] = Kind::Sourced;
        }
        for (number, product) in (0..).zip(problem.products.iter()) {
            self.kinds[self.first_integer + product.product.0.number()] = Kind::Product(number);
        }
        for (number, quotient) in (0..).zip(problem.quotients.iter()) {
            self.kinds[self.first_integer + quotient.var.number()] = Kind::Quotient(number);
        }
        for var in problem.chosen.iter() {
            self.kinds[self.first_integer + var.number()] = Kind::Free;
        }
        let vars = (0..problem.domains.len()).map(IntVar::numbered);
        self.kinds.extend(vars.flat_map(|var| [Kind::Domain(var), Kind::Domain(!var)]));
    }

    fn define(&mut self, lit: Lit, kind: Kind) {
        if lit.var() != Lit::TRUE.var() && self.kinds[lit.var().index()] == Kind::Free {
            self.kinds[lit.var().index()] = kind;
        } else {
            self.kinds.push(kind);
        }
    }

    fn classify_literals(&mut self, problem: &Problem) {
        let mut inequalities = (0..).zip(problem.inequalities.iter()).peekable();
        while let Some((number, inequality)) = inequalities.next() {
            if inequalities.next_if(|next| are_opposites(inequality, next.1)).is_some() {
                self.define(inequality.condition, Kind::Comparison(number));
            } else {
                self.kinds.push(Kind::Inequality(number));
            }
        }
        for (number, threshold) in (0..).zip(problem.thresholds.iter()) {
            self.define(threshold.gate, Kind::Threshold(number));
        }
        for (number, bound) in (0..).zip(problem.bound_literals.iter()) {
            let is_condition = |&source: &u32| problem.sources[source as usize].condition.var() == bound.lit.var();
            let is_indicator = matches!(self.sources(bound.var), [only] if is_condition(only));
            if bound.lit.var() != Lit::TRUE.var() && !is_indicator {
                self.define(bound.lit, Kind::Bound(number));
            }
        }
        for (number, (gate, _)) in (0..).zip(problem.gates.definitions()) {
            self.define(gate, Kind::Gate(number));
        }
        self.kinds.extend((0..problem.clauses.len() as u32).map(Kind::Clause));
    }

    fn connect(&mut self, problem: &Problem) {
        let mut inputs = Rows { starts: vec![0], items: Vec::new() };
        let of_lit = |lit: &Lit| lit.var().index();
        let of_var = |var: IntVar| self.first_integer + var.number();
        let mut found = Vec::new();
        for (node, &kind) in self.kinds.iter().enumerate() {
            match kind {
                Kind::Free => {}
                Kind::Gate(number) => found.extend(problem.gates.get(number as usize).iter().map(of_lit)),
                Kind::Clause(number) => found.extend(problem.clauses.get(number as usize).iter().map(of_lit)),
                Kind::Threshold(number) => {
                    let threshold = &problem.thresholds[number as usize];
                    found.extend(threshold.terms.iter().map(|term| &term.0).chain([&threshold.gate]).map(of_lit));
                }
                Kind::Comparison(number) | Kind::Inequality(number) => {
                    let inequality = &problem.inequalities[number as usize];
                    found.push(of_lit(&inequality.condition));
                    found.extend(inequality.terms.iter().map(|term| of_var(term.0)));
                }
                Kind::Bound(number) => {
                    let bound = problem.bound_literals[number as usize];
                    found.extend([of_lit(&bound.lit), of_var(bound.var)]);
                }
                Kind::Sourced => {
                    for &source in self.sources.get(node - self.first_integer) {
                        let source = &problem.sources[source as usize];
                        found.push(of_lit(&source.condition));
                        found.extend(source.value.terms.iter().map(|term| of_var(term.0)));
                    }
                }
                Kind::Product(number) => {
                    found.extend(problem.products[number as usize].factors.map(|factor| of_var(factor.0)));
                }
                Kind::Quotient(number) => {
                    let quotient = &problem.quotients[number as usize];
                    found.extend(
                        quotient.dividend.terms.iter().chain(&quotient.divisor.terms).map(|term| of_var(term.0)),
                    );
                }
                Kind::Domain(var) => found.push(of_var(var)),
            }
            let proper = found.drain(..).filter(|&input| input != node && input != of_lit(&Lit::TRUE));
            inputs.items.extend(proper.map(|input| input as u32));
            inputs.starts.push(inputs.items.len() as u32);
        }
        let readings = |node: Node| inputs.get(node).iter().map(move |&input| (input as Node, node));
        self.readers = Rows::new(self.first_constraint, (0..self.kinds.len()).flat_map(readings));
        self.inputs = inputs;
    }

    #[inline]
    pub fn node_of(&self, var: IntVar) -> Node {
        self.first_integer + var.number()
    }

    /// The positive literal of a node that is a Boolean variable.
    pub fn lit_of(&self, node: Node) -> Option<Lit> {
        (node < self.first_integer).then(|| Var(node as u32).lit(true))
    }

    pub fn constraints(&self) -> std::ops::Range<Node> {
        self.first_constraint..self.kinds.len()
    }

    pub fn inputs(&self, node: Node) -> impl ExactSizeIterator<Item = Node> + Clone {
        self.inputs.get(node).iter().map(|&input| input as Node)
    }

    pub fn readers(&self, node: Node) -> impl ExactSizeIterator<Item = Node> + Clone {
        let readers = if node < self.first_constraint { self.readers.get(node) } else { &[] };
        readers.iter().map(|&reader| reader as Node)
    }

    /// The places of a variable's sources in the problem.
    #[inline]
    pub fn sources(&self, var: IntVar) -> &[u32] {
        self.sources.get(var.number())
    }

    /// The literals that a gate makes this one the conjunction of, if it does.
    pub fn conjuncts<'a>(&self, problem: &'a Problem, lit: Lit) -> Option<&'a [Lit]> {
        let Kind::Gate(number) = self.kinds[lit.var().index()] else { return None };
        problem.gates.get(number as usize).split_first().filter(|row| *row.0 == lit).map(|row| row.1)
    }

    /// What the domain of an integer says, if the source makes that a sum of literals.
    pub(super) fn sum_of(&self, problem: &Problem, source: &Source) -> Option<Sum> {
        if source.condition != Lit::TRUE || source.value.terms.len() < 2 {
            return None;
        }
        let mut most = i128::from(problem.high(source.var)) - source.value.constant;
        let mut terms = Vec::new();
        for &(var, factor) in &source.value.terms {
            match (problem.domains[var.number()], self.sources(var)) {
                ([low, high], _) if low == high => most -= factor * i128::from(low),
                ([0, 1], &[only]) => {
                    terms.push((problem.sources[only as usize].condition.with(factor > 0), factor.abs() as i64));
                    most -= factor.min(0);
                }
                _ => return None,
            }
        }
        Some(Sum { terms, most: most as i64 })
    }

    /// The number of nodes and wires.
    pub fn size(&self) -> usize {
        self.kinds.len() + self.inputs.items.len()
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.kinds[..]) + self.inputs.memory() + self.readers.memory() + self.sources.memory()
    }
}
