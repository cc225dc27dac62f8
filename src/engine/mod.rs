//! The engine: clause learning, Boolean sums, integer bounds and the costs, with the seam for further propagators.

mod context;
mod counter;
mod groups;
mod integer;
mod loader;
mod objective;
mod probing;
mod propagator;
mod propagators;
mod run;
mod solver;
mod stated;
mod sums;

pub(crate) use context::{Context, Inference};
pub(crate) use groups::Groups;
pub(crate) use integer::{Fact, Multiples, Nonlinear, Operand, Valuation, Valuer};
pub(crate) use objective::Limit;
pub(crate) use probing::Probing;
pub(crate) use propagator::{Event, Priority, Propagator, Verdict};
pub(crate) use run::{Outcome, Pilot, Steer};
pub(crate) use solver::Engine;
pub(crate) use stated::Stated;
