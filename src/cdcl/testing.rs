//! What the unit tests of clause learning and of the propagators share.

use super::solver::Cdcl;
use super::theory::Theory;
use super::trail::{Tag, Trail};
use crate::base::Lit;

/// The theory without constraints.
pub(crate) struct NoTheory;

impl Theory for NoTheory {
    fn falsify(&mut self, _: Tag, _: u32, _: &mut Trail) -> bool {
        unreachable!("nothing is watched")
    }

    fn explain(&self, _: Tag, _: Lit, _: &Trail) -> &[Lit] {
        unreachable!("nothing is implied")
    }

    fn undo(&mut self, _: &Trail) {}
}

/// The positive literals of new variables.
pub(crate) fn lits<const N: usize>(cdcl: &mut Cdcl) -> [Lit; N] {
    std::array::from_fn(|_| cdcl.new_var().lit(true))
}
