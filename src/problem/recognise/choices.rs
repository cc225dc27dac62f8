//! The sets of literals of which at most one is true, however that is stated.

use super::circuit::Circuit;
use crate::base::{Lists, Lit};
use crate::problem::data::Problem;

/// At most one of the literals is true, at least while some condition holds.
pub(super) struct Choice {
    pub members: Vec<Lit>,
    pub is_exact: bool,
}

pub(super) struct Choices {
    /// The exact ones come first.
    pub all: Vec<Choice>,
    /// For each literal, those that it is in.
    of: Lists<u32, 2>,
}

impl Choices {
    pub fn new(problem: &Problem, circuit: &Circuit) -> Self {
        let mut all = Vec::new();
        all.extend(
            problem.groups.iter().map(|group| Choice { members: group.members.to_vec(), is_exact: group.is_exact }),
        );
        let mut add =
            |members: Vec<Lit>| all.extend((members.len() > 1).then_some(Choice { members, is_exact: false }));
        for threshold in problem.thresholds.iter().filter(|threshold| threshold.gate.var() != Lit::TRUE.var()) {
            if threshold.bound == 2 && threshold.terms.iter().all(|term| term.1 == 1) {
                add(threshold.terms.iter().map(|term| term.0).collect());
            }
        }
        for sum in problem.sources.iter().filter_map(|source| circuit.sum_of(problem, source)) {
            if sum.most == 1 && sum.terms.iter().all(|term| term.1 == 1) {
                add(sum.terms.iter().map(|term| term.0).collect());
            }
        }
        all.sort_by_key(|choice| !choice.is_exact);
        let mut of = Lists::default();
        for (number, choice) in (0..).zip(&all) {
            choice.members.iter().for_each(|member| of.push(member.index(), number));
        }
        Self { all, of }
    }

    pub fn of(&self, lit: Lit) -> &[u32] {
        self.of.get(lit.index())
    }

    pub fn has(&self, lit: Lit) -> bool {
        !self.of(lit).is_empty()
    }
}
