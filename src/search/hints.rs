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
    pub fn are_followed(&self, cdcl: &Cdcl) -> bool {
        !self.lits.is_empty() && self.is_patient(cdcl)
    }

    #[inline]
    pub fn next(&mut self, cdcl: &Cdcl) -> Option<Lit> {
        if !self.are_followed(cdcl) {
            return None;
        }
        if std::mem::replace(&mut self.backjumps, cdcl.backjumps) != cdcl.backjumps {
            self.next = 0;
        }
        // A variable may have been eliminated since, and deciding it would make a model come twice.
        let is_open = |lit: Lit| cdcl.trail.is_unassigned(lit) && !cdcl.order.is_auxiliary(lit.var());
        self.next += self.lits[self.next..].iter().take_while(|&&lit| !is_open(lit)).count();
        self.lits.get(self.next).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::lits;

    #[test]
    fn a_variable_that_is_never_decided_is_passed_over() {
        let mut cdcl = Cdcl::default();
        let ([plain], auxiliary) = (lits(&mut cdcl), cdcl.new_auxiliary_var().lit(true));
        assert_eq!(Hints::new(vec![auxiliary, plain], 0, &cdcl).next(&cdcl), Some(plain));
    }
}
