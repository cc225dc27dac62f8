//! Grounding a rule once more, for just the instances that have a new atom.

use std::cmp::Ordering;

use crate::join::{Match, Premise};
use crate::program::{Atom, Rule};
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
