//! Trying other shapes of rules that let a value become symbolic, and taking back those that have not.

use super::differences::Difference;
use super::guided::Guided;
use super::intervals::Interval;
use super::pass::rewrite_as_written;
use super::seeds::Seeds;
use super::stand_ins::Split;
use crate::base::{Meter, Stop};
use crate::compile::draft::{Draft, DraftHead};
use crate::compile::scope::Lowering;
use crate::compile::survey::Survey;
use crate::program::Role;

/// Whether [`rewrite`] could change anything. The program must have no rules yet.
pub(in crate::compile) fn may_rewrite(
    drafts: &[Draft],
    is_forced: bool,
    survey: &Survey,
    Lowering { program, symbols, .. }: &mut Lowering,
) -> bool {
    !Seeds::find(drafts, [is_forced, false], survey, program, symbols).is_empty()
        || Split::find(drafts, program).iter().any(Split::is_needed)
        || !Difference::find(drafts, is_forced, program, symbols).is_empty()
}

/// Rewrites the drafts, and describes the result in the program's [`Numbers`](crate::program::Numbers).
pub(in crate::compile) fn rewrite(
    drafts: Vec<Draft>,
    switches: [bool; 2],
    guided: &Guided,
    lowering: &mut Lowering,
    meter: &mut Meter,
) -> Result<Vec<Draft>, Stop> {
    let rewritten = rewrite_in_best_shape(drafts, switches, guided, lowering, meter)?;
    // A modifier follows its atom into a spelling.
    for draft in &rewritten {
        if let DraftHead::About(head, subject) = &draft.head
            && let Role::Modifier { target, .. } = &mut lowering.program.preds[head.pred.index()].role
        {
            *target = subject.pred;
        }
    }
    Ok(rewritten)
}

fn rewrite_in_best_shape(
    drafts: Vec<Draft>,
    switches @ [is_forced, _]: [bool; 2],
    guided: &Guided,
    lowering: &mut Lowering,
    meter: &mut Meter,
) -> Result<Vec<Draft>, Stop> {
    let mut splits = Split::find(&drafts, lowering.program);
    splits.retain(|split| !guided.heads.contains(&split.pred));
    let mut intervals = Interval::find(&drafts, guided, switches[1], lowering.program, lowering.symbols);
    let mut differences = Difference::find(&drafts, is_forced, lowering.program, lowering.symbols);
    while let tried @ 1.. = splits.len() + differences.len() + intervals.len() {
        let (mut changed, numbers, preds) =
            (drafts.clone(), lowering.program.numbers.clone(), lowering.program.preds.len());
        let totals: Vec<_> = differences.iter().map(|difference| difference.apply(&mut changed)).collect();
        let ends: Vec<_> = intervals.iter().map(|interval| interval.apply(&mut changed, lowering.program)).collect();
        lowering.program.numbers.unfolded.clone_from(&ends);
        let helpers: Vec<_> = splits.iter().map(|split| split.apply(&mut changed, lowering)).collect();
        let rewritten = rewrite_as_written(changed, switches, guided, lowering, meter)?;
        let (mut own_totals, mut own_helpers) = (totals.iter(), helpers.iter());
        differences.retain(|_| own_totals.next().is_some_and(|totals| totals.are_symbolic(&rewritten)));
        splits.retain(|split| own_helpers.next().is_some_and(|helpers| split.has_paid(helpers, lowering.program)));
        let mut own_ends = ends.iter();
        intervals.retain(|_| own_ends.next().is_some_and(|own| lowering.program.numbers.of(own.ends).is_some()));
        if splits.len() + differences.len() + intervals.len() == tried {
            lowering.program.numbers.unfolded = ends;
            lowering.program.numbers.decidable.retain(|&pred| splits.iter().all(|split| split.pred != pred));
            let pairs = splits.iter().zip(&helpers);
            let pairs = pairs.flat_map(|(split, helpers)| helpers.iter().map(|&helper| [split.pred, helper]));
            lowering.program.numbers.stand_ins = pairs.collect();
            return Ok(rewritten);
        }
        // What stays atoms is left as it is written, where a directive can find it.
        lowering.program.preds.truncate(preds);
        lowering.program.numbers = numbers;
    }
    rewrite_as_written(drafts, switches, guided, lowering, meter)
}
