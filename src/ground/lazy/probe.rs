//! Questions about one atom, which need not have a row: could it ever be true, and can it be now?

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::instance::positives;
use super::rules::{Seed, Trigger};
use super::{Lazy, Moment};
use crate::compile::{Atom, PredId, Rule};
use crate::error::Result;
use crate::ground::query::Join;
use crate::ground::{AtomRef, Status, View, World};
use crate::solve::Lit;
use crate::symbol::Symbol;

/// The queries that a limit has stopped at one moment. Whoever asked will ask again, and must get further each time.
#[derive(Default)]
pub(super) struct Bookmarks {
    moment: Moment,
    queries: FxHashMap<(u32, Box<[Symbol]>), Query>,
}

struct Query {
    join: Box<Join>,
    /// The join stands at an instance that has not been turned down.
    is_matched: bool,
}

impl Bookmarks {
    #[inline]
    pub fn clear(&mut self) {
        if !self.queries.is_empty() {
            self.queries.clear();
        }
    }

    #[inline]
    fn take(&mut self, trigger: u32, args: &[Symbol], moment: Moment) -> Option<Query> {
        if std::mem::replace(&mut self.moment, moment) != moment {
            self.clear();
        }
        if self.queries.is_empty() { None } else { self.queries.remove(&(trigger, args.into())) }
    }
}

impl Lazy {
    /// What `judge` makes of the first instance of a trigger's query that it does not turn down.
    #[inline]
    fn ask<T>(
        &mut self,
        trigger: u32,
        args: &[Symbol],
        world: &mut World,
        mut judge: impl FnMut(&mut Self, &Join, &mut World) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let stopped = self.bookmarks.take(trigger, args, self.moment(world));
        let was_stopped = stopped.is_some();
        let mut query = stopped.unwrap_or_else(|| {
            let mut join = self.joins.pop().unwrap_or_default();
            join.start(self.rules.plan(trigger, world), args, &mut world.db);
            Query { join, is_matched: false }
        });
        let mut run = || {
            while query.is_matched || query.join.next(&mut world.db)? {
                query.is_matched = true;
                if let Some(answer) = judge(self, &query.join, world)? {
                    return Ok(Some(answer));
                }
                query.is_matched = false;
            }
            Ok(None)
        };
        let answer = run();
        if was_stopped || answer.is_err() {
            self.bookmarks.queries.insert((trigger, args.into()), query);
        } else {
            self.joins.push(query.join);
        }
        answer
    }

    /// Whether the closed predicates allow some rule to derive an open atom.
    pub fn is_possible(&mut self, pred: PredId, args: &[Symbol], world: &mut World) -> Result<bool> {
        for place in 0.. {
            let Some(trigger) = self.rules.allowances.matching(pred, args).nth(place) else { break };
            if self.ask(trigger, args, world, |_, _, _| Ok(Some(())))?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Makes an unassigned atom false if a probe says that it must be. Tells whether it is false afterwards.
    ///
    /// A lazy constraint implies nothing about an atom that has no row yet. This makes up for it.
    pub fn refute(&mut self, atom: AtomRef, world: &mut World) -> Result<bool> {
        let lit = world.db.lit(atom);
        if world.search.trail.is_unassigned(lit) && !self.rules.probes.all(atom.pred).is_empty() {
            let args: SmallVec<[Symbol; 8]> = world.db.args(atom).into();
            if let Some(clause) = self.probe(atom.pred, &args, world)? {
                world.search.trail.imply(!lit, &clause);
            }
        }
        Ok(world.search.trail.is_false(lit))
    }

    /// The false literals that keep an atom from being true, if a constraint or a full aggregate does.
    pub fn probe(&mut self, pred: PredId, args: &[Symbol], world: &mut World) -> Result<Option<Vec<Lit>>> {
        let program = Arc::clone(&world.program);
        for next in 0.. {
            let Some(trigger) = self.rules.probes.matching(pred, args).nth(next) else { break };
            let Trigger { rule, seed: Seed::Positive(place), .. } = self.rules.triggers[trigger as usize] else {
                continue;
            };
            let rule = &program.rules[rule];
            let lacks_atoms = |(other, atom): (usize, &Atom)| {
                let relation = world.db.relation(atom.pred);
                other != place && !relation.is_facts() && relation.size(View::True) == 0
            };
            if !rule.body.positive.iter().enumerate().any(lacks_atoms)
                && let Some(clause) =
                    self.ask(trigger, args, world, |lazy, join, world| lazy.violation(rule, place, join, world))?
            {
                return Ok(Some(clause));
            }
        }
        Ok(None)
    }

    /// The false literals that forbid the positive atom at `place` of an instance whose others hold, if there are such.
    fn violation(&mut self, rule: &Rule, place: usize, join: &Join, world: &mut World) -> Result<Option<Vec<Lit>>> {
        let (mut clause, mut row) = (positives(rule, join, Some(place), world).to_vec(), Vec::new());
        for negative in &rule.body.negative {
            world.db.instantiate(&negative.atom.args, &join.slots, &mut row);
            let absent = (world.db.relation(negative.atom.pred).status != Status::Open).then_some(Lit::FALSE);
            let lit = world.db.find(negative.atom.pred, &row).map(|atom| world.db.lit(atom)).or(absent);
            match lit.map(|lit| !lit.with(negative.twice)) {
                Some(lit) if world.search.trail.is_false(lit) => clause.push(lit),
                _ => return Ok(None),
            }
        }
        let Some(element) = rule.head.atom() else { return Ok(Some(clause)) };
        world.db.instantiate(&element.args, &join.slots, &mut row);
        Ok(self.overflows(element.pred, &row, &mut clause, world)?.then_some(clause))
    }
}
