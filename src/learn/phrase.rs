//! The pieces that directives are put together from, and what is known of the program when they are made.

use std::cell::Cell;

use super::form::{Atom, Expr, Form, Literal, Sign, Variable, unused_name};
use super::guess::Guess;
use super::outline::{Outline, Rule};
use super::pattern::Patterns;
use super::sorts::Sorts;

/// How far a phrase is from the atom that is decided. Near ones are tried first, and preferred.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Reach {
    /// It speaks of the atom's own arguments.
    Near,
    /// It goes through another thing that one of them is linked to.
    Far,
}

/// Something that must hold for a directive to apply.
pub(super) struct Test {
    pub literals: Vec<Literal>,
    /// What follows "if" in a comment.
    pub words: String,
    pub reach: Reach,
    /// Whether it says that a constraint still asks for such an atom.
    pub is_demand: bool,
    /// If it asks for a place that is taken by things of the instance's kind: what says that the place is still free.
    pub otherwise: Option<Literal>,
}

impl Test {
    pub fn new(literals: Vec<Literal>, words: String, reach: Reach) -> Self {
        Self { literals, words, reach, is_demand: false, otherwise: None }
    }

    pub fn mentions(&self, value: &Expr) -> bool {
        self.literals.variables().iter().any(|variable| *value == variable.into())
    }
}

/// A number to order the instances of a directive by.
#[derive(Clone)]
pub(super) struct Measure {
    pub literals: Vec<Literal>,
    pub value: Expr,
    /// What follows "the least" in a comment.
    pub words: String,
    pub reach: Reach,
}

/// Where the phrases for one guess come from.
pub(super) struct Context<'a> {
    pub guess: &'a Guess,
    pub outline: &'a Outline,
    pub sorts: &'a Sorts,
    pub patterns: &'a Patterns,
    pub last_number: Cell<u32>,
}

impl Context<'_> {
    /// Whether a constraint asks for such an atom, and the guess would derive it, if need be through a link.
    pub fn is_demanded(&self, atom: &Atom, link: Option<&Atom>) -> bool {
        let (rules, guessed) = (&self.outline.rules, self.guess.head.predicate());
        let blanks = |atom: &Atom| atom.with(&mut |_| Some(0.into()));
        let is_asked =
            |literal: &Literal| matches!(literal, Literal::Atom(Sign::Not, asked) if blanks(asked) == blanks(atom));
        let derives = |rule: &Rule| {
            let reads = |wanted| rule.body.iter().filter_map(Literal::positive).any(|read| read.predicate() == wanted);
            rule.heads.iter().any(|head| head.atom.predicate() == atom.predicate())
                && reads(guessed.clone())
                && link.is_none_or(|link| reads(link.predicate()))
        };
        rules.iter().filter(|rule| rule.is_constraint()).flat_map(|rule| &rule.body).any(is_asked)
            && (atom.predicate() == guessed && link.is_none() || rules.iter().any(derives))
    }

    /// Whether a constraint forbids two atoms of the predicate together.
    pub fn is_exclusive(&self, atom: &Atom) -> bool {
        let count = |rule: &Rule| {
            rule.body.iter().filter_map(Literal::positive).filter(|other| other.predicate() == atom.predicate()).count()
        };
        self.outline.rules.iter().any(|rule| rule.is_constraint() && count(rule) == 2)
    }

    /// A variable that no other phrase has, with a name that the guess does not have.
    pub fn fresh(&self, name: &str) -> Variable {
        self.last_number.set(self.last_number.get() + 1);
        let name = unused_name(name, |name| self.guess.variables.iter().any(|own| *own.variable.name == *name));
        Variable { name, number: self.last_number.get() }
    }
}
