//! Finding the possible atoms of each stratum, and which of them are certain, by semi-naive evaluation.
//!
//! A stratum that follows from facts alone ends up as facts, whatever it costs. Any other is given up when it takes
//! more than the budget, and its predicates stay open.

use super::definite::Definite;
use super::saturate::{Recursion, Saturation, is_inner, load_facts};
use super::vetting::Vetting;
use crate::base::{Buffer, Checkpoint};
use crate::error::{ErrorKind, Result};
use crate::ground::policy::{Due, INSTANCE_WORK, Policy};
use crate::program::{Compiled, Exception, Head, PredId, Role, Rule, Stratum};
use crate::store::{Database, Relation, Status};

/// The beginning of a stratum says little about its size, so an estimate goes no further than this many budgets.
const FURTHEST_ESTIMATE: u64 = 16;

/// Why evaluation has ended early.
pub(super) enum Obstacle {
    /// See [`Saturation::exception`].
    Excepted(Exception),
    /// These cannot keep the rows that they have inherited. Evaluation can go on once they are taken back.
    Lost(Vec<PredId>),
}

pub(super) struct Domains {
    pub vetting: Vetting,
    recursion: Recursion,
    definite: Definite,
    running: Option<Attempt>,
    has_begun: bool,
    /// The next stratum in the round for those that follow from facts alone, and in the round for all others.
    next: [usize; 2],
}

/// The work on one stratum.
struct Attempt {
    checkpoint: Checkpoint,
    saturation: Saturation,
    is_deterministic: bool,
    stands: bool,
    fits: bool,
    budget: Option<u64>,
    /// The meter's reading at its start.
    began: u64,
}

impl Domains {
    pub fn new(program: &Compiled) -> Self {
        let (vetting, recursion) = (Vetting::default(), Recursion::new(program));
        Self { vetting, recursion, definite: Definite::new(program), running: None, has_begun: false, next: [0; 2] }
    }

    /// Gives all pending predicates their rows and their status. Those that follow from facts alone come first, since
    /// the solvers of a program share them.
    pub fn run(&mut self, program: &Compiled, db: &mut Database, policy: &mut Policy) -> Result<Option<Obstacle>> {
        if !self.has_begun {
            policy.efforts.iter_mut().zip(db.take_evaluated()?).for_each(|(effort, count)| effort.instances = count);
            self.has_begun = true;
        }
        if !self.vetting.doubtful.is_empty() {
            return Ok(Some(Obstacle::Lost(std::mem::take(&mut self.vetting.doubtful))));
        }
        for round in 0..2 {
            if round == 1 {
                self.definite.run(&self.recursion, &mut policy.efforts, program, db)?;
            }
            while let Some(stratum) = program.strata.get(self.next[round]) {
                let is_due = db.relation(stratum.preds[0]).status == Status::Pending
                    && (round == 1 || self.follows_from_facts(stratum, program, db));
                if is_due && let Some(obstacle) = self.evaluate(stratum, program, db, policy)? {
                    return Ok(Some(obstacle));
                }
                if db.relation(stratum.preds[0]).is_deterministic {
                    stratum.rules.iter().for_each(|&rule| policy.efforts[rule].due = Due::Nothing);
                }
                self.next[round] += 1;
            }
            db.offer_evaluated(policy.efforts.iter().map(|effort| effort.instances));
        }
        let lost = self.vetting.finish(&mut policy.efforts, program, db)?;
        Ok((!lost.is_empty()).then_some(Obstacle::Lost(lost)))
    }

    /// To be called when a stratum has become pending again.
    pub fn go_back_to(&mut self, stratum: usize) {
        self.next[1] = self.next[1].min(stratum);
        self.definite.start_over();
    }

    fn follows_from_facts(&self, stratum: &Stratum, program: &Compiled, db: &Database) -> bool {
        stratum.rules.iter().all(|&rule| is_deterministic(&program.rules[rule], &self.recursion.settled, program, db))
            && stratum.preds.iter().all(|&pred| !db.relation(pred).inherits_guesses)
    }

    fn attempt(&self, stratum: &Stratum, program: &Compiled, db: &Database, policy: &Policy) -> Attempt {
        let is_deterministic = self.follows_from_facts(stratum, program, db);
        // Giving up loses what it has, so it may always double.
        let guessed = stratum.preds.iter().map(|&pred| db.relation(pred)).filter(|relation| relation.inherits_guesses);
        let invested = guessed.map(|relation| u64::from(relation.rows.len()) * INSTANCE_WORK).sum::<u64>();
        let budget = policy.stratum_budget(stratum.preds[0], &db.meter).filter(|_| !is_deterministic);
        let budget = budget.map(|budget| budget + invested);
        let is_open = |pred: PredId| db.relation(pred).status == Status::Open;
        let reads_open = stratum.rules.iter().any(|&rule| program.prerequisites(&program.rules[rule]).any(is_open));
        Attempt {
            checkpoint: Checkpoint::default(),
            saturation: Saturation::new(stratum, is_deterministic),
            is_deterministic,
            stands: true,
            fits: !reads_open && budget.is_none_or(|budget| budget > 0 && !policy.has_given_up(stratum)),
            budget,
            began: db.meter.work,
        }
    }

    fn evaluate(
        &mut self,
        stratum: &Stratum,
        program: &Compiled,
        db: &mut Database,
        policy: &mut Policy,
    ) -> Result<Option<Obstacle>> {
        let mut attempt = self.running.take().unwrap_or_else(|| self.attempt(stratum, program, db, policy));
        let obstacle = self.resume(&mut attempt, stratum, program, db, policy);
        if obstacle.is_err() {
            self.running = Some(attempt);
        }
        obstacle
    }

    fn resume(
        &mut self,
        Attempt { checkpoint, saturation, is_deterministic, stands, fits, budget, began }: &mut Attempt,
        stratum: &Stratum,
        program: &Compiled,
        db: &mut Database,
        policy: &mut Policy,
    ) -> Result<Option<Obstacle>> {
        let has_inherited = stratum.preds.iter().any(|&pred| db.relation(pred).inherited.is_some());
        let mut passes = checkpoint.resume();
        passes.once(|| {
            load_facts(stratum, *is_deterministic, program, db)?;
            db.meter.allow(budget.filter(|_| *fits));
            Ok(())
        })?;
        passes.once(|| {
            *stands = !(has_inherited && *fits) || self.vetting.stands(stratum, &mut policy.efforts, program, db)?;
            Ok(())
        })?;
        passes.once(|| {
            if !(*fits && *stands) {
                return Ok(());
            }
            match saturation.run(stratum, &self.recursion, program, db, &mut policy.efforts) {
                // The search may never come to the instance that overflows.
                Err(error) if error.kind() == ErrorKind::Overflow && budget.is_some() => *fits = false,
                result => *fits = result.map(|()| db.meter.is_within_allowance())?,
            }
            if budget.is_none() && !*is_deterministic {
                policy.note_unbudgeted(stratum.preds[0], db.meter.work - *began);
            }
            let needs = budget
                .filter(|_| !*fits)
                .map(|budget| budget + saturation.outstanding(db).min(FURTHEST_ESTIMATE * budget));
            stratum.rules.iter().for_each(|&rule| policy.efforts[rule].needs = needs);
            if !*fits && !has_inherited {
                stratum.preds.iter().for_each(|&pred| *db.relation_mut(pred) = Relation::new(program.pred(pred).arity));
            }
            Ok(())
        })?;
        db.meter.allow(None);
        if let Some(exception) = saturation.exception.take() {
            return Ok(Some(Obstacle::Excepted(exception)));
        } else if has_inherited && !(*fits && *stands) {
            return Ok(Some(Obstacle::Lost(stratum.preds.clone())));
        }
        load_facts(stratum, *is_deterministic, program, db)?;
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
        Ok(None)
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
            program.pred(head.pred).role != Role::Disjunction && program.numbers.with_values(head.pred).is_none()
        }
        _ => false,
    };
    is_plain
        && program.prerequisites(rule).all(|pred| is_fixed(pred) || is_inner(pred, rule, program))
        && rule.body.negative.iter().all(|negative| is_fixed(negative.atom.pred) || settled[negative.atom.pred.index()])
}
