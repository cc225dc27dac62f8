//! Defining the atoms of a closed aggregate in the ground program.

use std::sync::Arc;

use super::program::{GroundProgram, Side, TRUE};
use crate::base::reserve;
use crate::error::Result;
use crate::program::{Aggregate, Operand, PredId, overflow, total};
use crate::store::{Database, View};
use crate::symbol::Symbol;
use crate::syntax::Span;
use crate::syntax::ast::{Comparison, Function};

pub(super) struct Aggregates {
    pred: PredId,
    aggregate: Aggregate,
    span: Span,
    next: u32,
}

impl Aggregates {
    pub fn new(pred: PredId, aggregate: Aggregate, span: Span, db: &Database) -> Self {
        // The rows from below a layer have their literals.
        Self { pred, aggregate, span, next: db.relation(pred).lits.len() as u32 }
    }

    pub fn run(&mut self, ground: &mut GroundProgram, db: &mut Database) -> Result<()> {
        let comparisons = match self.aggregate.comparison {
            Comparison::NotEqual => vec![Comparison::Less, Comparison::Greater],
            comparison => vec![comparison],
        };
        while self.next < db.relation(self.pred).rows.len() {
            ground.weigh(db);
            db.pay(1, self.span)?;
            let (node, cells) =
                (ground.node(self.pred, self.next, db), db.relation(self.pred).rows.get(self.next).to_vec());
            self.next += 1;
            let Some((&bound, key)) = cells.split_last().filter(|_| node != TRUE) else { continue };
            let side = |&comparison| self.side(comparison, key, bound, ground, db);
            let sides = comparisons.iter().map(side).collect::<Result<Vec<_>>>()?;
            ground.term_memory += size_of_val(&*sides);
            reserve(&mut ground.aggregates, 1);
            ground.aggregates.insert(node, sides);
        }
        Ok(())
    }

    fn side(
        &self,
        comparison: Comparison,
        key: &[Symbol],
        bound: Symbol,

        ground: &mut GroundProgram,
        db: &mut Database,
    ) -> Result<Side> {
        let Aggregate { function, elements, .. } = self.aggregate;
        let is_extreme = matches!(function, Function::Min | Function::Max);
        let reaches =
            matches!(comparison, Comparison::Greater | Comparison::GreaterEqual) != (function == Function::Min);
        let (rising, bound) =
            (if reaches { comparison } else { comparison.negated() }, total::operand(bound, &db.symbols));
        let passes = |value: Operand, db: &Database| rising.holds(total::order(value, bound, &db.symbols));
        let sum = (elements, function, key.into());
        let terms = match ground.sums.get(&sum) {
            Some(terms) => Arc::clone(terms),
            None => {
                let mut term = |row: u32, db: &Database| {
                    let weight = db.relation(elements).rows.get(row)[key.len()];
                    let weight = match is_extreme {
                        true => passes(total::operand(weight, &db.symbols), db).into(),
                        false => total::addend(function, weight, &db.symbols),
                    };
                    (weight != 0).then_some((ground.premise_node(elements, row, db), weight))
                };
                let rows = db.group(elements, View::All, key).to_vec();
                let terms: Arc<[_]> = rows.into_iter().filter_map(|row| term(row, db)).collect();
                terms
                    .iter()
                    .try_fold(0i64, |sum, term| sum.checked_add(term.1.checked_abs()?))
                    .ok_or_else(|| overflow(&db.sources, self.span))?;
                reserve(&mut ground.sums, 1);
                ground.sums.extend((!is_extreme).then(|| (sum, Arc::clone(&terms))));
                ground.term_memory += size_of_val(&*terms);
                db.meter.work += terms.len() as u64;
                terms
            }
        };

        let bound = match bound {
            Operand::Integer(value) if !is_extreme => i128::from(value) + i128::from(rising == Comparison::Greater),
            _ if passes(total::empty(function), db) => i128::from(i64::MIN) - 1,
            _ if is_extreme => 1,
            _ => i128::from(i64::MAX) + 1,
        };
        Ok(Side { terms, bound, reaches })
    }
}
