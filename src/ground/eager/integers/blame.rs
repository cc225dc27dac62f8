//! Which statements have to do without integers, when grounding with them has failed.

use crate::ground::policy::Policy;
use crate::program::{Compiled, Exception, PredId, Rule};
use crate::report::Regime;
use crate::store::{Database, Status};
use crate::syntax::Span;

const TOO_LARGE: &str = "the rules around the numbers are too large to ground in full";
const UNLISTED: &str = "a statement needs its atoms, and its values are too many or follow from each other";

/// For the statement that a helper comes from.
pub(super) fn statement_of(helper: PredId, reason: &'static str, program: &Compiled) -> Exception {
    Exception::Statement(program.rules_of(helper).next().map(|rule| rule.span).unwrap_or_default(), reason)
}

/// What has symbolic values, and has not been grounded in full.
pub(in crate::ground::eager) fn too_large(program: &Compiled, db: &Database, policy: &Policy) -> Vec<Exception> {
    let numbers = &program.numbers;
    if numbers.tests.is_none() {
        return Vec::new();
    }
    let is_open = |pred: PredId| db.relation(pred).status == Status::Open;
    let rows_are_open = |pred: PredId| numbers.of(pred).is_some_and(|integer| is_open(integer.rows));
    // All that reads a spelling is open along with it, and may well fit without.
    let unlisted = numbers.spellings.iter().filter(|spelling| is_open(spelling.atoms) && !rows_are_open(spelling.pred));
    let mut exceptions: Vec<Exception> = unlisted.map(|spelling| Exception::Atoms(spelling.pred, UNLISTED)).collect();
    if !exceptions.is_empty() {
        return exceptions;
    }
    let is_lost = |rule: &Rule, regime: Regime| match rule.head.atom() {
        Some(head) => is_open(head.pred) && program.pred(head.pred).feeds_integers,
        None => program.has_test(rule) && (regime >= Regime::Lazy || program.prerequisites(rule).any(is_open)),
    };
    let lost = program.rules.iter().zip(&policy.efforts).filter(|(rule, effort)| is_lost(rule, effort.regime));
    let spans = lost.map(|(rule, _)| rule.span).filter(|&span| span != Span::default());
    exceptions.extend(spans.map(|span| Exception::Statement(span, TOO_LARGE)));
    let open = numbers.preds.iter().filter(|integer| is_open(integer.rows));
    exceptions.extend(open.map(|integer| Exception::Atoms(integer.pred, TOO_LARGE)));
    exceptions
}
