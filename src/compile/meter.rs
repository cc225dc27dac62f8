//! The limits on compiling.

use std::time::Instant;

use crate::error::{Error, ErrorKind};
use crate::report::Interrupter;
use crate::syntax::{Limits, Sources, Span};

/// The steps between two looks at the clock.
const CHECK_INTERVAL: u32 = 256;

/// Why compiling cannot go on.
#[derive(Clone, Copy)]
pub(super) enum Refusal {
    /// With the most parts that the pools of a statement may multiply out to.
    TooLarge(usize),
    /// With the limit.
    OutOfMemory(usize),
    OutOfTime,
    Interrupted,
}

impl Refusal {
    pub fn at(self, span: Span, sources: &Sources) -> Error {
        let (kind, message) = match self {
            Self::OutOfTime => return Error::new(ErrorKind::TimeLimit, "the time limit was reached while compiling"),
            Self::Interrupted => return Error::new(ErrorKind::Interrupted, "interrupted while compiling"),
            Self::TooLarge(most) => {
                (ErrorKind::SizeLimit, format!("the pools of this statement multiply out to more than {most} parts"))
            }
            Self::OutOfMemory(limit) => {
                (ErrorKind::MemoryLimit, format!("the memory limit of {} MB was reached while compiling", limit >> 20))
            }
        };
        if span == Span::default() { Error::new(kind, message) } else { sources.error(kind, span, message) }
    }
}

pub(crate) struct Meter {
    interrupter: Interrupter,
    deadline: Option<Instant>,
    memory_limit: Option<usize>,
    /// An estimate of the bytes in use.
    pub(super) used: usize,
    steps: u32,
}

impl Meter {
    pub fn new(limits: &Limits, used: usize) -> Self {
        Self {
            interrupter: limits.interrupter.clone(),
            deadline: limits.time.and_then(|time| Instant::now().checked_add(time)),
            memory_limit: limits.memory,
            used,
            steps: 0,
        }
    }

    /// Counts a step of work that keeps this many bytes.
    #[inline]
    pub(super) fn step(&mut self, bytes: usize) -> Result<(), Refusal> {
        (self.used, self.steps) = (self.used + bytes, self.steps.wrapping_add(1));
        if !self.steps.is_multiple_of(CHECK_INTERVAL) {
            self.afford(0)
        } else if self.interrupter.clear() {
            Err(Refusal::Interrupted)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Refusal::OutOfTime)
        } else {
            self.afford(0)
        }
    }

    /// Fails if there is no room for this many further bytes.
    #[inline]
    pub(super) fn afford(&self, bytes: usize) -> Result<(), Refusal> {
        self.memory_limit.filter(|&limit| self.used + bytes > limit).map(Refusal::OutOfMemory).map_or(Ok(()), Err)
    }
}
