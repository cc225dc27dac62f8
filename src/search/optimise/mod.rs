//! Optimisation: three methods take turns on one solver, and share its nogoods and both bounds.

mod adoption;
mod bounds;
mod choices;
mod cores;
mod descent;
mod improver;
mod method;
mod neighbourhood;
mod optimiser;
mod random;
mod ranking;
mod region;
mod selection;
mod shares;
mod softs;
mod task;
mod totalizer;

pub(super) use improver::Improver;
pub(super) use optimiser::Optimiser;
pub(super) use ranking::Ranking;
pub(super) use task::Optimise;
