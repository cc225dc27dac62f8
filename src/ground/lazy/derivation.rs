//! The second mark on the trail: which true atoms are derived, and which are still goals.

use super::naming::Lits;
use super::probe::Prober;
use super::waiting::{self, Waiting};
use crate::base::{Buffer, Lit};
use crate::cdcl::Trail;
use crate::error::Result;
use crate::program::{Compiled, Role, Values};
use crate::store::{AtomRef, Database, Status};

#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    seen: u32,
    changes: u32,
    goals: u32,
    goals_met: u32,
    waiting: waiting::Mark,
}

#[derive(Default)]
pub(super) struct Derivation {
    /// How much of the trail has been observed.
    pub seen: usize,
    /// The open atoms that have been M, of which the first few are T by now.
    goals: Buffer<AtomRef>,
    goals_met: usize,
    pub waiting: Waiting,
}

impl Derivation {
    #[inline]
    pub fn mark(&self, db: &Database) -> Mark {
        Mark {
            seen: self.seen as u32,
            changes: db.changes.len() as u32,
            goals: self.goals.len() as u32,
            goals_met: self.goals_met as u32,
            waiting: self.waiting.mark(),
        }
    }

    pub fn restore(&mut self, mark: Mark, db: &mut Database) {
        db.undo_changes(mark.changes as usize);
        (self.seen, self.goals_met) = (mark.seen as usize, mark.goals_met as usize);
        self.goals.truncate(mark.goals as usize);
        self.waiting.restore(mark.waiting);
    }

    /// Passes the next literal of the trail on to its atoms, and to the instances that wait for it.
    #[inline]
    pub fn observe(
        &mut self,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        trail: &mut Trail,
    ) -> Result<()> {
        let lit = trail.lits()[self.seen];
        let mut link = db.atoms.first(lit.var());
        while let Some((atom, next)) = db.atoms.at(link) {
            let (traits, relation) = (prober.triggers.traits[atom.pred.index()], db.relation(atom.pred));
            if traits.observed && relation.value(atom.row) == Values::UNASSIGNED {
                let value = match relation.lit(atom.row) == lit {
                    false => Values::F,
                    true if traits.tracked && !relation.is_certain(atom.row) => Values::M,
                    true => Values::T,
                };
                self.change(atom, value, prober, program, db)?;
            }
            link = next;
        }
        let mut watch = self.waiting.first_watch(lit);
        while let Some((instance, positives, next)) = self.waiting.watcher(watch) {
            let mut clause = Lits::from_slice(positives);
            clause.push(!lit);
            if instance.gate == lit {
                self.derive(instance.head, &clause, prober, program, db, trail)?;
            } else {
                trail.imply(!instance.gate, &clause);
            }
            watch = next;
        }
        self.seen += 1;
        Ok(())
    }

    /// Makes an atom T, because the other literals of a clause are false.
    #[inline]
    pub fn derive(
        &mut self,
        atom: AtomRef,
        others: &[Lit],
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        trail: &mut Trail,
    ) -> Result<()> {
        let lit = db.lit(atom);
        trail.imply(lit, others);
        if trail.is_true(lit) && db.value(atom) != Values::T {
            self.change(atom, Values::T, prober, program, db)?;
        }
        Ok(())
    }

    #[inline]
    fn change(
        &mut self,
        atom: AtomRef,
        new: Values,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
    ) -> Result<()> {
        db.set_value(atom, new);
        if new == Values::M && db.relation(atom.pred).status == Status::Open {
            self.goals.push(atom);
        }
        if let (Values::T, Role::Elements { key, function }) = (new, program.pred(atom.pred).role) {
            let reader = prober.triggers.on_derived.all(atom.pred).first();
            let span = reader.map(|&trigger| program.rules[prober.triggers.get(trigger).rule].span).unwrap_or_default();
            prober.counters.add(atom, key, function, span, db)?;
        }
        Ok(())
    }

    /// The first open atom that is still M.
    pub fn goal(&mut self, db: &Database) -> Option<AtomRef> {
        self.goals_met += self.goals[self.goals_met..].iter().take_while(|&&goal| db.value(goal) == Values::T).count();
        self.goals.get(self.goals_met).copied()
    }

    pub fn memory(&self) -> usize {
        self.goals.memory() + self.waiting.memory()
    }
}
