//! The order in which predicates are grounded.

use super::Compiled;
use super::graph::Graph;
use super::rule::{PredId, Role, Rule};

/// Predicates that depend on each other positively, and so share a regime.
pub(crate) struct Stratum {
    pub preds: Vec<PredId>,
    /// In the order of the program, which has helpers before the rules that use them.
    pub rules: Vec<usize>,
}

impl Compiled {
    /// The predicates whose possible atoms must be known before the rule can be instantiated in full.
    pub fn prerequisites<'a>(&'a self, rule: &'a Rule) -> impl Iterator<Item = PredId> + 'a {
        let aggregate_of =
            |pred: PredId| if let Role::Aggregate(aggregate) = self.pred(pred).role { Some(aggregate) } else { None };
        let is_judged = |pred: &PredId| matches!(self.pred(*pred).role, Role::Aggregate(_) | Role::Verdict);
        let negated = rule.body.negative.iter().map(|negative| negative.atom.pred).filter(is_judged);
        let elements = rule.head.atom().and_then(|head| aggregate_of(head.pred)).map(|aggregate| aggregate.elements);
        rule.body.positive.iter().map(|atom| atom.pred).chain(negated).chain(elements)
    }

    /// Orders the predicates so that each comes after all that it depends on, or at least positively.
    pub(super) fn stratify(&mut self) {
        let (mut positive, mut all) = (Graph::new(self.preds.len()), Graph::new(self.preds.len()));
        for rule in &self.rules {
            let Some(head) = rule.head.atom() else { continue };
            for pred in self.prerequisites(rule) {
                positive.add(head.pred.index(), pred.index());
                all.add(head.pred.index(), pred.index());
            }
            rule.body.negative.iter().for_each(|negative| all.add(head.pred.index(), negative.atom.pred.index()));
        }
        let (positive, all) = (positive.components(), all.components());
        let mut groups: Vec<&[u32]> = positive.members().collect();
        groups.sort_by_key(|members| all.of(members[0] as usize));
        self.stratum_of = vec![0; self.preds.len()];
        for (number, members) in groups.into_iter().enumerate() {
            members.iter().for_each(|&pred| self.stratum_of[pred as usize] = number as u32);
            self.strata.push(Stratum { preds: members.iter().map(|&pred| PredId(pred)).collect(), rules: Vec::new() });
        }
        for (number, rule) in self.rules.iter().enumerate() {
            if let Some(head) = rule.head.atom() {
                self.strata[self.stratum_of[head.pred.index()] as usize].rules.push(number);
            }
        }
    }

    /// Marks these predicates, and all their prerequisites.
    pub fn with_prerequisites(&self, mut marked: Vec<bool>) -> Vec<bool> {
        for stratum in self.strata.iter().rev() {
            if stratum.preds.iter().any(|pred| marked[pred.index()]) {
                let rules = stratum.rules.iter().map(|&rule| &self.rules[rule]);
                rules.flat_map(|rule| self.prerequisites(rule)).for_each(|pred| marked[pred.index()] = true);
            }
        }
        marked
    }
}
