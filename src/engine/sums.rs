//! Linear constraints: the weights of the true literals must reach a bound.
//!
//! Each constraint counts its *slack*, the weight that it can still lose. A literal heavier than the slack must be
//! true, and the reason is the literals lost before it.

use super::counter::Counter;
use crate::base::{Buffer, Lit};
use crate::cdcl::{Cdcl, Reason, Tag, Trail};

/// The slack of a constraint that clauses have replaced. Its weights are too small to use it up.
const RETIRED: i64 = i64::MAX;

#[derive(Clone)]
struct Linear {
    /// Where its terms start, and its lost literals.
    start: usize,
    terms: u32,
    lost: u32,
    slack: i64,
    /// The literals in all its conflicts.
    blamed: u64,
}

#[derive(Clone, Default)]
pub(crate) struct Linears {
    constraints: Buffer<Linear>,
    /// Those of each constraint, heaviest first.
    terms: Buffer<(Lit, i64)>,
    /// Those of each constraint, in the order of the trail.
    lost: Buffer<Lit>,
    /// For each loss: the literal, the constraint, and the weight.
    losses: Buffer<(Lit, Tag, i64)>,
}

impl Linears {
    /// Adds a constraint over unassigned literals, heaviest first, on level 0.
    pub fn add(&mut self, terms: &[(Lit, i128)], slack: i128, cdcl: &mut Cdcl) {
        debug_assert!(cdcl.trail.level() == 0 && terms.is_sorted_by_key(|term| -term.1));
        let narrow = |weight: i128| i64::try_from(weight).expect("the weights add up to 64 bits");
        let (forced, terms) = terms.split_at(terms.partition_point(|term| term.1 > slack));
        forced.iter().for_each(|term| cdcl.add_clause(&[term.0]));
        if slack < 0 {
            return cdcl.add_clause(&[]);
        }
        let tag = Tag(self.constraints.len() as u32);
        self.constraints.push(Linear {
            start: self.terms.len(),
            terms: terms.len() as u32,
            lost: 0,
            slack: narrow(slack),
            blamed: 0,
        });
        self.terms.extend(terms.iter().map(|&(lit, weight)| (lit, narrow(weight))));
        self.lost.resize(self.terms.len(), Lit::FALSE);
        (0..).zip(terms).for_each(|(place, term)| cdcl.watch(term.0, tag, place));
    }

    pub fn len(&self) -> usize {
        self.constraints.len()
    }

    /// Replaces the constraints whose conflicts have cost more than their counters would. Only on level 0, with
    /// propagation complete. It may leave a conflict.
    pub(super) fn unfold(&mut self, cdcl: &mut Cdcl) {
        for constraint in self.constraints.iter_mut() {
            let is_due = constraint.blamed >= u64::from(constraint.terms) * cdcl.tuning.blame_per_counted_term;
            if !is_due || constraint.slack > RETIRED / 2 || !cdcl.is_quiet() {
                continue;
            }
            let mut terms = self.terms[constraint.start..][..constraint.terms as usize].to_vec();
            cdcl.add_work(terms.len() as u64);
            terms.retain(|term| cdcl.trail.is_unassigned(term.0));
            let counter = Counter::new(terms, constraint.slack);
            if counter.is_some_and(|counter| counter.add_if_worth(constraint.blamed, cdcl)) {
                constraint.slack = RETIRED;
            }
        }
    }
}

impl Linears {
    pub(super) fn falsify(&mut self, tag: Tag, term: u32, trail: &mut Trail) -> bool {
        let constraint = &mut self.constraints[tag.0 as usize];
        let terms = &self.terms[constraint.start..][..constraint.terms as usize];
        let (lit, weight) = terms[term as usize];
        debug_assert!(trail.is_false(lit) && constraint.lost < constraint.terms);
        self.lost[constraint.start + constraint.lost as usize] = lit;
        constraint.lost += 1;
        constraint.slack -= weight;
        self.losses.push((lit, tag, weight));
        if constraint.slack < 0 {
            constraint.blamed += u64::from(constraint.lost);
            trail.fail(self.lost[constraint.start..][..constraint.lost as usize].iter().copied());
            return false;
        }
        if terms[0].1 <= constraint.slack {
            return true;
        }
        // An earlier loss has seen to those that were too heavy for the slack before.
        let first = terms.partition_point(|term| term.1 > constraint.slack + weight);
        debug_assert!(terms[..first].iter().all(|term| !trail.is_unassigned(term.0)));
        for &(lit, _) in terms[first..].iter().take_while(|term| term.1 > constraint.slack) {
            if trail.is_unassigned(lit) {
                trail.assign(lit, Reason::Theory(tag));
            }
        }
        true
    }

    pub(super) fn explain(&self, tag: Tag, implied: Lit, trail: &Trail) -> &[Lit] {
        let constraint = &self.constraints[tag.0 as usize];
        let lost = &self.lost[constraint.start..][..constraint.lost as usize];
        &lost[..lost.partition_point(|&lit| trail.place_of(lit) < trail.place_of(implied))]
    }

    pub(super) fn undo(&mut self, trail: &Trail) {
        while let Some((_, tag, weight)) = self.losses.pop_if(|loss| trail.is_unassigned(loss.0)) {
            let constraint = &mut self.constraints[tag.0 as usize];
            constraint.slack += weight;
            constraint.lost -= 1;
        }
    }

    pub(super) fn memory(&self) -> usize {
        self.constraints.memory() + self.terms.memory() + self.lost.memory() + self.losses.memory()
    }
}

#[cfg(test)]
mod tests {
    use super::super::Engine;
    use super::*;
    use crate::cdcl::testing::lits;

    #[test]
    fn a_literal_is_explained_by_the_losses_before_it() {
        let mut engine = Engine::default();
        let [heavy, middle, light] = lits(&mut engine.cdcl);
        engine.propagators.linears.add(&[(heavy, 3), (middle, 2), (light, 1)], 3, &mut engine.cdcl);
        for lost in [light, middle] {
            engine.cdcl.decide(!lost);
            assert!(engine.propagate_units() && engine.cdcl.trail.is_true(heavy));
        }
        assert_eq!(engine.propagators.linears.explain(Tag(0), heavy, &engine.cdcl.trail), [light]);
        engine.backjump(0);
        assert_eq!(engine.propagators.linears.constraints[0].slack, 3);
    }
}
