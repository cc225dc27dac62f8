//! A directive as a query on the partial assignment.

use super::expr::{Expr, Slot};
use super::rule::{Atom, Body, Builtin, PredId};
use super::values::Values;
use crate::report::DirectiveId;
use crate::syntax::Span;
use crate::syntax::ast::Function;

/// A literal of a condition: the atom's value is among `values`, or with `negated` no instance's value is.
#[derive(Clone, Debug)]
pub(crate) struct Signed {
    pub atom: Atom,
    pub values: Values,
    pub negated: bool,
    pub span: Span,
    /// If its predicate is dormant: the bodies of the rules, for this atom and in the directive's slots.
    pub unfolded: Vec<Body>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Condition {
    pub literals: Vec<Signed>,
    pub builtins: Vec<Builtin>,
}

impl Condition {
    pub fn each_slot(&self, visit: &mut impl FnMut(Slot)) {
        self.literals.iter().for_each(|literal| literal.atom.each_slot(visit));
        self.builtins.iter().for_each(|builtin| builtin.each_slot(visit));
    }

    /// The part that binds variables.
    pub fn binders(&self) -> Body {
        let positive = self.literals.iter().filter(|literal| !literal.negated).map(|literal| literal.atom.clone());
        Body { positive: positive.collect(), negative: Vec::new(), builtins: self.builtins.clone() }
    }
}

/// An aggregate on the partial assignment. Its guards are among the directive's built-ins.
#[derive(Clone, Debug)]
pub(crate) struct Tally {
    pub function: Function,
    /// Its global variables.
    pub key: Vec<Slot>,
    pub value: Slot,
    pub elements: Vec<(Vec<Expr>, Condition)>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Directive {
    pub id: DirectiveId,
    pub span: Span,
    pub head: Atom,
    pub value: bool,
    /// If the predicate has become integers: the head as it is written, as an atom of the reflection.
    pub written: Option<Atom>,
    /// If the head is the row of a key: the column in which the written one has the value for the key's variable.
    pub value_column: Option<usize>,
    pub condition: Condition,
    pub tallies: Vec<Tally>,
    /// The level and the weight.
    pub priority: [Expr; 2],
    pub slots: usize,
}

impl Directive {
    /// The predicates that it mentions.
    pub fn preds(&self) -> impl Iterator<Item = PredId> {
        self.conditions()
            .flat_map(|condition| &condition.literals)
            .map(|literal| literal.atom.pred)
            .chain([self.head.pred])
    }

    /// The condition, and those of the aggregates' elements.
    pub fn conditions(&self) -> impl Iterator<Item = &Condition> {
        [&self.condition]
            .into_iter()
            .chain(self.tallies.iter().flat_map(|tally| &tally.elements).map(|element| &element.1))
    }
}
