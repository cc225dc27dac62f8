//! Finding the possible atoms of a stratum, and which of them are certain, by semi-naive evaluation.
//!
//! A stratum that follows from facts alone ends up as facts, whatever it costs. Any other is given up when it takes
//! more than the budget, and its predicates stay open.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Instant;

use super::outcomes::Outcomes;
use crate::compile::{Atom, Compiled, Head, PredId, Role, Rule, Stratum, slots_of};
use crate::error::{ErrorKind, Result};
use crate::ground::query::{Faults, Join, Match, Plan, Planner, rule_premises};
use crate::ground::{Database, Dispatch, Effort, Relation, Status};
use crate::symbol::Symbol;

/// The work that an instance counts for, on top of finding it: it will have to become clauses.
pub(super) const INSTANCE_WORK: u64 = 48;

pub(super) struct Domains<'a> {
    pub program: &'a Compiled,
    pub db: &'a mut Database,
    pub efforts: &'a mut [Effort],
    pub join: Join,
    /// For each predicate: it judges an aggregate whose elements are all known once its context is.
    settled: Vec<bool>,
    /// The rules that read each predicate within its own stratum.
    readers: Dispatch,
    row: Vec<Symbol>,
}

/// How far a rule has been evaluated.
#[derive(Default)]
struct Progress {
    /// For each positive atom, the rows that all instances so far were drawn from.
    seen: Vec<u32>,
    /// The plan that starts from the new rows of each positive atom.
    plans: Vec<Option<Arc<Plan>>>,
}

impl<'a> Domains<'a> {
    pub fn new(program: &'a Compiled, db: &'a mut Database, efforts: &'a mut [Effort]) -> Self {
        let mut domains = Self {
            program,
            db,
            efforts,
            join: Join::default(),
            settled: vec![false; program.preds.len()],
            readers: Dispatch::default(),
            row: Vec::new(),
        };
        let mut recursive = vec![false; program.preds.len()];
        for (number, rule) in (0..).zip(&program.rules) {
            let Some(head) = rule.head.atom() else { continue };
            let inner = |pred: PredId| program.stratum_of[pred.index()] == program.stratum_of[head.pred.index()];
            for atom in rule.body.positive.iter().filter(|atom| inner(atom.pred)) {
                domains.readers.add(atom, number);
                recursive[head.pred.index()] |= program.pred(atom.pred).role != Role::Context;
            }
            if program.pred(head.pred).role == Role::Verdict {
                let is_settled =
                    |atom: &Atom| domains.settled[atom.pred.index()] || program.pred(atom.pred).role == Role::Context;
                domains.settled[head.pred.index()] = rule.body.atoms().all(is_settled);
            }
            // The rules of the elements come before those of their aggregate.
            if let Role::Aggregate(aggregate) = program.pred(head.pred).role {
                domains.settled[head.pred.index()] =
                    !inner(aggregate.elements) || !recursive[aggregate.elements.index()];
                if !domains.settled[head.pred.index()] {
                    domains.readers.add(&Atom { pred: aggregate.elements, args: Vec::new(), span: rule.span }, number);
                }
            }
        }
        domains
    }

    /// Gives the predicates of a stratum their rows and their status.
    pub async fn evaluate(&mut self, stratum: &Stratum, budget: Option<u64>) -> Result<()> {
        if self.db.relation(stratum.preds[0]).is_deterministic {
            return Ok(());
        }
        let is_deterministic = self.rules(stratum).all(|rule| self.is_deterministic(rule));
        let is_open = |pred: PredId| self.db.relation(pred).status == Status::Open;
        let mut fits =
            budget != Some(0) && !self.rules(stratum).any(|rule| self.program.prerequisites(rule).any(is_open));
        if fits || is_deterministic {
            self.load_facts(stratum, is_deterministic).await?;
            let budget = budget.filter(|_| !is_deterministic);
            self.db.allow(budget);
            let result = self.saturate(stratum, is_deterministic).await;
            fits = self.db.is_within_allowance();
            self.db.allow(None);
            match result {
                // The search may never come to the instance that overflows.
                Err(error) if error.kind() == ErrorKind::Overflow && budget.is_some() => fits = false,
                result => result?,
            }
            // How large a stratum is cannot be told from its beginning, so its next attempt comes early.
            for &rule in &stratum.rules {
                self.efforts[rule].needs = budget.filter(|_| !fits);
            }
        }
        if !fits {
            self.load_facts(stratum, false).await?;
        }
        for &pred in &stratum.preds {
            // Each instance of a disjunction needs a node, even if its body is certain.
            let is_disjunction = self.program.pred(pred).role == Role::Disjunction;
            let relation = self.db.relation_mut(pred);
            relation.is_deterministic = is_deterministic;
            relation.status = if fits { Status::Closed } else { Status::Open };
            if fits && !is_disjunction && relation.certain.iter().all(|&certain| certain) {
                (relation.status, relation.certain) = (Status::Facts, Vec::new());
            }
        }
        Ok(())
    }

    fn rules(&self, stratum: &'a Stratum) -> impl Iterator<Item = &'a Rule> + use<'a> {
        let program = self.program;
        stratum.rules.iter().map(|&rule| &program.rules[rule])
    }

    fn is_inner(&self, pred: PredId, rule: &Rule) -> bool {
        rule.head
            .atom()
            .is_some_and(|head| self.program.stratum_of[pred.index()] == self.program.stratum_of[head.pred.index()])
    }

    fn is_deterministic(&self, rule: &Rule) -> bool {
        let is_fixed = |pred: PredId| self.db.relation(pred).is_deterministic;
        let is_plain = match &rule.head {
            Head::Aggregate(head) => {
                self.settled[head.pred.index()]
                    || matches!(self.program.pred(head.pred).role, Role::Aggregate(aggregate) if aggregate.is_monotone())
            }
            Head::Normal(head) => self.program.pred(head.pred).role != Role::Disjunction,
            _ => false,
        };
        is_plain
            && self.program.prerequisites(rule).all(|pred| is_fixed(pred) || self.is_inner(pred, rule))
            && rule
                .body
                .negative
                .iter()
                .all(|negative| is_fixed(negative.atom.pred) || self.settled[negative.atom.pred.index()])
    }

    async fn load_facts(&mut self, stratum: &Stratum, is_deterministic: bool) -> Result<()> {
        let control = self.db.control.clone();
        for &pred in &stratum.preds {
            let (arity, facts) = (self.program.pred(pred).arity, self.program.facts.get(&pred));
            *self.db.relation_mut(pred) = Relation::new(arity);
            let (mut next, count) = (0, facts.map_or(0, |cells| cells.len().checked_div(arity).unwrap_or(1)));
            let load = || {
                while let Some(cells) = facts.filter(|_| next < count) {
                    self.db.pay(1, Default::default())?;
                    self.db.relation_mut(pred).rows.insert(&cells[next * arity..][..arity]);
                    next += 1;
                }
                Ok(())
            };
            control.patiently(load).await?;
            let relation = self.db.relation_mut(pred);
            relation.certain = vec![true; if is_deterministic { 0 } else { relation.rows.len() as usize }];
        }
        Ok(())
    }

    /// Applies rules until none has anything new to read. Taking the first one each time lets helpers run before the
    /// rules that rely on them.
    async fn saturate(&mut self, stratum: &Stratum, is_deterministic: bool) -> Result<()> {
        let mut progress: Vec<Progress> = stratum.rules.iter().map(|_| Progress::default()).collect();
        let mut due: BTreeSet<u32> = stratum.rules.iter().map(|&rule| rule as u32).collect();
        while let Some(number) = due.pop_first().filter(|_| self.db.is_within_allowance()) {
            let Some(head) = self.program.rules[number as usize].head.atom() else { continue };
            let (started, before) = (Instant::now(), self.db.relation(head.pred).rows.len());
            let place = stratum.rules.partition_point(|&rule| rule < number as usize);
            self.apply(number as usize, &mut progress[place], is_deterministic).await?;
            self.efforts[number as usize].time += started.elapsed();
            let rows = &self.db.relation(head.pred).rows;
            due.extend(self.readers.general(head.pred).iter().filter(|_| rows.len() > before));
            for row in (before..rows.len()).filter(|_| self.readers.has_ground(head.pred)) {
                due.extend(self.readers.ground(head.pred, rows.get(row)));
            }
        }
        Ok(())
    }

    /// Finds the instances of a rule that use at least one new row.
    async fn apply(&mut self, number: usize, progress: &mut Progress, is_deterministic: bool) -> Result<()> {
        let rule = &self.program.rules[number];
        let now: Vec<u32> = rule.body.positive.iter().map(|atom| self.db.relation(atom.pred).rows.len()).collect();
        let is_first = progress.plans.is_empty()
            || matches!(&rule.head, Head::Aggregate(head) if !self.settled[head.pred.index()]);
        progress.plans.resize(now.len() + 1, None);
        for delta in 0..=now.len() {
            // The last round stands for a run over all rows.
            if is_first != (delta == now.len()) || !is_first && progress.seen[delta] == now[delta] {
                continue;
            }
            progress.plans[delta].take_if(|plan| plan.is_stale(self.db));
            let plan = progress.plans[delta].get_or_insert_with(|| self.plan(rule, delta, is_deterministic));
            self.join.start(plan, &[], self.db);
            self.join.windows.clear();
            self.join.windows.extend(now.iter().enumerate().map(|(place, &end)| match place.cmp(&delta) {
                std::cmp::Ordering::Less if !is_first => (0, progress.seen[place]),
                std::cmp::Ordering::Equal => (progress.seen[place], end),
                _ => (0, end),
            }));
            self.collect(number, is_deterministic).await?;
        }
        progress.seen = now;
        Ok(())
    }

    fn plan(&mut self, rule: &Rule, delta: usize, is_deterministic: bool) -> Arc<Plan> {
        let premises = rule_premises(rule, self.db, |place, atom| {
            let (inner, distinct) =
                (self.is_inner(atom.pred, rule), !is_deterministic && !self.db.relation(atom.pred).is_facts());
            let growing = inner && delta < rule.body.positive.len();
            Some(Match { windowed: inner, growing, leads: place == delta, distinct, ..Match::possible(atom, place) })
        });
        let outputs = slots_of(|mut visit| {
            let negative = rule
                .body
                .negative
                .iter()
                .map(|negative| &negative.atom)
                .filter(|atom| !self.db.relation(atom.pred).is_facts());
            negative.chain(rule.head.atom()).for_each(|atom| atom.each_slot(&mut visit));
        });
        Planner::new(premises, rule.slots, rule.span, self.db).finish(Some(&outputs), Faults::All)
    }

    async fn collect(&mut self, number: usize, is_deterministic: bool) -> Result<()> {
        let (rule, control) = (&self.program.rules[number], self.db.control.clone());
        let Some(head) = rule.head.atom() else { return Ok(()) };
        let role = self.program.pred(head.pred).role;
        let mut outcomes = Outcomes::default();
        let work = || {
            outcomes.emit(head.pred, is_deterministic, rule.span, self.db)?;
            while self.join.next(self.db)? {
                self.db.work += if is_deterministic { 1 } else { INSTANCE_WORK };
                self.efforts[number].instances += 1;
                if let Role::Aggregate(aggregate) = role {
                    let given = &head.args[..head.args.len() - usize::from(aggregate.generates)];
                    self.db.instantiate(given, &self.join.slots, &mut self.row);
                    outcomes.begin(aggregate, &self.row, self.settled[head.pred.index()], rule.span, self.db)?;
                    outcomes.emit(head.pred, is_deterministic, rule.span, self.db)?;
                } else if let Some(certain) = self.certainty(rule, is_deterministic) {
                    self.db.instantiate(&head.args, &self.join.slots, &mut self.row);
                    insert(
                        self.db.relation_mut(head.pred),
                        &self.row,
                        certain || role == Role::Context,
                        is_deterministic,
                    );
                }
            }
            Ok(())
        };
        control.patiently(work).await
    }

    /// Whether the instance makes its head a fact, or `None` if its body can never hold.
    #[inline]
    fn certainty(&mut self, rule: &Rule, is_deterministic: bool) -> Option<bool> {
        let mut positive = rule.body.positive.iter().zip(&self.join.rows);
        let mut certain = is_deterministic
            || !rule.head.is_choice() && positive.all(|(atom, &row)| self.db.relation(atom.pred).is_certain(row));
        for negative in &rule.body.negative {
            let pred = negative.atom.pred;
            if self.db.relation(pred).is_facts() {
                continue;
            }
            self.db.instantiate(&negative.atom.args, &self.join.slots, &mut self.row);
            let relation = self.db.relation(pred);
            let truth = match relation.rows.find(&self.row) {
                Some(row) => relation.is_certain(row).then_some(true),
                None => (relation.status == Status::Closed || self.settled[pred.index()]).then_some(false),
            };
            if truth == Some(!negative.twice) {
                return None;
            }
            certain &= truth.is_some();
        }
        Some(certain)
    }
}

#[inline]
pub(super) fn insert(relation: &mut Relation, cells: &[Symbol], certain: bool, is_deterministic: bool) {
    match relation.rows.insert(cells) {
        _ if is_deterministic => {}
        (_, true) => relation.certain.push(certain),
        (row, false) => relation.certain[row as usize] |= certain,
    }
}
