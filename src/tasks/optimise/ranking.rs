//! The few best models: an enumeration that asks for less than the worst of those that it has.

use std::collections::BinaryHeap;

use crate::base::{Lit, reserve};
use crate::engine::{Engine, Limit};
use crate::program::{Compiled, PredId};
use crate::search::shown::Shown;
use crate::store::Database;
use crate::tasks::task::{Departure, Ending, Task};

pub(crate) struct Ranking {
    models: Box<dyn Task>,
    wanted: usize,
    bound: Vec<i128>,
    /// The costs of the best models so far.
    best: BinaryHeap<Vec<i128>>,
    guard: Lit,
}

impl Ranking {
    /// Only models within the bound count.
    pub fn new(models: Box<dyn Task>, wanted: usize, bound: &[i64]) -> Self {
        Self {
            models,
            wanted,
            bound: bound.iter().map(|&most| most.into()).collect(),
            best: BinaryHeap::new(),
            guard: Lit::TRUE,
        }
    }

    fn limit(&self, engine: &mut Engine) {
        let mut bound = self.bound.clone();
        if let Some(worst) = self.best.peek().filter(|_| self.best.len() >= self.wanted) {
            bound.clone_from(worst);
            match bound.last_mut() {
                Some(last) => *last -= 1,
                None => engine.cdcl.add_clause(&[!self.guard]),
            }
        }
        engine.set_limit(Limit { guard: self.guard, bound, settled: 0 });
    }
}

impl Task for Ranking {
    fn listed(&self, program: &Compiled, db: &Database) -> Vec<PredId> {
        self.models.listed(program, db).into_iter().chain([program.costs]).collect()
    }

    fn reads_integers(&self, pred: PredId, program: &Compiled) -> bool {
        self.models.reads_integers(pred, program)
    }

    fn guard(&mut self, engine: &mut Engine) -> Option<Lit> {
        self.guard = self.models.guard(engine).unwrap_or_else(|| engine.cdcl.new_temporary_var().lit(true));
        Some(self.guard)
    }

    fn begin(&mut self, shown: &mut Shown, program: &Compiled, db: &mut Database, engine: &mut Engine) {
        self.models.begin(shown, program, db, engine);
        self.limit(engine);
    }

    fn on_model(&mut self, may_promote: bool, program: &Compiled, db: &Database, engine: &mut Engine) -> bool {
        let is_new = self.models.on_model(may_promote, program, db, engine);
        if is_new {
            reserve(&mut self.best, 1);
            self.best.push(engine.costs());
        }
        if self.best.len() > self.wanted {
            self.best.pop();
        }
        is_new
    }

    fn leave_model(&mut self, program: &Compiled, db: &mut Database, engine: &mut Engine) -> Departure {
        let departure = self.models.leave_model(program, db, engine);
        self.limit(engine);
        departure
    }

    fn on_core(&mut self, core: Vec<usize>) -> Ending {
        self.models.on_core(core)
    }

    fn can_start_over(&self) -> bool {
        self.models.can_start_over()
    }

    fn is_proven(&self) -> Option<bool> {
        Some(false)
    }
}
