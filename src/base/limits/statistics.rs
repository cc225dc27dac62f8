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
    /// For the command: a line for each schedule or set of routes that has been recognised.
    #[doc(hidden)]
    pub patterns: Vec<String>,
    /// For the command: what each method of the current optimisation has done.
    #[doc(hidden)]
    pub methods: Vec<MethodStatistics>,
}

#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MethodStatistics {
    pub name: &'static str,
    pub time: Duration,
    /// The better models that it has found, and the turns in which it has raised a lower bound.
    pub models: u64,
    pub raises: u64,
    /// Instead of those, for one that serves a search without costs: the conflicts that it has found.
    pub conflicts: Option<u64>,
}

impl std::fmt::Display for MethodStatistics {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self { name, time, models, raises, conflicts } = self;
        write!(out, "{name}: {:.3}s, ", time.as_secs_f64())?;
        match conflicts {
            Some(conflicts) => write!(out, "{conflicts} conflicts"),
            None => write!(out, "{models} better models, {raises} higher bounds"),
        }
    }
}
