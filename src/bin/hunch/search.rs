//! Drives the solver from model to model, within the limits of the whole run.

use std::time::{Duration, Instant};

use hunch::{EnumMode, ErrorKind, Model, OptMode, Solver, Step, Violation};

use crate::arguments::Arguments;
use crate::console::Console;
use crate::explain;
use crate::failure::Failure;
use crate::output::Printer;
use crate::steps::Steps;
use crate::summary::{Stop, Summary};
use crate::target;
use crate::trace::Trace;

const PULSE: Duration = Duration::from_millis(100);
const UNEXPLAINED: &str = "info: there is no answer set, but the explanation was not completed";

pub struct Search<'a> {
    solver: &'a mut Solver,
    arguments: &'a Arguments,
    console: &'a Console,
    deadline: Option<Instant>,
    next_pulse: Instant,
    trace: Option<Trace>,
    steps: u64,
    /// The step at which `--best` and `--why-not` are still to be answered.
    questions_at: Option<u64>,
    /// The conflict that `--at-conflict` is still waiting for.
    awaited_conflict: Option<u64>,
    /// The best costs so far.
    best: Vec<i64>,
}

impl<'a> Search<'a> {
    pub fn new(
        solver: &'a mut Solver,
        arguments: &'a Arguments,
        console: &'a Console,
        deadline: Option<Instant>,
    ) -> Result<Self, Failure> {
        let trace = arguments.trace.as_deref().map(Trace::create).transpose()?;
        let has_questions = arguments.best.is_some() || !arguments.why_not.is_empty();
        let questions_at = (has_questions && arguments.at_conflict.is_none()).then(|| arguments.at_step.unwrap_or(0));
        Ok(Self {
            solver,
            arguments,
            console,
            deadline,
            next_pulse: Instant::now() + PULSE,
            trace,
            steps: 0,
            questions_at,
            awaited_conflict: arguments.at_conflict,
            best: Vec::new(),
        })
    }

    pub fn run(mut self, steps: Option<Steps>, printer: &mut Printer, summary: &mut Summary) -> Result<(), Failure> {
        let result = match steps {
            Some(steps) => self.increment(steps, printer, summary),
            None => self.enumerate(printer, summary),
        };
        let result = result.and_then(|()| self.explain(summary));
        if let Some(step) = self.questions_at {
            self.console.note(&format_args!("The search ended after {} steps, before step {step}.", self.steps));
        }
        if let Some(number) = self.awaited_conflict {
            self.console.note(&format_args!("The search ended before conflict {number}."));
        }
        self.trace.map_or(Ok(()), Trace::finish).and(result)
    }

    fn increment(&mut self, mut steps: Steps, printer: &mut Printer, summary: &mut Summary) -> Result<(), Failure> {
        while steps.goes_on(summary.last.is_some()) {
            self.renew_limits()?;
            steps.advance(self.solver)?;
            if summary.search_began.is_some() {
                printer.next_call(summary)?;
                summary.next_call();
                self.best.clear();
            }
            self.enumerate(printer, summary)?;
        }
        Ok(())
    }

    fn enumerate(&mut self, printer: &mut Printer, summary: &mut Summary) -> Result<(), Failure> {
        printer.solving()?;
        summary.search_began.get_or_insert(summary.start.elapsed());
        let all_optima = summary.opt_mode == OptMode::OptN;
        let consequences = self.solver.enum_mode() != EnumMode::Auto;
        while let Some(model) = self.next_model()? {
            let is_unread = !printer.shows_atoms() && model.costs().is_empty() && !consequences;
            printer.model(summary.record(model))?;
            let optimising = summary.costs().is_some();
            if let Some(costs) = summary.costs() {
                self.best = costs.to_vec();
                self.console.set_best(costs);
            }
            let wanted = self.arguments.models().unwrap_or(u64::from(!optimising && !consequences));
            let most = if wanted == 0 { u64::MAX } else { wanted };
            if is_unread && !self.is_stepping() && summary.models < most {
                self.renew_limits()?;
                summary.count(|models| self.solver.count_models(models, most))?;
            }
            // optN does not count the models on the way to the optimum.
            let counted = if all_optima && optimising { summary.optimal } else { summary.models };
            if counted >= most {
                break;
            }
        }
        Ok(())
    }

    /// Only the last search counts, if there were several.
    fn explain(&mut self, summary: &mut Summary) -> Result<(), Failure> {
        if self.arguments.explain && self.solver.core().is_ok() {
            let explanation = self.renew_limits().and_then(|()| Ok(self.solver.explain()?));
            summary.explanation = Some(explanation.inspect_err(|_| self.console.note(&UNEXPLAINED))?);
        }
        Ok(())
    }

    fn next_model(&mut self) -> Result<Option<Model>, Failure> {
        loop {
            if self.is_good_enough() {
                return Ok(None);
            }
            self.renew_limits()?;
            if self.questions_at.take_if(|step| *step == self.steps).is_some() {
                self.console.note(&explain::answer(self.solver, self.arguments, self.steps)?);
                continue;
            }
            if !self.is_stepping() {
                match self.solver.solve() {
                    Err(error) if self.is_pause(&error) => continue,
                    result => return Ok(result.inspect_err(|error| self.name_the_rule(error))?),
                }
            }
            let step = match self.solver.step() {
                Err(error) if self.is_pause(&error) => continue,
                result => result?,
            };
            self.steps += 1;
            if let Some(trace) = &mut self.trace {
                trace.record(&step)?;
            }
            match step {
                Step::Model => return Ok(self.solver.model()),
                Step::Exhausted => return Ok(None),
                Step::Conflict { violation, .. } if self.awaited_conflict.is_some() => self.reach_conflict(violation),
                _ => {}
            }
        }
    }

    fn is_stepping(&self) -> bool {
        self.trace.is_some() || self.questions_at.is_some() || self.awaited_conflict.is_some()
    }

    fn reach_conflict(&mut self, violation: Option<Violation>) {
        if let Some(number) = self.awaited_conflict.take_if(|number| *number <= self.solver.statistics().conflicts) {
            self.console.note(&explain::conflict(number, self.steps, violation));
            let has_questions = self.arguments.best.is_some() || !self.arguments.why_not.is_empty();
            self.questions_at = has_questions.then_some(self.steps);
        }
    }

    fn is_good_enough(&self) -> bool {
        let has_target = self.arguments.opt_stop.is_some() || self.arguments.opt_gap.is_some();
        has_target && target::is_met(self.arguments, &self.best, &self.solver.statistics().lower_bounds)
    }

    /// The gap also closes from below, between two models. So the search pauses at each pulse.
    fn watches_gap(&self) -> bool {
        self.arguments.opt_gap.is_some() && !self.best.is_empty()
    }

    fn is_pause(&self, error: &hunch::Error) -> bool {
        self.watches_gap() && error.kind() == ErrorKind::TimeLimit
    }

    /// The summary tells of a time limit, but not what was being grounded.
    fn name_the_rule(&self, error: &hunch::Error) {
        if let Some(place) = error.location().filter(|_| error.is_resumable()) {
            self.console.note(&format_args!("{place}: info: {}", error.message()));
        }
    }

    /// The solver's limits and progress callback are those of one call, and a run can be many short calls.
    fn renew_limits(&mut self) -> Result<(), Failure> {
        let now = Instant::now();
        let mut stopped = self.console.is_signalled();
        if now >= self.next_pulse {
            self.next_pulse = now + PULSE;
            stopped |= self.console.pulse(&self.solver.statistics()).is_break();
        }
        if stopped {
            return Err(Failure::Stopped(Stop::Interrupted));
        }
        let left = self.deadline.map(|deadline| deadline.checked_duration_since(now));
        let left = left.map(|left| left.ok_or(Failure::Stopped(Stop::TimeLimit))).transpose()?;
        self.solver.set_time_limit(left.into_iter().chain(self.watches_gap().then_some(PULSE)).min());
        if let Some(limit) = self.arguments.conflict_limit {
            let conflicts = self.solver.statistics().conflicts;
            if conflicts >= limit.max(1) && !self.solver.is_exhausted() {
                return Err(Failure::Stopped(Stop::ConflictLimit));
            }
            self.solver.set_conflict_limit(Some(limit.saturating_sub(conflicts).max(1)));
        }
        Ok(())
    }
}
