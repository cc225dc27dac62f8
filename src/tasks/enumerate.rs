//! Listing the answer sets, or one for each of their projections.

use super::reported::{Fingerprint, Reported};
use super::task::{Departure, Ending, Task};
use crate::base::Lit;
use crate::engine::Engine;
use crate::options::Projection;
use crate::program::{Compiled, PredId, Role};
use crate::search::numbers::true_rows;
use crate::search::shown::{shown_preds, varying_atoms};
use crate::store::{AtomRef, Database, Status};
use crate::symbol::Shape;

/// Stores nothing for an answer set: the [`Path`](crate::search::path::Path) keeps it from coming twice.
#[derive(Default)]
pub(crate) struct Enumerate {
    reported: Reported,
}

impl Task for Enumerate {
    fn on_model(&mut self, may_promote: bool, program: &Compiled, db: &Database, engine: &mut Engine) -> bool {
        self.reported.add(may_promote, || fingerprint(program, db, engine))
    }

    fn leave_model(&mut self, _: &Compiled, _: &Database, _: &mut Engine) -> Departure {
        Departure::OtherBranch
    }

    fn takes_any_model(&self) -> bool {
        true
    }

    fn on_core(&mut self, core: Vec<usize>) -> Ending {
        Ending::Exhausted((!self.reported.has_model).then_some(core))
    }

    fn can_start_over(&self) -> bool {
        self.reported.can_start_over()
    }
}

/// It is the same whichever numbers are integers.
fn fingerprint(program: &Compiled, db: &Database, engine: &Engine) -> Fingerprint {
    let (numbers, trail, mut preds) = (&program.numbers, &engine.cdcl.trail, shown_preds(program, true));
    // Dormant atoms follow from the others, and may have no rows.
    preds.retain(|&pred| !program.pred(pred).is_dormant && numbers.of(pred).is_none());
    if numbers.tests.is_none() && numbers.exceptions.is_empty() {
        return Fingerprint::of(varying_atoms(preds, db), db, trail);
    }
    // With integers, more follows from the facts.
    let atoms = preds
        .into_iter()
        .filter(|&pred| !program.pred(pred).is_fixed)
        .flat_map(|pred| (0..db.relation(pred).rows.len()).map(move |row| AtomRef { pred, row }));
    let mut sum = Fingerprint::of(atoms, db, trail);
    for integer in &numbers.preds {
        true_rows(integer, db, engine).iter().for_each(|row| sum.add(integer.pred, row.iter().copied()));
    }
    sum
}

/// Each model forbids its projection.
pub(crate) struct Project {
    projection: Projection,
    all_atoms: bool,
    guard: Lit,
    reported: Reported,
}

impl Project {
    pub fn new(projection: Projection, all_atoms: bool) -> Self {
        Self { projection, all_atoms, guard: Lit::TRUE, reported: Reported::default() }
    }

    /// The predicates of the `#project` statements, if those count.
    fn declared(&self, program: &Compiled, db: &Database) -> Option<Vec<PredId>> {
        // As in clingo, statements that name no atom do not count unless they are asked for.
        let has_atoms = |&pred: &PredId| {
            matches!(db.relation(pred).status, Status::Pending | Status::Open) || db.relation(pred).rows.len() > 0
        };
        match self.projection {
            Projection::Auto => program.projected.clone().filter(|preds| preds.iter().any(has_atoms)),
            Projection::Shown => None,
            Projection::Declared => Some(program.projected.clone().unwrap_or_default()),
        }
    }

    /// As in clingo, a shown atom whose name starts with `_` is not projected on.
    fn projected<'a>(&self, program: &'a Compiled, db: &'a Database) -> impl Iterator<Item = AtomRef> + use<'a> {
        let is_declared = self.declared(program, db).is_some();
        let is_auxiliary = move |atom: AtomRef| {
            let functor = match program.pred(atom.pred).role {
                Role::User(signature) => signature.functor,
                _ => match db.symbols.shape(db.args(atom)[0]) {
                    Shape::Function(functor, _) => functor,
                    _ => return false,
                },
            };
            !functor.negated && db.symbols.text(functor.name).starts_with('_')
        };
        varying_atoms(self.listed(program, db), db).filter(move |&atom| is_declared || !is_auxiliary(atom))
    }
}

impl Task for Project {
    fn listed(&self, program: &Compiled, db: &Database) -> Vec<PredId> {
        self.declared(program, db).unwrap_or_else(|| shown_preds(program, self.all_atoms))
    }

    fn guard(&mut self, engine: &mut Engine) -> Option<Lit> {
        self.guard = engine.cdcl.new_var().lit(true);
        Some(self.guard)
    }

    fn on_model(&mut self, may_promote: bool, program: &Compiled, db: &Database, engine: &mut Engine) -> bool {
        let atoms = self.projected(program, db);
        self.reported.add(may_promote, || Fingerprint::of(atoms, db, &engine.cdcl.trail))
    }

    fn leave_model(&mut self, program: &Compiled, db: &Database, engine: &mut Engine) -> Departure {
        let lits = self.projected(program, db).map(|atom| db.lit(atom));
        let clause: Vec<Lit> = lits.map(|lit| lit.with(engine.cdcl.trail.is_false(lit))).chain([!self.guard]).collect();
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
