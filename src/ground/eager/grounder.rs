//! The passes from a compiled program to a loaded engine, in their order.

use super::addition::Reopened;
use super::domain::Domains;
use super::edges::add_edges;
use super::integers::{IntegerPass, too_large};
use super::promotion::Anchors;
use super::rules::{External, RulePasses};
use crate::base::{Account, Checkpoint};
use crate::cdcl::{Cdcl, Collection};
use crate::engine::{Engine, Stated};
use crate::error::{ErrorKind, Result};
use crate::ground::costs::Costs;
use crate::ground::guessed::guessed_preds;
use crate::ground::learned::Learned;
use crate::ground::policy::Policy;
use crate::problem::LEAST_QUOTA;
use crate::program::{Addition, Compiled, Exception, Expr, Head, Pred, PredId, Role, Rule};
use crate::propagate::SumRelaxation;
use crate::report::Regime;
use crate::store::{AtomRef, Database, Relation};
use crate::syntax::ast::Function;

/// What eager grounding leaves behind, beside the rows and literals in the database.
#[derive(Default)]
pub(crate) struct Grounding {
    pub engine: Engine,
    pub externals: Vec<External>,
    pub costs: Costs,
}

pub(crate) enum Outcome {
    Grounded(Box<Grounding>),
    /// These rule out the integers as the program has them.
    Excepted(Vec<Exception>),
    /// An addition takes back something that has been grounded.
    Contradicted,
}

pub(crate) struct Grounder {
    checkpoint: Checkpoint,
    domains: Domains,
    rules: RulePasses,
    /// Whether the engine has a grounding already.
    is_on_top: bool,
    anchors: Anchors,
    reopened: Reopened,
    integers: IntegerPass,
    collection: Option<Collection>,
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
        let stated = if has_readers(program) { Stated::Growing(Box::default()) } else { Stated::Dropped };
        Self::on(Engine { cdcl, stated, ..Engine::default() }, program, db)
    }

    /// Starts to ground what is due on top of a grounding: its lazy rules, and an addition if there is one. The engine is
    /// on level 0, and has only the variables that grounding has made.
    pub fn on_top(
        Grounding { mut engine, externals, .. }: Grounding,
        addition: Option<&Addition>,
        program: &Compiled,
        db: &mut Database,
    ) -> Self {
        let anchors = Anchors::take(&engine, program, db);
        engine.reopen_problem();
        if !program.numbers.has_costs {
            engine.propagators.objective = Default::default();
        }
        let reopened = addition.map(|addition| Reopened::new(addition, program, db)).unwrap_or_default();
        let integers = IntegerPass::on_top_of(&engine);
        let mut grounder = Self { is_on_top: true, anchors, reopened, integers, ..Self::on(engine, program, db) };
        grounder.rules.externals = externals;
        grounder
    }

    /// Leaves only relations that hold whatever becomes of an addition. If it is on top of a search, gives the activities
    /// and phases of that.
    pub fn abandon(&self, program: &Compiled, db: &mut Database) -> Option<Learned> {
        if !self.is_on_top {
            return None;
        }
        db.atoms = Default::default();
        for (pred, relation) in (0..).map(PredId).zip(&db.relations) {
            (0..).zip(&relation.lits).for_each(|(row, lit)| db.atoms.add(lit.var(), AtomRef { pred, row }));
        }
        let mut learned = Learned::new(&self.rules.translation.engine.cdcl, 0, program, db);
        learned.forget_nogoods();
        self.reopened.clear(program, db);
        Some(learned)
    }

    fn on(engine: Engine, program: &Compiled, db: &mut Database) -> Self {
        (db.atoms, db.changes) = Default::default();
        db.meter.memory.forget_search();
        Self {
            checkpoint: Checkpoint::default(),
            domains: Domains::new(program),
            rules: RulePasses::new(engine),
            is_on_top: false,
            anchors: Anchors::default(),
            reopened: Reopened::default(),
            integers: IntegerPass::default(),
            collection: None,
            costs: Costs::default(),
        }
    }

    pub fn run(&mut self, program: &Compiled, db: &mut Database, policy: &mut Policy) -> Result<Outcome> {
        let Self { checkpoint, domains, rules, is_on_top, anchors, reopened, integers, collection, costs } = self;
        if reopened.is_in_doubt {
            return Ok(Outcome::Contradicted);
        }
        let mut passes = checkpoint.resume();
        let evaluated = passes.once(|| domains.evaluate_facts(program, db, policy)).and_then(|()| {
            passes.each(program.strata.len(), |stratum| domains.evaluate(&program.strata[stratum], program, db, policy))
        });
        match evaluated {
            // The instance may rest on an atom that the addition takes away.
            Err(error) if error.kind() == ErrorKind::Overflow && !reopened.is_empty() => {
                return Ok(Outcome::Contradicted);
            }
            other => other?,
        }
        if let Some(span) = domains.wide {
            return Ok(Outcome::Excepted(vec![Exception::Wide(span)]));
        } else if policy.vet_costs(program, db) {
            *self = Self::new(std::mem::take(&mut rules.translation.engine.cdcl), program, db);
            return self.run(program, db, policy);
        }
        let mut stands = true;
        passes.once(|| reopened.all_stands(&policy.efforts, program, db).map(|all| stands = all))?;
        let exceptions = too_large(program, db, policy);
        if !stands {
            return Ok(Outcome::Contradicted);
        } else if !exceptions.is_empty() {
            return Ok(Outcome::Excepted(exceptions));
        }
        passes.once(|| rules.instantiate(program, db, policy))?;
        let mut exceptions = too_large(program, db, policy);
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
