//! Making the instances of constraints and of choice bounds visible, for an explanation.
//!
//! An instance is a statement with values for its global variables. `:- p(X), q(X,_).` becomes one of
//!
//! ```text
//! :- p(X), q(X,_), not recorded(X).                                % to record the instances that a search uses
//! :- p(X), q(X,_), enforced(X).   { enforced(X) } :- given(X).     % to switch the given instances on and off
//! ```
//!
//! A choice is first split into one without bounds, and one that has the bounds and chooses nothing.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::draft::{Aggregate, Draft, DraftHead, FullBody};
use super::scope::{Lowering, variables};
use crate::limits::{Account, Buffer, Meter, reserve};
use crate::program::{Atom, Body, FactTable, Head, PredId, Relaxed, Role};
use crate::symbol::{Functor, Symbol};
use crate::syntax::ast::Signature;

#[derive(Clone, Copy)]
pub(crate) enum Relaxation<'a> {
    /// Each constraint gets a literal that always holds, and keeps its variables. The answer sets stay the same.
    Recorded,
    /// Only these instances are left, each under a free atom: for each of the constraints that recording has listed,
    /// its rows one after the other, or `None` if it has none.
    Switched(&'a [Option<Buffer<Symbol>>]),
}

/// Rewrites the drafts, and lists their constraints in the program.
pub(super) fn relax(
    drafts: Vec<Draft>,
    relaxation: Relaxation,
    lowering: &mut Lowering,
    meter: &mut Meter,
) -> Vec<Draft> {
    let bytes = |drafts: &[Draft]| drafts.iter().map(Draft::memory).sum::<usize>();
    meter.memory[Account::Program] -= bytes(&drafts);
    let (mut relaxed, mut numbers) = (Buffer::default(), FxHashMap::default());
    for draft in drafts {
        let (rest, constraint) = split(draft);
        relaxed.extend(rest);
        let Some(mut draft) = constraint else { continue };
        let (span, is_choice) = (draft.scope.span, matches!(draft.head, DraftHead::Choice(..)));
        let (names, slots): (Vec<_>, Vec<_>) = draft.scope.named(&draft.globals()).into_iter().unzip();
        // The alternatives of a pool belong to one instance, if they have the same variables.
        let next = lowering.program.relaxed.len();
        reserve(&mut numbers, 1);
        let number = *numbers.entry((span, names.clone())).or_insert(next);
        if number == next {
            let pred = hidden_pred(relaxation, slots.len(), lowering);
            reserve(&mut lowering.program.relaxed, 1);
            lowering.program.relaxed.push(Relaxed { span, is_choice, variables: names, pred });
        }
        let atom = Atom { pred: lowering.program.relaxed[number].pred, args: variables(&slots), span };
        match relaxation {
            Relaxation::Recorded => draft.body.plain.extend(&Body::not(atom)),
            Relaxation::Switched(instances) => {
                let Some(rows) = &instances[number] else { continue };
                relaxed.extend((number == next).then(|| switches(&atom, rows, &draft, lowering)));
                draft.body.plain.positive.push(atom);
            }
        }
        relaxed.push(draft);
    }
    meter.memory[Account::Program] += bytes(&relaxed);
    relaxed.into()
}

/// What a draft derives, and what it forbids.
fn split(mut draft: Draft) -> (Option<Draft>, Option<Draft>) {
    match &mut draft.head {
        DraftHead::Plain(Head::Constraint) => (None, Some(draft)),
        DraftHead::Choice(atoms, bounds) if !bounds.guards.is_empty() => {
            let unbounded = Aggregate { guards: Vec::new(), ..bounds.clone() };
            let head = DraftHead::Choice(std::mem::take(atoms), unbounded);
            (Some(Draft { head, body: draft.body.clone(), scope: draft.scope.clone() }), Some(draft))
        }
        _ => (Some(draft), None),
    }
}

/// A switch is assumed like an atom of the program, so it needs a name that the program does not use.
fn hidden_pred(relaxation: Relaxation, arity: usize, lowering: &mut Lowering) -> PredId {
    let Lowering { program, symbols, .. } = lowering;
    if let Relaxation::Recorded = relaxation {
        return program.new_pred(Role::Helper, arity);
    }
    let mut name = format!("__enforced{}", program.relaxed.len());
    loop {
        let signature = Signature { functor: Functor { name: symbols.name(&name), negated: false }, arity };
        if program.find_pred(signature).is_none() {
            return program.user_pred(signature);
        }
        name.push('_');
    }
}

/// The choice of the atom's instances among the rows.
fn switches(atom: &Atom, rows: &Buffer<Symbol>, constraint: &Draft, lowering: &mut Lowering) -> Draft {
    let (program, rows) = (&mut *lowering.program, Arc::new(rows.clone()));
    let given = Atom { pred: program.new_pred(Role::Helper, atom.args.len()), ..atom.clone() };
    Arc::make_mut(&mut program.facts).insert(given.pred, Arc::new(FactTable::new(Arc::clone(&rows), rows)));
    program.preds[atom.pred.index()].needs_eager = true;
    let body = FullBody { plain: Body::of(given), ..FullBody::default() };
    Draft { head: DraftHead::Plain(Head::Choice(atom.clone())), body, scope: constraint.scope.clone() }
}

#[cfg(test)]
mod tests {
    use super::super::compiler::{Settings, add_statements, compile};
    use super::*;
    use crate::limits::Limits;
    use crate::options::Options;
    use crate::syntax::{Ledger, Load, Syntax};

    #[test]
    fn an_instance_has_the_named_global_variables_of_its_statement() {
        let text =
            "{ p(1..3,1..3) }. :- p(X,_), p(Y,1;Y,2), 2 { p(Z,X) }. N { q(A) : p(A,B) } :- p(N,B). :- p(1..2,1).";
        let (mut syntax, mut meter, settings) = (Syntax::default(), Meter::default(), Settings::of(&Options::new()));
        Load::run(&mut syntax, &mut Ledger::default(), &Limits::default(), |load| load.text("test.lp", text)).unwrap();
        let mut symbols = syntax.symbols.clone();
        let program =
            compile(&syntax, None, &mut symbols, Default::default(), settings, &mut meter).unwrap().without_rules();
        let program = add_statements(program, &mut symbols, settings, Some(Relaxation::Recorded), &mut meter).unwrap();
        let names = |relaxed: &Relaxed| relaxed.variables.iter().map(|&name| symbols.text(name)).collect::<String>();
        assert_eq!(program.relaxed.iter().map(names).collect::<Vec<_>>(), ["XY", "NB", ""]);
    }
}
