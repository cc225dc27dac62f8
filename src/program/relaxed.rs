//! The constraints of a copy of a program that is compiled for an explanation.

use super::rule::{PredId, Rule};
use crate::symbol::Name;
use crate::syntax::Span;

/// A constraint, or the bounds of a choice, whose instances are told apart by the atoms of a hidden predicate.
#[derive(Clone)]
pub(crate) struct Relaxed {
    pub span: Span,
    pub is_choice: bool,
    /// Its global variables, in the order of their first occurrence. They are the predicate's arguments.
    pub variables: Vec<Name>,
    pub pred: PredId,
}

impl Relaxed {
    /// Whether a rule has the literal by which its instances are recorded. `all` is ordered by predicate.
    pub fn is_recorded(rule: &Rule, all: &[Self]) -> bool {
        let is_hidden = |pred: PredId| all.binary_search_by_key(&pred, |relaxed| relaxed.pred).is_ok();
        rule.body.negative.iter().any(|negative| is_hidden(negative.atom.pred))
    }
}
