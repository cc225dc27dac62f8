//! The minimality check for head cycles and for recursion through non-convex aggregates.
//!
//! For these, finding an unfounded set is as hard as the search itself (Eiter and Gottlob). So a second search looks
//! for a smaller model of the reduct, once the assignment is total.

use super::engine::{Engine, Outcome};
use super::propagator::{Propagator, Verdict};
use super::threshold::define_threshold;
use crate::cdcl::{Cdcl, Trail};
use crate::error::Result;
use crate::limits::Growable;
use crate::store::Lit;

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

struct Atom {
    lit: Lit,
    reducts: Vec<Reduct>,
    /// It merely names its bodies, so it may not stay true without them.
    is_exact: bool,
}

#[derive(Default)]
pub(crate) struct Component {
    atoms: Vec<Atom>,
    memory: usize,
}

/// A search for a smaller model.
struct Tester {
    engine: Engine,
    /// For each atom, the literal that says that it stays true.
    stays: Vec<Lit>,
}

impl Component {
    pub(crate) fn add(&mut self, lit: Lit, reducts: Vec<Reduct>, is_exact: bool) {
        let lists = |reduct: &Reduct| match reduct {
            Reduct::Rule { inner, others, .. } => inner.memory() + others.memory(),
            Reduct::Side { terms, .. } => terms.memory(),
        };
        self.memory += size_of::<Atom>() + reducts.memory() + reducts.iter().map(lists).sum::<usize>();
        self.atoms.push(Atom { lit, reducts, is_exact });
    }

    fn tester(&self, model: &Trail) -> Tester {
        let mut engine = Engine::default();
        let stays: Vec<Lit> = self
            .atoms
            .iter()
            .map(|atom| if model.is_true(atom.lit) { engine.cdcl.new_var().lit(true) } else { Lit::FALSE })
            .collect();
        let value = |&(lit, place): &Member| place.map_or(Lit::TRUE.with(model.is_true(lit)), |place| stays[place]);
        for (atom, &head) in self.atoms.iter().zip(&stays).filter(|(atom, _)| model.is_true(atom.lit)) {
            let mut bodies = vec![!head];
            for reduct in &atom.reducts {
                match reduct {
                    Reduct::Rule { body, .. } if !model.is_true(*body) => {}
                    Reduct::Rule { inner, others, .. } => {
                        let body = engine.cdcl.all(inner.iter().map(|&place| stays[place]));
                        engine.cdcl.add_clause(&others.iter().map(value).chain([!body, head]).collect::<Vec<_>>());
                        bodies.push(body);
                    }
                    Reduct::Side { terms, bound, reaches } => {
                        let terms: Vec<_> =
                            terms.iter().map(|(member, weight)| (value(member), i128::from(*weight))).collect();
                        let gate = engine.cdcl.new_var().lit(true);
                        define_threshold(gate, &terms, *bound, &mut engine);
                        engine.cdcl.add_clause(&[!gate.with(*reaches), head]);
                    }
                }
            }
            if atom.is_exact {
                engine.cdcl.add_clause(&bodies);
            }
        }
        engine.cdcl.add_clause(&stays.iter().filter(|&&lit| lit != Lit::FALSE).map(|&lit| !lit).collect::<Vec<_>>());
        Tester { engine, stays }
    }

    /// A clause that the model violates, given a tester that has found a smaller one.
    fn refute(&self, model: &Trail, tester: &Tester) -> Vec<Lit> {
        let is_dropped = |place: usize| {
            model.is_true(self.atoms[place].lit) && tester.engine.cdcl.trail.is_false(tester.stays[place])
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

pub(crate) struct Minimality {
    components: Vec<Component>,
    /// The component that is being checked, and its search.
    running: Option<(usize, Tester)>,
}

impl Minimality {
    pub fn new(components: Vec<Component>) -> Self {
        Self { components, running: None }
    }
}

impl Propagator for Minimality {
    fn undo(&mut self, _: &Trail) {
        self.running = None;
    }

    /// Works for a short while only, so that the caller can look at its limits.
    fn check(&mut self, cdcl: &mut Cdcl) -> Result<Verdict> {
        let start = |place: usize, model: &Trail| self.components.get(place).map(|each| (place, each.tester(model)));
        let Some((place, mut tester)) = self.running.take().or_else(|| start(0, &cdcl.trail)) else {
            return Ok(Verdict::Accepted);
        };
        let before = tester.engine.cdcl.work();
        let outcome = tester.engine.run(&[], 2048)?;
        cdcl.add_work(tester.engine.cdcl.work() - before);
        match outcome {
            Outcome::Open => self.running = Some((place, tester)),
            Outcome::Refuted(_) if place + 1 == self.components.len() => return Ok(Verdict::Accepted),
            Outcome::Refuted(_) => self.running = start(place + 1, &cdcl.trail),
            Outcome::Model => cdcl.add_learned(&self.components[place].refute(&cdcl.trail, &tester), 3),
        }
        Ok(Verdict::Withheld)
    }

    fn memory(&self) -> usize {
        let tester = self.running.as_ref().map_or(0, |running| running.1.engine.memory());
        tester + self.components.iter().map(|component| component.memory).sum::<usize>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::lits;

    /// `a; b.  a :- b.  b :- a, linked.`
    #[test]
    fn a_head_cycle_is_minimal_only_while_it_is_closed() {
        for (is_linked, expected) in [(true, Verdict::Accepted), (false, Verdict::Withheld)] {
            let (mut cdcl, mut component) = (Cdcl::default(), Component::default());
            let [a, b, linked] = lits(&mut cdcl);
            let rule = |body, inner: &[usize], others: &[Member]| Reduct::Rule {
                body,
                inner: inner.into(),
                others: others.into(),
            };
            component.add(a, vec![rule(Lit::TRUE, &[], &[(b, Some(1))]), rule(b, &[1], &[])], false);
            component.add(b, vec![rule(Lit::TRUE, &[], &[(a, Some(0))]), rule(linked, &[0], &[])], false);
            [a, b, linked.with(is_linked)].into_iter().for_each(|lit| cdcl.decide(lit));
            assert_eq!(Minimality::new(vec![component]).check(&mut cdcl).unwrap(), expected);
            assert_eq!(cdcl.trail.conflict().is_none(), is_linked);
        }
    }
}
