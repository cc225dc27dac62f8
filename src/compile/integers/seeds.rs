//! Where symbolic values start: wide aggregates that assign, wide choices, and sums of wide values.

use std::collections::{BTreeMap, BTreeSet};

use super::estimates::{Estimates, Extent};
use super::offers::{Candidate, constraints};
use crate::compile::draft::{Draft, DraftHead};
use crate::compile::safety;
use crate::compile::survey::Survey;
use crate::program::{Atom, Body, Builtin, Compiled, Exception, Expr, PredId, slots_of};
use crate::symbol::Symbols;
use crate::syntax::Span;
use crate::syntax::ast::{BinaryOp, Function};

/// With fewer values, atoms do as well.
pub(super) const FEWEST_VALUES: f64 = 100.0;
/// A choice gains sooner if its values are compared in pairs.
const FEWEST_CHOSEN: f64 = 20.0;
/// With integers, each step of the incremental mode grounds the earlier ones again. That takes this many values to pay.
const FEWEST_STEPPED: f64 = 1000.0;

/// A rule that adds values up is worth integers from this many instances on.
const FEWEST_INSTANCES: f64 = 1e5;
/// From this many on, so are the small choices that it adds up.
const FEWEST_MULTIPLIED: f64 = 1e6;
/// A recursion that adds at most this at a time counts steps, rather than sums amounts.
const LARGEST_STEP: f64 = 20.0;
/// One that adds smaller amounts along guessed arcs, as the load of a van does, is worth integers from this many instances
/// and values on.
const FEWEST_CARRIED: f64 = 1e4;
const FEWEST_LOADS: f64 = 8.0;
/// Each decision moves the bounds along a whole chain of sums, where lazy rules derive one atom. So under directives,
/// sums start no symbolic values if a chain has more steps than this.
const MOST_GUIDED_STEPS: f64 = 200.0;

#[derive(Default)]
pub(super) struct Seeds {
    /// By the places of the draft and of the aggregate.
    pub(super) aggregates: BTreeSet<(usize, usize)>,
    /// Those that are too narrow, but become integers if their values go to a column that has others.
    pub(super) narrow: BTreeSet<(usize, usize)>,
    /// With their widths.
    pub(super) columns: BTreeMap<(PredId, usize), f64>,
    /// The columns whose values meet in a sum with too many combinations, however few each has.
    pub(super) multiplied: BTreeSet<(PredId, usize)>,
    /// The column that an element of a choice could offer, by the places of the draft and of the element.
    pub(super) offers: BTreeMap<(usize, usize), usize>,
    /// For each of those, the statement that allows only one value: the choice itself, or a constraint.
    pub(super) limits: BTreeMap<(usize, usize), Span>,
    /// The constraints that only say that such a choice takes at most one value.
    pub(super) bounds: BTreeSet<usize>,
}

/// The plain body of a choice together with the condition of an element.
pub(super) fn whole_body(draft: &Draft, condition: &Body, symbols: &mut Symbols) -> Body {
    let mut body = draft.body.plain.and(condition);
    if draft.body.aggregates.is_empty() {
        safety::confine(&mut body, draft.scope.slots(), symbols);
    }
    body
}

fn adds_variables(expr: &Expr) -> bool {
    expr.contains(&|part| {
        matches!(part, Expr::Binary(BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply, ..))
            && slots_of(|mut visit| part.each_slot(&mut visit)).len() > 1
    })
}

fn sums(body: &Body) -> impl Iterator<Item = &Expr> {
    let sides = body.builtins.iter().filter_map(|builtin| {
        if let Builtin::Compare(_, left, right, _) = builtin { Some([left, right]) } else { None }
    });
    sides.flatten().filter(|side| adds_variables(side))
}

impl Seeds {
    /// With `is_forced`, every width will do. The program must have no rules yet.
    pub(super) fn find(
        drafts: &[Draft],
        [is_forced, is_guided]: [bool; 2],
        survey: &Survey,
        program: &Compiled,
        symbols: &mut Symbols,
    ) -> Self {
        let mut seeds = Self::default();
        let is_plain = |draft: &Draft| {
            draft.scope.slots() == 0
                || !matches!(draft.head, DraftHead::Choice(..))
                    && draft.bodies().all(|body| survey.is_deterministic(body))
        };
        let open: Vec<(usize, &Draft)> = drafts.iter().enumerate().filter(|(_, draft)| !is_plain(draft)).collect();
        if open.is_empty() {
            return seeds;
        }
        let mut bodies = Vec::new();
        for &(place, draft) in &open {
            let DraftHead::Choice(elements, _) = &draft.head else { continue };
            bodies.extend(
                elements
                    .iter()
                    .enumerate()
                    .map(|(number, element)| ((place, number), &element.0, whole_body(draft, &element.1, symbols))),
            );
        }
        let estimates = Estimates::new(drafts, program, symbols);
        let [least, least_chosen, least_carried] = match (is_forced, program.is_incremental) {
            (true, _) => [0.0; 3],
            (false, true) => [FEWEST_STEPPED; 3],
            (false, false) => [FEWEST_VALUES, FEWEST_CHOSEN, FEWEST_LOADS],
        };
        let (constraints, mut small) = (constraints(drafts), Vec::new());
        for (places, atom, body) in &bodies {
            let candidates =
                (0..atom.args.len()).map(|column| Candidate { draft: &drafts[places.0], atom, body, column });
            let bounded = candidates.filter_map(|candidate| {
                let width = candidate.width(survey, &estimates)?;
                let mut others = constraints.get(&atom.pred).into_iter().flatten();
                let bound = others.find(|&&other| candidate.is_bounded_by(&drafts[other]));
                (bound.is_some() || candidate.bounds_itself()).then_some((width, candidate.column, bound))
            });
            if let Some((width, column, bound)) = bounded.max_by(|left, right| left.0.total_cmp(&right.0)) {
                seeds.offers.insert(*places, column);
                seeds.bounds.extend(bound);
                seeds.limits.insert(*places, drafts[*bound.unwrap_or(&places.0)].scope.span);
                if width >= least_chosen {
                    seeds.columns.insert((atom.pred, column), width);
                } else {
                    small.push(((atom.pred, column), width));
                }
            }
        }
        // A chosen atom can have only one symbolic column, so its others must not displace the one that is offered.
        let chosen: BTreeSet<PredId> = seeds.columns.keys().map(|column| column.0).collect();
        let (mut summed, mut longest) = (Vec::new(), 0.0_f64);
        for (place, draft) in open {
            let (body, extents) = estimates.rule(draft);
            for (number, aggregate) in
                draft.body.aggregates.iter().enumerate().filter(|(_, aggregate)| aggregate.assigned().is_some())
            {
                let (extent, values) = estimates.aggregate(aggregate, draft, &extents);
                let assigned = aggregate.assigned().and_then(|slot| extents.of(&Expr::Var(slot), estimates.symbols));
                let values = values.min(assigned.map_or(values, Extent::width));
                // What only looks recursive often follows from the facts, so it has to prove wide in grounding.
                let mut read = aggregate.elements.iter().flat_map(|element| &element.condition.positive);
                let is_recursive =
                    read.any(|atom| draft.heads().iter().any(|head| survey.share_loop(atom, head.0.pred)));
                let is_wide = values >= least && (is_forced || !is_recursive)
                    || program.numbers.exceptions.contains(&Exception::Wide(draft.scope.span));
                let is_numeric = !extent.has_others || !matches!(aggregate.function, Function::Min | Function::Max);
                let varies = aggregate.elements.iter().any(|element| !survey.is_deterministic(&element.condition));
                if is_wide { &mut seeds.aggregates } else { &mut seeds.narrow }
                    .extend((is_numeric && varies).then_some((place, number)));
            }
            let elements = draft.body.aggregates.iter().flat_map(|aggregate| &aggregate.elements);
            let weights = elements.filter(|element| element.condition.positive.is_empty());
            for sum in sums(&body).chain(weights.flat_map(|element| {
                element.tuple.iter().filter(|term| adds_variables(term)).chain(sums(&element.condition))
            })) {
                let operands = operands(sum, &body, survey);
                let is_recursive = |atom: &Atom| draft.heads().iter().any(|head| survey.share_loop(atom, head.0.pred));
                let is_large = |slot: &u32| {
                    extents.of(&Expr::Var(*slot), estimates.symbols).is_some_and(|extent| extent.high > LARGEST_STEP)
                };
                let is_chain = operands.iter().any(|operand| is_recursive(operand.0))
                    && slots_of(|mut visit| sum.each_slot(&mut visit)).iter().all(is_large);
                for &(atom, column) in operands.iter().filter(|operand| is_chain && is_recursive(operand.0)) {
                    let keys = (0..atom.args.len()).filter(|&other| other != column);
                    longest = keys
                        .filter_map(|other| extents.of(&atom.args[other], estimates.symbols))
                        .map(Extent::width)
                        .fold(longest, f64::max);
                }
                let instances = if operands.len() > 1 { estimates.bindings(&body, &extents).count } else { 0.0 };
                if operands.len() > 2 && instances > FEWEST_MULTIPLIED && !is_guided {
                    seeds.multiplied.extend(operands.iter().map(|&(atom, column)| (atom.pred, column)));
                }
                let is_arc = |atom: &Atom| atom.args.len() > 1 && !survey.is_fixed(atom.pred) && !is_recursive(atom);
                let is_carried = !is_guided
                    && matches!(operands[..], [(atom, _)] if is_recursive(atom) && atom.args.len() > 1)
                    && body.positive.iter().any(is_arc)
                    && estimates.bindings(&body, &extents).count > FEWEST_CARRIED;
                if is_forced || is_chain || is_carried || instances > FEWEST_INSTANCES {
                    let least = if is_carried { least_carried } else { least };
                    let columns = operands
                        .iter()
                        .filter(|operand| !chosen.contains(&operand.0.pred))
                        .map(|&(atom, column)| ((atom.pred, column), estimates.column(atom.pred, column).width()));
                    summed.extend(columns.filter(|column| column.1 >= least));
                }
            }
        }
        if is_forced || !is_guided || longest <= MOST_GUIDED_STEPS {
            seeds.columns.extend(summed);
        }
        seeds.columns.extend(small.into_iter().filter(|(column, _)| seeds.multiplied.contains(column)));
        seeds
    }

    pub(super) fn is_empty(&self) -> bool {
        self.aggregates.is_empty() && self.columns.is_empty()
    }
}

/// The columns that give a sum its variables, where no fact and no other column has a say in those.
fn operands<'a>(sum: &Expr, body: &'a Body, survey: &Survey) -> Vec<(&'a Atom, usize)> {
    let source = |slot| {
        let columns = body.positive.iter().flat_map(|atom| (0..atom.args.len()).map(move |column| (atom, column)));
        let mut columns =
            columns.filter(move |&(atom, column)| atom.args[column].contains(&|part| *part == Expr::Var(slot)));
        columns.next().filter(|&(atom, column)| {
            atom.args[column] == Expr::Var(slot) && !survey.is_fixed(atom.pred) && columns.next().is_none()
        })
    };
    slots_of(|mut visit| sum.each_slot(&mut visit)).into_iter().filter_map(source).collect()
}
