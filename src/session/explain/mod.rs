//! What a configurator asks beside answer sets: what could be chosen, why there is no answer, and what to give up.

mod choices;
mod explanation;
mod omissions;
mod possible;
mod reason;
mod repairs;
mod shrink;
mod side;
mod unfold;

pub(crate) use explanation::Explanation;
pub(crate) use possible::PossibleAtoms;
pub use reason::{Reason, ReasonKind};
pub(crate) use repairs::Repairs;
