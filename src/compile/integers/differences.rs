//! Comparing two sums in place of one that subtracts the second from the first.
//!
//! `#sum { W,I : on(I,A), w(I,W); -W,I : on(I,B), w(I,W) } > 0` has a copy of its tuples for each pair of `A` and `B`.
//! As `S = #sum { ... }, T = #sum { ... }, S+T > 0`, it has one for each `A` and one for each `B`. That is the same sum,
//! since a tuple that both parts have weighs nothing.

use super::estimates::Estimates;
use crate::compile::draft::{Aggregate, Draft, DraftHead, Element};
use crate::compile::scope::variables;
use crate::compile::survey::Survey;
use crate::program::{Builtin, Compiled, Expr, Slot, slots_of};
use crate::symbol::Symbols;
use crate::syntax::Span;
use crate::syntax::ast::{BinaryOp, Comparison, Function, Negation};

/// In a constraint, a sum for each pair propagates its literals directly, which is worth this many tuples in all.
const MOST_CONSTRAINING: f64 = 2e5;
/// Under a head it is stated in both directions, and propagates nothing until the head has a value.
const MOST_REIFIED: f64 = 2e4;
/// The parts must have this many times fewer.
const LEAST_GAIN: f64 = 4.0;

/// An aggregate of a body, by the places of the draft and of the aggregate.
pub(super) struct Difference {
    place: usize,
    number: usize,
    /// What is added and what is subtracted, without guards.
    parts: [Aggregate; 2],
}

/// The variables that the parts of a difference assign, in the rules of a statement.
pub(super) struct Totals(Span, [Slot; 2]);

fn may_be_difference(aggregate: &Aggregate) -> bool {
    aggregate.function == Function::Sum
        && aggregate.elements.len() > 1
        && (aggregate.negation != Negation::Not || aggregate.guards.len() == 1)
}

/// The elements whose weights are never negative, and those whose weights are never positive, if that is all.
fn parts(aggregate: &Aggregate, draft: &Draft, survey: &Survey, symbols: &Symbols) -> Option<[Aggregate; 2]> {
    let mut parts = [Vec::new(), Vec::new()];
    for element @ Element { tuple, condition } in &aggregate.elements {
        let is_added = survey.is_natural_weight(tuple.first()?, draft, Some(condition), symbols);
        let is_recursive =
            condition.positive.iter().any(|atom| draft.heads().iter().any(|head| survey.share_loop(atom, head.0.pred)));
        if is_recursive || !is_added && !survey.is_subtracted_weight(&tuple[0], draft, condition, symbols) {
            return None;
        }
        parts[usize::from(!is_added)].push(element.clone());
    }
    let varies = |part: &Vec<Element>| part.iter().any(|element| !survey.is_deterministic(&element.condition));
    let sum = |elements| Aggregate { negation: Negation::None, function: Function::Sum, elements, guards: Vec::new() };
    parts.iter().all(varies).then(|| parts.map(sum))
}

fn pays(whole: &Aggregate, parts: &[Aggregate; 2], draft: &Draft, estimates: &Estimates) -> bool {
    let ((body, extents), globals) = (estimates.rule(draft), draft.globals());
    let tuples = |aggregate: &Aggregate| {
        let mut key = aggregate.element_slots();
        key.retain(|slot| globals.contains(slot));
        // What binds only other variables would make the keys seem more.
        let mut body = body.clone();
        body.positive
            .retain(|atom| slots_of(|mut visit| atom.each_slot(&mut visit)).iter().any(|slot| key.contains(slot)));
        body.builtins.retain(|builtin| !matches!(builtin, Builtin::Range(slot, ..) if !key.contains(slot)));
        let copies = aggregate.elements.iter().map(|Element { tuple, condition }| {
            let bindings = estimates.bindings(&body.and(condition), &estimates.extents(condition, extents.clone()));
            bindings.project(&[&variables(&key)[..], tuple].concat()).rows
        });
        copies.sum::<f64>()
    };
    let most = if draft.heads().is_empty() { MOST_CONSTRAINING } else { MOST_REIFIED };
    tuples(whole) > most.max(LEAST_GAIN * parts.iter().map(tuples).sum::<f64>())
}

impl Difference {
    /// With `is_forced`, every size will do. The program must have no rules yet.
    pub fn find(drafts: &[Draft], is_forced: bool, program: &Compiled, symbols: &Symbols) -> Vec<Self> {
        let plain = drafts.iter().enumerate().filter(|(_, draft)| matches!(draft.head, DraftHead::Plain(_)));
        let mut sums = plain
            .flat_map(|(place, draft)| (0..draft.body.aggregates.len()).map(move |number| (place, number)))
            .filter(|&(place, number)| may_be_difference(&drafts[place].body.aggregates[number]))
            .peekable();
        if sums.peek().is_none() {
            return Vec::new();
        }
        let (survey, estimates) = (Survey::new(drafts, program, symbols), Estimates::new(drafts, program, symbols));
        let difference = |(place, number): (usize, usize)| {
            let (draft, whole) = (&drafts[place], &drafts[place].body.aggregates[number]);
            let parts = parts(whole, draft, &survey, symbols)?;
            (is_forced || pays(whole, &parts, draft, &estimates)).then_some(Self { place, number, parts })
        };
        sums.filter_map(difference).collect()
    }

    /// Replaces the aggregate. The draft's others keep their places.
    pub fn apply(&self, drafts: &mut [Draft]) -> Totals {
        let Draft { body, scope, .. } = &mut drafts[self.place];
        let (span, slots) = (scope.span, [(); 2].map(|()| scope.fresh(scope.span)));
        let [added, subtracted] = [0, 1].map(|part| Aggregate {
            guards: vec![(Comparison::Equal, Expr::Var(slots[part]))],
            ..self.parts[part].clone()
        });
        let whole = std::mem::replace(&mut body.aggregates[self.number], added);
        body.aggregates.push(subtracted);
        debug_assert!(may_be_difference(&whole));
        let sum = Expr::Binary(BinaryOp::Add, Box::new(slots.map(Expr::Var)), span);
        for (comparison, bound) in whole.guards {
            let comparison = if whole.negation == Negation::Not { comparison.negated() } else { comparison };
            body.plain.builtins.push(Builtin::Compare(comparison, sum.clone(), bound, span));
        }
        Totals(span, slots)
    }
}

impl Totals {
    /// Whether both are integer variables in the rewritten drafts. As atoms, they would be far worse than one sum.
    pub fn are_symbolic(&self, rewritten: &[Draft]) -> bool {
        let own = rewritten.iter().filter(|draft| draft.scope.span == self.0);
        !own.flat_map(|draft| &draft.body.aggregates).filter_map(Aggregate::assigned).any(|slot| self.1.contains(&slot))
    }
}

#[cfg(test)]
mod tests {
    use crate::compile::testing::compiled;

    fn is_split(trucks: u32, subtracted: &str, more: &str) -> bool {
        let text = format!(
            "truck(1..{trucks}). weight(1..100,7). weight(101..200,50). {{ on(I,T) }} :- weight(I,_), truck(T). {more}
             ahead(A,B) :- truck(A), truck(B), #sum {{ W,I : on(I,A), weight(I,W); {subtracted} }} > 0."
        );
        compiled(&text).numbers.tests.is_some()
    }

    const OTHER: &str = "-W,I : on(I,B), weight(I,W)";

    #[test]
    fn a_difference_is_split_once_its_copies_are_many() {
        assert_eq!([5, 100].map(|trucks| is_split(trucks, OTHER, "")), [false, true]);
        assert!(is_split(100, "N,I : on(I,B), weight(I,W), N = -1*W", ""));
    }

    #[test]
    fn a_recursive_condition_is_taken_to_hold_for_all() {
        let carried = "has(I,f(B)) :- on(I,B). has(I+1,X) :- has(I,X), weight(I+1,_).";
        assert!(is_split(100, "-W,I : has(I,f(B)), weight(I,W)", carried));
    }

    #[test]
    fn it_stays_whole_if_a_tuple_could_be_in_both_parts() {
        assert!(!is_split(100, OTHER, "weight(0,-7)."));
        assert!(!is_split(100, "W-9,I : on(I,B), weight(I,W)", ""));
    }

    #[test]
    fn it_stays_whole_on_a_cycle() {
        assert!(!is_split(100, OTHER, "on(1,A) :- ahead(A,_)."));
    }
}
