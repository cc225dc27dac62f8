//! The passes from a compiled program to clauses, in their order.

use super::aggregates::Aggregates;
use super::cycles::Cycles;
use super::domain::Domains;
use super::edges::add_edges;
use super::exclusion::Exclusion;
use super::instantiate::Instantiation;
use super::integers::IntegerPass;
use super::program::{GroundProgram, Kind, Node};
use super::translate::Translation;
use crate::base::{Account, Buffer, Checkpoint, Lit};
use crate::cdcl::{Cdcl, Collection};
use crate::engine::{Engine, Stated};
use crate::error::Result;
use crate::ground::costs::Costs;
use crate::ground::guessed_preds;
use crate::ground::policy::Policy;
use crate::program::{Compiled, Exception, Head, Pred, Role, Values};
use crate::propagate::SumRelaxation;
use crate::report::Regime;
use crate::store::{AtomRef, Database, Relation};
use crate::syntax::ast::Function;

#[derive(Clone, Copy)]
pub(crate) struct External {
    pub atom: AtomRef,
    /// The value that the program gives it, or `None` if it is free.
    pub value: Option<bool>,
}

/// What eager grounding leaves behind, beside the rows and literals in the database.
#[derive(Default)]
pub(crate) struct Grounding {
    pub engine: Engine,
    /// Ordered by their atoms.
    pub externals: Vec<External>,
    pub costs: Costs,
}

/// The rule that is being grounded.
pub(super) enum Job {
    Instances(Box<Instantiation>),
    Aggregates(Aggregates),
    Exclusion(Box<Exclusion>),
}

pub(crate) struct Grounder {
    checkpoint: Checkpoint,
    domains: Domains,
    ground: GroundProgram,
    job: Option<Job>,
    translation: Translation,
    cycles: Cycles,
    integers: IntegerPass,
    collection: Option<Collection>,
    externals: Vec<External>,
    costs: Costs,
}

impl Grounder {
    /// Starts to ground into a fresh search. The database keeps what it knows of the deterministic part.
    pub fn new(cdcl: Cdcl, program: &Compiled, db: &mut Database) -> Self {
        for &pred in program.strata.iter().flat_map(|stratum| &stratum.preds) {
            if !db.relation(pred).is_deterministic {
                *db.relation_mut(pred) = Relation::new(program.pred(pred).arity);
            }
        }
        (db.atoms, db.changes) = Default::default();
        db.meter.memory.forget_search();
        let stated = if has_readers(program) { Stated::Growing(Box::default()) } else { Stated::Dropped };
        Self {
            checkpoint: Checkpoint::default(),
            domains: Domains::new(program),
            ground: GroundProgram::default(),
            job: None,
            translation: Translation::new(Engine { cdcl, stated, ..Engine::default() }),
            cycles: Cycles::default(),
            integers: IntegerPass::default(),
            collection: None,
            externals: Vec::new(),
            costs: Costs::default(),
        }
    }

    /// Gives the grounding, or what rules out the integers as the program has them.
    pub fn run(
        &mut self,
        program: &Compiled,
        db: &mut Database,
        policy: &mut Policy,
    ) -> Result<std::result::Result<Grounding, Vec<Exception>>> {
        let Self { checkpoint, domains, ground, job, translation, cycles, integers, collection, externals, costs } =
            self;
        let is_too_large =
            |policy: &Policy, db: &Database| program.numbers.tests.is_some() && policy.has_given_up(program, db);
        let too_large =
            || Ok(Err(vec![Exception::Atoms(None, "the rules around the numbers are too large to ground in full")]));
        let mut passes = checkpoint.resume();
        passes.once(|| domains.evaluate_facts(program, db, policy))?;
        passes.each(program.strata.len(), |stratum| domains.evaluate(&program.strata[stratum], program, db, policy))?;
        if let Some(span) = domains.wide {
            return Ok(Err(vec![Exception::Wide(span)]));
        } else if is_too_large(policy, db) {
            return too_large();
        }
        passes.once(|| ground.add_nodes(program, db))?;
        passes.each(program.rules.len(), |rule| ground_rule(rule, job, ground, program, db, policy))?;
        if is_too_large(policy, db) {
            return too_large();
        }
        passes.once(|| ground.sort_by_head(db))?;
        passes.once(|| translation.run(ground, program, db))?;
        passes.once(|| cycles.run(translation, ground, program, db))?;

        passes.each(db.relations.len(), |pred| {
            let relation = &mut db.relations[pred];
            relation.lits = Buffer::filled(Lit::TRUE, relation.certain.len());
            relation.values = Buffer::filled(Values::UNASSIGNED, relation.certain.len());
            Ok(())
        })?;
        passes.each(ground.atoms.len(), |node| {
            db.tick()?;
            let Some(atom) = ground.atoms[node] else { return Ok(()) };
            db.relation_mut(atom.pred).lits[atom.row as usize] = translation.lit(node as Node);
            if let Some(Kind::External(value)) = ground.rules(node as Node).next().map(|instance| instance.kind) {
                externals.push(External { atom, value });
            }
            Ok(())
        })?;
        // The lists of the map grow at the front, and should begin with the atoms that others are derived from.
        for &pred in program.strata.iter().rev().flat_map(|stratum| &stratum.preds) {
            let rows = db.relation(pred).lits.len();
            passes.each(rows, |place| {
                db.tick()?;
                let atom = AtomRef { pred, row: (rows - 1 - place) as u32 };
                db.atoms.add(db.lit(atom).var(), atom);
                Ok(())
            })?;
        }

        passes.once(|| {
            add_edges(program, db, &mut translation.engine);
            *costs = Costs::new(&mut policy.priorities, program, db, &mut translation.engine);
            Ok(())
        })?;
        let mut exceptions = Vec::new();
        passes.once(|| integers.run(translation, ground, program, db).map(|found| exceptions = found))?;
        if !exceptions.is_empty() {
            return Ok(Err(exceptions));
        }
        let engine = &mut translation.engine;
        passes.repeat(|_| db.tick().map(|()| engine.propagate_next()))?;
        passes.once(|| engine.propagate().map(drop))?;
        passes.repeat(|_| db.tick().map(|()| engine.cdcl.is_quiet() && engine.cdcl.collect(collection)))?;

        engine.state(|problem| {
            for relation in guessed_preds(program, db).into_iter().map(|pred| db.relation(pred)) {
                problem.guessed.extend_from_slice(&relation.lits);
            }
        });
        engine.share_problem();
        let unguided = engine.problem().filter(|_| program.directives.is_empty());
        if let Some(relaxation) = unguided.and_then(|problem| SumRelaxation::new(problem, &db.tuning)) {
            engine.propagators.add(relaxation);
        }
        externals.sort_unstable_by_key(|external| external.atom);
        db.meter.memory[Account::Eager] = 0;
        Ok(Ok(Grounding {
            engine: std::mem::take(engine),
            externals: std::mem::take(externals),
            costs: std::mem::take(costs),
        }))
    }
}

/// Whether some technique may read the problem. Directives lead the way to a first model, so they leave only costs.
fn has_readers(program: &Compiled) -> bool {
    let has_costs = program.rules.iter().filter_map(|rule| rule.head.atom()).any(|head| head.pred == program.costs);
    let is_weighted =
        |pred: &Pred| matches!(pred.role, Role::Elements { function: Function::Sum | Function::SumPlus, .. });
    has_costs
        || program.directives.is_empty() && (program.numbers.tests.is_some() || program.preds.iter().any(is_weighted))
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
        Some(Job::Instances(instantiation)) => instantiation.run(rule, ground, effort, db)?,
        Some(Job::Aggregates(aggregates)) => aggregates.run(ground, db)?,
        Some(Job::Exclusion(exclusion)) => effort.instances = exclusion.run(ground, db)?,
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
    let (regime, budget) = (policy.regime(rule, program, db), policy.constraint_budget(program.has_test(rule)));
    let effort = &mut policy.efforts[number];
    effort.regime = regime;
    match &rule.head {
        _ if regime != Regime::Eager => None,
        Head::Aggregate(head) => {
            let Role::Aggregate(aggregate) = program.pred(head.pred).role else { return None };
            Some(Job::Aggregates(Aggregates::new(head.pred, aggregate, rule.span)))
        }
        Head::Constraint => match Exclusion::of(rule, db) {
            Some(exclusion) => Some(Job::Exclusion(Box::new(exclusion))),
            None if budget.zip(effort.needs).is_some_and(|(budget, needs)| needs > budget) => {
                effort.regime = Regime::Lazy;
                None
            }
            None => Some(Job::Instances(Box::new(Instantiation::new(rule, budget, ground, db)))),
        },
        _ => Some(Job::Instances(Box::new(Instantiation::new(rule, None, ground, db)))),
    }
}
