//! Statements that stand on top of a program, compiled as a small program of their own.
//!
//! A layer has predicates and strata for just what it mentions, so compiling and grounding it cost what it touches. The
//! program below keeps its rules only to find them again once it is compiled [as a whole](super::Correspondence).

use std::sync::Arc;

use super::compiled::{Compiled, Stratum};
use super::rule::{Head, Layering, PredId, Role};

/// A predicate of a layer, and the same one in the program below.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub own: PredId,
    pub below: PredId,
}

pub(crate) struct Layer {
    pub program: Compiled,
    pub links: Vec<Link>,
    /// If it is for new facts: the places below of its rules.
    pub repeated: Vec<usize>,
}

impl Compiled {
    /// Takes over what a layer declares, and links the two.
    pub fn extend(&mut self, mut program: Compiled) -> Layer {
        let sinks = program.sinks();
        let mut below = Vec::with_capacity(program.preds.len());
        for (own, pred) in (0..).map(PredId).zip(&program.preds) {
            below.push(match pred.role {
                // The helpers for costs and shown terms have the same numbers in every program.
                _ if sinks.contains(&own) => own,
                Role::User(signature) => self.user_pred(signature),
                _ => self.new_pred(Role::Helper, pred.arity),
            });
        }
        let same = |pred: PredId| Some(below[pred.index()]);
        for (pred, &own) in program.preds.iter().zip(&below).filter(|(_, own)| !sinks.contains(own)) {
            let known = &mut self.preds[own.index()];
            known.role = pred.role.renamed(same).expect("each predicate has a number");
            known.defined |= pred.defined;
            known.is_fixed = pred.is_fixed;
            known.is_seen_above = true;
        }
        self.stratify_new_preds();
        for rule in program.rules.iter().filter_map(|rule| rule.renamed(same)) {
            if let Some(head) = rule.head.atom().map(|head| head.pred) {
                self.preds[head.index()].layering = Layering::Derived;
                let is_guess = matches!(rule.head, Head::Choice(_) | Head::Disjunct(_));
                if is_guess && matches!(self.pred(head).role, Role::User(_)) {
                    self.guessed_above.insert(head);
                }
            }
            self.memory += rule.memory();
            self.layered.push(rule);
        }
        for (all, own) in [(&mut self.shown, &program.shown), (&mut self.projected, &program.projected)] {
            if let Some(own) = own {
                let all = all.get_or_insert_default();
                let new: Vec<_> =
                    own.iter().filter_map(|&pred| same(pred)).filter(|pred| !all.contains(pred)).collect();
                all.extend(new);
            }
        }
        self.has_query |= program.has_query;
        self.has_layers = true;
        self.functions.clone_from(&program.functions);
        self.statements.extend(program.statements.iter().map(Arc::clone));
        self.sources = program.sources.clone();
        self.memory += size_of_val(&*program.statements);
        for warning in program.warnings.drain(..) {
            if !self
                .warnings
                .iter()
                .any(|known| (known.location(), known.message()) == (warning.location(), warning.message()))
            {
                self.warnings.push(warning);
            }
        }
        let links = (0..).map(PredId).zip(below).map(|(own, below)| Link { own, below });
        Layer { links: links.filter(|link| !sinks.contains(&link.own)).collect(), program, repeated: Vec::new() }
    }

    /// Its own predicate that has the name of one of another program.
    pub fn namesake(&self, pred: PredId, other: &Compiled) -> Option<PredId> {
        if let Role::User(signature) = other.pred(pred).role { self.find_pred(signature) } else { None }
    }

    /// Gives each predicate that has no stratum one without rules.
    pub(super) fn stratify_new_preds(&mut self) {
        for pred in (self.stratum_of.len()..self.preds.len()).map(|pred| PredId(pred as u32)) {
            self.stratum_of.push(self.strata.len() as u32);
            self.strata.push(Stratum { preds: vec![pred], rules: Vec::new() });
        }
    }

    /// The helpers that statements write to, and no rule reads.
    pub fn sinks(&self) -> [PredId; 3] {
        [self.costs, self.shown_terms, self.projected_atoms]
    }
}
