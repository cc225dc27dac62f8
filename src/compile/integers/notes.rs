//! What `--stats` and the warnings say about the numbers of a program.

use std::collections::BTreeSet;

use super::plan::{Origin, Plan};
use super::seeds::{FEWEST_VALUES, Seeds};
use crate::compile::draft::Draft;
use crate::compile::scope::Lowering;
use crate::error::Warning;
use crate::program::Exception;

/// What has become of each seed, and of each predicate that values flow into.
pub(super) fn notes(
    drafts: &[Draft],
    seeds: &Seeds,
    plan: &Plan,
    Lowering { program, symbols, .. }: &Lowering,
) -> Vec<String> {
    let wide = seeds.columns.iter().filter(|seed| *seed.1 >= FEWEST_VALUES).map(|seed| seed.0);
    let columns =
        wide.chain(&plan.columns).map(|&(pred, column)| (program.name(pred, symbols), Origin::Column(pred, column)));
    let aggregates = seeds.aggregates.iter().map(|&(place, number)| {
        (
            format!("the aggregate at {}", program.sources.location(drafts[place].scope.span)),
            Origin::Aggregate(place, number),
        )
    });
    let is_apart = |exception: &Exception, origin| matches!((exception, origin), (Exception::Apart(own, _), Origin::Column(pred, _)) if *own == pred);
    let note = |(what, origin): (String, Origin)| match plan.refused.get(&origin) {
        None => match program.numbers.exceptions.iter().filter(|exception| is_apart(exception, origin)).count() {
            0 => format!("{what}: integers"),
            keys => format!("{what}: integers, but for {keys} keys that may have two numbers at once"),
        },
        Some(reason) => format!("{what}: atoms, since {reason}"),
    };
    let spelled =
        plan.spelled.iter().filter(|((_, pred), _)| plan.has_column(*pred)).map(|(&(place, pred), reason)| {
            let location = program.sources.location(drafts[place].scope.span);
            format!("{}: also atoms for the statement at {location}, since {reason}", program.name(pred, symbols))
        });
    let named = columns.filter(|column| !column.0.is_empty());
    named.chain(aggregates).map(note).chain(spelled).collect::<BTreeSet<_>>().into_iter().collect()
}

/// One for each choice that is grounded value by value although it has very many.
pub(super) fn warnings(
    drafts: &[Draft],
    seeds: &Seeds,
    plan: &Plan,
    Lowering { program, symbols, .. }: &Lowering,
) -> Vec<Warning> {
    let warning = |(&(place, element), &column): (&(usize, usize), &usize)| {
        let pred = drafts[place].heads().get(element)?.0.pred;
        let width = *seeds.columns.get(&(pred, column))?;
        let reason = plan.refused.get(&Origin::Column(pred, column))?;
        program.grounded_by_value(pred, width as u64, reason, drafts[place].scope.span, symbols)
    };
    seeds.offers.iter().filter_map(warning).collect()
}
