//! The atoms of one component, each with what its rules come to in a reduct.

use crate::base::{Growable, Lit};
use crate::cdcl::Trail;

/// An atom's literal, and its place in the component if it is in it.
pub(crate) type Member = (Lit, Option<usize>);

pub(crate) enum Reduct {
    /// With the places of its positive atoms in the component, and the other atoms of its head.
    Rule {
        body: Lit,
        inner: Vec<usize>,
        others: Vec<Member>,
    },
    Side {
        terms: Vec<(Member, i64)>,
        bound: i128,
        reaches: bool,
    },
}

pub(super) struct Atom {
    pub lit: Lit,
    pub reducts: Vec<Reduct>,
    /// It merely names its bodies, so it may not stay true without them.
    pub is_exact: bool,
}

#[derive(Default)]
pub(crate) struct Component {
    /// Whether some atom of it can make a sum in it fail.
    can_fall: bool,
    pub(super) atoms: Vec<Atom>,
    pub(super) memory: usize,
}

impl Component {
    pub(crate) fn add(&mut self, lit: Lit, reducts: Vec<Reduct>, is_exact: bool) {
        let lists = |reduct: &Reduct| match reduct {
            Reduct::Rule { inner, others, .. } => inner.memory() + others.memory(),
            Reduct::Side { terms, .. } => terms.memory(),
        };
        self.memory += size_of::<Atom>() + reducts.memory() + reducts.iter().map(lists).sum::<usize>();
        self.can_fall |= reducts.iter().any(|reduct| match reduct {
            Reduct::Side { terms, reaches, .. } => {
                terms.iter().any(|term| term.0.1.is_some() && (term.1 > 0) != *reaches)
            }
            Reduct::Rule { .. } => false,
        });
        self.atoms.push(Atom { lit, reducts, is_exact });
    }

    /// A clause that the model violates, given the places of the atoms that a smaller one has.
    pub(super) fn refute(&self, model: &Trail, keeps: impl Fn(usize) -> bool) -> Vec<Lit> {
        let is_dropped = |place: usize| model.is_true(self.atoms[place].lit) && !keeps(place);
        let dropped = || (0..self.atoms.len()).filter(|&place| is_dropped(place)).map(|place| &self.atoms[place]);
        let falsified = |lit: Lit| lit.with(model.is_false(lit));
        let mut clause: Vec<Lit> =
            dropped().map(|atom| !atom.lit).min_by_key(|&lit| model.level_of(lit)).into_iter().collect();
        for reduct in dropped().flat_map(|atom| &atom.reducts) {
            match reduct {
                Reduct::Rule { inner, .. } if inner.iter().any(|&place| is_dropped(place)) => {}
                Reduct::Rule { body, others, .. } => {
                    let stays = |member: &&Member| model.is_true(member.0) && !member.1.is_some_and(is_dropped);
                    let excuses = others.iter().filter(stays).map(|member| !member.0);
                    // The oldest holds in most other models.
                    let excuses = excuses.chain(model.is_false(*body).then_some(*body));
                    clause.extend(excuses.min_by_key(|&lit| model.level_of(lit)));
                }
                // What a sum is without the dropped atoms may depend on everything.
                Reduct::Side { .. } if self.can_fall => return self.lits().map(falsified).collect(),
                Reduct::Side { terms, reaches, .. } => {
                    let kept = terms.iter().filter(|term| !term.0.1.is_some_and(is_dropped));
                    let helpful = kept.map(|&((lit, _), weight)| lit.with((weight > 0) == *reaches));
                    clause.extend(helpful.filter(|&lit| model.is_false(lit)));
                }
            }
        }
        clause
    }

    fn lits(&self) -> impl Iterator<Item = Lit> {
        let of_reduct = |reduct: &Reduct| match reduct {
            Reduct::Rule { body, others, .. } => {
                others.iter().map(|member| member.0).chain([*body]).collect::<Vec<_>>()
            }
            Reduct::Side { terms, .. } => terms.iter().map(|term| term.0.0).collect(),
        };
        self.atoms.iter().flat_map(move |atom| atom.reducts.iter().flat_map(of_reduct).chain([atom.lit]))
    }
}
