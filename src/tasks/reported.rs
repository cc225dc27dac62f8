//! The models that an enumeration has reported, for as long as a promotion could make it start over.
//!
//! After a promotion the search passes over those in silence, which costs less than finding them did. A model is known
//! by a fingerprint of 128 bits, and after [`MOST_REMEMBERED`] models there is no further promotion.

use rustc_hash::FxHashSet;

use crate::base::mix;
use crate::cdcl::Trail;
use crate::program::{Operand, PredId, total};
use crate::store::{AtomRef, Database};

const MOST_REMEMBERED: usize = 1 << 16;

#[derive(Default)]
pub(crate) struct Reported {
    fingerprints: FxHashSet<Fingerprint>,
    pub has_model: bool,
    /// Whether a model has been reported without being remembered.
    has_forgotten: bool,
}

impl Reported {
    /// Takes note of a model, and tells whether it is new.
    pub fn add(&mut self, may_promote: bool, fingerprint: impl FnOnce() -> Fingerprint) -> bool {
        self.has_model = true;
        let remembers = may_promote && !self.has_forgotten && self.fingerprints.len() < MOST_REMEMBERED;
        self.has_forgotten = !remembers;
        if remembers {
            self.fingerprints.insert(fingerprint())
        } else {
            self.fingerprints.is_empty() || !self.fingerprints.remove(&fingerprint())
        }
    }

    pub fn can_start_over(&self) -> bool {
        !self.has_forgotten
    }
}

/// A sum over the true atoms, so that their order does not matter.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Fingerprint([u64; 2]);

impl Fingerprint {
    pub fn of(atoms: impl Iterator<Item = AtomRef>, db: &Database, trail: &Trail) -> Self {
        let mut sum = Self::default();
        for atom in atoms.filter(|&atom| trail.is_true(db.lit(atom))) {
            sum.add(atom.pred, db.args(atom).iter().map(|&cell| total::operand(cell, &db.symbols)));
        }
        sum
    }

    pub fn add(&mut self, pred: PredId, args: impl Iterator<Item = Operand> + Clone) {
        let step = |hash: u64, arg| match arg {
            Operand::Integer(value) => mix(hash ^ value as u64),
            // Scrambled twice: a hash that is simply related to an integer's would cancel against it in the sum.
            Operand::Other(symbol) => mix(mix(hash ^ u64::from(symbol.bits()))),
        };
        for (lane, sum) in (0..).zip(&mut self.0) {
            *sum = sum.wrapping_add(args.clone().fold(mix(2 * u64::from(pred.0) + lane), step));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbol::Symbol;

    #[test]
    fn an_integer_and_a_symbol_with_the_same_bits_do_not_cancel() {
        let mut seen = FxHashSet::default();
        for (pred, bits) in (0..4).flat_map(|pred| (0..64).map(move |bits| (PredId(pred), bits))) {
            let mut sum = Fingerprint::default();
            sum.add(pred, [Operand::Integer(bits.into())].into_iter());
            sum.add(pred, [Operand::Other(Symbol::from_bits(bits))].into_iter());
            assert!(seen.insert(sum));
        }
    }
}
