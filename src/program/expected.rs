//! What rules have been compiled for, as far as the facts have a say.
//!
//! Compiling reads three things off a table: whether there is one, which columns have a negative integer, and estimates.
//! Fewer facts do no harm. More call for other rules only once the estimates are off by more than a factor of two, so a
//! table that grows row by row has the program compiled a logarithmic number of times.

use super::facts::FactTable;
use crate::symbol::{Symbol, Symbols};

/// Numbers up to this never make a column wide.
const SMALL: u64 = 16;

#[derive(Clone)]
pub(crate) struct Expected {
    most_cells: usize,
    columns: Vec<Column>,
}

#[derive(Clone)]
struct Column {
    may_be_signed: bool,
    greatest_magnitude: u64,
}

fn magnitude(cell: Symbol, symbols: &Symbols) -> u64 {
    symbols.as_integer(cell).map_or(0, i64::unsigned_abs)
}

impl Expected {
    /// For the table that compiling has seen.
    pub fn new(table: &FactTable, arity: usize, symbols: &Symbols) -> Self {
        let column = |column: usize| {
            let greatest = table[column..].iter().step_by(arity).map(|&cell| magnitude(cell, symbols)).max();
            Column {
                // Nothing asks for the signs in a program without weights.
                may_be_signed: table.signed.get().is_none_or(|signed| signed[column]),
                greatest_magnitude: greatest.unwrap_or(0).saturating_mul(2).max(SMALL),
            }
        };
        Self { most_cells: 2 * table.len(), columns: (0..arity).map(column).collect() }
    }

    /// Whether the rules suit a table. Its first so many cells have been looked at before.
    pub fn covers(&self, table: &FactTable, known: usize, symbols: &Symbols) -> bool {
        let fits = |(&cell, column): (&Symbol, &Column)| {
            magnitude(cell, symbols) <= column.greatest_magnitude && (column.may_be_signed || !symbols.is_signed(cell))
        };
        table.len() <= self.most_cells && table.iter().skip(known).zip(self.columns.iter().cycle()).all(fits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::testing::compiled_with_symbols;

    fn covers(rules: &str, added: &str) -> bool {
        let (old, symbols) = compiled_with_symbols(&format!("w(a,-1,50). w(b,2,3). {rules}"));
        let (new, _) = compiled_with_symbols(&format!("w(a,-1,50). w(b,2,3). {added}"));
        let [old, new] = [&old, &new].map(|program| program.facts.values().next().unwrap());
        Expected::new(old, 3, &symbols).covers(new, old.len(), &symbols)
    }

    #[test]
    fn rows_and_numbers_may_double() {
        let added = ["w(a,16,100). w(b,-16,0).", "w(a,0,0). w(a,1,1). w(a,2,2).", "w(a,17,0).", "w(a,0,-101)."];
        assert_eq!(added.map(|added| covers("", added)), [true, false, false, false]);
    }

    #[test]
    fn a_new_sign_counts_only_beside_weights() {
        let weighed = "{ p(X) } :- w(X,_,_). :- #sum { W,X : p(X), w(X,_,W) } > 9.";
        assert_eq!(
            [covers("", "w(a,0,-1)."), covers(weighed, "w(a,0,-1)."), covers(weighed, "w(a,-2,1).")],
            [true, false, true]
        );
    }
}
