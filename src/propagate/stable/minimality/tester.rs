//! The search for a smaller model of one component. The model is given as assumptions, so that one search serves all
//! checks and keeps what it learns.

use rustc_hash::FxHashMap;

use super::component::{Atom, Component, Member, Reduct};
use crate::base::{Lit, Var};
use crate::cdcl::Trail;
use crate::engine::Engine;
use crate::propagate::define_threshold;

#[derive(Default)]
pub(super) struct Tester {
    pub engine: Engine,
    /// For each atom, the literal that says that it stays true.
    stays: Vec<Lit>,
    /// The variables of the model that matter, each with the literal that stands for it here.
    pub inputs: Vec<(Var, Lit)>,
    places: FxHashMap<Var, usize>,
    /// The literals of the last minimal model that made it so. Any model with them is minimal too.
    core: Option<Vec<Lit>>,
}

impl Tester {
    /// What every model has is no input.
    fn input(&mut self, lit: Lit, model: &Trail) -> Lit {
        if model.is_fixed(lit) || model.is_fixed(!lit) {
            return Lit::TRUE.with(model.is_true(lit));
        }
        let place = *self.places.entry(lit.var()).or_insert_with(|| {
            self.inputs.push((lit.var(), self.engine.cdcl.new_passive_var().lit(true)));
            self.inputs.len() - 1
        });
        self.inputs[place].1.with(lit.is_positive())
    }

    fn member(&mut self, &(lit, place): &Member, model: &Trail) -> Lit {
        match place {
            Some(place) => self.stays[place],
            None => self.input(lit, model),
        }
    }

    fn add(&mut self, atom: &Atom, stays: Lit, model: &Trail) {
        let (is_true, mut bodies) = (self.input(atom.lit, model), vec![!stays]);
        self.engine.cdcl.add_clause(&[!stays, is_true]);
        for reduct in &atom.reducts {
            match reduct {
                Reduct::Rule { body, inner, others } => {
                    let body: Vec<Lit> = [self.input(*body, model)]
                        .into_iter()
                        .chain(inner.iter().map(|&place| self.stays[place]))
                        .collect();
                    let mut clause: Vec<Lit> = others.iter().map(|other| self.member(other, model)).collect();
                    clause.extend(body.iter().map(|&lit| !lit).chain([!is_true, stays]));
                    self.engine.cdcl.add_clause(&clause);
                    bodies.extend(atom.is_exact.then(|| self.engine.cdcl.all(body)));
                }
                Reduct::Side { terms, bound, reaches } => {
                    let terms: Vec<_> = terms
                        .iter()
                        .map(|(member, weight)| (self.member(member, model), i128::from(*weight)))
                        .collect();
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

    pub fn new(component: &Component, model: &Trail) -> Self {
        let mut tester = Self::default();
        tester.stays = component.atoms.iter().map(|_| tester.engine.cdcl.new_var().lit(true)).collect();
        let mut is_smaller = Vec::new();
        for (atom, stays) in component.atoms.iter().zip(tester.stays.clone()) {
            tester.add(atom, stays, model);
            let is_true = tester.input(atom.lit, model);
            is_smaller.push(tester.engine.cdcl.all([is_true, !stays]));
        }
        tester.engine.cdcl.add_clause(&is_smaller);
        tester
    }

    /// Gives the assumptions for a model, oldest first.
    pub fn assume(&mut self, model: &Trail) -> Vec<Lit> {
        let mut inputs = self.inputs.clone();
        inputs.sort_unstable_by_key(|input| model.place_of(input.0.lit(true)));
        self.engine.backjump(0);
        inputs.into_iter().map(|(var, lit)| lit.with(model.is_true(var.lit(true)))).collect()
    }

    /// Whether the smaller model that it has found has the atom at this place.
    pub fn keeps(&self, place: usize) -> bool {
        !self.engine.cdcl.trail.is_false(self.stays[place])
    }

    /// Takes the clause with which the assumptions have been refuted.
    pub fn remember(&mut self, clause: &[Lit]) {
        let in_model = |lit: &Lit| {
            let place = self.inputs.partition_point(|input| input.1.var() < lit.var());
            self.inputs[place].0.lit(!lit.is_positive())
        };
        self.core = Some(clause.iter().map(in_model).collect());
    }

    pub fn accepts(&self, model: &Trail) -> bool {
        self.core.as_ref().is_some_and(|core| core.iter().all(|&lit| model.is_true(lit)))
    }
}
