//! Schedules and routes in a ground problem, found by what its constraints say and not by how the rules look.
//!
//! A pattern is a guess about the problem, and may leave out constraints or have too many. It serves to propose answers.

mod choices;
mod circuit;
mod costs;
mod evaluator;
mod forced;
mod patterns;
mod scopes;
mod stops;
mod tasks;

pub(crate) use circuit::{Circuit, Kind, Node};
pub(crate) use costs::Weights;
pub(crate) use evaluator::Evaluator;
pub(crate) use patterns::{Pattern, Patterns, Recognition};
pub(crate) use stops::*;
pub(crate) use tasks::*;
