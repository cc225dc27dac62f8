//! Weights of literals that exclude each other, written as steps: "at least the second lightest", and so on.
//!
//! Each model then has the lightest member's weight outright, and that of a step as soon as all lighter members are
//! false. So a partial assignment bounds the sum far better, and a core is about a step, not about one member.

use rustc_hash::FxHashMap;

use crate::base::{Buffer, Lit, Var, reserve};
use crate::engine::Engine;

/// Other terms that have the same sum in every model. Only on level 0.
pub(super) fn stepped(terms: impl Iterator<Item = (Lit, i128)>, engine: &mut Engine) -> Buffer<(Lit, i128)> {
    // What each variable weighs more if it is true.
    let (mut weights, mut order, mut constant) = (FxHashMap::<Var, i128>::default(), Buffer::default(), 0);
    for (lit, weight) in terms {
        reserve(&mut weights, 1);
        order.extend((!weights.contains_key(&lit.var())).then_some(lit.var()));
        *weights.entry(lit.var()).or_default() += if lit.is_positive() { weight } else { -weight };
        constant += if lit.is_positive() { 0 } else { weight };
    }
    let groups = &engine.groups;
    let mut met: Buffer<u32> =
        order.iter().flat_map(|var| [true, false].map(|value| groups.of(var.lit(value)))).flatten().copied().collect();
    met.sort_unstable_by_key(|&group| (!groups.is_exact(group), group));
    let mut steps = Buffer::default();
    for group in met.chunk_by(u32::eq).filter(|same| same.len() > 1).map(|same| same[0]) {
        let Engine { cdcl, groups, .. } = &*engine;
        let members = groups.members(group).iter().copied().filter(|&lit| !cdcl.trail.is_false(lit));
        if members.clone().filter(|lit| weights.contains_key(&lit.var())).count() < 2
            || members.clone().any(|lit| cdcl.trail.is_true(lit))
        {
            continue;
        }
        let take = |lit: Lit| {
            let weight = weights.remove(&lit.var()).unwrap_or(0);
            constant += if lit.is_positive() { 0 } else { weight };
            (if lit.is_positive() { weight } else { -weight }, lit)
        };
        let mut members: Vec<(i128, Lit)> = members.map(take).collect();
        if !groups.is_exact(group) {
            members.retain(|member| member.0 != 0);
            let some = union(members.iter().map(|member| member.1), engine);
            members.push((0, !some));
        }
        constant += add_steps(members, &mut steps, engine);
    }
    steps.extend(order.iter().filter_map(|var| Some((var.lit(true), weights.remove(var)?))));
    steps.push((Lit::TRUE, constant));
    steps
}

/// Exactly one of the members must be true. Gives the least weight.
fn add_steps(mut members: Vec<(i128, Lit)>, steps: &mut Buffer<(Lit, i128)>, engine: &mut Engine) -> i128 {
    members.sort_unstable();
    let known = engine.cdcl.trail.vars();
    let (mut step, mut weight) = (Lit::FALSE, members[members.len() - 1].0);
    for same in members.chunk_by(|left, right| left.0 == right.0).rev() {
        steps.push((step, weight - same[0].0));
        same.iter().for_each(|member| engine.cdcl.add_clause(&[!member.1, !step]));
        step = union(same.iter().map(|member| member.1).chain([step]), engine);
        weight = same[0].0;
    }
    engine.cdcl.add_clause(&[step]);
    // The first model is to come as fast as without costs.
    (known..engine.cdcl.trail.vars()).for_each(|var| engine.cdcl.order.make_passive(Var(var as u32)));
    weight
}

/// The literal that says that one of these is true, which exclude each other.
fn union(parts: impl Iterator<Item = Lit> + Clone, engine: &mut Engine) -> Lit {
    let whole = engine.any(parts.clone());
    engine.state(|problem| problem.unions.push([whole].into_iter().chain(parts)));
    whole
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::lits;

    #[test]
    fn a_group_weighs_as_its_lightest_member_that_is_not_false() {
        let mut engine = Engine::default();
        let members: [Lit; 3] = lits(&mut engine.cdcl);
        engine.groups.add_at_most_one(&members);
        engine.groups.add_at_least_one(members.into_iter());
        engine.groups.find_exact(&engine.cdcl.trail);
        let steps = stepped(members.into_iter().zip([5, -2, 9]), &mut engine);
        for (decision, cost) in [(Lit::TRUE, -2), (!members[1], 5), (!members[0], 9)] {
            engine.cdcl.decide(decision);
            assert!(engine.propagate().unwrap());
            assert_eq!(
                steps.iter().filter(|step| engine.cdcl.trail.is_true(step.0)).map(|step| step.1).sum::<i128>(),
                cost
            );
        }
    }
}
