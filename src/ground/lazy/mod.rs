//! Grounding during the search.
//!
//! The trail is two-valued. This module follows it, and adds a second mark: an atom is *derived* once a rule with a
//! derived positive body and a false negative body says so. Each newly derived atom sets off the joins of the rules
//! that read it. An instance is not stored as a nogood: it implies its head with a reason that lasts for one level,
//! and after a backjump the join finds it again. So memory follows the assignment, not the grounding.

mod arrival;
mod candidates;
mod choices;
mod completion;
mod counter;
mod derivation;
mod diagram;
mod generations;
mod instance;
mod justify;
mod naming;
mod probe;
mod propagator;
mod screen;
mod support;
mod sweep;
mod triggers;
mod waiting;

pub(crate) use arrival::are_welcome;
pub(crate) use choices::ChoiceCursor;
pub(crate) use justify::{decision_on, holds_by_default};
pub(crate) use naming::{Gate, Moment, Proposal, moment, name};
pub(crate) use probe::Prober;
pub(crate) use propagator::Lazy;
pub(crate) use triggers::Interest;
