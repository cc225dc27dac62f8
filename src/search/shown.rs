//! What an answer set shows.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cdcl::{Cdcl, Trail};
use crate::program::{Compiled, PredId, Role};
use crate::store::{Database, Lit};
use crate::symbol::term::Term;

/// The predicates whose atoms or terms are shown.
pub(super) fn shown_preds(program: &Compiled, all_atoms: bool) -> Vec<PredId> {
    let is_user = |pred: &PredId| matches!(program.pred(*pred).role, Role::User(_));
    let mut preds = match &program.shown {
        Some(listed) if !all_atoms => listed.clone(),
        _ => (0..program.preds.len() as u32).map(PredId).filter(is_user).collect(),
    };
    preds.extend((!all_atoms).then_some(program.shown_terms));
    preds.sort_unstable();
    preds.dedup();
    preds
}

/// Each shown atom or term whose literal passes the test. A term that is shown in two ways comes twice.
fn items(
    preds: &[PredId],
    program: &Compiled,
    db: &Database,
    wanted: impl Fn(Lit) -> bool,
    mut found: impl FnMut(Term, Lit),
) {
    let mut exporter = db.symbols.exporter();
    for &pred in preds {
        let relation = db.relation(pred);
        for row in (0..relation.rows.len()).filter(|&row| wanted(relation.lit(row))) {
            let args = relation.rows.get(row);
            match program.pred(pred).role {
                Role::User(signature) => found(exporter.function(signature.functor, args), relation.lit(row)),
                _ => found(exporter.term(args[0]), relation.lit(row)),
            }
        }
    }
}

/// What the answer sets of one grounding show.
#[derive(Default)]
pub(super) struct Shown {
    all_atoms: bool,
    possible: Option<Arc<[(Term, Lit)]>>,
}

impl Shown {
    pub fn new(all_atoms: bool) -> Self {
        Self { all_atoms, ..Self::default() }
    }

    /// The shown atoms and terms that are true, each once.
    pub fn true_terms(&self, program: &Compiled, db: &Database, trail: &Trail) -> Vec<Term> {
        let (preds, mut terms) = (shown_preds(program, self.all_atoms), Vec::new());
        items(&preds, program, db, |lit| trail.is_true(lit), |term, _| terms.push(term));
        if preds.len() > 1 && db.relation(program.shown_terms).rows.len() > 0 {
            let mut seen = FxHashSet::default();
            terms.retain(|term| seen.insert(term.clone()));
        }
        terms
    }

    /// Every term that can be shown, with the literal that says that it is. The shown predicates must be closed.
    pub fn possible_terms(&mut self, program: &Compiled, db: &Database, cdcl: &mut Cdcl) -> Arc<[(Term, Lit)]> {
        Arc::clone(self.possible.get_or_insert_with(|| {
            let (mut ways, mut places) = (Vec::<(Term, Vec<Lit>)>::new(), FxHashMap::default());
            let add = |term: Term, lit| {
                let place = *places.entry(term.clone()).or_insert(ways.len());
                ways.extend((place == ways.len()).then(|| (term, Vec::new())));
                ways[place].1.push(lit);
            };
            items(&shown_preds(program, self.all_atoms), program, db, |_| true, add);
            ways.into_iter().map(|(term, lits)| (term, cdcl.any(lits))).collect()
        }))
    }
}
