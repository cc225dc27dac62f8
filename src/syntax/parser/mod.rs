//! A hand-written parser: descent for statements and literals, which do not nest, and explicit stacks for terms.
//!
//! Where a prefix is ambiguous, as an atom and the first term of a comparison are, the parser tries the likelier
//! reading and goes back if that fails. No text is read more than a few times.

mod aggregate;
mod directive;
mod literal;
mod rule;
mod stacks;
mod state;
mod statement;
mod term;

pub(super) use state::{Break, Output, Parser, check_limits, next_directive};
