//! Which predicates and rules of a changed program are those of the program before.
//!
//! Both are compiled as a whole, so their predicates have different numbers. The program's own go by their names. A
//! helper goes by its statement and its rank among the helpers of that statement. That is only a guess, which finding
//! its rules again confirms or not.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::compiled::Compiled;
use super::numbers::IntegerPred;
use super::rule::{PredId, Role, Rule};
use crate::syntax::Span;

pub(crate) struct Correspondence {
    /// For each old predicate and each old rule, the same one in the new program.
    pub twins: Vec<Option<PredId>>,
    pub places: Vec<Option<usize>>,
    /// The predicates of the new program that have gained a rule, and those that have lost one.
    pub extended: BTreeSet<PredId>,
    pub reduced: BTreeSet<PredId>,
}

impl Correspondence {
    /// Only so many of the old rules count. The symbols of the new program must extend those of the old one.
    pub fn new(old: &Compiled, known: usize, new: &Compiled) -> Self {
        let twins = find_twins(old, new);
        let places = find_rules(old, known, new, &twins);
        let mut is_new = vec![true; new.rules.len()];
        places.iter().flatten().for_each(|&place| is_new[place] = false);
        let added = new.rules.iter().zip(is_new).filter(|(_, is_new)| *is_new);
        let lost = old.all_rules().zip(&places).filter(|(_, place)| place.is_none());
        Self {
            extended: added.filter_map(|(rule, _)| head_of(rule)).collect(),
            reduced: lost.filter_map(|(rule, _)| twins[head_of(rule)?.index()]).collect(),
            twins,
            places,
        }
    }

    pub fn has_lost_a_rule(&self) -> bool {
        self.places.contains(&None)
    }

    /// The twins of the predicates whose atoms still mean the same.
    pub fn namesakes(&self, new: &Compiled) -> Vec<Option<PredId>> {
        let means_the_same = |twin: &PredId| match new.pred(*twin).role {
            Role::User(_) => !new.pred(*twin).is_dormant,
            _ => !self.extended.contains(twin) && !self.reduced.contains(twin),
        };
        self.twins.iter().map(|twin| twin.filter(means_the_same)).collect()
    }

    /// Whether the costs depend on a rule or a fact that has come or gone.
    pub fn reaches_costs(&self, old: &Compiled, new: &Compiled) -> bool {
        let table = |program: &Compiled, pred| program.facts.get(&pred).map(Arc::as_ptr);
        let pairs = (0..).map(PredId).zip(&self.twins).filter_map(|(pred, twin)| Some((pred, (*twin)?)));
        let with_other_facts = pairs.filter(|&(pred, twin)| table(old, pred) != table(new, twin)).map(|(_, twin)| twin);
        let changed = with_other_facts.chain(self.extended.union(&self.reduced).copied());
        new.rules_of(new.costs).next().is_none() || new.reach_from(changed).preds.contains(&new.costs)
    }

    /// Whether the symbolic terms and the edges that an engine has been loaded with stand for the same.
    pub fn keeps_meanings(&self, old: &Compiled, new: &Compiled) -> bool {
        let (before, after) = (&old.numbers, &new.numbers);
        let rows = |program: &Compiled| program.numbers.preds.iter().map(|integer| integer.rows).collect::<Vec<_>>();
        let begins = |old: &[PredId], new: &[PredId]| {
            old.len() <= new.len() && old.iter().zip(new).all(|(pred, &twin)| self.twins[pred.index()] == Some(twin))
        };
        begins(&rows(old), &rows(new))
            && begins(&before.tables, &after.tables)
            && (before.has_costs, before.has_shown_terms) == (after.has_costs, after.has_shown_terms)
            && after.recursive.is_empty()
            && old.edges.is_some() == new.edges.is_some()
    }
}

fn head_of(rule: &Rule) -> Option<PredId> {
    rule.head.atom().map(|head| head.pred)
}

/// For each of the first old rules, its place among the new ones.
fn find_rules(old: &Compiled, known: usize, new: &Compiled, twins: &[Option<PredId>]) -> Vec<Option<usize>> {
    let mut candidates = FxHashMap::<(Span, Option<PredId>), VecDeque<usize>>::default();
    let mut contradictions = FxHashMap::default();
    for (place, rule) in new.rules.iter().enumerate() {
        match new.contradicted_by(rule) {
            Some(pred) => _ = contradictions.insert(pred, place),
            None => candidates.entry((rule.span, head_of(rule))).or_default().push_back(place),
        }
    }
    let find = |rule: &Rule| {
        let rule = rule.renamed(|pred| twins[pred.index()])?;
        // Each layer has such a constraint of its own.
        if let Some(pred) = new.contradicted_by(&rule) {
            return contradictions.get(&pred).copied();
        }
        let candidates = candidates.get_mut(&(rule.span, head_of(&rule)))?;
        std::iter::from_fn(|| candidates.pop_front()).find(|&place| new.rules[place] == rule)
    };
    old.all_rules().take(known).map(find).collect()
}

/// What a helper is known by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    /// The costs, shown terms, projected atoms, edges and tests, of which a program has one each.
    Single(usize),
    /// The rows, sources and offers of an integer predicate.
    Part(PredId, usize),
    Ranked(Span, u32),
}

fn find_twins(old: &Compiled, new: &Compiled) -> Vec<Option<PredId>> {
    let helpers: FxHashMap<Key, PredId> = helper_keys(new, Some).into_iter().map(|(pred, key)| (key, pred)).collect();
    let namesake = |pred| new.namesake(pred, old);
    let mut twins: Vec<_> = (0..old.preds.len() as u32).map(PredId).map(namesake).collect();
    for (pred, key) in helper_keys(old, namesake) {
        twins[pred.index()] = helpers.get(&key).copied();
    }
    // A role may mention another predicate, so a second round takes along those that mention a lost one.
    for _ in 0..2 {
        let is_same = |pred: PredId, twin: PredId| {
            let (before, after) = (old.pred(pred), new.pred(twin));
            (before.role.renamed(|pred| twins[pred.index()]), before.arity) == (Some(after.role), after.arity)
        };
        twins = (0..).map(PredId).zip(&twins).map(|(pred, twin)| twin.filter(|&twin| is_same(pred, twin))).collect();
    }
    twins
}

/// Those of the helpers that are in use. `name` gives the numbers by which the program's own predicates go in them.
fn helper_keys(program: &Compiled, name: impl Fn(PredId) -> Option<PredId>) -> Vec<(PredId, Key)> {
    let mut keys = vec![None; program.preds.len()];
    let singles = program.sinks().map(Some).into_iter().chain([program.edges, program.numbers.tests.map(|own| own.1)]);
    for (number, pred) in singles.enumerate().filter_map(|(number, pred)| Some((number, pred?))) {
        keys[pred.index()] = Some(Key::Single(number));
    }
    for IntegerPred { pred, rows, merged, .. } in &program.numbers.preds {
        let parts = merged.iter().flat_map(|merged| [merged.sources, merged.offers]);
        for (number, part) in [*rows].into_iter().chain(parts).enumerate() {
            keys[part.index()] = name(*pred).map(|pred| Key::Part(pred, number));
        }
    }
    // The statement of a helper is the first that derives it, or else the first that reads it.
    let mut spans = vec![None; program.preds.len()];
    let heads = program.all_rules().filter_map(|rule| Some((head_of(rule)?, rule.span)));
    let read = program.all_rules().flat_map(|rule| program.read_by(rule).map(|pred| (pred, rule.span)));
    heads.chain(read).for_each(|(pred, span)| _ = spans[pred.index()].get_or_insert(span));
    let mut counts = FxHashMap::default();
    let mut ranked = |span| Key::Ranked(span, *counts.entry(span).and_modify(|count| *count += 1).or_insert(0));
    let helpers = (0..keys.len() as u32).map(PredId).filter(|&pred| !matches!(program.pred(pred).role, Role::User(_)));
    helpers
        .filter_map(|pred| Some((pred, keys[pred.index()].or_else(|| spans[pred.index()].map(&mut ranked))?)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::testing::compiled;

    const OLD: &str = "d(1). { p(X) } :- d(X). q :- #count { X : p(X) } > 1. -p(2) :- not q. { x(1..900) } = 1. ";

    /// The first letters of the statements that have lost a rule.
    fn lost(changed: &str) -> String {
        let (old, new) = (compiled(OLD), compiled(changed));
        let places = Correspondence::new(&old, old.rules.len(), &new).places;
        let lost = old.rules.iter().zip(places).filter(|(_, place)| place.is_none());
        let mut letters: Vec<_> = lost.filter_map(|(rule, _)| old.sources.text(rule.span).chars().next()).collect();
        letters.dedup();
        letters.into_iter().collect()
    }

    #[test]
    fn added_statements_leave_all_rules_to_be_found() {
        for added in ["d(2).", "-p(3) :- q.", "r :- #count { X : d(X), not p(X) } = 1, x(Y), Y > 7.", "x(3) :- q."] {
            assert_eq!(lost(&format!("{OLD}{added}")), "", "{added}");
        }
    }

    #[test]
    fn a_changed_statement_loses_only_its_own_rules() {
        assert_eq!(lost(&OLD.replace("> 1", "> 2")), "q");
    }
}
