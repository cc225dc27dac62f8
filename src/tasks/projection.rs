//! Which atoms count under projection.

use rustc_hash::FxHashSet;

use crate::base::Var;
use crate::options::Projection;
use crate::program::{Compiled, PredId, Role};
use crate::search::exported::shown_term;
use crate::store::{AtomRef, Database, Status};
use crate::symbol::term::Term;

/// The predicates of the `#project` statements, if those count.
pub(super) fn declared(projection: Projection, program: &Compiled, db: &Database) -> Option<Vec<PredId>> {
    // As in clingo, statements that name no atom do not count unless they are asked for.
    let has_atoms = |&pred: &PredId| {
        let relation = db.relation(program.numbers.of(pred).map_or(pred, |integer| integer.rows));
        matches!(relation.status, Status::Pending | Status::Open) || relation.rows.len() > 0
    };
    match projection {
        Projection::Auto => program.projected.clone().filter(|preds| preds.iter().any(has_atoms)),
        Projection::Shown => None,
        Projection::Declared => Some(program.projected.clone().unwrap_or_default()),
    }
}

/// The test for the shown rows that have consequences under `#project`: facts, the projected atoms, and the terms that
/// are shown under one of those.
pub(super) fn is_projected<'a>(
    declared: Vec<PredId>,
    program: &'a Compiled,
    db: &'a Database,
) -> impl FnMut(AtomRef) -> bool + 'a {
    let rows = |pred: PredId| (0..db.relation(pred).rows.len()).map(move |row| AtomRef { pred, row });
    let mut exporter = db.symbols.exporter();
    let named = rows(program.projected_atoms).filter(|_| declared.contains(&program.projected_atoms));
    let named: FxHashSet<Term> = named.map(|atom| shown_term(atom, &mut exporter, program, db)).collect();
    let vars: FxHashSet<Var> = declared.iter().flat_map(|&pred| rows(pred)).map(|atom| db.lit(atom).var()).collect();
    move |atom| {
        let is_atom = matches!(program.pred(atom.pred).role, Role::User(_));
        db.relation(atom.pred).is_certain(atom.row)
            || declared.contains(&atom.pred)
            || vars.contains(&db.lit(atom).var())
                && (!is_atom || named.contains(&shown_term(atom, &mut exporter, program, db)))
    }
}
