//! What a search is for: each task says what to assume, and what to do after a model or a core.

mod consequences;
mod enumerate;
pub(crate) mod extremes;
mod minimal_core;
mod optimise;
pub(crate) mod portfolio;
pub(crate) mod preferred;
mod projection;
mod ration;
mod reported;
mod request;
pub(crate) mod task;

pub(crate) use request::Request;
