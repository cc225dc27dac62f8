//! What is grounded before the search: facts, and the rules that fit the budget.

mod cycles;
mod domain;
mod exclusion;
mod minimal;
mod outcomes;
mod program;
mod translate;

use std::sync::Arc;

pub(crate) use minimal::{Challenge, Component};

use super::{AtomRef, Database, Effort, External, Status, World};
use crate::compile::{Compiled, Expr, Head, Role, Rule, Values};
use crate::error::Result;
use crate::report::Regime;
use crate::solve::{Lit, Search};
use domain::Domains;
use exclusion::Exclusion;
use program::{Ground, Kind, Node};
use translate::Translation;

/// How much is grounded eagerly.
pub(crate) struct Budget {
    /// The work that one stratum or constraint may take, if there is a limit.
    pub work: Option<u64>,
    /// The predicates that must be closed whatever it takes, beyond those that the program says so of.
    pub forced: Vec<crate::compile::PredId>,
}

/// Grounds a program into a fresh search. The database keeps what it knows of the deterministic part.
pub(crate) async fn ground(
    program: Arc<Compiled>,
    mut db: Database,
    search: Search,
    budget: Budget,
    mut efforts: Vec<Effort>,
) -> Result<World> {
    let mut forced: Vec<bool> = program.preds.iter().map(|pred| pred.needs_eager).collect();
    budget.forced.iter().for_each(|pred| forced[pred.index()] = true);
    let forced = program.with_prerequisites(forced);
    for &pred in program.strata.iter().flat_map(|stratum| &stratum.preds) {
        if !db.relation(pred).is_deterministic {
            *db.relation_mut(pred) = super::Relation::new(program.pred(pred).arity);
        }
    }
    db.other_memory = 0;
    efforts.resize_with(program.rules.len(), Effort::default);
    let mut domains = Domains::new(&program, &mut db, &mut efforts);
    for stratum in &program.strata {
        domains.evaluate(stratum, budget.work.filter(|_| !forced[stratum.preds[0].index()])).await?;
    }
    let mut ground = Ground::new(&program, &db).await;
    for (rule, effort) in program.rules.iter().zip(&mut efforts) {
        let status = rule.head.atom().map(|head| db.relation(head.pred).status);
        effort.regime = match (&rule.head, status) {
            (Head::Choice(_), Some(Status::Open)) => Regime::Implicit,
            (_, Some(Status::Open)) => Regime::Lazy,
            (Head::Constraint, _)
                if program.prerequisites(rule).any(|pred| db.relation(pred).status == Status::Open) =>
            {
                Regime::Lazy
            }
            (Head::Constraint, _) if budget.work == Some(0) => Regime::Lazy,
            (Head::Constraint, _) => constrain(rule, budget.work, &mut ground, effort, &mut db).await?,
            (Head::Aggregate(head), Some(Status::Closed)) => {
                if let Role::Aggregate(aggregate) = program.pred(head.pred).role {
                    ground.add_aggregates(head.pred, aggregate, rule.span, &mut db).await?;
                }
                Regime::Eager
            }
            (Head::Disjunct(_), _) | (_, Some(Status::Closed)) => {
                ground.instantiate(rule, None, effort, &mut db).await?;
                Regime::Eager
            }
            _ => Regime::Facts,
        };
    }
    translate(&ground, World::new(program, db, search, efforts)).await
}

/// Turns the ground program into clauses, and gives each atom its literal.
async fn translate(ground: &Ground, mut world: World) -> Result<World> {
    let (program, control) = (Arc::clone(&world.program), world.db.control.clone());
    let mut translation = Translation::new(&program, ground, &mut world.search, &mut world.gates, &control).await;
    translation.run(&mut world.db).await?;
    world.components = translation.add_cycles(&mut world.db).await?;
    for relation in &mut world.db.relations {
        relation.lits = vec![Lit::TRUE; relation.certain.len()];
        relation.values = vec![Values::UNASSIGNED; relation.certain.len()];
    }
    let take_literal = |(node, &atom): (Node, &Option<AtomRef>)| {
        let Some(atom) = atom else { return };
        world.db.relation_mut(atom.pred).lits[atom.row as usize] = translation.lit(node);
        if let Some(Kind::External(value)) = translation.rules(node).next().map(|instance| instance.kind) {
            world.externals.push(External { atom, value });
        }
    };
    control.for_each((0..).zip(&ground.atoms), take_literal).await;
    world.externals.sort_unstable_by_key(|external| external.atom);
    world.link_atoms().await;
    add_costs(&mut world);
    control.repeat(|| world.search.propagate_next()).await;
    if world.search.propagate() {
        control.repeat(world.search.simplify()).await;
    }
    Ok(world)
}

/// Instantiates a constraint on closed predicates, unless that takes more than the budget.
async fn constrain(
    rule: &Rule,
    budget: Option<u64>,
    ground: &mut Ground,
    effort: &mut Effort,
    db: &mut Database,
) -> Result<Regime> {
    if let Some(exclusion) = Exclusion::of(rule, db) {
        exclusion.instantiate(rule, ground, effort, db).await?;
        return Ok(Regime::Eager);
    }
    let is_hopeless = budget.zip(effort.needs).is_some_and(|(budget, needs)| needs > budget);
    Ok(if !is_hopeless && ground.instantiate(rule, budget, effort, db).await? { Regime::Eager } else { Regime::Lazy })
}

fn add_costs(world: &mut World) {
    let (pred, relation) = (world.program.costs, world.db.relation(world.program.costs));
    let heads = world.program.rules.iter().filter_map(|rule| rule.head.atom()).filter(|head| head.pred == pred);
    let written = heads.filter_map(|head| if let Expr::Const(priority) = head.args[0] { Some(priority) } else { None });
    let found = (0..relation.rows.len()).map(|row| relation.rows.get(row)[0]);
    let priorities = found.chain(written.filter(|_| relation.status == Status::Open));
    world.priorities = priorities.filter_map(|priority| world.db.symbols.as_integer(priority)).collect();
    world.priorities.sort_unstable_by(|left, right| right.cmp(left));
    world.priorities.dedup();
    world.search.objective.set_levels(world.priorities.len());
    (0..relation.rows.len()).for_each(|row| world.add_cost(AtomRef { pred, row }));
}
