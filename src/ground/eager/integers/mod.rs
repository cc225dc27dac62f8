//! From the symbolic terms of a ground program to integer variables, and from its tests to literals.

mod chains;
mod exclusive;
mod keys;
mod pass;
mod recursion;
mod terms;
mod totals;

pub(super) use pass::IntegerPass;
