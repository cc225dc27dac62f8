//! The constraints that are no clauses, and how each is stated to the engine.

mod boolean;
mod integer;
mod relaxation;
mod scheduling;
mod stable;

pub(crate) use boolean::{Acyclic, allow_one, define_threshold};
pub(crate) use integer::{Encoder, TooLarge};
pub(crate) use relaxation::{Effort, PseudoCosts, Step, SumRelaxation, Tree, size_of_problem, work_before_relaxing};
pub(crate) use scheduling::add_no_overlap;
pub(crate) use stable::{Component, Minimality, Reduct, UnfoundedSets, Weights};
