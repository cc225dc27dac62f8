//! Predicates such as `time(0..H) :- horizon(H).`, of which a test needs only the two ends.
//!
//! A helper has the ends in place of the number. If then nothing reads or shows the predicate, its atoms are never made.

use std::collections::BTreeMap;

use super::offers::only_column;
use crate::compile::draft::{Draft, DraftHead};
use crate::compile::survey::Survey;
use crate::program::{Builtin, Compiled, Expr, Head, PredId, Role, slots_of};
use crate::symbol::Symbol;
use crate::syntax::ast::{BinaryOp, Comparison};

pub(super) struct Ranged {
    pub column: usize,
    /// The place of its one draft.
    pub place: usize,
    /// That draft with the ends as the last two arguments of its head, whose predicate is yet to be replaced.
    pub ends: Draft,
}

pub(super) fn find(drafts: &[Draft], survey: &Survey, program: &Compiled) -> BTreeMap<PredId, Ranged> {
    let mut deriving = BTreeMap::<PredId, Option<usize>>::new();
    for (place, draft) in drafts.iter().enumerate() {
        draft
            .heads()
            .iter()
            .for_each(|head| _ = deriving.entry(head.0.pred).and_modify(|only| *only = None).or_insert(Some(place)));
    }
    let is_plain = |pred: PredId| {
        matches!(program.pred(pred).role, Role::User(_)) && survey.is_fixed(pred) && !program.facts.contains_key(&pred)
    };
    let only = deriving.into_iter().filter_map(|(pred, place)| Some((pred, place.filter(|_| is_plain(pred))?)));
    only.filter_map(|(pred, place)| Some((pred, ranged(&drafts[place], place)?))).collect()
}

fn ranged(draft: &Draft, place: usize) -> Option<Ranged> {
    let mut ends =
        draft.body.plain.builtins.iter().any(|builtin| matches!(builtin, Builtin::Range(..))).then(|| draft.clone())?;
    let (DraftHead::Plain(Head::Normal(head)), body) = (&mut ends.head, &mut ends.body.plain) else { return None };
    let last = body.builtins.iter().rposition(|builtin| matches!(builtin, Builtin::Range(..)))?;
    let Builtin::Range(mut slot, bounds, span) = body.builtins.remove(last) else { return None };
    // As in `time(T) :- T = 0..H`.
    let names = move |builtin: &mut Builtin| matches!(builtin, Builtin::Compare(Comparison::Equal, Expr::Var(_), Expr::Var(own), _) if *own == slot);
    if let Some(Builtin::Compare(_, Expr::Var(name), ..)) = body.builtins.extract_if(.., names).next() {
        slot = name;
    }
    let (column, used) = (only_column(head, &[slot])?, slots_of(|mut visit| body.each_slot(&mut visit)));
    let is_alone =
        !used.contains(&slot) && !bounds.iter().any(|bound| bound.contains(&|part| *part == Expr::Var(slot)));
    if !is_alone || draft.body.nested().next().is_some() || body.atoms().any(|atom| atom.pred == head.pred) {
        return None;
    }
    head.args.remove(column);
    for bound in bounds {
        let (end, number) = (
            Expr::Var(ends.scope.fresh(span)),
            Expr::Binary(BinaryOp::Add, Box::new([bound, Expr::Const(Symbol::ZERO)]), span),
        );
        body.builtins.push(Builtin::Compare(Comparison::Equal, end.clone(), number, span));
        head.args.push(end);
    }
    Some(Ranged { column, place, ends })
}
