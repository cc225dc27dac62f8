//! Listing the answer sets, or one for each of their projections.

use super::reported::Reported;
use super::shown::shown_preds;
use super::task::{Departure, Ending, Task};
use crate::program::{Compiled, PredId};
use crate::propagate::Engine;
use crate::store::{Database, Lit, Status};

/// Stores nothing for an answer set: the [`Path`](super::path::Path) keeps it from coming twice.
#[derive(Default)]
pub(super) struct Enumerate {
    reported: Reported,
}

impl Task for Enumerate {
    fn on_model(&mut self, may_promote: bool, program: &Compiled, db: &Database, engine: &Engine) -> bool {
        // Dormant atoms follow from the others, and may have no rows.
        let preds = || shown_preds(program, true).into_iter().filter(|&pred| !program.pred(pred).is_dormant).collect();
        self.reported.add(may_promote, preds, db, &engine.cdcl.trail)
    }

    fn leave_model(&mut self, _: &Compiled, _: &Database, _: &mut Engine) -> Departure {
        Departure::OtherBranch
    }

    fn on_core(&mut self, core: Vec<usize>) -> Ending {
        Ending::Exhausted((!self.reported.has_model).then_some(core))
    }

    fn can_start_over(&self) -> bool {
        self.reported.can_start_over()
    }
}

/// Each model forbids its projection.
pub(super) struct Project {
    all_atoms: bool,
    guard: Lit,
    reported: Reported,
}

impl Project {
    pub fn new(all_atoms: bool) -> Self {
        Self { all_atoms, guard: Lit::TRUE, reported: Reported::default() }
    }
}

impl Task for Project {
    fn listed(&self, program: &Compiled, db: &Database) -> Vec<PredId> {
        // As in clingo, `#project` statements that name no atom do not count.
        let has_atoms = |&pred: &PredId| {
            matches!(db.relation(pred).status, Status::Pending | Status::Open) || db.relation(pred).rows.len() > 0
        };
        match &program.projected {
            Some(projected) if projected.iter().any(has_atoms) => projected.clone(),
            _ => shown_preds(program, self.all_atoms),
        }
    }

    fn guard(&mut self, engine: &mut Engine) -> Option<Lit> {
        self.guard = engine.cdcl.new_var().lit(true);
        Some(self.guard)
    }

    fn on_model(&mut self, may_promote: bool, program: &Compiled, db: &Database, engine: &Engine) -> bool {
        let preds = self.listed(program, db);
        self.reported.add(may_promote, || preds, db, &engine.cdcl.trail)
    }

    fn leave_model(&mut self, program: &Compiled, db: &Database, engine: &mut Engine) -> Departure {
        let lits = self.listed(program, db).into_iter().flat_map(|pred| &db.relation(pred).lits);
        let clause: Vec<Lit> =
            lits.map(|&lit| lit.with(engine.cdcl.trail.is_false(lit))).chain([!self.guard]).collect();
        engine.cdcl.add_clause(&clause);
        Departure::Propagate
    }

    fn on_core(&mut self, core: Vec<usize>) -> Ending {
        Ending::Exhausted((!self.reported.has_model).then_some(core))
    }

    fn can_start_over(&self) -> bool {
        self.reported.can_start_over()
    }
}
