//! Rewriting drafts so that wide numbers are not grounded, but flow through the rules as symbolic terms.
//!
//! ```text
//! { start(O,0..H) } = 1 :- job(O), horizon(H).      :- start(a,T), start(b,U), U < T+5.
//! ```
//!
//! becomes, in essence, the following, where `#(...)` is a term and `holds` gets its meaning after grounding:
//!
//! ```text
//! { rows(O,T) } :- job(O), horizon(H), T = #(start,O), not not holds(#(0 <= T <= H)).
//! :- rows(a,T), rows(b,U), not not holds(#(U < #(T+5))).
//! ```

mod aggregate;
mod body;
mod differences;
mod estimates;
mod guided;
mod intervals;
mod needs;
mod notes;
mod offers;
mod offsets;
mod pass;
mod plan;
mod products;
mod ranges;
mod reflect;
mod reshape;
mod rule;
mod seeds;
mod spell;
mod stand_ins;
mod trial;

pub(super) use guided::Guided;
pub(super) use pass::{CONFINED, force_eager};
pub(super) use reflect::{needs_atoms, reflect};
pub(super) use reshape::{may_rewrite, rewrite};
