//! Which predicates of a changed program are those of the program before.
//!
//! The program's own go by their names. A helper goes by its statement and its rank among the helpers of that statement.
//! That is only a guess, which finding its rules again confirms or not.

use rustc_hash::FxHashMap;

use super::compiled::Compiled;
use super::numbers::IntegerPred;
use super::rule::{PredId, Role};
use crate::syntax::Span;

/// What a helper is known by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    /// The costs, shown terms, projected atoms, edges and tests, of which a program has one each.
    Single(usize),
    /// The rows, sources and offers of an integer predicate.
    Part(PredId, usize),
    Ranked(Span, u32),
}

/// For each old predicate.
pub(super) fn find_twins(old: &Compiled, new: &Compiled) -> Vec<Option<PredId>> {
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
    let heads = program.all_rules().filter_map(|rule| Some((rule.head.atom()?.pred, rule.span)));
    let read = program.all_rules().flat_map(|rule| program.read_by(rule).map(|pred| (pred, rule.span)));
    heads.chain(read).for_each(|(pred, span)| _ = spans[pred.index()].get_or_insert(span));
    let mut counts = FxHashMap::default();
    let mut ranked = |span| Key::Ranked(span, *counts.entry(span).and_modify(|count| *count += 1).or_insert(0));
    let helpers = (0..keys.len() as u32).map(PredId).filter(|&pred| !matches!(program.pred(pred).role, Role::User(_)));
    helpers
        .filter_map(|pred| Some((pred, keys[pred.index()].or_else(|| spans[pred.index()].map(&mut ranked))?)))
        .collect()
}
