//! Timing by samples, for the statistics of rules and directives.

use std::time::{Duration, Instant};

/// Times one in so many short tasks, since a look at the clock would cost more than most of them.
#[derive(Default)]
pub(crate) struct Stopwatch {
    tasks: u32,
}

impl Stopwatch {
    const STRIDE: u32 = 37;

    #[inline]
    pub fn start(&mut self) -> Option<(Instant, u32)> {
        self.tasks = self.tasks.wrapping_add(1);
        let weight = if self.tasks < 1000 { 1 } else { Self::STRIDE };
        self.tasks.is_multiple_of(weight).then(|| (Instant::now(), weight))
    }

    #[inline]
    pub fn stop(started: Option<(Instant, u32)>, total: &mut Duration) {
        if let Some((instant, weight)) = started {
            *total += instant.elapsed() * weight;
        }
    }
}
