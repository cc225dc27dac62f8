//! Answers for someone who wonders why no directive decides an atom.

use super::brancher::Directives;
use super::instances::Instances;
use crate::cdcl::Cdcl;
use crate::error::Result;
use crate::ground::lazy::Prober;
use crate::join::{Faults, Found, Join, Planner};
use crate::program::{Compiled, Directive, PredId, Values};
use crate::report::{Obstacle, ObstacleKind};
use crate::store::Database;
use crate::symbol::Symbol;

/// For each directive whose head matches the atom, what keeps it from deciding the atom.
pub(crate) fn obstacles(
    directives: &mut Directives,
    (pred, args): (PredId, &[Symbol]),
    value: Values,
    prober: &mut Prober,
    program: &Compiled,
    db: &mut Database,
    cdcl: &mut Cdcl,
) -> Result<Vec<Obstacle>> {
    directives.catch_up(prober, program, db, cdcl)?;
    let instances = &mut directives.instances;
    let (mut join, mut obstacles) = (Join::default(), Vec::new());
    for (place, directive) in program.directives.iter().enumerate() {
        let written = directive.written.as_ref().unwrap_or(&directive.head);
        if program.reflected(written.pred) != pred {
            continue;
        }
        let [head, condition] = [Vec::new(), instances.queries.conditions[place].clone()].map(|premises| {
            Planner::new(premises, directive.slots, directive.span, db)
                .seeded(&written.args)
                .finish(None, Faults::Overflows)
        });
        join.start(&head, args, db);
        if !join.next(db)? {
            continue;
        }
        join.start(&condition, args, db);
        let (kind, span, message) = if value.meets(Values::T.or(Values::F)) {
            let name = if value == Values::T { "true and derived (T)" } else { "false (F)" };
            (ObstacleKind::HeadAssigned, directive.span, format!("the head is already {name}"))
        } else if instances.totals.run(&mut join, prober, program, db, cdcl)? != Found::Match {
            let span = join.span_of(join.reached).unwrap_or(directive.span);
            (ObstacleKind::ConditionFails, span, format!("the literal `{}` fails", program.sources.text(span)))
        } else if has_applicable_rule(instances, place, args, prober, program, db, cdcl)? {
            (ObstacleKind::None, directive.span, "the directive is applicable".into())
        } else {
            (ObstacleKind::NoApplicableRule, directive.span, "no applicable rule could derive the head".into())
        };
        obstacles.push(Obstacle { directive: directive.id, kind, location: program.sources.location(span), message });
    }
    Ok(obstacles)
}

fn has_applicable_rule(
    instances: &mut Instances,
    directive: usize,

    args: &[Symbol],
    prober: &mut Prober,
    program: &Compiled,
    db: &mut Database,
    cdcl: &mut Cdcl,
) -> Result<bool> {
    let (&Directive { span, ref head, ref written, .. }, mut join) = (&program.directives[directive], Join::default());
    for variant in instances
        .queries
        .by_head
        .matching(written.as_ref().unwrap_or(head).pred, args)
        .map(|variant| variant as usize)
        .collect::<Vec<_>>()
    {
        if instances.queries.variants[variant].directive == directive {
            join.start(instances.queries.head_plan(variant, span, db), args, db);
            if instances.totals.run(&mut join, prober, program, db, cdcl)? == Found::Match {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
