//! What an answer set shows.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::compile::{Compiled, PredId, Role};
use crate::ground::World;
use crate::solve::Lit;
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
fn items(preds: &[PredId], world: &World, wanted: impl Fn(Lit) -> bool, mut found: impl FnMut(Term, Lit)) {
    let mut exporter = world.db.symbols.exporter();
    for &pred in preds {
        let relation = world.db.relation(pred);
        for row in (0..relation.rows.len()).filter(|&row| wanted(relation.lit(row))) {
            let args = relation.rows.get(row);
            match world.program.pred(pred).role {
                Role::User(signature) => found(exporter.function(signature.functor, args), relation.lit(row)),
                _ => found(exporter.term(args[0]), relation.lit(row)),
            }
        }
    }
}

/// The shown atoms and terms that are true, each once.
pub(super) fn true_terms(preds: &[PredId], world: &World) -> Vec<Term> {
    let mut terms = Vec::new();
    items(preds, world, |lit| world.search.trail.is_true(lit), |term, _| terms.push(term));
    if preds.len() > 1 && world.db.relation(world.program.shown_terms).rows.len() > 0 {
        let mut seen = FxHashSet::default();
        terms.retain(|term| seen.insert(term.clone()));
    }
    terms
}

/// Every term that these closed predicates can show, with the literal that says that they do.
pub(super) fn possible_terms(preds: &[PredId], world: &mut World) -> Vec<(Term, Lit)> {
    let (mut ways, mut places) = (Vec::<(Term, Vec<Lit>)>::new(), FxHashMap::default());
    items(
        preds,
        world,
        |_| true,
        |term, lit| {
            let place = *places.entry(term.clone()).or_insert(ways.len());
            ways.extend((place == ways.len()).then(|| (term, Vec::new())));
            ways[place].1.push(lit);
        },
    );
    ways.into_iter().map(|(term, lits)| (term, world.gates.any(lits, &mut world.search))).collect()
}
