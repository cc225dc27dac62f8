//! Answers for someone who wonders what the directives are doing.

use super::{Heuristic, Next, Pick};
use crate::compile::{PredId, Values};
use crate::error::Result;
use crate::ground::World;
use crate::ground::lazy::Lazy;
use crate::ground::query::{Faults, Found, Join, Planner};
use crate::report::{Obstacle, ObstacleKind};
use crate::symbol::Symbol;

impl Heuristic {
    /// The best applicable instances, each head once for each directive. The cursors are left as they were.
    pub fn best(&mut self, most: usize, lazy: &mut Lazy, world: &mut World) -> Result<Vec<Pick>> {
        self.catch_up(lazy, world)?;
        let mark = self.mark();
        self.cursors.next_epoch();
        let (mut picks, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        let mut list = || {
            while picks.len() < most {
                match self.peek(lazy, world)? {
                    Next::Nothing => break,
                    Next::Bulk(pick) => self.close(pick, world),
                    Next::Decide(pick) => {
                        picks.extend(seen.insert((pick.directive, pick.proposal.atom)).then_some(pick));
                        self.pass_over(world)?;
                    }
                    Next::Propagate => {}
                }
            }
            Ok(())
        };
        let listed = list();
        self.restore(mark, world);
        listed.map(|()| picks)
    }

    /// For each directive whose head matches the atom, what keeps it from deciding the atom.
    pub fn why_not(
        &mut self,
        pred: PredId,
        args: &[Symbol],
        value: Values,
        lazy: &mut Lazy,
        world: &mut World,
    ) -> Result<Vec<Obstacle>> {
        self.catch_up(lazy, world)?;
        let (program, mut join, mut obstacles) = (std::sync::Arc::clone(&world.program), Join::default(), Vec::new());
        for (place, directive) in
            program.directives.iter().enumerate().filter(|(_, directive)| directive.head.pred == pred)
        {
            let [head, condition] = [Vec::new(), self.queries.conditions[place].clone()].map(|premises| {
                Planner::new(premises, directive.slots, directive.span, &mut world.db)
                    .seeded(&directive.head.args)
                    .finish(None, Faults::Overflows)
            });
            join.start(&head, args, &mut world.db);
            if !join.next(&mut world.db)? {
                continue;
            }
            join.start(&condition, args, &mut world.db);
            let (kind, span, message) = if value.meets(Values::T.or(Values::F)) {
                let name = if value == Values::T { "true and derived (T)" } else { "false (F)" };
                (ObstacleKind::HeadAssigned, directive.span, format!("the head is already {name}"))
            } else if self.counts.run(&mut join, lazy, world)? != Found::Match {
                let span = join.span_of(join.reached).unwrap_or(directive.span);
                (ObstacleKind::ConditionFails, span, format!("the literal `{}` fails", program.sources.text(span)))
            } else if self.has_applicable_rule(place, pred, args, lazy, world)? {
                (ObstacleKind::None, directive.span, "the directive is applicable".into())
            } else {
                (ObstacleKind::NoApplicableRule, directive.span, "no applicable rule could derive the head".into())
            };
            obstacles.push(Obstacle {
                directive: directive.id,
                kind,
                location: program.sources.location(span),
                message,
            });
        }
        Ok(obstacles)
    }

    fn has_applicable_rule(
        &mut self,
        directive: usize,
        pred: PredId,
        args: &[Symbol],
        lazy: &mut Lazy,
        world: &mut World,
    ) -> Result<bool> {
        let (span, mut join) = (world.program.directives[directive].span, Join::default());
        for variant in self.queries.by_head.matching(pred, args).map(|variant| variant as usize).collect::<Vec<_>>() {
            if self.queries.variants[variant].directive == directive {
                join.start(self.queries.head_plan(variant, span, &mut world.db), args, &mut world.db);
                if self.counts.run(&mut join, lazy, world)? == Found::Match {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
