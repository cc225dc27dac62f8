//! The numbers in a column of some facts, as runs of consecutive ones.

use super::database::Database;
use crate::program::{Compiled, PredId};
use crate::symbol::Symbol;

impl Database {
    /// Those of the facts that have the given values, in ascending order. `given` has none for the column. An empty run
    /// comes first if there are other terms in it.
    pub fn runs(
        &mut self,
        pred: PredId,
        given: &[Option<Symbol>],
        column: usize,
        program: &Compiled,
    ) -> Vec<[i128; 2]> {
        let mut runs: Vec<Option<[i128; 2]>> = match program.numbers.range(pred) {
            None => {
                let rows = self.matching(pred, given).to_vec();
                rows.into_iter().map(|row| self.number(pred, row, column).map(|value| [value; 2])).collect()
            }
            Some(range) => {
                let key = [&given[..range.column], &given[range.column + 1..], &[None; 2]].concat();
                let wanted = given[range.column].map(|value| self.symbols.as_integer(value).map(i128::from));
                let rows = self.matching(range.ends, &key).to_vec();
                let run = |row: u32| {
                    let [low, high] = [2, 1].map(|back| self.number(range.ends, row, key.len() - back).unwrap_or(0));
                    let is_met = wanted
                        .map_or(low <= high, |wanted| wanted.is_some_and(|wanted| (low..=high).contains(&wanted)));
                    let other = || {
                        self.number(range.ends, row, column - usize::from(column > range.column))
                            .map(|value| [value; 2])
                    };
                    is_met.then(|| if column == range.column { Some([low, high]) } else { other() })
                };
                rows.into_iter().filter_map(run).collect()
            }
        };
        runs.sort_unstable();
        let mut merged: Vec<[i128; 2]> = runs.contains(&None).then_some([1, 0]).into_iter().collect();
        for [low, high] in runs.into_iter().flatten() {
            match merged.last_mut().filter(|last| last[0] <= last[1] && low <= last[1] + 1) {
                Some(last) => last[1] = last[1].max(high),
                None => merged.push([low, high]),
            }
        }
        merged
    }

    /// Whether some fact has the given values.
    pub fn has_fact(&mut self, pred: PredId, given: &[Option<Symbol>], program: &Compiled) -> bool {
        match program.numbers.range(pred) {
            Some(range) => !self.runs(pred, given, range.column, program).is_empty(),
            None => !self.matching(pred, given).is_empty(),
        }
    }

    fn number(&self, pred: PredId, row: u32, column: usize) -> Option<i128> {
        self.symbols.as_integer(self.relation(pred).rows.get(row)[column]).map(i128::from)
    }
}
