//! An answer set, as a snapshot.

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use crate::symbol::term::{Term, TermView};

/// An answer set, or a set of consequences. It is cheap to clone, and outlives its solver.
#[derive(Clone, Debug)]
pub struct Model {
    atoms: Arc<Atoms>,
    optimal: bool,
}

/// Each list is sorted by [`predicate_of`].
#[derive(Debug)]
struct Atoms {
    /// The same for all models of a grounding.
    facts: Arc<[Term]>,
    own: OnceLock<Vec<Term>>,
    /// What `own` is made from once somebody asks for it.
    selection: Option<Selection>,
    /// Both together, once somebody has asked for that.
    all: OnceLock<Vec<Term>>,
    costs: Vec<i64>,
}

/// Some of the terms in a table that is [`sorted`], and that many models share.
#[derive(Debug)]
pub(crate) struct Selection {
    pub table: Arc<[Term]>,
    /// A bit for each term.
    pub words: SmallVec<[u64; 4]>,
}

impl Selection {
    fn terms(&self) -> Vec<Term> {
        let mut terms = Vec::with_capacity(self.words.iter().map(|word| word.count_ones() as usize).sum());
        for (candidates, mut word) in self.table.chunks(u64::BITS as usize).zip(self.words.iter().copied()) {
            while word != 0 {
                terms.push(candidates[word.trailing_zeros() as usize].clone());
                word &= word - 1;
            }
        }
        terms
    }
}

/// The atoms of a model that not all models have.
pub(crate) enum Own {
    Listed(Vec<Term>),
    Selected(Selection),
}

pub(crate) fn sorted(mut terms: Vec<Term>) -> Vec<Term> {
    terms.sort_by(|left, right| predicate_of(left).cmp(&predicate_of(right)));
    terms
}

pub(super) fn predicate_of(term: &Term) -> Option<(bool, &str, usize)> {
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
    pub(crate) fn new(facts: Arc<[Term]>, own: Own, costs: Vec<i64>, optimal: bool) -> Self {
        let (own, selection) = match own {
            Own::Listed(terms) => (sorted(terms).into(), None),
            Own::Selected(selection) => (OnceLock::new(), Some(selection)),
        };
        Self { atoms: Arc::new(Atoms { facts, own, selection, all: OnceLock::new(), costs }), optimal }
    }

    /// The shown atoms that are not known to be in every model.
    pub(crate) fn own(&self) -> &[Term] {
        self.atoms.own.get_or_init(|| self.atoms.selection.as_ref().map(Selection::terms).unwrap_or_default())
    }

    pub(crate) fn proven(self) -> Self {
        Self { optimal: true, ..self }
    }

    /// The shown atoms and terms, each once, with those of one predicate next to each other.
    pub fn atoms(&self) -> &[Term] {
        match (&self.atoms.facts[..], self.own()) {
            (only, []) | ([], only) => only,
            (facts, own) => self.atoms.all.get_or_init(|| sorted([facts, own].concat())),
        }
    }

    /// The shown atoms of one predicate. A classically negated one is named with a leading `-`.
    pub fn atoms_of(&self, name: &str, arity: usize) -> &[Term] {
        let wanted = Some(name.strip_prefix('-').map_or((false, name, arity), |name| (true, name, arity)));
        match [&self.atoms.facts[..], self.own()].map(|atoms| among(atoms, wanted)) {
            [only, []] | [[], only] => only,
            _ => among(self.atoms(), wanted),
        }
    }

    /// The costs, from the highest priority to the lowest. There are none if the program does not optimise.
    pub fn costs(&self) -> &[i64] {
        &self.atoms.costs
    }

    /// Whether the costs are proven to be the least possible.
    pub fn is_optimal(&self) -> bool {
        self.optimal
    }
}
