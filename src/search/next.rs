//! The kinds of step: what the search is about to do, and what it has done.

use crate::base::Lit;
use crate::branch::Pick;
use crate::ground::lazy::Proposal;
use crate::store::AtomRef;

/// The step that the search is about to take.
#[derive(Clone, Copy)]
pub(crate) enum Next {
    Conflict,
    /// This assumption is false.
    Refuted(Lit),
    Decide(Proposal, Option<Pick>),
    /// A directive makes the rest of a choice false.
    Close(Pick),
    /// The same for one atom, which something else was about to make true.
    Veto(Pick),
    Explore(AtomRef),
    /// The current branch has no further model.
    Backtrack,
    /// With whether to undo the decisions of directives too.
    Restart(bool),
    /// The task goes back to this level.
    Retreat(u32),
    Promote,
    Model,
    /// The search stands at a model that it has reported.
    Leave,
    Exhausted,
}

/// What a step has done.
#[derive(Clone, Copy)]
pub(crate) enum Event {
    Decision(Proposal, Option<Pick>),
    Internal,
    Bulk(Pick),
    Conflict { from_level: u32, to_level: u32 },
    Restart,
    Model,
    Exhausted,
}
