//! What to decide when no directive is applicable.
//!
//! In this order: the most active variable, a step towards the first goal, an applicable rule of the lowest stratum,
//! and any variable that is left.

use super::brancher::Branch;
use crate::base::Lit;
use crate::cdcl::Cdcl;
use crate::error::Result;
use crate::ground::lazy::{Lazy, Prober, Proposal};
use crate::program::Compiled;
use crate::store::Database;

/// `None` once every Boolean variable has a value.
#[inline]
pub(crate) fn undirected(
    lazy: &mut Lazy,
    program: &Compiled,
    db: &mut Database,
    cdcl: &mut Cdcl,
) -> Result<Option<Branch>> {
    lazy.complete(program, db, cdcl)?;
    if !cdcl.is_quiet() {
        return Ok(Some(Branch::Propagate));
    } else if let Some(lit) = cdcl.order.active(&cdcl.trail) {
        return propose(lit, &mut lazy.prober, program, db, cdcl).map(Some);
    }
    let firing = if let Some(goal) = lazy.goal(db, &cdcl.trail) {
        lazy.justify(goal, program, db, cdcl)?
    } else if let Some(proposal) = lazy.fire_applicable(program, db, cdcl)? {
        Some(proposal)
    } else {
        return cdcl.order.idle(&cdcl.trail).map(|lit| propose(lit, &mut lazy.prober, program, db, cdcl)).transpose();
    };
    let firing = firing.filter(|proposal| cdcl.trail.is_unassigned(proposal.lit));
    Ok(Some(firing.map_or(Branch::Propagate, |proposal| Branch::Decide(proposal, None))))
}

/// The decision for a literal, once a probe has had its say on the atom.
#[inline]
pub(crate) fn propose(
    lit: Lit,
    prober: &mut Prober,
    program: &Compiled,
    db: &mut Database,
    cdcl: &mut Cdcl,
) -> Result<Branch> {
    let mut proposal = Proposal { lit, atom: None, value: true };
    if prober.has_implicit_choices()
        && let Some((atom, _)) = db.atoms.at(db.atoms.first(lit.var()))
    {
        proposal = Proposal { lit, atom: Some(atom), value: db.lit(atom) == lit };
        if proposal.value {
            prober.refute(atom, program, db, cdcl)?;
        }
    }
    Ok(Branch::Decide(proposal, None))
}
