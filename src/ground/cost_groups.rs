//! Costs of literals that exclude each other, written as steps: "at least the second cheapest", and so on.
//!
//! Each model then pays for the cheapest member outright, and for a step as soon as all cheaper members are false. So a
//! partial assignment has a far better lower bound, and a core is about a step, not about one member.

use rustc_hash::FxHashMap;

use crate::limits::reserve;
use crate::propagate::Engine;
use crate::store::{Lit, Var};

/// Adds the terms of one level to the objective. Only on level 0.
pub(super) fn add_terms(terms: impl Iterator<Item = (Lit, i128)>, level: usize, engine: &mut Engine) {
    // What each variable costs more if it is true.
    let (mut prices, mut order, mut constant) = (FxHashMap::<Var, i128>::default(), Vec::new(), 0);
    for (lit, weight) in terms {
        reserve(&mut prices, 1);
        reserve(&mut order, 1);
        order.push(lit.var());
        *prices.entry(lit.var()).or_default() += if lit.is_positive() { weight } else { -weight };
        constant += if lit.is_positive() { 0 } else { weight };
    }
    let mut groups: Vec<u32> = (0..engine.groups.len()).collect();
    groups.sort_by_key(|&group| !engine.groups.is_exact(group));
    for group in groups {
        let trail = &engine.cdcl.trail;
        let members = engine.groups.members(group).iter().copied().filter(|&lit| !trail.is_false(lit));
        let priced = members.clone().filter(|lit| prices.contains_key(&lit.var())).count();
        if priced < 2 || members.clone().any(|lit| trail.is_true(lit)) {
            continue;
        }
        let mut take = |lit: Lit| {
            let price = prices.remove(&lit.var()).unwrap_or(0);
            constant += if lit.is_positive() { 0 } else { price };
            (if lit.is_positive() { price } else { -price }, lit)
        };
        let mut members: Vec<(i128, Lit)> = members.map(&mut take).collect();
        if !engine.groups.is_exact(group) {
            members.retain(|member| member.0 != 0);
            members.push((0, !engine.cdcl.any(members.iter().map(|member| member.1))));
        }
        add_steps(members, level, engine);
    }
    let Engine { cdcl, propagators, .. } = engine;
    propagators.objective.add(Lit::TRUE, level, constant, &cdcl.trail);
    for var in order {
        propagators.objective.add(var.lit(true), level, prices.remove(&var).unwrap_or(0), &cdcl.trail);
    }
}

/// Exactly one of the members must be true.
fn add_steps(mut members: Vec<(i128, Lit)>, level: usize, Engine { cdcl, propagators, .. }: &mut Engine) {
    members.sort_unstable();
    let (mut step, mut price) = (Lit::FALSE, members[members.len() - 1].0);
    for same in members.chunk_by(|left, right| left.0 == right.0).rev() {
        propagators.objective.add(step, level, price - same[0].0, &cdcl.trail);
        same.iter().for_each(|member| cdcl.add_clause(&[!member.1, !step]));
        (step, price) = (cdcl.any(same.iter().map(|member| member.1).chain([step])), same[0].0);
    }
    cdcl.add_clause(&[step]);
    propagators.objective.add(Lit::TRUE, level, price, &cdcl.trail);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::lits;

    #[test]
    fn a_group_costs_its_cheapest_member_that_is_not_false() {
        let mut engine = Engine::default();
        let members: [Lit; 3] = lits(&mut engine.cdcl);
        engine.groups.add_at_most_one(&members);
        engine.groups.add_at_least_one(members.into_iter());
        engine.groups.find_exact(&engine.cdcl.trail);
        engine.propagators.objective.set_priorities(vec![0]);
        add_terms(members.into_iter().zip([5, -2, 9]), 0, &mut engine);
        for (decision, cost) in [(Lit::TRUE, -2), (!members[1], 5), (!members[0], 9)] {
            engine.cdcl.decide(decision);
            assert!(engine.propagate().unwrap());
            assert_eq!(engine.propagators.objective.costs(), [cost]);
        }
    }
}
