//! The directives that never got their turn in a trial.
//!
//! Keys only order the instances of a directive. So if it has made no decision without keys, it makes none with any,
//! and those trials would all be the same.

use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::example::Outcome;
use super::writing::Writer;

/// Each is a draft, and the place of a sketch in it that has no keys.
#[derive(Default)]
pub(super) struct Idle(FxHashSet<(Draft, usize)>);

impl Idle {
    pub fn note(&mut self, draft: &Draft, outcomes: &[Outcome], writer: &Writer) {
        // The learned directives are the last of the program.
        let mut later = 0;
        for (place, directives) in writer.directives(draft).iter().enumerate().rev() {
            let has_decided = |outcome: &Outcome| {
                let mut own = outcome.has_decided.iter().rev().skip(later).take(directives.len());
                outcome.has_decided.is_empty() || own.any(|&has_decided| has_decided)
            };
            if draft.sketches[place].keys.is_empty() && !outcomes.iter().any(has_decided) {
                self.0.insert((draft.clone(), place));
            }
            later += directives.len();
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
