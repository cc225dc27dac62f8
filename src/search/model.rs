//! An answer set, as a snapshot.

use std::sync::Arc;

use crate::symbol::term::{Term, TermView};

/// An answer set, or a set of consequences. It is cheap to clone, and outlives its solver.
#[derive(Clone, Debug)]
pub struct Model {
    /// Sorted by [`predicate_of`].
    atoms: Arc<[Term]>,
    costs: Arc<[i64]>,
    optimal: bool,
}

fn predicate_of(term: &Term) -> Option<(bool, &str, usize)> {
    match term.view() {
        TermView::Function { name, arguments, negated } => Some((negated, name, arguments.len())),
        _ => None,
    }
}

impl Model {
    pub(crate) fn new(mut atoms: Vec<Term>, costs: Vec<i64>, optimal: bool) -> Self {
        atoms.sort_by(|left, right| predicate_of(left).cmp(&predicate_of(right)));
        Self { atoms: atoms.into(), costs: costs.into(), optimal }
    }

    pub(crate) fn proven(self) -> Self {
        Self { optimal: true, ..self }
    }

    /// The shown atoms and terms, each once, with those of one predicate next to each other.
    pub fn atoms(&self) -> &[Term] {
        &self.atoms
    }

    /// The shown atoms of one predicate. A classically negated one is named with a leading `-`.
    pub fn atoms_of(&self, name: &str, arity: usize) -> &[Term] {
        let wanted = Some(name.strip_prefix('-').map_or((false, name, arity), |name| (true, name, arity)));
        let rest = &self.atoms[self.atoms.partition_point(|atom| predicate_of(atom) < wanted)..];
        &rest[..rest.partition_point(|atom| predicate_of(atom) == wanted)]
    }

    /// The costs, from the highest priority to the lowest. There are none if the program does not optimise.
    pub fn costs(&self) -> &[i64] {
        &self.costs
    }

    /// Whether the costs are proven to be the least possible.
    pub fn is_optimal(&self) -> bool {
        self.optimal
    }
}
