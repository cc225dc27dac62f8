//! From rules to nogoods: each rule in the regime that the policy chooses for it.

mod costs;
pub(crate) mod eager;
mod guessed;
pub(crate) mod lazy;
mod learned;
mod policy;
mod steps;
mod symmetry;
#[cfg(test)]
pub(crate) mod testing;

pub(crate) use costs::Costs;
pub(crate) use guessed::{guessed_preds, is_written};
pub(crate) use learned::Learned;
pub(crate) use policy::{Effort, Policy, Progress};
pub(crate) use symmetry::break_symmetries;
