//! Grounding a rule once more, for just the instances that have a new atom, or that meet one.

use std::cmp::Ordering;

use crate::error::Result;
use crate::join::{Faults, Join, Match, Planner, Premise};
use crate::program::{Atom, Expr, PredId, Rule, slots_of};
use crate::store::Database;

/// The atoms that an instance has to have rows for: the positive ones, and then those under `not not`.
pub(super) fn needed_atoms(rule: &Rule) -> impl Iterator<Item = &Atom> {
    let doubled = rule.body.negative.iter().filter(|negative| negative.twice);
    rule.body.positive.iter().chain(doubled.map(|negative| &negative.atom))
}

/// For each needed atom, the rows that the last grounding has seen.
pub(super) fn old_rows(rule: &Rule, db: &Database) -> Vec<u32> {
    needed_atoms(rule).map(|atom| db.relation(atom.pred).new_rows().start).collect()
}

/// For each needed atom, all rows.
pub(super) fn all_rows(rule: &Rule, db: &Database) -> Vec<u32> {
    needed_atoms(rule).map(|atom| db.relation(atom.pred).rows.len()).collect()
}

/// The rows of each atom for the instances whose first new row is at one place.
pub(super) fn windows(old: &[u32], all: &[u32], first_new: usize) -> impl Iterator<Item = (u32, u32)> {
    old.iter().zip(all).enumerate().map(move |(place, (&old, &all))| match place.cmp(&first_new) {
        Ordering::Less => (0, old),
        Ordering::Equal => (old, all),
        Ordering::Greater => (0, all),
    })
}

/// What a join needs beside the rule's premises, if that place is one under `not not`.
pub(super) fn doubled_lead(rule: &Rule, first_new: usize) -> Option<Premise> {
    let atom = needed_atoms(rule).nth(first_new).filter(|_| first_new >= rule.body.positive.len())?;
    Some(Premise::Atom(Match { windowed: true, leads: true, ..Match::possible(atom, first_new) }))
}

/// Whether some new row of the predicate begins with the values that the terms have in an old instance.
pub(super) fn meets_old_instance(rule: &Rule, pred: PredId, terms: &[Expr], db: &mut Database) -> Result<bool> {
    meets(rule, pred, terms, None, db, |_, _| true)
}

/// The same for an instance that passes a test. If that reads a head, new instances count too.
pub(super) fn meets(
    rule: &Rule,
    pred: PredId,
    terms: &[Expr],
    head: Option<&Atom>,
    db: &mut Database,
    mut test: impl FnMut(&Join, &mut Database) -> bool,
) -> Result<bool> {
    let (place, new_rows) = (rule.body.positive.len(), db.relation(pred).new_rows());
    let mut met = Atom { pred, args: terms.to_vec(), span: rule.span };
    met.args.resize(db.relation(pred).rows.width(), Expr::Any);
    let atoms = rule.body.positive.iter().enumerate();
    let atoms = atoms.map(|(place, atom)| Match { windowed: head.is_none(), ..Match::possible(atom, place) });
    let atoms = atoms.chain([Match { windowed: true, leads: true, ..Match::possible(&met, place) }]);
    let premises = rule.body.builtins.iter().cloned().map(Premise::Builtin).chain(atoms.map(Premise::Atom)).collect();
    let outputs = slots_of(|mut visit| head.into_iter().for_each(|head| head.each_slot(&mut visit)));
    let plan = Planner::new(premises, rule.slots, rule.span, db).brief().finish(Some(&outputs), Faults::Overflows);
    let mut join = Join::default();
    join.start(&plan, &[], db);
    let old = old_rows(rule, db).into_iter().take(place).map(|old| (0, old));
    join.windows = old.chain([(new_rows.start, new_rows.end)]).collect();
    while join.next(db)? {
        if test(&join, db) {
            return Ok(true);
        }
    }
    Ok(false)
}
