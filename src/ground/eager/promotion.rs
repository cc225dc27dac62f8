//! What stays of the open predicates when a promotion grounds them on top of the closed ones.
//!
//! Their rows go, with the variables that the search has made. But an eager rule may negate an open atom, whose variable
//! is then in the clauses that stay. So it is tied to the literal that the atom gets now.

use crate::base::{Buffer, Lit};
use crate::engine::Engine;
use crate::program::{Compiled, PredId, Values};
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
    /// Empties the open relations. The engine has only the variables that grounding has made.
    pub fn take(engine: &Engine, program: &Compiled, db: &mut Database) -> Self {
        let mut taken = Self::default();
        for &pred in program.strata.iter().flat_map(|stratum| &stratum.preds) {
            if db.relation(pred).status != Status::Open {
                continue;
            }
            let relation = std::mem::replace(db.relation_mut(pred), Relation::new(program.pred(pred).arity));
            for (row, &lit) in (0..).zip(&relation.lits) {
                if (1..engine.cdcl.trail.vars()).contains(&lit.var().index()) {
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

    /// To be called for each, once the rows have their literals.
    pub fn tie(&self, number: usize, db: &mut Database, engine: &mut Engine) {
        let Anchor { pred, start, lit } = self.anchors[number];
        let relation = db.relation_mut(pred);
        let args = &self.args[start..][..relation.rows.width()];
        match relation.rows.find(args) {
            Some(row) => engine.define(lit, &[relation.lit(row)]),
            None if relation.status == Status::Open => {
                relation.rows.insert(args);
                relation.complete_row(lit, Values::UNASSIGNED);
            }
            None => engine.clause(&[!lit]),
        }
    }
}
