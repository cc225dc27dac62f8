//! Opening cursors for what has changed since the directives were last consulted.

use super::Heuristic;
use super::merges::{CURSOR_WORK, Cover};
use super::queries::Plans;
use crate::error::Result;
use crate::ground::lazy::Lazy;
use crate::ground::query::Found;
use crate::ground::{Stopwatch, World};

/// How much of its input the heuristic has taken up.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    /// The changes that the aggregates have followed.
    counted: u32,
    /// The root queries, changes of atoms, and changes of aggregates that have been put on the agenda.
    roots: u32,
    changes: u32,
    totals: u32,
}

impl Heuristic {
    /// Brings the aggregates up to date, and opens cursors for all that has changed.
    pub(super) fn catch_up(&mut self, lazy: &mut Lazy, world: &mut World) -> Result<()> {
        self.enter(world);
        if self.progress.roots == 0 {
            (self.progress.counted, self.progress.changes) = (lazy.changes.len() as u32, lazy.changes.len() as u32);
        }
        while let Some(&change) = lazy.changes.get(self.progress.counted as usize) {
            self.counts.follow(change, lazy, world)?;
            (self.progress.counted, self.active) = (self.progress.counted + 1, None);
        }
        loop {
            while let Some(&query) = self.agenda.last() {
                self.open(query, lazy, world)?;
                self.agenda.pop();
            }
            if !self.take_event(lazy, world) {
                return Ok(());
            }
        }
    }

    /// Puts the queries of the next event on the agenda. Tells whether there was one.
    #[inline]
    fn take_event(&mut self, lazy: &Lazy, world: &World) -> bool {
        let Self { progress, queries, merges, agenda, seed, .. } = self;
        seed.clear();
        if let Some(variant) = merges.root(progress.roots) {
            agenda.push(queries.roots[variant]);
            progress.roots += 1;
        } else if let Some(change) = lazy.changes.get(progress.changes as usize) {
            let is_due = |&query: &u32| {
                let query = &queries.queries[query as usize];
                query.values.meets(change.new)
                    && !query.values.meets(change.old)
                    && merges.cover(query.variant).changes <= progress.changes
            };
            if !queries.on_change.all(change.atom.pred).is_empty() {
                let args = world.db.args(change.atom);
                agenda.extend(queries.on_change.matching(change.atom.pred, args).rev().filter(is_due));
                seed.extend(args.iter().filter(|_| !agenda.is_empty()));
            }
            progress.changes += 1;
        } else if let Some(&(tally, group)) = self.counts.changed.get(progress.totals as usize) {
            agenda.extend(&queries.on_tally[tally]);
            seed.extend(world.db.tallies[tally].keys.get(group));
            progress.totals += 1;
        } else {
            return false;
        }
        true
    }

    /// Opens a cursor for each way to bind the variables before the query's gap.
    fn open(&mut self, query: u32, lazy: &mut Lazy, world: &mut World) -> Result<()> {
        let (variant, started, work) =
            (self.queries.queries[query as usize].variant, self.stopwatch.start(), world.db.work);
        let (directive, is_root) = (self.queries.variants[variant].directive, self.queries.roots[variant] == query);
        let plans = match self.opening {
            Some(plans) => plans,
            None => {
                let span = world.program.directives[directive].span;
                let plans = self.queries.prepare(query as usize, self.shuffle(world), span, &mut world.db)?;
                self.join.start(&self.queries.plans[plans as usize].main, &self.seed, &mut world.db);
                (self.opening, self.active, self.join.shuffle) = (Some(plans), None, 0);
                plans
            }
        };
        let opened = self.add_cursors(plans, lazy, world);
        // Work that a limit has cut short counts too, or a costly root query would look cheap.
        self.merges.charge(variant, is_root, world.db.work - work);
        Stopwatch::stop(started, &mut self.times[directive]);
        opened?;
        self.opening = None;
        self.merge_if_due(variant);
        Ok(())
    }

    fn add_cursors(&mut self, plans: u32, lazy: &mut Lazy, world: &mut World) -> Result<()> {
        let (&Plans { variant, is_root, .. }, work) = (&self.queries.plans[plans as usize], world.db.work);
        // Among equals, what came about last goes first, which keeps the search in one place. At the start, the
        // directive that is written first does.
        let age = if is_root && self.progress.roots as usize == variant + 1 { self.progress.roots } else { 0 };
        while self.counts.run(&mut self.join, lazy, world)? == Found::Gap {
            let tie = u64::from(!age) << 32 | u64::from(self.cursors.len());
            let order = match self.queries.ranked(plans) {
                (variant, Some(ranking)) if ranking.is_mixed => {
                    self.orders.find(ranking, &variant.expanded, &mut self.join.slots, &mut world.db)
                }
                _ => 0,
            };
            if let Some((place, key)) = self.seek(plans, order, tie, 0, world)? {
                self.cursors.add(plans, order, place, key, &self.join);
                world.db.work += CURSOR_WORK;
                if !is_root {
                    self.merges.opened(variant, self.progress.changes..self.progress.counted, world.db.work - work);
                }
                if self.cursors.len().is_multiple_of(256) || order > 0 {
                    lazy.other_memory = self.memory();
                    world.db.other_memory = world.memory() + lazy.memory() + lazy.other_memory;
                }
            }
        }
        Ok(())
    }

    /// Tells whether the variant's root query has to run again.
    pub(super) fn merge_if_due(&mut self, variant: usize) -> bool {
        let now = Cover { cursors: self.cursors.len(), changes: self.progress.counted };
        !self.queries.variants[variant].is_bulk && self.merges.merge_if_due(variant, now)
    }
}
