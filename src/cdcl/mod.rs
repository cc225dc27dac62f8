//! Conflict-driven nogood learning over Boolean variables. It knows no rule and no term.
//!
//! A nogood is kept as the clause that forbids it. Clauses may be added on any level, since lazy grounding finds them
//! in the middle of the search. Everything that is no clause is behind [`Theory`].

mod analysis;
#[expect(unsafe_code, reason = "a clause is a header and its literals in one allocation")]
mod arena;
mod clauses;
mod gates;

mod marks;
mod order;
mod schedule;
mod simplify;
mod solver;
mod temporaries;
#[cfg(test)]
pub(crate) mod testing;
mod theory;
mod trail;
mod watches;

pub(crate) use clauses::Collection;

pub(crate) use marks::Marks;
pub(crate) use order::{Bias, Preference};
pub(crate) use schedule::{Schedule, luby};
pub(crate) use solver::Cdcl;
pub(crate) use theory::Theory;
pub(crate) use trail::{Reason, Tag, Trail};
