//! One attempt to rewrite the drafts under a plan. It corrects the plan as it goes, and counts only if it has not had to.

use std::collections::BTreeSet;

use super::guided::Guided;
use super::plan::Plan;
use super::seeds::Seeds;
use crate::compile::draft::{DraftHead, FullBody};
use crate::compile::scope::{Lowering, variables};
use crate::compile::survey::Survey;
use crate::program::{Atom, Body, Builtin, Expr, Head, Mark, Negative, Numbers, Operation, PredId, Role, Slot};
use crate::symbol::Symbol;
use crate::syntax::ast::Comparison;

pub(super) struct Trial<'a, 'b> {
    pub lowering: &'a mut Lowering<'b>,
    pub survey: &'a Survey,
    pub guided: &'a Guided,
    pub seeds: &'a Seeds,
    pub plan: &'a mut Plan,
    pub mark: Mark,
    pub tests: PredId,
    pub numbers: Numbers,
    /// The rules for the draft at hand.
    pub rules: Vec<(DraftHead, FullBody)>,
    /// Its place, and whether it only bounds a choice, so that its tests say nothing about how values are used.
    pub place: usize,
    pub is_bound: bool,
    /// The predicates that it derives, and those that it already reads as atoms.
    pub heads: Vec<PredId>,
    pub spelled: Vec<PredId>,
    /// Whether its aggregates wait for each other, so that it cannot be rewritten.
    pub is_stuck: bool,
    /// Its aggregates whose values are to be symbolic.
    pub seeded: Vec<usize>,
    /// The predicates that a directive could not decide as they are rewritten, since they rest on other values.
    pub guessed: BTreeSet<PredId>,
}

impl Trial<'_, '_> {
    pub fn fresh(&mut self) -> Slot {
        self.lowering.scope.fresh(self.lowering.scope.span)
    }

    pub fn atom(&self, pred: PredId, args: Vec<Expr>) -> Atom {
        Atom { pred, args, span: self.lowering.scope.span }
    }

    /// A new predicate, all of whose atoms are known before the search.
    pub fn pred(&mut self, role: Role, arity: usize) -> PredId {
        let pred = self.lowering.program.new_pred(role, arity);
        self.lowering.program.preds[pred.index()].feeds_integers = true;
        pred
    }

    pub fn helper(&mut self, args: Vec<Expr>) -> Atom {
        let pred = self.pred(Role::Helper, args.len());
        self.atom(pred, args)
    }

    pub fn emit(&mut self, head: Head, plain: Body) {
        self.rules.push((DraftHead::Plain(head), FullBody { plain, ..FullBody::default() }));
    }

    /// An atom over these slots that is a fact wherever the body could hold.
    pub fn context(&mut self, slots: &[Slot], mut body: FullBody) -> Atom {
        let pred = self.pred(Role::Context, slots.len());
        let context = self.atom(pred, variables(slots));
        body.plain.negative.clear();
        self.rules.push((DraftHead::Plain(Head::Normal(context.clone())), body));
        context
    }

    pub fn deferred(&self, operation: Operation, operands: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::Deferred(
            operation,
            [Expr::Const(self.mark.0)].into_iter().chain(operands).collect(),
            self.lowering.scope.span,
        )
    }

    pub fn compare(&self, comparison: Comparison, left: Expr, right: Expr) -> Builtin {
        Builtin::Compare(comparison, left, right, self.lowering.scope.span)
    }

    /// Binds a new variable to the conjunction of the tests, and drops the instances in which grounding finds it false.
    pub fn conjoin(&mut self, tests: Vec<Expr>, body: &mut Body) -> Expr {
        let all = match <[Expr; 1]>::try_from(tests) {
            Ok([only]) => only,
            Err(tests) => self.deferred(Operation::All, tests),
        };
        let result = Expr::Var(self.fresh());
        body.builtins.push(self.compare(Comparison::Equal, result.clone(), all));
        body.builtins.push(self.compare(Comparison::NotEqual, result.clone(), Expr::Const(Mark::FALSE)));
        result
    }

    pub fn holds(&self, test: Expr) -> Negative {
        Negative { atom: self.atom(self.tests, vec![test]), twice: true, projects: None }
    }

    /// Makes the tests a part of the body.
    pub fn require(&mut self, tests: Vec<Expr>, body: &mut Body) {
        if !tests.is_empty() {
            let all = self.conjoin(tests, body);
            body.negative.push(self.holds(all));
        }
    }
}

/// A predicate or a place, as an operand.
pub(super) fn numeral(number: usize) -> Expr {
    Expr::Const(Symbol::from_small(number as i64).expect("there are not that many predicates"))
}
