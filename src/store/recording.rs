//! The instances of constraints that a grounding and its search have used, for an explanation.

use rustc_hash::FxHashMap;

use super::rows::Rows;
use crate::program::{Evaluator, PredId, Relaxed, Rule};
use crate::symbol::Symbol;

/// An instance is a row of the hidden predicate that its constraint has under `not`.
#[derive(Default)]
pub(crate) struct Recording {
    instances: FxHashMap<PredId, Rows>,
    row: Vec<Symbol>,
}

impl Recording {
    pub fn new(constraints: &[Relaxed]) -> Self {
        let instances = constraints.iter().map(|relaxed| (relaxed.pred, Rows::new(relaxed.variables.len())));
        Self { instances: instances.collect(), row: Vec::new() }
    }

    #[cold]
    pub(super) fn add(&mut self, rule: &Rule, mut evaluator: Evaluator) {
        for atom in rule.body.negative.iter().map(|negative| &negative.atom) {
            let Some(rows) = self.instances.get_mut(&atom.pred) else { continue };
            self.row.clear();
            self.row.extend(atom.args.iter().map(|arg| evaluator.symbol(arg).expect("only operations can fail")));
            rows.insert(&self.row);
        }
    }

    pub fn instances(&self, constraint: &Relaxed) -> &Rows {
        &self.instances[&constraint.pred]
    }

    pub(super) fn memory(&self) -> usize {
        self.instances.values().map(Rows::memory).sum()
    }
}
