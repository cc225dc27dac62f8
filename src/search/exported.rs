//! The terms that rows have been turned into, so that a later model only has to count one more reference.

use crate::base::Buffer;
use crate::program::{Compiled, PredId, Role};
use crate::store::{AtomRef, Database};
use crate::symbol::Exporter;
use crate::symbol::term::Term;

/// The terms of a larger relation are not kept, since they would outlive the models that the host has freed.
const MOST_ROWS: u32 = 1 << 17;

/// By predicate and row.
#[derive(Default)]
pub(crate) struct Exported(Vec<Buffer<Option<Term>>>);

impl Exported {
    pub fn terms(&mut self, rows: impl Iterator<Item = AtomRef>, program: &Compiled, db: &Database) -> Vec<Term> {
        let mut exporter = db.symbols.exporter();
        let term = |atom: AtomRef| {
            self.0.resize_with(self.0.len().max(atom.pred.index() + 1), Buffer::default);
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
pub(crate) fn shown_term(atom: AtomRef, exporter: &mut Exporter, program: &Compiled, db: &Database) -> Term {
    match program.pred(atom.pred).role {
        Role::User(signature) => exporter.function(signature.functor, db.args(atom)),
        _ => exporter.term(db.args(atom)[0]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ground::testing::Fixture;

    fn first_term(exported: &mut Exported, pred: PredId, fixture: &Fixture) -> String {
        exported.terms([AtomRef { pred, row: 0 }].into_iter(), &fixture.program, &fixture.db)[0].to_string()
    }

    #[test]
    fn a_term_is_kept_until_its_predicate_is_forgotten() {
        let (mut fixture, mut exported) = (Fixture::new("{ p(4;5) }."), Exported::default());
        let pred = fixture.set_facts("p", &[4, 5]);
        assert_eq!(first_term(&mut exported, pred, &fixture), "p(4)");
        fixture.db.relation_mut(pred).rows.swap_remove(0);
        assert_eq!(first_term(&mut exported, pred, &fixture), "p(4)");
        exported.forget(pred);
        assert_eq!(first_term(&mut exported, pred, &fixture), "p(5)");
    }

    #[test]
    fn the_terms_of_a_large_relation_are_not_kept() {
        let (mut fixture, mut exported) = (Fixture::new("{ p(4;5) }."), Exported::default());
        let pred = fixture.set_facts("p", &(0..=MOST_ROWS.into()).collect::<Vec<i64>>());
        assert_eq!(first_term(&mut exported, pred, &fixture), "p(0)");
        assert!(exported.0[pred.index()].is_empty());
    }
}
