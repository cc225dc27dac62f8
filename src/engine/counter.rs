//! A cardinality constraint as clauses over its partial sums: a sequential counter (Sinz).
//!
//! A nogood from the constraint itself names the very literals that were lost, and a proof may need one for each subset.
//! With a literal for "the first i terms lose at least j", one nogood covers them all. Most constraints never need that,
//! so only those that keep failing get it (Abío and Stuckey).

use std::ops::RangeInclusive;

use crate::base::Lit;
use crate::cdcl::Cdcl;

/// No counter has more variables than this.
const MOST_CELLS: i64 = 1 << 15;

pub(super) struct Counter {
    /// In the order of their variables, which keeps neighbours in the program together.
    terms: Vec<(Lit, i64)>,
    /// For each term, the losses up to it that can occur and can matter.
    columns: Vec<RangeInclusive<i64>>,
}

impl Counter {
    /// For unassigned terms, none heavier than the slack. There is none unless they count, but for conditions.
    pub fn new(mut terms: Vec<(Lit, i64)>, slack: i64) -> Option<Self> {
        debug_assert!(terms.iter().all(|term| term.1 <= slack));
        if slack >= MOST_CELLS {
            return None;
        }
        let total: i64 = terms.iter().map(|term| term.1).sum();
        // Weights make it wide, and what it learns about one partial sum seldom serves again.
        if terms.iter().any(|term| 1 < term.1 && term.1 < total - slack) {
            return None;
        }
        // A term that is enough by itself, as a condition is, would widen all columns after it.
        terms.sort_unstable_by_key(|term| (term.1 >= total - slack, term.0.var()));
        let (mut before, mut wanted) = (total, slack + 1..=slack + 1);
        let column = |&(_, weight): &(Lit, i64)| {
            before -= weight;
            let (low, high) = (*wanted.start(), *wanted.end());
            let highest = if low <= before { high.min(before) } else { high - weight };
            let lowest = if high > weight { (low - weight).max(1) } else { low };
            std::mem::replace(&mut wanted, lowest..=highest)
        };
        let mut columns: Vec<_> = terms.iter().rev().map(column).collect();
        columns.reverse();
        let counter = Self { terms, columns };
        (total > slack && counter.cells() <= MOST_CELLS).then_some(counter)
    }

    fn cells(&self) -> i64 {
        self.columns.iter().map(|column| (column.end() - column.start() + 1).max(0)).sum()
    }

    /// Adds the clauses if the literals in the constraint's conflicts outweigh them, and tells whether it has.
    pub fn add_if_worth(&self, blamed: u64, cdcl: &mut Cdcl) -> bool {
        let per_term = self.cells() as u64 / self.terms.len() as u64;
        if per_term < cdcl.tuning.fewest_cells_per_term
            || blamed < self.cells() as u64 * cdcl.tuning.blame_per_counted_term
        {
            return false;
        }
        let (mut first, mut cells) = (1, Vec::new());
        for (&(kept, weight), column) in self.terms.iter().zip(&self.columns) {
            let before = |loss: i64| match usize::try_from(loss - first) {
                _ if loss <= 0 => Lit::TRUE,
                place => cells.get(place.expect("a column has what the next one reads")).copied().unwrap_or(Lit::FALSE),
            };
            let cell = |loss: i64| define_cell(!kept, before(loss), before(loss - weight), cdcl);
            (cells, first) = (column.clone().map(cell).collect(), *column.start());
        }
        cdcl.add_clause(&[!cells[0]]);
        true
    }
}

/// A literal that holds if `without` does, or `lost` and `with`. `without` must imply `with`.
fn define_cell(lost: Lit, without: Lit, with: Lit, cdcl: &mut Cdcl) -> Lit {
    if (without, with) == (Lit::FALSE, Lit::TRUE) {
        return lost;
    }
    let cell = cdcl.new_var().lit(true);
    for clause in [&[!without, cell][..], &[!lost, !with, cell], &[!cell, with], &[!cell, lost, without]] {
        cdcl.add_clause(clause);
    }
    cell
}

#[cfg(test)]
mod tests {
    use super::super::Engine;
    use super::*;

    use crate::cdcl::testing::lits;

    #[test]
    fn it_allows_just_the_losses_within_the_slack() {
        for (seed, bits) in (0..3).flat_map(|seed| (0..256).map(move |bits| (seed, bits))) {
            let mut engine = Engine::default();
            // So many of the first seven must hold, unless the last does.
            let least = 3 + seed;
            let terms: Vec<_> = lits::<8>(&mut engine.cdcl).into_iter().zip([1, 1, 1, 1, 1, 1, 1, least]).collect();
            let slack = 7;
            assert!(Counter::new(terms.clone(), slack).unwrap().add_if_worth(u64::MAX, &mut engine.cdcl));
            let mut loss = 0;
            for (place, &(lit, weight)) in terms.iter().enumerate() {
                engine.cdcl.add_clause(&[lit.with(bits >> place & 1 == 1)]);
                loss += if bits >> place & 1 == 1 { 0 } else { weight };
            }
            let holds = engine.propagate().unwrap();
            assert_eq!(holds, loss <= slack, "seed {seed}");
            assert!(!holds || engine.cdcl.trail.lits().len() == engine.cdcl.trail.vars());
        }
    }
}
