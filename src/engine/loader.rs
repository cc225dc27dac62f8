//! Stating constraints: each is appended to the problem, and loaded into the engine at once. All of it is for level 0.
//!
//! The grounder simplifies as it goes, and proves that keys have one number, by the engine's propagation. That is why
//! loading does not wait for the whole problem. What merely follows from stated constraints goes to the engine alone.

use std::sync::Arc;

use smallvec::SmallVec;

use super::solver::Engine;
use super::stated::Stated;
use crate::base::{Lit, Var};
use crate::problem::{Cost, Form, Group, IntVar, Problem, Source, View};

impl Engine {
    /// The problem, once grounding is complete, if it has been kept.
    pub fn problem(&self) -> Option<&Arc<Problem>> {
        if let Stated::Shared(problem, _) = &self.stated { Some(problem) } else { None }
    }

    /// Lets a problem that has been shared grow again. Its readers keep what they have.
    pub fn reopen_problem(&mut self) {
        self.stated = match std::mem::take(&mut self.stated) {
            Stated::Shared(problem, _) => Stated::Growing(Box::new(Arc::unwrap_or_clone(problem))),
            Stated::Growing(problem) | Stated::Unread(problem) => Stated::Growing(problem),
            Stated::Dropped => Stated::Dropped,
        };
    }

    /// Appends to the problem, if that is kept.
    #[inline]
    pub fn state(&mut self, append: impl FnOnce(&mut Problem)) {
        if let Stated::Growing(problem) = &mut self.stated {
            append(problem);
        }
    }

    #[inline]
    pub fn clause(&mut self, lits: &[Lit]) {
        self.state(|problem| problem.clauses.push(lits.iter().copied()));
        self.cdcl.add_clause(lits);
    }

    /// A literal that is true exactly if all of these are.
    #[inline]
    pub fn all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let Stated::Growing(problem) = &mut self.stated else { return self.cdcl.all(lits) };
        let (lits, known): (SmallVec<[Lit; 8]>, _) = (lits.into_iter().collect(), self.cdcl.trail.vars());
        let gate = self.cdcl.all(lits.iter().copied());
        if gate.var().index() >= known {
            problem.gates.push([gate].into_iter().chain(lits));
        }
        gate
    }

    /// A literal that is true exactly if one of these is.
    pub fn any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(lits.into_iter().map(|lit| !lit))
    }

    /// The literal that says that a view has this value. Works on any level.
    pub fn equals(&mut self, view: View, value: i64) -> Lit {
        let integers = &mut self.propagators.integers;
        let [reaches, passes] =
            [0, 1].map(|beyond| integers.at_least(view, i128::from(value) + beyond, &mut self.cdcl));
        self.all([reaches, !passes])
    }

    /// Makes a literal true exactly if one of the alternatives is.
    pub fn define(&mut self, lit: Lit, alternatives: &[Lit]) {
        self.state(|problem| problem.gates.push([lit].iter().chain(alternatives).map(|&lit| !lit)));
        for &alternative in alternatives {
            self.cdcl.add_clause(&[!alternative, lit]);
        }
        self.cdcl.add_clause(&alternatives.iter().copied().chain([!lit]).collect::<SmallVec<[Lit; 8]>>());
    }

    /// Takes note of a value that a variable is computed from, which constrains nothing.
    pub fn note_source(&mut self, var: IntVar, condition: Lit, value: &Form) {
        self.state(|problem| problem.sources.push(Source { var, condition, value: value.clone() }));
    }

    /// Completes the problem with what the engine keeps in the same form, presolves it, and lets others read it. On
    /// clauses alone, none of them does better than the engine, so it is then kept only if it `may_grow`.
    pub fn share_problem(&mut self, may_grow: bool) {
        let Stated::Growing(mut problem) = std::mem::take(&mut self.stated) else { return };
        let (trail, objective) = (&self.cdcl.trail, &self.propagators.objective);
        if trail.conflict().is_some() {
            return;
        }
        let lits = (0..trail.vars() as u32).map(|var| Var(var).lit(true));
        problem.fixed = lits.map(|lit| (!trail.is_unassigned(lit)).then(|| trail.is_true(lit))).collect();
        let group = |group| Group { members: self.groups.members(group).into(), is_exact: self.groups.is_exact(group) };
        problem.groups = (0..self.groups.len()).map(group).collect();
        let cost = |level| Cost {
            terms: objective.terms(level).into(),
            constant: objective.floor(level),
            total: objective.totals.get(level).copied(),
        };
        problem.costs = (0..objective.priorities.len()).map(cost).collect();
        self.propagators.integers.describe(&mut problem);
        // The problem outlasts the requests so far, whose variables will be used again.
        problem.bound_literals.remove_from(0, |bound| self.cdcl.temporaries.contains(bound.lit.var()));
        if !problem.has_arithmetic() && !problem.has_quotas() {
            if may_grow {
                self.stated = Stated::Unread(problem);
            }
            return;
        }
        problem.presolve();
        let bytes = problem.memory();
        self.patterns = Arc::default();
        self.stated = Stated::Shared(problem.into(), bytes);
    }
}
