//! One side of a row, as a capacity for Boolean literals with positive weights.

use crate::propagate::relaxation::row::{Domain, Draft, Row};

/// A Boolean column, or one minus it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Literal(pub u32);

impl Literal {
    fn column(self) -> u32 {
        self.0 >> 1
    }

    fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn value(self, values: &[f64]) -> f64 {
        let value = values[self.column() as usize];
        if self.is_negated() { 1.0 - value } else { value }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub literal: Literal,
    pub weight: i128,
}

pub(super) struct Knapsack {
    pub items: Vec<Item>,
    pub capacity: i128,
}

impl Knapsack {
    /// Those of both sides. Other columns count with their least.
    pub fn of<'a>(row: &'a Row, domains: &'a [Domain]) -> impl Iterator<Item = Self> + 'a {
        row.sides().map(move |(sign, mut capacity)| {
            let mut items = Vec::new();
            for term in &row.terms {
                let (factor, domain) = (sign * i128::from(term.factor), domains[term.index()]);
                capacity -= factor * domain.cheapest(factor);
                if domain == Domain::BOOLEAN {
                    items
                        .push(Item { literal: Literal(2 * term.column + u32::from(factor < 0)), weight: factor.abs() });
                }
            }
            Self { items, capacity }
        })
    }

    pub fn row(&self, domains: &[Domain]) -> Option<Row> {
        let mut draft = Draft::default();
        draft.add_product(-1, self.capacity);
        for &Item { literal, weight } in &self.items {
            draft.add_term(literal.column(), if literal.is_negated() { -weight } else { weight });
            draft.add_product(weight, literal.is_negated().into());
        }
        Row::at_most_zero(draft, domains)
    }
}
