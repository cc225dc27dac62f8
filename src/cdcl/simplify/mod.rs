//! Rewriting the permanent clauses into fewer and shorter ones.
//!
//! Every variable that anything else knows of keeps its meaning, and gets its value in each model as before. So nothing
//! changes for the host, and there is no model to reconstruct.

mod elimination;
mod equivalences;
mod formula;
mod subsumption;

pub(super) use elimination::eliminate;
pub(super) use equivalences::substitute_equivalents;
pub(super) use formula::Formula;
pub(super) use subsumption::subsume;
