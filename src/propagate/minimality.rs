//! The minimality check for head cycles and for recursion through non-convex aggregates.
//!
//! For these, finding an unfounded set is as hard as the search itself (Eiter and Gottlob). So a second search looks
//! for a smaller model of the reduct, once the assignment is total.

use rustc_hash::FxHashMap;

use super::engine::{Engine, Outcome};
use super::propagator::{Propagator, Verdict};
use super::threshold::define_threshold;
use crate::cdcl::{Cdcl, Trail};
use crate::error::Result;
use crate::limits::{Growable, Headroom, reserve};
use crate::store::{Lit, Var};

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
    /// Whether some atom of it can make a sum in it fail.
    can_fall: bool,
    atoms: Vec<Atom>,
    memory: usize,
}

/// The search for a smaller model of one component. The model is given as assumptions, so that one search serves all
/// checks and keeps what it learns.
#[derive(Default)]
struct Tester {
    engine: Engine,
    /// For each atom, the literal that says that it stays true.
    stays: Vec<Lit>,
    /// The variables of the model that matter, each with the literal that stands for it here.
    inputs: Vec<(Var, Lit)>,
    places: FxHashMap<Var, usize>,
    /// The literals of the last minimal model that made it so. Any model with them is minimal too.
    core: Option<Vec<Lit>>,
}

impl Tester {
    fn input(&mut self, lit: Lit) -> Lit {
        if lit.var() == Lit::TRUE.var() {
            return lit;
        }
        let place = *self.places.entry(lit.var()).or_insert_with(|| {
            self.inputs.push((lit.var(), self.engine.cdcl.new_passive_var().lit(true)));
            self.inputs.len() - 1
        });
        self.inputs[place].1.with(lit.is_positive())
    }

    fn member(&mut self, &(lit, place): &Member) -> Lit {
        match place {
            Some(place) => self.stays[place],
            None => self.input(lit),
        }
    }

    fn add(&mut self, atom: &Atom, stays: Lit) {
        let (is_true, mut bodies) = (self.input(atom.lit), vec![!stays]);
        self.engine.cdcl.add_clause(&[!stays, is_true]);
        for reduct in &atom.reducts {
            match reduct {
                Reduct::Rule { body, inner, others } => {
                    let body: Vec<Lit> =
                        [self.input(*body)].into_iter().chain(inner.iter().map(|&place| self.stays[place])).collect();
                    let mut clause: Vec<Lit> = others.iter().map(|other| self.member(other)).collect();
                    clause.extend(body.iter().map(|&lit| !lit).chain([!is_true, stays]));
                    self.engine.cdcl.add_clause(&clause);
                    bodies.extend(atom.is_exact.then(|| self.engine.cdcl.all(body)));
                }
                Reduct::Side { terms, bound, reaches } => {
                    let terms: Vec<_> =
                        terms.iter().map(|(member, weight)| (self.member(member), i128::from(*weight))).collect();
                    let gate = self.engine.cdcl.new_var().lit(true);
                    define_threshold(gate, &terms, *bound, &mut self.engine);
                    self.engine.cdcl.add_clause(&[!gate.with(*reaches), !is_true, stays]);
                }
            }
        }
        if atom.is_exact {
            self.engine.cdcl.add_clause(&bodies);
        }
    }

    fn new(component: &Component) -> Self {
        let mut tester = Self::default();
        tester.stays = component.atoms.iter().map(|_| tester.engine.cdcl.new_var().lit(true)).collect();
        let mut is_smaller = Vec::new();
        for (atom, stays) in component.atoms.iter().zip(tester.stays.clone()) {
            tester.add(atom, stays);
            let is_true = tester.input(atom.lit);
            is_smaller.push(tester.engine.cdcl.all([is_true, !stays]));
        }
        tester.engine.cdcl.add_clause(&is_smaller);
        tester
    }

    /// Gives the assumptions for a model, oldest first.
    fn assume(&mut self, model: &Trail) -> Vec<Lit> {
        let mut inputs = self.inputs.clone();
        inputs.sort_unstable_by_key(|input| model.place_of(input.0.lit(true)));
        self.engine.backjump(0);
        inputs.into_iter().map(|(var, lit)| lit.with(model.is_true(var.lit(true)))).collect()
    }

    /// Takes the clause with which the assumptions have been refuted.
    fn remember(&mut self, clause: &[Lit]) {
        let in_model = |lit: &Lit| {
            let place = self.inputs.partition_point(|input| input.1.var() < lit.var());
            self.inputs[place].0.lit(!lit.is_positive())
        };
        self.core = Some(clause.iter().map(in_model).collect());
    }

    fn accepts(&self, model: &Trail) -> bool {
        self.core.as_ref().is_some_and(|core| core.iter().all(|&lit| model.is_true(lit)))
    }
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

pub(crate) struct Minimality {
    components: Vec<Component>,
    /// The component that is being checked, and the assumptions of its tester.
    running: Option<(usize, Vec<Lit>)>,
    testers: Vec<Tester>,
    room: Headroom,
}

impl Minimality {
    /// Begins to check the first component from this place on that needs it.
    fn start(&mut self, from: usize, model: &Trail) -> Option<(usize, Vec<Lit>)> {
        let is_known = |&place: &usize| self.testers.get(place).is_some_and(|tester| tester.accepts(model));
        let place = (from..self.components.len()).find(|place| !is_known(place))?;
        if self.testers.len() == place {
            self.room.allocate(size_of::<Tester>() + 4 * self.components[place].memory);
            reserve(&mut self.testers, 1);
            self.testers.push(Tester::new(&self.components[place]));
        }
        Some((place, self.testers[place].assume(model)))
    }

    /// There must be at least one component.
    pub fn new(components: Vec<Component>) -> Self {
        Self { components, running: None, testers: Vec::new(), room: Headroom::default() }
    }
}

impl Propagator for Minimality {
    fn undo(&mut self, _: &Trail) {
        self.running = None;
    }

    /// Works for a short while only, so that the caller can look at its limits.
    fn check(&mut self, cdcl: &mut Cdcl) -> Result<Verdict> {
        let Some((place, assumptions)) = self.running.take().or_else(|| self.start(0, &cdcl.trail)) else {
            return Ok(Verdict::Accepted);
        };
        let engine = &mut self.testers[place].engine;
        let before = engine.cdcl.work();
        let outcome = engine.run(&assumptions, 2048)?;
        cdcl.add_work(engine.cdcl.work() - before);
        match outcome {
            Outcome::Open => self.running = Some((place, assumptions)),
            Outcome::Refuted(clause) => {
                self.testers[place].remember(&clause);
                self.running = self.start(place + 1, &cdcl.trail);
                if self.running.is_none() {
                    return Ok(Verdict::Accepted);
                }
            }
            Outcome::Model => cdcl.add_learned(&self.components[place].refute(&cdcl.trail, &self.testers[place]), 3),
        }
        Ok(Verdict::Withheld)
    }

    fn memory(&self) -> usize {
        let tester = self.testers.iter().map(|tester| tester.engine.memory()).sum::<usize>();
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
