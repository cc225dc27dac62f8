//! Which predicates of a changed program are those of the program before.
//!
//! The program's own predicates go by their names. A helper goes by its statement and its rank among the helpers of
//! that statement. That is only a guess, which comparing the rules confirms or not.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::compiled::Compiled;
use super::rule::Layering;
use super::rule::{PredId, Role, Rule};
use crate::syntax::Span;

/// All are indexed by the predicates of the old program.
#[derive(Default)]
pub(crate) struct Correspondence {
    /// The predicate that has the same name, or that is defined in the same way by predicates that do.
    pub namesakes: Vec<Option<PredId>>,
    /// The predicate that has the same rules, as has everything that it depends on.
    pub alike: Vec<Option<PredId>>,
    /// The same, if they all have the same facts too.
    pub unchanged: Vec<Option<PredId>>,
}

impl Correspondence {
    /// The symbols of the new program must extend those of the old one.
    pub fn new(old: &Compiled, new: &Compiled) -> Self {
        let ([old_rules, new_rules], guesses) = ([old, new].map(rules_by_head), guess_twins(old, new));
        let name = |pred: PredId| guesses[pred.index()];
        let (mut readers, mut differing, mut changed) = (vec![Vec::new(); old.preds.len()], Vec::new(), Vec::new());
        for (pred, rules) in (0..).map(PredId).zip(&old_rules) {
            let read = rules.iter().flat_map(|rule| old.read_by(rule));
            read.for_each(|read| readers[read.index()].push(pred));
            let is_same = guesses[pred.index()].is_some_and(|twin| {
                let (before, after) = (old.pred(pred), new.pred(twin));
                let twins = &new_rules[twin.index()];
                before.layering == Layering::Own
                    && (before.role.renamed(name), before.arity) == (Some(after.role), after.arity)
                    && rules.len() == twins.len()
                    && rules.iter().zip(twins).all(|(rule, twin)| rule.renamed(name).as_ref() == Some(*twin))
            });
            let facts = guesses[pred.index()].and_then(|twin| new.facts.get(&twin));
            differing.extend((!is_same).then_some(pred));
            changed
                .extend((!is_same || old.facts.get(&pred).map(Arc::as_ptr) != facts.map(Arc::as_ptr)).then_some(pred));
        }

        let without = |sources: &[PredId], is_affected: &dyn Fn(PredId) -> bool| {
            let (mut twins, mut todo) = (guesses.clone(), sources.to_vec());
            // A predicate of the program that is gone takes its readers with it.
            let mut is_seen = vec![false; twins.len()];
            while let Some(pred) = todo.pop() {
                let is_lost = is_affected(pred) || twins[pred.index()].is_none();
                if is_lost && !std::mem::replace(&mut is_seen[pred.index()], true) {
                    twins[pred.index()] = None;
                    todo.extend(&readers[pred.index()]);
                }
            }
            twins
        };
        Self {
            namesakes: without(&changed, &|pred| !matches!(old.pred(pred).role, Role::User(_))),
            alike: without(&differing, &|_| true),
            unchanged: without(&changed, &|_| true),
        }
    }
}

fn rules_by_head(program: &Compiled) -> Vec<Vec<&Rule>> {
    let mut rules = vec![Vec::new(); program.preds.len()];
    for rule in &program.rules {
        rule.head.atom().into_iter().for_each(|head| rules[head.pred.index()].push(rule));
    }
    rules
}

/// For each old predicate, the new one with its name, or with its statement and its rank.
pub(super) fn guess_twins(old: &Compiled, new: &Compiled) -> Vec<Option<PredId>> {
    let helpers: FxHashMap<_, _> = helper_keys(new).into_iter().map(|(id, key)| (key, id)).collect();
    let by_name = |role| if let Role::User(signature) = role { new.find_pred(signature) } else { None };
    let mut guesses: Vec<_> = old.preds.iter().map(|pred| by_name(pred.role)).collect();
    for (pred, key) in helper_keys(old) {
        guesses[pred.index()] = helpers.get(&key).copied();
    }
    old.sinks().into_iter().for_each(|sink| guesses[sink.index()] = Some(sink));
    guesses
}

fn helper_keys(program: &Compiled) -> Vec<(PredId, (Span, u32))> {
    let (mut spans, mut counts) = (vec![Span::default(); program.preds.len()], FxHashMap::default());
    for rule in program.all_rules().rev() {
        rule.head.atom().into_iter().for_each(|head| spans[head.pred.index()] = rule.span);
    }
    let is_helper =
        |pred: PredId| !matches!(program.pred(pred).role, Role::User(_)) && !program.sinks().contains(&pred);
    let key = |(pred, span)| (pred, (span, *counts.entry(span).and_modify(|count| *count += 1).or_insert(0)));
    (0..).map(PredId).zip(spans).filter(|&(pred, _)| is_helper(pred)).map(key).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::testing::compiled;

    #[test]
    fn a_changed_rule_reaches_all_that_depends_on_it() {
        let text =
            |last| format!("a(1..2). b(N) :- N = #count {{ X+1 : a(X) }}. d(X) :- c(X), not c(_,X). c({last}..3).");
        let (old, new) = (compiled(&text(1)), compiled(&text(2)));
        let Correspondence { namesakes, unchanged, .. } = Correspondence::new(&old, &new);
        let changed = old.rules.iter().filter(|rule| unchanged[rule.head.atom().unwrap().pred.index()].is_none());
        let changed: Vec<_> = changed.map(|rule| old.sources.text(rule.span)).collect();
        assert_eq!(changed, ["d(X) :- c(X), not c(_,X).", "c(1..3)."]);
        assert!(namesakes.iter().all(Option::is_some));
    }
}
