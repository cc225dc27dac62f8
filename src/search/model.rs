//! An answer set, as a snapshot.

use std::sync::{Arc, OnceLock};

use crate::symbol::term::{Term, TermView};

/// An answer set, or a set of consequences. It is cheap to clone, and outlives its solver.
#[derive(Clone, Debug)]
pub struct Model {
    atoms: Arc<Atoms>,
    costs: Arc<[i64]>,
    optimal: bool,
}

/// Each list is sorted by [`predicate_of`].
#[derive(Debug)]
struct Atoms {
    /// The same for all models of a grounding.
    facts: Arc<[Term]>,
    own: Vec<Term>,
    /// Both together, once somebody has asked for that.
    all: OnceLock<Vec<Term>>,
}

pub(crate) fn sorted(mut terms: Vec<Term>) -> Vec<Term> {
    terms.sort_by(|left, right| predicate_of(left).cmp(&predicate_of(right)));
    terms
}

fn predicate_of(term: &Term) -> Option<(bool, &str, usize)> {
    match term.view() {
        TermView::Function { name, arguments, negated } => Some((negated, name, arguments.len())),
        _ => None,
    }
}

fn among<'a>(atoms: &'a [Term], wanted: Option<(bool, &str, usize)>) -> &'a [Term] {
    let rest = &atoms[atoms.partition_point(|atom| predicate_of(atom) < wanted)..];
    &rest[..rest.partition_point(|atom| predicate_of(atom) == wanted)]
}

impl Model {
    /// The facts must be [`sorted`].
    pub(crate) fn new(facts: Arc<[Term]>, own: Vec<Term>, costs: Vec<i64>, optimal: bool) -> Self {
        Self { atoms: Arc::new(Atoms { facts, own: sorted(own), all: OnceLock::new() }), costs: costs.into(), optimal }
    }

    /// The shown atoms that are not known to be in every model.
    pub(crate) fn own(&self) -> &[Term] {
        &self.atoms.own
    }

    pub(crate) fn proven(self) -> Self {
        Self { optimal: true, ..self }
    }

    /// The shown atoms and terms, each once, with those of one predicate next to each other.
    pub fn atoms(&self) -> &[Term] {
        match (&self.atoms.facts[..], &self.atoms.own[..]) {
            (only, []) | ([], only) => only,
            (facts, own) => self.atoms.all.get_or_init(|| sorted([facts, own].concat())),
        }
    }

    /// The shown atoms of one predicate. A classically negated one is named with a leading `-`.
    pub fn atoms_of(&self, name: &str, arity: usize) -> &[Term] {
        let wanted = Some(name.strip_prefix('-').map_or((false, name, arity), |name| (true, name, arity)));
        match [&self.atoms.facts[..], &self.atoms.own].map(|atoms| among(atoms, wanted)) {
            [only, []] | [[], only] => only,
            _ => among(self.atoms(), wanted),
        }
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
