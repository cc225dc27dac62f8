//! Which columns hold symbolic values, and what has been found out about their uses.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use crate::program::PredId;

pub(super) const NAMES_THINGS: &str = "its values are tested for equality, as names are";

/// Where a symbolic value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    Column(PredId, usize),
    /// By the places of the draft and of the aggregate.
    Aggregate(usize, usize),
    /// The value that the rule at hand offers.
    Offer,
}

#[derive(Default)]
pub(super) struct Plan {
    pub columns: BTreeSet<(PredId, usize)>,
    /// What has to stay atoms, with the reason.
    pub refused: BTreeMap<Origin, &'static str>,
    /// From each origin to the columns that its values go to.
    pub flows: BTreeSet<(Origin, Origin)>,
    /// The origins whose values are tested for equality, and those that arithmetic is done on.
    pub joined: BTreeSet<Origin>,
    pub computed: BTreeSet<Origin>,
    /// Those whose values meet other symbolic ones, in a body or in an aggregate, or a table under negation. Atoms would
    /// need each combination.
    pub paired: BTreeSet<Origin>,
    /// Some rule cannot be rewritten at all.
    pub is_hopeless: bool,
}

impl Plan {
    pub fn refuse(&mut self, origins: impl IntoIterator<Item = Origin>, reason: &'static str) {
        for origin in origins {
            self.refused.entry(origin).or_insert(reason);
        }
    }

    /// Lets values flow into a column. If that is refused, so are they.
    pub fn flow(&mut self, origins: &[Origin], pred: PredId, column: usize) {
        let target = Origin::Column(pred, column);
        match self.refused.get(&target) {
            Some(reason) => self.refuse(origins.iter().copied(), reason),
            None => {
                self.columns.insert((pred, column));
                self.flows.extend(origins.iter().map(|&origin| (origin, target)));
            }
        }
    }

    /// Refuses all that flows into what is refused.
    pub fn refuse_upstream(&mut self) {
        let backwards: BTreeSet<(Origin, Origin)> = self.flows.iter().map(|&(from, to)| (to, from)).collect();
        let mut todo: Vec<(Origin, &'static str)> =
            self.refused.iter().map(|(&origin, &reason)| (origin, reason)).collect();
        while let Some((to, reason)) = todo.pop() {
            for &(_, from) in backwards.range((to, Origin::Column(PredId(0), 0))..).take_while(|flow| flow.0 == to) {
                if let Entry::Vacant(entry) = self.refused.entry(from) {
                    entry.insert(reason);
                    todo.push((from, reason));
                }
            }
        }
    }

    /// Whether the values of an origin come to one of these.
    pub fn reaches(&self, start: Origin, ends: &BTreeSet<Origin>) -> bool {
        let (mut todo, mut seen) = (vec![start], BTreeSet::from([start]));
        while let Some(from) = todo.pop() {
            let onwards = self.flows.range((from, Origin::Column(PredId(0), 0))..).take_while(|flow| flow.0 == from);
            todo.extend(onwards.map(|flow| flow.1).filter(|&to| seen.insert(to)));
        }
        !seen.is_disjoint(ends)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refusal_goes_back_to_what_flows_into_the_column() {
        let (mut plan, sum) = (Plan::default(), Origin::Aggregate(0, 0));
        plan.flow(&[sum], PredId(1), 0);
        plan.flow(&[Origin::Column(PredId(1), 0)], PredId(2), 0);
        assert!(plan.reaches(sum, &BTreeSet::from([Origin::Column(PredId(2), 0)])));
        plan.refuse([Origin::Column(PredId(1), 0)], "a reason");
        plan.flow(&[sum], PredId(1), 0);
        assert_eq!(plan.refused[&sum], "a reason");
    }
}
