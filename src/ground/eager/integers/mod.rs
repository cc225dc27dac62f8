//! From the symbolic terms of a ground program to integer variables, and from its tests to literals.

mod apart;
mod blame;
mod chains;
mod exclusive;
mod keys;
mod offered;
mod pass;
mod recursion;
mod runs;
mod terms;
mod totals;
mod values;

pub(super) use apart::runaway;
pub(super) use blame::{behind_declarations, too_large};
pub(super) use pass::IntegerPass;
pub(super) use values::Lister;
