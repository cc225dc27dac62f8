//! Which statements have to do without integers, when grounding with them has failed.

use rustc_hash::FxHashSet;

use crate::ground::eager::program::{GroundProgram, Kind};
use crate::ground::policy::Policy;
use crate::program::{Compiled, Exception, Head, PredId, Role, Rule};
use crate::report::Regime;
use crate::store::{Database, Status};
use crate::syntax::Span;

const TOO_LARGE: &str = "the rules around the numbers are too large to ground in full";
const UNLISTED: &str = "a statement needs its atoms, and its values are too many or follow from each other";
const DECLARES: &str = "it decides which atoms are external, or exist in a step";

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

/// Grounding decides no test, so it finds instances that are not possible. Where one could make an atom external, keep it
/// from being so, or let an earlier stage see it, the rules have to do without.
pub(in crate::ground::eager) fn behind_declarations(ground: &GroundProgram, program: &Compiled) -> Vec<Exception> {
    let numbers = &program.numbers;
    let Some((_, test)) = numbers.tests.filter(|_| program.declaring_rules().next().is_some()) else {
        return Vec::new();
    };
    let heads = |wanted: bool| {
        let instances = ground.instances.iter().filter(move |own| matches!(own.kind, Kind::External(_)) == wanted);
        instances.map(|instance| instance.head)
    };
    let externals: FxHashSet<_> = heads(true).collect();
    let derived = heads(false).filter(|node| externals.contains(node));
    let derived: FxHashSet<PredId> = derived.filter_map(|node| Some(ground.atoms[node as usize]?.pred)).collect();
    let decides = |rule: &&Rule| match &rule.head {
        Head::External(..) => true,
        head => head
            .atom()
            .is_some_and(|head| derived.contains(&head.pred) || program.pred(head.pred).role == Role::Context),
    };
    let read = program.upstream_of(program.declaring_rules().filter(decides));
    if !read.contains(&test) {
        return Vec::new();
    }
    let integers = numbers.preds.iter().filter(|integer| read.contains(&integer.rows));
    let rules = program.declaring_rules().filter(decides).chain(read.iter().flat_map(|&pred| program.rules_of(pred)));
    let testing = rules.filter(|rule| program.has_test(rule) && rule.span != Span::default());
    let statements = testing.map(|rule| Exception::Statement(rule.span, DECLARES));
    integers.map(|integer| Exception::Atoms(integer.pred, DECLARES)).chain(statements).collect()
}
