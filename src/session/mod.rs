//! A live solver: its step loop, changes to its program, inspection and explanations.

mod branchers;
mod broken;
mod diagnosis;
mod driver;
mod earlier;
mod explain;
mod extension;
mod fallback;
mod growth;
mod inspect;
mod layers;
mod lifecycle;
mod listing;
mod named;
mod nogoods;
mod promotion;
mod recognised;
mod shared;
mod sharing;
mod step;
mod succession;
mod symmetry;

pub(crate) use driver::Driver;
pub(crate) use explain::{Explanation, PossibleAtoms, Repairs};
pub use explain::{Reason, ReasonKind};
pub(crate) use shared::SharedGrounding;
pub(crate) use succession::{Revised, Successor};
