//! Constraints on literals: bounds on their sums, and acyclicity.

mod acyclic;
mod threshold;

pub(crate) use acyclic::Acyclic;
pub(crate) use threshold::{allow_one, define_threshold};
