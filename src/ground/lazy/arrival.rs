//! Facts that come when the search is under way.
//!
//! Lazy rules find their instances during the search, so a new fact is to them like a newly derived atom. An eager
//! constraint just gets more nogoods. All else must stay as it is: no other eager rule may gain an instance, and no
//! instance that may have derived an atom may be lost.

use super::candidates::{Instance, Rules};
use super::naming::positives;
use crate::error::Result;
use crate::ground::eager::{Deltas, each};
use crate::ground::policy::Effort;
use crate::join::{Faults, Join, Match, Planner, Premise, rule_outputs, rule_premises};
use crate::program::{Compiled, Head, Role, Rule};
use crate::report::Regime;
use crate::store::{Database, Rows};

/// Whether the grounding can take these changes, which the relations of facts have already.
pub(crate) fn are_welcome(changes: &Deltas, efforts: &[Effort], program: &Compiled, db: &mut Database) -> Result<bool> {
    // The engine and the fallback have copies of these.
    let is_copied = |&pred| {
        pred == program.costs || Some(pred) == program.edges || matches!(program.pred(pred).role, Role::Modifier { .. })
    };
    if changes.keys().any(is_copied) {
        return Ok(false);
    }
    for (rule, effort) in program.rules.iter().zip(efforts) {
        let is_updated = rule.head.atom().is_some_and(|head| db.relation(head.pred).is_deterministic);
        if !is_updated && !can_take(rule, effort.regime >= Regime::Lazy, changes, program, db)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn can_take(rule: &Rule, is_lazy: bool, changes: &Deltas, program: &Compiled, db: &mut Database) -> Result<bool> {
    if let Head::Aggregate(head) = &rule.head
        && let Role::Aggregate(aggregate) = program.pred(head.pred).role
        && changes.contains_key(&aggregate.elements)
    {
        return Ok(false);
    }
    for (place, atom) in rule.body.atoms().enumerate() {
        let Some(delta) = changes.get(&atom.pred) else { continue };
        // A constraint that keeps an instance too many only hides answer sets.
        let is_covered = is_lazy && place < rule.body.positive.len()
            || rule.head == Head::Constraint && (!is_lazy || rule.body.is_negated(place));
        if delta.removed.len() > 0 || !is_covered && has_instance(rule, place, &delta.added, db)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether an instance may have one of the rows at a place. One that would be lost counts only if its head has a row.
fn has_instance(rule: &Rule, place: usize, rows: &Rows, db: &mut Database) -> Result<bool> {
    let Some(seed) = rule.body.atoms().nth(place) else { return Ok(false) };
    let atoms = rule.body.positive.iter().chain(rule.head.atom().filter(|_| rule.body.is_negated(place)));
    let atoms = atoms.enumerate().map(|(output, atom)| Premise::Atom(Match::possible(atom, output)));
    let premises = rule.body.builtins.iter().cloned().map(Premise::Builtin).chain(atoms).collect();
    let plan =
        Planner::new(premises, rule.slots, rule.span, db).seeded(&seed.args).finish(Some(&[]), Faults::Overflows);
    let mut join = Join::default();
    for row in each(rows) {
        join.start(&plan, row, db);
        if join.next(db)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Adds the nogoods of an eager constraint's instances that have one of the new facts.
pub(super) fn extend_constraint(number: usize, changes: &Deltas, rules: &mut Rules) -> Result<()> {
    let (rule, mut join) = (&rules.program.rules[number], Join::default());
    for (_, seed) in rule.body.atoms().enumerate().filter(|&(place, _)| !rule.body.is_negated(place)) {
        let Some(delta) = changes.get(&seed.pred) else { continue };
        let (db, outputs) = (&*rules.db, rule_outputs(rule, rules.db));
        let premises = rule_premises(rule, db, |place, atom| {
            Some(Match { distinct: !db.relation(atom.pred).is_facts(), ..Match::possible(atom, place) })
        });
        let planner = Planner::new(premises, rule.slots, rule.span, rules.db);
        let plan = planner.seeded(&seed.args).finish(Some(&outputs), Faults::All);
        for row in each(&delta.added) {
            join.start(&plan, row, rules.db);
            while rules.cdcl.trail.conflict().is_none() && join.next(rules.db)? {
                let positives = positives(rule, &join, None, rules.db);
                let body = rules.body(&Instance { rule: number, slots: join.slots.clone(), positives })?;
                rules.cdcl.add_clause(&body.iter().map(|&lit| !lit).collect::<Vec<_>>());
            }
        }
    }
    Ok(())
}
