//! The variables, constraints and costs of a ground problem.
//!
//! Its literals and integer variables are those of the engine that it was loaded into. Every answer set satisfies it,
//! so whatever follows from it may be learned. The converse needs the engine: lazy rules and minimality are not here.

use std::sync::Arc;

use super::form::{Form, IntVar, View};
use crate::base::{Buffer, Lit};

/// A smaller bound on a count says little more than "some" or "at most one".
pub(crate) const LEAST_QUOTA: i64 = 3;

/// Rows of literals, one after the other.
#[derive(Clone, Default)]
pub(crate) struct Table {
    lits: Buffer<Lit>,
    ends: Buffer<usize>,
}

impl Table {
    pub fn push(&mut self, row: impl IntoIterator<Item = Lit>) {
        self.lits.extend(row);
        self.ends.push(self.lits.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The literals of all rows.
    pub fn size(&self) -> usize {
        self.lits.len()
    }

    pub fn get(&self, row: usize) -> &[Lit] {
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.lits[start..self.ends[row]]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Lit]> + Clone {
        (0..self.len()).map(|row| self.get(row))
    }

    /// Each row as its first literal and the others.
    pub fn definitions(&self) -> impl Iterator<Item = (Lit, &[Lit])> + Clone {
        self.rows().map(|row| (row[0], &row[1..]))
    }

    fn memory(&self) -> usize {
        self.lits.memory() + self.ends.memory()
    }
}

/// The gate is true exactly if the weights of the true literals reach the bound. Weights may be negative.
#[derive(Clone)]
pub(crate) struct Threshold {
    pub gate: Lit,
    /// Bounds on one sum share them.
    pub terms: Arc<[(Lit, i128)]>,
    pub bound: i128,
}

/// At most one member is true, or exactly one. Other constraints say so too.
#[derive(Clone)]
pub(crate) struct Group {
    pub members: Box<[Lit]>,
    pub is_exact: bool,
}

/// If the condition is true, the terms add up to at most `most`. Factors are positive, and variables may be negated.
#[derive(Clone)]
pub(crate) struct Inequality {
    pub condition: Lit,
    pub terms: Box<[(IntVar, i64)]>,
    pub most: i64,
}

/// How a variable that nothing chooses is computed: it is the greatest value whose condition holds, and without one at its
/// least. Other constraints say so too.
#[derive(Clone)]
pub(crate) struct Source {
    pub var: IntVar,
    pub condition: Lit,
    pub value: Form,
}

/// The literal is true exactly if the variable, which is no negation, is at least this.
#[derive(Clone, Copy)]
pub(crate) struct BoundLiteral {
    pub lit: Lit,
    pub var: IntVar,
    pub least: i64,
}

/// Each is a variable plus a constant, and none is negative.
#[derive(Clone, Copy)]
pub(crate) struct Product {
    pub product: (IntVar, i64),
    pub factors: [(IntVar, i64); 2],
}

/// A variable that is one value divided by another, rounded towards 0. Other constraints say so too.
#[derive(Clone)]
pub(crate) struct Quotient {
    pub var: IntVar,
    pub dividend: Form,
    pub divisor: Form,
}

/// A rule for an atom on a positive cycle. A true atom needs one whose body is true, and whose inner atoms have been
/// derived before it.
#[derive(Clone)]
pub(crate) struct Support {
    /// The number of the atom among [`Problem::cyclic`].
    pub head: u32,
    pub body: Lit,
    /// The positive atoms of the body that are on the same cycles. An aggregate, which needs only some, lists none.
    pub inner: Box<[u32]>,
}

/// The costs of one priority.
#[derive(Clone, Default)]
pub(crate) struct Cost {
    /// Weights are positive.
    pub terms: Buffer<(Lit, i128)>,
    pub constant: i128,
    /// If some cost is no sum of literals: the whole cost. The constant and the terms are then a lower bound on it.
    pub total: Option<View>,
}

#[derive(Clone, Default)]
pub(crate) struct Problem {
    /// For each Boolean variable, its value if every answer set has the same.
    pub fixed: Buffer<Option<bool>>,
    /// The least and the greatest value of each integer variable.
    pub domains: Buffer<[i64; 2]>,
    /// The atoms that choices, disjunctions and cycles through negation guess, and the integers that choices set.
    pub guessed: Buffer<Lit>,
    pub chosen: Buffer<IntVar>,

    pub clauses: Table,
    /// The first literal of a row is true exactly if all the others are. With all negated, that is a disjunction.
    pub gates: Table,
    /// The first literal of a row is true exactly if one of the others is, which exclude each other. So it is their
    /// sum. Other constraints say so too.
    pub unions: Table,
    /// The literals that presolve has replaced, each with its replacement. What is appended later may still have them.
    pub replaced: Buffer<[Lit; 2]>,
    pub thresholds: Buffer<Threshold>,
    pub groups: Buffer<Group>,

    pub inequalities: Buffer<Inequality>,
    pub sources: Buffer<Source>,
    pub bound_literals: Buffer<BoundLiteral>,

    pub products: Buffer<Product>,
    pub quotients: Buffer<Quotient>,

    /// The atoms on positive cycles. Several may share a literal.
    pub cyclic: Buffer<Lit>,
    pub supports: Buffer<Support>,
    /// The edges between numbered nodes whose literals are true must form no cycle.
    pub edges: Buffer<([u32; 2], Lit)>,

    /// From the highest priority down.
    pub costs: Vec<Cost>,
    /// For each of those, if the costs have integers in them: what varies beyond the terms.
    pub cost_rests: Vec<Form>,
}

impl Problem {
    /// Whether it has costs, a sum with weights, or a constraint between integers.
    pub fn has_arithmetic(&self) -> bool {
        let mut sums = self.thresholds.chunk_by(|left, right| Arc::ptr_eq(&left.terms, &right.terms));
        !self.costs.is_empty()
            || !self.inequalities.is_empty()
            || sums.any(|same| same[0].terms.iter().any(|term| term.1.abs() > 1))
    }

    /// Whether a count has a bound that is too large for clauses to do as well.
    pub fn has_quotas(&self) -> bool {
        self.thresholds.iter().any(|threshold| threshold.bound.abs() >= LEAST_QUOTA.into())
    }

    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.fixed[lit.var().index()].map(|value| value == lit.is_positive())
    }

    /// The least value of a variable, which may be a negation.
    #[inline]
    pub fn low(&self, var: IntVar) -> i64 {
        let [low, high] = self.domains[var.number()];
        if var.is_positive() { low } else { -high }
    }

    pub fn high(&self, var: IntVar) -> i64 {
        -self.low(!var)
    }

    pub fn memory(&self) -> usize {
        let sums = self.thresholds.chunk_by(|left, right| Arc::ptr_eq(&left.terms, &right.terms));
        let lists = sums.map(|same| size_of_val(&*same[0].terms)).sum::<usize>()
            + self.groups.iter().map(|group| size_of_val(&*group.members)).sum::<usize>()
            + self.inequalities.iter().map(|inequality| size_of_val(&*inequality.terms)).sum::<usize>()
            + self.supports.iter().map(|support| size_of_val(&*support.inner)).sum::<usize>()
            + self.costs.iter().map(|cost| cost.terms.memory()).sum::<usize>();
        lists + self.table_memory()
    }

    /// The bytes that are known without a look at each constraint.
    pub fn table_memory(&self) -> usize {
        let boolean = self.clauses.memory() + self.gates.memory() + self.unions.memory() + self.thresholds.memory();
        let integer = self.domains.memory() + self.inequalities.memory() + self.bound_literals.memory();
        let integer = integer + self.sources.memory();
        let boolean = boolean + self.replaced.memory();
        boolean + integer + self.fixed.memory() + self.guessed.memory() + self.supports.memory() + self.edges.memory()
    }
}
