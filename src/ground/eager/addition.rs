//! Making the relations ready for an [`Addition`], and telling afterwards whether all that was grounded before stands.
//!
//! It does if the old atoms keep their rules, no old instance negates or counts a new atom, and no integer variable gains
//! a value or a summand. Only then do all clauses and nogoods still follow from the program.

use std::collections::BTreeSet;

use super::repetition::{add_rows, changes_old_instance, has_doubtful_facts};
use crate::error::Result;
use crate::ground::policy::Effort;
use crate::program::{Addition, Compiled, PredId};
use crate::store::{Database, Relation, Status, View};

#[derive(Default)]
pub(super) struct Reopened {
    /// The predicates that may gain atoms, and those of them that were complete.
    reached: BTreeSet<PredId>,
    preds: BTreeSet<PredId>,
    /// Whether evaluating could not tell if all stands.
    pub is_in_doubt: bool,
}

impl Reopened {
    /// The relations have the numbers of the new program.
    pub fn new(addition: &Addition, program: &Compiled, db: &mut Database) -> Self {
        let is_complete = |relation: &Relation| matches!(relation.status, Status::Facts | Status::Closed);
        for relation in db.relations.iter_mut().filter(|relation| is_complete(relation)) {
            relation.inherited = relation.rows.len();
        }
        let reached = addition.reach.preds.clone();
        let preds: BTreeSet<PredId> = reached.iter().copied().filter(|&pred| is_complete(db.relation(pred))).collect();
        addition.facts.iter().filter(|change| preds.contains(&change.pred)).for_each(|change| add_rows(change, db));
        preds.iter().for_each(|&pred| db.relation_mut(pred).unseal());
        Self { reached, preds, is_in_doubt: !addition.is_split && has_doubtful_facts(program, db) }
    }

    pub fn is_empty(&self) -> bool {
        self.preds.is_empty()
    }

    /// To be called once all strata are evaluated.
    pub fn all_stands(&self, efforts: &[Effort], program: &Compiled, db: &mut Database) -> Result<bool> {
        let is_unfit = |relation: &Relation| relation.is_redefined || relation.status == Status::Open;
        if self.is_empty() {
            return Ok(true);
        } else if self.preds.iter().any(|&pred| is_unfit(db.relation(pred))) || self.changes_old_term(program, db) {
            return Ok(false);
        }
        Ok(!changes_old_instance(|pred| self.preds.contains(&pred), efforts, program, db)?)
    }

    /// Whether a key or a total that has its meaning gains a row.
    fn changes_old_term(&self, program: &Compiled, db: &mut Database) -> bool {
        let numbers = &program.numbers;
        let keys = numbers.preds.iter().filter_map(|integer| integer.merged).flat_map(|merged| {
            let ways = [merged.sources, merged.offers];
            ways.into_iter().flat_map(move |known| ways.map(|parts| [known, parts]))
        });
        let mut pairs = keys.chain(numbers.totals.iter().copied()).filter(|[_, parts]| self.preds.contains(parts));
        pairs.any(|[known, parts]| {
            let (width, old) = (program.pred(known).arity - 1, db.relation(known).inherited);
            (db.relation(parts).inherited..db.relation(parts).rows.len()).any(|row| {
                let key = db.relation(parts).rows.get(row)[..width].to_vec();
                db.group(known, View::All, &key).first().is_some_and(|&first| first < old)
            })
        })
    }

    /// Empties the relations that rest on old rows which may no longer be right.
    pub fn clear(&self, program: &Compiled, db: &mut Database) {
        db.meter.allow(None);
        self.reached.iter().for_each(|&pred| *db.relation_mut(pred) = Relation::new(program.pred(pred).arity));
    }
}
