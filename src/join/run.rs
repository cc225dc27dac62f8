//! Running a plan, by backtracking through its steps.

use std::sync::Arc;

use super::actions::Outcome;
use super::plan::{Action, Faults, Plan};
use super::state::{Found, Frame, Halt, State};
use crate::error::Result;
use crate::store::Database;
use crate::symbol::Symbol;
use crate::syntax::Span;

#[derive(Default)]
pub(crate) struct Join {
    plan: Arc<Plan>,
    state: State,
}

impl std::ops::Deref for Join {
    type Target = State;

    fn deref(&self) -> &State {
        &self.state
    }
}

impl std::ops::DerefMut for Join {
    fn deref_mut(&mut self) -> &mut State {
        &mut self.state
    }
}

impl Join {
    /// Begins a plan with the values that its seed is for.
    #[inline]
    pub fn start(&mut self, plan: &Arc<Plan>, seed: &[Symbol], db: &mut Database) {
        self.load(plan);
        (db.latest, db.meter.work) = (plan.span, db.meter.work + 2);
        let state = &mut self.state;
        state.done = !plan
            .seed
            .iter()
            .zip(seed)
            .all(|(pattern, &value)| matches!(pattern.matches(value, &mut state.slots, db), Ok(true)));
    }

    /// Makes room for a plan, and goes to its start.
    #[inline]
    pub fn load(&mut self, plan: &Arc<Plan>) {
        if !Arc::ptr_eq(&self.plan, plan) {
            self.plan = Arc::clone(plan);
        }
        self.state.prepare(plan);
    }

    /// Runs to the next match of a plan that has no gap, visit or question.
    #[inline]
    pub fn next(&mut self, db: &mut Database) -> Result<bool> {
        Ok(self.run(db)? == Found::Match)
    }

    /// The same without a look at the limits. It gives up when it has used up the steps.
    pub fn next_within(&mut self, steps: &mut u64, db: &mut Database) -> Result<bool> {
        self.state.run_through(&self.plan, steps, db)
    }

    /// After an error, the join is as it was before the step that failed.
    pub fn run(&mut self, db: &mut Database) -> Result<Found> {
        loop {
            let found = self.run_to_horizon(db);
            if !matches!(found, Ok(Found::Done)) || self.state.done {
                return found;
            } else if !db.move_horizon(self.plan.span)? {
                return Ok(Found::Done);
            }
        }
    }

    /// Keeps the limits out of the inner loop.
    #[inline(always)]
    fn run_to_horizon(&mut self, db: &mut Database) -> Result<Found> {
        let (plan, state) = (&*self.plan, &mut self.state);
        while !state.done && db.meter.is_before_horizon() {
            db.meter.work += 1;
            let Some(step) = plan.steps.get(state.depth) else {
                state.back_to(plan.resume);
                return Ok(Found::Match);
            };
            state.reached = state.reached.max(state.depth);
            match state.attempt(step, &plan.span, db) {
                Outcome::Success => (state.depth, state.retry) = (state.depth + 1, false),
                Outcome::Failure => state.back_to(step.back),
                Outcome::Again => {}
                Outcome::Halt => match state.halt.take() {
                    Some(Halt::Return(found)) => return Ok(found),
                    Some(Halt::Error(error)) => return Err(error),
                    Some(Halt::Fault(fault)) if state.counts(&fault, plan, db) => {
                        db.fault(fault, plan.faults == Faults::All)?;
                        state.back_to(step.back);
                    }
                    _ => state.back_to(step.back),
                },
            }
        }
        Ok(Found::Done)
    }

    /// The work that the whole join would take, if it has taken this much so far, judging by its outermost scan.
    pub fn extrapolate(&self, work: u64) -> u64 {
        let outermost = self.frames.iter().find(|frame| frame.end > 1);
        outermost.map_or(2 * work, |frame| work.saturating_mul(frame.end.into()) / u64::from(frame.next.max(1)))
    }

    /// Where the premise of a step is written.
    pub fn span_of(&self, step: usize) -> Option<Span> {
        self.plan.steps.get(step).map(|step| step.span)
    }

    /// Goes to the start of the part behind the gap. What comes before stays as it is.
    pub fn leap(&mut self) {
        let floor = self.gap() + 1;
        (self.depth, self.floor, self.retry, self.done) = (floor, floor, false, false);
    }

    /// Goes back to a match whose slots and frames have been restored, or to the first step that no longer holds.
    pub fn revisit(&mut self, db: &mut Database) {
        self.leap();
        let (plan, state) = (&*self.plan, &mut self.state);
        state.depth = plan.steps.len();
        if let Some(broken) = (state.floor..plan.steps.len()).find(|&place| !state.still_holds(&plan.steps[place], db))
        {
            // A scan goes on behind its row, and anything else is evaluated anew.
            (state.depth, state.retry) = (broken, matches!(plan.steps[broken].action, Action::Scan(_)));
        }
    }

    /// Whether the steps before the gap still hold for the restored slots and frames.
    pub fn prefix_holds(&mut self, db: &mut Database) -> bool {
        let gap = self.gap();
        self.plan.steps[..gap].iter().all(|step| self.state.still_holds(step, db))
    }

    fn gap(&self) -> usize {
        self.plan.steps.iter().position(|step| matches!(step.action, Action::Gap)).unwrap_or(0)
    }
}

impl State {
    #[inline]
    pub(super) fn prepare(&mut self, plan: &Plan) {
        self.slots.resize(plan.slots, Symbol::ZERO);
        self.frames.resize(plan.frames, Frame::default());
        if self.rows.len() < plan.rows {
            self.rows.resize(plan.rows, 0);
        }
        self.is_unassigned = false;
        (self.depth, self.floor, self.reached, self.retry, self.done) = (0, 0, 0, false, false);
    }

    #[inline(never)]
    pub(super) fn run_through(&mut self, plan: &Plan, steps: &mut u64, db: &mut Database) -> Result<bool> {
        while !self.done && *steps > 0 {
            *steps -= 1;
            db.meter.work += 1;
            let Some(step) = plan.steps.get(self.depth) else {
                self.back_to(plan.resume);
                return Ok(true);
            };
            match self.attempt(step, &plan.span, db) {
                Outcome::Success => (self.depth, self.retry) = (self.depth + 1, false),
                Outcome::Failure => self.back_to(step.back),
                Outcome::Again => {}
                Outcome::Halt => {
                    match self.halt.take() {
                        Some(Halt::Error(error)) => return Err(error),
                        Some(Halt::Fault(fault)) if self.counts(&fault, plan, db) => db.fault(fault, false)?,
                        _ => {}
                    }
                    self.back_to(step.back);
                }
            }
        }
        Ok(false)
    }

    #[inline]
    pub(super) fn back_to(&mut self, back: usize) {
        self.done = back <= self.floor;
        (self.depth, self.retry) = (back.saturating_sub(1), true);
    }

    /// The same variables, at the start of the plan.
    pub(super) fn aside(&self, plan: &Plan) -> Self {
        let mut copy = Self { slots: self.slots.clone(), windows: self.windows.clone(), ..Self::default() };
        copy.prepare(plan);
        copy
    }
}

/// How far the owner of a join has got with it, if that may be stopped in between.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Running {
    #[default]
    No,
    Searching,
    /// It has an instance that has not been handled in full.
    Matched,
}
