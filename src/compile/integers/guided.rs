//! What the directives of a program mean for its integers.

use std::collections::BTreeSet;

use crate::program::{Directive, PredId, Values};

#[derive(Default)]
pub(in crate::compile) struct Guided {
    pub mentioned: BTreeSet<PredId>,
    pub heads: BTreeSet<PredId>,
    /// Those with a sign that includes F. Each value that a bound cuts off would be an atom to look at.
    pub falsified: BTreeSet<PredId>,
}

impl Guided {
    /// The directives must be compiled with atoms.
    pub fn new(directives: &[Directive]) -> Self {
        let literals = directives.iter().flat_map(Directive::conditions).flat_map(|condition| &condition.literals);
        Self {
            mentioned: directives.iter().flat_map(Directive::preds).collect(),
            heads: directives.iter().map(|directive| directive.head.pred).collect(),
            falsified: literals.filter(|each| each.values.meets(Values::F)).map(|each| each.atom.pred).collect(),
        }
    }
}
