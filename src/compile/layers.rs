//! What compiling a [layer](crate::program::Layer) needs to know of the program below.

use std::sync::Arc;

use crate::program::{Compiled, Layering, PredId, Role};
use crate::syntax::Syntax;
use crate::syntax::ast::{Signature, Statement, StatementKind};

/// Whether the statements are all of a later stage than those below, or all of the only stage. `None` if they cannot be
/// a layer.
pub(super) fn staging(statements: &[Arc<Statement>], syntax: &Syntax, below: &Compiled) -> Option<bool> {
    let is_global = |statement: &Arc<Statement>| {
        matches!(statement.kind, StatementKind::Const { .. } | StatementKind::Directive(_) | StatementKind::Edge { .. })
    };
    let has_same_facts = syntax.facts.lists.iter().all(|(signature, written)| {
        let table = below.find_pred(*signature).and_then(|pred| below.facts.get(&pred));
        table.is_some_and(|table| Arc::ptr_eq(&table.written, written))
    });
    if !has_same_facts || statements.iter().any(is_global) {
        return None;
    }
    let top = below.sources.stage();
    let stage_of = |statement: &Arc<Statement>| syntax.sources.instance(statement.span).and_then(|part| part.stage);
    let mut stages = statements.iter().map(|statement| stage_of(statement).unwrap_or(0));
    let stage = stages.next().unwrap_or(top + 1);
    // Rules without a stage would see the atoms of a later one.
    let is_staged = stage > top && !below.sources.has_stageless();
    (stages.all(|other| other == stage) && (is_staged || stage == 0 && top == 0 || statements.is_empty()))
        .then_some(is_staged)
}

fn signatures(layer: &Compiled) -> impl Iterator<Item = (PredId, Signature)> {
    let preds = (0..).map(PredId).zip(&layer.preds);
    preds.filter_map(|(id, pred)| if let Role::User(signature) = pred.role { Some((id, signature)) } else { None })
}

/// Marks the predicates that the program below has too. Their relations have those facts already.
pub(super) fn import(below: &Compiled, layer: &mut Compiled) {
    for opposite in signatures(layer).map(|(_, signature)| signature.opposite()).collect::<Vec<_>>() {
        if below.find_pred(opposite).is_some() {
            layer.user_pred(opposite);
        }
    }
    for (own, signature) in signatures(layer).collect::<Vec<_>>() {
        let Some(same) = below.find_pred(signature) else { continue };
        let (pred, known) = (&mut layer.preds[own.index()], below.pred(same));
        pred.layering = Layering::Imported;
        pred.is_fixed = known.is_fixed;
        pred.defined |= known.defined;
        if let Some(table) = below.facts.get(&same) {
            Arc::make_mut(&mut layer.facts).insert(own, Arc::clone(table));
        }
    }
}

/// Whether the program below has a dormant predicate that the layer mentions, or whose rule must not see its atoms.
pub(super) fn wakes_dormant(layer: &Compiled, below: &Compiled) -> bool {
    layer.is_incremental && below.preds.iter().any(|pred| pred.is_dormant)
        || signatures(layer)
            .filter_map(|(_, signature)| below.find_pred(signature))
            .any(|pred| below.pred(pred).is_dormant)
}

/// Whether the layer derives a predicate that the directives below may read.
pub(super) fn meets_directives(layer: &Compiled, below: &Compiled) -> bool {
    let is_shared = |(own, signature)| layer.rules_of(own).next().is_some() && below.find_pred(signature).is_some();
    !below.directives.is_empty() && signatures(layer).any(is_shared)
}
