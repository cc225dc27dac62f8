//! Optimisation: the methods take turns on one solver, and share its nogoods and both bounds.

mod adoption;
mod bounds;
mod choices;
mod cores;
mod descent;
mod improver;
mod method;
mod methods;
mod neighbourhood;
mod optimiser;
mod phases;
mod proposals;

mod ranking;
mod region;
mod relaxation;
mod selection;

mod softs;
mod task;
mod totalizer;

pub(crate) use improver::Improver;
pub(crate) use optimiser::Optimiser;
pub(crate) use ranking::Ranking;
pub(crate) use task::Optimise;
