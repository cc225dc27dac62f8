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
//!
//! An integer variable has too many values for an instance each, so it is left out of the hidden atom. That it has only
//! one value is never relaxed.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::draft::{Aggregate, Draft, DraftHead, FullBody};
use super::scope::{Lowering, variables};
use crate::base::{Account, Buffer, Meter, reserve};
use crate::program::{Atom, Body, Expr, FactTable, Head, PredId, Relaxation, Relaxed, Role, Switches};
use crate::symbol::{Functor, Symbol};
use crate::syntax::ast::{Comparison, Signature};

/// Rewrites the drafts, and lists their constraints in the program.
pub(super) fn relax(
    drafts: Vec<Draft>,
    Relaxation { switches, numbers: original }: &Relaxation,
    lowering: &mut Lowering,
    meter: &mut Meter,
) -> Vec<Draft> {
    let bytes = |drafts: &[Draft]| drafts.iter().map(Draft::memory).sum::<usize>();
    meter.memory[Account::Program] -= bytes(&drafts);
    let (mut relaxed, mut numbers) = (Buffer::default(), FxHashMap::default());
    for draft in drafts {
        let is_limiting = original.limiting.contains(&draft.scope.span);
        let (rest, constraint) = split(draft, is_limiting);
        relaxed.extend(rest);
        let Some(mut draft) = constraint else { continue };
        let (span, is_choice) = (draft.scope.span, matches!(draft.head, DraftHead::Choice(..)));
        let named = draft.scope.named(&draft.globals()).into_iter();
        let (names, slots): (Vec<_>, Vec<_>) =
            named.filter(|named| !original.variables.contains(&(span, named.0))).unzip();
        // The alternatives of a pool belong to one instance, if they have the same variables.
        let next = lowering.program.relaxed.len();
        reserve(&mut numbers, 1);
        let number = *numbers.entry((span, names.clone())).or_insert(next);
        if number == next {
            let pred = hidden_pred(switches.as_ref(), slots.len(), lowering);
            reserve(&mut lowering.program.relaxed, 1);
            lowering.program.relaxed.push(Relaxed { span, is_choice, variables: names, pred });
        }
        let atom = Atom { pred: lowering.program.relaxed[number].pred, args: variables(&slots), span };
        match switches {
            None => draft.body.plain.extend(&Body::not(atom)),
            Some(Switches { instances, .. }) => {
                let Some(rows) = &instances[number] else { continue };
                relaxed.extend((number == next).then(|| choice_of(&atom, rows, &draft, lowering)));
                draft.body.plain.positive.push(atom);
            }
        }
        relaxed.push(draft);
    }
    meter.memory[Account::Program] += bytes(&relaxed);
    relaxed.into()
}

/// What a draft derives, and what it forbids.
fn split(mut draft: Draft, is_limiting: bool) -> (Option<Draft>, Option<Draft>) {
    match &mut draft.head {
        DraftHead::Plain(Head::Constraint) if !is_limiting => (None, Some(draft)),
        DraftHead::Choice(atoms, bounds) if !bounds.guards.is_empty() => {
            let limit = is_limiting.then_some((Comparison::LessEqual, Expr::Const(Symbol::ONE)));
            let unbounded = Aggregate { guards: limit.into_iter().collect(), ..bounds.clone() };
            let head = DraftHead::Choice(std::mem::take(atoms), unbounded);
            (Some(Draft { head, body: draft.body.clone(), scope: draft.scope.clone() }), Some(draft))
        }
        _ => (Some(draft), None),
    }
}

/// A switch is assumed like an atom of the program, so it needs a name.
fn hidden_pred(switches: Option<&Switches>, arity: usize, Lowering { program, symbols, .. }: &mut Lowering) -> PredId {
    let Some(Switches { prefix, .. }) = switches else { return program.new_pred(Role::Helper, arity) };
    let name = symbols.name(&format!("{prefix}{}", program.relaxed.len()));
    program.user_pred(Signature { functor: Functor { name, negated: false }, arity })
}

/// The choice of the atom's instances among the rows.
fn choice_of(atom: &Atom, rows: &Arc<Buffer<Symbol>>, constraint: &Draft, lowering: &mut Lowering) -> Draft {
    let (program, rows) = (&mut *lowering.program, Arc::clone(rows));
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
    use crate::base::Limits;
    use crate::options::Options;
    use crate::program::Compiled;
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
        let relaxation = Some(Arc::new(Relaxation { switches: None, numbers: program.numbers.clone() }));
        let program = add_statements(Compiled { relaxation, ..program }, &mut symbols, settings, &mut meter).unwrap();
        let names = |relaxed: &Relaxed| relaxed.variables.iter().map(|&name| symbols.text(name)).collect::<String>();
        assert_eq!(program.relaxed.iter().map(names).collect::<Vec<_>>(), ["XY", "NB", ""]);
    }
}
