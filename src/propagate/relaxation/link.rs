//! The linear program in the engine: it follows the engine's bounds, and gives back conflicts and reduced-cost fixing.
//!
//! The program holds under a *premise*, a literal that stands for all that was so when it was made. So a reason names the
//! premise, and those bounds that have changed since and that the inequality needs.

use super::linearise::{Lineariser, Numbering, Subject, size_of_problem};
use super::model::Model;
use super::presolve::presolve;
use super::program::LinearProgram;
use super::row::{Domain, Row};
use super::simplex::Status;
use crate::base::{Lit, expect_room};
use crate::engine::{Context, Fact, Inference};
use crate::problem::{IntVar, Problem};

/// The steps of the simplex in a unit of work.
const STEPS_PER_WORK: usize = 10;
/// The bytes that a term of the problem may take while its program is made.
const BYTES_PER_TERM: usize = 200;

/// What solving has come to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Finding {
    /// The engine has a conflict, or something new to propagate.
    Inferred,
    Solved,
    /// A further call goes on.
    Unfinished,
    /// The simplex sees a conflict that is none in exact arithmetic.
    Unsure,
}

/// Values for the columns.
#[derive(Default)]
pub(super) struct Point {
    pub lits: Vec<Lit>,
    pub numbers: Vec<(IntVar, i64)>,
}

/// A bound that has changed, and how much of the inequality's slack that has taken.
#[derive(Clone, Copy)]
struct Loss {
    column: usize,
    amount: i128,
}

#[derive(Clone)]
pub(super) struct Link {
    pub program: LinearProgram,
    pub premise: Lit,
    numbering: Numbering,
    /// What follows from the premise and is no longer in the program. The engine may forget it in a backjump.
    given: Vec<Fact>,
    /// The iterations and the limit with which reduced costs were last looked at, if no bound has been undone since.
    fixed_at: Option<(u64, i128)>,
    is_contradictory: bool,
}

fn domain_of(subject: Subject, context: &Context) -> Domain {
    match subject {
        Subject::Boolean(var) => {
            let (trail, lit) = (&context.cdcl.trail, var.lit(true));
            Domain { low: trail.is_true(lit).into(), high: (!trail.is_false(lit)).into() }
        }
        Subject::Integer(var) => Domain { low: context.low(var), high: context.high(var) },
    }
}

impl Link {
    /// A lineariser within the present bounds, which the premise of its link has to stand for.
    pub fn lineariser<'a>(problem: &'a Problem, context: &Context) -> Lineariser<'a> {
        Self::lineariser_within(problem, |subject| domain_of(subject, context))
    }

    pub fn lineariser_within(problem: &Problem, domain: impl Fn(Subject) -> Domain) -> Lineariser<'_> {
        expect_room(BYTES_PER_TERM * size_of_problem(problem));
        Lineariser::new(problem, domain)
    }

    pub fn presolved(lineariser: Lineariser, context: &mut Context) -> Model {
        let mut model = lineariser.finish();
        let steps = 50 * model.size() + presolve(&mut model);
        context.cdcl.add_work((steps / STEPS_PER_WORK) as u64);
        model
    }

    pub fn new(model: Model, premise: Lit, problem: &Problem) -> Self {
        Self::of(LinearProgram::new(model), premise, Numbering::new(problem), Vec::new())
    }

    fn of(program: LinearProgram, premise: Lit, numbering: Numbering, given: Vec<Fact>) -> Self {
        let is_contradictory = program.model.rows.iter().any(Row::is_contradictory);
        Self { program, premise, numbering, given, fixed_at: None, is_contradictory }
    }

    /// A copy for a premise that is only ever assumed on top of this one.
    pub fn under(&mut self, premise: Lit) -> Self {
        self.program.charge(10 * self.program.size());
        Self::of(self.program.clone(), premise, self.numbering, Vec::new())
    }

    /// Drops the columns that are fixed. The premise must stand for the present bounds.
    pub fn restrict(&mut self) {
        let mut given = std::mem::take(&mut self.given);
        for (column, (&bounds, domain)) in self.program.bounds.iter().zip(&self.program.model.domains).enumerate() {
            given.extend((bounds.low > domain.low).then(|| self.at_least(column, bounds.low)));
            given.extend((bounds.high < domain.high).then(|| self.at_most(column, bounds.high)));
        }
        let mut smaller = self.program.restricted();
        smaller.charge(self.program.take_steps());
        *self = Self::of(smaller, self.premise, self.numbering, given);
    }

    /// Makes the premise stand for further facts.
    pub fn give(&mut self, mut facts: Vec<Fact>) {
        self.given.append(&mut facts);
    }

    /// To be called when the premise has been assumed again.
    pub fn remind(&mut self, context: &mut Context) {
        self.fixed_at = None;
        self.program.charge(5 * self.given.len());
        context.infer_all(&self.given, &[Fact::Holds(self.premise)]);
    }

    pub fn subject(&self, column: usize) -> Subject {
        self.numbering.subject(self.program.model.origins[column])
    }

    /// The bound must be above the column's domain's lower one, and within its upper one.
    pub fn at_least(&self, column: usize, bound: i64) -> Fact {
        match self.subject(column) {
            Subject::Boolean(var) => Fact::Holds(var.lit(true)),
            Subject::Integer(var) => Fact::AtLeast(var, bound),
        }
    }

    pub fn at_most(&self, column: usize, bound: i64) -> Fact {
        match self.subject(column) {
            Subject::Boolean(var) => Fact::Holds(var.lit(false)),
            Subject::Integer(var) => Fact::AtLeast(!var, -bound),
        }
    }

    /// Whether the engine still constrains a column. It may have eliminated a gate.
    pub fn is_known(&self, column: usize, context: &Context) -> bool {
        match self.subject(column) {
            Subject::Boolean(var) => context.cdcl.order.is_decided(var),
            Subject::Integer(_) => true,
        }
    }

    /// Takes over the engine's bounds. Tells whether they lie within the domains, and otherwise makes them.
    fn follow(&mut self, context: &mut Context) -> bool {
        self.program.charge(3 * self.program.bounds.len());
        for column in 0..self.program.bounds.len() {
            let (new, old) = (domain_of(self.subject(column), context), self.program.bounds[column]);
            if new == old {
                continue;
            }
            let domain = self.program.model.domains[column];
            if new.low < domain.low || new.high > domain.high {
                let bounds = [self.at_least(column, domain.low), self.at_most(column, domain.high)];
                context.infer_all(&bounds, &[Fact::Holds(self.premise)]);
                if context.cdcl.trail.conflict().is_some() {
                    return false;
                }
            }
            if new.low < old.low || new.high > old.high {
                self.fixed_at = None;
            }
            self.program.set_bounds(column, Domain { low: new.low.max(domain.low), high: new.high.min(domain.high) });
        }
        context.cdcl.is_quiet()
    }

    /// Solves within the engine's bounds for a stretch. `most` is a limit on the costs that the premise implies.
    pub fn propagate(&mut self, most: Option<i128>, context: &mut Context) -> Finding {
        let finding = if self.follow(context) { self.solve(most, context) } else { Finding::Inferred };
        debug_assert!(context.take_inferences().iter().all(|inference| self.confirms(inference)));
        self.pay(context);
        finding
    }

    /// The same within the domains, before it has ever followed the engine.
    pub fn solve_unrestricted(&mut self, context: &mut Context) -> Finding {
        let finding = self.solve(None, context);
        self.pay(context);
        finding
    }

    /// The integral point that is nearest to the solution.
    pub fn rounded(&self) -> Point {
        let mut point = Point::default();
        for (column, &value) in self.program.values.iter().enumerate() {
            match self.subject(column) {
                Subject::Boolean(var) => point.lits.push(var.lit(value > 0.5)),
                Subject::Integer(var) => point.numbers.push((var, value.round() as i64)),
            }
        }
        point
    }

    pub fn pay(&mut self, context: &mut Context) {
        context.cdcl.add_work((self.program.take_steps() / STEPS_PER_WORK) as u64 + 1);
    }

    fn solve(&mut self, most: Option<i128>, context: &mut Context) -> Finding {
        if self.is_contradictory {
            context.fail(&[Fact::Holds(self.premise)]);
            return Finding::Inferred;
        }
        let steps = context.cdcl.tuning.simplex_stretch * STEPS_PER_WORK;
        let mut status = self.program.solve(most, steps);
        if let (Status::Cutoff, Some(most)) = (status, most) {
            let slack = self.program.derive_from_duals(most);
            if slack < 0 {
                return self.fail(slack, context);
            }
            status = self.program.solve(None, steps);
        }
        match (status, most) {
            (Status::Unfinished | Status::Cutoff, _) => Finding::Unfinished,
            (Status::Infeasible, _) => match self.program.derive_from_ray() {
                slack @ ..0 => self.fail(slack, context),
                _ => Finding::Unsure,
            },
            (Status::Optimal, Some(most)) => self.fix_by_reduced_costs(most, context),
            (Status::Optimal, None) => Finding::Solved,
        }
    }

    /// The lightest come first.
    fn losses(&mut self) -> Vec<Loss> {
        let LinearProgram { inequality, bounds, model, .. } = &self.program;
        let mut losses = Vec::new();
        for (column, &factor) in inequality.factors.iter().enumerate() {
            let change = bounds[column].cheapest(factor) - model.domains[column].cheapest(factor);
            if change != 0 && factor != 0 {
                losses.push(Loss { column, amount: factor * change });
            }
        }
        losses.sort_unstable_by_key(|loss| (loss.amount, loss.column));
        self.program.charge(2 * self.program.bounds.len() + 30 * losses.len());
        losses
    }

    fn reason(&self, losses: &[Loss]) -> Vec<Fact> {
        let fact = |&Loss { column, .. }: &Loss| match self.program.bounds[column] {
            bounds if self.program.inequality.factors[column] > 0 => self.at_least(column, bounds.low),
            bounds => self.at_most(column, bounds.high),
        };
        losses.iter().map(fact).chain([Fact::Holds(self.premise)]).collect()
    }

    fn fail(&mut self, slack: i128, context: &mut Context) -> Finding {
        let losses = self.losses();
        let waived = running_totals(&losses).partition_point(|&total| total < -slack);
        context.fail(&self.reason(&losses[waived..]));
        Finding::Inferred
    }

    fn fix_by_reduced_costs(&mut self, most: i128, context: &mut Context) -> Finding {
        let state = Some((self.program.iterations(), most));
        if std::mem::replace(&mut self.fixed_at, state) == state || !self.program.could_fix(most) {
            return Finding::Solved;
        }
        let slack = self.program.derive_from_duals(most);
        if slack < 0 {
            return self.fail(slack, context);
        }
        let losses = self.losses();
        let totals = running_totals(&losses);
        // Conclusions that need about as many of the heaviest losses share a reason.
        let mut tiers: Vec<Vec<Fact>> = vec![Vec::new(); 2 + losses.len().next_power_of_two().ilog2() as usize];
        for (column, &factor) in self.program.inequality.factors.iter().enumerate() {
            let bounds = self.program.bounds[column];
            if factor.abs() * bounds.width() <= slack || !self.is_known(column, context) {
                continue;
            }
            let steps = slack / factor.abs();
            let excess = (steps + 1) * factor.abs() - slack;
            let needed = losses.len() - totals.partition_point(|&total| total < excess);
            let tier = if needed == 0 { 0 } else { 1 + needed.next_power_of_two().ilog2() as usize };
            // The new bound counts from the present one, which the reason has to keep.
            let is_moved = bounds.cheapest(factor) != self.program.model.domains[column].cheapest(factor);
            let tier = if is_moved { tiers.len() - 1 } else { tier };
            tiers[tier].push(match factor > 0 {
                true => self.at_most(column, bounds.low + steps as i64),
                false => self.at_least(column, bounds.high - steps as i64),
            });
        }
        let mut finding = Finding::Solved;
        for (tier, conclusions) in tiers.iter().enumerate().filter(|(_, conclusions)| !conclusions.is_empty()) {
            let reason = self.reason(&losses[losses.len().saturating_sub((1 << tier) / 2)..]);
            context.infer_all(conclusions, &reason);
            finding = Finding::Inferred;
        }
        finding
    }

    /// Whether an inference follows from the premise, or with that from the last inequality.
    pub fn confirms(&self, Inference { facts, conclusion }: &Inference) -> bool {
        let negation = conclusion.negated();
        let mut domains = self.program.model.domains.clone();
        for (column, domain) in domains.iter_mut().enumerate() {
            for &fact in facts.iter().chain([&negation]) {
                match (self.subject(column), fact) {
                    (Subject::Boolean(var), Fact::Holds(lit)) if lit == var.lit(true) => domain.low = 1,
                    (Subject::Boolean(var), Fact::Holds(lit)) if lit == var.lit(false) => domain.high = 0,
                    (Subject::Integer(own), Fact::AtLeast(var, bound)) if var == own => {
                        domain.low = domain.low.max(bound)
                    }
                    (Subject::Integer(own), Fact::AtLeast(var, bound)) if var == !own => {
                        domain.high = domain.high.min(-bound)
                    }
                    _ => {}
                }
            }
        }
        let is_given = self.is_contradictory || self.given.contains(conclusion);
        let is_empty = domains.iter().any(|domain| domain.low > domain.high);
        facts.contains(&Fact::Holds(self.premise))
            && (is_given || is_empty || self.program.inequality.slack(&domains) < 0)
    }

    pub fn memory(&self) -> usize {
        self.program.memory() + size_of_val(&self.given[..])
    }
}

/// For each loss, its amount with those before it.
fn running_totals(losses: &[Loss]) -> Vec<i128> {
    let add = |total: &mut i128, loss: &Loss| {
        *total += loss.amount;
        Some(*total)
    };
    losses.iter().scan(0, add).collect()
}
