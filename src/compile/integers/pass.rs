//! Finding a plan that every rule can follow, and rewriting the drafts by it.

use std::collections::{BTreeMap, BTreeSet};

use super::guided::Guided;
use super::needs::first_plan;
use super::notes::{notes, warnings};
use super::plan::{NAMES_THINGS, Origin, Plan};
use super::ranges::{self, Ranged};
use super::seeds::{FEWEST_VALUES, Seeds};
use super::trial::Trial;
use crate::base::{Meter, Stop};
use crate::compile::aggregate::Rewriter;
use crate::compile::draft::{Draft, DraftHead, FullBody};
use crate::compile::scope::{Lowering, Scope};
use crate::compile::survey::Survey;

use crate::program::{Body, Compiled, Exception, Expr, Head, Mark, Numbers, PredId, RangePred, Role};
use crate::symbol::Symbol;
use crate::syntax::ast::Comparison;

/// A choice whose values are tested for equality names things rather than measures them, unless it is this wide and is
/// computed with.
const FEWEST_JOINED: f64 = 1000.0;

const FALSIFIED: &str = "a directive asks whether its atoms are false";
pub(in crate::compile) const CONFINED: &str = "a rule has a variable that only comparisons bind";

/// Rewrites the drafts as they are, without trying other shapes.
pub(super) fn rewrite_as_written(
    mut drafts: Vec<Draft>,
    [is_forced, shows_all]: [bool; 2],
    guided: &Guided,
    lowering: &mut Lowering,
    meter: &mut Meter,
) -> Result<Vec<Draft>, Stop> {
    let survey = Survey::new(&drafts, lowering.program, lowering.symbols);
    drafts.iter_mut().for_each(|draft| replace_conditionals(draft, &survey, lowering));
    let seeds =
        Seeds::find(&drafts, [is_forced, !guided.mentioned.is_empty()], &survey, lowering.program, lowering.symbols);
    let (mut plan, preds) = (first_plan(&drafts, lowering.program), lowering.program.preds.len());
    let is_relaxed = lowering.program.numbers.exceptions.contains(&Exception::RelaxedChoices);
    let mut idle = BTreeMap::new();
    plan.start_over(seeds.columns.keys().copied());
    let (numbers, mut rewritten) = loop {
        let (columns, concessions) = (plan.columns.len(), plan.concessions() + idle.len());
        lowering.program.preds.truncate(preds);
        let tried = try_plan(&drafts, &seeds, &survey, guided, &mut plan, lowering, meter)?;
        plan.refuse_upstream();
        if (plan.columns.len(), plan.concessions() + idle.len()) == (columns, concessions) {
            for (origin, reason) in useless_seeds(&seeds, &plan, guided, [is_forced, is_relaxed]) {
                match origin {
                    // Values from elsewhere may still flow into the column.
                    Origin::Column(..) => _ = idle.entry(origin).or_insert(reason),
                    _ => plan.refuse([origin], reason),
                }
            }
        }
        if plan.concessions() + idle.len() > concessions {
            let seeded = seeds.columns.keys().copied();
            plan.start_over(seeded.filter(|&(pred, column)| !idle.contains_key(&Origin::Column(pred, column))));
        } else if plan.columns.len() == columns {
            break tried;
        }
    };
    idle.retain(|origin, _| !matches!(*origin, Origin::Column(pred, column) if plan.columns.contains(&(pred, column))));
    idle.into_iter().for_each(|(origin, reason)| plan.refuse([origin], reason));
    let notes = notes(&drafts, &seeds, &plan, lowering);
    let warnings = warnings(&drafts, &seeds, &plan, lowering);
    if rewritten.is_empty() {
        lowering.program.preds.truncate(preds);
        lowering.program.numbers.notes = notes;
        lowering.program.numbers.warnings = warnings;
        return Ok(drafts);
    }
    lowering.program.numbers = Numbers { notes, warnings, ..numbers };
    let (ranges, mut all) =
        (ranges::find(&drafts, &survey, lowering.program), rewritten.remove(&usize::MAX).unwrap_or_default());
    let kept = drafts.iter().enumerate().filter(|(place, _)| !rewritten.contains_key(place)).map(|(_, draft)| draft);
    let mut needed = BTreeSet::from_iter(
        guided
            .mentioned
            .iter()
            .chain(lowering.program.projected.iter().flatten())
            .chain(lowering.program.shown.iter().flatten())
            .copied(),
    );
    for draft in kept.chain(rewritten.values().flatten()) {
        let own = if let DraftHead::Plain(Head::Normal(head)) = &draft.head { Some(head.pred) } else { None };
        needed.extend(draft.atoms().map(|atom| atom.pred).filter(|&pred| Some(pred) != own));
    }
    let is_hidden = !shows_all && lowering.program.shown.is_some();
    for (pred, Ranged { column, place, mut ends }) in
        ranges.into_iter().filter(|range| is_hidden && !needed.contains(&range.0))
    {
        let (DraftHead::Plain(Head::Normal(head)), false) =
            (&mut ends.head, plan.refused.contains_key(&Origin::Column(pred, column)))
        else {
            continue;
        };
        head.pred = lowering.program.new_pred(Role::Helper, head.args.len());
        lowering.program.numbers.ranges.push(RangePred { pred, column, ends: head.pred });
        rewritten.insert(place, vec![ends]);
    }
    drafts
        .into_iter()
        .enumerate()
        .for_each(|(place, draft)| all.extend(rewritten.remove(&place).unwrap_or_else(|| vec![draft])));
    Ok(all)
}

/// The seeds that do no better than atoms, each with the reason.
fn useless_seeds(
    seeds: &Seeds,
    plan: &Plan,
    guided: &Guided,
    [is_forced, is_relaxed]: [bool; 2],
) -> Vec<(Origin, &'static str)> {
    let mut spelled: BTreeMap<PredId, _> = plan.spelled.iter().map(|(&(_, pred), &reason)| (pred, reason)).collect();
    spelled.extend(guided.falsified.iter().map(|&pred| (pred, FALSIFIED)));
    // If the atoms are made anyway, an integer saves only combinations with other values.
    let as_atoms = |reached: &BTreeSet<Origin>| {
        let reason = |origin: &Origin| if let Origin::Column(pred, _) = origin { spelled.get(pred) } else { None };
        reached.iter().find_map(reason).copied().filter(|_| !is_forced && reached.is_disjoint(&plan.paired))
    };
    let of_column = |(&(pred, column), &width): (&(PredId, usize), &f64)| {
        let reached = plan.downstream(Origin::Column(pred, column));
        let reaches = |ends| !reached.is_disjoint(ends);
        // Names have no order, and an equality of the value itself with a plain one is a single literal.
        let is_measure = reaches(&plan.ordered) && !reaches(&plan.equated) && !reaches(&plan.computed);
        let is_joined = reaches(&plan.joined) && !is_measure;
        let names_things =
            (is_relaxed || !is_forced && is_joined) && (width < FEWEST_JOINED || !reaches(&plan.computed));
        let is_narrow = !is_forced && width < FEWEST_VALUES && !reaches(&plan.paired);
        let reason = as_atoms(&reached).or((names_things || is_narrow).then_some(NAMES_THINGS))?;
        (is_relaxed || !seeds.multiplied.contains(&(pred, column))).then_some((Origin::Column(pred, column), reason))
    };
    let of_aggregate = |&(place, number): &(usize, usize)| {
        let origin = Origin::Aggregate(place, number);
        Some((origin, as_atoms(&plan.downstream(origin))?))
    };
    seeds.columns.iter().filter_map(of_column).chain(seeds.aggregates.iter().filter_map(of_aggregate)).collect()
}

fn replace_conditionals(draft: &mut Draft, survey: &Survey, lowering: &mut Lowering) {
    if draft.body.conditionals.is_empty() {
        return;
    }
    let (globals, heads) = (draft.globals(), draft.heads().iter().map(|head| head.0.pred).collect());
    lowering.scope = draft.scope.clone();
    let (FullBody { aggregates, conditionals, .. }, mut rewriter) =
        (&mut draft.body, Rewriter { lowering, survey, globals, heads });
    conditionals.drain(..).for_each(|conditional| rewriter.conditional(conditional, aggregates));
    draft.scope = lowering.scope.clone();
}

/// Gives the drafts that replace those at some places. The rules that merge keys are at the last possible place.
fn try_plan(
    drafts: &[Draft],
    seeds: &Seeds,
    survey: &Survey,
    guided: &Guided,
    plan: &mut Plan,
    lowering: &mut Lowering,
    meter: &mut Meter,
) -> Result<(Numbers, BTreeMap<usize, Vec<Draft>>), Stop> {
    let (mark, tests) = (Mark::new(lowering.symbols), lowering.program.new_pred(Role::Helper, 1));
    let numbers = Numbers {
        tests: Some((mark, tests)),
        exceptions: lowering.program.numbers.exceptions.clone(),
        ..Numbers::default()
    };
    let columns: Vec<_> = plan.columns.iter().copied().collect();
    let mut trial = Trial {
        lowering,
        survey,
        guided,
        seeds,
        plan,
        mark,
        tests,
        numbers,
        rules: Vec::new(),
        place: 0,
        is_bound: false,
        heads: Vec::new(),
        spelled: Vec::new(),
        is_stuck: false,
        seeded: Vec::new(),
        guessed: BTreeSet::new(),
    };
    let collect = |trial: &mut Trial| -> Vec<Draft> {
        trial.rules.drain(..).map(|(head, body)| Draft { head, body, scope: trial.lowering.scope.clone() }).collect()
    };
    let (mut rewritten, mut merging) = (BTreeMap::new(), Vec::new());
    for same in columns.chunk_by(|left, right| left.0 == right.0) {
        trial.lowering.scope = Scope::default();
        trial.declare(same[0].0, same.iter().map(|column| column.1).collect());
        merging.append(&mut collect(&mut trial));
    }
    for place in survey.grounding_order(drafts.len()) {
        let draft = &drafts[place];
        meter.keep(0)?;
        (trial.place, trial.is_bound) = (place, seeds.bounds.contains(&place));
        trial.find_seeds(draft);
        if !trial.seeded.is_empty() || draft.atoms().any(|atom| trial.numbers.of(atom.pred).is_some()) {
            trial.lowering.scope = draft.scope.clone();
            trial.heads = draft.heads().iter().map(|head| head.0.pred).collect();
            if let Some(reason) = trial.plan.plain.get(&place) {
                let Draft { head, body, .. } = trial.without_values(draft, reason);
                trial.rules.push((head, body));
            } else {
                let draft = trial.with_spelled_values(draft);
                trial.draft(&draft);
            }
            if std::mem::take(&mut trial.is_stuck) {
                trial.plan.make_plain(place, draft, CONFINED);
            }
            rewritten.insert(place, collect(&mut trial));
            trial.declare_new_columns(draft);
        }
    }
    if !rewritten.is_empty() {
        trial.lowering.scope = Scope::default();
        for &pred in guided.falsified.iter().filter(|&&pred| trial.numbers.of(pred).is_some()).collect::<Vec<_>>() {
            trial.whole_spelling(pred, FALSIFIED);
        }
        // A choice without instances, so that no pass takes the tests to be decided by the facts.
        let never = trial.compare(Comparison::Less, Expr::Const(Symbol::ZERO), Expr::Const(Symbol::ZERO));
        trial.emit(
            Head::Choice(trial.holds(Expr::Const(Mark::TRUE)).atom),
            Body { builtins: vec![never], ..Body::default() },
        );
        merging.append(&mut collect(&mut trial));
        rewritten.insert(usize::MAX, merging);
    }
    let merged = trial.numbers.preds.iter().filter(|integer| integer.merged.is_some()).map(|integer| integer.pred);
    trial.numbers.decidable = merged.filter(|pred| !trial.guessed.contains(pred)).collect();
    Ok((trial.numbers, rewritten))
}

/// Marks what has to be grounded before the search, since only then can terms become variables.
pub(in crate::compile) fn force_eager(program: &mut Compiled) {
    let tested = program.rules.iter().filter(|rule| program.has_test(rule));
    let mut preds: Vec<PredId> =
        tested.flat_map(|rule| program.prerequisites(rule).chain(rule.head.atom().map(|head| head.pred))).collect();
    preds.extend(program.numbers.has_costs.then_some(program.costs));
    preds.extend(program.numbers.has_shown_terms.then_some(program.shown_terms));
    preds.extend(program.numbers.tests.map(|tests| tests.1));
    preds.into_iter().for_each(|pred| program.preds[pred.index()].feeds_integers = true);
}

#[cfg(test)]
mod tests {
    use crate::compile::testing::compiled;

    fn has_integers(values: u32, rules: &str) -> bool {
        let choice = format!("part(a;b). {{ size(P,1..{values}) }} = 1 :- part(P).");
        !compiled(&format!("{choice} {rules}")).numbers.preds.is_empty()
    }

    #[test]
    fn a_narrow_choice_is_symbolic_only_if_its_values_meet() {
        let alone = "large(P) :- size(P,S), S > 7. :~ size(P,S). [30-S,P]";
        assert!(!has_integers(30, alone) && has_integers(300, alone));
        assert!(has_integers(30, ":- size(a,S), size(b,T), S < T."));
        assert!(has_integers(30, "more(P,S+1) :- size(P,S). :- more(a,S), more(b,T), S < T."));
        let crowded = ":- S = 1..30, #count { P : size(P,S) } > 1.";
        assert!(!has_integers(30, crowded) && has_integers(30, &format!("{crowded} :- size(a,S), size(b,T), S < T.")));
        assert!(!has_integers(30, ":- size(a,S), size(b,S). :- size(a,S), size(b,T), S < T."));
        assert!(has_integers(30, ":- #sum { S,P : size(P,S) } > 40."));
        assert!(has_integers(30, "fits(a,3;b,9). :- size(P,S), not fits(P,S)."));
    }
}
