//! "Make all the rest false", without naming the rest.
//!
//! An instance of an implicit choice that has no row is false in the answer set anyway. So a directive that closes the
//! choice decides only the atoms that have rows, and notes that it has had its turn. If anything later wants to make
//! one of the others true, the directive's decision on that one atom is made up for first.

use super::{Heuristic, Pick, premises};
use crate::error::Result;
use crate::ground::lazy::{Lazy, Proposal};
use crate::ground::query::{Found, Join, Match, Premise};
use crate::ground::{AtomRef, World};

/// A turn of a variant that closes a choice.
#[derive(Clone, Copy)]
pub(super) struct Closure {
    pub pick: Pick,
    /// The number of cursors, and the length of the trail, at the time.
    pub cursors: u32,
    trail: usize,
}

impl Heuristic {
    /// Notes that a directive has made the rest false.
    pub fn close(&mut self, pick: Pick, world: &World) {
        self.enter(world);
        self.closures.push(Closure { pick, cursors: self.cursors.len(), trail: world.search.trail.lits().len() });
    }

    pub(super) fn latest_closure(&self, variant: usize) -> Option<Closure> {
        self.closures.iter().rev().find(|closure| closure.pick.variant == variant).copied()
    }

    /// The decision to make an unassigned atom false, if a directive has in effect made it already.
    pub fn veto(&mut self, atom: AtomRef, lazy: &mut Lazy, world: &mut World) -> Result<Option<Pick>> {
        if self.closures.is_empty() || !world.search.trail.is_unassigned(world.db.lit(atom)) {
            return Ok(None);
        }
        let (args, mut join) = (world.db.args(atom).to_vec(), Join::default());
        for variant in
            self.queries.by_head.matching(atom.pred, &args).map(|variant| variant as usize).collect::<Vec<_>>()
        {
            let Some(Closure { pick, trail, .. }) = self.latest_closure(variant) else { continue };
            let span = world.program.directives[pick.directive].span;
            join.start(self.queries.head_plan(variant, span, &mut world.db), &args, &mut world.db);
            while self.counts.run(&mut join, lazy, world)? == Found::Match {
                let held = |(premise, &row): (&Premise, &u32)| match (premise, premises::varying(premise, &world.db)) {
                    (Premise::Atom(Match { view: Some(_), leads: false, .. }), Some((atom, _))) => {
                        world.search.trail.is_among_first(world.db.relation(atom.pred).lit(row), trail)
                    }
                    _ => true,
                };
                if self.queries.variants[variant].premises.iter().zip(&join.rows).all(held) {
                    return Ok(Some(Pick {
                        proposal: Proposal { lit: !world.db.lit(atom), atom: Some(atom), value: false },
                        ..pick
                    }));
                }
            }
        }
        Ok(None)
    }
}
