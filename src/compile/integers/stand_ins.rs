//! Choosing helpers in place of a predicate with several chosen columns. A choice can offer only one column, and
//! needs a variable for each combination of the others.

use rustc_hash::FxHashMap;

use super::offsets::Offsets;
use super::products::Product;
use crate::compile::draft::{Draft, DraftHead};
use crate::compile::scope::Lowering;
use crate::program::{Compiled, PredId};

enum Shape {
    Offsets(Offsets),
    Product(Product),
}

/// A choice of one element, whose predicate nothing else derives.
pub(super) struct Split {
    place: usize,
    pub pred: PredId,
    shape: Shape,
}

impl Split {
    pub fn find(drafts: &[Draft], program: &Compiled) -> Vec<Self> {
        let split = |(place, draft): (usize, &Draft)| {
            let DraftHead::Choice(elements, bounds) = &draft.head else { return None };
            let ([element], [_]) = (&elements[..], &bounds.elements[..]) else { return None };
            let globals = draft.globals();
            let offsets = Offsets::of(element, bounds, &globals).map(Shape::Offsets);
            let shape = offsets.or_else(|| Product::of(element, bounds, &globals).map(Shape::Product))?;
            Some(Self { place, pred: element.0.pred, shape })
        };
        let mut splits: Vec<Self> = drafts.iter().enumerate().filter_map(split).collect();
        if !splits.is_empty() {
            let mut rules = FxHashMap::<PredId, usize>::default();
            drafts.iter().flat_map(Draft::heads).for_each(|head| *rules.entry(head.0.pred).or_default() += 1);
            splits.retain(|split| rules[&split.pred] == 1 && !program.facts.contains_key(&split.pred));
        }
        splits
    }

    /// Whether the choice can become a source of integers only by way of a helper.
    pub fn is_needed(&self) -> bool {
        matches!(self.shape, Shape::Offsets(_))
    }

    /// Replaces the choice, and gives the helpers that are chosen instead.
    pub fn apply(&self, drafts: &mut Vec<Draft>, lowering: &mut Lowering) -> Vec<PredId> {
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
    pub fn has_paid(&self, helpers: &[PredId], program: &Compiled) -> bool {
        program.is_symbolic(self.pred) && helpers.iter().any(|&helper| program.is_symbolic(helper))
    }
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
