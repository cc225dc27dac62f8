//! From rules whose possible atoms are known to constraints.

use super::aggregates::Aggregates;
use super::cycles::Cycles;
use super::exclusion::Exclusion;
use super::instance::Replay;
use super::instantiate::Instantiation;
use super::program::{GroundProgram, Kind, Node};
use super::translate::Translation;
use crate::base::{Checkpoint, Lit};
use crate::engine::Engine;
use crate::error::Result;
use crate::ground::policy::{Due, Policy};
use crate::program::{Compiled, Head, Role, Values};
use crate::report::Regime;
use crate::store::{AtomRef, Database};

#[derive(Clone, Copy)]
pub(crate) struct External {
    pub atom: AtomRef,
    /// The value that the program gives it, or `None` if it is free.
    pub value: Option<bool>,
    /// What the host has made of it.
    pub set: Option<Option<bool>>,
    pub is_released: bool,
}

/// The rule that is being grounded.
pub(super) enum Job {
    Instances(Box<Instantiation>),
    Aggregates(Aggregates),
    Exclusion(Box<Exclusion>),
}

/// The passes from rules with their possible atoms to constraints, which a program and a layer have in common.
pub(super) struct RulePasses {
    checkpoint: Checkpoint,
    pub ground: GroundProgram,
    job: Option<Job>,
    /// For an engine that lacks the instances from before.
    pub replay: Option<Replay>,
    pub translation: Translation,
    cycles: Cycles,
    pub externals: Vec<External>,
}

impl RulePasses {
    pub fn new(engine: Engine) -> Self {
        Self {
            checkpoint: Checkpoint::default(),
            ground: GroundProgram::default(),
            job: None,
            replay: None,
            translation: Translation::new(engine),
            cycles: Cycles::default(),
            externals: Vec::new(),
        }
    }

    /// Gives each rule its regime, and finds the instances of the eager ones.
    pub fn instantiate(&mut self, program: &Compiled, db: &mut Database, policy: &mut Policy) -> Result<()> {
        let Self { checkpoint, ground, job, replay, .. } = self;
        let mut passes = checkpoint.resume();
        passes.once(|| ground.add_nodes(program, db))?;
        passes.each(program.rules.len(), |rule| {
            replay.as_mut().map_or(Ok(()), |replay| replay.run(rule, ground, program, db))?;
            let is_done = policy.efforts[rule].due == Due::Nothing;
            if is_done { Ok(()) } else { ground_rule(rule, job, ground, program, db, policy) }
        })?;
        *checkpoint = Checkpoint::default();
        Ok(())
    }

    /// States the constraints of the instances, and gives each new row its literal.
    pub fn translate(&mut self, program: &Compiled, db: &mut Database) -> Result<()> {
        let Self { checkpoint, ground, translation, cycles, externals, .. } = self;
        let mut passes = checkpoint.resume();
        passes.once(|| ground.sort_by_head(db))?;
        passes.once(|| translation.run(ground, program, db))?;
        passes.once(|| cycles.run(translation, ground, program, db))?;
        passes.each(db.relations.len(), |pred| {
            let relation = &mut db.relations[pred];
            relation.lits.resize(relation.certain.len(), Lit::TRUE);
            relation.values.resize(relation.certain.len(), Values::UNASSIGNED);
            Ok(())
        })?;
        passes.each(ground.atoms.len(), |node| {
            db.tick()?;
            let Some(atom) = ground.atoms[node] else { return Ok(()) };
            db.relation_mut(atom.pred).lits[atom.row as usize] = translation.lit(node as Node);
            if let Some(Kind::External(value)) = ground.rules(node as Node).next().map(|instance| instance.kind) {
                externals.push(External { atom, value, set: None, is_released: false });
            }
            Ok(())
        })
    }
}

/// Gives a rule its regime, and adds its instances if that is eager.
pub(super) fn ground_rule(
    number: usize,
    job: &mut Option<Job>,
    ground: &mut GroundProgram,
    program: &Compiled,
    db: &mut Database,
    policy: &mut Policy,
) -> Result<()> {
    let rule = &program.rules[number];
    if job.is_none() {
        *job = begin_rule(number, ground, program, db, policy);
    }
    let effort = &mut policy.efforts[number];
    match job {
        Some(Job::Instances(instantiation)) => instantiation.run(number, rule, ground, effort, db)?,
        Some(Job::Aggregates(aggregates)) => aggregates.run(ground, db)?,
        Some(Job::Exclusion(exclusion)) => {
            effort.instances = exclusion.run(ground, db)?;
            effort.is_grouped = true;
        }
        None => {}
    }
    *job = None;
    Ok(())
}

fn begin_rule(
    number: usize,
    ground: &GroundProgram,
    program: &Compiled,
    db: &mut Database,
    policy: &mut Policy,
) -> Option<Job> {
    let rule = &program.rules[number];
    let (regime, budget) =
        (policy.regime(rule, program, db), policy.constraint_budget(program.has_test(rule), &db.meter));
    let effort = &mut policy.efforts[number];
    effort.regime = regime;
    match &rule.head {
        _ if regime != Regime::Eager => None,
        Head::Aggregate(head) => {
            let Role::Aggregate(aggregate) = program.pred(head.pred).role else { return None };
            Some(Job::Aggregates(Aggregates::new(head.pred, aggregate, rule.span, db)))
        }
        Head::Constraint => {
            match Exclusion::of(rule, db).filter(|exclusion| !effort.is_repeated() || exclusion.has_doubled(db)) {
                Some(exclusion) => Some(Job::Exclusion(Box::new(exclusion))),
                None if budget.zip(effort.needs).is_some_and(|(budget, needs)| needs > budget) => {
                    effort.regime = Regime::Lazy;
                    None
                }
                None => Some(Job::Instances(Box::new(Instantiation::new(rule, budget, effort, ground, db)))),
            }
        }
        _ => Some(Job::Instances(Box::new(Instantiation::new(rule, None, effort, ground, db)))),
    }
}
