//! Tables that several solvers can read without each having a copy.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

/// A table that is built in place. Once it is frozen its clones share it, and one that writes gets a copy first.
/// Unlike a plain [`Arc`], it takes no atomic operation to write.
#[derive(Clone)]
pub(crate) enum Shared<T> {
    Own(T),
    Frozen(Arc<T>),
}

impl<T: Clone + Default> Shared<T> {
    pub fn freeze(&mut self) {
        if let Self::Own(table) = self {
            *self = Self::Frozen(Arc::new(std::mem::take(table)));
        }
    }

    /// Freezes it, and puts in its place what is made of that.
    pub fn cover(&mut self, over: impl FnOnce(Arc<T>) -> T) {
        self.freeze();
        if let Self::Frozen(table) = self {
            *self = Self::Own(over(Arc::clone(table)));
        }
    }
}

impl<T: Clone> Shared<T> {
    #[cold]
    #[inline(never)]
    fn thaw(&mut self) {
        *self = Self::Own(T::clone(self));
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        match self {
            Self::Own(table) => table,
            Self::Frozen(table) => table,
        }
    }
}

impl<T: Clone> DerefMut for Shared<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        if let Self::Frozen(_) = self {
            self.thaw();
        }
        match self {
            Self::Own(table) => table,
            Self::Frozen(_) => unreachable!("it has just been thawed"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Shared;

    #[test]
    fn clones_share_a_frozen_table_until_one_writes() {
        let mut first = Shared::Own(vec![1]);
        first.freeze();
        let mut second = first.clone();
        assert_eq!(first.as_ptr(), second.as_ptr());
        second.push(2);
        assert_eq!((&first[..], &second[..]), (&[1][..], &[1, 2][..]));
    }
}
