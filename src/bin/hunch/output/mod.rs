//! Standard output: which parts of which models are printed, and in what format.

mod atom;
mod conflicts;
mod dialect;
mod figures;
mod json;
mod layout;
mod printer;
mod text;

pub use figures::interval;
pub use printer::Printer;
