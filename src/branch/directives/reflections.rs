//! Keeping the reflections of integer predicates up to date.
//!
//! An atom gets the value of its row, M or T, once the variables in that row are fixed.

use crate::base::{Buffer, Lists, Lit};
use crate::engine::Engine;
use crate::ground::lazy::{Interest, Lazy};
use crate::program::{Compiled, PredId, Reflection, Values};
use crate::store::{AtomRef, Database, Relation, Status};
use crate::symbol::Symbol;

/// What has been taken in.
#[derive(Clone, Copy, Default)]
pub(super) struct Seen {
    /// The changes of bounds on level 0 so far, once all rows have been looked at.
    on_root: Option<u64>,
    atoms: usize,
    bounds: usize,
}

#[derive(Default)]
pub(super) struct Reflections {
    pub seen: Seen,
    /// For each predicate, the reflection of its rows.
    of_rows: Vec<Option<Reflection>>,
    /// For each integer variable, the rows that have it.
    with_var: Lists<AtomRef, 1>,
}

/// Empties the reflections, and passes what the directives need to know of them on to their rows. No row of any
/// predicate may have a value.
pub(crate) fn reset_reflections(interests: &mut [Interest], program: &Compiled, db: &mut Database) {
    for reflection in &program.numbers.reflections {
        for pred in [reflection.atoms, reflection.settled] {
            let relation = db.relation_mut(pred);
            *relation = Relation::new(program.pred(pred).arity);
            relation.status = Status::Open;
            interests[pred.index()].truth = true;
        }
        interests[reflection.rows.index()] = Interest { truth: true, derivation: true, falsity: false };
    }
}

/// The row of an atom of a reflection. It has no literal.
pub(super) fn name_reflected(pred: PredId, args: &[Symbol], db: &mut Database) -> AtomRef {
    let relation = db.relation_mut(pred);
    let (row, is_new) = relation.rows.insert(args);
    if is_new {
        relation.complete_row(Lit::TRUE, Values::UNASSIGNED);
    }
    AtomRef { pred, row }
}

fn all_rows(program: &Compiled, db: &Database) -> Buffer<AtomRef> {
    let rows = |pred: PredId| (0..db.relation(pred).rows.len()).map(move |row| AtomRef { pred, row });
    program.numbers.reflections.iter().flat_map(|reflection| rows(reflection.rows)).collect()
}

impl Reflections {
    pub fn catch_up(&mut self, lazy: &mut Lazy, program: &Compiled, db: &mut Database, engine: &Engine) {
        let integers = &engine.propagators.integers;
        if self.of_rows.is_empty() {
            self.index(program, db, engine);
        }
        let mut due = Buffer::default();
        if self.seen.on_root == Some(integers.root_changes()) {
            due.extend(db.changes[self.seen.atoms..].iter().map(|change| change.atom));
            due.extend(
                integers.changed_since(self.seen.bounds).flat_map(|var| self.with_var.get(var.number())).copied(),
            );
        } else {
            due = all_rows(program, db);
        }
        db.meter.work += due.len() as u64;
        for &row in &due {
            self.update(row, lazy, db, engine);
        }
        self.seen =
            Seen { on_root: Some(integers.root_changes()), atoms: db.changes.len(), bounds: integers.changes() };
    }

    fn index(&mut self, program: &Compiled, db: &Database, engine: &Engine) {
        self.of_rows = vec![None; program.preds.len()];
        for reflection in &program.numbers.reflections {
            self.of_rows[reflection.rows.index()] = Some(*reflection);
        }
        for &row in &all_rows(program, db) {
            for (var, _) in db.args(row).iter().filter_map(|cell| engine.propagators.integers.views.get(cell)?.term) {
                self.with_var.push(var.number(), row);
            }
        }
    }

    fn update(&self, row: AtomRef, lazy: &mut Lazy, db: &mut Database, engine: &Engine) {
        let (integers, value) = (&engine.propagators.integers, db.value(row));
        let Some(reflection) = self.of_rows[row.pred.index()].filter(|_| value.meets(Values::TRUE)) else { return };
        let mut args = db.args(row).to_vec();
        for arg in &mut args {
            match integers.views.get(arg).map(|&view| integers.range(view)) {
                Some([low, high]) if low < high => return,
                Some([fixed, _]) => *arg = db.symbols.integer(fixed),
                None => {}
            }
        }
        for (pred, args) in [(reflection.atoms, args), (reflection.settled, db.args(row).to_vec())] {
            let atom = name_reflected(pred, &args, db);
            if db.value(atom) != value && db.value(atom) != Values::T {
                lazy.set_value(atom, value, db, &engine.cdcl.trail);
            }
        }
    }
}
