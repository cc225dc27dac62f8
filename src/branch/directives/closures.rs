//! "Make all the rest false", without naming the rest.
//!
//! An instance of an implicit choice that has no row is false in the answer set anyway. So a directive that closes the
//! choice decides only the atoms that have rows, and notes that it has had its turn. If anything later wants to make
//! one of the others true, the directive's decision on that one atom is made up for first.

use super::instances::Instances;
use super::premises;
use crate::branch::brancher::Pick;
use crate::cdcl::Cdcl;
use crate::error::Result;
use crate::ground::lazy::{Prober, Proposal};
use crate::join::{Found, Join, Match, Premise};
use crate::program::Compiled;
use crate::store::{AtomRef, Database};

/// A turn of a variant that closes a choice.
#[derive(Clone, Copy)]
pub(super) struct Closure {
    pub pick: Pick,
    /// The number of cursors, and the length of the trail, at the time.
    pub cursors: u32,
    trail: usize,
}

#[derive(Default)]
pub(super) struct Closures(Vec<Closure>);

impl Closures {
    /// Notes that a directive has made the rest false, given the numbers of cursors and of literals on the trail.
    pub fn add(&mut self, pick: Pick, cursors: u32, trail: usize) {
        self.0.push(Closure { pick, cursors, trail });
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    pub(super) fn latest(&self, variant: usize) -> Option<Closure> {
        self.0.iter().rev().find(|closure| closure.pick.variant == variant).copied()
    }

    /// The decision to make an unassigned atom false, if a directive has in effect made it already.
    pub fn veto(
        &self,
        atom: AtomRef,
        instances: &mut Instances,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<Option<Pick>> {
        if self.0.is_empty() || !cdcl.trail.is_unassigned(db.lit(atom)) {
            return Ok(None);
        }
        let (args, mut join) = (db.args(atom).to_vec(), Join::default());
        for variant in
            instances.queries.by_head.matching(atom.pred, &args).map(|variant| variant as usize).collect::<Vec<_>>()
        {
            let Some(Closure { pick, trail, .. }) = self.latest(variant) else { continue };
            let span = program.directives[pick.directive].span;
            join.start(instances.queries.head_plan(variant, span, db), &args, db);
            while instances.totals.run(&mut join, prober, program, db, cdcl)? == Found::Match {
                let held = |(premise, &row): (&Premise, &u32)| match (premise, premises::varying(premise, db)) {
                    (Premise::Atom(Match { view: Some(_), leads: false, .. }), Some((atom, _))) => {
                        cdcl.trail.is_among_first(db.relation(atom.pred).lit(row), trail)
                    }
                    _ => true,
                };
                if instances.queries.variants[variant].premises.iter().zip(&join.rows).all(held) {
                    return Ok(Some(Pick {
                        proposal: Proposal { lit: !db.lit(atom), atom: Some(atom), value: false },
                        ..pick
                    }));
                }
            }
        }
        Ok(None)
    }
}
