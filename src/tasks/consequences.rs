//! Brave and cautious consequences: each model must settle at least one term that is still in doubt.
//!
//! The search first decides the terms in doubt, and then completes the model. A large configuration may be out of reach
//! without its directives, and they may be useless after such decisions. So they take turns with the solver's own
//! order.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::projection::{declared, is_projected};
use super::ration::Ration;
use super::task::{Departure, Ending, Task};
use crate::base::Lit;
use crate::cdcl::Cdcl;
use crate::engine::Engine;
use crate::options::Projection;
use crate::program::{Compiled, PredId, Role};
use crate::search::numbers::{add_differences, evaluated_row, literal, symbolic_rows, ways_to};
use crate::search::shown::{Shown, shown_preds};
use crate::store::{AtomRef, Database, Status};
use crate::symbol::term::{Term, TermView};
use crate::syntax::ast::Signature;

/// The conflicts after which the search stops trying to settle many terms with one model.
const PATIENCE: u64 = 50;

/// A doubt about atoms of integers.
enum Open {
    /// The literal implies that the row has values which it has not had yet. So the search jumps to such values, however
    /// many there are that are impossible.
    Row(AtomRef, Lit),
    /// The literal says that the atom is false.
    Atom(Term, Lit),
}

impl Open {
    fn lit(&self) -> Lit {
        let (Self::Row(_, lit) | Self::Atom(_, lit)) = self;
        *lit
    }
}

pub(super) struct Consequences {
    is_brave: bool,
    projection: Projection,
    all_atoms: bool,
    /// The predicates that the host has named in place of what is shown.
    named: Option<Vec<PredId>>,
    guard: Lit,
    /// Everything that can be shown, but for the atoms of integers.
    terms: Arc<[(Term, Lit)]>,
    /// The place of each term in doubt, and the literal that would settle it.
    doubts: Vec<(usize, Lit)>,
    /// The shown predicates that have become integers, and their atoms that have been in some model so far, or in all.
    symbolic: Vec<PredId>,
    found: BTreeSet<Term>,
    /// For each of their rows if it is brave, and otherwise for each atom found: the literal that would settle something.
    open: Vec<Open>,
    /// The literals of the terms that were true in the last model. Deciding those completes the next one in far fewer
    /// steps than ruling out all their rivals.
    last_model: Vec<Lit>,
    /// No doubt before this one has an unassigned literal, unless there have been more `backjumps`.
    next: usize,
    backjumps: u64,
    /// The conflicts and the work at the last model, and the least work that one has taken.
    conflicts: u64,
    work: u64,
    easiest: Option<u64>,
    has_model: bool,
    ration: Ration,
    /// Whether it is the directives' turn, the conflicts at which that changes, and how many a turn may have.
    is_guided: bool,
    turn_ends: u64,
    turn: u64,
}

impl Consequences {
    /// The clause that the next model must settle a term.
    fn demand(&self) -> Vec<Lit> {
        self.doubts.iter().map(|doubt| doubt.1).chain(self.open.iter().map(Open::lit)).chain([!self.guard]).collect()
    }

    /// Whether the search for this model has been hard enough for so many conflicts to count.
    fn has_struggled(&self, conflicts: u64, cdcl: &Cdcl) -> bool {
        cdcl.conflicts >= self.conflicts + conflicts
            && cdcl.work() - self.work >= cdcl.tuning.descents_before_struggle * self.easiest.unwrap_or(0)
    }

    /// The literal at this place among the doubts and, unless the order has a guide of its own, the last model.
    fn wanted(&self, place: usize, cdcl: &Cdcl) -> Option<Lit> {
        let Some(place) = place.checked_sub(self.doubts.len()) else { return Some(self.doubts[place].1) };
        let Some(place) = place.checked_sub(self.open.len()) else { return Some(self.open[place].lit()) };
        self.last_model.get(place).copied().filter(|_| !cdcl.order.is_guided)
    }

    /// Makes a literal for each atom of integers that has been in all models so far.
    fn doubt_found(&mut self, program: &Compiled, db: &mut Database, engine: &mut Engine) {
        for atom in &self.found {
            let ways = ways_to(atom, program, db, engine).ok().flatten().unwrap_or_default();
            self.open.push(Open::Atom(atom.clone(), !literal(&ways, engine)));
        }
    }

    /// Takes in the atoms of integers that the model has.
    fn note_values(&mut self, program: &Compiled, db: &Database, engine: &mut Engine) {
        let mut exporter = db.symbols.exporter();
        let mut atoms = BTreeSet::new();
        for &pred in &self.symbolic {
            for row in symbolic_rows(pred, program, db).filter(|&row| engine.cdcl.trail.is_true(db.lit(row))) {
                atoms.insert(evaluated_row(pred, row, &mut exporter, program, db, engine));
            }
        }
        if self.is_brave || !self.has_model {
            self.found.extend(atoms);
        } else {
            self.found.retain(|atom| atoms.contains(atom));
            self.open.retain(|open| matches!(open, Open::Atom(atom, _) if self.found.contains(atom)));
        }
    }

    fn preds(&self, program: &Compiled) -> Vec<PredId> {
        self.named.clone().unwrap_or_else(|| shown_preds(program, self.all_atoms))
    }

    pub fn of(is_brave: bool, mut preds: Vec<PredId>) -> Self {
        preds.sort_unstable();
        preds.dedup();
        Self { named: Some(preds), ..Self::new(is_brave, Projection::Shown, false) }
    }

    pub fn new(is_brave: bool, projection: Projection, all_atoms: bool) -> Self {
        let (terms, doubts) = Default::default();
        Self {
            is_brave,
            projection,
            named: None,
            symbolic: Vec::new(),
            found: BTreeSet::new(),
            open: Vec::new(),
            last_model: Vec::new(),
            all_atoms,
            guard: Lit::TRUE,
            terms,
            doubts,
            next: 0,
            backjumps: 0,
            conflicts: 0,
            work: 0,
            easiest: None,
            has_model: false,
            ration: Ration::default(),
            is_guided: true,
            turn_ends: 0,
            turn: 2 * PATIENCE,
        }
    }
}

fn is_among(atom: &Term, preds: &[PredId], program: &Compiled, db: &Database) -> bool {
    let TermView::Function { name, arguments, negated } = atom.view() else { return false };
    preds.iter().any(|&pred| {
        matches!(program.pred(pred).role, Role::User(Signature { functor, arity })
if (db.symbols.text(functor.name), functor.negated, arity) == (name, negated, arguments.len()))
    })
}

impl Task for Consequences {
    fn listed(&self, program: &Compiled, db: &Database) -> Vec<PredId> {
        let mut preds = self.preds(program);
        if let Some(declared) = declared(self.projection, program, db) {
            // Of the others only facts count.
            preds.retain(|&pred| !program.is_symbolic(pred) || declared.contains(&pred) || pred == program.shown_terms);
            preds.extend(declared.into_iter().filter(|&pred| pred == program.projected_atoms));
        }
        preds
    }

    fn reads_integers(&self, pred: PredId, program: &Compiled) -> bool {
        program.numbers.of(pred).is_some()
    }

    fn guard(&mut self, engine: &mut Engine) -> Option<Lit> {
        self.guard = engine.cdcl.new_temporary_var().lit(true);
        Some(self.guard)
    }

    fn begin(&mut self, shown: &mut Shown, program: &Compiled, db: &mut Database, engine: &mut Engine) {
        // After a promotion, what was settled stays so. A term that is new was in no model so far.
        let was_included: FxHashSet<Term> = self.atoms().into_iter().flatten().collect();
        let declared = declared(self.projection, program, db);
        let mut preds = self.preds(program);
        self.symbolic = preds.extract_if(.., |pred| program.numbers.of(*pred).is_some()).collect();
        preds.extend(
            self.symbolic.extract_if(.., |pred| declared.as_ref().is_some_and(|declared| !declared.contains(pred))),
        );
        let rows = || {
            let (db, mut is_projected) = (&*db, declared.map(|declared| is_projected(declared, program, db)));
            let rows = preds
                .into_iter()
                .flat_map(move |pred| (0..db.relation(pred).rows.len()).map(move |row| AtomRef { pred, row }));
            rows.filter(move |&row| is_projected.as_mut().is_none_or(|is_projected| is_projected(row)))
        };
        self.terms = shown.possible_terms(self.named.as_deref(), rows, program, db, &mut engine.cdcl);
        self.open.clear();
        self.last_model.clear();
        self.found = was_included.iter().filter(|atom| is_among(atom, &self.symbolic, program, db)).cloned().collect();
        for row in self.symbolic.iter().filter(|_| self.is_brave).flat_map(|&pred| symbolic_rows(pred, program, db)) {
            let is_new = engine.cdcl.new_optional_var().lit(true);
            engine.cdcl.order.require(is_new.var());
            engine.cdcl.add_clause(&[!is_new, db.lit(row)]);
            self.open.push(Open::Row(row, is_new));
        }
        if self.has_model && !self.is_brave {
            self.doubt_found(program, db, engine);
        }
        self.doubts = self.terms.iter().enumerate().map(|(place, term)| (place, term.1.with(self.is_brave))).collect();
        self.next = 0;
        self.conflicts = engine.cdcl.conflicts;
        self.work = engine.cdcl.work();
        self.turn_ends = self.conflicts + self.turn;
        // What an earlier search has built is in the way: each atom of it that is decided true becomes a goal.
        let open = db.relations.iter().filter(|relation| relation.status == Status::Open);
        open.flat_map(|relation| &relation.lits).for_each(|&lit| engine.cdcl.order.set_phase(!lit));
        if self.has_model {
            self.doubts.retain(|doubt| was_included.contains(&self.terms[doubt.0].0) != self.is_brave);
            engine.cdcl.add_clause(&self.demand());
        }
    }

    fn suggest(&mut self, cdcl: &Cdcl) -> Option<Lit> {
        if cdcl.conflicts > self.turn_ends {
            self.turn += self.turn * u64::from(!self.is_guided);
            (self.is_guided, self.turn_ends) = (!self.is_guided, cdcl.conflicts + self.turn);
        }
        if std::mem::replace(&mut self.backjumps, cdcl.backjumps) != cdcl.backjumps {
            self.next = 0;
        }
        if self.has_struggled(PATIENCE, cdcl) {
            return None;
        }
        while let Some(lit) = self.wanted(self.next, cdcl) {
            if cdcl.trail.is_unassigned(lit) {
                let is_doubt = self.next < self.doubts.len() + self.open.len();
                return (!is_doubt || self.ration.allows(cdcl.trail.level())).then_some(lit);
            }
            self.next += 1;
        }
        None
    }

    fn on_model(&mut self, _: bool, program: &Compiled, db: &Database, engine: &mut Engine) -> bool {
        self.note_values(program, db, engine);
        self.doubts.retain(|doubt| !engine.cdcl.trail.is_true(doubt.1));
        self.last_model = self.terms.iter().map(|term| term.1).filter(|&lit| engine.cdcl.trail.is_true(lit)).collect();
        let took = engine.cdcl.work() - self.work;
        self.ration.on_model(Some(took).filter(|_| self.has_struggled(PATIENCE / 2, &engine.cdcl)), engine);
        self.easiest = Some(self.easiest.map_or(took, |easiest| easiest.min(took)));
        self.next = 0;
        self.conflicts = engine.cdcl.conflicts;
        self.work += took;
        self.has_model = true;
        // A model prolongs the turn of the solver's own order alone: it goes on for as long as it does well.
        if !self.is_guided {
            self.turn_ends = self.conflicts + self.turn;
        }
        true
    }

    fn leave_model(&mut self, program: &Compiled, db: &mut Database, engine: &mut Engine) -> Departure {
        if !self.is_brave && self.open.is_empty() {
            self.doubt_found(program, db, engine);
        }
        let mut clauses = Vec::new();
        for open in &self.open {
            if let Open::Row(row, is_new) = *open
                && engine.cdcl.trail.is_true(db.lit(row))
            {
                let mut clause = vec![!is_new];
                add_differences(row, program, db, engine, &mut clause);
                clauses.push(clause);
            }
        }
        clauses.iter().for_each(|clause| engine.cdcl.add_clause(clause));
        engine.cdcl.order.set_enumerating(true);
        Departure::Restart(self.demand())
    }

    fn on_core(&mut self, core: Vec<usize>) -> Ending {
        Ending::Exhausted((!self.has_model).then_some(core))
    }

    fn is_symmetric(&self) -> bool {
        !self.has_model
    }

    fn can_start_over(&self) -> bool {
        true
    }

    fn follows_directives(&self) -> bool {
        self.is_guided
    }

    fn overrides_directives(&self) -> bool {
        true
    }

    /// The terms that were in some model so far, or in all of them.
    fn atoms(&self) -> Option<Vec<Term>> {
        let mut is_included = vec![self.is_brave; self.terms.len()];
        self.doubts.iter().for_each(|doubt| is_included[doubt.0] = !self.is_brave);
        Some(
            self.terms
                .iter()
                .zip(is_included)
                .filter(|entry| entry.1)
                .map(|entry| entry.0.0.clone())
                .chain(self.found.iter().cloned())
                .collect(),
        )
    }
}
