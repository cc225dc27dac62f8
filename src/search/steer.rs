//! How a task steers the search by assumptions of its own.

use crate::base::Lit;

/// What a task wants before the next decision.
pub(crate) enum Steer {
    /// The branchers decide.
    Proceed,
    /// The literal is unassigned, and nothing has been decided so far but assumptions.
    Assume(Lit),
    /// It has changed something, and is to be asked again after propagation.
    Propagate,
    /// The search is to go back to this level.
    Retreat(u32),
    /// There is no further model, since this literal is false.
    Refuted(Lit),
}
