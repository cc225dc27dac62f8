//! Linear constraints: the weights of the true literals must reach a bound.
//!
//! Each constraint counts its *slack*, the weight that it can still lose. A literal heavier than the slack must be
//! true, and the reason is the literals lost before it.

use super::lit::Lit;
use super::trail::{Reason, Trail};

#[derive(Clone)]
struct Linear {
    /// Heaviest first.
    terms: Box<[(Lit, i64)]>,
    slack: i64,
    /// In the order of the trail.
    lost: Vec<Lit>,
}

#[derive(Clone, Default)]
pub(super) struct Linears {
    constraints: Vec<Linear>,
    /// For each loss: the literal, the constraint, and the weight.
    losses: Vec<(Lit, u32, i64)>,
    terms: usize,
}

impl Linears {
    /// Adds a constraint over unassigned literals, heaviest first, and gives its id.
    pub fn add(&mut self, terms: &[(Lit, i64)], slack: i64) -> u32 {
        self.terms += terms.len();
        self.constraints.push(Linear { terms: terms.into(), slack, lost: Vec::new() });
        self.constraints.len() as u32 - 1
    }

    /// Takes account of a term that has become false. Tells whether that went without conflict.
    pub fn falsify(&mut self, id: u32, term: u32, trail: &mut Trail) -> bool {
        let constraint = &mut self.constraints[id as usize];
        let (lit, weight) = constraint.terms[term as usize];
        constraint.slack -= weight;
        constraint.lost.push(lit);
        self.losses.push((lit, id, weight));
        if constraint.slack < 0 {
            trail.fail(constraint.lost.iter().copied());
            return false;
        }
        for &(lit, _) in constraint.terms.iter().take_while(|term| term.1 > constraint.slack) {
            if trail.is_unassigned(lit) {
                trail.assign(lit, Reason::Linear(id));
            }
        }
        true
    }

    pub fn reason(&self, id: u32, implied: Lit, trail: &Trail) -> &[Lit] {
        let lost = &self.constraints[id as usize].lost;
        &lost[..lost.partition_point(|&lit| trail.place_of(lit) < trail.place_of(implied))]
    }

    /// Gives back the weight of the literals that a backjump has unassigned.
    pub fn restore(&mut self, trail: &Trail) {
        while let Some((_, id, weight)) = self.losses.pop_if(|loss| trail.is_unassigned(loss.0)) {
            let constraint = &mut self.constraints[id as usize];
            constraint.slack += weight;
            constraint.lost.pop();
        }
    }

    pub fn len(&self) -> usize {
        self.constraints.len()
    }

    pub fn memory(&self) -> usize {
        self.terms * 24 + self.losses.len() * 16 + self.constraints.len() * 80
    }
}
