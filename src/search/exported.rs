//! The terms that rows have been turned into, so that a later model only has to count one more reference.

use crate::limits::Buffer;
use crate::program::{Compiled, PredId, Role};
use crate::store::{AtomRef, Database};
use crate::symbol::Exporter;
use crate::symbol::term::Term;

/// The terms of a larger relation are not kept, since they would outlive the models that the host has freed.
const MOST_ROWS: u32 = 1 << 17;

/// By predicate and row.
#[derive(Default)]
pub(super) struct Exported(Vec<Buffer<Option<Term>>>);

impl Exported {
    pub fn terms(&mut self, rows: impl Iterator<Item = AtomRef>, program: &Compiled, db: &Database) -> Vec<Term> {
        self.0.resize_with(program.preds.len(), Buffer::default);
        let mut exporter = db.symbols.exporter();
        let term = |atom: AtomRef| {
            let (known, rows) = (&mut self.0[atom.pred.index()], db.relation(atom.pred).rows.len());
            if known.len() < rows as usize && rows <= MOST_ROWS {
                known.resize(rows as usize, None);
            }
            match known.get_mut(atom.row as usize) {
                Some(known) => known.get_or_insert_with(|| shown_term(atom, &mut exporter, program, db)).clone(),
                None => shown_term(atom, &mut exporter, program, db),
            }
        };
        rows.map(term).collect()
    }

    /// To be called when the predicate's rows get other numbers.
    pub fn forget(&mut self, pred: PredId) {
        self.0.get_mut(pred.index()).map(std::mem::take);
    }
}

/// The atom of a row, or the term that it shows.
pub(super) fn shown_term(atom: AtomRef, exporter: &mut Exporter, program: &Compiled, db: &Database) -> Term {
    match program.pred(atom.pred).role {
        Role::User(signature) => exporter.function(signature.functor, db.args(atom)),
        _ => exporter.term(db.args(atom)[0]),
    }
}
