//! What every layer builds on: limits, literals, graphs, heaps, random numbers, shares of effort and the tuning table.

mod graph;
mod hash;
mod heap;
mod limits;
mod lit;
mod partition;
mod pile;
mod random;
mod shares;
mod tuning;

pub(crate) use graph::{Components, Graph, Tarjan};
pub(crate) use hash::{MIX, hash_words, mix};
pub(crate) use heap::Heap;
pub(crate) use limits::*;
pub use limits::{Interrupter, Statistics};
pub(crate) use lit::{Lit, MAX_VARS, Var};
pub(crate) use partition::Partition;
pub(crate) use pile::Pile;
pub(crate) use random::Random;
pub(crate) use shares::{Shares, burden};
pub(crate) use tuning::Tuning;
