//! The state of a search between two steps, the moves that change it, and what it shows of a model.

pub(crate) mod exported;
pub(crate) mod guidance;
pub(crate) mod hints;
pub(crate) mod leaders;
pub(crate) mod locate;
pub(crate) mod model;
pub(crate) mod next;
pub(crate) mod numbers;
pub(crate) mod opening;
pub(crate) mod path;
pub(crate) mod shown;
pub(crate) mod state;
mod turns;

pub use model::Model;
pub(crate) use next::Event;
