//! The lazy rules of one grounding, as a propagator.

use super::arrival::extend_constraint;
use super::candidates::Rules;
use super::derivation;
use super::instance::Instantiator;
use super::justify::Justifier;
use super::naming::Proposal;
use super::probe::Prober;
use super::triggers::{Interest, Triggers};
use crate::cdcl::{Cdcl, Marks, Trail};
use crate::engine::Verdict;
use crate::error::Result;
use crate::ground::eager::{Deltas, each};
use crate::ground::policy::Effort;
use crate::join::Running;
use crate::program::{Compiled, Head, Values};
use crate::report::Regime;
use crate::store::{AtomRef, Database};
use crate::syntax::Span;

#[derive(Clone, Copy)]
struct Mark {
    derivation: derivation::Mark,
    fired: u32,
    counts: u32,
}

#[derive(Default)]
pub(crate) struct Lazy {
    pub prober: Prober,
    instantiator: Instantiator,
    justifier: Justifier,
    marks: Marks<Mark>,
    /// Whether any rule follows the trail.
    pub is_active: bool,
    /// The work spent on looking for instances top-down, which eager rules would have saved.
    pub searching: u64,
}

impl Lazy {
    /// Starts with these interests, one for each predicate. The whole trail is observed anew.
    pub fn new(interests: &[Interest], wakes: bool, efforts: &[Effort], program: &Compiled, db: &mut Database) -> Self {
        db.undo_changes(0);
        let triggers = Triggers::new(interests, wakes, efforts, program, db);
        let mut observed = triggers.traits.iter().zip(&db.relations).filter(|(traits, _)| traits.observed);
        let is_active = !triggers.at_start.is_empty() || observed.any(|(_, relation)| !relation.is_facts());
        // Where a promotion can come, it does better than a sweep.
        let sweeps = program.directives.is_empty() && !efforts.iter().any(Effort::may_be_promoted);
        Self { prober: Prober::new(triggers), justifier: Justifier::new(sweeps, db), is_active, ..Self::default() }
    }

    /// The rules with the relations that they work on, and the accounts that their work goes to.
    #[inline]
    pub fn on<'a>(
        &'a mut self,
        program: &'a Compiled,
        db: &'a mut Database,
        efforts: &'a mut [Effort],
    ) -> LazyRules<'a> {
        LazyRules { lazy: self, program, db, efforts }
    }

    /// The instances so far, each as often as it has been found.
    #[inline]
    pub fn found(&self) -> u64 {
        self.instantiator.found
    }

    /// Whether the trail has nothing new for the rules.
    #[inline]
    pub fn is_idle(&self, db: &Database, trail: &Trail) -> bool {
        let Instantiator { derivation, fired, .. } = &self.instantiator;
        !self.is_active || derivation.seen == trail.lits().len() && *fired > db.changes.len()
    }

    #[inline]
    fn enter(&mut self, db: &Database, trail: &Trail) {
        self.marks.enter(trail.level(), || Mark {
            derivation: self.instantiator.derivation.mark(db),
            fired: self.instantiator.fired as u32,
            counts: self.prober.counters.undo.len() as u32,
        });
    }

    /// Gives a value to an atom that no rule derives and no literal stands for. A backjump takes it back.
    pub fn set_value(&mut self, atom: AtomRef, value: Values, db: &mut Database, trail: &Trail) {
        debug_assert!(self.is_active);
        self.enter(db, trail);
        db.set_value(atom, value);
    }

    /// The first open atom that is still M.
    pub fn goal(&mut self, db: &Database, trail: &Trail) -> Option<AtomRef> {
        if !self.is_active {
            return None;
        }
        self.enter(db, trail);
        self.instantiator.derivation.goal(db)
    }

    /// A decision towards deriving a goal. If there is none, the trail has changed or has a conflict.
    pub fn justify(
        &mut self,
        goal: AtomRef,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<Option<Proposal>> {
        let before = db.meter.work;
        let proposal = self.justifier.justify(goal, &mut self.prober, program, db, cdcl);
        self.searching += db.meter.work - before;
        proposal
    }

    /// Adds the completion of the atoms that are due, until that has assigned something.
    #[inline]
    pub fn complete(&mut self, program: &Compiled, db: &mut Database, cdcl: &mut Cdcl) -> Result<()> {
        if !self.is_active {
            return Ok(());
        }
        self.justifier.complete(&mut self.prober, program, db, cdcl)
    }

    /// Adds the instances that [welcome](super::are_welcome) facts bring to the assignment so far. Tells whether that was
    /// possible without a conflict. This cannot go on after a stop, and a backjump below the current level would lose them.
    pub fn receive(
        &mut self,
        facts: &Deltas,
        efforts: &mut [Effort],
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<bool> {
        self.prober.triggers.forget_plans();
        self.justifier = Justifier::new(false, db);
        for (number, rule) in program.rules.iter().enumerate() {
            if rule.head == Head::Constraint && efforts[number].regime < Regime::Lazy {
                extend_constraint(number, facts, &mut Rules { prober: &mut self.prober, program, db, cdcl })?;
            }
        }
        for (&pred, delta) in facts {
            for row in each(&delta.added) {
                for trigger in self.prober.triggers.on_fact.matching(pred, row).collect::<Vec<_>>() {
                    self.instantiator.run(
                        trigger,
                        db.find(pred, row),
                        efforts,
                        &mut self.prober,
                        (program, db),
                        cdcl,
                    )?;
                }
            }
        }
        Ok(cdcl.trail.conflict().is_none())
    }

    /// Fires an applicable rule of an open predicate, from the lowest stratum that has one.
    pub fn fire_applicable(
        &mut self,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<Option<Proposal>> {
        if !self.is_active {
            return Ok(None);
        }
        self.enter(db, &cdcl.trail);
        let Some(instance) = self.instantiator.derivation.waiting.undecided(&cdcl.trail) else { return Ok(None) };
        let is_refuted = self.prober.refute(instance.head, program, db, cdcl)?;
        let lit = if is_refuted { db.lit(instance.head) } else { instance.gate };
        Ok(Some(Proposal { lit, atom: Some(instance.head), value: true }))
    }
}

pub(crate) struct LazyRules<'a> {
    lazy: &'a mut Lazy,
    program: &'a Compiled,
    db: &'a mut Database,
    efforts: &'a mut [Effort],
}

impl LazyRules<'_> {
    /// Observes literals and runs queries, until one of them has assigned something.
    #[inline]
    pub fn propagate(&mut self, cdcl: &mut Cdcl) -> Result<()> {
        let Self { lazy, program, db, efforts } = self;
        lazy.enter(db, &cdcl.trail);
        let Lazy { instantiator, prober, .. } = lazy;
        while cdcl.is_quiet() {
            if instantiator.derivation.seen < cdcl.trail.lits().len() && instantiator.running == Running::No {
                db.pay(1, Span::default())?;
                instantiator.derivation.observe(prober, program, db, &mut cdcl.trail)?;
            } else if instantiator.fired <= db.changes.len() {
                instantiator.fire(efforts, prober, program, db, cdcl)?;
            } else {
                break;
            }
        }
        Ok(())
    }

    #[inline]
    pub fn undo(&mut self, trail: &Trail) {
        let Lazy { instantiator, prober, justifier, marks, .. } = self.lazy;
        prober.undo();
        justifier.undo();
        if let Some(mark) = marks.leave(trail.level()) {
            instantiator.derivation.restore(mark.derivation, self.db);
            instantiator.restore(mark.fired as usize);
            prober.counters.restore(mark.counts as usize);
        }
    }

    /// Every true atom must be derived.
    pub fn check(&mut self, cdcl: &mut Cdcl) -> Result<Verdict> {
        Ok(if self.lazy.goal(self.db, &cdcl.trail).is_some() { Verdict::Withheld } else { Verdict::Accepted })
    }

    pub fn memory(&self) -> usize {
        let Lazy { instantiator, prober, justifier, marks, .. } = &*self.lazy;
        instantiator.derivation.memory()
            + prober.counters.memory()
            + prober.triggers.memory()
            + justifier.memory()
            + marks.memory()
    }
}
