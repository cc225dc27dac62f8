//! Values that the search tries first, until it has a model.

use crate::base::Lit;
use crate::cdcl::Cdcl;

#[derive(Default)]
pub(crate) struct Hints {
    lits: Vec<Lit>,
    /// No hint before this one is unassigned, unless there have been more `backjumps`.
    next: usize,
    backjumps: u64,
    last_conflict: u64,
}

impl Hints {
    /// After `patience` conflicts they are taken to be of no use.
    pub fn new(lits: Vec<Lit>, patience: u64, cdcl: &Cdcl) -> Self {
        Self { lits, next: 0, backjumps: cdcl.backjumps, last_conflict: cdcl.conflicts + patience }
    }

    pub fn is_patient(&self, cdcl: &Cdcl) -> bool {
        cdcl.conflicts <= self.last_conflict
    }

    #[inline]
    pub fn next(&mut self, cdcl: &Cdcl) -> Option<Lit> {
        if self.lits.is_empty() || !self.is_patient(cdcl) {
            return None;
        }
        if std::mem::replace(&mut self.backjumps, cdcl.backjumps) != cdcl.backjumps {
            self.next = 0;
        }
        self.next += self.lits[self.next..].iter().take_while(|&&lit| !cdcl.trail.is_unassigned(lit)).count();
        self.lits.get(self.next).copied()
    }
}
