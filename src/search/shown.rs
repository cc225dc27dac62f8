//! What an answer set shows.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::exported::{Exported, shown_term};
use super::model::{Own, Selection, predicate_of, sorted};
use super::numbers::{evaluated_row, symbolic_rows};
use crate::base::{Buffer, Lit};
use crate::cdcl::{Cdcl, Trail};
use crate::engine::Engine;
use crate::ground::eager::Deltas;
use crate::program::{Compiled, PredId, Role};
use crate::store::{AtomRef, Database, Status};
use crate::symbol::term::Term;
use crate::syntax::ast::Signature;

/// The predicates whose atoms or terms are shown.
pub(crate) fn shown_preds(program: &Compiled, all_atoms: bool) -> Vec<PredId> {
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

/// Hands over the term of each shown row. A term that is shown in two ways comes twice.
pub(crate) fn export(
    rows: impl Iterator<Item = AtomRef>,
    program: &Compiled,
    db: &Database,
    mut found: impl FnMut(Term, Lit),
) {
    let mut exporter = db.symbols.exporter();
    rows.for_each(|atom| found(shown_term(atom, &mut exporter, program, db), db.lit(atom)));
}

fn rows(pred: PredId, first: u32, db: &Database) -> impl Iterator<Item = AtomRef> + use<> {
    (first..db.relation(pred).rows.len()).map(move |row| AtomRef { pred, row })
}

/// The atoms of those of the predicates that do not follow from facts alone.
pub(crate) fn varying_atoms(preds: Vec<PredId>, db: &Database) -> impl Iterator<Item = AtomRef> {
    preds.into_iter().filter(|&pred| !db.relation(pred).is_deterministic).flat_map(|pred| rows(pred, 0, db))
}

type Possible = Arc<[(Term, Lit)]>;

/// The shown rows, split once into what is in every model and what is not, so that a model costs only the latter.
struct Split {
    facts: Arc<[Term]>,
    /// The facts again, if a term can be shown in two ways.
    is_fact: Option<FxHashSet<Term>>,
    varying: Buffer<(Lit, AtomRef)>,
    /// The open predicates, each with the number of its rows that have been looked at.
    open: Vec<(PredId, u32)>,
    /// The predicates whose rows have symbolic terms, so that none of them is in the lists above.
    symbolic: Vec<PredId>,
    /// The terms that models have had so far. Once that is a multiple of all varying rows, those get a table.
    listed: usize,
    table: Option<Arc<[Term]>>,
}

impl Split {
    /// The terms of all varying rows, if a model is just some of those and there have been enough models to pay for them.
    fn table(&mut self, exported: &mut Exported, program: &Compiled, db: &Database) -> Option<Arc<[Term]>> {
        let is_plain = self.open.is_empty() && self.symbolic.is_empty() && self.is_fact.is_none();
        if self.table.is_none() && is_plain && self.listed > db.tuning.listings_before_table * self.varying.len() {
            let rows = self.varying.iter().map(|row| row.1);
            let mut both: Vec<_> = exported.terms(rows, program, db).into_iter().zip(self.varying.drain(..)).collect();
            both.sort_by(|left, right| predicate_of(&left.0).cmp(&predicate_of(&right.0)));
            self.varying.extend(both.iter().map(|entry| entry.1));
            self.table = Some(both.into_iter().map(|entry| entry.0).collect());
        }
        self.table.clone()
    }

    fn new(mut preds: Vec<PredId>, exported: &mut Exported, program: &Compiled, db: &Database, trail: &Trail) -> Self {
        // In the order of a model, which then has nothing to sort.
        preds.sort_by_key(|&pred| match program.pred(pred).role {
            Role::User(Signature { functor, arity }) => Some((functor.negated, db.symbols.text(functor.name), arity)),
            _ => None,
        });
        let (symbolic, plain): (Vec<PredId>, Vec<PredId>) = preds.iter().partition(|&&pred| program.is_symbolic(pred));
        let all = || plain.iter().flat_map(|&pred| rows(pred, 0, db));
        let mut facts = exported.terms(all().filter(|&atom| trail.is_fixed(db.lit(atom))), program, db);
        let terms = db.relation(program.shown_terms);
        let may_repeat = preds.len() > 1 && (terms.rows.len() > 0 || terms.status == Status::Open);
        let mut is_fact = (may_repeat || program.numbers.has_shown_terms).then(FxHashSet::default);
        is_fact.iter_mut().for_each(|is_fact| facts.retain(|term| is_fact.insert(term.clone())));
        let varying = all()
            .map(|atom| (db.lit(atom), atom))
            .filter(|row| !trail.is_fixed(row.0) && !trail.is_fixed(!row.0))
            .collect();
        let open = preds.iter().filter(|&&pred| db.relation(pred).status == Status::Open);
        Self {
            facts: sorted(facts).into(),
            is_fact,
            varying,
            symbolic,
            listed: 0,
            table: None,
            open: open.map(|&pred| (pred, db.relation(pred).rows.len())).collect(),
        }
    }
}

/// What the answer sets of one grounding show.
#[derive(Default)]
pub(crate) struct Shown {
    all_atoms: bool,
    split: Option<Split>,
    exported: Exported,
    possible: Option<Possible>,
    /// The same for the predicates that the host has last named.
    named: (Vec<PredId>, Option<Possible>),
}

impl Shown {
    pub fn new(all_atoms: bool) -> Self {
        Self { all_atoms, ..Self::default() }
    }

    /// Follows a change to relations of facts.
    pub fn receive(&mut self, changes: &Deltas) {
        self.split = None;
        self.possible = None;
        self.named.1 = None;
        changes.iter().filter(|(_, delta)| delta.removed.len() > 0).for_each(|(&pred, _)| self.exported.forget(pred));
    }

    /// The shown atoms and terms that are true, each once: the facts, and the others.
    pub fn true_terms(&mut self, program: &Compiled, db: &Database, engine: &Engine) -> (Arc<[Term]>, Own) {
        let trail = &engine.cdcl.trail;
        let split = self.split.get_or_insert_with(|| {
            Split::new(shown_preds(program, self.all_atoms), &mut self.exported, program, db, trail)
        });
        if let Some(table) = split.table(&mut self.exported, program, db) {
            let word = |rows: &[(Lit, AtomRef)]| {
                rows.iter().rev().fold(0, |word, row| word << 1 | u64::from(trail.is_true(row.0)))
            };
            let words = split.varying.chunks(u64::BITS as usize).map(word).collect();
            return (Arc::clone(&split.facts), Own::Selected(Selection { table, words }));
        }
        for (pred, seen) in &mut split.open {
            let first = std::mem::replace(seen, db.relation(*pred).rows.len());
            split.varying.extend(rows(*pred, first, db).map(|atom| (db.lit(atom), atom)));
        }
        let holding = split.varying.iter().filter(|row| trail.is_true(row.0));
        let mut terms = self.exported.terms(holding.map(|row| row.1), program, db);
        let (mut exporter, mut seen) = (db.symbols.exporter(), FxHashSet::default());
        for &pred in &split.symbolic {
            let own = symbolic_rows(pred, program, db);
            let term = |row| evaluated_row(pred, row, &mut exporter, program, db, engine);
            terms.extend(
                own.filter(|&atom| trail.is_true(db.lit(atom))).map(term).filter(|term| seen.insert(term.clone())),
            );
        }
        if let Some(is_fact) = &split.is_fact {
            let mut seen = FxHashSet::default();
            terms.retain(|term| !is_fact.contains(term) && seen.insert(term.clone()));
        }
        split.listed += terms.len() + 1;
        (Arc::clone(&split.facts), Own::Listed(terms))
    }

    /// Every term that these rows can show, with the literal that says that one does. They must be the same at each call
    /// that names the same predicates, or none.
    pub fn possible_terms<Rows: Iterator<Item = AtomRef>>(
        &mut self,
        named: Option<&[PredId]>,
        rows: impl FnOnce() -> Rows,
        program: &Compiled,
        db: &Database,
        cdcl: &mut Cdcl,
    ) -> Possible {
        if let Some(preds) = named.filter(|&preds| preds != self.named.0) {
            self.named = (preds.to_vec(), None);
        }
        let kept = if named.is_some() { &mut self.named.1 } else { &mut self.possible };
        Arc::clone(kept.get_or_insert_with(|| {
            let (mut ways, mut places) = (Vec::<(Term, Vec<Lit>)>::new(), FxHashMap::default());
            let add = |term: Term, lit| {
                let place = *places.entry(term.clone()).or_insert(ways.len());
                ways.extend((place == ways.len()).then(|| (term, Vec::new())));
                ways[place].1.push(lit);
            };
            export(rows(), program, db, add);
            ways.into_iter().map(|(term, lits)| (term, cdcl.any(lits))).collect()
        }))
    }
}
