//! The minimality check for head cycles and for recursion through non-convex aggregates.
//!
//! For these, finding an unfounded set is as hard as the search itself (Eiter and Gottlob). So a second search looks
//! for a smaller model of the reduct, once the assignment is total.

mod component;
mod propagator;
mod shrinking;
mod tester;

pub(crate) use component::{Component, Reduct};
pub(crate) use propagator::Minimality;
