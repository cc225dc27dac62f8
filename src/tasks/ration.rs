//! How many terms in doubt one model is asked to settle.
//!
//! Under a budget, deciding them all uses up its room, and the rest of the model is then hard to find. So after a hard
//! model the next ones settle fewer, and are completed from the values that leave the sums most room.

use crate::engine::Engine;
use crate::propagate::SumRelaxation;

/// If so few are still too many, the sums are not to blame.
const SMALLEST: u32 = 4;
/// After an easy model it grows by this part.
const GROWTH: u32 = 64;

#[derive(Default)]
pub(super) struct Ration {
    /// For this model: the level of the first doubt, and the most that have been decided at once.
    first_level: Option<u32>,
    reached: u32,
    most: Option<u32>,
    is_given_up: bool,
    /// The work of the hard models so far.
    lost: u64,
}

impl Ration {
    /// Whether a doubt may be decided on top of this level.
    pub fn allows(&mut self, level: u32) -> bool {
        let decided = level.saturating_sub(*self.first_level.get_or_insert(level));
        let is_allowed = self.most.is_none_or(|most| decided < most);
        if is_allowed {
            self.reached = self.reached.max(decided);
        }
        is_allowed
    }

    /// With the work that the model has taken, if it was hard.
    pub fn on_model(&mut self, hard_work: Option<u64>, engine: &mut Engine) {
        let reached = std::mem::take(&mut self.reached);
        self.first_level = None;
        let Some(relaxation) = engine.propagators.find::<SumRelaxation>() else { return };
        self.lost += hard_work.unwrap_or(0);
        let was_hard = hard_work.is_some() && self.lost >= relaxation.price(&engine.cdcl.tuning);
        self.is_given_up |= was_hard && reached / 2 < SMALLEST;
        self.most = match self.most {
            _ if self.is_given_up => None,
            _ if was_hard => Some(reached / 2),
            most => most.map(|most| most.saturating_add(most / GROWTH + 1)),
        };
        if self.most.is_some() {
            relaxation.make_room();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_counts_from_the_level_of_the_first_doubt() {
        let mut ration = Ration { most: Some(2), ..Ration::default() };
        assert_eq!([7, 8, 9, 8].map(|level| ration.allows(level)), [true, true, false, true]);
        assert_eq!(ration.reached, 1);
    }
}
