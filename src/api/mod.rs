//! The public handles: a program and its solvers.

mod command;
mod compilation;
mod explain;
mod inquiries;
mod live;
mod numbers;
mod optimise;
mod program;
mod revision;
mod solver;
mod trial;

pub use program::Program;
pub use solver::Solver;
