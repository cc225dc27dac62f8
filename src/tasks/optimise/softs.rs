//! The costs of one level, as cores have rewritten them (OLL: Andres, Kaufmann, Matheis and Schaub).
//!
//! One literal of a core must be true. So its least weight goes from each of them into the lower bound, and is charged
//! again for each further one that is true. The costs are always the lower bound plus the weights of the true *softs*.

use rustc_hash::FxHashMap;

use super::totalizer::{Sum, Totalizers};
use crate::base::{Buffer, Lit, reserve};
use crate::cdcl::Cdcl;

pub(super) struct Soft {
    pub lit: Lit,
    pub weight: i128,
    /// If it says that at least this many literals of a core are true.
    count: Option<(Sum, usize)>,
}

#[derive(Default)]
pub(super) struct Softs {
    pub all: Buffer<Soft>,
    places: FxHashMap<Lit, usize>,
    /// How many of the objective's terms it has, and what the cores have shown them to cost at least.
    terms: usize,
    pub lower: i128,
    totalizers: Totalizers,
    /// The counts that are yet to become softs. Putting that off keeps the next cores small (Berg and Järvisalo).
    delayed: Buffer<(Sum, usize, i128)>,
}

impl Softs {
    /// Takes in the terms that are new, and tells whether there were any.
    pub fn catch_up(&mut self, terms: &[(Lit, i128)]) -> bool {
        let new = &terms[std::mem::replace(&mut self.terms, terms.len())..];
        new.iter().for_each(|&(lit, weight)| self.add(lit, weight, None));
        !new.is_empty()
    }

    fn add(&mut self, lit: Lit, weight: i128, count: Option<(Sum, usize)>) {
        reserve(&mut self.places, 1);
        let place = *self.places.entry(lit).or_insert(self.all.len());
        self.all.extend((place == self.all.len()).then_some(Soft { lit, weight: 0, count }));
        self.all[place].weight += weight;
    }

    /// Takes the places of softs that cannot all be false.
    pub fn relax(&mut self, core: &[usize]) {
        let Some(weight) = core.iter().map(|&place| self.all[place].weight).min().filter(|&weight| weight > 0) else {
            return;
        };
        self.lower += weight;
        for &place in core {
            self.all[place].weight -= weight;
            self.delayed.extend(self.all[place].count.map(|(sum, count)| (sum, count + 1, weight)));
        }
        if core.len() > 1 {
            let sum = self.totalizers.add(&core.iter().map(|&place| self.all[place].lit).collect::<Vec<_>>());
            self.delayed.push((sum, 2, weight));
        }
    }

    /// Makes softs of the delayed counts, and tells whether there were any.
    pub fn add_delayed(&mut self, cdcl: &mut Cdcl) -> bool {
        let delayed = std::mem::take(&mut self.delayed);
        for &(sum, count, weight) in &delayed {
            if let Some(lit) = self.totalizers.at_least(sum, count, cdcl) {
                self.add(lit, weight, Some((sum, count)));
            }
        }
        !delayed.is_empty()
    }

    /// Under the guard, forbids the softs that weigh more than the slack. They need not be assumed any longer.
    pub fn harden(&mut self, slack: i128, guard: Lit, cdcl: &mut Cdcl) {
        for soft in self.all.iter_mut().filter(|soft| soft.weight > slack) {
            cdcl.add_clause(&[!guard, !soft.lit]);
            soft.weight = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::{NoTheory, lits};

    #[test]
    fn relaxing_a_core_keeps_the_costs_of_its_models() {
        let (mut cdcl, mut softs) = (Cdcl::default(), Softs::default());
        let [light, heavy] = lits(&mut cdcl);
        softs.catch_up(&[(light, 2), (heavy, 5)]);
        softs.relax(&[0, 1]);
        assert!(softs.add_delayed(&mut cdcl));
        for (model, cost) in [([light, !heavy], 2), ([!light, heavy], 5), ([light, heavy], 7)] {
            cdcl.backjump(0, &mut NoTheory);
            model.into_iter().for_each(|lit| cdcl.decide(lit));
            assert!(cdcl.propagate_units(&mut NoTheory));
            let paid = softs.all.iter().filter(|soft| cdcl.trail.is_true(soft.lit));
            assert_eq!(softs.lower + paid.map(|soft| soft.weight).sum::<i128>(), cost);
        }
    }
}
