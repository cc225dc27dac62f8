//! The one meter for time, conflicts, interrupts and memory, and the one way to stop and to go on.
//!
//! Whatever may take long keeps its place in a struct, and pays into the [`Meter`] as it goes. To stop is to return the
//! meter's error. To go on is to make the same call again.

mod buffer;
mod growth;
mod headroom;
mod interrupter;
mod lists;
mod memory;
mod meter;
mod resume;
mod statistics;
mod stopwatch;
mod system;

pub(crate) use buffer::Buffer;
#[cfg(test)]
pub(crate) use growth::refusing;
pub(crate) use growth::{Growable, catch_refusal, expect_room, refuse, reserve};
pub(crate) use headroom::Headroom;
pub use interrupter::Interrupter;
pub(crate) use lists::Lists;
pub(crate) use memory::Account;
pub(crate) use meter::{Callback, Limits, Meter, Stop};
pub(crate) use resume::{Checkpoint, Stopped};
pub use statistics::{MethodStatistics, Statistics};
pub(crate) use stopwatch::Stopwatch;
pub(crate) use system::SystemLimit;
