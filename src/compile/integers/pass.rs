//! Finding a plan that every rule can follow, and rewriting the drafts by it.

use std::collections::{BTreeMap, BTreeSet};

use super::guided::Guided;
use super::plan::{NAMES_THINGS, Origin, Plan};
use super::ranges::{self, Ranged};
use super::seeds::{FEWEST_VALUES, Seeds};
use super::trial::Trial;
use crate::base::{Meter, Stop};
use crate::compile::aggregate::Rewriter;
use crate::compile::draft::{Draft, DraftHead, FullBody};
use crate::compile::scope::{Lowering, Scope};
use crate::compile::survey::Survey;
use crate::error::{Warning, WarningKind};
use crate::program::{Atom, Body, Compiled, Exception, Expr, Head, Mark, Numbers, PredId, RangePred, Role};
use crate::symbol::{Functor, Symbol, Symbols};
use crate::syntax::ast::{Comparison, Signature};

/// A choice whose values are tested for equality names things rather than measures them, unless it is this wide and is
/// computed with.
const FEWEST_JOINED: f64 = 1000.0;

/// Fewer values are grounded one by one without a warning.
const FEWEST_WARNED: f64 = 1e4;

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
    let (mut plan, preds) = (Plan::default(), lowering.program.preds.len());
    refuse_fixed_uses(&drafts, guided, &mut plan, lowering.program);
    let is_relaxed = lowering.program.numbers.exceptions.contains(&Exception::RelaxedChoices);
    let (mut refused, mut idle) = (usize::MAX, BTreeSet::new());
    let (numbers, mut rewritten) = loop {
        if std::mem::replace(&mut refused, plan.refused.len()) != refused {
            let columns = seeds
                .columns
                .keys()
                .copied()
                .filter(|&(pred, column)| !plan.refused.contains_key(&Origin::Column(pred, column)));
            let columns = columns.filter(|column| !idle.contains(column));
            plan = Plan { columns: columns.collect(), refused: std::mem::take(&mut plan.refused), ..Plan::default() };
        }
        let columns = plan.columns.len();
        lowering.program.preds.truncate(preds);
        let tried = try_plan(&drafts, &seeds, &survey, guided, &mut plan, lowering, meter)?;
        plan.refuse_upstream();
        if (plan.columns.len(), plan.refused.len()) != (columns, refused) {
            continue;
        }
        let gains_nothing = |&(&(pred, column), &width): &(&(PredId, usize), &f64)| {
            let reaches = |ends| plan.reaches(Origin::Column(pred, column), ends);
            let names_things = (is_relaxed || !is_forced && reaches(&plan.joined))
                && (width < FEWEST_JOINED || !reaches(&plan.computed));
            let is_narrow = !is_forced && width < FEWEST_VALUES && !reaches(&plan.paired);
            (names_things || is_narrow) && (is_relaxed || !seeds.multiplied.contains(&(pred, column)))
        };
        let before = idle.len();
        idle.extend(seeds.columns.iter().filter(gains_nothing).map(|seed| *seed.0));
        if idle.len() == before {
            break tried;
        }
        refused = usize::MAX;
    };
    idle.retain(|column| !plan.columns.contains(column));
    plan.refuse(idle.into_iter().map(|(pred, column)| Origin::Column(pred, column)), NAMES_THINGS);
    let is_used = !rewritten.is_empty() && !plan.is_hopeless;
    let notes = notes(&drafts, &seeds, &plan, is_used, lowering);
    let warnings = warnings(&drafts, &seeds, &plan, lowering);
    if !is_used {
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
        needed.extend(atoms(draft).map(|atom| atom.pred).filter(|&pred| Some(pred) != own));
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

fn atoms(draft: &Draft) -> impl Iterator<Item = &Atom> {
    let (subject, disjuncts) = match &draft.head {
        DraftHead::About(_, subject) => (Some(subject), &[][..]),
        DraftHead::Disjunction(_, disjuncts) => (None, &disjuncts[..]),
        _ => (None, &[][..]),
    };
    let conclusions =
        disjuncts.iter().flat_map(|disjunct| &disjunct.conclusions).flat_map(|conclusion| &conclusion.fails);
    let counted = if let DraftHead::Choice(_, bounds) = &draft.head { &bounds.elements[..] } else { &[] };
    let bodies = draft.bodies().chain(conclusions).chain(counted.iter().map(|element| &element.condition));
    bodies.flat_map(Body::atoms).chain(draft.heads().into_iter().map(|head| head.0)).chain(subject)
}

/// Refuses what has to stay atoms under any plan.
fn refuse_fixed_uses(drafts: &[Draft], guided: &Guided, plan: &mut Plan, program: &Compiled) {
    let columns = |pred: PredId| (0..program.pred(pred).arity).map(move |column| Origin::Column(pred, column));
    let mut whole = |place: usize, reason| {
        plan.refuse(atoms(&drafts[place]).flat_map(|atom| columns(atom.pred)), reason);
        plan.refuse((0..drafts[place].body.aggregates.len()).map(|number| Origin::Aggregate(place, number)), reason);
    };

    for (place, draft) in drafts.iter().enumerate() {
        match &draft.head {
            DraftHead::About(..) | DraftHead::Plain(Head::External(..)) => {
                whole(place, "`#external`, `#project` or a modifier mentions it")
            }
            DraftHead::Disjunction(_, disjuncts) if !disjuncts.is_empty() => {
                whole(place, "a disjunction with conditions mentions it")
            }
            _ => {}
        }
    }
    for &pred in &guided.falsified {
        plan.refuse(columns(pred), "a directive asks whether its atoms are false");
    }
    for draft in drafts.iter().filter(|draft| matches!(draft.head, DraftHead::Disjunction(..))) {
        plan.refuse(draft.heads().iter().flat_map(|head| columns(head.0.pred)), "it is in a disjunction");
    }
    for (pred, known) in (0..).map(PredId).zip(&program.preds) {
        let Role::User(Signature { functor: Functor { name, negated }, arity }) = known.role else { continue };
        if program.find_pred(Signature { functor: Functor { name, negated: !negated }, arity }).is_some() {
            plan.refuse(columns(pred), "it is classically negated");
        }
    }
    for exception in &program.numbers.exceptions {
        if let Exception::Atoms(Some(pred), reason) = *exception {
            plan.refuse(columns(pred), reason);
        }
    }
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
        if !trial.seeded.is_empty() || atoms(draft).any(|atom| trial.numbers.of(atom.pred).is_some()) {
            trial.lowering.scope = draft.scope.clone();
            trial.draft(draft);
            rewritten.insert(place, collect(&mut trial));
            trial.declare_new_columns(draft);
        }
    }
    if !rewritten.is_empty() {
        // A choice without instances, so that no pass takes the tests to be decided by the facts.
        trial.lowering.scope = Scope::default();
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

fn name(pred: PredId, program: &Compiled, symbols: &Symbols) -> String {
    let Role::User(Signature { functor, arity }) = program.pred(pred).role else { return String::new() };
    format!("{}{}/{arity}", if functor.negated { "-" } else { "" }, symbols.text(functor.name))
}

/// What has become of each seed, and of each predicate that values flow into.
fn notes(
    drafts: &[Draft],
    seeds: &Seeds,
    plan: &Plan,
    is_used: bool,
    Lowering { program, symbols, .. }: &Lowering,
) -> Vec<String> {
    let wide = seeds.columns.iter().filter(|seed| *seed.1 >= FEWEST_VALUES).map(|seed| seed.0);
    let columns =
        wide.chain(&plan.columns).map(|&(pred, column)| (name(pred, program, symbols), Origin::Column(pred, column)));
    let aggregates = seeds.aggregates.iter().map(|&(place, number)| {
        (
            format!("the aggregate at {}", program.sources.location(drafts[place].scope.span)),
            Origin::Aggregate(place, number),
        )
    });
    let is_apart = |exception: &Exception, origin| matches!((exception, origin), (Exception::Apart(own, _), Origin::Column(pred, _)) if *own == pred);
    let note = |(what, origin): (String, Origin)| match plan.refused.get(&origin) {
        None if is_used => {
            match program.numbers.exceptions.iter().filter(|exception| is_apart(exception, origin)).count() {
                0 => format!("{what}: integers"),
                keys => format!("{what}: integers, but for {keys} keys that may have two numbers at once"),
            }
        }
        reason => {
            format!("{what}: atoms, since {}", reason.unwrap_or(&"a rule has a variable that only comparisons bind"))
        }
    };
    columns
        .filter(|column| !column.0.is_empty())
        .chain(aggregates)
        .map(note)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect()
}

/// One for each choice that is grounded value by value although it has very many.
fn warnings(
    drafts: &[Draft],
    seeds: &Seeds,
    plan: &Plan,
    Lowering { program, symbols, .. }: &Lowering,
) -> Vec<Warning> {
    let warning = |(&(place, element), &column): (&(usize, usize), &usize)| {
        let pred = drafts[place].heads().get(element)?.0.pred;
        let width = seeds.columns.get(&(pred, column)).filter(|&&width| width >= FEWEST_WARNED)?;
        let reason = plan.refused.get(&Origin::Column(pred, column))?;
        let name = Some(name(pred, program, symbols)).filter(|name| !name.is_empty())?;
        let message = format!("{name} is grounded for each of about {width:.0} values, since {reason}");
        Some(Warning::new(WarningKind::Other, message, program.sources.excerpt(drafts[place].scope.span)))
    };
    seeds.offers.iter().filter_map(warning).collect()
}

/// Marks what has to be grounded before the search, since only then can terms become variables.
pub(in crate::compile) fn force_eager(program: &mut Compiled) {
    let tested = program.rules.iter().filter(|rule| program.has_test(rule));
    let mut preds: Vec<PredId> =
        tested.flat_map(|rule| program.prerequisites(rule).chain(rule.head.atom().map(|head| head.pred))).collect();
    preds.extend(program.numbers.has_costs.then_some(program.costs));
    preds.extend(program.numbers.has_shown_terms.then_some(program.shown_terms));
    preds.extend(program.numbers.tests.map(|tests| tests.1));
    preds.into_iter().for_each(|pred| program.preds[pred.index()].needs_eager = true);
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
        assert!(has_integers(30, ":- #sum { S,P : size(P,S) } > 40."));
        assert!(has_integers(30, "fits(a,3;b,9). :- size(P,S), not fits(P,S)."));
    }
}
