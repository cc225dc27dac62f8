//! The constraints of a copy of a program that is compiled for an explanation.

use std::sync::Arc;

use super::numbers::Numbers;
use super::rule::{PredId, Rule};
use crate::base::Buffer;
use crate::symbol::{Name, Symbol};
use crate::syntax::Span;

/// A constraint, or the bounds of a choice, whose instances are told apart by the atoms of a hidden predicate.
#[derive(Clone)]
pub(crate) struct Relaxed {
    pub span: Span,
    pub is_choice: bool,
    /// Its global variables that are no integer ones, in the order of their first occurrence.
    /// They are the predicate's arguments.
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

/// How a copy of a program differs from it.
#[derive(Clone)]
pub(crate) struct Relaxation {
    /// Without any, each constraint gets a literal that always holds and keeps its variables, and the answer sets stay the same.
    pub switches: Option<Switches>,
    /// Those of the original. If it has no integers, neither has the copy.
    pub numbers: Numbers,
}

/// Only some instances are left, each under a free atom.
#[derive(Clone)]
pub(crate) struct Switches {
    /// For each of the constraints that recording has listed: its rows one after the other, or `None` if it has none.
    pub instances: Vec<Option<Arc<Buffer<Symbol>>>>,
    /// No name in the program begins with this.
    pub prefix: String,
}
