//! What to decide next: the directives, and the fallback that clingo's modifiers steer.

mod brancher;
mod directives;
mod fallback;
mod modifiers;

pub(crate) use brancher::{Branch, Brancher, Pick};
pub(crate) use directives::reset_reflections;
pub(crate) use directives::{Directives, add_interests, obstacles};
pub(crate) use fallback::{Fallback, propose};
