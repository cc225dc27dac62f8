//! Where in its ranking a cursor starts that a changed aggregate opens.
//!
//! A greedy directive ranks by a load or a count, so each decision opens a cursor for the same key again. The entries
//! that are spent for that key stay so on this branch. Passing them once, not with each cursor, keeps a descent linear.

use crate::base::Buffer;

/// The plans of a query, and a group of its aggregate.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub plans: u32,
    pub group: u32,
}

#[derive(Default)]
pub(super) struct Frontiers {
    /// By plans and group.
    places: Vec<Buffer<u32>>,
    /// The places before each move.
    moves: Buffer<(Origin, u32)>,
}

impl Frontiers {
    /// No entry before this one has an applicable instance.
    #[inline]
    pub fn get(&self, origin: Origin) -> u32 {
        let places = self.places.get(origin.plans as usize);
        places.and_then(|places| places.get(origin.group as usize)).copied().unwrap_or(0)
    }

    pub fn advance(&mut self, origin: Origin, place: u32) {
        debug_assert!(place > self.get(origin));
        let (plans, group) = (origin.plans as usize, origin.group as usize);
        self.places.resize_with(self.places.len().max(plans + 1), Buffer::default);
        let places = &mut self.places[plans];
        places.resize(places.len().max(group + 1), 0);
        self.moves.push((origin, std::mem::replace(&mut places[group], place)));
    }

    pub fn mark(&self) -> u32 {
        self.moves.len() as u32
    }

    pub fn restore(&mut self, mark: u32) {
        for (origin, place) in self.moves.drain(mark as usize..).rev() {
            self.places[origin.plans as usize][origin.group as usize] = place;
        }
    }

    pub fn memory(&self) -> usize {
        self.moves.memory() + self.places.iter().map(Buffer::memory).sum::<usize>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_group_has_its_own_frontier_and_a_backjump_puts_it_back() {
        let [one, other] = [3, 1].map(|group| Origin { plans: 2, group });
        let mut frontiers = Frontiers::default();
        frontiers.advance(one, 4);
        let mark = frontiers.mark();
        frontiers.advance(one, 6);
        frontiers.advance(other, 1);
        assert_eq!([frontiers.get(one), frontiers.get(other)], [6, 1]);
        frontiers.restore(mark);
        assert_eq!([frontiers.get(one), frontiers.get(other)], [4, 0]);
    }
}
