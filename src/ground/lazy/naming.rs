//! Giving atoms of open predicates their variables, and the literals that stand for the parts of an instance.

use smallvec::SmallVec;

use crate::base::Lit;
use crate::cdcl::{Cdcl, Trail};
use crate::join::Join;
use crate::program::{PredId, Rule, Values};
use crate::store::{AtomRef, Database};
use crate::symbol::Symbol;

pub(super) type Lits = SmallVec<[Lit; 8]>;

/// An atom of which only some arguments are given.
pub(super) type Pattern = (PredId, SmallVec<[Option<Symbol>; 3]>);

/// Tells the states of one branch apart: the lengths of the trail and of the changes.
pub(crate) type Moment = (usize, usize);

#[inline]
pub(crate) fn moment(db: &Database, trail: &Trail) -> Moment {
    (trail.lits().len(), db.changes.len())
}

/// The row of an atom of an open predicate. A new one gets a variable, which is `passive` unless it is a choice.
#[inline]
pub(crate) fn name(pred: PredId, args: &[Symbol], passive: bool, db: &mut Database, cdcl: &mut Cdcl) -> AtomRef {
    let relation = db.relation_mut(pred);
    let (row, is_new) = relation.rows.insert(args);
    let atom = AtomRef { pred, row };
    if is_new {
        let var = if passive { cdcl.new_passive_var() } else { cdcl.new_var() };
        relation.complete_row(var.lit(true), Values::UNASSIGNED);
        db.atoms.add(var, atom);
    }
    atom
}

/// Gives a row to an atom of an open predicate that no rule can derive.
pub(super) fn rule_out(pred: PredId, args: &[Symbol], db: &mut Database) -> AtomRef {
    let relation = db.relation_mut(pred);
    let row = relation.rows.insert(args).0;
    relation.complete_row(Lit::FALSE, Values::RULED_OUT);
    AtomRef { pred, row }
}

/// The state of a negative body.
pub(crate) enum Gate {
    /// With its literals, negated.
    Holds(Lits),
    /// With a literal of it that is false.
    Blocked(Lit),
    Undecided(Lit),
}

/// The negated literals of the positive atoms that are not facts, but for one.
#[inline]
pub(super) fn positives(rule: &Rule, join: &Join, except: Option<usize>, db: &Database) -> Lits {
    let mut lits = Lits::new();
    for (place, (atom, &row)) in rule.body.positive.iter().zip(&join.rows).enumerate() {
        let lit = db.relation(atom.pred).lit(row);
        if lit != Lit::TRUE && except != Some(place) {
            lits.push(!lit);
        }
    }
    lits
}

/// A literal to decide, and what that means for an atom. If the literal is already assigned, propagation comes first.
#[derive(Clone, Copy)]
pub(crate) struct Proposal {
    pub lit: Lit,
    pub atom: Option<AtomRef>,
    pub value: bool,
}

impl Proposal {
    /// Fires an instance that is not blocked, so that its head becomes T.
    pub fn fire(atom: AtomRef, is_choice: bool, gate: &Gate, db: &Database, cdcl: &mut Cdcl) -> Self {
        let head = db.lit(atom);
        let lit = match *gate {
            Gate::Undecided(gate) if is_choice && !cdcl.trail.is_true(head) => cdcl.all([gate, head]),
            Gate::Undecided(gate) => gate,
            _ => head,
        };
        Self { lit, atom: Some(atom), value: true }
    }
}
