//! Undoing the work of a component that follows the trail.

use crate::base::Buffer;

/// The state of a component at the start of each level. A state holds the component's place in its input too, so it
/// may fall behind: whatever it catches up on above a level is done again after a backjump to that level.
#[derive(Clone)]
pub(crate) struct Marks<T> {
    /// Each with the level that was about to begin, since most levels leave most components alone.
    marks: Buffer<(u32, T)>,
}

impl<T> Default for Marks<T> {
    fn default() -> Self {
        Self { marks: Buffer::default() }
    }
}

impl<T> Marks<T> {
    /// To be called before any change on this level. Tells whether it is the first.
    #[inline]
    pub fn enter(&mut self, level: u32, state: impl FnOnce() -> T) -> bool {
        let is_first = level > self.marks.last().map_or(0, |mark| mark.0);
        if is_first {
            self.marks.push((level, state()));
        }
        is_first
    }

    /// The state to return to after a backjump to this level, if it has changed since.
    pub fn leave(&mut self, level: u32) -> Option<T> {
        let kept = self.marks.partition_point(|mark| mark.0 <= level);
        self.marks.drain(kept..).next().map(|mark| mark.1)
    }

    pub fn memory(&self) -> usize {
        self.marks.memory()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_backjump_returns_to_the_first_state_above_its_level() {
        let mut marks = super::Marks::default();
        assert_eq!(
            [(2, 'a'), (2, 'b'), (5, 'c')].map(|(level, state)| marks.enter(level, || state)),
            [true, false, true]
        );
        assert_eq!([marks.leave(5), marks.leave(1), marks.leave(0)], [None, Some('a'), None]);
    }
}
