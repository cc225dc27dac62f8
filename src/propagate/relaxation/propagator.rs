//! The relaxation for a search without costs. It refutes sums that cannot hold together, and guides decisions to
//! the point that leaves the sums most room.
//!
//! It is made only once the search has had conflicts, and then works in bursts, whose pauses grow while it refutes little.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::linearise::{Subject, size_of_problem, work_before_relaxing};
use super::link::{Finding, Link, Point};
use super::model::Model;
use super::row::{Domain, Draft, hull};
use crate::base::{Lit, MethodStatistics, Tuning};
use crate::cdcl::Trail;
use crate::engine::{Context, Inference, Priority, Propagator, Verdict};
use crate::error::Result;
use crate::problem::Problem;

/// A burst takes this much work for each term of the problem, or this part of the work of all before.
const WORK_PER_TERM: u64 = 20;
const BURSTS: u64 = 4;
/// A burst has paid if it has found this part of the conflicts. Otherwise the pause grows, up to so many times its length.
const PAYING_PART: u64 = 4;
const LONGEST_PAUSE: u64 = 128;
/// The conflicts for which a solution guides the search, and the point with most room once that is asked for.
const GUIDED_CONFLICTS: u64 = 20;
const ROOMY_CONFLICTS: u64 = 200;
/// What using up the whole room of a sum costs, for each of its terms.
const FULL_LOAD: i128 = 1 << 32;

/// The engine's work and conflicts when it began, and those that the relaxation had found.
struct Burst {
    work: u64,
    conflicts: u64,
    refuted: u64,
}

pub(crate) struct SumRelaxation {
    problem: Arc<Problem>,
    size: u64,
    link: Option<Link>,
    /// For each Boolean variable, its column.
    columns: Vec<Option<u32>>,
    /// The rounded solution on level 0, once there is one.
    roomiest: Option<Point>,
    owes_guidance: bool,
    /// The engine's last conflict with that as its guide.
    guides_until: Option<u64>,
    /// How much of the trail the last solution is known to agree with.
    agreed: Option<usize>,
    burst: Option<Burst>,
    spent: u64,
    time: Duration,
    refuted: u64,
    pause: u64,
    /// The engine's work and conflicts before which no burst begins.
    next_work: u64,
    next_conflict: u64,
}

impl SumRelaxation {
    /// There is none for a problem that is too large, or has no long sum.
    pub fn new(problem: &Arc<Problem>, tuning: &Tuning) -> Option<Self> {
        let is_long = |length: usize| length >= tuning.fewest_relaxed_terms;
        let mut sums = problem.thresholds.chunk_by(|left, right| Arc::ptr_eq(&left.terms, &right.terms));
        let has_long_sum = problem.inequalities.iter().any(|inequality| is_long(inequality.terms.len()))
            || sums.any(|same| is_long(same[0].terms.len()) && same[0].terms.iter().any(|term| term.1.abs() > 1));
        let size = has_long_sum.then(|| size_of_problem(problem)).filter(|&size| size <= tuning.largest_relaxation)?;
        Some(Self::waiting(problem, size as u64, work_before_relaxing(size as u64, tuning), tuning.conflicts_per_burst))
    }

    fn waiting(problem: &Arc<Problem>, size: u64, next_work: u64, next_conflict: u64) -> Self {
        Self {
            problem: Arc::clone(problem),
            size,
            link: None,
            columns: Vec::new(),
            roomiest: None,
            owes_guidance: false,
            guides_until: None,
            agreed: None,
            burst: None,
            spent: 0,
            time: Duration::ZERO,
            refuted: 0,
            pause: 1,
            next_work,
            next_conflict,
        }
    }

    /// The work that a search should have lost before it asks for room.
    pub fn price(&self, tuning: &Tuning) -> u64 {
        if self.link.is_some() { 0 } else { work_before_relaxing(self.size, tuning) }
    }

    /// Has the search guided, from the next propagation on, by the values that leave the sums most room.
    pub fn make_room(&mut self) {
        self.owes_guidance = self.next_work < u64::MAX;
    }

    /// Ends its work for good, since an optimiser has a relaxation of its own.
    pub fn retire(&mut self) {
        let idle = Self::waiting(&self.problem, self.size, u64::MAX, u64::MAX);
        *self = Self { time: self.time, refuted: self.refuted, ..idle };
    }

    /// There are none if it has never run.
    pub fn statistics(&self) -> Option<MethodStatistics> {
        let (time, conflicts) = (self.time, Some(self.refuted));
        (!time.is_zero()).then(|| MethodStatistics { name: "relaxed sums", time, conflicts, ..Default::default() })
    }

    fn make_link(&mut self, context: &mut Context) -> Link {
        let domain = |subject: Subject| match subject {
            Subject::Boolean(var) => {
                let [low, high] = [true, false].map(|value| context.cdcl.trail.is_fixed(var.lit(value)));
                Domain { low: low.into(), high: (!high).into() }
            }
            Subject::Integer(var) => Domain { low: context.root_low(var), high: -context.root_low(!var) },
        };
        let mut model = Link::presolved(Link::lineariser_within(&self.problem, domain), context);
        model.components.clear();
        weigh_loads(&mut model, context.cdcl.tuning.fewest_relaxed_terms);
        let link = Link::new(model, Lit::TRUE, &self.problem);
        self.columns = vec![None; self.problem.fixed.len()];
        for column in 0..link.program.bounds.len() {
            if let Subject::Boolean(var) = link.subject(column) {
                self.columns[var.index()] = Some(column as u32);
            }
        }
        link
    }

    fn guide_to_room(&mut self, context: &mut Context) {
        let Some(point) = &self.roomiest else { return };
        context.guide(&point.lits, &point.numbers);
        let cdcl = &context.cdcl;
        self.guides_until = Some(cdcl.conflicts + ROOMY_CONFLICTS);
        self.next_conflict = self.next_conflict.max(cdcl.conflicts + cdcl.tuning.conflicts_per_burst);
    }

    /// Whether the last solution has the literals that are new on the trail, and is within the integers' bounds.
    fn still_agrees(&mut self, link: &Link, context: &mut Context) -> bool {
        let (lits, values) = (context.cdcl.trail.lits(), &link.program.values);
        let has = |lit: &Lit| match self.columns.get(lit.var().index()) {
            Some(&Some(column)) => (values[column as usize] - f64::from(lit.is_positive())).abs() < 1e-3,
            _ => true,
        };
        let integers = (0..values.len()).rev().map_while(|column| match link.subject(column) {
            Subject::Integer(var) => Some((context.low(var) as f64 - 1e-3..context.high(var) as f64 + 1e-3, column)),
            Subject::Boolean(_) => None,
        });
        let mut looked = 0;
        let agrees = self.agreed.is_some_and(|agreed| lits[agreed..].iter().all(has))
            && integers.inspect(|_| looked += 1).all(|(range, column)| range.contains(&values[column]));
        self.agreed = agrees.then_some(lits.len());
        context.cdcl.add_work(looked / 4);
        agrees
    }

    fn solve(&mut self, link: &mut Link, context: &mut Context) {
        if self.still_agrees(link, context) {
            return;
        }
        let finding = match self.roomiest {
            None => link.solve_unrestricted(context),
            Some(_) => link.propagate(None, context),
        };
        if finding == Finding::Solved {
            let mut point = link.rounded();
            add_gates(&mut point.lits, &self.problem);
            context.guide(&point.lits, &point.numbers);
            context.cdcl.add_work(self.size / 32);
            self.guides_until = self.guides_until.max(Some(context.cdcl.conflicts + GUIDED_CONFLICTS));
            self.agreed = self.roomiest.is_some().then(|| context.cdcl.trail.lits().len());
            self.roomiest.get_or_insert(point);
        } else if finding == Finding::Inferred {
            self.refuted += 1;
        }
    }

    /// Ends the burst if it is over, and tells whether it is.
    fn end_burst(&mut self, context: &Context) -> bool {
        let (cdcl, length) = (&*context.cdcl, (WORK_PER_TERM * self.size).max(self.spent / BURSTS));
        let Some(burst) = self.burst.take_if(|burst| cdcl.work() > burst.work + length) else { return false };
        let used = cdcl.work() - burst.work;
        let has_paid = PAYING_PART * (self.refuted - burst.refuted) > cdcl.conflicts - burst.conflicts;
        // Until its root is solved it cannot pay, so it has some credit, and its pauses grow more slowly.
        let pause = match self.roomiest {
            _ if has_paid => self.pause / 2,
            Some(_) => 4 * self.pause,
            None if self.spent < BURSTS * WORK_PER_TERM * self.size => self.pause,
            None => 2 * self.pause,
        };
        self.pause = pause.clamp(1, LONGEST_PAUSE);
        self.spent += used;
        self.next_work = cdcl.work() + used * self.pause;
        self.next_conflict = cdcl.conflicts + cdcl.tuning.conflicts_per_burst;
        self.agreed = None;
        true
    }
}

/// Adds the values of the gates that these decide. Those that are no columns would otherwise pull the other way.
fn add_gates(lits: &mut Vec<Lit>, problem: &Problem) {
    let mut values = problem.fixed.to_vec();
    lits.iter().for_each(|lit| values[lit.var().index()] = Some(lit.is_positive()));
    for (gate, inputs) in problem.gates.definitions() {
        let holds = |input: &Lit| Some(values[input.var().index()]? == input.is_positive());
        let value = inputs.iter().try_fold(true, |all, input| Some(all & holds(input)?));
        if let Some(value) = value.filter(|_| values[gate.var().index()].is_none()) {
            values[gate.var().index()] = Some(gate.with(value).is_positive());
            lits.push(gate.with(value));
        }
    }
}

/// Makes the costs the sum of the parts of their room that the long, weighted rows use. A longer row is in the way of
/// more decisions, and counts for more.
fn weigh_loads(model: &mut Model, fewest_terms: usize) {
    let mut draft = Draft::default();
    for row in model.rows.iter().filter(|row| row.terms.len() >= fewest_terms && row.sides().count() == 1) {
        let is_weighted =
            row.terms.iter().any(|it| it.factor.abs() > 1 || model.domains[it.index()] != Domain::BOOLEAN);
        for (sign, bound) in row.sides().filter(|_| is_weighted) {
            let [least, most] = hull(&row.terms, &model.domains);
            let room = bound - (sign * least).min(sign * most);
            draft.add_terms(sign * (FULL_LOAD * row.terms.len() as i128 / room.max(1)), &row.terms);
        }
    }
    model.costs = draft.finish(&model.domains).unwrap_or_default();
}

impl Propagator for SumRelaxation {
    fn priority(&self) -> Priority {
        Priority::Last
    }

    fn propagate(&mut self, context: &mut Context) -> Result<()> {
        let (work, conflicts) = (context.cdcl.work(), context.cdcl.conflicts);
        if self.guides_until.take_if(|&mut last| conflicts > last).is_some() {
            context.cdcl.order.is_guided = false;
        }
        let is_due = conflicts >= self.next_conflict && work >= self.next_work && !self.end_burst(context);
        if is_due || self.owes_guidance && self.roomiest.is_none() {
            let started = Instant::now();
            let mut link = self.link.take().unwrap_or_else(|| self.make_link(context));
            if is_due {
                self.burst.get_or_insert(Burst { work: context.cdcl.work(), conflicts, refuted: self.refuted });
            }
            self.solve(&mut link, context);
            self.link = Some(link);
            self.time += started.elapsed();
        }
        if std::mem::take(&mut self.owes_guidance) {
            self.guide_to_room(context);
        }
        Ok(())
    }

    /// Many easy models do not make a hard problem, so the wait for its next burst begins again.
    fn check(&mut self, context: &mut Context) -> Result<Verdict> {
        let cdcl = &context.cdcl;
        self.next_work = self.next_work.max(cdcl.work() + self.price(&cdcl.tuning));
        self.next_conflict = self.next_conflict.max(cdcl.conflicts + cdcl.tuning.conflicts_per_burst);
        Ok(Verdict::Accepted)
    }

    fn confirms(&self, inference: &Inference) -> bool {
        self.link.as_ref().is_some_and(|link| link.confirms(inference))
    }

    fn undo(&mut self, _: &Trail) {
        self.agreed = None;
    }

    fn fork(&self) -> Option<Box<dyn Propagator>> {
        Some(Box::new(Self::waiting(&self.problem, self.size, self.next_work, self.next_conflict)))
    }

    fn can_be_copied(&self) -> bool {
        true
    }

    fn memory(&self) -> usize {
        self.link.as_ref().map_or(0, Link::memory) + self.columns.len() * size_of::<(Option<u32>, Lit)>()
    }
}
