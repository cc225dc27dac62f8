//! Choices of at most one number out of a range or a table. Such a choice *offers* its domain to one variable.

use rustc_hash::FxHashMap;

use super::estimates::Estimates;
use crate::compile::draft::{Aggregate, Draft, DraftHead};
use crate::compile::safety;
use crate::compile::survey::Survey;
use crate::program::{Atom, Body, Builtin, Expr, Head, PredId, Slot, slots_of};
use crate::symbol::{Name, Symbol};
use crate::syntax::ast::{Comparison, Function, Negation};

/// An element of a choice, and one of its columns.
pub(super) struct Candidate<'a> {
    pub draft: &'a Draft,
    pub atom: &'a Atom,
    /// The rule's plain body with the element's condition.
    pub body: &'a Body,
    pub column: usize,
}

pub(super) fn mentions(expr: &Expr, slots: &[Slot]) -> bool {
    expr.contains(&|part| matches!(part, Expr::Var(slot) if slots.contains(slot)))
}

/// The column of an atom that is one of these variables, if no other mentions any and no wildcard is inside a term.
pub(super) fn only_column(atom: &Atom, slots: &[Slot]) -> Option<usize> {
    let mut columns = (0..atom.args.len()).filter(|&column| mentions(&atom.args[column], slots));
    let is_plain = atom.args.iter().flat_map(Expr::children).all(|part| !part.contains(&|part| *part == Expr::Any));
    columns.next().filter(|&column| is_plain && matches!(atom.args[column], Expr::Var(_)) && columns.next().is_none())
}

/// The variable, and those that equations make the same.
pub(super) fn aliases(slot: Slot, body: &Body) -> Vec<Slot> {
    let mut same = vec![slot];
    for builtin in body.builtins.iter().chain(&body.builtins) {
        if let Builtin::Compare(Comparison::Equal, Expr::Var(left), Expr::Var(right), _) = *builtin
            && same.contains(&left) != same.contains(&right)
        {
            same.push(if same.contains(&left) { right } else { left });
        }
    }
    same
}

impl Candidate<'_> {
    fn value(&self) -> Option<Slot> {
        if let Expr::Var(slot) = self.atom.args[self.column] { Some(slot) } else { None }
    }

    /// The number of values in the domain, if that consists of numbers, and all that depends on the value is a test.
    pub fn width(&self, survey: &Survey, estimates: &Estimates) -> Option<f64> {
        let (value, body) = (self.value()?, self.body);
        let same = aliases(value, body);
        let is_range = |builtin: &Builtin| matches!(builtin, Builtin::Range(slot, ..) if same.contains(slot));
        let (tables, rest): (Vec<&Atom>, Vec<&Atom>) =
            body.positive.iter().partition(|atom| atom.args.iter().any(|arg| mentions(arg, &same)));
        let mut bound = vec![false; self.draft.scope.slots()];
        rest.iter().for_each(|atom| atom.each_slot(&mut |slot| bound[slot as usize] = true));
        self.draft.body.aggregates.iter().filter_map(Aggregate::assigned).for_each(|slot| bound[slot as usize] = true);
        safety::close(
            &body.builtins.iter().filter(|builtin| !is_range(builtin)).cloned().collect::<Vec<_>>(),
            &mut bound,
        );
        let mut dependent = slots_of(|mut visit| body.each_slot(&mut visit));
        dependent.retain(|&slot| !bound[slot as usize]);
        let is_defined = |slot: &Slot| {
            let defines = |builtin: &Builtin| match builtin {
                Builtin::Compare(Comparison::Equal, left, right, _) => [left, right].contains(&&Expr::Var(*slot)),
                _ => false,
            };
            same.contains(slot) || body.builtins.iter().any(defines)
        };
        let is_test = |builtin: &Builtin| {
            let is_free =
                slots_of(|mut visit| builtin.each_slot(&mut visit)).iter().all(|slot| !dependent.contains(slot));
            is_free || is_range(builtin) || matches!(builtin, Builtin::Compare(..))
        };
        let is_lookup = |atom: &Atom| {
            !atom.args.iter().any(|arg| mentions(arg, &dependent))
                || survey.is_fixed(atom.pred) && only_column(atom, &dependent).is_some()
        };
        let in_aggregate = |aggregate: &Aggregate| {
            aggregate.element_slots().iter().any(|slot| dependent.contains(slot))
                || aggregate.guards.iter().any(|guard| mentions(&guard.1, &dependent))
        };
        let fits = only_column(self.atom, &dependent) == Some(self.column)
            && dependent.iter().all(is_defined)
            && body.builtins.iter().all(is_test)
            && body.atoms().all(is_lookup)
            && !self.draft.body.aggregates.iter().any(in_aggregate);
        let extent = estimates.extents(body, estimates.rule(self.draft).1).of(&Expr::Var(value), estimates.symbols)?;
        let rows = tables.iter().filter_map(|atom| Some(estimates.values(atom, only_column(atom, &same)?)));
        (fits && !extent.has_others).then(|| rows.fold(extent.width(), f64::min))
    }

    /// Whether the choice's own bound allows only one value.
    pub fn bounds_itself(&self) -> bool {
        let (DraftHead::Choice(elements, bounds), Some(value)) = (&self.draft.head, self.value()) else { return false };
        let place = elements.iter().position(|element| std::ptr::eq(&element.0, self.atom));
        let counted = place.filter(|_| elements.len() == bounds.elements.len()).map(|place| &bounds.elements[place]);
        bounds.function == Function::Count
            && bounds.guards.iter().any(|(comparison, most)| allows_one(*comparison, most))
            && counted.is_some_and(|element| element.tuple.iter().any(|term| mentions(term, &[value])))
            && !self.draft.globals().iter().any(|slot| aliases(value, self.body).contains(slot))
    }

    /// Whether a constraint forbids any two values that one instance of the element could choose.
    pub fn is_bounded_by(&self, constraint: &Draft) -> bool {
        let (plain, Some(value)) = (&constraint.body.plain, self.value()) else { return false };
        let chosen = |atom: &Atom| match atom.args.get(self.column) {
            Some(&Expr::Var(slot)) if atom.pred == self.atom.pred => Some(slot),
            _ => None,
        };
        match (&constraint.body.aggregates[..], &plain.builtins[..], &plain.negative[..]) {
            (
                [],
                &[
                    Builtin::Compare(
                        Comparison::Less | Comparison::Greater | Comparison::NotEqual,
                        Expr::Var(one),
                        Expr::Var(other),
                        _,
                    ),
                ],
                [],
            ) => {
                let has = |atom: &Atom, slot: Slot| atom.args.iter().any(|arg| mentions(arg, &[slot]));
                one != other
                    && !plain.positive.iter().any(|atom| has(atom, one) && has(atom, other))
                    && self.implies(&Body { positive: plain.positive.clone(), ..Body::default() }, &[one, other], value)
            }
            ([aggregate], _, []) if aggregate.function == Function::Count => {
                let forbids_two = match (aggregate.negation, &aggregate.guards[..]) {
                    (Negation::Not, guards) => guards.iter().any(|(comparison, most)| allows_one(*comparison, most)),
                    (_, [(comparison, most)]) => allows_one(comparison.negated(), most),
                    _ => false,
                };
                forbids_two
                    && aggregate.elements.iter().any(|element| {
                        let Body { positive, negative, .. } = &element.condition;
                        let is_counted = |slot: &Slot| {
                            element.tuple.iter().any(|term| mentions(term, &[*slot]))
                                && !aliases(*slot, &element.condition)
                                    .iter()
                                    .any(|slot| constraint.globals().contains(slot))
                        };
                        let whole = element.condition.and(plain);
                        negative.is_empty()
                            && positive
                                .iter()
                                .filter_map(chosen)
                                .filter(is_counted)
                                .any(|slot| self.implies(&whole, &[slot], value))
                    })
            }
            _ => false,
        }
    }

    /// Whether each part of a body is the chosen atom or a part of the choice's body, with just these variables and their
    /// aliases standing for the value.
    fn implies(&self, body: &Body, counted: &[Slot], value: Slot) -> bool {
        let mut images: FxHashMap<Slot, Expr> = counted.iter().map(|&slot| (slot, Expr::Var(value))).collect();
        let own = parts(&Body::of(self.atom.clone()).and(self.body));
        let is_matched = parts(body).iter().all(|(kind, patterns)| {
            own.iter().filter(|own| own.0 == *kind).any(|(_, terms)| {
                let mut extended = images.clone();
                let fits = patterns.iter().zip(terms).all(|(pattern, term)| matches(pattern, term, &mut extended));
                if fits {
                    images = extended;
                }
                fits
            })
        });
        let (same, free) =
            (aliases(value, self.body), counted.iter().flat_map(|&slot| aliases(slot, body)).collect::<Vec<_>>());
        let is_plain = |image: &Expr| !mentions(image, &same) && !image.contains(&|part| *part == Expr::Any);
        is_matched && images.iter().all(|(slot, image)| free.contains(slot) || is_plain(image))
    }
}

#[derive(PartialEq)]
enum Kind {
    Atom(PredId),
    Compare(Comparison),
    Range,
    Call(Name, usize),
}

/// The positive atoms and the built-ins, each with its terms.
fn parts(body: &Body) -> Vec<(Kind, Vec<Expr>)> {
    let builtin = |builtin: &Builtin| match builtin {
        Builtin::Compare(comparison, left, right, _) => (Kind::Compare(*comparison), vec![left.clone(), right.clone()]),
        Builtin::Range(slot, bounds, _) => (Kind::Range, [&[Expr::Var(*slot)], &bounds[..]].concat()),
        Builtin::Call(slot, name, inputs, _) => {
            (Kind::Call(*name, inputs.len()), [&[Expr::Var(*slot)], &inputs[..]].concat())
        }
    };
    body.positive
        .iter()
        .map(|atom| (Kind::Atom(atom.pred), atom.args.clone()))
        .chain(body.builtins.iter().map(builtin))
        .collect()
}

fn matches(pattern: &Expr, term: &Expr, images: &mut FxHashMap<Slot, Expr>) -> bool {
    match (pattern, term) {
        (Expr::Any, _) => true,
        (Expr::Var(slot), _) => images.entry(*slot).or_insert_with(|| term.clone()) == term,
        (Expr::Function(f, xs), Expr::Function(g, ys)) => {
            f == g && xs.len() == ys.len() && xs.iter().zip(ys).all(|(x, y)| matches(x, y, images))
        }
        (Expr::Binary(f, xs, _), Expr::Binary(g, ys, _)) => {
            f == g && xs.iter().zip(&**ys).all(|(x, y)| matches(x, y, images))
        }
        _ => pattern == term && matches!(pattern, Expr::Const(_)),
    }
}

/// Whether a count that compares like this is at most 1.
pub(super) fn allows_one(comparison: Comparison, bound: &Expr) -> bool {
    let most = if let Expr::Const(bound) = *bound { Symbol::small(bound) } else { None };
    matches!(
        (comparison, most),
        (Comparison::Equal | Comparison::LessEqual, Some(..=1)) | (Comparison::Less, Some(..=2))
    )
}

/// For each predicate, the places of the constraints that mention it.
pub(super) fn constraints(drafts: &[Draft]) -> FxHashMap<PredId, Vec<usize>> {
    let mut by_pred = FxHashMap::<PredId, Vec<usize>>::default();
    for (place, draft) in drafts.iter().enumerate() {
        if matches!(draft.head, DraftHead::Plain(Head::Constraint))
            && draft.body.conditionals.is_empty()
            && draft.scope.slots() > 0
        {
            draft
                .bodies()
                .flat_map(|body| &body.positive)
                .for_each(|atom| by_pred.entry(atom.pred).or_default().push(place));
        }
    }
    by_pred
}
