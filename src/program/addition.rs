//! What a changed program has beyond the one before, if it has lost nothing.
//!
//! Both are compiled as a whole, so their predicates have different numbers, and a new statement may have had an old one
//! rewritten. Finding each old rule again rules that out.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::compiled::Compiled;
use super::correspondence::guess_twins;
use super::layer::FactChange;
use super::new_facts::Reach;
use super::rule::{PredId, Role, Rule};
use crate::syntax::Span;

pub(crate) struct Addition {
    /// For each old predicate, the same one in the new program. Only one without rules and facts may have none.
    pub twins: Vec<Option<PredId>>,
    /// For each rule of the new program, its place in the old one.
    pub origins: Vec<Option<usize>>,
    pub facts: Vec<FactChange>,
    /// What the new rules and facts lead to.
    pub reach: Reach,
    /// Whether their constants show that no old rule reads or derives a new atom.
    pub is_split: bool,
}

impl Addition {
    /// So many of the old rules have been grounded. The symbols of the new program must extend those of the old one.
    pub fn new(old: &Compiled, grounded: usize, new: &Compiled, is_split: bool) -> Option<Self> {
        let guesses = guess_twins(old, new);
        let is_same = |pred: PredId, twin: PredId| {
            let (before, after) = (old.pred(pred), new.pred(twin));
            (before.role.renamed(|pred| guesses[pred.index()]), before.arity) == (Some(after.role), after.arity)
        };
        let twins: Vec<_> =
            (0..).map(PredId).zip(&guesses).map(|(pred, twin)| twin.filter(|&twin| is_same(pred, twin))).collect();
        let (origins, facts) =
            (find_rules(old.all_rules().take(grounded), new, &twins)?, longer_tables(old, new, &twins)?);
        let added = new.rules.iter().zip(&origins).filter(|(_, origin)| origin.is_none());
        let heads = added.filter_map(|(rule, _)| Some(rule.head.atom()?.pred));
        let reach = new.reach_from(heads.chain(facts.iter().map(|change| change.pred)));
        let addition = Self { twins, origins, facts, reach, is_split };
        let has_same_edges = new.edges.is_none_or(|edges| !addition.reach.preds.contains(&edges));
        (has_same_edges && addition.keeps_integers(old, new)).then_some(addition)
    }

    /// The predicates that may have seemed to follow from facts alone, only because guesses for them were in other layers.
    pub fn unsettled(&self, old: &Compiled, new: &Compiled) -> impl Iterator<Item = PredId> {
        let heads = old.layered.iter().filter_map(|rule| self.twins[rule.head.atom()?.pred.index()]);
        let is_named = |pred: PredId| matches!(new.pred(pred).role, Role::User(_)) || new.sinks().contains(&pred);
        new.reach_from(heads.filter(|&pred| is_named(pred) && !new.pred(pred).is_fixed)).preds.into_iter()
    }

    /// Whether the symbolic terms so far stand for the same, unless their keys or totals gain rows.
    fn keeps_integers(&self, old: &Compiled, new: &Compiled) -> bool {
        let (before, after) = (&old.numbers, &new.numbers);
        let is_reached = |pred: PredId| self.reach.preds.contains(&pred);
        let rows = |program: &Compiled| program.numbers.preds.iter().map(|integer| integer.rows).collect::<Vec<_>>();
        let begins = |old: &[PredId], new: &[PredId]| {
            old.len() <= new.len() && old.iter().zip(new).all(|(pred, &twin)| self.twins[pred.index()] == Some(twin))
        };
        let is_looked_up = |&&table: &&PredId| after.totals.iter().all(|&[_, elements]| elements != table);
        let has_grown = |&table: &PredId| is_reached(after.range(table).map_or(table, |range| range.ends));
        begins(&rows(old), &rows(new))
            && begins(&before.tables, &after.tables)
            && !after.tables[..before.tables.len()].iter().filter(is_looked_up).any(has_grown)
            && (before.has_costs, before.has_shown_terms) == (after.has_costs, after.has_shown_terms)
            && !(after.has_costs && is_reached(new.costs))
            && after.recursive.is_empty()
    }
}

/// For each new rule its place among the old ones, unless one of those is missing.
fn find_rules<'a>(
    old: impl Iterator<Item = &'a Rule>,
    new: &Compiled,
    twins: &[Option<PredId>],
) -> Option<Vec<Option<usize>>> {
    let mut by_statement = FxHashMap::<Span, VecDeque<usize>>::default();
    for (place, rule) in new.rules.iter().enumerate() {
        by_statement.entry(rule.span).or_default().push_back(place);
    }
    let mut origins = vec![None; new.rules.len()];
    for (origin, rule) in old.enumerate() {
        let (rule, candidates) = (rule.renamed(|pred| twins[pred.index()])?, by_statement.get_mut(&rule.span)?);
        let place = std::iter::from_fn(|| candidates.pop_front()).find(|&place| new.rules[place] == rule)?;
        origins[place] = Some(origin);
    }
    Some(origins)
}

/// The tables of facts that have grown, unless one has changed in another way.
fn longer_tables(old: &Compiled, new: &Compiled, twins: &[Option<PredId>]) -> Option<Vec<FactChange>> {
    let mut earlier = FxHashMap::default();
    for (pred, before) in old.facts.iter() {
        let twin = twins[pred.index()]?;
        new.facts.get(&twin).filter(|after| Arc::ptr_eq(before, after) || after.starts_with(before))?;
        earlier.insert(twin, before);
    }
    let tables = new.facts.iter().map(|(&pred, after)| (pred, earlier.get(&pred).copied(), after));
    let longer = tables.filter(|(_, before, after)| before.is_none_or(|before| before.len() < after.len()));
    Some(
        longer
            .map(|(pred, before, after)| FactChange { pred, before: before.cloned(), after: Arc::clone(after) })
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::testing::compiled;

    const OLD: &str = "d(1). d(2). { p(X) } :- d(X). q :- #count { X : p(X) } > 1. r :- not q. s :- d(_). ";

    /// The heads of the statements that the addition reaches.
    fn reached(added: &str) -> Option<String> {
        let (old, new) = (compiled(OLD), compiled(&format!("{OLD}{added}")));
        let addition = Addition::new(&old, old.rules.len(), &new, false)?;
        let mut heads: Vec<_> =
            addition.reach.rules.iter().map(|&rule| &new.sources.text(new.rules[rule].span)[..1]).collect();
        heads.dedup();
        Some(heads.concat())
    }

    #[test]
    fn an_addition_reaches_the_rules_that_read_it() {
        assert_eq!(reached(":- r, s.").unwrap(), "");
        assert_eq!(reached("{ p(7) }.").unwrap(), "qr");
        assert_eq!(reached("d(3).").unwrap(), "{qrs");
    }

    #[test]
    fn nothing_may_be_lost() {
        let whole = compiled(OLD);
        for part in [OLD.replace("s :- d(_).", ""), OLD.replace("d(2).", "     "), OLD.replace("> 1", "> 2")] {
            assert!(Addition::new(&whole, whole.rules.len(), &compiled(&part), false).is_none(), "{part}");
        }
    }
}
