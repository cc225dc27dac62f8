//! Many short lists, numbered from 0, whose memory is known without a look at each.

use smallvec::SmallVec;

use super::buffer::Buffer;
use super::growth::{Growable, reserve};

/// Up to `N` items of a list need no allocation of their own.
#[derive(Clone)]
pub(crate) struct Lists<T, const N: usize = 4> {
    lists: Buffer<SmallVec<[T; N]>>,
    /// The bytes of the longer lists.
    spilled: usize,
}

impl<T, const N: usize> Default for Lists<T, N> {
    fn default() -> Self {
        Self { lists: Buffer::default(), spilled: 0 }
    }
}

impl<T, const N: usize> Lists<T, N> {
    /// Every list from this one on is empty.
    pub fn len(&self) -> usize {
        self.lists.len()
    }

    #[inline]
    pub fn get(&self, list: usize) -> &[T] {
        self.lists.get(list).map_or(&[], |list| list)
    }

    #[inline]
    pub fn push(&mut self, list: usize, item: T) {
        if self.lists.len() <= list {
            self.lists.resize_with(list + 1, SmallVec::new);
        }
        let list = &mut self.lists[list];
        if list.len() == list.capacity() {
            let before = list.memory();
            reserve(list, 1);
            self.spilled += list.memory() - before;
        }
        list.push(item);
    }

    #[inline]
    pub fn pop(&mut self, list: usize) -> Option<T> {
        self.lists.get_mut(list)?.pop()
    }

    /// A list that has been pushed to.
    pub fn get_mut(&mut self, list: usize) -> &mut [T] {
        &mut self.lists[list]
    }

    pub fn memory(&self) -> usize {
        self.lists.memory() + self.spilled
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn long_lists_are_counted() {
        let mut lists = super::Lists::<u32>::default();
        (0..4).for_each(|item| lists.push(2, item));
        let short = lists.memory();
        (4..64).for_each(|item| lists.push(2, item));
        assert_eq!(lists.memory(), short + 64 * 4);
        assert_eq!((lists.get(2).len(), lists.get(9).len(), lists.pop(2)), (64, 0, Some(63)));
    }
}
