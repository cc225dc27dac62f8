//! Many bounds on one sum. Each would need a copy of all terms, so they become the bounds of one integer variable.

use crate::ground::steps::stepped;
use crate::propagate::{Encoder, Engine, Form, TooLarge};
use crate::store::Lit;

const FEWEST_BOUNDS: usize = 16;
const FEWEST_COPIED_TERMS: usize = 10_000;

pub(super) fn are_many(bounds: usize, terms: usize) -> bool {
    bounds >= FEWEST_BOUNDS && bounds * terms >= FEWEST_COPIED_TERMS
}

/// Makes each gate true exactly if the weights of the true literals reach its bound. Only on level 0.
pub(super) fn define_all(gates: &[(Lit, i128)], terms: &[(Lit, i128)], engine: &mut Engine) -> Result<(), TooLarge> {
    let (mut encoder, mut sum) = (Encoder::default(), Form::default());
    for &(lit, weight) in &stepped(terms.iter().copied(), engine) {
        sum.add(weight, &encoder.indicator(lit, engine));
    }
    let (view, Engine { cdcl, propagators, .. }) = (encoder.view(sum, engine)?, engine);
    for &(gate, bound) in gates {
        let reaches = propagators.integers.at_least(view, bound, cdcl);
        [true, false].into_iter().for_each(|value| cdcl.add_clause(&[gate.with(value), reaches.with(!value)]));
    }
    Ok(())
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
}
