//! What a guessed literal, which may be an arc, says about one or two integers.

use smallvec::SmallVec;

use crate::base::Lit;
use crate::problem::data::Problem;
use crate::problem::form::IntVar;
use crate::problem::recognise::circuit::{Circuit, Kind};

/// A conjunction is followed to no more literals.
const MOST_CONJUNCTS: usize = 12;
/// Larger numbers are not taken for loads or times, so that sums of them are safe.
pub(super) const LARGEST: i64 = 1 << 40;

/// One variable is at least another plus a step. Neither is a negation, and one that is missing counts as 0.
#[derive(Clone, Copy)]
pub(super) struct Difference {
    pub to: Option<IntVar>,
    pub from: Option<IntVar>,
    pub step: i64,
}

/// A difference that holds if the arc is taken.
#[derive(Clone, Copy)]
pub(super) struct Flow {
    pub arc: Lit,
    pub difference: Difference,
    /// If it computes `to`, and so is an equation: for which values of `from`.
    pub computed_for: Option<[i64; 2]>,
}

/// The literals that one is the conjunction of, without those that are `is_excluded` and all below them.
pub(super) fn conjuncts(
    problem: &Problem,
    circuit: &Circuit,
    lit: Lit,
    is_excluded: impl Fn(Lit) -> bool,
) -> SmallVec<[Lit; 8]> {
    let mut found = SmallVec::new();
    let mut todo: SmallVec<[Lit; 8]> = [lit].into_iter().collect();
    for _ in 0..2 * MOST_CONJUNCTS {
        let Some(lit) = todo.pop() else { break };
        match circuit.conjuncts(problem, lit) {
            _ if is_excluded(lit) => {}
            Some(parts) if parts.len() <= MOST_CONJUNCTS => todo.extend_from_slice(parts),
            _ => found.push(lit),
        }
    }
    found
}

/// What a comparison or a bound says, if it is a difference.
pub(super) fn difference_of(problem: &Problem, circuit: &Circuit, lit: Lit) -> Option<Difference> {
    let (own, difference) = match circuit.kinds[lit.var().index()] {
        Kind::Bound(number) => {
            let bound = problem.bound_literals[number as usize];
            (bound.lit, Difference { to: Some(bound.var), from: None, step: bound.least })
        }
        Kind::Comparison(number) => {
            let inequality = &problem.inequalities[number as usize];
            let [(one, 1), (other, 1)] = inequality.terms[..] else { return None };
            let (from, to) = if one.is_positive() { (one, !other) } else { (other, !one) };
            let difference = Difference { to: Some(to), from: Some(from), step: -inequality.most };
            Some((inequality.condition, difference)).filter(|_| from.is_positive() && to.is_positive())?
        }
        _ => return None,
    };
    let opposite = Difference { to: difference.from, from: difference.to, step: 1 - difference.step };
    Some(if own == lit { difference } else { opposite }).filter(|difference| difference.step.abs() < LARGEST)
}

/// A source as a difference, with the conjuncts of its condition, and the values of `from` that those allow.
pub(super) fn source_of(
    problem: &Problem,
    circuit: &Circuit,
    number: usize,
) -> Option<(Difference, SmallVec<[Lit; 8]>, [i64; 2])> {
    let source = &problem.sources[number];
    let from = match source.value.terms[..] {
        [] => None,
        [(var, 1)] => Some(var),
        _ => return None,
    };
    let step = i64::try_from(source.value.constant).ok().filter(|step| step.abs() < LARGEST)?;
    let conjuncts = conjuncts(problem, circuit, source.condition, |_| false);
    let mut allowed = [-LARGEST, LARGEST];
    for test in conjuncts.iter().filter_map(|&lit| difference_of(problem, circuit, lit)).filter(|_| from.is_some()) {
        if test.to == from && test.from.is_none() {
            allowed[0] = allowed[0].max(test.step);
        } else if test.from == from && test.to.is_none() {
            allowed[1] = allowed[1].min(-test.step);
        }
    }
    Some((Difference { to: Some(source.var), from, step }, conjuncts, allowed))
}

pub(super) fn flows(problem: &Problem, circuit: &Circuit, may_be_arc: impl Fn(Lit) -> bool) -> Vec<Flow> {
    let mut flows = Vec::new();
    for (difference, conjuncts, allowed) in
        (0..problem.sources.len()).filter_map(|number| source_of(problem, circuit, number))
    {
        let arcs = conjuncts.into_iter().filter(|&lit| may_be_arc(lit));
        flows.extend(arcs.map(|arc| Flow { arc, difference, computed_for: Some(allowed) }));
    }
    for clause in problem.clauses.rows().filter(|clause| clause.len() <= 4 && !problem.domains.is_empty()) {
        // The clause forbids a conjunction, in which one literal is the arc and one a failed test.
        let forbidden: SmallVec<[Lit; 8]> =
            clause.iter().flat_map(|&lit| conjuncts(problem, circuit, !lit, |_| false)).collect();
        let Some(&arc) = forbidden.iter().find(|&&lit| may_be_arc(lit)) else { continue };
        let tests = forbidden.iter().map(|&lit| {
            let parts = conjuncts(problem, circuit, !lit, |_| false).into_iter();
            parts.filter_map(|part| difference_of(problem, circuit, part)).collect::<SmallVec<[Difference; 2]>>()
        });
        let mut tests = tests.filter(|differences| !differences.is_empty());
        if let (Some(differences), None) = (tests.next(), tests.next()) {
            flows.extend(differences.into_iter().map(|difference| Flow { arc, difference, computed_for: None }));
        }
    }
    flows
}
