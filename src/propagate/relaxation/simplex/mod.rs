//! A bounded dual simplex in floating point. It knows nothing of literals, and nothing rests on what it says.
//!
//! It is written here because the search needs warm starts, added and deleted rows, dual rays, rows of the tableau and a
//! limit in deterministic time. No crate offers these as a part: microlp, the nearest in pure Rust, is a whole solver for
//! integer programs, and keeps its simplex to itself.

mod dual;
mod elimination;
mod factors;
mod matrix;
mod ratio;

pub(super) use dual::{Simplex, Status};
