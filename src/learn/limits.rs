//! What learning may spend, and what the host hears of it meanwhile.
//!
//! The time limit is turned into deterministic time, so that the machine and its load do not change the result. The
//! clock only ends a run that a slow machine has not finished by then.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use crate::{Error, ErrorKind, Interrupter, Model, Options, Program, Solver};

/// Less than half of what one core of a current machine does.
const WORK_PER_SECOND: f64 = 10e6;
/// Compiling is not metered: it counts as this much, and so much more for each byte of the statements.
const WORK_PER_SOLVER: u64 = 4000;
const WORK_PER_BYTE: u64 = 12;
/// Eager grounding charges for the memory of each instance too, so its work takes this many times less time.
const GROUNDING_DISCOUNT: u64 = 5;
/// The work between two looks at a run is a quarter of what it has done, within these bounds.
const SHORTEST_SLICE: u64 = 1 << 12;
const LONGEST_SLICE: u64 = 1 << 19;
/// This many conflicts weigh as much as doubling the work.
const CONFLICTS_PER_DOUBLING: f64 = 4.0;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// What has been learned, so far or in the end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Learning {
    /// One short line: how many candidates have been tried, and how the best does.
    pub summary: String,
    /// The best directives, as statements. In the end they have comments, and there may be nothing but comments.
    pub directives: String,
}

/// Why learning ends before its work does.
#[derive(Debug)]
pub(super) enum Halt {
    Interrupt,
    Clock,
    Failure(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failure(error)
    }
}

pub(super) enum Answer {
    Found(Model),
    None,
    /// The work that it was given has run out.
    Unknown,
}

/// What conflicts multiply the work by. A few on a small instance are many on a large one, where each undoes more.
pub(super) fn friction(conflicts: u64) -> f64 {
    1.0 + conflicts as f64 / CONFLICTS_PER_DOUBLING
}

/// Where a run is stopped.
#[derive(Clone, Copy)]
pub(super) struct Cap {
    pub work: u64,
    /// On the work times its [`friction`].
    pub effort: f64,
}

impl From<u64> for Cap {
    fn from(work: u64) -> Self {
        Self { work, effort: f64::INFINITY }
    }
}

/// A solver, and what it has spent.
pub(super) struct Run {
    pub solver: Solver,
    /// Those of the costs, once the program is grounded.
    pub priorities: Option<Vec<i64>>,
    pub work: u64,
}

pub(super) struct Allowance<'a> {
    pub total: u64,
    pub spent: u64,
    pub progress: Learning,
    deadline: Option<Instant>,
    interrupter: Interrupter,
    on_progress: &'a mut dyn FnMut(&Learning) -> ControlFlow<()>,
    next_progress: Instant,
}

impl<'a> Allowance<'a> {
    pub fn new(
        time: Duration,
        interrupter: Interrupter,
        on_progress: &'a mut dyn FnMut(&Learning) -> ControlFlow<()>,
    ) -> Self {
        let now = Instant::now();
        Self {
            total: (time.as_secs_f64() * WORK_PER_SECOND) as u64,
            spent: 0,
            progress: Learning { summary: "solving the examples".to_owned(), directives: String::new() },
            deadline: now.checked_add(time),
            interrupter,
            on_progress,
            next_progress: now,
        }
    }

    pub fn start(&mut self, program: &Program, options: &Options) -> Result<Run, Halt> {
        self.check()?;
        let bytes = program.syntax().statements.iter().map(|statement| statement.span.end - statement.span.start);
        self.spent += WORK_PER_SOLVER + WORK_PER_BYTE * bytes.map(u64::from).sum::<u64>();
        Ok(Run { solver: Solver::new(program, options)?, priorities: None, work: 0 })
    }

    /// The next answer set, if it comes before the run as a whole has reached the cap.
    pub fn solve(&mut self, run: &mut Run, cap: Cap) -> Result<Answer, Halt> {
        while run.work < cap.work && run.work as f64 * friction(run.solver.statistics().conflicts) < cap.effort {
            let Run { solver, priorities, .. } = run;
            let (before, discount) = (solver.work(), if priorities.is_none() { GROUNDING_DISCOUNT } else { 1 });
            solver.set_work_limit((run.work / 4).clamp(SHORTEST_SLICE, LONGEST_SLICE) * discount);
            solver.set_time_limit(self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now())));
            let result = match priorities {
                None => solver.priorities().map(|found| *priorities = Some(found)).map(|()| None),
                Some(_) => solver.solve().map(Some),
            };
            let work = (solver.work() - before).div_ceil(discount);
            run.work += work;
            self.spent += work;
            match result {
                Ok(None) => {}
                Ok(Some(model)) => return Ok(model.map_or(Answer::None, Answer::Found)),
                Err(error) if error.kind() == ErrorKind::TimeLimit => self.check()?,
                Err(error) if error.kind() == ErrorKind::MemoryLimit => break,
                Err(error) => return Err(error.into()),
            }
        }
        Ok(Answer::Unknown)
    }

    fn check(&mut self) -> Result<(), Halt> {
        let now = Instant::now();
        if now >= self.next_progress {
            if (self.on_progress)(&self.progress).is_break() {
                return Err(Halt::Interrupt);
            }
            self.next_progress = Instant::now() + PROGRESS_INTERVAL;
        }
        if self.interrupter.clear() {
            Err(Halt::Interrupt)
        } else if self.deadline.is_some_and(|deadline| now >= deadline) {
            Err(Halt::Clock)
        } else {
            Ok(())
        }
    }
}
