//! The models that an enumeration has reported, for as long as a promotion could make it start over.
//!
//! After a promotion the search passes over those in silence, which costs less than finding them did. A model is known
//! by a fingerprint of 128 bits, and after [`MOST_REMEMBERED`] models there is no further promotion.

use rustc_hash::FxHashSet;

use crate::base::{mix, reserve};
use crate::engine::Engine;
use crate::program::{Compiled, Operand, PredId, total};
use crate::search::numbers::{evaluated_row, symbolic_rows, true_rows};
use crate::store::{AtomRef, Database};

const MOST_REMEMBERED: usize = 1 << 16;

#[derive(Default)]
pub(crate) struct Reported {
    fingerprints: FxHashSet<Fingerprint>,
    pub has_model: bool,
    /// Whether a model may come twice even on one grounding.
    pub remembers_all: bool,
    /// Whether a model has been reported without being remembered.
    has_forgotten: bool,
    /// The predicates that tell models apart. They are settled at the first fingerprint, since another grounding may
    /// have other helpers, and find other predicates to be facts.
    preds: Option<Vec<PredId>>,
}

impl Reported {
    /// Takes note of a model, and tells whether it is new.
    /// `preds` gives those whose atoms count, as far as they pass the test.
    pub fn add(
        &mut self,
        may_promote: bool,
        preds: impl FnOnce() -> Vec<PredId>,
        counts: impl Fn(AtomRef) -> bool,
        (program, db, engine): (&Compiled, &Database, &Engine),
    ) -> bool {
        let settle = || {
            let mut preds = preds();
            // Dormant atoms follow from the others, and may have no rows.
            preds.retain(|&pred| {
                !program.pred(pred).is_dormant
                    && program.numbers.interval(pred).is_none()
                    && (program.is_symbolic(pred) && program.numbers.range(pred).is_none()
                        || !db.relation(pred).is_deterministic)
            });
            preds
        };
        let fingerprint = || Fingerprint::of(self.preds.get_or_insert_with(settle), &counts, program, db, engine);
        self.has_model = true;
        let remembers =
            self.remembers_all || may_promote && !self.has_forgotten && self.fingerprints.len() < MOST_REMEMBERED;
        reserve(&mut self.fingerprints, usize::from(remembers));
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
    /// It is the same whichever numbers are integers.
    fn of(
        preds: &[PredId],
        counts: &impl Fn(AtomRef) -> bool,
        program: &Compiled,
        db: &Database,
        engine: &Engine,
    ) -> Self {
        let mut sum = Self::default();
        for &pred in preds {
            if pred == program.shown_terms {
                sum.add_terms(counts, program, db, engine);
                continue;
            } else if let Some(integer) = program.numbers.of(pred) {
                let rows = true_rows(integer, db, engine).into_iter().filter(|_| counts(AtomRef { pred, row: 0 }));
                rows.for_each(|row| sum.add(pred, row.iter().copied()));
                continue;
            }
            let atoms = (0..db.relation(pred).rows.len()).map(|row| AtomRef { pred, row });
            for atom in atoms.filter(|&atom| engine.cdcl.trail.is_true(db.lit(atom)) && counts(atom)) {
                sum.add(pred, db.args(atom).iter().map(|&cell| total::operand(cell, &db.symbols)));
            }
        }
        sum
    }

    fn add_terms(&mut self, counts: &impl Fn(AtomRef) -> bool, program: &Compiled, db: &Database, engine: &Engine) {
        let (pred, mut exporter) = (program.shown_terms, db.symbols.exporter());
        let rows =
            symbolic_rows(pred, program, db).filter(|&row| engine.cdcl.trail.is_true(db.lit(row)) && counts(row));
        let terms: FxHashSet<_> =
            rows.map(|row| evaluated_row(pred, row, &mut exporter, program, db, engine)).collect();
        for term in terms {
            self.add(pred, term.to_string().bytes().map(|byte| Operand::Integer(byte.into())));
        }
    }

    fn add(&mut self, pred: PredId, args: impl Iterator<Item = Operand> + Clone) {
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
