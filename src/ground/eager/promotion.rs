//! What stays of the open predicates when a promotion grounds them on top of the closed ones.
//!
//! Their rows go, with the variables that the search has made. But an eager rule may negate an open atom, whose variable
//! is then in the clauses that stay. So the atom keeps it.

use super::program::GroundProgram;
use super::translate::Translation;
use crate::base::{Buffer, Lit, reserve};
use crate::program::{Compiled, PredId};
use crate::store::{Database, Relation, Status};
use crate::symbol::Symbol;

struct Anchor {
    pred: PredId,
    /// Where its arguments start.
    start: usize,
    lit: Lit,
}

/// The open atoms that eager rules negate.
#[derive(Default)]
pub(super) struct Anchors {
    anchors: Buffer<Anchor>,
    args: Buffer<Symbol>,
}

impl Anchors {
    /// Empties the open relations. So many variables are left of those that grounding has made.
    pub fn take(vars: usize, program: &Compiled, db: &mut Database) -> Self {
        let mut taken = Self::default();
        for &pred in program.strata.iter().flat_map(|stratum| &stratum.preds) {
            if db.relation(pred).status != Status::Open {
                continue;
            }
            let relation = std::mem::replace(db.relation_mut(pred), Relation::new(program.pred(pred).arity));
            for (row, &lit) in (0..).zip(&relation.lits) {
                if (1..vars).contains(&lit.var().index()) {
                    taken.anchors.push(Anchor { pred, start: taken.args.len(), lit });
                    taken.args.extend_from_slice(relation.rows.get(row));
                }
            }
        }
        taken
    }

    pub fn len(&self) -> usize {
        self.anchors.len()
    }

    /// To be called for each, between the instances and their translation.
    pub fn settle(&self, number: usize, ground: &mut GroundProgram, db: &mut Database, translation: &mut Translation) {
        let Anchor { pred, start, lit } = self.anchors[number];
        let relation = db.relation(pred);
        let args = &self.args[start..][..relation.rows.width()];
        if relation.status == Status::Open {
            ground.open_node(pred, args, db);
        }
        match db.find(pred, args) {
            Some(atom) if !db.relation(pred).is_certain(atom.row) => {
                reserve(&mut translation.anchored, 1);
                translation.anchored.insert(atom, lit);
            }
            found => translation.engine.clause(&[lit.with(found.is_some())]),
        }
    }
}
