//! Semi-naive evaluation of one stratum: rules are applied until none has anything new to read.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Instant;

use super::integers::{Lister, runaway};
use super::outcomes::Outcomes;
use super::readers::Recursive;
use super::repetition::{all_rows, doubled_lead, old_rows, windows};
use crate::error::Result;
use crate::ground::policy::{Effort, INSTANCE_WORK};
use crate::join::{Faults, Join, Match, Plan, Planner, rule_outputs, rule_premises};
use crate::program::{Atom, Compiled, Exception, Head, Mark, PredId, Role, Rule, Stratum};
use crate::store::{Database, Status};
use crate::symbol::Symbol;
use crate::syntax::Span;

/// An aggregate with more values is worth compiling again for.
const MOST_VALUES: usize = 1000;

/// How the rules of each stratum depend on each other.
pub(super) struct Recursion {
    /// For each predicate: it judges an aggregate whose elements are all known once its context is.
    pub settled: Vec<bool>,
    /// The rules that read each predicate within its own stratum.
    readers: Recursive,
}

impl Recursion {
    pub fn new(program: &Compiled) -> Self {
        let (mut settled, mut readers) = (vec![false; program.preds.len()], Recursive::default());
        let mut recursive = vec![false; program.preds.len()];
        for (number, rule) in (0..).zip(&program.rules) {
            let Some(head) = rule.head.atom() else { continue };
            let inner = |pred: PredId| program.stratum_of[pred.index()] == program.stratum_of[head.pred.index()];
            for atom in rule.body.positive.iter().filter(|atom| inner(atom.pred)) {
                readers.add(atom, number);
                recursive[head.pred.index()] |= program.pred(atom.pred).role != Role::Context;
            }
            if program.pred(head.pred).role == Role::Verdict {
                let is_settled =
                    |atom: &Atom| settled[atom.pred.index()] || program.pred(atom.pred).role == Role::Context;
                settled[head.pred.index()] = rule.body.atoms().all(is_settled);
            }
            // The rules of the elements come before those of their aggregate.
            if let Role::Aggregate(aggregate) = program.pred(head.pred).role {
                settled[head.pred.index()] = !inner(aggregate.elements) || !recursive[aggregate.elements.index()];
                if !settled[head.pred.index()] {
                    readers.add(&Atom { pred: aggregate.elements, args: Vec::new(), span: rule.span }, number);
                }
            }
        }
        Self { settled, readers }
    }
}

/// How far a rule has been evaluated.
#[derive(Default)]
struct Progress {
    is_left_out: bool,
    /// For each positive atom, and in a repetition for each needed one: the rows that all instances so far were drawn from.
    seen: Vec<u32>,
    /// The plan that starts from the new rows of each positive atom.
    plans: Vec<Option<Arc<Plan>>>,
}

/// The finding of the instances of a rule that use at least one new row.
struct Application {
    rule: usize,
    /// The rows of the head before it, and those of each positive atom.
    before: u32,
    now: Vec<u32>,
    is_first: bool,
    /// The positive atom whose new rows are joined. The place after the last stands for a run over all rows.
    delta: usize,
    is_joining: bool,
}

pub(super) struct Saturation {
    /// Why it has given up: an aggregate had better be an integer, or a predicate atoms.
    pub exception: Option<Exception>,
    is_deterministic: bool,
    /// For each rule of the stratum.
    progress: Vec<Progress>,
    due: BTreeSet<u32>,
    running: Option<Application>,
    join: Join,
    /// The meter when the join began.
    began: u64,
    outcomes: Outcomes,
    lister: Lister,
    row: Vec<Symbol>,
}

impl Saturation {
    pub fn new(stratum: &Stratum, is_deterministic: bool) -> Self {
        Self {
            exception: None,
            is_deterministic,
            progress: stratum.rules.iter().map(|_| Progress::default()).collect(),
            due: stratum.rules.iter().map(|&rule| rule as u32).collect(),
            running: None,
            join: Join::default(),
            began: 0,
            outcomes: Outcomes::default(),
            lister: Lister::default(),
            row: Vec::new(),
        }
    }

    /// The same for some of the rules.
    pub fn only(mut self, stratum: &Stratum, is_wanted: impl Fn(usize) -> bool) -> Self {
        self.progress
            .iter_mut()
            .zip(&stratum.rules)
            .for_each(|(progress, &rule)| progress.is_left_out = !is_wanted(rule));
        self
    }

    /// Ends early if the allowance runs out. Taking the first due rule each time lets helpers run before the rules that
    /// rely on them.
    pub fn run(
        &mut self,
        stratum: &Stratum,
        recursion: &Recursion,
        program: &Compiled,
        db: &mut Database,
        efforts: &mut [Effort],
    ) -> Result<()> {
        while let Some(mut application) =
            self.running.take().or_else(|| self.begin(stratum, recursion, efforts, program, db))
        {
            let (started, effort) = (Instant::now(), &mut efforts[application.rule]);
            let applied = self.apply(&mut application, stratum, recursion, program, db, effort);
            effort.time += started.elapsed();
            if applied.is_err() {
                self.running = Some(application);
                return applied;
            }
            let pred = head(&program.rules[application.rule]).pred;
            if let Some(exception) = runaway(pred, application.before, program, db) {
                self.exception = Some(exception);
                return Ok(());
            }
            let rows = &db.relation(pred).rows;
            recursion.readers.wake(pred, rows, application.before..rows.len(), &mut self.due);
        }
        Ok(())
    }

    /// The work that the join which ran out of its allowance would have taken from there.
    pub fn outstanding(&self, db: &Database) -> u64 {
        let done = db.meter.work.saturating_sub(self.began);
        self.join.extrapolate(done).saturating_sub(done)
    }

    fn begin(
        &mut self,
        stratum: &Stratum,
        recursion: &Recursion,
        efforts: &mut [Effort],
        program: &Compiled,
        db: &Database,
    ) -> Option<Application> {
        let mut due = std::iter::from_fn(|| self.due.pop_first()).map(|rule| rule as usize);
        let number = due
            .find(|&rule| !self.progress[place_of(rule, stratum)].is_left_out)
            .filter(|_| db.meter.is_within_allowance())?;
        let (rule, progress) = (&program.rules[number], &mut self.progress[place_of(number, stratum)]);
        let (mut now, is_repeated) = (all_rows(rule, db), efforts[number].is_repeated());
        if !is_repeated {
            now.truncate(rule.body.positive.len());
        }
        if progress.plans.is_empty() {
            let is_decided = |pred| db.relation(pred).is_complete() && !program.numbers.is_test(pred);
            efforts[number].note_tests(rule, |negative| negative.twice && is_decided(negative.atom.pred));
            progress.seen = if is_repeated { old_rows(rule, db) } else { vec![0; now.len()] };
        }
        let is_first = progress.plans.is_empty() && !is_repeated
            || matches!(&rule.head, Head::Aggregate(head) if !recursion.settled[head.pred.index()]);
        progress.plans.resize(now.len() + 1, None);
        let (before, delta) = (db.relation(head(rule).pred).rows.len(), if is_first { now.len() } else { 0 });
        Some(Application { rule: number, before, now, is_first, delta, is_joining: false })
    }

    fn apply(
        &mut self,
        application: &mut Application,
        stratum: &Stratum,
        recursion: &Recursion,
        program: &Compiled,
        db: &mut Database,
        effort: &mut Effort,
    ) -> Result<()> {
        let Application { rule, now, is_first, delta, is_joining, .. } = application;
        let (rule, place) = (&program.rules[*rule], place_of(*rule, stratum));
        while *delta < now.len() + usize::from(*is_first) {
            let Progress { seen, plans, .. } = &mut self.progress[place];
            if !*is_joining && (*is_first || seen[*delta] != now[*delta]) {
                plans[*delta].take_if(|plan| plan.is_stale(db));
                let plan =
                    plans[*delta].get_or_insert_with(|| plan(rule, *delta, self.is_deterministic, effort, program, db));
                self.join.start(plan, &[], db);
                self.join.windows.clear();
                self.join.windows.extend(windows(if *is_first { now } else { seen }, now, *delta));
                (self.outcomes, self.began, *is_joining) = (Outcomes::default(), db.meter.work, true);
            }
            if *is_joining {
                self.collect(rule, &recursion.settled, program, db, effort)?;
            }
            (*delta, *is_joining) = (*delta + 1, false);
        }
        self.progress[place].seen = std::mem::take(now);
        Ok(())
    }

    /// Adds the heads of the instances that the join finds.
    fn collect(
        &mut self,
        rule: &Rule,
        settled: &[bool],
        program: &Compiled,
        db: &mut Database,
        effort: &mut Effort,
    ) -> Result<()> {
        let (head, is_deterministic) = (head(rule), self.is_deterministic);
        let role = program.pred(head.pred).role;
        let spelling = program.numbers.with_values(head.pred);
        self.outcomes.emit(head.pred, is_deterministic, rule.span, db)?;
        self.lister.emit(head.pred, rule, db)?;
        while self.join.next(db)? {
            db.meter.work += if is_deterministic { 1 } else { INSTANCE_WORK };
            effort.instances += 1;
            if let Role::Aggregate(aggregate) = role {
                let given = &head.args[..head.args.len() - usize::from(aggregate.generates)];
                db.instantiate(given, &self.join.slots, &mut self.row);
                self.outcomes.begin(aggregate, &self.row, settled[head.pred.index()], rule.span, db)?;
                let is_known = || program.numbers.exceptions.contains(&Exception::Wide(rule.span));
                if program.numbers.may_widen && !is_deterministic && self.outcomes.may_have(MOST_VALUES) && !is_known()
                {
                    self.exception = Some(Exception::Wide(rule.span));
                    db.meter.end_allowance();
                    return Ok(());
                }
                self.outcomes.emit(head.pred, is_deterministic, rule.span, db)?;
            } else if let Some(&spelling) = spelling {
                db.instantiate(&head.args, &self.join.slots, &mut self.row);
                if !self.lister.begin(self.row[0], spelling, rule, program, db) {
                    db.meter.end_allowance();
                    return Ok(());
                }
                self.lister.emit(head.pred, rule, db)?;
            } else if let Some(certain) = self.certainty(rule, settled, program, db) {
                db.instantiate(&head.args, &self.join.slots, &mut self.row);
                let relation = db.relation_mut(head.pred);
                relation.has_default_facts |= certain && !rule.body.negative.is_empty();
                relation.add_possible(&self.row, certain || role == Role::Context, is_deterministic);
            }
        }
        Ok(())
    }

    /// Whether the instance makes its head a fact, or `None` if its body can never hold.
    #[inline]
    fn certainty(&mut self, rule: &Rule, settled: &[bool], program: &Compiled, db: &mut Database) -> Option<bool> {
        let mut positive = rule.body.positive.iter().zip(&self.join.rows);
        let mut certain = self.is_deterministic
            || !rule.head.is_choice() && positive.all(|(atom, &row)| db.relation(atom.pred).is_certain(row));
        for negative in &rule.body.negative {
            let pred = negative.atom.pred;
            if db.relation(pred).is_facts() {
                continue;
            }
            db.instantiate(&negative.atom.args, &self.join.slots, &mut self.row);
            let relation = db.relation(pred);
            let truth = match relation.rows.find(&self.row) {
                _ if program.numbers.is_test(pred) => (self.row[0] == Mark::TRUE).then_some(true),
                Some(row) => relation.is_certain(row).then_some(true),
                None => (relation.status == Status::Closed || settled[pred.index()]).then_some(false),
            };
            if truth == Some(!negative.twice) {
                return None;
            }
            certain &= truth.is_some();
        }
        Some(certain)
    }
}

/// Adds the program's facts that the relations lack.
pub(super) fn load_facts(
    stratum: &Stratum,
    is_deterministic: bool,
    program: &Compiled,
    db: &mut Database,
) -> Result<()> {
    for &pred in &stratum.preds {
        let (relation, arity) = (db.relation_mut(pred), program.pred(pred).arity);
        if !is_deterministic && relation.certain.len() < relation.rows.len() as usize {
            relation.spell_out_facts();
        }
        let Some(table) = program.facts.get(&pred) else { continue };
        debug_assert!(relation.is_covered_by(Some(table)));
        relation.table = Some(Arc::clone(table));
        for place in relation.loaded..table.count(arity) {
            db.pay(1, Span::default())?;
            let relation = db.relation_mut(pred);
            relation.add_possible(table.row(place, arity), true, is_deterministic);
            relation.loaded += 1;
        }
    }
    Ok(())
}

fn head(rule: &Rule) -> &Atom {
    rule.head.atom().expect("a stratum has no constraint")
}

fn place_of(rule: usize, stratum: &Stratum) -> usize {
    stratum.rules.partition_point(|&other| other < rule)
}

/// Whether the predicate is in the stratum of the rule's head.
pub(super) fn is_inner(pred: PredId, rule: &Rule, program: &Compiled) -> bool {
    program.stratum_of[pred.index()] == program.stratum_of[head(rule).pred.index()]
}

fn plan(
    rule: &Rule,
    delta: usize,
    is_deterministic: bool,
    effort: &Effort,
    program: &Compiled,
    db: &mut Database,
) -> Arc<Plan> {
    let mut premises = rule_premises(rule, db, |place, atom| {
        let (inner, distinct) =
            (is_inner(atom.pred, rule, program), !is_deterministic && !db.relation(atom.pred).is_facts());
        let growing = inner && delta < rule.body.positive.len();
        Some(Match {
            windowed: inner || effort.is_repeated(),
            growing,
            leads: place == delta,
            distinct,
            ..Match::possible(atom, place)
        })
    });
    premises.extend(doubled_lead(rule, delta).filter(|_| effort.is_repeated()));
    let outputs = rule_outputs(rule, db);
    Planner::new(premises, rule.slots, rule.span, db).finish(Some(&outputs), Faults::All)
}
