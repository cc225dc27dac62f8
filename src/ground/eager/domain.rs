//! Finding the possible atoms of a stratum, and which of them are certain, by semi-naive evaluation.
//!
//! A stratum that follows from facts alone ends up as facts, whatever it costs. Any other is given up when it takes
//! more than the budget, and its predicates stay open.

use super::saturate::{Recursion, Saturation, is_inner};
use super::update::update_outdated;
use crate::base::{Buffer, Checkpoint};
use crate::error::{ErrorKind, Result};
use crate::ground::policy::Policy;
use crate::program::{Compiled, Head, PredId, Role, Rule, Stratum};
use crate::store::{Database, Relation, Status};
use crate::syntax::Span;

/// The beginning of a stratum says little about its size, so an estimate goes no further than this many budgets.
const FURTHEST_ESTIMATE: u64 = 16;

pub(super) struct Domains {
    /// See [`Saturation::wide`]. No further stratum is evaluated.
    pub wide: Option<Span>,
    recursion: Recursion,
    running: Option<Attempt>,
    /// How far the deterministic strata are.
    facts: Checkpoint,
}

/// The work on one stratum.
struct Attempt {
    checkpoint: Checkpoint,
    /// How far the facts have been loaded.
    loading: Checkpoint,
    saturation: Saturation,
    is_deterministic: bool,
    fits: bool,
    budget: Option<u64>,
    /// The meter's reading at its start.
    began: u64,
}

impl Domains {
    pub fn new(program: &Compiled) -> Self {
        Self { wide: None, recursion: Recursion::new(program), running: None, facts: Checkpoint::default() }
    }

    /// Evaluates the strata that follow from facts alone, or takes them from another solver of the program.
    pub fn evaluate_facts(&mut self, program: &Compiled, db: &mut Database, policy: &mut Policy) -> Result<()> {
        let mut checkpoint = std::mem::take(&mut self.facts);
        let mut passes = checkpoint.resume();
        let taken = passes.once(|| {
            policy.efforts.iter_mut().zip(db.take_evaluated()?).for_each(|(effort, count)| effort.instances = count);
            Ok(())
        });
        let evaluated = taken.and_then(|()| update_outdated(program, db)).and_then(|_| {
            passes.each(program.strata.len(), |stratum| {
                let (stratum, settled) = (&program.strata[stratum], &self.recursion.settled);
                let follows =
                    stratum.rules.iter().all(|&rule| is_deterministic(&program.rules[rule], settled, program, db));
                if follows { self.evaluate(stratum, program, db, policy) } else { Ok(()) }
            })
        });
        self.facts = checkpoint;
        evaluated?;
        db.offer_evaluated(policy.efforts.iter().map(|effort| effort.instances));
        Ok(())
    }

    /// Gives the predicates of a stratum their rows and their status.
    pub fn evaluate(
        &mut self,
        stratum: &Stratum,
        program: &Compiled,
        db: &mut Database,
        policy: &mut Policy,
    ) -> Result<()> {
        if self.wide.is_some() || db.relation(stratum.preds[0]).status != Status::Pending {
            return Ok(());
        }
        let budget = policy.stratum_budget(stratum.preds[0], &db.meter);
        let Attempt { checkpoint, loading, saturation, is_deterministic, fits, budget, began } =
            self.running.get_or_insert_with(|| {
                let mut rules = stratum.rules.iter().map(|&rule| &program.rules[rule]);
                let is_deterministic =
                    rules.clone().all(|rule| is_deterministic(rule, &self.recursion.settled, program, db))
                        && stratum.preds.iter().all(|&pred| !db.relation(pred).inherits_guesses);
                let is_open = |pred: PredId| db.relation(pred).status == Status::Open;
                let has_room = budget.is_none_or(|budget| budget > 0 && !policy.has_given_up(stratum));
                let fits = is_deterministic || has_room && !rules.any(|rule| program.prerequisites(rule).any(is_open));
                let (checkpoint, loading) = Default::default();
                Attempt {
                    checkpoint,
                    loading,
                    saturation: Saturation::new(stratum, is_deterministic),
                    is_deterministic,
                    fits,
                    budget,
                    began: db.meter.work,
                }
            });
        let (mut passes, budget) = (checkpoint.resume(), budget.filter(|_| !*is_deterministic));
        passes.once(|| {
            load_facts(stratum, *is_deterministic, loading, program, db)?;
            db.meter.allow(budget.filter(|_| *fits));
            Ok(())
        })?;
        passes.once(|| {
            if !*fits {
                return Ok(());
            }
            match saturation.run(stratum, &self.recursion, program, db, &mut policy.efforts) {
                // The search may never come to the instance that overflows.
                Err(error) if error.kind() == ErrorKind::Overflow && budget.is_some() => *fits = false,
                result => *fits = result.map(|()| db.meter.is_within_allowance())?,
            }
            db.meter.allow(None);
            if budget.is_none() && !*is_deterministic {
                policy.note_unbudgeted(stratum.preds[0], db.meter.work - *began);
            }
            let needs = budget
                .filter(|_| !*fits)
                .map(|budget| budget + saturation.outstanding(db).min(FURTHEST_ESTIMATE * budget));
            stratum.rules.iter().for_each(|&rule| policy.efforts[rule].needs = needs);
            if !*fits {
                *loading = Checkpoint::default();
            }
            Ok(())
        })?;
        passes.once(|| load_facts(stratum, *is_deterministic, loading, program, db))?;
        for &pred in &stratum.preds {
            // Each instance of a disjunction needs a node, even if its body is certain. So does each test.
            let needs_nodes = program.pred(pred).role == Role::Disjunction || program.numbers.is_test(pred);
            let relation = db.relation_mut(pred);
            relation.is_deterministic = *is_deterministic;
            relation.status = if *fits { Status::Closed } else { Status::Open };
            if *fits && !needs_nodes && relation.certain.iter().all(|&certain| certain) {
                relation.status = Status::Facts;
                relation.certain = Buffer::default();
                relation.lits = Buffer::default();
                relation.values = Buffer::default();
            }
        }
        self.wide = self.running.take().and_then(|attempt| attempt.saturation.wide);
        Ok(())
    }
}

fn is_deterministic(rule: &Rule, settled: &[bool], program: &Compiled, db: &Database) -> bool {
    let is_fixed = |pred: PredId| db.relation(pred).is_deterministic;
    let is_plain = match &rule.head {
        Head::Aggregate(head) => {
            settled[head.pred.index()]
                || matches!(program.pred(head.pred).role, Role::Aggregate(aggregate) if aggregate.is_monotone())
        }
        Head::Normal(head) => {
            program.pred(head.pred).role != Role::Disjunction
                && program.numbers.spellings.iter().all(|spelling| spelling.values != head.pred)
        }
        _ => false,
    };
    is_plain
        && program.prerequisites(rule).all(|pred| is_fixed(pred) || is_inner(pred, rule, program))
        && rule.body.negative.iter().all(|negative| is_fixed(negative.atom.pred) || settled[negative.atom.pred.index()])
}

/// Gives the predicates fresh relations that hold the program's facts. Those that have inherited rows keep them.
fn load_facts(
    stratum: &Stratum,
    is_deterministic: bool,
    checkpoint: &mut Checkpoint,
    program: &Compiled,
    db: &mut Database,
) -> Result<()> {
    let mut passes = checkpoint.resume();
    for &pred in &stratum.preds {
        if db.relation(pred).inherited > 0 {
            if !is_deterministic && db.relation(pred).certain.is_empty() {
                db.relation_mut(pred).spell_out_facts();
            }
            continue;
        }
        let (arity, facts) = (program.pred(pred).arity, program.facts.get(&pred).map(|cells| &cells[..]));
        passes.once(|| {
            *db.relation_mut(pred) = Relation::new(arity);
            Ok(())
        })?;
        passes.each(facts.map_or(0, |cells| cells.len().checked_div(arity).unwrap_or(1)), |row| {
            db.pay(1, Span::default())?;
            db.relation_mut(pred).add_possible(
                &facts.unwrap_or_default()[row * arity..][..arity],
                true,
                is_deterministic,
            );
            Ok(())
        })?;
    }
    Ok(())
}
