//! Whether a search keeps to the leaders among symmetric answer sets.

use crate::base::Lit;
use crate::cdcl::Cdcl;

/// Lasts for one request on one grounding.
#[derive(Default)]
pub(crate) struct Leaders {
    /// The conflicts from which on they are wanted, unless that is over.
    first_conflict: Option<u64>,
    pub guard: Option<Lit>,
}

impl Leaders {
    pub fn new(cdcl: &Cdcl) -> Self {
        Self { first_conflict: Some(cdcl.conflicts + cdcl.tuning.first_symmetric_conflict), guard: None }
    }

    pub fn end(&mut self) {
        self.first_conflict = None;
    }

    #[inline]
    pub fn are_wanted(&self, cdcl: &Cdcl) -> bool {
        self.first_conflict.is_some_and(|first| cdcl.conflicts >= first)
    }

    /// The highest level below the guard, if that is assumed.
    pub fn level_below(&self, cdcl: &Cdcl) -> Option<u32> {
        self.guard.filter(|&guard| cdcl.trail.is_true(guard)).map(|guard| cdcl.trail.level_of(guard) - 1)
    }
}
