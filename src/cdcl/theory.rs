//! What clause learning needs of all the constraints that are no clauses, taken together.

use super::trail::{Tag, Trail};
use crate::base::Lit;

pub(crate) trait Theory {
    /// A literal has become false that is watched with this tag and number. Tells whether that went without conflict.
    fn falsify(&mut self, tag: Tag, number: u32, trail: &mut Trail) -> bool;

    /// The false literals that implied a literal whose reason is this tag.
    fn explain(&self, tag: Tag, implied: Lit, trail: &Trail) -> &[Lit];

    /// Whether [`Self::explain`] has little to do.
    fn is_explained(&self, _tag: Tag) -> bool {
        true
    }

    /// Follows a backjump.
    fn undo(&mut self, trail: &Trail);
}
