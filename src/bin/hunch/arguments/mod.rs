//! The command line: Hunch's own options, and what becomes of clingo's.

mod clingo;
mod definition;
mod pattern;
mod translate;
mod values;

pub use definition::Arguments;
pub use values::{AtomFormat, Format, Gap, Quiet, Which};
