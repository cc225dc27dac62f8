//! Grounding rules once more for new atoms: which instances are new, and whether the old ones still stand.

use std::cmp::Ordering;

use super::delta::rows_of;
use crate::error::Result;
use crate::ground::policy::Effort;
use crate::join::{Faults, Join, Match, Planner, Premise};
use crate::program::{Compiled, Expr, FactChange, PredId, Role, Rule};
use crate::store::{Database, Status};

pub(super) fn add_rows(FactChange { pred, before, after }: &FactChange, db: &mut Database) {
    let relation = &mut db.relations[pred.index()];
    let (arity, is_facts) = (relation.rows.width(), relation.is_facts());
    if is_facts {
        relation.reopen(&db.tuning);
    }
    let known = before.as_ref().map_or(0, |table| table.len().checked_div(arity).unwrap_or(1));
    rows_of(Some(after), arity).skip(known).for_each(|row| relation.add_possible(row, true, is_facts));
}

/// For each positive atom of a rule, the rows from below.
pub(super) fn old_rows(rule: &Rule, db: &Database) -> Vec<u32> {
    rule.body.positive.iter().map(|atom| db.relation(atom.pred).inherited).collect()
}

/// For each positive atom of a rule, all rows.
pub(super) fn all_rows(rule: &Rule, db: &Database) -> Vec<u32> {
    rule.body.positive.iter().map(|atom| db.relation(atom.pred).rows.len()).collect()
}

/// The rows of each atom for the instances whose first new row is at one place.
pub(super) fn windows(old: &[u32], all: &[u32], first_new: usize) -> impl Iterator<Item = (u32, u32)> {
    old.iter().zip(all).enumerate().map(move |(place, (&old, &all))| match place.cmp(&first_new) {
        Ordering::Less => (0, old),
        Ordering::Equal => (old, all),
        Ordering::Greater => (0, all),
    })
}

/// Whether a cycle through negation that may gain atoms has an atom from below that is certain. It may be so only for
/// want of an atom that it keeps from being derived, which evaluating would never show.
pub(super) fn has_doubtful_facts(program: &Compiled, db: &Database) -> bool {
    let is_pending = |pred: &PredId| db.relation(*pred).status == Status::Pending;
    let has_facts = |&pred: &PredId| (0..db.relation(pred).inherited).any(|row| db.relation(pred).is_certain(row));
    // Each stratum of such a cycle lies between a rule and a later predicate that it negates.
    let mut end = None;
    (0..).zip(&program.strata).any(|(number, stratum)| {
        let negated = stratum.rules.iter().flat_map(|&rule| &program.rules[rule].body.negative);
        let open = negated.map(|negative| negative.atom.pred).filter(is_pending);
        end = end.max(open.map(|pred| program.stratum_of[pred.index()]).max());
        end >= Some(number) && stratum.preds.iter().filter(|pred| is_pending(pred)).any(has_facts)
    })
}

/// Whether an instance from below negates or counts an atom that is new. It took that atom to be false for good.
pub(super) fn changes_old_instance(
    has_grown: impl Fn(PredId) -> bool,
    efforts: &[Effort],
    program: &Compiled,
    db: &mut Database,
) -> Result<bool> {
    for (rule, _) in program.rules.iter().zip(efforts).filter(|(_, effort)| effort.is_repeated()) {
        let negated = rule.body.negative.iter().map(|negative| (negative.atom.pred, &negative.atom.args[..]));
        let counted = rule.head.atom().and_then(|head| match program.pred(head.pred).role {
            Role::Aggregate(aggregate) => Some((aggregate.elements, &head.args[..head.args.len() - 1])),
            _ => None,
        });
        for (pred, terms) in negated.chain(counted) {
            if has_grown(pred) && meets_new_row(rule, pred, terms, db)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Whether some new row of the predicate begins with the values that the terms have in an instance from below.
fn meets_new_row(rule: &Rule, pred: PredId, terms: &[Expr], db: &mut Database) -> Result<bool> {
    let new_rows = db.relation(pred).inherited..db.relation(pred).rows.len();
    if new_rows.is_empty() {
        return Ok(false);
    }
    let atoms = rule.body.positive.iter().enumerate();
    let atoms = atoms.map(|(place, atom)| Premise::Atom(Match { windowed: true, ..Match::possible(atom, place) }));
    let premises = rule.body.builtins.iter().cloned().map(Premise::Builtin).chain(atoms).collect();
    let plan = Planner::new(premises, rule.slots, rule.span, db).brief().seeded(terms).finish(None, Faults::Overflows);
    let mut join = Join::default();
    for row in new_rows {
        let seed = db.relation(pred).rows.get(row)[..terms.len()].to_vec();
        join.start(&plan, &seed, db);
        join.windows = old_rows(rule, db).into_iter().map(|old| (0, old)).collect();
        if join.next(db)? {
            return Ok(true);
        }
    }
    Ok(false)
}
