//! Directives as queries on the partial assignment.
//!
//! No ground directive is stored. Each directive is a join that yields its instances best first: the variables that fix
//! the priority are bound first, and the rest are searched only for a witness. One cursor covers the instances that
//! the assignment allows at the start, and each atom or aggregate that changes opens cursors for those that it adds.

mod agenda;
mod brancher;
mod closures;
mod cursors;
mod frontiers;
mod instances;
mod merges;
mod obstacles;
mod orders;
mod premises;
mod queries;
mod ranking;
mod reflections;
mod tally;
mod tally_plans;
mod variant;
mod walk;

pub(crate) use brancher::Directives;
pub(crate) use obstacles::obstacles;
pub(crate) use queries::add_interests;
pub(crate) use reflections::reset_reflections;
