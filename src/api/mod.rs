//! The public handles: a program and its solvers.

mod change;
mod command;
mod compilation;
mod consequences;
mod explain;
mod inquiries;
mod listing;
mod live;
mod numbers;
mod optimise;
mod program;
mod revision;
mod rounds;
mod solver;
mod trial;

pub use listing::Listing;
pub use program::Program;
pub use solver::Solver;
