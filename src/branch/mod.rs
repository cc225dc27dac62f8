//! What to decide next: the directives, and the fallback that clingo's modifiers steer.

mod brancher;
mod directives;
mod fallback;
mod modifiers;

pub(crate) use brancher::{Branch, Pick};
pub(crate) use directives::{Directives, add_interests, obstacles, reset_reflections};
pub(crate) use fallback::{propose, undirected};
pub(crate) use modifiers::Modifiers;
