//! Which variables of the problem stand for the tasks of a schedule.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::base::Lit;
use crate::problem::form::IntVar;
use crate::problem::recognise::evaluator::Evaluator;

/// A chosen integer that is a task's time plus an offset, unless its presence is false.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clock {
    pub var: IntVar,
    pub offset: i64,
    pub presence: Lit,
}

/// It takes place if all its conditions hold, and then starts at the variable plus the offset.
#[derive(Clone, Debug)]
pub(crate) struct Activity {
    pub var: IntVar,
    pub offset: i64,
    pub duration: i64,
    pub conditions: SmallVec<[Lit; 1]>,
}

#[derive(Default)]
pub(crate) struct TaskBinding {
    /// For each task.
    pub clocks: Vec<Vec<Clock>>,
    /// For each mode: the literals that make it up, and how long after the start the task's time is.
    pub lits: Vec<Vec<Lit>>,
    pub origins: Vec<i64>,
    /// Sets of activities of which no two overlap in any answer set. Unlike the schedule, that is certain.
    pub machines: Arc<[Vec<Activity>]>,
}

impl TaskBinding {
    pub fn set_mode(&self, mode: usize, evaluator: &mut Evaluator) {
        self.lits[mode].iter().for_each(|&lit| evaluator.set(lit));
    }

    pub fn set(&self, task: usize, mode: usize, start: i64, evaluator: &mut Evaluator) {
        self.set_mode(mode, evaluator);
        for clock in &self.clocks[task] {
            let is_absent = evaluator.truth(clock.presence) == Some(false);
            let time = start + self.origins[mode] + clock.offset;
            evaluator.set_number(clock.var, if is_absent { evaluator.problem.low(clock.var) } else { time });
        }
    }
}
