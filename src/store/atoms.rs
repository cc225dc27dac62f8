//! From a variable to its atoms. Several atoms share a variable if they are true in the same answer sets.

use crate::base::{Buffer, Var};
use crate::program::PredId;

const END: u32 = u32::MAX;

/// A ground atom: a row of its predicate's relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct AtomRef {
    pub pred: PredId,
    pub row: u32,
}

/// A place in the list of a variable's atoms.
#[derive(Clone, Copy)]
pub(crate) struct Link(u32);

#[derive(Clone, Default)]
pub(crate) struct AtomMap {
    first: Buffer<Link>,
    links: Buffer<(AtomRef, Link)>,
}

impl AtomMap {
    /// Puts the atom at the front of the variable's list.
    #[inline]
    pub fn add(&mut self, var: Var, atom: AtomRef) {
        if self.first.len() <= var.index() {
            self.first.resize(var.index() + 1, Link(END));
        }
        let next = std::mem::replace(&mut self.first[var.index()], Link(self.links.len() as u32));
        self.links.push((atom, next));
    }

    #[inline]
    pub fn first(&self, var: Var) -> Link {
        self.first.get(var.index()).copied().unwrap_or(Link(END))
    }

    /// An atom, and where the list goes on.
    #[inline]
    pub fn at(&self, link: Link) -> Option<(AtomRef, Link)> {
        self.links.get(link.0 as usize).copied()
    }

    #[inline]
    pub fn of(&self, var: Var) -> impl Iterator<Item = AtomRef> {
        std::iter::successors(self.at(self.first(var)), |link| self.at(link.1)).map(|link| link.0)
    }

    pub fn memory(&self) -> usize {
        self.first.memory() + self.links.memory()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_latest_atom_of_a_variable_comes_first() {
        let (mut map, atom) = (AtomMap::default(), |row| AtomRef { pred: PredId(0), row });
        [(5, 0), (2, 1), (5, 2)].into_iter().for_each(|(var, row)| map.add(Var(var), atom(row)));
        assert_eq!(map.of(Var(5)).collect::<Vec<_>>(), [atom(2), atom(0)]);
        assert_eq!(map.of(Var(3)).chain(map.of(Var(9))).count(), 0);
    }
}
