//! Clauses with full lists of occurrences.

use std::ops::Range;

use crate::base::{Buffer, Lists, Lit};

#[derive(Default)]
pub(in crate::cdcl) struct Formula {
    /// Those of each clause, in ascending order.
    lits: Buffer<Lit>,
    /// `None` for a clause that has been removed.
    clauses: Buffer<Option<Range<u32>>>,
    /// For each literal. They include removed clauses.
    occurrences: Lists<u32>,
}

impl Formula {
    /// Adds a clause, unless it has a literal and its negation.
    pub fn add(&mut self, clause: &mut Vec<Lit>) {
        if normalise(clause) {
            let (number, start) = (self.clauses.len() as u32, self.lits.len() as u32);
            self.lits.extend_from_slice(clause);
            self.clauses.push(Some(start..self.lits.len() as u32));
            clause.iter().for_each(|lit| self.occurrences.push(lit.index(), number));
        }
    }

    pub fn remove(&mut self, number: u32) {
        self.clauses[number as usize] = None;
    }

    /// The numbers that clauses have got so far.
    pub fn numbers(&self) -> Range<u32> {
        0..self.clauses.len() as u32
    }

    pub fn get(&self, number: u32) -> Option<&[Lit]> {
        self.clauses[number as usize].as_ref().map(|places| &self.lits[places.start as usize..places.end as usize])
    }

    pub fn all(&self) -> impl Iterator<Item = &[Lit]> {
        self.numbers().filter_map(|number| self.get(number))
    }

    /// The clauses that have a literal, with their numbers.
    pub fn with(&self, lit: Lit) -> impl Iterator<Item = (u32, &[Lit])> + Clone {
        self.occurrences.get(lit.index()).iter().filter_map(|&number| Some((number, self.get(number)?)))
    }

    /// At least as many as [`Self::with`] gives.
    pub fn count(&self, lit: Lit) -> usize {
        self.occurrences.get(lit.index()).len()
    }
}

/// Sorts a clause and drops repeats. Tells whether it can be false.
pub(super) fn normalise(clause: &mut Vec<Lit>) -> bool {
    clause.sort_unstable();
    clause.dedup();
    !clause.windows(2).any(|pair| pair[0] == !pair[1])
}

#[cfg(test)]
impl Formula {
    /// Variables are numbered from 1, with a minus for negation.
    pub(super) fn of(clauses: &[&[i32]]) -> Self {
        let lit = |&number: &i32| crate::base::Var(number.unsigned_abs()).lit(number > 0);
        let mut formula = Self::default();
        clauses.iter().for_each(|clause| formula.add(&mut clause.iter().map(lit).collect()));
        formula
    }

    pub(super) fn sorted(&self) -> Vec<&[Lit]> {
        let mut clauses: Vec<_> = self.all().collect();
        clauses.sort_unstable();
        clauses
    }
}
