//! Finding the instances of a rule on closed predicates.

use std::ops::Range;
use std::time::Instant;

use super::instance::Adder;
use super::program::GroundProgram;
use super::repetition::{all_rows, doubled_lead, needed_atoms, old_rows, windows};
use crate::error::{ErrorKind, Result};
use crate::ground::policy::{Effort, INSTANCE_WORK};
use crate::join::{Faults, Join, Match, Planner, rule_premises};
use crate::program::Rule;
use crate::report::Regime;
use crate::store::{Database, Packer};

pub(super) struct Instantiation {
    join: Join,
    /// If only instances with a new row are wanted: the places of the atoms that are yet to be the first with one.
    first_new: Option<Range<usize>>,
    is_joining: bool,
    budget: Option<u64>,
    /// The instances and premises that the ground program had before.
    before: (usize, usize),
    adder: Adder,
    packer: Packer,
}

impl Instantiation {
    pub fn new(
        rule: &Rule,
        budget: Option<u64>,
        effort: &mut Effort,
        ground: &GroundProgram,
        db: &mut Database,
    ) -> Self {
        let (adder, packer) = Adder::new(rule, db);
        effort.note_tests(rule, |negative| !negative.twice && db.relation(negative.atom.pred).is_facts());
        let mut instantiation = Self {
            join: Join::default(),
            first_new: effort.is_repeated().then(|| 0..needed_atoms(rule).count()),
            is_joining: false,
            budget,
            before: (ground.instances.len(), ground.premises.len()),
            adder,
            packer,
        };
        if !effort.is_repeated() {
            instantiation.start(rule, None, db);
        }
        db.meter.allow(budget);
        instantiation
    }

    fn start(&mut self, rule: &Rule, first_new: Option<usize>, db: &mut Database) {
        let mut premises = rule_premises(rule, db, |place, atom| {
            let (distinct, windowed) = (!db.relation(atom.pred).is_facts(), first_new.is_some());
            Some(Match { distinct, windowed, leads: first_new == Some(place), ..Match::possible(atom, place) })
        });
        premises.extend(first_new.and_then(|place| doubled_lead(rule, place)));
        let plan = Planner::new(premises, rule.slots, rule.span, db).finish(Some(&self.adder.slots), Faults::All);
        self.join.start(&plan, &[], db);
        if let Some(place) = first_new {
            self.join.windows = windows(&old_rows(rule, db), &all_rows(rule, db), place).collect();
        }
        self.is_joining = true;
    }

    /// Goes on to the next instance, and tells whether there is one.
    #[inline]
    fn next(&mut self, rule: &Rule, db: &mut Database) -> Result<bool> {
        while !(self.is_joining && self.join.next(db)?) {
            let Some(places) = &mut self.first_new else { return Ok(false) };
            let (old, all) = (old_rows(rule, db), all_rows(rule, db));
            let Some(place) = places.find(|&place| old[place] < all[place]) else { return Ok(false) };
            self.start(rule, Some(place), db);
        }
        Ok(true)
    }

    /// Adds all instances to the ground program, and keeps them. If that takes more than the budget, it adds none, and the
    /// rule becomes lazy.
    pub fn run(
        &mut self,
        number: usize,
        rule: &Rule,
        ground: &mut GroundProgram,
        effort: &mut Effort,
        db: &mut Database,
    ) -> Result<()> {
        let started = Instant::now();
        let result = self.add_all(rule, ground, db);
        effort.time += started.elapsed();
        let fits = match result {
            // The search may never come to the instance that overflows.
            Err(error) if error.kind() == ErrorKind::Overflow && self.budget.is_some() => false,
            result => result.map(|()| db.meter.is_within_allowance())?,
        };
        db.meter.allow(None);
        effort.needs = self.budget.filter(|_| !fits).map(|budget| self.join.extrapolate(budget));
        if fits {
            db.instances.add(number, &self.packer);
            effort.kept = self.packer.count() + if effort.is_repeated() { effort.kept } else { 0 };
        } else {
            ground.instances.truncate(self.before.0);
            ground.premises.truncate(self.before.1);
            effort.regime = Regime::Lazy;
        }
        effort.instances = effort.earlier_instances + (ground.instances.len() - self.before.0) as u64;
        Ok(())
    }

    fn add_all(&mut self, rule: &Rule, ground: &mut GroundProgram, db: &mut Database) -> Result<()> {
        while self.next(rule, db)? {
            let (slots, rows) = (&self.join.slots, &self.join.rows);
            db.meter.work += INSTANCE_WORK;
            db.record(rule, slots);
            if self.adder.add(rule, slots, rows, ground, db)? {
                self.adder.keep(slots, rows, &mut self.packer);
            }
        }
        Ok(())
    }
}
