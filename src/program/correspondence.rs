//! Which rules of a changed program are those of the program before.
//!
//! Both are compiled as a whole. A statement that has stayed may have been *restated*: split in another way for other
//! sizes, or with other helpers since something is now guessed. Its new rules are then grounded, but what it has derived
//! stays, and so does all that rests on that.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::compiled::Compiled;
use super::rule::{PredId, Role, Rule};
use super::twins::find_twins;
use crate::syntax::Span;

pub(crate) struct Correspondence {
    /// For each old predicate and each old rule, the same one in the new program.
    pub twins: Vec<Option<PredId>>,
    pub places: Vec<Option<usize>>,
    /// The predicates of the new program that have gained a rule, and those that have lost one for good.
    pub extended: BTreeSet<PredId>,
    pub reduced: BTreeSet<PredId>,
    /// Those with a restated statement that negates or counts. Nothing would tell if it no longer makes a fact.
    pub unproven: BTreeSet<PredId>,
}

impl Correspondence {
    /// Only so many of the old rules count. The symbols of the new program must extend those of the old one.
    pub fn new(old: &Compiled, known: usize, new: &Compiled) -> Self {
        let mut twins = find_twins(old, new);
        let mut places = find_rules(old, known, new, &twins);
        let restated = restated(old, new, &places);
        let is_output = |pred: PredId| old.sinks().contains(&pred) || old.edges == Some(pred);
        let is_private = |&pred: &PredId| !matches!(old.pred(pred).role, Role::User(_)) && !is_output(pred);
        if !restated.is_empty() {
            let heads = old.all_rules().filter(|rule| restated.contains(&rule.span)).filter_map(head_of);
            heads.filter(is_private).for_each(|helper| twins[helper.index()] = None);
            places = find_rules(old, known, new, &twins);
        }
        let negating = old.all_rules().filter(|rule| restated.contains(&rule.span) && !rule.is_positive());
        let negating: FxHashSet<Span> = negating.map(|rule| rule.span).collect();
        let heads = |is_wanted: &dyn Fn(Span) -> bool| {
            let lost = lost_rules(old, &places).filter(|rule| is_wanted(rule.span));
            lost.filter_map(|rule| twins[head_of(rule)?.index()]).collect()
        };
        let mut is_new = vec![true; new.rules.len()];
        places.iter().flatten().for_each(|&place| is_new[place] = false);
        let added = new.rules.iter().zip(is_new).filter(|(_, is_new)| *is_new);
        Self {
            extended: added.filter_map(|(rule, _)| head_of(rule)).collect(),
            reduced: heads(&|span| !restated.contains(&span)),
            unproven: heads(&|span| negating.contains(&span)),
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

    /// The predicates of the new program that have gained or lost a rule or a fact.
    pub fn changed(&self, old: &Compiled, new: &Compiled) -> Vec<PredId> {
        let pairs = (0..).map(PredId).zip(&self.twins).filter_map(|(pred, twin)| Some((pred, (*twin)?)));
        let with_other_facts = pairs.filter(|&(pred, twin)| !old.has_table_of(pred, new, twin)).map(|(_, twin)| twin);
        with_other_facts.chain(self.extended.union(&self.reduced).copied()).collect()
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
            && old.edges.is_some() == new.edges.is_some()
    }
}

fn head_of(rule: &Rule) -> Option<PredId> {
    rule.head.atom().map(|head| head.pred)
}

fn lost_rules<'a>(old: &'a Compiled, places: &'a [Option<usize>]) -> impl Iterator<Item = &'a Rule> {
    old.all_rules().zip(places).filter(|(_, place)| place.is_none()).map(|(rule, _)| rule)
}

/// The statements that have lost a rule, and still say the same about the same atoms.
fn restated(old: &Compiled, new: &Compiled, places: &[Option<usize>]) -> FxHashSet<Span> {
    if old.constants != new.constants || old.numbers.tests.or(new.numbers.tests).is_some() {
        return FxHashSet::default();
    }
    let lost: FxHashSet<Span> = lost_rules(old, places).map(|rule| rule.span).collect();
    // A group may take the place of another, so a span alone does not tell a statement.
    let losers = old.statements.iter().filter(|statement| lost.contains(&statement.span));
    let losers: FxHashSet<_> = losers.map(Arc::as_ptr).collect();
    let stayed = new.statements.iter().filter(|statement| losers.contains(&Arc::as_ptr(statement)));
    stayed.map(|statement| statement.span).collect()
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::testing::compiled;

    const OLD: &str = "d(1). { p(X) } :- d(X). q :- #count { X : p(X) } > 1. -p(2) :- not q.
        { x(1..900) } = 1. :- x(Y), Y < 3. ";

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
        for added in ["d(2).", "-p(3) :- q.", ":- #count { X : d(X), not p(X) } = 1, x(Y), Y > 7.", "x(3) :- q."] {
            assert_eq!(lost(&format!("{OLD}{added}")), "", "{added}");
        }
    }

    #[test]
    fn a_restated_statement_keeps_its_atoms() {
        let text = "e(1,2). near(X) :- e(X,Y), e(Y,Z), e(Z,_). few :- #count { X,Y : e(X,Y) } < 9. ";
        let (old, mut new) = (compiled(text), compiled(&format!("{text}{{ e(1..50,1..50) }}.")));
        assert_eq!(Correspondence::new(&old, old.rules.len(), &new).reduced.len(), 2, "those are other statements");
        new.statements[..old.statements.len()].clone_from_slice(&old.statements);
        let correspondence = Correspondence::new(&old, old.rules.len(), &new);
        let spans = |preds: &BTreeSet<PredId>| {
            preds
                .iter()
                .map(|&pred| &new.sources.text(new.rules_of(pred).next().unwrap().span)[..3])
                .collect::<Vec<_>>()
        };
        assert!(correspondence.places.iter().all(Option::is_none));
        assert_eq!((spans(&correspondence.reduced), spans(&correspondence.unproven)), (vec![], vec!["few"]));
    }

    #[test]
    fn a_changed_statement_loses_only_its_own_rules() {
        assert_eq!(lost(&OLD.replace("> 1", "> 2")), "q");
    }
}
