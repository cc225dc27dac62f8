//! Handing the atoms of weak constraints to the objective.

use crate::program::{Compiled, Expr};
use crate::propagate::Engine;
use crate::store::{Database, Status};

#[derive(Default)]
pub(crate) struct Costs {
    /// The priority of each level of the objective, highest first.
    pub priorities: Vec<i64>,
    /// How many rows the objective has.
    added: u32,
}

impl Costs {
    pub fn new(program: &Compiled, db: &Database, engine: &mut Engine) -> Self {
        let relation = db.relation(program.costs);
        let heads = program.rules.iter().filter_map(|rule| rule.head.atom()).filter(|head| head.pred == program.costs);
        let written =
            heads.filter_map(|head| if let Expr::Const(priority) = head.args[0] { Some(priority) } else { None });
        let found = (0..relation.rows.len()).map(|row| relation.rows.get(row)[0]);
        let priorities = found.chain(written.filter(|_| relation.status == Status::Open));
        let mut priorities: Vec<i64> = priorities.filter_map(|priority| db.symbols.as_integer(priority)).collect();
        priorities.sort_unstable_by(|left, right| right.cmp(left));
        priorities.dedup();
        engine.propagators.objective.set_levels(priorities.len());
        let mut costs = Self { priorities, added: 0 };
        costs.catch_up(program, db, engine);
        costs
    }

    /// Adds the atoms that have been named since. To be called before the objective sees their literals.
    #[inline]
    pub fn catch_up(&mut self, program: &Compiled, db: &Database, engine: &mut Engine) {
        let relation = db.relation(program.costs);
        for row in std::mem::replace(&mut self.added, relation.rows.len())..self.added {
            let [priority, weight] =
                [0, 1].map(|column| db.symbols.as_integer(relation.rows.get(row)[column]).unwrap_or(0));
            let level = self.priorities.partition_point(|&other| other > priority);
            engine.propagators.objective.add(relation.lit(row), level, weight, &engine.cdcl.trail);
        }
    }
}
