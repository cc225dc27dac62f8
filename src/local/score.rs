//! What the searches on sequences have in common: how good a draft of an answer seems, and who says so.

use crate::base::Random;

/// Less is better, and faults come before costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Score {
    /// By how much it breaks the constraints that the search knows.
    pub faults: i64,
    /// All levels of the costs in one number.
    pub cost: i64,
}

impl Score {
    pub const WORST: Self = Self { faults: i64::MAX, cost: i64::MAX };

    pub fn plus(self, other: Self) -> Self {
        Self { faults: self.faults.saturating_add(other.faults), cost: self.cost.saturating_add(other.cost) }
    }
}

/// Weighs what a search has no moves for: the rules and costs beside its pattern.
pub(crate) trait Judge<Draft> {
    fn score(&mut self, draft: &Draft, work: &mut u64) -> Score;

    /// Whether all its scores are 0.
    fn is_silent(&self) -> bool;
}

#[cfg(test)]
pub(crate) struct Silent;

#[cfg(test)]
impl<Draft> Judge<Draft> for Silent {
    fn score(&mut self, _: &Draft, _: &mut u64) -> Score {
        Score::default()
    }

    fn is_silent(&self) -> bool {
        true
    }
}

/// A search among the drafts of one kind, such as plans or trips.
pub(crate) trait Mover<Draft>: Send {
    /// Makes a move, or a few.
    fn step(&mut self, judge: &mut dyn Judge<Draft>, random: &mut Random, work: &mut u64);

    /// Its score is the worst until there is one.
    fn best(&self) -> (&Draft, Score);

    /// Goes on from a draft if that is better than its own.
    fn adopt(&mut self, draft: Draft, judge: &mut dyn Judge<Draft>, work: &mut u64);

    /// Scores its drafts anew, since the judge has changed its mind.
    fn reassess(&mut self, judge: &mut dyn Judge<Draft>, work: &mut u64);

    fn memory(&self) -> usize;
}
