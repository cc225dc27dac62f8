//! Several bounds on one sum. If they are many, they become the bounds of one integer variable, since each would need a
//! copy of all terms.

use crate::base::{Lit, Tuning};
use crate::engine::Engine;
use crate::ground::steps::stepped;
use crate::problem::Form;
use crate::propagate::{Encoder, TooLarge};

pub(super) fn are_many(bounds: usize, terms: usize, tuning: &Tuning) -> bool {
    bounds >= tuning.fewest_shared_bounds && bounds * terms >= tuning.fewest_copied_terms
}

/// Makes each gate true exactly if the weights of the true literals reach its bound. Only on level 0.
pub(super) fn define_all(gates: &[(Lit, i128)], terms: &[(Lit, i128)], engine: &mut Engine) -> Result<(), TooLarge> {
    let (mut encoder, mut sum) = (Encoder::default(), Form::default());
    for &(lit, weight) in &stepped(terms.iter().copied(), engine) {
        sum.add(weight, &encoder.indicator(lit, engine));
    }
    let view = encoder.view(sum, engine)?;
    for &(gate, bound) in gates {
        let reaches = engine.propagators.integers.at_least(view, bound, &mut engine.cdcl);
        engine.define(gate, &[reaches]);
    }
    Ok(())
}

/// Lets each gate of one sum imply the one before, given in ascending order of their bounds. If most of the intervals
/// between them are asked about, as by `N = #count { ... }`, these become a group. Only on level 0.
pub(super) fn order_gates(gates: &[(Lit, i128)], engine: &mut Engine) {
    let cdcl = &mut engine.cdcl;
    debug_assert!(gates.is_sorted_by_key(|gate| gate.1));
    gates.windows(2).for_each(|pair| cdcl.add_clause(&[!pair[1].0, pair[0].0]));
    let asked = gates.windows(2).filter(|pair| cdcl.gates.has_pair(pair[0].0, !pair[1].0)).count();
    if asked > 1 && 3 * asked >= gates.len() {
        let ends: Vec<Lit> =
            [Lit::TRUE].into_iter().chain(gates.iter().map(|gate| gate.0)).chain([Lit::FALSE]).collect();
        let intervals = ends.windows(2).map(|pair| engine.all([pair[0], !pair[1]])).filter(|&lit| lit != Lit::FALSE);
        let intervals: Vec<Lit> = intervals.collect();
        // Deciding what a count is to be makes a constraint of what the program only wanted to know.
        ends.iter().chain(&intervals).for_each(|lit| engine.cdcl.order.make_passive(lit.var()));
        engine.groups.add_at_most_one(&intervals);
        engine.groups.add_at_least_one(intervals.into_iter());
    }
}
#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::lits;

    #[test]
    fn the_gates_follow_the_sum_and_bound_it() {
        let mut engine = Engine::default();
        let [light, heavy, two, six] = lits(&mut engine.cdcl);
        define_all(&[(two, 2), (six, 6)], &[(light, 2), (heavy, 5)], &mut engine).unwrap();
        let implied = [light, !six].map(|lit| {
            engine.cdcl.decide(lit);
            assert!(engine.propagate().unwrap());
            [two, !heavy].map(|lit| engine.cdcl.trail.is_true(lit))
        });
        assert_eq!(implied, [[true, false], [true, true]]);
    }

    #[test]
    fn the_values_of_a_count_are_a_group() {
        let mut engine = Engine::default();
        let [one, two, three] = lits(&mut engine.cdcl);
        let values = [engine.cdcl.all([one, !two]), engine.cdcl.all([two, !three])];
        order_gates(&[(one, 1), (two, 2), (three, 3)], &mut engine);
        engine.groups.find_exact(&engine.cdcl.trail);
        assert!(engine.groups.is_exact(0) && engine.groups.members(0) == [!one, values[0], values[1], three]);
        engine.cdcl.decide(three);
        assert!(engine.propagate_units() && engine.cdcl.trail.is_true(one));
    }
}
