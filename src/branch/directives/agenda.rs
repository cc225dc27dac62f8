//! Opening cursors for what has changed since the directives were last consulted.

use super::frontiers::Origin;
use super::instances::Instances;
use super::merges::{CURSOR_WORK, Cover};
use super::queries::Plans;
use crate::base::{Account, Stopwatch};
use crate::cdcl::Cdcl;
use crate::error::Result;
use crate::ground::lazy::Prober;
use crate::join::Found;
use crate::program::Compiled;
use crate::store::Database;
use crate::symbol::Symbol;

/// How much of their input the directives have taken up.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    /// The changes that the aggregates have been updated for.
    counted: u32,
    /// The root queries, changes of atoms, and changes of aggregates that have been put on the agenda.
    roots: u32,
    changes: u32,
    totals: u32,
}

#[derive(Default)]
pub(super) struct Agenda {
    pub progress: Progress,
    /// The queries that the current event has yet to start, and its values.
    due: Vec<u32>,
    seed: Vec<Symbol>,
    /// If the event is the change of an aggregate: the number of that key.
    group: u32,
    /// The join is in the middle of these plans for the last of those queries.
    opening: Option<u32>,
}

impl Agenda {
    pub fn restore(&mut self, progress: Progress) {
        (self.progress, self.opening) = (progress, None);
        self.due.clear();
    }

    /// Brings the aggregates up to date, and opens cursors for all that has changed.
    pub(super) fn catch_up(
        &mut self,
        instances: &mut Instances,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<()> {
        if self.progress.roots == 0 {
            (self.progress.counted, self.progress.changes) = (db.changes.len() as u32, db.changes.len() as u32);
        }
        while let Some(&change) = db.changes.get(self.progress.counted as usize) {
            instances.totals.update(change, prober, program, db, cdcl)?;
            (self.progress.counted, instances.active) = (self.progress.counted + 1, None);
        }
        loop {
            while let Some(&query) = self.due.last() {
                self.open(query, instances, prober, program, db, cdcl)?;
                self.due.pop();
            }
            if !self.take_event(instances, db) {
                return Ok(());
            }
        }
    }

    /// Puts the queries of the next event on the agenda. Tells whether there was one.
    #[inline]
    fn take_event(&mut self, instances: &Instances, db: &Database) -> bool {
        let (Self { progress, due, seed, group: changed_group, .. }, Instances { queries, merges, .. }) =
            (self, instances);
        seed.clear();
        if let Some(variant) = merges.root(progress.roots) {
            due.push(queries.roots[variant]);
            progress.roots += 1;
        } else if let Some(change) = db.changes.get(progress.changes as usize) {
            let is_due = |&query: &u32| {
                let query = &queries.queries[query as usize];
                query.values.meets(change.new)
                    && !query.values.meets(change.old)
                    && merges.cover(query.variant).changes <= progress.changes
            };
            if !queries.on_change.all(change.atom.pred).is_empty() {
                let args = db.args(change.atom);
                due.extend(queries.on_change.matching(change.atom.pred, args).rev().filter(is_due));
                seed.extend(args.iter().filter(|_| !due.is_empty()));
            }
            progress.changes += 1;
        } else if let Some(&shift) = instances.totals.changed.get(progress.totals as usize) {
            let concerned = queries.on_tally[shift.tally].iter().filter(|&&(_, test)| shift.may_satisfy(test));
            due.extend(concerned.map(|&(query, _)| query));
            seed.extend(db.tallies[shift.tally].keys.get(shift.group));
            *changed_group = shift.group;
            progress.totals += 1;
        } else {
            return false;
        }
        true
    }

    /// Opens a cursor for each way to bind the variables before the query's gap.
    fn open(
        &mut self,
        query: u32,
        instances: &mut Instances,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<()> {
        let (variant, started, work) =
            (instances.queries.queries[query as usize].variant, instances.stopwatch.start(), db.meter.work);
        let (directive, is_root) =
            (instances.queries.variants[variant].directive, instances.queries.roots[variant] == query);
        let plans = match self.opening {
            Some(plans) => plans,
            None => {
                let span = program.directives[directive].span;
                let plans = instances.queries.prepare(query as usize, instances.shuffle(db), span, db)?;
                instances.active = None;
                instances.move_frontier(Origin { plans, group: self.group }, &self.seed, db)?;
                instances.join.start(&instances.queries.plans[plans as usize].main, &self.seed, db);
                instances.join.shuffle = 0;
                self.opening = Some(plans);
                plans
            }
        };
        let opened = self.add_cursors(plans, instances, prober, program, db, cdcl);
        // Work that a limit has cut short totals too, or a costly root query would look cheap.
        instances.merges.charge(variant, is_root, db.meter.work - work);
        Stopwatch::stop(started, &mut instances.times[directive]);
        opened?;
        self.opening = None;
        self.merge_if_due(variant, instances);
        Ok(())
    }

    fn add_cursors(
        &mut self,
        plans: u32,
        instances: &mut Instances,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<()> {
        let (&Plans { variant, is_root, .. }, work) = (&instances.queries.plans[plans as usize], db.meter.work);
        // Among equals, what came about last goes first, which keeps the search in one place. At the start, the
        // directive that is written first does.
        let age = if is_root && self.progress.roots as usize == variant + 1 { self.progress.roots } else { 0 };
        while instances.totals.run(&mut instances.join, prober, program, db, cdcl)? == Found::Gap {
            let tie = u64::from(!age) << 32 | u64::from(instances.cursors.len());
            let order = match instances.queries.ranked(plans) {
                (variant, Some(ranking)) if ranking.is_mixed => {
                    instances.orders.find(ranking, &variant.expanded, &mut instances.join.slots, db)
                }
                _ => 0,
            };
            let first = instances.frontiers.get(Origin { plans, group: self.group });
            if let Some((place, key)) = instances.seek(plans, order, tie, first, db)? {
                instances.cursors.add(plans, order, place, key, &instances.join);
                db.meter.work += CURSOR_WORK;
                if !is_root {
                    instances.merges.opened(
                        variant,
                        self.progress.changes..self.progress.counted,
                        db.meter.work - work,
                    );
                }
                if instances.cursors.len().is_multiple_of(256) || order > 0 {
                    db.meter.memory[Account::Directives] = instances.memory();
                }
            }
        }
        Ok(())
    }

    /// Tells whether the variant's root query has to run again.
    pub(super) fn merge_if_due(&self, variant: usize, instances: &mut Instances) -> bool {
        let now = Cover { cursors: instances.cursors.len(), changes: self.progress.counted };
        !instances.queries.variants[variant].is_bulk && instances.merges.merge_if_due(variant, now)
    }
}
