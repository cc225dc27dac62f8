//! Shrinking a core until none of its assumptions can be left out, with one search for each.

use super::task::{Departure, Ending, Task};
use crate::engine::Engine;
use crate::program::Compiled;
use crate::store::Database;

pub(crate) struct MinimalCore {
    /// Places of the host's assumptions, in ascending order.
    core: Vec<usize>,
    /// The search leaves out the one at this place of the core. Those before it are needed.
    next: usize,
}

impl MinimalCore {
    pub fn new(core: Vec<usize>) -> Self {
        Self { core, next: 0 }
    }
}

impl Task for MinimalCore {
    /// Once all are needed, it assumes them all, and ends with their refutation.
    fn assumes(&self, place: usize) -> bool {
        self.core.binary_search(&place).is_ok_and(|at| at != self.next)
    }

    fn on_model(&mut self, _: bool, _: &Compiled, _: &Database, _: &mut Engine) -> bool {
        self.next += 1;
        false
    }

    fn leave_model(&mut self, _: &Compiled, _: &mut Database, _: &mut Engine) -> Departure {
        Departure::Begin
    }

    fn on_core(&mut self, core: Vec<usize>) -> Ending {
        if self.next >= self.core.len() {
            return Ending::Exhausted(Some(std::mem::take(&mut self.core)));
        }
        self.core = core;
        Ending::Begin
    }

    fn can_start_over(&self) -> bool {
        true
    }

    fn core(&self) -> Option<&[usize]> {
        Some(&self.core)
    }
}
