//! New facts as a [layer](super::Layer): a copy of just the rules that they reach.
//!
//! Grounding looks for the instances of those that have a new atom. Whether they leave the old instances as they were
//! shows only then.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::compiled::{Compiled, Stratum};
use super::layer::{Layer, Link};
use super::rule::{Head, Layering, Pred, PredId, Role, Rule};
use super::tables::ChangedTable;
use crate::base::Lists;

/// Some predicates with all that depend on them, and the places of the rules that read any of those.
struct Reach {
    preds: BTreeSet<PredId>,
    rules: BTreeSet<usize>,
}

impl Reach {
    fn is_negated_in(&self, rule: &Rule) -> bool {
        rule.body.negative.iter().any(|negative| self.preds.contains(&negative.atom.pred))
    }
}

impl Compiled {
    /// The rules that read a predicate.
    pub fn readers_of(&self, pred: PredId) -> &[u32] {
        let index = || {
            let mut readers = Lists::default();
            for (number, rule) in (0..).zip(&self.rules) {
                self.read_by(rule).for_each(|read| readers.push(read.index(), number));
            }
            readers
        };
        self.readers.get_or_init(index).get(pred.index())
    }

    pub fn readers_of_stratum<'a>(&'a self, stratum: &'a Stratum) -> impl Iterator<Item = usize> + 'a {
        stratum.preds.iter().flat_map(|&pred| self.readers_of(pred)).map(|&rule| rule as usize)
    }

    /// All that depends on some predicates.
    fn reach_from(&self, preds: impl Iterator<Item = PredId>) -> Reach {
        let mut todo: Vec<PredId> = preds.collect();
        let mut reach = Reach { preds: todo.iter().copied().collect(), rules: BTreeSet::new() };
        while let Some(pred) = todo.pop() {
            for number in self.readers_of(pred).iter().map(|&number| number as usize) {
                let head = self.rules[number].head.atom();
                reach.rules.insert(number);
                todo.extend(head.map(|head| head.pred).filter(|&head| reach.preds.insert(head)));
            }
        }
        reach
    }

    /// Whether a change to these predicates may be one to the costs.
    pub fn reaches_costs(&self, changed: Vec<PredId>) -> bool {
        self.rules_of(self.costs).next().is_none() || self.reach_from(changed.into_iter()).preds.contains(&self.costs)
    }

    /// The places of the rules that longer tables reach, if those can make a layer.
    pub fn rules_to_repeat(&self, tables: &[ChangedTable]) -> Option<Vec<usize>> {
        let mut preds = tables.iter().filter_map(|changed| self.find_pred(changed.signature));
        let reach = self.reach_from(preds.clone());
        let is_plain = |pred: &PredId| !self.pred(*pred).is_seen_above && Some(*pred) != self.edges;
        let is_possible = preds.all(|pred| self.is_input(pred))
            && reach.preds.iter().all(is_plain)
            && reach.rules.iter().all(|&rule| self.can_repeat(rule, &reach));
        is_possible.then(|| reach.rules.into_iter().collect())
    }

    /// Whether it is worth looking for just the new instances of a rule that has been reached.
    fn can_repeat(&self, rule: usize, reach: &Reach) -> bool {
        let rule = &self.rules[rule];
        match &rule.head {
            Head::Disjunct(_) | Head::External(..) => false,
            // Facts that may be lost are updated at less cost than finding that out would have.
            Head::Normal(head) if self.pred(head.pred).is_fixed => !reach.is_negated_in(rule),
            Head::Normal(head) => !matches!(self.pred(head.pred).role, Role::Disjunction | Role::Modifier { .. }),
            Head::Aggregate(_) => !self.read_by(rule).all(|pred| self.follows_from_facts(pred)),
            Head::Choice(_) | Head::Constraint => true,
        }
    }

    /// As far as the predicate and the bodies of its rules tell.
    fn follows_from_facts(&self, pred: PredId) -> bool {
        self.pred(pred).is_fixed
            || self
                .rules_of(pred)
                .all(|rule| !rule.head.is_choice() && self.read_by(rule).all(|read| self.pred(read).is_fixed))
    }

    /// Takes over the tables, and gives the layer that grounds what they add.
    pub fn add_facts(&mut self, tables: Vec<ChangedTable>, rules: Vec<usize>) -> Layer {
        let grown = self.take_tables(tables);
        self.stratify_new_preds();
        let mentioned = rules.iter().map(|&rule| &self.rules[rule]).flat_map(|rule| {
            let projected = rule.body.negative.iter().filter_map(|negative| negative.projects.as_deref());
            self.read_by(rule).chain(rule.head.atom().into_iter().chain(projected).map(|atom| atom.pred))
        });
        let mut preds: BTreeSet<PredId> = mentioned.chain(grown).collect();
        let elements =
            |pred: &PredId| if let Role::Aggregate(own) = self.pred(*pred).role { Some(own.elements) } else { None };
        preds.extend(preds.iter().filter_map(elements).collect::<Vec<_>>());
        let (program, links) = self.excerpt(&preds, &rules);
        Layer { program, links, repeated: rules }
    }

    /// Some rules as a program of their own. `preds` has all that they mention.
    fn excerpt(&self, preds: &BTreeSet<PredId>, rules: &[usize]) -> (Self, Vec<Link>) {
        let mut program = Self { repeats_rules: true, ..Self::new(self.sources.clone()) };
        let mut own =
            |below: PredId| if self.sinks().contains(&below) { below } else { program.new_pred(Role::Helper, 0) };
        let links: Vec<Link> = preds.iter().map(|&below| Link { own: own(below), below }).collect();
        let name = |pred: PredId| Some(links[links.binary_search_by_key(&pred, |link| link.below).ok()?].own);
        let mut strata = BTreeMap::<u32, Vec<PredId>>::new();
        for link in &links {
            let below = self.pred(link.below);
            let role = below.role.renamed(name).expect("a role mentions only linked predicates");
            program.preds[link.own.index()] = Pred { role, layering: Layering::Imported, ..below.clone() };
            Arc::make_mut(&mut program.facts)
                .extend(self.facts.get(&link.below).map(|table| (link.own, table.clone())));
            strata.entry(self.stratum_of[link.below.index()]).or_default().push(link.own);
        }
        let unlinked = self.sinks().into_iter().filter(|sink| !preds.contains(sink)).map(|sink| vec![sink]);
        program.stratum_of.resize(program.preds.len(), 0);
        for preds in unlinked.chain(strata.into_values()) {
            preds.iter().for_each(|pred| program.stratum_of[pred.index()] = program.strata.len() as u32);
            program.strata.push(Stratum { preds, rules: Vec::new() });
        }
        for &rule in rules {
            let rule = self.rules[rule].renamed(name).expect("a rule mentions only linked predicates");
            if let Some(head) = rule.head.atom() {
                program.strata[program.stratum_of[head.pred.index()] as usize].rules.push(program.rules.len());
            }
            program.rules.push(rule);
        }
        (program, links)
    }
}
