//! Telling when the atoms that completions name have no end.
//!
//! Completing `p(X) :- p(X+1).` names one atom after the other, and where each atom names several, the chain is a tree.
//! A program that is finite draws its atoms from its tables, so those limit the depth and the width of the tree.

use crate::limits::Buffer;
use crate::store::{Database, Var};

/// The tree may have a few layers for each row of the longest table, and be as wide as a product of two. Each is taken
/// to be a little larger than it is.
const RULES_PER_STEP: u32 = 4;
const SPARE: u32 = 16;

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
        let (longest, all) = (sizes.clone().max().unwrap_or(0), sizes.fold(SPARE, u32::saturating_add));
        let (deepest, widest) = (SPARE.saturating_add(longest.saturating_mul(RULES_PER_STEP)), all.saturating_mul(all));
        Self { deepest, widest, ..Self::default() }
    }

    /// Counts the completion of one of so many variables, unless it is one too many.
    pub fn admit(&mut self, var: Var, vars: usize) -> bool {
        self.depths.resize(vars, 0);
        let depth = self.depths[var.index()];
        self.widths.resize(self.widths.len().max(depth as usize + 1), 0);
        let width = &mut self.widths[depth as usize];
        let is_admitted = depth == 0 || depth < self.deepest && *width < self.widest;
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
    fn offspring(children: usize) -> usize {
        let (mut generations, mut vars, mut next) = (Generations::with_tables([3, 5].into_iter()), 1, 0);
        while next < vars {
            if generations.admit(Var(next as u32), vars) {
                vars += children;
                generations.beget(Var(next as u32), vars);
            }
            next += 1;
        }
        vars
    }

    #[test]
    fn chains_and_trees_end() {
        assert_eq!(offspring(1), 37);
        assert!((24 * 24..36 * 24 * 24 * 3).contains(&offspring(3)));
    }
}
