//! The constraints that are no clauses, each a [`Propagator`], and the [`Engine`] that runs them beside the clauses.

mod acyclic;
mod engine;
mod groups;
mod integer;
mod linear;
mod minimality;
mod objective;
mod probing;
mod propagator;
mod set;
mod threshold;
mod unfounded;

pub(crate) use acyclic::Acyclic;
pub(crate) use engine::{Engine, Outcome};
pub(crate) use groups::Groups;
pub(crate) use minimality::{Component, Minimality, Reduct};

pub(crate) use integer::{Encoder, Form, IntVar, Sum, TooLarge, Valuation, Valuer, View};
pub(crate) use objective::Limit;
pub(crate) use probing::Probing;
pub(crate) use propagator::{Propagator, Verdict};
pub(crate) use threshold::{allow_one, define_threshold};
pub(crate) use unfounded::{UnfoundedSets, Weights};
