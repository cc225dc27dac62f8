//! Listing the answer sets, or one for each of their projections.

use super::projection::declared;
use super::reported::Reported;
use super::task::{Departure, Ending, Task};
use crate::base::Lit;
use crate::engine::Engine;
use crate::options::Projection;
use crate::program::{Compiled, PredId, Role};
use crate::search::numbers::{add_differences, symbolic_rows};

use crate::search::shown::{shown_preds, varying_atoms};
use crate::store::{AtomRef, Database};
use crate::symbol::Shape;

/// Stores nothing for an answer set: the [`Path`](crate::search::path::Path) keeps it from coming twice.
#[derive(Default)]
pub(crate) struct Enumerate {
    reported: Reported,
}

impl Task for Enumerate {
    fn on_model(&mut self, may_promote: bool, program: &Compiled, db: &Database, engine: &mut Engine) -> bool {
        self.reported.add(may_promote, || shown_preds(program, true), |_| true, (program, db, engine))
    }

    fn leave_model(&mut self, _: &Compiled, _: &mut Database, _: &mut Engine) -> Departure {
        Departure::OtherBranch
    }

    fn takes_any_model(&self) -> bool {
        true
    }

    fn on_core(&mut self, core: Vec<usize>) -> Ending {
        Ending::Exhausted((!self.reported.has_model).then_some(core))
    }

    fn is_symmetric(&self) -> bool {
        !self.reported.has_model
    }

    fn can_start_over(&self) -> bool {
        self.reported.can_start_over()
    }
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

    /// As in clingo, a shown atom whose name starts with `_` is not projected on.
    fn counts<'a>(&self, program: &'a Compiled, db: &'a Database) -> impl Fn(AtomRef) -> bool + use<'a> {
        let is_declared = declared(self.projection, program, db).is_some();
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
        move |atom| is_declared || !is_auxiliary(atom)
    }
}

impl Task for Project {
    fn listed(&self, program: &Compiled, db: &Database) -> Vec<PredId> {
        declared(self.projection, program, db).unwrap_or_else(|| shown_preds(program, self.all_atoms))
    }

    fn reads_integers(&self, _: PredId, _: &Compiled) -> bool {
        true
    }

    fn guard(&mut self, engine: &mut Engine) -> Option<Lit> {
        self.guard = engine.cdcl.new_temporary_var().lit(true);
        Some(self.guard)
    }

    fn on_model(&mut self, may_promote: bool, program: &Compiled, db: &Database, engine: &mut Engine) -> bool {
        let (preds, counts) = (self.listed(program, db), self.counts(program, db));
        // Other rows with other values may come to the same atoms, which no clause rules out.
        self.reported.remembers_all |= preds.iter().any(|&pred| program.is_symbolic(pred));
        self.reported.add(may_promote, || preds, counts, (program, db, engine))
    }

    fn leave_model(&mut self, program: &Compiled, db: &mut Database, engine: &mut Engine) -> Departure {
        let counts = self.counts(program, db);
        let (symbolic, plain): (Vec<_>, Vec<_>) =
            self.listed(program, db).into_iter().partition(|&pred| program.is_symbolic(pred));
        let mut clause = vec![!self.guard];
        let flipped = |atom: AtomRef, engine: &Engine| db.lit(atom).with(engine.cdcl.trail.is_false(db.lit(atom)));
        clause.extend(varying_atoms(plain, db).filter(|&atom| counts(atom)).map(|atom| flipped(atom, engine)));
        for pred in symbolic {
            for row in symbolic_rows(pred, program, db).filter(|&row| counts(AtomRef { pred, ..row })) {
                clause.push(flipped(row, engine));
                if engine.cdcl.trail.is_true(db.lit(row)) {
                    add_differences(row, program, db, engine, &mut clause);
                }
            }
        }
        engine.cdcl.add_clause(&clause);
        Departure::Propagate
    }

    fn on_core(&mut self, core: Vec<usize>) -> Ending {
        Ending::Exhausted((!self.reported.has_model).then_some(core))
    }

    fn is_symmetric(&self) -> bool {
        !self.reported.has_model
    }

    fn can_start_over(&self) -> bool {
        self.reported.can_start_over()
    }
}
