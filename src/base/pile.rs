//! A list whose copies share what they have in common, so that a new version of a long program costs what is added.

use std::sync::Arc;

const CHUNK: usize = 256;

#[derive(Clone)]
pub(crate) struct Pile<T> {
    /// All but the last are full, and none is empty.
    chunks: Vec<Arc<Vec<T>>>,
}

impl<T> Default for Pile<T> {
    fn default() -> Self {
        Self { chunks: Vec::new() }
    }
}

impl<T: Clone> Pile<T> {
    pub fn len(&self) -> usize {
        self.chunks.last().map_or(0, |last| (self.chunks.len() - 1) * CHUNK + last.len())
    }

    pub fn get(&self, index: usize) -> Option<&T> {
        self.chunks.get(index / CHUNK)?.get(index % CHUNK)
    }

    pub fn get_mut(&mut self, index: usize) -> Option<&mut T> {
        Arc::make_mut(self.chunks.get_mut(index / CHUNK)?).get_mut(index % CHUNK)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> + Clone {
        self.chunks.iter().flat_map(|chunk| chunk.iter())
    }

    /// The items from an index on.
    pub fn from(&self, first: usize) -> impl Iterator<Item = &T> {
        (first..).map_while(|index| self.get(index))
    }

    pub fn push(&mut self, item: T) {
        match self.chunks.last_mut().filter(|last| last.len() < CHUNK) {
            Some(last) => Arc::make_mut(last).push(item),
            None => self.chunks.push(Arc::new(vec![item])),
        }
    }

    pub fn truncate(&mut self, len: usize) {
        self.chunks.truncate(len.div_ceil(CHUNK));
        if let Some(last) = self.chunks.get_mut(len / CHUNK) {
            Arc::make_mut(last).truncate(len % CHUNK);
        }
    }

    /// Removes the items that pass the test, and gives them.
    pub fn extract(&mut self, test: impl Fn(&T) -> bool) -> Vec<T> {
        let first = self.iter().position(&test).unwrap_or(self.len());
        let (removed, kept): (Vec<T>, Vec<T>) = self.from(first).cloned().partition(test);
        self.truncate(first);
        kept.into_iter().for_each(|item| self.push(item));
        removed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_is_not_affected_by_changes() {
        let mut pile = Pile::default();
        (0..2 * CHUNK + 5).for_each(|item| pile.push(item));
        let copy = pile.clone();
        assert_eq!(pile.extract(|&item| item % CHUNK == 3), [3, CHUNK + 3, 2 * CHUNK + 3]);
        pile.truncate(CHUNK);
        *pile.get_mut(0).unwrap() = 7;
        pile.push(9);
        assert_eq!((pile.len(), pile.get(0), pile.get(3)), (CHUNK + 1, Some(&7), Some(&4)));
        assert!(pile.from(CHUNK - 1).eq(&[CHUNK, 9]));
        assert!(copy.iter().copied().eq(0..2 * CHUNK + 5));
    }
}
