//! Choosing helpers in place of a predicate with several chosen columns. A choice can offer only one column, and
//! needs a variable for each combination of the others.

use rustc_hash::FxHashMap;

use super::offsets::Offsets;
use super::pass::rewrite_as_written;
use super::products::Product;
use crate::compile::draft::{Draft, DraftHead};
use crate::compile::scope::Lowering;
use crate::limits::{Meter, Stop};
use crate::program::{Compiled, PredId};

enum Shape {
    Offsets(Offsets),
    Product(Product),
}

/// A choice of one element, whose predicate nothing else derives.
struct Split {
    place: usize,
    pred: PredId,
    shape: Shape,
}

fn find(drafts: &[Draft], program: &Compiled) -> Vec<Split> {
    let split = |(place, draft): (usize, &Draft)| {
        let DraftHead::Choice(elements, bounds) = &draft.head else { return None };
        let ([element], [_]) = (&elements[..], &bounds.elements[..]) else { return None };
        let offsets = Offsets::of(element, bounds, &draft.globals()).map(Shape::Offsets);
        let shape = offsets.or_else(|| Product::of(element, bounds, &draft.globals()).map(Shape::Product))?;
        Some(Split { place, pred: element.0.pred, shape })
    };
    let mut splits: Vec<Split> = drafts.iter().enumerate().filter_map(split).collect();
    if !splits.is_empty() {
        let mut rules = FxHashMap::<PredId, usize>::default();
        drafts.iter().flat_map(Draft::heads).for_each(|head| *rules.entry(head.0.pred).or_default() += 1);
        splits.retain(|split| rules[&split.pred] == 1 && !program.facts.contains_key(&split.pred));
    }
    splits
}

/// Whether some choice can become a source of integers only by way of a helper.
pub(in crate::compile) fn needs_stand_in(drafts: &[Draft], program: &Compiled) -> bool {
    find(drafts, program).iter().any(|split| matches!(split.shape, Shape::Offsets(_)))
}

impl Split {
    /// Replaces the choice, and gives the helpers that are chosen instead.
    fn apply(&self, drafts: &mut Vec<Draft>, lowering: &mut Lowering) -> Vec<PredId> {
        let mut replacement = match &self.shape {
            Shape::Offsets(offsets) => offsets.split(&drafts[self.place], lowering),
            Shape::Product(product) => product.split(&drafts[self.place], lowering),
        };
        let choices = replacement.iter().filter(|draft| matches!(draft.head, DraftHead::Choice(..)));
        let helpers = choices.flat_map(Draft::heads).map(|head| head.0.pred).collect();
        drafts[self.place] = replacement.remove(0);
        drafts.append(&mut replacement);
        helpers
    }

    /// Whether a symbolic value comes to the predicate through a helper.
    fn has_paid(&self, helpers: &[PredId], program: &Compiled) -> bool {
        program.is_symbolic(self.pred) && helpers.iter().any(|&helper| program.is_symbolic(helper))
    }
}

/// Rewrites the drafts, and describes the result in the program's [`Numbers`](crate::program::Numbers). `guided` are
/// the predicates that directives mention.
pub(in crate::compile) fn rewrite(
    drafts: Vec<Draft>,
    switches: [bool; 2],
    guided: &[PredId],
    lowering: &mut Lowering,
    meter: &mut Meter,
) -> Result<Vec<Draft>, Stop> {
    let mut splits = find(&drafts, lowering.program);
    while !splits.is_empty() {
        let (mut changed, numbers, preds) =
            (drafts.clone(), lowering.program.numbers.clone(), lowering.program.preds.len());
        let helpers: Vec<_> = splits.iter().map(|split| split.apply(&mut changed, lowering)).collect();
        let rewritten = rewrite_as_written(changed, switches, guided, lowering, meter)?;
        let (paid, idle): (Vec<_>, Vec<_>) =
            splits.into_iter().zip(helpers).partition(|(split, helpers)| split.has_paid(helpers, lowering.program));
        if idle.is_empty() {
            let pairs = paid.iter().flat_map(|(split, helpers)| helpers.iter().map(|&helper| [split.pred, helper]));
            lowering.program.numbers.stand_ins = pairs.collect();
            return Ok(rewritten);
        }
        // A choice that stays atoms is left as it is written, where a directive can find it.
        lowering.program.preds.truncate(preds);
        (lowering.program.numbers, splits) = (numbers, paid.into_iter().map(|paid| paid.0).collect());
    }
    rewrite_as_written(drafts, switches, guided, lowering, meter)
}

#[cfg(test)]
mod tests {
    use crate::compile::testing::compiled;

    const WIDE: &str = "{ at(0..500,0..500) } = 1.";

    fn helpers(text: &str) -> usize {
        compiled(text).numbers.stand_ins.len()
    }

    #[test]
    fn a_predicate_that_something_else_derives_has_no_helpers() {
        assert_eq!(helpers(WIDE), 2);
        assert_eq!(helpers(&format!("{WIDE} at(1,1).")), 0);
        assert_eq!(helpers(&format!("{WIDE} {{ home }}. at(1,1) :- home.")), 0);
    }

    #[test]
    fn a_choice_that_stays_atoms_loses_its_helpers_and_the_others_keep_theirs() {
        assert_eq!(helpers("{ cell(0..2,0..2) } = 1."), 0);
        assert_eq!(helpers(&format!("{WIDE} {{ cell(0..2,0..2) }} = 1.")), 2);
    }
}
