//! The lists that each leave out one of some items, from the last item to the first.
//!
//! Each begins with the half that does not have the missing item, then the quarter, and so on. So a list shares most of
//! its beginning with the one before, and assuming all of them in turn takes *n* log *n* steps rather than *n*².

use crate::base::Buffer;

#[derive(Default)]
pub(super) struct Omissions {
    items: Buffer<usize>,
    /// How many of the last items have been left out, the current one among them.
    omitted: usize,
    pub list: Buffer<usize>,
}

impl Omissions {
    /// At first the list has them all.
    pub fn new(items: Buffer<usize>) -> Self {
        Self { list: items.clone(), items, omitted: 0 }
    }

    pub fn omitted(&self) -> Option<usize> {
        self.items.get(self.untried().len()).copied()
    }

    pub fn untried(&self) -> &[usize] {
        &self.items[..self.items.len() - self.omitted]
    }

    /// Leaves out the next item, unless there is none. Tells how much of the list has stayed.
    pub fn advance(&mut self) -> Option<usize> {
        let (count, index) = (self.items.len(), self.omitted);
        let changed = if index == 0 { count.max(1).ilog2() } else { index.trailing_zeros() };
        // The places, counted from the end, of the block of this size beside the one with the index.
        let sibling = |bit: u32| {
            let start = (index >> bit ^ 1) << bit;
            count - count.min(start + (1 << bit))..count - count.min(start)
        };
        let stays = count
            .checked_sub(index + 1)
            .map(|_| count - 1 - (0..=changed).map(|bit| sibling(bit).len()).sum::<usize>())?;
        self.list.truncate(stays);
        (0..=changed).rev().for_each(|bit| self.list.extend_from_slice(&self.items[sibling(bit)]));
        self.omitted += 1;
        Some(stays)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_item_is_left_out_once_and_little_changes() {
        for count in [0, 1, 2, 3, 7, 8, 9, 1000] {
            let (mut omissions, mut pushed) = (Omissions::new((0..count).collect()), 0);
            for item in (0..count).rev() {
                let before = omissions.list.to_vec();
                let stays = omissions.advance().unwrap();
                assert_eq!((omissions.omitted(), &omissions.list[..stays]), (Some(item), &before[..stays]));
                let mut sorted = omissions.list.to_vec();
                sorted.sort_unstable();
                assert!(sorted.into_iter().eq((0..count).filter(|&other| other != item)));
                pushed += count - 1 - stays;
            }
            assert!(omissions.advance().is_none() && pushed <= 11 * count);
        }
    }
}
