//! Showing by propagation that literals are never true together.
//!
//! This must not rest on what it is to justify. So each instance has a literal of its own for its test, which is free
//! until all keys in that test are known to have one number. Every answer set then satisfies the clauses so far.

use crate::base::Lit;
use crate::engine::Engine;

/// The most clauses that one literal gains by lifting.
const MOST_LIFTED: usize = 4;

/// Decides the literal, and tells whether that can be without conflict.
fn is_possible(lit: Lit, engine: &mut Engine) -> bool {
    !engine.cdcl.trail.is_false(lit) && {
        engine.cdcl.decide(lit);
        engine.propagate().unwrap_or(true)
    }
}

/// Whether no two of the literals can be true, but for the pairs of places that may be. Only on level 0.
pub(super) fn are_exclusive(lits: &[Lit], may_meet: impl Fn(usize, usize) -> bool, engine: &mut Engine) -> bool {
    let is_shared = |&group: &u32| lits.iter().all(|&lit| engine.groups.of(lit).contains(&group));
    let mut distinct = lits.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    if lits.len() < 2
        || distinct.len() == lits.len() && engine.groups.of(lits[0]).iter().any(is_shared)
        || !engine.propagate().unwrap_or(true)
    {
        return true;
    }
    (0..lits.len() - 1).all(|one| {
        let mut rivals = (one + 1..lits.len()).filter(|&other| !may_meet(one, other)).peekable();
        let meets = rivals.peek().is_some()
            && is_possible(lits[one], engine)
            && rivals.any(|other| {
                let meets = is_possible(lits[other], engine);
                engine.backjump(1);
                meets
            });
        engine.backjump(0);
        !meets
    })
}

/// Lets a literal that needs one of the cases imply what they all imply. So the next key along a sequence sees that two
/// of its sources come from different choices. Only on level 0.
pub(super) fn lift(whole: Lit, cases: &[Lit], engine: &mut Engine) {
    let mut common: Option<Vec<Lit>> = None;
    for &case in cases.iter().filter(|_| whole != Lit::TRUE) {
        if is_possible(whole, engine) {
            let first = engine.cdcl.trail.lits().len();
            if is_possible(case, engine) {
                let trail = &engine.cdcl.trail;
                common.get_or_insert_with(|| trail.lits()[first..].to_vec()).retain(|&lit| trail.is_true(lit));
            }
        }
        engine.backjump(0);
        if common.as_ref().is_some_and(Vec::is_empty) {
            return;
        }
    }
    // The first are the causes of the others.
    let common = common.unwrap_or_default();
    for _ in 0..MOST_LIFTED {
        let is_open = is_possible(whole, engine);
        let missing = common.iter().copied().find(|&lit| is_open && !engine.cdcl.trail.is_true(lit));
        engine.backjump(0);
        let Some(lit) = missing else { return };
        engine.cdcl.add_clause(&[!whole, lit]);
        if !engine.propagate().unwrap_or(true) {
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::lits;

    #[test]
    fn what_all_cases_need_is_lifted() {
        let mut engine = Engine::default();
        let [whole, one, other, needed, free] = lits(&mut engine.cdcl);
        for clause in [&[!whole, one, other][..], &[!one, needed], &[!other, needed], &[!one, free]] {
            engine.cdcl.add_clause(clause);
        }
        lift(whole, &[one, other], &mut engine);
        assert!(is_possible(whole, &mut engine));
        assert!(engine.cdcl.trail.is_true(needed) && engine.cdcl.trail.is_unassigned(free));
    }

    #[test]
    fn literals_with_contrary_conditions_exclude_each_other() {
        let mut engine = Engine::default();
        let [condition, then, otherwise, free] = lits(&mut engine.cdcl);
        engine.cdcl.add_clause(&[!then, condition]);
        engine.cdcl.add_clause(&[!otherwise, !condition]);
        assert!(are_exclusive(&[then, otherwise], |_, _| false, &mut engine));
        assert!(!are_exclusive(&[then, otherwise, free], |_, _| false, &mut engine));
        assert!(are_exclusive(&[then, otherwise, free], |_, other| other == 2, &mut engine));
    }
}
