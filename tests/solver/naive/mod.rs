//! Random programs in a small language, and their meaning computed straight from the definitions.
//!
//! Nothing here shares code with the solver. Every variable ranges over the domain `d(1..size)`, so a set of atoms
//! fits in one integer, and trying every binding and every set is quick enough.

mod evaluator;
mod generator;
mod language;
mod print;
mod reference;

pub use evaluator::{Assignment, Instance};
pub use generator::Generator;
pub use language::{AtomSet, Directive, Ground, Sample};
