//! The predicates that a program guesses, as opposed to those that follow from them.

use crate::program::{Compiled, Head, PredId, Role, Rule};
use crate::store::Database;

/// Whether the rows of a predicate stand for atoms of the program.
pub(crate) fn is_written(pred: PredId, program: &Compiled) -> bool {
    let is_own = |rows: PredId, sources: Option<PredId>| rows == pred || sources == Some(pred);
    matches!(program.pred(pred).role, Role::User(_))
        || program.numbers.preds.iter().any(|integer| is_own(integer.rows, integer.merged.map(|merged| merged.sources)))
}

/// The predicates of choices, disjunctions and cycles through negation.
pub(crate) fn guessed_preds(program: &Compiled, db: &Database) -> Vec<PredId> {
    let guesses = |rule: &Rule, head: PredId| {
        let is_later = |pred: PredId| program.stratum_of[pred.index()] >= program.stratum_of[head.index()];
        matches!(rule.head, Head::Choice(_) | Head::Disjunct(_))
            || rule
                .body
                .negative
                .iter()
                .any(|negative| is_later(negative.atom.pred) && !db.relation(negative.atom.pred).is_facts())
    };
    let heads = program
        .guessing_rules()
        .filter_map(|rule| rule.head.atom().map(|head| head.pred).filter(|&head| guesses(rule, head)));
    let mut preds: Vec<PredId> = heads.filter(|&pred| is_written(pred, program)).collect();
    preds.extend(&program.guessed_above);
    preds.sort_unstable();
    preds.dedup();
    preds
}
