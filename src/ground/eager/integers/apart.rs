//! Keys that may have two numbers at once, and so get no variable. If they have most atoms, the predicate is given up.

use crate::program::{Compiled, Exception, IntegerPred, PredId};
use crate::store::{Database, View};

/// So many atoms of a predicate may be in keys without a variable, however few it has.
const MOST_APART: usize = 100;
/// The same while its other keys may still be to come.
const FEWEST_RUNAWAY: usize = 10_000;

/// Whether the keys that the exceptions set apart have most of a predicate's atoms, and more than so many.
fn is_mostly_apart(integer: &IntegerPred, exceptions: &[Exception], most: usize, db: &mut Database) -> bool {
    let Some(sources) = integer.merged.map(|merged| merged.sources) else { return false };
    let apart = exceptions.iter().filter_map(|exception| match exception {
        Exception::Apart(own, key) if *own == integer.pred => Some(db.group(sources, View::All, key).len()),
        _ => None,
    });
    apart.sum::<usize>() > most.max(db.relation(sources).rows.len() as usize / 2)
}

/// To be called when a relation has grown from so many rows. A key that is apart passes on each of its symbolic terms, so
/// there is no end to them once an addition puts it on a cycle.
pub(in crate::ground::eager) fn runaway(
    rows: PredId,
    before: u32,
    program: &Compiled,
    db: &mut Database,
) -> Option<Exception> {
    let has_doubled = db.relation(rows).rows.len().leading_zeros() < before.leading_zeros();
    if !has_doubled || (before as usize) < FEWEST_RUNAWAY / 2 {
        return None;
    }
    let integer = program.numbers.with_rows(rows)?;
    is_mostly_apart(integer, &program.numbers.exceptions, FEWEST_RUNAWAY, db)
        .then(|| Exception::two_numbers(integer.pred))
}

/// Gives up the predicates that have most of their many atoms in keys which are to be set apart. Such a column holds
/// sets rather than values, and plain joins do better on it.
pub(super) fn widened(mut exceptions: Vec<Exception>, program: &Compiled, db: &mut Database) -> Vec<Exception> {
    for integer @ IntegerPred { pred, .. } in &program.numbers.preds {
        if is_mostly_apart(integer, &exceptions, MOST_APART, db) {
            exceptions.retain(|exception| !matches!(exception, Exception::Apart(own, _) if own == pred));
            exceptions.push(Exception::two_numbers(*pred));
        }
    }
    exceptions
}
