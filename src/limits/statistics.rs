//! What the meter has counted, as the host sees it.

use std::time::Duration;

use crate::error::Location;

/// The work of a solver since it was made.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Models found.
    pub models: u64,
    /// Decisions made.
    pub decisions: u64,
    /// Those of them that followed a directive.
    pub directive_decisions: u64,
    /// Conflicts met.
    pub conflicts: u64,
    /// Restarts made.
    pub restarts: u64,
    /// Literals propagated.
    pub propagations: u64,
    /// Atoms known to be true before the search.
    pub facts: u64,
    /// Variables of the search.
    pub variables: u64,
    /// Nogoods that came from the program.
    pub nogoods: u64,
    /// Learned nogoods that are kept now.
    pub learned_nogoods: u64,
    /// How often lazy rules were made eager.
    pub promotions: u64,
    /// The bytes that the solver's tables have allocated.
    pub memory: u64,
    /// The time spent on facts and eager rules.
    pub grounding_time: Duration,
    /// The time spent on the search, with the lazy rules.
    pub solving_time: Duration,
    /// For the progress callback: the statement that is being grounded, if the search has not begun.
    pub grounding_at: Option<Location>,
    /// For each priority, highest first: what an optimal model costs there at least. Empty until the current search has a model with costs.
    pub lower_bounds: Vec<i64>,
    /// A line for each predicate and aggregate that has become integers, and for each wide one that has not, with the reason.
    pub numbers: Vec<String>,
}
