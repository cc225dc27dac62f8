//! Bounds on sums of literals, as clauses where a few will do, and otherwise as linear constraints.

use crate::base::Lit;
use crate::cdcl::Trail;
use crate::engine::Engine;
use crate::problem::Threshold;

/// A sum of weighted literals and a bound that it is to reach. All weights are positive, and no variable occurs twice.
struct NormalSum {
    /// Heaviest first.
    terms: Vec<(Lit, i128)>,
    bound: i128,
}

impl NormalSum {
    /// Normalises a sum with weights of either sign.
    fn new(terms: impl IntoIterator<Item = (Lit, i128)>, mut bound: i128, trail: &Trail) -> Self {
        let mut by_var = Vec::new();
        for (lit, weight) in terms {
            if trail.is_true(lit) || trail.is_unassigned(lit) && !lit.is_positive() {
                bound -= weight;
            }
            if trail.is_unassigned(lit) {
                by_var.push((lit.var(), if lit.is_positive() { weight } else { -weight }));
            }
        }
        // The terms mostly come in a few sorted runs, which this sort merges.
        by_var.sort_by_key(|term| term.0);
        let mut terms = Vec::new();
        for same in by_var.chunk_by(|left, right| left.0 == right.0) {
            let weight: i128 = same.iter().map(|term| term.1).sum();
            bound -= weight.min(0);
            terms.extend((weight != 0).then_some((same[0].0.lit(weight > 0), weight.abs())));
        }
        terms.iter_mut().for_each(|term| term.1 = term.1.min(bound.max(1)));
        terms.sort_by_key(|term| -term.1);
        Self { terms, bound }
    }

    /// The threshold that this literal reaches on its own too. The bound must be positive.
    fn or(&self, lit: Lit, trail: &Trail) -> Self {
        let bound = self.bound;
        if trail.is_true(lit) || self.terms.iter().any(|term| term.0.var() == lit.var()) {
            return Self::new(self.terms.iter().copied().chain([(lit, bound)]), bound, trail);
        }
        debug_assert!(self.terms.iter().all(|term| trail.is_unassigned(term.0) && term.1 <= bound));
        let place = self.terms.partition_point(|term| term.1 == bound && term.0.var() < lit.var());
        let own = trail.is_unassigned(lit).then_some((lit, bound));
        Self { terms: [&self.terms[..place], own.as_slice(), &self.terms[place..]].concat(), bound }
    }

    fn total(&self) -> i128 {
        self.terms.iter().map(|term| term.1).sum()
    }

    /// Makes the threshold hold whenever the condition does.
    fn require_if(&self, condition: Lit, engine: &mut Engine) {
        let Engine { cdcl, propagators, groups, .. } = engine;
        let (lits, total) = (self.terms.iter().map(|term| term.0), self.total());
        let lightest = self.terms.last().map_or(0, |term| term.1);
        if cdcl.trail.is_true(condition) && (1..=total).contains(&self.bound) {
            if lightest >= self.bound {
                groups.add_at_least_one(lits.clone());
            }
            if total - 2 * lightest < self.bound {
                groups.add_at_most_one(&lits.clone().map(|lit| !lit).collect::<Vec<_>>());
            }
        }
        if self.bound <= 0 || cdcl.trail.is_false(condition) {
        } else if total < self.bound {
            cdcl.add_clause(&[!condition]);
        } else if lightest >= self.bound {
            cdcl.add_clause(&lits.chain([!condition]).collect::<Vec<_>>());
        } else if total - lightest < self.bound {
            lits.for_each(|lit| cdcl.add_clause(&[!condition, lit]));
        } else if self.terms.len() <= cdcl.tuning.most_paired_literals
            && total - 2 * lightest < self.bound
            && total - self.terms[0].1 >= self.bound
        {
            // Any one literal may be false, but no two.
            for (place, &(lit, _)) in self.terms.iter().enumerate() {
                self.terms[..place].iter().for_each(|other| cdcl.add_clause(&[!condition, lit, other.0]));
            }
        } else {
            let all = self.or(!condition, &cdcl.trail);
            propagators.linears.add(&all.terms, all.total() - all.bound, cdcl);
        }
    }
}

/// Allows at most one of the literals to be true. Only on level 0.
pub(crate) fn allow_one(lits: &[Lit], engine: &mut Engine) {
    engine.state(|problem| {
        let terms = lits.iter().map(|&lit| (lit, 1)).collect();
        problem.thresholds.push(Threshold { gate: Lit::FALSE, terms, bound: 2 });
    });
    NormalSum::new(lits.iter().map(|&lit| (lit, -1)), -1, &engine.cdcl.trail).require_if(Lit::TRUE, engine);
}

/// Makes the gate true exactly if the weights of the true literals reach the bound. Only on level 0, and only if the
/// magnitudes of the weights add up to 64 bits.
pub(crate) fn define_threshold(gate: Lit, terms: &[(Lit, i128)], bound: i128, engine: &mut Engine) {
    NormalSum::new(terms.iter().copied(), bound, &engine.cdcl.trail).require_if(gate, engine);
    let negated = terms.iter().map(|&(lit, weight)| (lit, -weight));
    NormalSum::new(negated, 1 - bound, &engine.cdcl.trail).require_if(!gate, engine);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::mix;
    use crate::cdcl::testing::lits;

    #[test]
    fn the_gate_follows_from_every_assignment_of_the_terms() {
        for seed in 0..300 {
            let mut engine = Engine::default();
            let ([gate], inputs) = (lits(&mut engine.cdcl), lits::<4>(&mut engine.cdcl));
            let draw = |salt: u64, most: u64| i128::from(mix(seed * 100 + salt) % most);
            let term =
                |place| (inputs[draw(place, 4) as usize].with(draw(10 + place, 2) == 0), draw(20 + place, 7) - 2);
            let (terms, bound) = ((0..5).map(term).collect::<Vec<_>>(), draw(30, 9) - 2);
            define_threshold(gate, &terms, bound, &mut engine);
            for bits in 0..16 {
                assert!(engine.propagate_units());
                for (place, lit) in inputs.into_iter().enumerate() {
                    engine.cdcl.decide(lit.with(bits >> place & 1 == 1));
                    assert!(engine.propagate_units());
                }
                let sum: i128 = terms.iter().filter(|term| engine.cdcl.trail.is_true(term.0)).map(|term| term.1).sum();
                assert!(engine.cdcl.trail.is_true(gate.with(sum >= bound)), "seed {seed}");
                engine.backjump(0);
            }
        }
    }
}
