//! Updating a recursive stratum of facts by deleting and deriving again (Gupta, Mumick and Subrahmanian).
//!
//! A row on a cycle may rest only on itself, so asking whether it still has an instance is not enough. First every row
//! goes that rests on a loss in any way. Then those come back that can be derived from the rest, along with the new ones.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::delta::{Delta, Deltas, each};
use super::update::{Update, add_given, head_args, reach};
use crate::error::Result;
use crate::program::{Compiled, Head, PredId, Rule};
use crate::store::{Database, Rows};

/// Some rows of the stratum's predicates.
type Heads = FxHashMap<PredId, Rows>;

/// What a change does to the instances that it is in.
#[derive(Clone, Copy, PartialEq)]
enum Effect {
    Loss,
    Gain,
}

impl Update<'_> {
    /// Tells whether the stratum is up to date afterwards. `written` has the changes to the facts of each predicate.
    pub fn recursive(&mut self, rules: &[&Rule], written: &Deltas) -> Result<bool> {
        let is_plain = |rule: &&Rule| {
            matches!(rule.head, Head::Normal(_))
                && !rule.body.negative.iter().any(|negative| written.contains_key(&negative.atom.pred))
        };
        if !rules.iter().all(is_plain) {
            return Ok(false);
        }
        let mut lost = reached(rules, &self.deltas, Effect::Loss, self.program, self.db)?;
        let mut suspects = reached(rules, &self.deltas, Effect::Gain, self.program, self.db)?;
        for (&pred, delta) in written {
            include(&mut lost, pred, &delta.removed);
            self.deltas.insert(pred, Delta::new(delta.added.width()));
        }
        while !lost.is_empty() {
            let wave = self.delete(&lost);
            lost = reached(rules, &wave, Effect::Loss, self.program, self.db)?;
        }

        let mut holding = Heads::default();
        for (&pred, delta) in written {
            let (deleted, mut given) = (&self.deltas[&pred].removed, delta.added.clone());
            add_given(self.program.facts.get(&pred).map(Arc::as_ref), deleted, &mut given);
            include(&mut suspects, pred, deleted);
            include(&mut holding, pred, &given);
        }
        while !suspects.is_empty() || !holding.is_empty() {
            for rule in rules {
                if let Some((&pred, rows)) = rule.head.atom().and_then(|head| suspects.get_key_value(&head.pred)) {
                    self.derive(rule, rows, holding.entry(pred).or_insert_with(|| Rows::new(rows.width())))?;
                }
            }
            let wave = self.insert(&std::mem::take(&mut holding));
            suspects = reached(rules, &wave, Effect::Gain, self.program, self.db)?;
        }
        self.deltas.retain(|_, delta| !delta.is_empty());
        for &pred in written.keys().filter(|pred| self.deltas.contains_key(pred)) {
            self.db.relations[pred.index()].reopen(&self.db.tuning);
        }
        Ok(self.db.meter.is_within_allowance())
    }

    /// Takes the rows to be gone, and gives those that were still there.
    fn delete(&mut self, lost: &Heads) -> Deltas {
        let mut wave = Deltas::default();
        for (&pred, rows) in lost {
            let (all, new) =
                (self.deltas.entry(pred).or_default(), wave.entry(pred).or_insert(Delta::new(rows.width())));
            for row in each(rows).filter(|row| self.db.find(pred, row).is_some()) {
                if all.removed.insert(row).1 {
                    new.removed.insert(row);
                }
            }
        }
        wave
    }

    /// Adds the rows or brings them back, and gives those that were not there.
    fn insert(&mut self, holding: &Heads) -> Deltas {
        let mut wave = Deltas::default();
        for (&pred, rows) in holding {
            let (all, new) =
                (self.deltas.entry(pred).or_default(), wave.entry(pred).or_insert(Delta::new(rows.width())));
            let relation = &mut self.db.relations[pred.index()];
            for row in each(rows) {
                if let Some(deleted) = all.removed.find(row) {
                    all.removed.swap_remove(deleted);
                } else if relation.rows.find(row).is_none() {
                    relation.reopen(&self.db.tuning);
                    relation.add_possible(row, true, true);
                    all.added.insert(row);
                } else {
                    continue;
                }
                new.added.insert(row);
            }
        }
        wave
    }
}

fn include(heads: &mut Heads, pred: PredId, rows: &Rows) {
    each(rows).for_each(|row| _ = heads.entry(pred).or_insert_with(|| Rows::new(rows.width())).insert(row));
}

/// The heads of the instances on which the changes have this effect.
fn reached(rules: &[&Rule], changes: &Deltas, effect: Effect, program: &Compiled, db: &mut Database) -> Result<Heads> {
    let mut heads = Heads::default();
    for (rule, head) in rules.iter().filter_map(|rule| Some((rule, rule.head.atom()?))) {
        let found = heads.entry(head.pred).or_insert_with(|| Rows::new(program.pred(head.pred).arity));
        for (place, atom) in rule.body.atoms().enumerate() {
            let Some(delta) = changes.get(&atom.pred) else { continue };
            let rows =
                if rule.body.is_negated(place) == (effect == Effect::Loss) { &delta.added } else { &delta.removed };
            reach((rule, place), rows, head_args(rule), found, db)?;
        }
    }
    heads.retain(|_, rows| rows.len() > 0);
    Ok(heads)
}
