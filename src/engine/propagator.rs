//! The seam for constraints that are no clauses.

use super::context::{Context, Inference};
use crate::base::Lit;
use crate::cdcl::{Cdcl, Trail};
use crate::error::Result;
use crate::problem::IntVar;

/// What a propagator says of a total assignment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    Accepted,
    /// It has added a clause that the assignment violates, or has more to do and is to be asked again.
    Withheld,
}

/// What wakes a propagator.
#[derive(Clone, Copy)]
pub(crate) enum Event {
    BecomesTrue(Lit),
    /// The lower bound rises. For an upper bound, name the variable's negation.
    Rises(IntVar),
}

/// A propagator runs only when all of an earlier priority have nothing more to say.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Priority {
    Cheap,
    Costly,
    Last,
}

pub(crate) trait Propagator: Send + std::any::Any {
    /// What wakes it, asked once. With `None` it runs whenever all before it are done, and follows the trail itself.
    fn events(&self) -> Option<Vec<Event>> {
        None
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }

    /// Draws conclusions. Clauses, sums and integer bounds are propagated. One without events may return as soon as it
    /// has concluded something, and is then asked again.
    fn propagate(&mut self, _context: &mut Context) -> Result<()> {
        Ok(())
    }

    /// In debug builds: whether an inference that it has made through its context follows from its constraint.
    fn confirms(&self, _inference: &Inference) -> bool {
        unreachable!("a propagator that infers through its context has to confirm that")
    }

    /// Forgets what a backjump has taken from the trail. What it keeps in the context's cells needs no such care.
    fn undo(&mut self, _trail: &Trail) {}

    /// Judges a total assignment, for a constraint that nothing else enforces in full.
    fn check(&mut self, _context: &mut Context) -> Result<Verdict> {
        Ok(Verdict::Accepted)
    }

    /// On level 0, spends about this much work on values that `check` is likely to accept. Gives them once, when it has them.
    fn suggest(&mut self, _cdcl: &mut Cdcl, _work: u64) -> Result<Vec<Lit>> {
        Ok(Vec::new())
    }

    /// A copy for another thread, unless that can do without it: the models of other threads are only hints.
    fn fork(&self) -> Option<Box<dyn Propagator>> {
        None
    }

    /// Whether `fork` gives one, or the other constraints imply its own.
    fn can_be_copied(&self) -> bool {
        false
    }

    /// The bytes that it has allocated.
    fn memory(&self) -> usize;
}
