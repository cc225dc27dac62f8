//! The minimality check for head cycles and for recursion through non-convex aggregates.
//!
//! For these, finding an unfounded set is as hard as the search itself (Eiter and Gottlob). So a second search looks
//! for a smaller model of the reduct, once the assignment is total.

use crate::solve::{Gates, Lit, Search, Trail};

/// An atom's literal, and its place in the component if it is in it.
pub(super) type Member = (Lit, Option<usize>);

pub(super) enum Reduct {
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

struct Atom {
    lit: Lit,
    reducts: Vec<Reduct>,
    /// It merely names its bodies, so it may not stay true without them.
    is_exact: bool,
}

#[derive(Default)]
pub(crate) struct Component {
    atoms: Vec<Atom>,
}

/// A search for a smaller model.
pub(crate) struct Challenge {
    pub search: Search,
    /// For each atom, the literal that says that it stays true.
    stays: Vec<Lit>,
}

impl Component {
    pub(super) fn add(&mut self, lit: Lit, reducts: Vec<Reduct>, is_exact: bool) {
        self.atoms.push(Atom { lit, reducts, is_exact });
    }

    pub fn challenge(&self, model: &Trail) -> Challenge {
        let (mut search, mut gates) = (Search::default(), Gates::default());
        let stays: Vec<Lit> = self
            .atoms
            .iter()
            .map(|atom| if model.is_true(atom.lit) { search.new_var().lit(true) } else { Lit::FALSE })
            .collect();
        let value = |&(lit, place): &Member| place.map_or(Lit::TRUE.with(model.is_true(lit)), |place| stays[place]);
        for (atom, &head) in self.atoms.iter().zip(&stays).filter(|(atom, _)| model.is_true(atom.lit)) {
            let mut bodies = vec![!head];
            for reduct in &atom.reducts {
                match reduct {
                    Reduct::Rule { body, .. } if !model.is_true(*body) => {}
                    Reduct::Rule { inner, others, .. } => {
                        let body = gates.all(inner.iter().map(|&place| stays[place]), &mut search);
                        search.add_clause(&others.iter().map(value).chain([!body, head]).collect::<Vec<_>>());
                        bodies.push(body);
                    }
                    Reduct::Side { terms, bound, reaches } => {
                        let terms: Vec<_> =
                            terms.iter().map(|(member, weight)| (value(member), i128::from(*weight))).collect();
                        let gate = search.new_var().lit(true);
                        search.define_threshold(gate, &terms, *bound);
                        search.add_clause(&[!gate.with(*reaches), head]);
                    }
                }
            }
            if atom.is_exact {
                search.add_clause(&bodies);
            }
        }
        search.add_clause(&stays.iter().filter(|&&lit| lit != Lit::FALSE).map(|&lit| !lit).collect::<Vec<_>>());
        Challenge { search, stays }
    }

    /// A clause that the model violates, given a challenge that has found a smaller one.
    pub fn refute(&self, model: &Trail, challenge: &Challenge) -> Vec<Lit> {
        let is_dropped = |place: usize| {
            model.is_true(self.atoms[place].lit) && challenge.search.trail.is_false(challenge.stays[place])
        };
        let dropped = || (0..self.atoms.len()).filter(|&place| is_dropped(place)).map(|place| &self.atoms[place]);
        let falsified = |lit: Lit| lit.with(model.is_false(lit));
        let mut clause: Vec<Lit> =
            dropped().map(|atom| !atom.lit).min_by_key(|&lit| model.level_of(lit)).into_iter().collect();
        for reduct in dropped().flat_map(|atom| &atom.reducts) {
            match reduct {
                Reduct::Rule { inner, .. } if inner.iter().any(|&place| is_dropped(place)) => {}
                Reduct::Rule { body, .. } if model.is_false(*body) => clause.push(*body),
                Reduct::Rule { others, .. } => {
                    let stays = |member: &&Member| model.is_true(member.0) && !member.1.is_some_and(is_dropped);
                    clause.extend(others.iter().find(stays).map(|member| !member.0));
                }
                // What a sum is without the dropped atoms depends on everything.
                Reduct::Side { .. } => return self.lits().map(falsified).collect(),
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
