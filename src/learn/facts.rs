//! What the examples say about the predicates that are the same in all their answer sets.

use rustc_hash::{FxHashMap, FxHashSet};

use super::form::{Atom, Expr};
use crate::{Model, Term};

/// So many atoms of a predicate in one example are enough to tell what it is like.
const MOST_ROWS: usize = 20_000;

/// The values of an atom's variables in each example.
#[derive(Default)]
pub(super) struct Table(Vec<Vec<Vec<Term>>>);

impl Table {
    /// Each model holds the facts of one example. There is a column for each occurrence of a variable.
    pub fn new(atom: &Atom, models: &[Model]) -> Self {
        let row = |fact: &Term| {
            let mut row = Vec::new();
            read(atom, fact, &mut row).then_some(row)
        };
        let rows = |model: &Model| {
            model.atoms_of(&atom.name, atom.arguments.len()).iter().filter_map(row).take(MOST_ROWS).collect()
        };
        Self(models.iter().map(rows).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(Vec::is_empty)
    }

    /// With the number of their example.
    pub fn values(&self, column: usize) -> impl Iterator<Item = (usize, &Term)> {
        self.0.iter().enumerate().flat_map(move |(example, rows)| rows.iter().map(move |row| (example, &row[column])))
    }

    /// Whether the column has integers that differ within an example, so that it can order something.
    pub fn can_order(&self, column: usize) -> bool {
        self.values(column).all(|(_, value)| value.as_integer().is_some()) && !self.determines(&[], column)
    }

    /// Whether the rows of an example that agree on the keys also agree on the column.
    pub fn determines(&self, keys: &[usize], column: usize) -> bool {
        self.0.iter().all(|rows| {
            let mut seen = FxHashMap::default();
            rows.iter().all(|row| *seen.entry(project(row, keys)).or_insert(&row[column]) == &row[column])
        })
    }

    /// The number of different keys, summed over the examples.
    pub fn keys(&self, keys: &[usize]) -> usize {
        self.0.iter().map(|rows| rows.iter().map(|row| project(row, keys)).collect::<FxHashSet<_>>().len()).sum()
    }

    /// Whether some keys of an example have more rows than others.
    pub fn is_uneven(&self, keys: &[usize]) -> bool {
        self.0.iter().any(|rows| {
            let mut counts = FxHashMap::<_, usize>::default();
            for row in rows {
                *counts.entry(project(row, keys)).or_default() += 1;
            }
            counts.values().min() != counts.values().max()
        })
    }
}

fn project<'a>(row: &'a [Term], columns: &[usize]) -> Vec<&'a Term> {
    columns.iter().map(|&column| &row[column]).collect()
}

/// Adds the values of the variables to the row, and tells whether the arguments match.
fn read(atom: &Atom, fact: &Term, row: &mut Vec<Term>) -> bool {
    let matches = |(argument, value): (&Expr, &Term)| match argument {
        Expr::Variable(_) => {
            row.push(value.clone());
            true
        }
        Expr::Value(constant) => constant == value,
        Expr::Function(inner) => value.name() == Some(&inner.name) && read(inner, value, row),
        Expr::Any | Expr::Operation(..) => true,
    };
    atom.arguments.len() == fact.arguments().len() && atom.arguments.iter().zip(fact.arguments()).all(matches)
}
