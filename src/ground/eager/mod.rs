//! What is grounded before the search: facts, and the rules that fit the budget.

mod aggregates;
mod cycles;
mod definite;
mod delta;
mod domain;
mod edges;
mod exclusion;
mod grounder;
mod growth;
mod instance;
mod instantiate;
mod integers;
mod old_facts;
mod outcomes;
mod program;
mod promotion;
mod readers;
mod redefinition;
mod rederive;
mod reopen;
mod repetition;
mod rules;
mod saturate;
mod text;
mod thresholds;
mod translate;
mod update;
mod vetting;
mod wide;

pub(crate) use delta::{Deltas, each};
pub(crate) use grounder::{Below, Grounder, Grounding, Outcome, has_readers};
pub(crate) use growth::{Grown, Growth};
pub(crate) use rules::External;
pub(crate) use text::ground_text;
pub(crate) use update::update_facts;
