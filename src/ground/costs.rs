//! Handing the atoms of weak constraints to the objective.

use super::steps::stepped;
use crate::base::{Buffer, Lit};
use crate::engine::Engine;
use crate::program::{Compiled, Expr};
use crate::store::{Database, Status};

#[derive(Clone, Default)]
pub(crate) struct Costs {
    /// The priority of each level of the objective, highest first.
    priorities: Vec<i64>,
    /// How many rows the objective has.
    added: u32,
}

impl Costs {
    /// `priorities` are those of the groundings before, and receive those of this one. Symbolic costs are left to the
    /// integers.
    pub fn new(priorities: &mut Vec<i64>, program: &Compiled, db: &Database, engine: &mut Engine) -> Self {
        let relation = db.relation(program.costs);
        let heads = program.rules.iter().filter_map(|rule| rule.head.atom()).filter(|head| head.pred == program.costs);
        let written =
            heads.filter_map(|head| if let Expr::Const(priority) = head.args[0] { Some(priority) } else { None });
        let found = (0..relation.rows.len()).map(|row| relation.rows.get(row)[0]);
        let possible = found.chain(written.filter(|_| relation.status == Status::Open));
        priorities.extend(possible.filter_map(|priority| db.symbols.as_integer(priority)));
        priorities.sort_unstable_by(|left, right| right.cmp(left));
        priorities.dedup();
        priorities.shrink_to_fit();
        engine.propagators.objective.set_priorities(priorities.clone());
        let costs = Self { priorities: priorities.clone(), added: relation.rows.len() };
        let mut terms: Buffer<_> =
            (0..costs.added).filter(|_| !program.numbers.has_costs).map(|row| costs.term(row, program, db)).collect();
        terms.sort_by_key(|term| term.0);
        for same in terms.chunk_by(|left, right| left.0 == right.0) {
            for &(lit, weight) in &stepped(same.iter().map(|term| (term.1, term.2.into())), engine) {
                engine.propagators.objective.add(lit, same[0].0, weight, &engine.cdcl.trail);
            }
        }
        costs
    }

    /// The level, the literal and the weight of a row.
    fn term(&self, row: u32, program: &Compiled, db: &Database) -> (usize, Lit, i64) {
        let relation = db.relation(program.costs);
        let [priority, weight] =
            [0, 1].map(|column| db.symbols.as_integer(relation.rows.get(row)[column]).unwrap_or(0));
        (self.priorities.partition_point(|&other| other > priority), relation.lit(row), weight)
    }

    /// Adds the atoms that have been named since. To be called before the objective sees their literals.
    #[inline]
    pub fn catch_up(&mut self, program: &Compiled, db: &Database, engine: &mut Engine) {
        let relation = db.relation(program.costs);
        for row in std::mem::replace(&mut self.added, relation.rows.len())..self.added {
            let (level, lit, weight) = self.term(row, program, db);
            // Any other atom is in no answer set.
            if weight > 0 && level < self.priorities.len() {
                engine.propagators.objective.add(lit, level, weight.into(), &engine.cdcl.trail);
            }
        }
    }
}
