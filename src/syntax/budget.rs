//! The limits on a load.

use std::time::{Duration, Instant};

use crate::error::{Error, ErrorKind, Result};
use crate::report::Interrupter;
use crate::symbol::Symbols;

/// What the host allows a load to do.
#[derive(Clone, Default)]
pub(crate) struct Limits {
    pub time: Option<Duration>,
    pub memory: Option<usize>,
    pub forbid_includes: bool,
    pub interrupter: Interrupter,
}

/// The limits of one running load. The default has none.
#[derive(Default)]
pub(super) struct Budget<'a> {
    limits: Option<&'a Limits>,
    deadline: Option<Instant>,
    /// An estimate of the bytes that the program takes, apart from its symbols.
    pub used: usize,
}

impl<'a> Budget<'a> {
    pub fn new(limits: &'a Limits, used: usize) -> Self {
        Self { limits: Some(limits), deadline: limits.time.and_then(|time| Instant::now().checked_add(time)), used }
    }

    /// Fails if the load has to stop. `scratch` is the memory that it needs for the moment only.
    pub fn check(&self, symbols: &Symbols, scratch: usize) -> Result<()> {
        if symbols.is_full() {
            return Err(Error::new(ErrorKind::SizeLimit, "the limit on different terms was reached while loading"));
        }
        let Some(limits) = self.limits else { return Ok(()) };
        if limits.interrupter.clear() {
            return Err(Error::new(ErrorKind::Interrupted, "interrupted while loading"));
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Error::new(ErrorKind::TimeLimit, "the time limit was reached while loading"));
        }
        if limits.memory.is_some_and(|limit| (self.used + symbols.memory()).saturating_add(scratch) > limit) {
            return Err(Error::new(ErrorKind::MemoryLimit, "the memory limit was reached while loading"));
        }
        Ok(())
    }
}
