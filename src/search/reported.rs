//! The models that an enumeration has reported, for as long as a promotion could make it start over.
//!
//! After a promotion the search passes over those in silence, which costs less than finding them did. A model is known
//! by a fingerprint of 128 bits, and after [`MOST_REMEMBERED`] models there is no further promotion.

use rustc_hash::FxHashSet;

use crate::cdcl::Trail;

use crate::store::{AtomRef, Database};
use crate::symbol::mix;

const MOST_REMEMBERED: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Reported {
    fingerprints: FxHashSet<[u64; 2]>,
    pub has_model: bool,
    /// Whether a model has been reported without being remembered.
    has_forgotten: bool,
}

impl Reported {
    /// Takes note of the model on these atoms, and tells whether it is new.
    pub fn add<I: Iterator<Item = AtomRef>>(
        &mut self,
        may_promote: bool,
        atoms: impl FnOnce() -> I,
        db: &Database,
        trail: &Trail,
    ) -> bool {
        self.has_model = true;
        let remembers = may_promote && !self.has_forgotten && self.fingerprints.len() < MOST_REMEMBERED;
        self.has_forgotten = !remembers;
        if remembers {
            self.fingerprints.insert(fingerprint(atoms(), db, trail))
        } else {
            self.fingerprints.is_empty() || !self.fingerprints.remove(&fingerprint(atoms(), db, trail))
        }
    }

    pub fn can_start_over(&self) -> bool {
        !self.has_forgotten
    }
}

/// A sum over the true atoms, so that their order does not matter.
fn fingerprint(atoms: impl Iterator<Item = AtomRef>, db: &Database, trail: &Trail) -> [u64; 2] {
    let mut sums = [0u64; 2];
    for atom in atoms.filter(|&atom| trail.is_true(db.lit(atom))) {
        for (lane, sum) in (0..).zip(&mut sums) {
            let start = mix(2 * u64::from(atom.pred.0) + lane);
            *sum = sum.wrapping_add(db.args(atom).iter().fold(start, |hash, cell| mix(hash ^ u64::from(cell.bits()))));
        }
    }
    sums
}
