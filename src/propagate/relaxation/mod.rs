//! The linear relaxation of the problem, for bounds that no single constraint gives.
//!
//! The problem becomes an integer program (`linearise`, `presolve`), which a simplex solves in floating point (`program`).
//! That only advises: every bound, conflict and cut is derived again in integers (`exact`, `cuts`), and reaches the engine
//! with its reason (`link`). `tree` optimises with it, and `propagator` serves a search without costs.

mod branching;
mod cuts;
mod exact;
mod linearise;
mod link;
mod model;
mod presolve;
mod program;
mod propagator;
mod row;
mod simplex;
#[cfg(test)]
mod testing;
mod tree;

pub(crate) use branching::PseudoCosts;
pub(crate) use linearise::{size_of_problem, work_before_relaxing};
pub(crate) use propagator::SumRelaxation;
pub(crate) use tree::{Effort, Step, Tree};
