//! Groups of literals of which at most one, or exactly one, is true in every model.
//!
//! The constraints say so already. This is for those who can do better if they know.

use crate::base::{Buffer, Lists, Lit};
use crate::cdcl::{Cdcl, Trail};

/// Smaller groups are not worth knowing.
const SMALLEST: usize = 2;

#[derive(Clone, Default)]
pub(crate) struct Groups {
    members: Lists<Lit>,
    is_exact: Buffer<bool>,
    /// For each literal.
    groups: Lists<u32>,
    /// Clauses that have yet to be compared with the groups.
    clauses: Lists<Lit>,
}

impl Groups {
    pub fn add_at_most_one(&mut self, lits: &[Lit]) {
        if lits.len() >= SMALLEST {
            for &lit in lits {
                self.members.push(self.is_exact.len(), lit);
                self.groups.push(lit.index(), self.is_exact.len() as u32);
            }
            self.is_exact.push(false);
        }
    }

    pub fn add_at_least_one(&mut self, lits: impl Iterator<Item = Lit>) {
        let clause = self.clauses.len();
        lits.for_each(|lit| self.clauses.push(clause, lit));
    }

    /// Finds the groups that have one of the clauses in them. Only on level 0.
    pub fn find_exact(&mut self, trail: &Trail) {
        let clauses = std::mem::take(&mut self.clauses);
        for clause in (0..clauses.len()).map(|clause| clauses.get(clause)) {
            let open = clause.iter().filter(|&&lit| !trail.is_false(lit));
            for &group in open.clone().next().map_or(&[][..], |first| self.groups.get(first.index())) {
                self.is_exact[group as usize] |=
                    open.clone().all(|lit| self.groups.get(lit.index()).binary_search(&group).is_ok());
            }
        }
    }

    /// Has the members of the exact groups from this one on tried as true at first. That settles a group with one
    /// decision, whereas ruling members out may leave many groups with the same last one.
    pub fn prefer_members(&self, first: u32, cdcl: &mut Cdcl) {
        for group in (first..self.len()).filter(|&group| self.is_exact(group)) {
            self.members(group).iter().for_each(|&member| cdcl.order.prefer(member));
        }
    }

    pub fn len(&self) -> u32 {
        self.is_exact.len() as u32
    }

    /// The groups that a literal is in, in ascending order.
    pub fn of(&self, lit: Lit) -> &[u32] {
        self.groups.get(lit.index())
    }

    pub fn members(&self, group: u32) -> &[Lit] {
        self.members.get(group as usize)
    }

    pub fn is_exact(&self, group: u32) -> bool {
        self.is_exact[group as usize]
    }

    pub fn memory(&self) -> usize {
        self.members.memory() + self.is_exact.memory() + self.groups.memory() + self.clauses.memory()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::Cdcl;
    use crate::cdcl::testing::lits;

    #[test]
    fn a_group_is_exact_if_a_clause_lies_within_it() {
        let (mut cdcl, mut groups) = (Cdcl::default(), Groups::default());
        let [a, b, c, d] = lits(&mut cdcl);
        groups.add_at_most_one(&[a, b, c]);
        groups.add_at_most_one(&[a, d]);
        groups.add_at_least_one([a, b, Lit::FALSE].into_iter());
        groups.find_exact(&cdcl.trail);
        assert_eq!((groups.of(a), groups.is_exact(0), groups.is_exact(1)), (&[0, 1][..], true, false));

        groups.prefer_members(0, &mut cdcl);
        assert_eq!([b, d].map(|lit| cdcl.order.phases()[lit.var().index()]), [true, false]);
    }
}
