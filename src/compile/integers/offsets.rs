//! Choices whose atom has the chosen value in several columns, as a start and an end.
//!
//! The other columns are replaced by their distance from the value, which makes a helper with as many atoms:
//!
//! ```text
//! { slot(J,S,E) : S = 0..H, E = S+D } = 1 :- job(J,D).
//! ```
//!
//! becomes
//!
//! ```text
//! { chosen(J,S,O) : S = 0..H, E = S+D, O = 0+D } = 1 :- job(J,D).      slot(J,S,S+O) :- chosen(J,S,O).
//! ```

use super::offers::{aliases, allows_one, mentions};
use crate::compile::draft::{Aggregate, Draft, DraftHead, FullBody};
use crate::compile::scope::{Lowering, Scope};
use crate::program::{Atom, Body, Builtin, Expr, Head, PredId, Role, Slot};
use crate::symbol::Symbol;
use crate::syntax::ast::{BinaryOp, Comparison};

pub(super) struct Offsets {
    value: (usize, Slot),
    /// The other columns, each with the sum that it equals.
    shifted: Vec<(usize, Expr)>,
}

/// Whether a term is the variable, plus or minus others that do not have it.
fn is_shift(expr: &Expr, value: Slot) -> bool {
    let has_once =
        |part: &Expr, other: &Expr| (*part == Expr::Var(value) || is_shift(part, value)) && !mentions(other, &[value]);
    match expr {
        Expr::Binary(BinaryOp::Add, sides, _) => has_once(&sides[0], &sides[1]) || has_once(&sides[1], &sides[0]),
        Expr::Binary(BinaryOp::Subtract, sides, _) => has_once(&sides[0], &sides[1]),
        _ => false,
    }
}

fn shifted_columns(atom: &Atom, condition: &Body, value: Slot) -> Vec<(usize, Expr)> {
    let sum = |arg: &Expr| {
        condition.builtins.iter().find_map(|builtin| match builtin {
            Builtin::Compare(Comparison::Equal, own, sum, _) if own == arg && is_shift(sum, value) => Some(sum.clone()),
            Builtin::Compare(Comparison::Equal, sum, own, _) if own == arg && is_shift(sum, value) => Some(sum.clone()),
            _ => None,
        })
    };
    let others = atom.args.iter().enumerate().filter(|(_, arg)| **arg != Expr::Var(value));
    others.filter_map(|(column, arg)| Some((column, sum(arg)?))).collect()
}

impl Offsets {
    pub fn of((atom, condition): &(Atom, Body), bounds: &Aggregate, globals: &[Slot]) -> Option<Self> {
        if !bounds.guards.iter().any(|(comparison, most)| allows_one(*comparison, most)) {
            return None;
        }

        let candidates = atom.args.iter().enumerate().filter_map(|(column, arg)| match *arg {
            Expr::Var(slot) if !globals.contains(&slot) => {
                Some(Self { value: (column, slot), shifted: shifted_columns(atom, condition, slot) })
            }
            _ => None,
        });
        let has_range = |offsets: &Self| {
            let same = aliases(offsets.value.1, condition);
            condition.builtins.iter().any(|builtin| matches!(builtin, Builtin::Range(slot, ..) if same.contains(slot)))
        };
        candidates.filter(|offsets| !offsets.shifted.is_empty()).min_by_key(|offsets| !has_range(offsets))
    }

    pub fn split(&self, draft: &Draft, lowering: &mut Lowering) -> Vec<Draft> {
        let mut choice = draft.clone();
        let Draft { head: DraftHead::Choice(elements, bounds), scope, .. } = &mut choice else {
            unreachable!("it was found in a choice")
        };
        let ((atom, condition), counted) = (&mut elements[0], &mut bounds.elements[0]);
        let written = atom.clone();
        atom.pred = lowering.program.new_pred(Role::Helper, written.args.len());
        for (column, sum) in &self.shifted {
            let mut offset = sum.clone();
            offset.substitute(&|slot| (slot == self.value.1).then_some(Expr::Const(Symbol::ZERO)));
            atom.args[*column] = Expr::Var(scope.fresh(written.span));
            condition.builtins.push(Builtin::Compare(
                Comparison::Equal,
                atom.args[*column].clone(),
                offset,
                written.span,
            ));
        }
        counted.condition = condition.and(&Body::of(atom.clone()));
        if counted.tuple == written.args {
            counted.tuple.clone_from(&atom.args);
        }
        let restoring = self.restoring_rule(atom.pred, &written, Scope::new(scope.span));
        vec![choice, restoring]
    }

    fn restoring_rule(&self, helper: PredId, written: &Atom, mut scope: Scope) -> Draft {
        let span = written.span;
        let chosen =
            Atom { pred: helper, args: written.args.iter().map(|_| Expr::Var(scope.fresh(span))).collect(), span };
        let (mut head, mut plain) = (Atom { pred: written.pred, ..chosen.clone() }, Body::of(chosen.clone()));
        for &(column, _) in &self.shifted {
            let sides = [self.value.0, column].map(|column| chosen.args[column].clone());
            head.args[column] = Expr::Var(scope.fresh(span));
            let sum = Expr::Binary(BinaryOp::Add, Box::new(sides), span);
            plain.builtins.push(Builtin::Compare(Comparison::Equal, head.args[column].clone(), sum, span));
        }
        Draft { head: DraftHead::Plain(Head::Normal(head)), body: FullBody { plain, ..FullBody::default() }, scope }
    }
}

#[cfg(test)]
mod tests {
    use crate::compile::testing::compiled;

    fn has_integers(text: &str) -> bool {
        compiled(text).numbers.notes.iter().any(|note| note == "slot/2: integers")
    }

    #[test]
    fn a_column_at_a_fixed_distance_is_no_obstacle() {
        for element in ["slot(S,S+D) : S = 0..500", "slot(E-D+1,E) : E = 0..500", "slot(S,E) : S = 0..500, D+S = E"] {
            assert!(has_integers(&format!("size(3). {{ {element} }} = 1 :- size(D).")), "{element}");
        }
    }

    #[test]
    fn a_wide_distance_stays_a_key() {
        assert!(has_integers("size(1;900). { slot(S,S+D) : S = 0..5000 } = 1 :- size(D)."));
        assert!(has_integers("size(1;900). { slot(S,D) : S = 0..5000 } = 1 :- size(D). end(S+D) :- slot(S,D)."));
    }

    #[test]
    fn other_columns_and_other_sources_of_the_atoms_are() {
        assert!(!has_integers("{ slot(S,S+S) : S = 0..500 } = 1."));
        assert!(!has_integers("{ slot(S,S+3) : S = 0..500 } = 1. slot(1,4)."));
        assert!(!has_integers("{ slot(S,S+3) : S = 0..500 } = 1. { a }. slot(1,4) :- a."));
    }
}
