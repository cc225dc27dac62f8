//! Choices of exactly one combination of independent values, as two coordinates, or a room and a time.
//!
//! ```text
//! { at(R,X,Y) : X = 0..W, Y = 0..H } = 1 :- room(R,W,H).
//! ```
//!
//! becomes a choice for each value:
//!
//! ```text
//! { x(R,W,H,X) : X = 0..W } = 1 :- room(R,W,H).      { y(R,W,H,Y) : Y = 0..H } = 1 :- room(R,W,H).
//! at(R,X,Y) :- x(R,W,H,X), y(R,W,H,Y).
//! ```
//!
//! Two instances of the choice may have atoms in common, so its upper bound stays as a constraint. The one atom that
//! each instance then has determines its helpers, and no answer set comes twice.

use crate::compile::draft::{Aggregate, Draft, DraftHead, Element, FullBody};
use crate::compile::scope::{Lowering, variables};
use crate::program::{Atom, Body, Expr, Head, Role, Slot, slots_of};
use crate::symbol::Symbol;
use crate::syntax::ast::{Comparison, Function};

pub(super) struct Product {
    /// The global variables that the element mentions.
    key: Vec<Slot>,
    factors: Vec<Factor>,
}

/// A part of the condition that shares no local variable with the rest.
#[derive(Default)]
struct Factor {
    locals: Vec<Slot>,
    condition: Body,
}

fn is_exactly_one(bounds: &Aggregate) -> bool {
    let has = |wanted| bounds.guards.iter().any(|guard| [wanted, Comparison::Equal].contains(&guard.0));
    let admits_one = |(comparison, bound): &(Comparison, Expr)| {
        *bound == Expr::Const(Symbol::ONE)
            && matches!(comparison, Comparison::Equal | Comparison::LessEqual | Comparison::GreaterEqual)
    };
    bounds.function == Function::Count
        && bounds.guards.iter().all(admits_one)
        && has(Comparison::LessEqual)
        && has(Comparison::GreaterEqual)
}

fn factors(condition: &Body, globals: &[Slot]) -> Vec<Factor> {
    let positive = condition.positive.iter().cloned().map(Body::of);
    let negative = condition.negative.iter().map(|each| Body { negative: vec![each.clone()], ..Body::default() });
    let builtins = condition.builtins.iter().map(|each| Body { builtins: vec![each.clone()], ..Body::default() });
    let mut factors = Vec::<Factor>::new();
    for part in positive.chain(negative).chain(builtins) {
        let mut locals = slots_of(|mut visit| part.each_slot(&mut visit));
        locals.retain(|slot| !globals.contains(slot));
        let mut joined = Factor { locals: locals.clone(), condition: part };
        for other in factors.extract_if(.., |other| other.locals.iter().any(|slot| locals.contains(slot))) {
            joined.locals.extend(other.locals);
            joined.condition.extend(&other.condition);
        }
        factors.push(joined);
    }
    factors
}

impl Product {
    pub fn of((atom, condition): &(Atom, Body), bounds: &Aggregate, globals: &[Slot]) -> Option<Self> {
        if !is_exactly_one(bounds) || bounds.elements[0].tuple != atom.args {
            return None;
        }
        let (mut factors, chosen) = (factors(condition, globals), slots_of(|mut visit| atom.each_slot(&mut visit)));
        for factor in &mut factors {
            factor.locals = chosen.iter().copied().filter(|slot| factor.locals.contains(slot)).collect();
        }
        // What says nothing of the values is a condition of them all.
        for common in factors.extract_if(.., |factor| factor.locals.is_empty()).collect::<Vec<_>>() {
            factors.iter_mut().for_each(|factor| factor.condition.extend(&common.condition));
        }
        let mut key = slots_of(|mut visit| condition.and(&Body::of(atom.clone())).each_slot(&mut visit));
        key.retain(|slot| globals.contains(slot));
        (factors.len() > 1).then_some(Self { key, factors })
    }

    pub fn split(&self, draft: &Draft, lowering: &mut Lowering) -> Vec<Draft> {
        let DraftHead::Choice(elements, bounds) = &draft.head else { unreachable!("it was found in a choice") };
        let (written, mut restoring, mut drafts) = (&elements[0].0, FullBody::default(), Vec::new());
        for Factor { locals, condition } in &self.factors {
            let args = variables(&[&self.key[..], locals].concat());
            let helper = Atom { pred: lowering.program.new_pred(Role::Helper, args.len()), args, span: written.span };
            let counted = Element { tuple: helper.args.clone(), condition: condition.and(&Body::of(helper.clone())) };
            let bounds = Aggregate { elements: vec![counted], ..bounds.clone() };
            drafts.push(Draft {
                head: DraftHead::Choice(vec![(helper.clone(), condition.clone())], bounds),
                ..draft.clone()
            });
            restoring.plain.positive.push(helper);
        }
        drafts.push(Draft {
            head: DraftHead::Plain(Head::Normal(written.clone())),
            body: restoring,
            scope: draft.scope.clone(),
        });
        if !self.key.iter().all(|&slot| written.args.contains(&Expr::Var(slot))) {
            let mut constraint = Draft { head: DraftHead::Plain(Head::Constraint), ..draft.clone() };
            let guards = vec![(Comparison::Greater, Expr::Const(Symbol::ONE))];
            constraint.body.aggregates.push(Aggregate { guards, ..bounds.clone() });
            drafts.push(constraint);
        }
        drafts
    }
}

#[cfg(test)]
mod tests {
    use crate::compile::testing::compiled;

    fn symbolic_columns(text: &str) -> usize {
        let program = compiled(text);
        program.numbers.preds.iter().map(|integer| integer.columns.len()).max().unwrap_or(0)
    }

    #[test]
    fn each_independent_value_becomes_a_column() {
        assert_eq!(symbolic_columns("{ at(0..500,0..500) } = 1."), 2);
        assert_eq!(symbolic_columns("side(0..99). 1 { at(X,Y,Z) : side(X), side(Y), Z = 0..H } 1 :- H = 500..501."), 3);
    }

    #[test]
    fn a_number_that_is_chosen_with_a_name_has_one_variable_for_all_names() {
        let program = compiled("room(a;b;c). { at(R,S) : room(R), S = 0..500 } = 1.");
        let helpers =
            program.numbers.stand_ins.iter().map(|pair| pair[1]).filter(|&helper| program.is_symbolic(helper));
        assert_eq!(helpers.map(|helper| program.pred(helper).arity).collect::<Vec<_>>(), [1]);
    }

    #[test]
    fn a_choice_of_none_or_of_related_values_is_left_alone() {
        assert_eq!(symbolic_columns("{ at(0..500,0..500) } 1."), 1);
        assert!(symbolic_columns("{ at(X,Y) : X = 0..500, Y = 0..X } = 1.") < 2);
    }
}
