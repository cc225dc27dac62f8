//! What is known about the least costs.

/// The levels are settled one after the other, so a lower bound holds among the models that are best on those before.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Bounds {
    /// The costs of the best model.
    pub upper: Vec<i128>,
    pub lower: Vec<i128>,
}

/// How much a gain on a later level counts, and one of the lower bound, beside one of the open level's upper bound.
const LATER_LEVEL: f64 = 0.3;
const FROM_BELOW: f64 = 0.5;

impl Bounds {
    /// The first level on which the bounds differ. If there is none, the best model is optimal.
    pub fn open_level(&self) -> Option<usize> {
        self.upper.iter().zip(&self.lower).position(|(upper, lower)| lower < upper)
    }

    pub fn gap(&self, level: usize) -> i128 {
        self.upper[level] - self.lower[level]
    }

    pub fn raise(&mut self, level: usize, lower: i128) {
        debug_assert!(lower <= self.upper[level]);
        self.lower[level] = self.lower[level].max(lower);
    }

    /// By what part the gap has shrunk since then.
    pub fn gain_since(&self, old: &Self) -> f64 {
        let open = old.open_level().unwrap_or(0);
        let part = |level: usize, change: i128| change as f64 / old.gap(level).max(1) as f64;
        let changed = (open..self.upper.len()).find(|&level| self.upper[level] != old.upper[level]);
        let above = changed.map_or(0.0, |level| {
            part(level, old.upper[level] - self.upper[level]) * if level == open { 1.0 } else { LATER_LEVEL }
        });
        above + FROM_BELOW * part(open, self.lower[open] - old.lower[open])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gain_is_that_of_the_first_level_that_changes() {
        let old = Bounds { upper: vec![3, 10, 5], lower: vec![3, 2, 0] };
        let new = Bounds { upper: vec![3, 8, 90], lower: vec![3, 6, 0] };
        assert_eq!((old.open_level(), new.gain_since(&old)), (Some(1), 0.25 + FROM_BELOW * 0.5));
    }
}
