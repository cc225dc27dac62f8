//! The public handles: a program, its solvers, and their models.

mod model;
mod program;
mod solver;

pub use model::Model;
pub use program::Program;
pub use solver::Solver;
