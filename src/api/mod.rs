//! The public handles: a program and its solvers.

mod compilation;
mod explain;
mod inquiries;
mod optimise;
mod program;
mod solver;

pub use program::Program;
pub use solver::Solver;
