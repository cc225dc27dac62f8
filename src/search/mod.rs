//! The step loop, and the tasks on it.

mod consequences;
mod driver;
mod earlier;
mod enumerate;
mod explain;
mod exported;
mod extension;
mod extremes;
mod fallback;
mod greedy;
mod guessed;
mod guidance;
mod hints;
mod inspect;
mod lifecycle;
mod locate;
mod minimal_core;
mod model;
mod named;
mod next;
mod numbers;
mod optimise;
mod path;
mod portfolio;
mod preferred;
mod reported;
mod request;
mod shown;
mod state;
mod steer;
mod step;
mod succession;
mod task;
mod turns;

pub(crate) use driver::Driver;

pub(crate) use explain::{Explanation, PossibleAtoms, Repairs};
pub use explain::{Reason, ReasonKind};
pub use model::Model;
pub(crate) use next::Event;
pub(crate) use request::Request;
pub(crate) use succession::Successor;
