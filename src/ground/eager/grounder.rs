//! The passes from a compiled program to a loaded engine, in their order.
//!
//! They are the same for the first grounding, for a promotion and for a change: each grounds what the relations and the
//! rules so far leave to be done.

use super::domain::{Domains, Obstacle};
use super::edges::add_edges;
use super::instance::Replay;
use super::integers::{IntegerPass, behind_declarations, too_large};
use super::promotion::Anchors;
use super::reopen::{Losses, drop_due_instances, stratified, unseal_edited, unseal_readers};
use super::rules::{External, RulePasses};
use super::update::update_facts;
use super::vetting::Vetting;
use crate::base::{Account, Checkpoint};
use crate::cdcl::{Cdcl, Collection};
use crate::engine::{Engine, Stated};
use crate::error::{ErrorKind, Result};
use crate::ground::costs::Costs;
use crate::ground::guessed::guessed_preds;
use crate::ground::policy::{Effort, Policy};
use crate::problem::LEAST_QUOTA;
use crate::program::{Compiled, Exception, Expr, Head, Pred, Role, Rule};
use crate::propagate::SumRelaxation;
use crate::report::Regime;
use crate::store::{AtomRef, Database, Relation, Status};
use crate::syntax::ast::Function;

/// What eager grounding leaves behind, beside the rows and literals in the database.
#[derive(Default)]
pub(crate) struct Grounding {
    pub engine: Engine,
    pub externals: Vec<External>,
    pub costs: Costs,
}

/// An engine that more is to be added to. It is on level 0, and has only the variables that grounding has made.
pub(crate) struct Below {
    pub engine: Engine,
    pub externals: Vec<External>,
    /// Whether their constants show that no rule in it reads an atom of those that have been added since.
    pub is_split: bool,
}

pub(crate) enum Outcome {
    Grounded(Box<Grounding>),
    /// These rule out the integers as the program has them.
    Excepted(Vec<Exception>),
}

pub(crate) struct Grounder {
    checkpoint: Checkpoint,
    /// What a new engine starts with, and until evaluation is over the engine from before.
    blank: Cdcl,
    below: Option<Below>,
    /// Whether it adds to that engine.
    pub is_on_top: bool,
    /// Whether it has begun with rows that a fresh solver might not have.
    has_inherited: bool,
    losses: Losses,
    domains: Domains,
    anchors: Anchors,
    rules: RulePasses,
    integers: IntegerPass,
    collection: Option<Collection>,
    costs: Costs,
}

impl Grounder {
    pub fn new(
        blank: Cdcl,
        mut below: Option<Below>,
        efforts: &[Effort],
        program: &Compiled,
        db: &mut Database,
    ) -> Self {
        (db.atoms, db.changes) = Default::default();
        db.meter.memory.forget_search();
        let has_other_facts =
            |pred| db.relation(pred).status == Status::Open && !db.relation(pred).has_table(program.facts.get(&pred));
        below.take_if(|_| stratified(program).any(has_other_facts));
        unseal_edited(efforts, program, db);
        let is_guessed = |relation: &Relation| relation.inherited.is_some() && !relation.is_deterministic;
        Self {
            checkpoint: Checkpoint::default(),
            is_on_top: false,
            has_inherited: stratified(program).any(|pred| is_guessed(db.relation(pred))),
            losses: Losses::default(),
            domains: Domains::new(program),
            anchors: Anchors::take(below.as_ref().map_or(0, |below| below.engine.cdcl.trail.vars()), program, db),
            rules: RulePasses::new(Engine::default()),
            integers: IntegerPass::default(),
            collection: None,
            costs: Costs::default(),
            blank,
            below,
        }
    }

    pub fn run(&mut self, program: &Compiled, db: &mut Database, policy: &mut Policy) -> Result<Outcome> {
        let mut checkpoint = self.checkpoint;
        let outcome = self.resume(&mut checkpoint, program, db, policy);
        self.checkpoint = checkpoint;
        match outcome {
            // The instance may have an atom that is no longer possible.
            Err(error) if error.kind() == ErrorKind::Overflow && self.has_inherited => {
                db.meter.allow(None);
                let guessed = stratified(program).filter(|&pred| !db.relation(pred).is_deterministic).collect();
                Losses::default().take_back(guessed, &mut policy.efforts, program, db);
                *self = Self::new(self.blank.clone(), None, &policy.efforts, program, db);
                self.has_inherited = false;
                self.run(program, db, policy)
            }
            outcome => outcome,
        }
    }

    /// Finds out what has been lost, and what may grow.
    fn reopen(&mut self, efforts: &mut [Effort], program: &Compiled, db: &mut Database) -> Result<()> {
        update_facts(program, db)?;
        let has_lost = self.losses.follow(efforts, program, db);
        unseal_readers(has_lost, efforts, program, db);
        self.below.take_if(|_| has_lost);
        let is_split = self.below.as_ref().is_some_and(|below| below.is_split);
        self.domains.vetting = Vetting::new(self.below.is_some(), is_split, program, db);
        Ok(())
    }

    /// Finds all possible atoms, unless the program should have other integers.
    fn evaluate(&mut self, program: &Compiled, db: &mut Database, policy: &mut Policy) -> Result<Vec<Exception>> {
        loop {
            let mut lost = match self.domains.run(program, db, policy)? {
                Some(Obstacle::Excepted(exception)) => return Ok(vec![exception]),
                Some(Obstacle::Lost(preds)) => preds,
                None => policy.vet_costs(program, db),
            };
            let is_reloading = lost.is_empty() && !self.domains.vetting.engine_stands;
            let outgrown = if is_reloading { policy.outgrown(program, &db.meter) } else { Vec::new() };
            lost.extend(outgrown.iter().map(|(stratum, _)| stratum.preds[0]));
            let Some(first) = self.losses.take_back(lost, &mut policy.efforts, program, db) else {
                return Ok(too_large(program, db, policy));
            };
            for (stratum, needs) in outgrown {
                stratum.rules.iter().for_each(|&rule| policy.efforts[rule].needs = Some(needs));
            }
            self.domains.vetting.engine_stands = false;
            self.domains.go_back_to(first);
        }
    }

    /// Takes the engine from before if that still stands, and otherwise a new one, which needs all instances.
    fn choose_engine(&mut self, efforts: &mut [Effort], program: &Compiled, db: &mut Database) {
        if let Some(Below { mut engine, externals, .. }) =
            self.below.take().filter(|_| self.domains.vetting.engine_stands)
        {
            engine.reopen_problem();
            if !program.numbers.has_costs {
                engine.propagators.objective = Default::default();
            }
            self.is_on_top = true;
            self.integers = IntegerPass::on_top_of(&engine);
            self.rules = RulePasses::new(engine);
            self.rules.externals = externals;
        } else {
            let stated = if has_readers(program) { Stated::Growing(Box::default()) } else { Stated::Dropped };
            self.anchors = Anchors::default();
            self.rules = RulePasses::new(Engine { cdcl: self.blank.clone(), stated, ..Engine::default() });
            self.rules.replay = Some(Replay::default());
            efforts.iter_mut().for_each(Effort::reload);
            for pred in stratified(program) {
                db.relation_mut(pred).unload(program.numbers.is_test(pred));
            }
        }
        drop_due_instances(efforts, db);
    }

    fn resume(
        &mut self,
        checkpoint: &mut Checkpoint,
        program: &Compiled,
        db: &mut Database,
        policy: &mut Policy,
    ) -> Result<Outcome> {
        let (mut passes, mut exceptions) = (checkpoint.resume(), Vec::new());
        passes.once(|| self.reopen(&mut policy.efforts, program, db))?;
        passes.once(|| self.evaluate(program, db, policy).map(|found| exceptions = found))?;
        if !exceptions.is_empty() {
            return Ok(Outcome::Excepted(exceptions));
        }
        passes.once(|| {
            self.choose_engine(&mut policy.efforts, program, db);
            Ok(())
        })?;
        let Self { rules, is_on_top, anchors, integers, collection, costs, .. } = self;
        passes.once(|| rules.instantiate(program, db, policy))?;
        passes.once(|| {
            exceptions = [too_large(program, db, policy), behind_declarations(&rules.ground, program)].concat();
            Ok(())
        })?;
        if !exceptions.is_empty() {
            return Ok(Outcome::Excepted(exceptions));
        }
        passes.each(anchors.len(), |number| {
            db.tick().map(|()| anchors.settle(number, &mut rules.ground, db, &mut rules.translation))
        })?;
        passes.once(|| rules.translate(program, db))?;
        let RulePasses { ground, translation, externals, .. } = rules;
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
            if !*is_on_top {
                add_edges(program, db, &mut translation.engine);
            }
            *costs = Costs::new(&mut policy.priorities, program, db, &mut translation.engine);
            Ok(())
        })?;
        passes.once(|| integers.run(translation, ground, program, db).map(|found| exceptions = found))?;
        if !exceptions.is_empty() {
            return Ok(Outcome::Excepted(exceptions));
        }
        let engine = &mut translation.engine;
        passes.repeat(|_| db.tick().map(|()| engine.propagate_next()))?;
        passes.once(|| engine.propagate().map(drop))?;
        passes.repeat(|_| db.tick().map(|()| engine.cdcl.is_quiet() && engine.cdcl.collect(collection)))?;

        share_problem(policy.efforts.iter().any(|effort| effort.regime >= Regime::Lazy), program, db, engine);
        let unguided = engine.problem().filter(|_| program.directives.is_empty());
        if let Some(relaxation) = unguided.and_then(|problem| SumRelaxation::new(problem, &db.tuning)) {
            engine.propagators.replace(relaxation);
        }

        stratified(program).for_each(|pred| db.relation_mut(pred).settle());
        db.instances.settle(|rule| rule);
        db.meter.memory[Account::Eager] = 0;
        Ok(Outcome::Grounded(Box::new(Grounding {
            engine: std::mem::take(engine),
            externals: std::mem::take(externals),
            costs: std::mem::take(costs),
        })))
    }
}

pub(super) fn share_problem(may_grow: bool, program: &Compiled, db: &Database, engine: &mut Engine) {
    engine.state(|problem| {
        problem.guessed.clear();
        for relation in guessed_preds(program, db).into_iter().map(|pred| db.relation(pred)) {
            problem.guessed.extend_from_slice(&relation.lits);
        }
    });
    engine.share_problem(may_grow);
}

/// Whether some technique may read the problem. Directives lead the way to a first model, so they leave only costs.
pub(crate) fn has_readers(program: &Compiled) -> bool {
    let has_costs = program.rules.iter().filter_map(|rule| rule.head.atom()).any(|head| head.pred == program.costs);
    let is_weighted =
        |pred: &Pred| matches!(pred.role, Role::Elements { function: Function::Sum | Function::SumPlus, .. });
    let is_small =
        |bound: &Expr| matches!(bound, Expr::Const(value) if value.small().is_some_and(|value| value < LEAST_QUOTA));
    let is_quota = |rule: &Rule| matches!(&rule.head, Head::Aggregate(head) if !head.args.last().is_some_and(is_small));
    let has_sums =
        program.numbers.tests.is_some() || program.preds.iter().any(is_weighted) || program.rules.iter().any(is_quota);
    has_costs || program.directives.is_empty() && has_sums
}
