//! The directives that never got their turn in a trial.
//!
//! Keys only order the instances of a directive. So if it has made no decision without keys, it makes none with any,
//! and those trials would all be the same.

use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::example::Outcome;

/// Each is a draft, and the place of a sketch in it that has no keys.
#[derive(Default)]
pub(super) struct Idle(FxHashSet<(Draft, usize)>);

impl Idle {
    /// `counts` has the number of directives for each sketch. They are the last of the program.
    pub fn note(&mut self, draft: &Draft, counts: &[usize], outcomes: &[Outcome]) {
        let mut later = 0;
        for (place, &count) in counts.iter().enumerate().rev() {
            let has_decided = |outcome: &Outcome| {
                let mut own = outcome.has_decided.iter().rev().skip(later).take(count);
                // One that has ended in an error tells nothing.
                outcome.has_decided.is_empty() || own.any(|&has_decided| has_decided)
            };
            if draft.sketches[place].keys.is_empty() && !outcomes.iter().any(has_decided) {
                self.0.insert((draft.clone(), place));
            }
            later += count;
        }
    }

    /// Whether the draft only adds keys to such a directive, in a stage of its own.
    pub fn covers(&self, draft: &Draft) -> bool {
        let shares_stage = |place: usize| draft.sketches.get(place).is_some_and(|sketch| sketch.shares_stage);
        (0..draft.sketches.len())
            .filter(|&place| !shares_stage(place) && !shares_stage(place + 1))
            .any(|place| self.0.contains(&(draft.with(place, draft.sketches[place].with_keys(&[])), place)))
    }
}

#[cfg(test)]
mod tests {
    use super::super::draft::{Key, Sketch};
    use super::*;

    #[test]
    fn keys_are_not_tried_on_a_directive_that_has_had_no_turn() {
        let draft = Draft { sketches: vec![Sketch::new(0, true), Sketch::new(1, true)], outranks: false };
        let keyed =
            |draft: &Draft, place: usize| draft.with(place, draft.sketches[place].with_keys(&Key::both_ways(0)[..1]));
        let mut idle = Idle::default();
        // The program has one directive, and the first sketch stands for two.
        let outcome = Outcome { has_decided: vec![false, false, true, false], ..Outcome::default() };
        idle.note(&draft, &[2, 1], &[outcome]);
        assert_eq!([0, 1].map(|place| idle.covers(&keyed(&draft, place))), [false, true]);
        assert!(!idle.covers(&keyed(&Draft { outranks: true, ..draft }, 1)));
    }
}
