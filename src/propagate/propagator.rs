//! The seam for constraints that are no clauses.

use crate::cdcl::{Cdcl, Tag, Trail};
use crate::error::Result;
use crate::store::Lit;

/// What a propagator says of a total assignment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    Accepted,
    /// It has added a clause that the assignment violates, or has more to do and is to be asked again.
    Withheld,
}

/// A propagator follows the trail. It implies a literal through [`Trail::imply`], or without spelling out the reason
/// through [`Trail::assign`] and [`Self::explain`]. It reports a conflict through
/// [`Trail::fail`].
pub(crate) trait Propagator {
    /// Draws conclusions from the literals that are new on the trail. Unit propagation is complete. It may return as
    /// soon as it has assigned something, and is then asked again.
    fn propagate(&mut self, _cdcl: &mut Cdcl) -> Result<()> {
        Ok(())
    }

    /// Is told, in the middle of unit propagation, that a literal has become false which it has asked [`Cdcl::watch`]
    /// for. Tells whether that went without conflict.
    fn falsify(&mut self, _tag: Tag, _number: u32, _trail: &mut Trail) -> bool {
        unreachable!("this propagator watches nothing")
    }

    /// The false literals that implied a literal which it has given this tag as its reason.
    fn explain(&self, _tag: Tag, _implied: Lit, _trail: &Trail) -> &[Lit] {
        unreachable!("this propagator spells out its reasons")
    }

    /// Forgets what a backjump has taken from the trail.
    fn undo(&mut self, trail: &Trail);

    /// Judges a total assignment, for a constraint that `propagate` does not enforce in full.
    fn check(&mut self, _cdcl: &mut Cdcl) -> Result<Verdict> {
        Ok(Verdict::Accepted)
    }

    /// On level 0, spends about this much work on values that `check` is likely to accept. Gives them once, when it has them.
    fn suggest(&mut self, _cdcl: &mut Cdcl, _work: u64) -> Result<Vec<Lit>> {
        Ok(Vec::new())
    }

    /// A copy for another thread, unless that can do without it: the models of other threads are only hints.
    fn fork(&self) -> Option<Box<dyn Propagator + Send>> {
        None
    }

    /// Whether `fork` gives one.
    fn can_be_copied(&self) -> bool {
        false
    }

    /// The bytes that it has allocated.
    fn memory(&self) -> usize;
}
