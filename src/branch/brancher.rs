//! What a brancher can ask for.

use crate::ground::lazy::Proposal;

/// An applicable instance of a directive.
#[derive(Clone, Copy)]
pub(crate) struct Pick {
    pub proposal: Proposal,
    /// Its place among the program's directives.
    pub directive: usize,
    pub level: i64,
    pub weight: i64,
    pub(super) variant: usize,
}

/// What a brancher wants next.
#[derive(Clone, Copy)]
pub(crate) enum Branch {
    /// With the directive behind it, if there is one.
    Decide(Proposal, Option<Pick>),
    /// A directive makes the rest of an implicit choice false.
    Close(Pick),
    /// Looking has assigned something, so propagation comes first.
    Propagate,
    /// The search is to go back to this level.
    Retreat(u32),
}
