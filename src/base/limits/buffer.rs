//! A vector for data that grows with the input: it grows through [`reserve`] alone.

use std::ops::{Deref, DerefMut, Range, RangeBounds};

use super::growth::{Growable, reserve};

#[derive(Debug, PartialEq)]
pub(crate) struct Buffer<T>(Vec<T>);

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T> Buffer<T> {
    #[inline(always)]
    fn make_room(&mut self, additional: usize) {
        if additional > self.0.capacity() - self.0.len() {
            self.grow(additional);
        }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, additional: usize) {
        reserve(&mut self.0, additional);
    }

    pub fn with_capacity(capacity: usize) -> Self {
        let mut buffer = Self::default();
        buffer.make_room(capacity);
        buffer
    }

    /// The bytes that it has allocated.
    pub fn memory(&self) -> usize {
        self.0.memory()
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if self.0.len() == self.0.capacity() {
            self.grow(1);
        }
        self.0.push(item);
    }

    #[inline]
    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) {
        let items = items.into_iter();
        self.make_room(items.size_hint().0);
        items.for_each(|item| self.push(item));
    }

    #[inline]
    pub fn resize_with(&mut self, length: usize, item: impl FnMut() -> T) {
        self.make_room(length.saturating_sub(self.len()));
        self.0.resize_with(length, item);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.0.pop()
    }

    #[inline]
    pub fn pop_if(&mut self, is_wanted: impl FnOnce(&mut T) -> bool) -> Option<T> {
        self.0.pop_if(is_wanted)
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    #[inline]
    pub fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    pub fn drain(&mut self, range: impl RangeBounds<usize>) -> std::vec::Drain<'_, T> {
        self.0.drain(range)
    }

    pub fn remove(&mut self, place: usize) -> T {
        self.0.remove(place)
    }

    /// Removes the items from `start` on that pass the test, which may change the others.
    pub fn remove_from(&mut self, start: usize, is_removed: impl FnMut(&mut T) -> bool) {
        self.0.extract_if(start.., is_removed).for_each(drop);
    }

    pub fn shrink_to_fit(&mut self) {
        self.0.shrink_to_fit();
    }
}

impl<T: Clone> Buffer<T> {
    pub fn filled(item: T, length: usize) -> Self {
        let mut buffer = Self::default();
        buffer.resize(length, item);
        buffer
    }

    #[inline]
    pub fn resize(&mut self, length: usize, item: T) {
        self.make_room(length.saturating_sub(self.len()));
        self.0.resize(length, item);
    }

    #[inline]
    pub fn extend_from_slice(&mut self, items: &[T]) {
        self.make_room(items.len());
        self.0.extend_from_slice(items);
    }

    pub fn extend_from_within(&mut self, range: Range<usize>) {
        self.make_room(range.len());
        self.0.extend_from_within(range);
    }
}

impl<T: Clone> From<&[T]> for Buffer<T> {
    fn from(items: &[T]) -> Self {
        let mut buffer = Self::default();
        buffer.extend_from_slice(items);
        buffer
    }
}

impl<T: Clone> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        Self::from(&self[..])
    }
}

impl<T> From<Buffer<T>> for Vec<T> {
    fn from(buffer: Buffer<T>) -> Self {
        buffer.0
    }
}

impl<T> FromIterator<T> for Buffer<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut buffer = Self::default();
        buffer.extend(items);
        buffer
    }
}

impl<'a, T> IntoIterator for &'a Buffer<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

#[cfg(test)]
mod tests {
    use super::Buffer;
    use crate::base::limits::growth::catch_refusal;

    #[test]
    fn its_memory_is_its_capacity() {
        let mut buffer: Buffer<u32> = (0..100).collect();
        buffer.clear();
        assert_eq!(buffer.memory(), 400);
    }

    #[test]
    fn growth_can_fail() {
        assert!(catch_refusal(|| Ok(Buffer::filled(0u64, usize::MAX / 16))).is_err());
    }
}
