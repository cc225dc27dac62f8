//! Telling when the atoms that completions name have no end.
//!
//! Completing `p(X) :- p(X+1).` names one atom after the other, and where each atom names several, the chain is a tree.
//! A program that is finite draws its atoms from its tables, so those limit the depth and the width of the tree.

use crate::base::{Buffer, Var};
use crate::store::Database;

/// Each table is taken to be this much larger than it is.
const SPARE: u32 = 16;
/// A thorough search lets the tree have this many layers for each row of a table, and be as wide as a product of two.
const RULES_PER_STEP: u32 = 4;

#[derive(Default)]
pub(super) struct Generations {
    /// For each variable: through how many completions in a row it came to be.
    depths: Buffer<u32>,
    /// For each depth: how many of its atoms have been completed.
    widths: Buffer<u32>,
    deepest: u32,
    widest: u32,
}

impl Generations {
    pub fn new(db: &Database) -> Self {
        Self::with_tables(db.relations.iter().filter(|relation| relation.is_facts()).map(|table| table.rows.len()))
    }

    fn with_tables(sizes: impl Iterator<Item = u32> + Clone) -> Self {
        let (deepest, widest) = (SPARE + sizes.clone().max().unwrap_or(0), sizes.fold(SPARE, u32::saturating_add));
        Self { deepest, widest, ..Self::default() }
    }

    /// Counts the completion of one of so many variables, unless it is one too many.
    pub fn admit(&mut self, var: Var, vars: usize, is_thorough: bool) -> bool {
        self.depths.resize(vars, 0);
        let depth = self.depths[var.index()];
        self.widths.resize(self.widths.len().max(depth as usize + 1), 0);
        let width = &mut self.widths[depth as usize];
        let (layers, breadth) = if is_thorough { (RULES_PER_STEP, self.widest) } else { (1, 1) };
        let is_admitted = depth == 0 || depth / layers < self.deepest && *width / breadth < self.widest;
        *width += u32::from(is_admitted);
        is_admitted
    }

    /// Takes the variables that are new since [`Self::admit`] to be children of that one.
    pub fn beget(&mut self, var: Var, vars: usize) {
        self.depths.resize(vars, self.depths[var.index()] + 1);
    }

    pub fn memory(&self) -> usize {
        self.depths.memory() + self.widths.memory()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many variables come about if each completion names so many.
    fn offspring(children: usize, is_thorough: bool) -> usize {
        let (mut generations, mut vars, mut next) = (Generations::with_tables([3, 5].into_iter()), 1, 0);
        while next < vars {
            if generations.admit(Var(next as u32), vars, is_thorough) {
                vars += children;
                generations.beget(Var(next as u32), vars);
            }
            next += 1;
        }
        vars
    }

    #[test]
    fn chains_and_trees_end() {
        assert_eq!([offspring(1, false), offspring(1, true)], [22, 85]);
        assert!(offspring(3, false) < 21 * 24 * 3 && offspring(3, true) < 84 * 24 * 24 * 3);
    }
}
