//! The ground problem as plain data: what the grounder states, the engine loads, and other techniques read.

mod data;
mod form;
mod presolve;
pub(crate) mod recognise;
mod solution;

pub(crate) use data::{
    BoundLiteral, Cost, Group, Inequality, LEAST_QUOTA, Problem, Product, Quotient, Source, Support, Threshold,
};
pub(crate) use form::{Form, IntVar, View, gcd};
pub(crate) use solution::Solution;
