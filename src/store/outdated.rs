//! A relation of facts from before a change to the program, which may be quicker to update than to evaluate again.

use std::sync::Arc;

use super::relation::Relation;
use crate::program::FactTable;

/// Its predicate has kept its rules, and so has all that those read.
pub(crate) struct Outdated {
    pub relation: Relation,
    /// The facts that it was evaluated from.
    pub facts: Option<Arc<FactTable>>,
}
