//! Which regime each rule gets, and when it is time to change that.
//!
//! A stratum or a constraint is grounded eagerly if that fits a budget of work. The budget starts small, and grows in
//! proportion to the work that laziness costs a search: what backjumps undo, and what goes into goals and implicit
//! instances. Promoting once that passes the estimated cost of grounding loses at most a constant factor, as renting
//! skis does until their price is reached.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use crate::base::{Buffer, Meter, Tuning};
use crate::options::{Grounding, Options};
use crate::program::{Compiled, Correspondence, Head, Negative, PredId, Rule, Stratum};
use crate::report::Regime;
use crate::store::{Database, Relation, Status};

/// No promotion gives a stratum or a constraint more work than this.
const LAST_BUDGET: u64 = 1 << 29;
/// A bound on the bytes that eager grounding takes for a unit of work. A promotion gets no more work than there is
/// memory for.
const BYTES_PER_WORK: u64 = 12;

/// The work that an eager instance counts for, on top of finding it: it will have to become clauses.
pub(super) const INSTANCE_WORK: u64 = 48;

/// Which instances of a rule the next grounding is to look for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Due {
    All,
    /// Those with a new row.
    New,
    Nothing,
}

/// What a rule has cost.
#[derive(Clone)]
pub(crate) struct Effort {
    pub regime: Regime,
    pub due: Due,
    /// Each as often as it has been found, and how many of those are from earlier eager groundings.
    pub instances: u64,
    pub earlier_instances: u64,
    /// Those that are kept for another engine.
    pub kept: u64,
    pub time: Duration,
    /// If it was given up for its size: the budget with which it is worth another attempt.
    pub needs: Option<u64>,
    /// A bit for each negative literal that has been decided without a trace: a `not` that the kept instances lack, or a
    /// `not not` that may have kept a head from being possible. Far places share their bits.
    tested: u64,
    /// Whether it has been stated by groups, of which nothing is kept.
    pub is_grouped: bool,
}

impl Default for Effort {
    fn default() -> Self {
        Self {
            regime: Regime::Facts,
            due: Due::All,
            instances: 0,
            earlier_instances: 0,
            kept: 0,
            time: Duration::ZERO,
            needs: None,
            tested: 0,
            is_grouped: false,
        }
    }
}

impl Effort {
    pub fn is_repeated(&self) -> bool {
        self.due == Due::New
    }

    /// Has it look for new instances, unless it is to look for all.
    pub fn repeat(&mut self) {
        if self.due == Due::Nothing {
            self.due = Due::New;
        }
    }

    /// Has it state all that an engine needs beside the kept instances.
    pub fn reload(&mut self) {
        if self.is_grouped {
            self.due = Due::All;
        } else if self.regime == Regime::Eager {
            self.repeat();
        }
    }

    /// Forgets all but what it has cost.
    pub fn start_over(&mut self) {
        let Self { instances, earlier_instances, time, .. } = *self;
        *self = Self { instances, earlier_instances, time, ..Self::default() };
    }

    pub fn note_tests(&mut self, rule: &Rule, is_tested: impl Fn(&Negative) -> bool) {
        for (place, _) in rule.body.negative.iter().enumerate().filter(|(_, negative)| is_tested(negative)) {
            self.tested |= 1 << (place % 64);
        }
    }

    pub fn has_tested(&self, place: usize) -> bool {
        self.tested >> (place % 64) & 1 == 1
    }

    /// Whether a later grounding may be given the budget for it.
    pub fn may_be_promoted(&self) -> bool {
        self.regime >= Regime::Lazy && self.needs.is_some_and(|needs| needs < LAST_BUDGET)
    }
}

/// How the search on the current grounding has fared.
#[derive(Default)]
pub(crate) struct Progress {
    /// The work that backjumps have undone.
    pub wasted: u64,
    /// The work spent on justifying goals and on trying implicit instances.
    pub searching: u64,
    /// Those of lazy rules, each as often as it has been found.
    pub instances: u64,
    /// The work of local searches, which no grounding would save.
    pub aside: u64,
    pub follows_directives: bool,
}

impl Progress {
    fn has_conflicts(&self, spent: u64) -> bool {
        self.wasted > spent / 16
    }

    /// What the work of the search would have bought in grounding.
    fn rent(&self, spent: u64, tuning: &Tuning) -> u64 {
        let priced =
            if !self.follows_directives && self.has_conflicts(spent) { spent.min(tuning.most_priced_work) } else { 0 };
        spent + (tuning.price_of_conflicts - 1) * priced
    }
}

#[derive(Clone, Copy)]
struct Promotion {
    old_budget: u64,
    /// The meter's reading at which its grounding may have filled the memory.
    ends_at: u64,
}

#[derive(Clone)]
pub(crate) struct Policy {
    /// While it is being grounded.
    promotion: Option<Promotion>,
    /// For each rule, and for those of the layers that have been grounded.
    pub efforts: Buffer<Effort>,
    /// Those of the costs. One stays even if a later grounding finds it unused, since bounds and costs go by position.
    pub priorities: Vec<i64>,
    /// The work that one stratum or constraint may take, if there is a limit.
    budget: Option<u64>,
    /// For each predicate, whether it must be closed whatever that takes.
    forced: Vec<bool>,
    /// For each predicate, whether it must be closed only to see that no cost is negative.
    under_costs: Vec<bool>,
    /// Whether one of those has passed the budget.
    is_overdrawn: bool,
    /// Whether no cost is negative, so that the costs may be open.
    pub are_costs_vetted: bool,
    /// For each predicate, whether symbolic values depend on it.
    feeds_integers: Vec<bool>,
    /// What the last grounding cost, the meter's reading after it, and how many of its rules are lazy.
    grounding_work: u64,
    grounded_at: u64,
    lazy_rules: u64,
    /// The meter's reading at the last model.
    pub model_at: u64,
    /// The least work after which a promotion could change something.
    needs: Option<u64>,
    is_guided: bool,
    tuning: Arc<Tuning>,
    /// The work that a stratum or a constraint may take for the sake of integers.
    integer_budget: Option<u64>,
}

impl Policy {
    pub fn new(options: &Options, program: &Compiled) -> Self {
        let tuning = options.tuning();
        let is_guided = !program.directives.is_empty();
        let first = if is_guided {
            tuning.guided_budget
        } else if program.is_incremental {
            tuning.stepped_budget
        } else if program.numbers.tests.is_some() {
            tuning.numeric_budget
        } else {
            tuning.unguided_budget
        };
        let written: usize = program.rules.iter().map(|rule| 1 + rule.body.atoms().count()).sum();
        let budget = match options.grounding {
            Grounding::Auto => Some(first.max(written as u64 * tuning.budget_per_written_atom)),
            Grounding::Lazy => Some(0),
            Grounding::Eager => None,
        };
        Self {
            efforts: Buffer::filled(Effort::default(), program.rules.len()),
            priorities: Vec::new(),
            promotion: None,
            budget,
            forced: program.preds.iter().map(|pred| pred.needs_eager || pred.is_declared).collect(),
            under_costs: Vec::new(),
            is_overdrawn: false,
            are_costs_vetted: false,
            feeds_integers: Vec::new(),
            grounding_work: 0,
            grounded_at: 0,
            lazy_rules: 0,
            model_at: 0,
            needs: None,
            is_guided,
            integer_budget: program
                .numbers
                .tests
                .map(|_| if is_guided { tuning.guided_integer_budget } else { tuning.integer_budget }),
            tuning,
        }
    }

    /// Starts with the budget that promotions have reached before a change to the program.
    pub fn inherit(&mut self, earlier: &Self) {
        self.budget = self.budget.max(earlier.budget);
    }

    /// Takes over what the rules at these places have cost in a layer.
    pub fn add_efforts(&mut self, rules: &[usize], layer: &Self) {
        for (&rule, added) in rules.iter().zip(&layer.efforts) {
            let effort = &mut self.efforts[rule];
            effort.regime = effort.regime.max(added.regime);
            effort.instances += added.instances;
            effort.earlier_instances = effort.instances;
            effort.kept += added.kept;
            effort.tested |= added.tested;
            effort.is_grouped |= added.is_grouped;
            effort.time += added.time;
        }
    }

    /// The policy for a changed program. What is grounded stays so.
    pub fn after(&self, correspondence: &Correspondence, new: &Compiled, options: &Options) -> Self {
        let mut policy = Self::new(options, new);
        policy.inherit(self);
        // Where several rules have become one, the first has had all instances that the others have not.
        for (effort, place) in self.efforts.iter().zip(&correspondence.places).rev() {
            place.iter().for_each(|&place| policy.efforts[place] = effort.clone());
        }
        policy.priorities.clone_from(&self.priorities);
        policy.are_costs_vetted = self.are_costs_vetted;
        policy
    }

    /// To be called after a change to the costs.
    pub fn forget_costs(&mut self) {
        self.priorities.clear();
        self.are_costs_vetted = false;
    }

    /// To be called before grounding. From now on, all possible atoms of the `listed` predicates are needed.
    pub fn begin(&mut self, listed: &[PredId], program: &Compiled, db: &Database) {
        self.forced.resize(program.preds.len(), false);
        listed.iter().for_each(|pred| self.forced[pred.index()] = true);
        self.forced = program.with_prerequisites(std::mem::take(&mut self.forced));
        self.feeds_integers =
            program.with_prerequisites(program.preds.iter().map(|pred| pred.feeds_integers).collect());
        self.are_costs_vetted &= db.relation(program.costs).status == Status::Open;
        let mut costs = vec![false; program.preds.len()];
        costs[program.costs.index()] = program.has_doubtful_costs && !self.are_costs_vetted;
        self.under_costs = program.with_prerequisites(costs);
        self.is_overdrawn = false;
        self.grounded_at = db.meter.work;
    }

    /// To be called after grounding.
    pub fn end(&mut self, meter: &Meter) {
        self.promotion = None;
        self.grounding_work = meter.work - std::mem::replace(&mut self.grounded_at, meter.work);
        for effort in self.efforts.iter_mut() {
            if effort.regime >= Regime::Lazy {
                effort.due = Due::All;
                effort.kept = 0;
            } else {
                effort.due = Due::Nothing;
                effort.earlier_instances = effort.instances;
            }
        }
        let lazy = self.efforts.iter().filter(|effort| effort.regime >= Regime::Lazy);
        (self.lazy_rules, self.needs) = (lazy.clone().count() as u64, lazy.filter_map(|effort| effort.needs).min());
    }

    /// The work from the start of the last grounding until now.
    pub fn invested(&self, meter: &Meter) -> u64 {
        self.grounding_work + meter.work - self.grounded_at
    }

    /// Whether there may be another promotion.
    pub fn may_promote(&self) -> bool {
        self.needs.is_some_and(|needs| needs < LAST_BUDGET)
    }

    pub fn has_lazy_rules(&self) -> bool {
        self.lazy_rules > 0
    }

    /// The work that finding the possible atoms of a predicate's stratum may take. If that is too little, the
    /// stratum stays open.
    pub fn stratum_budget(&self, pred: PredId, meter: &Meter) -> Option<u64> {
        if self.feeds_integers(pred) {
            self.integer_budget
        } else {
            self.budget_left(meter).filter(|_| !self.forced[pred.index()] && !self.is_under_costs(pred))
        }
    }

    /// Whether a stratum has been given up under the budget that there is now.
    pub fn has_given_up(&self, stratum: &Stratum) -> bool {
        self.promotion.is_none()
            && !self.feeds_integers(stratum.preds[0])
            && stratum.rules.iter().any(|&rule| self.efforts[rule].needs.is_some())
    }

    fn feeds_integers(&self, pred: PredId) -> bool {
        self.feeds_integers.get(pred.index()) == Some(&true)
    }

    fn is_under_costs(&self, pred: PredId) -> bool {
        self.under_costs.get(pred.index()) == Some(&true)
    }

    /// Takes note of the work that a stratum without a budget has taken.
    pub fn note_unbudgeted(&mut self, pred: PredId, work: u64) {
        let is_over = self.budget.is_some_and(|budget| work > self.tuning.budgets_before_reopening * budget);
        self.is_overdrawn |= is_over && self.is_under_costs(pred) && !self.forced[pred.index()];
    }

    /// To be called once all strata are evaluated. Gives the predicates that should be evaluated again, within their
    /// budgets, since the costs for whose sake they were closed have no negative weight after all.
    pub fn vet_costs(&mut self, program: &Compiled, db: &Database) -> Vec<PredId> {
        let Relation { rows, status, .. } = db.relation(program.costs);
        let column = |column: usize| (0..rows.len()).map(move |row| db.symbols.as_integer(rows.get(row)[column]));
        let is_known = *status != Status::Open && !program.numbers.has_costs;
        let is_natural = |weight: Option<i64>| weight.is_some_and(|weight| weight >= 0);
        if !(std::mem::take(&mut self.is_overdrawn) && is_known && column(1).all(is_natural)) {
            return Vec::new();
        }
        self.priorities.extend(column(0).flatten().collect::<BTreeSet<_>>());
        self.are_costs_vetted = true;
        let closed = (0..).map(PredId).zip(std::mem::take(&mut self.under_costs)).filter(|(_, is_under)| *is_under);
        closed.map(|(pred, _)| pred).filter(|&pred| !db.relation(pred).is_deterministic).collect()
    }

    /// The work that the kept instances of some rules stand for, if that is more than a budget.
    fn beyond(&self, budget: Option<u64>, rules: &[usize]) -> Option<u64> {
        let work = rules.iter().map(|&rule| self.efforts[rule].kept * INSTANCE_WORK).sum();
        budget.filter(|&budget| work > budget).map(|_| work)
    }

    /// To be called before all instances are loaded anew, which a fresh solver would not do for what has grown past its
    /// budget little by little. Gives up such constraints, and tells such strata with what they need.
    pub fn outgrown<'a>(&mut self, program: &'a Compiled, meter: &Meter) -> Vec<(&'a Stratum, u64)> {
        for (number, rule) in program.rules.iter().enumerate().filter(|(_, rule)| rule.head == Head::Constraint) {
            if let Some(needs) = self.beyond(self.constraint_budget(program.has_test(rule), meter), &[number]) {
                self.efforts[number].start_over();
                self.efforts[number].needs = Some(needs);
            }
        }
        let needs = |stratum: &Stratum| self.beyond(self.stratum_budget(stratum.preds[0], meter), &stratum.rules);
        program.strata.iter().filter_map(|stratum| Some((stratum, needs(stratum)?))).collect()
    }

    /// Once a promotion has used up the memory at hand, the rest gets the budget from before.
    fn budget_left(&self, meter: &Meter) -> Option<u64> {
        let left = self
            .promotion
            .map_or(u64::MAX, |promotion| promotion.ends_at.saturating_sub(meter.work).max(promotion.old_budget));
        self.budget.map(|budget| budget.min(left))
    }

    /// The work that the instances of a constraint may take. If that is too little, it becomes lazy after all.
    pub fn constraint_budget(&self, has_test: bool, meter: &Meter) -> Option<u64> {
        if has_test { self.integer_budget } else { self.budget_left(meter) }
    }

    /// The regime of a rule, once each predicate has its status.
    pub fn regime(&self, rule: &Rule, program: &Compiled, db: &Database) -> Regime {
        let is_open = |pred: PredId| db.relation(pred).status == Status::Open;
        match (&rule.head, rule.head.atom().map(|head| db.relation(head.pred).status)) {
            (Head::Choice(_), Some(Status::Open)) => Regime::Implicit,
            (_, Some(Status::Open)) => Regime::Lazy,
            (Head::Constraint, _)
                if self.constraint_budget(program.has_test(rule), &db.meter) == Some(0)
                    || program.prerequisites(rule).any(is_open) =>
            {
                Regime::Lazy
            }
            (Head::Constraint | Head::Disjunct(_), _) | (_, Some(Status::Closed)) => Regime::Eager,
            _ => Regime::Facts,
        }
    }

    /// Whether to ground the lazy rules with a larger budget. That pays once the search has undone more work than it
    /// would cost.
    #[inline]
    pub fn wants_promotion(&self, progress: &Progress, meter: &Meter) -> bool {
        let Some(needs) = self.needs.filter(|&needs| needs < LAST_BUDGET) else { return false };
        let spent = (meter.work - self.grounded_at).saturating_sub(progress.aside);
        // What directives have built would have to be built again, but the fallback does better with more grounded.
        let is_struggling = if progress.follows_directives {
            let lost = progress.wasted.max(progress.searching);
            lost > spent / 3 * 2 && lost > 4 * self.grounding_work
        } else {
            progress.has_conflicts(spent)
                || progress.searching > self.tuning.searching_patience * needs
                || self.is_repeating(progress)
        };
        let price = (needs / self.tuning.budget_growth).max(self.grounding_work / 2).max(self.budget.unwrap_or(0) / 2);
        let is_due = is_struggling && progress.rent(spent, &self.tuning) > price
            || (spent + 1).is_multiple_of(self.tuning.work_per_idle_promotion);
        is_due && Self::affordable(meter) > needs.max(self.budget.unwrap_or(0))
    }

    /// The work of a grounding that fits in the memory at hand.
    fn affordable(meter: &Meter) -> u64 {
        meter.memory.spare() as u64 / BYTES_PER_WORK
    }

    /// About the work that grounding all lazy rules would take. Only the first of them have an estimate, and those that
    /// read them tend to be as large.
    fn whole_needs(&self) -> u64 {
        self.needs.unwrap_or(u64::MAX).saturating_mul(self.lazy_rules.min(self.tuning.most_estimated_rules))
    }

    /// Whether a search without directives has found more instances than there are, so that it finds the same ones again
    /// and again. It need have no conflict for that: an optimiser goes back after each model.
    fn is_repeating(&self, progress: &Progress) -> bool {
        !progress.follows_directives && progress.instances * INSTANCE_WORK > self.whole_needs()
    }

    /// Whether a promotion that is due may also stop a search that has a model and is improving it.
    pub fn may_interrupt_improving(&self, progress: &Progress, meter: &Meter) -> bool {
        let Some(needs) = self.needs else { return false };
        if self.is_repeating(progress) {
            return true;
        }
        let (spent, whole) = (meter.work - self.grounded_at, self.whole_needs());
        let is_small = whole < self.tuning.most_interrupting_work;
        let has_stalled =
            meter.work - self.grounded_at.max(self.model_at) > self.tuning.improving_patience * self.grounding_work;
        if is_small { has_stalled || !self.is_guided && spent > needs } else { has_stalled && spent > whole }
    }

    fn next_budget(&self, progress: &Progress, meter: &Meter) -> u64 {
        let earned = progress.rent(meter.work - self.grounded_at, &self.tuning) * self.tuning.budget_growth;
        // An estimate may be a little low, and an attempt that just fails is the dearest.
        earned.max(2 * self.needs.max(self.budget).unwrap_or(0)).min(LAST_BUDGET).min(Self::affordable(meter))
    }

    pub fn promote(&mut self, progress: &Progress, meter: &mut Meter) {
        let budget = self.next_budget(progress, meter);
        let old_budget = self.budget.replace(budget).unwrap_or(0);
        self.promotion = Some(Promotion { old_budget, ends_at: meter.work.saturating_add(Self::affordable(meter)) });
        meter.statistics.promotions += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::testing::compiled;

    #[test]
    fn goals_alone_or_repeated_instances_lead_to_a_promotion() {
        let (mut policy, mut meter) = (Policy::new(&Options::new(), &compiled("{ p }.")), Meter::default());
        policy.efforts[0] = Effort { regime: Regime::Implicit, needs: Some(1000), ..Effort::default() };
        policy.end(&meter);
        meter.add(policy.tuning.unguided_budget);
        let wants = |searching, instances| {
            policy.wants_promotion(&Progress { searching, instances, ..Progress::default() }, &meter)
        };
        assert_eq!([wants(1000, 20), wants(4500, 0), wants(0, 21)], [false, true, true]);
    }

    #[test]
    fn an_optimiser_goes_on_while_its_models_come_faster_than_a_grounding() {
        let (mut policy, mut meter) = (Policy::new(&Options::new(), &compiled("{ p }.")), Meter::default());
        policy.efforts[0] = Effort { regime: Regime::Implicit, needs: Some(10_000), ..Effort::default() };
        meter.add(1000);
        policy.end(&meter);
        let after = [1500, 1000].map(|work| {
            meter.add(work);
            policy.may_interrupt_improving(&Progress::default(), &meter)
        });
        assert_eq!(after, [false, true]);
        policy.model_at = meter.work - 1500;
        assert!(!policy.may_interrupt_improving(&Progress::default(), &meter));

        // However long it has stalled, a large promotion has to be earned.
        let large = policy.tuning.most_interrupting_work;
        policy.needs = Some(large);
        let after = [large / 2, large].map(|work| {
            meter.add(work);
            policy.may_interrupt_improving(&Progress::default(), &meter)
        });
        assert_eq!(after, [false, true]);
    }
}
