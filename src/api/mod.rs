//! The public handles: a program and its solvers.

mod command;
mod compilation;
mod live;
mod program;
mod revision;
mod solver;

pub use program::Program;
pub use solver::Solver;
