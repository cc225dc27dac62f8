//! Which columns hold symbolic values, and what has been found out about their uses.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use crate::compile::draft::Draft;
use crate::program::{Atom, PredId};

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
    /// The predicates that the draft at a place reads as atoms, with the reason.
    pub spelled: BTreeMap<(usize, PredId), &'static str>,
    /// The places of the drafts that can have no symbolic value at all, with the reason.
    pub plain: BTreeMap<usize, &'static str>,
    /// From each origin to the columns that its values go to.
    pub flows: BTreeSet<(Origin, Origin)>,
    /// The flows within a recursion, from their columns to their origins. No spelling can cut those.
    pub ties: BTreeSet<(Origin, Origin)>,
    /// The origins whose values are tested for equality, and those that arithmetic is done on.
    pub joined: BTreeSet<Origin>,
    pub computed: BTreeSet<Origin>,
    /// Those whose values are compared with other symbolic ones: for equality, and for their order.
    pub equated: BTreeSet<Origin>,
    pub ordered: BTreeSet<Origin>,
    /// Those whose values meet other symbolic ones, in a body or in an aggregate, or a table under negation. Atoms would
    /// need each combination.
    pub paired: BTreeSet<Origin>,
}

impl Plan {
    pub fn refuse(&mut self, origins: impl IntoIterator<Item = Origin>, reason: &'static str) {
        for origin in origins {
            self.refused.entry(origin).or_insert(reason);
        }
    }

    /// Refuses each column of the atom's predicate.
    pub fn refuse_all(&mut self, atom: &Atom, reason: &'static str) {
        self.refuse((0..atom.args.len()).map(|column| Origin::Column(atom.pred, column)), reason);
    }

    /// Takes all symbolic values from a draft: it reads atoms, and what it derives has to be atoms.
    pub fn make_plain(&mut self, place: usize, draft: &Draft, reason: &'static str) {
        self.plain.entry(place).or_insert(reason);
        self.refuse((0..draft.body.aggregates.len()).map(|number| Origin::Aggregate(place, number)), reason);
        draft.heads().into_iter().for_each(|(head, _)| self.refuse_all(head, reason));
    }

    pub fn has_column(&self, pred: PredId) -> bool {
        self.columns.range((pred, 0)..=(pred, usize::MAX)).next().is_some()
    }

    /// How much has been given up. It only grows.
    pub fn concessions(&self) -> usize {
        self.refused.len() + self.spelled.len() + self.plain.len()
    }

    /// Keeps what has been given up, and forgets all that follows from other seeds than these.
    pub fn start_over(&mut self, seeds: impl Iterator<Item = (PredId, usize)>) {
        let Self { refused, spelled, plain, .. } = std::mem::take(self);
        let columns = seeds.filter(|&(pred, column)| !refused.contains_key(&Origin::Column(pred, column))).collect();
        *self = Self { columns, refused, spelled, plain, ..Self::default() };
    }

    /// Refuses all that is tied to what is refused.
    pub fn refuse_upstream(&mut self) {
        let mut todo: Vec<(Origin, &'static str)> =
            self.refused.iter().map(|(&origin, &reason)| (origin, reason)).collect();
        while let Some((to, reason)) = todo.pop() {
            for &(_, from) in self.ties.range((to, Origin::Column(PredId(0), 0))..).take_while(|flow| flow.0 == to) {
                if let Entry::Vacant(entry) = self.refused.entry(from) {
                    entry.insert(reason);
                    todo.push((from, reason));
                }
            }
        }
    }

    /// The origin, and the columns that its values come to.
    pub fn downstream(&self, start: Origin) -> BTreeSet<Origin> {
        let (mut todo, mut seen) = (vec![start], BTreeSet::from([start]));
        while let Some(from) = todo.pop() {
            let onwards = self.flows.range((from, Origin::Column(PredId(0), 0))..).take_while(|flow| flow.0 == from);
            todo.extend(onwards.map(|flow| flow.1).filter(|&to| seen.insert(to)));
        }
        seen
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refusal_spreads_only_along_ties() {
        let [first, second, third] = [3, 4, 5].map(|pred| Origin::Column(PredId(pred), 0));
        let mut plan = Plan { flows: [(first, second), (second, third)].into(), ..Plan::default() };
        plan.ties.insert((third, second));
        assert_eq!(plan.downstream(first), [first, second, third].into());
        plan.refuse([third], NAMES_THINGS);
        plan.refuse_upstream();
        assert_eq!(Vec::from_iter(plan.refused.into_keys()), [second, third]);
    }
}
