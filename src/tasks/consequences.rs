//! Brave and cautious consequences: each model must settle at least one term that is still in doubt.
//!
//! The search first decides the terms in doubt, and then completes the model. A large configuration may be out of reach
//! without its directives, and they may be useless after such decisions. So they take turns with the solver's own
//! order.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::ration::Ration;
use super::task::{Departure, Ending, Task};
use crate::base::Lit;
use crate::cdcl::Cdcl;
use crate::engine::Engine;
use crate::program::{Compiled, PredId};
use crate::search::shown::{Shown, shown_preds};
use crate::store::{Database, Status};
use crate::symbol::term::Term;

/// The conflicts after which the search stops trying to settle many terms with one model.
const PATIENCE: u64 = 50;

pub(crate) struct Consequences {
    is_brave: bool,
    all_atoms: bool,
    guard: Lit,
    /// Everything that can be shown.
    terms: Arc<[(Term, Lit)]>,
    /// The place of each term in doubt, and the literal that would settle it.
    doubts: Vec<(usize, Lit)>,
    /// No doubt before this one has an unassigned literal, unless there have been more `backjumps`.
    next: usize,
    backjumps: u64,
    /// The conflicts at the last model.
    conflicts: u64,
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
        self.doubts.iter().map(|doubt| doubt.1).chain([!self.guard]).collect()
    }

    pub fn new(is_brave: bool, all_atoms: bool) -> Self {
        let (terms, doubts) = Default::default();
        Self {
            is_brave,
            all_atoms,
            guard: Lit::TRUE,
            terms,
            doubts,
            next: 0,
            backjumps: 0,
            conflicts: 0,
            has_model: false,
            ration: Ration::default(),
            is_guided: true,
            turn_ends: 0,
            turn: 2 * PATIENCE,
        }
    }
}

impl Task for Consequences {
    fn listed(&self, program: &Compiled, _: &Database) -> Vec<PredId> {
        shown_preds(program, self.all_atoms)
    }

    fn guard(&mut self, engine: &mut Engine) -> Option<Lit> {
        self.guard = engine.cdcl.new_var().lit(true);
        Some(self.guard)
    }

    fn begin(&mut self, shown: &mut Shown, program: &Compiled, db: &mut Database, engine: &mut Engine) {
        // After a promotion, what was settled stays so. A term that is new was in no model so far.
        let was_included: FxHashSet<Term> = self.atoms().into_iter().flatten().collect();
        self.terms = shown.possible_terms(program, db, &mut engine.cdcl);
        self.doubts = self.terms.iter().enumerate().map(|(place, term)| (place, term.1.with(self.is_brave))).collect();
        (self.next, self.conflicts, self.turn_ends) = (0, engine.cdcl.conflicts, engine.cdcl.conflicts + self.turn);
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
        while let Some(&(_, lit)) = self.doubts.get(self.next).filter(|_| cdcl.conflicts < self.conflicts + PATIENCE) {
            if cdcl.trail.is_unassigned(lit) {
                return self.ration.allows(cdcl.trail.level()).then_some(lit);
            }
            self.next += 1;
        }
        None
    }

    fn on_model(&mut self, _: bool, _: &Compiled, _: &Database, engine: &mut Engine) -> bool {
        self.doubts.retain(|doubt| !engine.cdcl.trail.is_true(doubt.1));
        self.ration.on_model(engine.cdcl.conflicts - self.conflicts >= PATIENCE / 2, engine);
        (self.next, self.conflicts, self.has_model) = (0, engine.cdcl.conflicts, true);
        // A model prolongs the turn of the solver's own order alone: it goes on for as long as it does well.
        if !self.is_guided {
            self.turn_ends = self.conflicts + self.turn;
        }
        true
    }

    fn leave_model(&mut self, _: &Compiled, _: &Database, _: &mut Engine) -> Departure {
        Departure::Restart(self.demand())
    }

    fn on_core(&mut self, core: Vec<usize>) -> Ending {
        Ending::Exhausted((!self.has_model).then_some(core))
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
        Some(self.terms.iter().zip(is_included).filter(|entry| entry.1).map(|entry| entry.0.0.clone()).collect())
    }
}
