//! What the literals of a condition ask of the relations.

use crate::join::{Absent, Match, Premise};
use crate::program::{Atom, Body, Builtin, Condition, Expr, Signed, Tally, Values, slots_of};
use crate::store::{Database, Status, View};
use crate::syntax::Span;
use crate::syntax::ast::Comparison;

pub(super) fn of_condition(condition: &Condition, db: &Database) -> Vec<Premise> {
    let builtins = condition.builtins.iter().cloned().map(Premise::Builtin);
    builtins.chain(condition.literals.iter().map(|literal| of_literal(literal, db))).collect()
}

/// The same for a directive's own condition, whose dormant predicates are unfolded unless their rules run.
pub(super) fn of_directive(condition: &Condition, is_awake: bool, db: &Database) -> Vec<Premise> {
    let mut premises: Vec<_> = condition.builtins.iter().cloned().map(Premise::Builtin).collect();
    for literal in &condition.literals {
        if is_awake || literal.unfolded.is_empty() || db.relation(literal.atom.pred).status != Status::Open {
            premises.push(of_literal(literal, db));
            continue;
        }
        for body in &literal.unfolded {
            let derived = of_body(body, literal.span, db);
            if literal.negated {
                premises.push(Premise::NoMatch {
                    key: literal.atom.args.clone(),
                    premises: derived,
                    span: literal.span,
                });
            } else {
                premises.extend(derived);
            }
        }
    }
    premises
}

/// Adds an aggregate to the premises of its directive. One that only has bounds takes the place of its guards, so that
/// an instance outlasts each change of the total that keeps within them.
pub(super) fn add_tally(tally: usize, source: &Tally, premises: &mut Vec<Premise>) {
    let compared =
        |comparison, term| Premise::Tally { tally, key: source.key.clone(), comparison, term, span: source.span };
    let reads = |premise: &Premise| slots_of(|mut visit| premise.each_slot(&mut visit)).contains(&source.value);
    let bound = |premise: &Premise| match premise {
        Premise::Builtin(Builtin::Compare(comparison, Expr::Var(total), term, _))
            if *total == source.value && *comparison != Comparison::Equal =>
        {
            Some(compared(*comparison, term.clone()))
        }
        _ => None,
    };
    match premises.iter().filter(|premise| reads(premise)).map(bound).collect::<Option<Vec<_>>>() {
        Some(bounds) => {
            premises.retain(|premise| !reads(premise));
            premises.extend(bounds);
        }
        None => premises.push(compared(Comparison::Equal, Expr::Var(source.value))),
    }
}

/// That a body is derived, whose negative literals are on facts.
fn of_body(body: &Body, span: Span, db: &Database) -> Vec<Premise> {
    let positive = body.positive.iter().map(|atom| Match::holding(atom, Values::T, 0, db));
    let negative = body.negative.iter().map(|negative| Match::test(&negative.atom, Values::F, Absent::Pass));
    let atoms =
        positive.chain(negative).map(|wanted| Premise::Atom(Match { atom: Atom { span, ..wanted.atom }, ..wanted }));
    body.builtins.iter().cloned().map(Premise::Builtin).chain(atoms).collect()
}

pub(super) fn of_literal(literal: &Signed, db: &Database) -> Premise {
    let Signed { atom, values, negated, span, .. } = literal;
    let (status, atom) = (db.relation(atom.pred).status, &Atom { span: *span, ..atom.clone() });
    let view = match (values.meets(Values::TRUE), values.meets(Values::F)) {
        _ if status == Status::Facts => View::All,
        (true, false) => View::True,
        (false, _) => View::False,
        (true, true) => View::All,
    };
    if *negated && atom.args.iter().any(|arg| arg.contains(&|part| *part == Expr::Any)) {
        return Premise::NoAtom(Match::new(atom, view, *values, 0));
    }
    let values = if *negated { values.complement() } else { *values };
    let absent = absent(values, status);
    Premise::Atom(match negated {
        true => Match::test(atom, values, absent),
        // An atom can leave M, and then another may have to take its place.
        false => Match {
            absent,
            reluctant: values.meets(Values::F),
            distinct: can_be_left(values),
            ..Match::new(atom, view, values, 0)
        },
    })
}

/// An atom without a row is F, unless its predicate is open: then it may just as well be unassigned.
pub(super) fn absent(values: Values, status: Status) -> Absent {
    match (values.meets(Values::F), values.meets(Values::UNASSIGNED)) {
        (is_f, is_unassigned) if status == Status::Open && is_f != is_unassigned => Absent::Ask,
        (true, _) => Absent::Pass,
        (false, _) => Absent::Fail,
    }
}

/// Whether an atom can have one of the values, and later on the same branch none.
pub(super) fn can_be_left(values: Values) -> bool {
    values.complement().entrances().meets(Values::ANY)
}

/// The atom of a premise that changes during the search, and the values under which the premise holds.
pub(super) fn varying<'p>(premise: &'p Premise, db: &Database) -> Option<(&'p Atom, Values)> {
    match premise {
        Premise::Atom(wanted) => Some((&wanted.atom, wanted.values)),
        Premise::NoAtom(wanted) => Some((&wanted.atom, wanted.values.complement())),
        _ => None,
    }
    .filter(|(atom, _)| !db.relation(atom.pred).is_facts())
}
