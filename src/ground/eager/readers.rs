//! The rules of a stratum that have something new to read.
//!
//! Generators write thousands of rules for one predicate, which only constants tell apart. So the rules are indexed by
//! their constants.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::base::hash_words;
use crate::program::{Atom, Expr, PredId};
use crate::store::Rows;

/// The rules whose atoms have constants in the same columns, by the hash of those.
struct Index {
    columns: Vec<usize>,
    rules: FxHashMap<u64, Vec<u32>>,
    all: Vec<u32>,
}

#[derive(Default)]
pub(super) struct Recursive {
    indexes: FxHashMap<PredId, Vec<Index>>,
}

impl Recursive {
    pub fn add(&mut self, atom: &Atom, rule: u32) {
        let constant = |(column, arg): (usize, &Expr)| match arg {
            Expr::Const(symbol) => Some((column, symbol.bits())),
            _ => None,
        };
        let (columns, words): (Vec<_>, Vec<_>) = atom.args.iter().enumerate().filter_map(constant).unzip();
        let indexes = self.indexes.entry(atom.pred).or_default();
        let place = indexes.iter().position(|index| index.columns == columns).unwrap_or_else(|| {
            indexes.push(Index { columns, rules: FxHashMap::default(), all: Vec::new() });
            indexes.len() - 1
        });
        indexes[place].rules.entry(hash_words(words.into_iter())).or_default().push(rule);
        indexes[place].all.push(rule);
    }

    /// Adds the rules that may match one of the new rows, and perhaps others.
    pub fn wake(&self, pred: PredId, rows: &Rows, new: Range<u32>, due: &mut BTreeSet<u32>) {
        for index in self.indexes.get(&pred).into_iter().flatten().filter(|_| !new.is_empty()) {
            if index.rules.len() <= new.len() {
                due.extend(&index.all);
                continue;
            }
            for row in new.clone().map(|row| rows.get(row)) {
                let key = hash_words(index.columns.iter().map(|&column| row[column].bits()));
                due.extend(index.rules.get(&key).into_iter().flatten());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbol::Symbol;

    #[test]
    fn a_row_wakes_the_rules_that_agree_with_it() {
        let (mut readers, number) = (Recursive::default(), |value| Symbol::from_small(value).unwrap());
        let firsts = [Expr::Const(number(1)), Expr::Const(number(2)), Expr::Var(0)];
        for (rule, first) in (0..).zip(firsts) {
            readers.add(&Atom { pred: PredId(0), args: vec![first, Expr::Var(1)], span: Default::default() }, rule);
        }
        let (mut rows, mut due) = (Rows::new(2), BTreeSet::new());
        rows.insert(&[number(2), number(1)]);
        readers.wake(PredId(0), &rows, 0..1, &mut due);
        assert_eq!(Vec::from_iter(due), [1, 2]);
    }
}
