//! The rows of a relation, by the values of some of their terms.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::rows::Rows;
use crate::base::{Buffer, Growable, Lists, reserve};
use crate::symbol::{Functor, Shape, Symbol, Symbols};

const NO_BUCKET: u32 = u32::MAX;

/// A list of rows to search in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    All,
    /// Those that are M or T, in the order in which they became so.
    True,
    False,
}

/// What an index does with one term of a row. The parts for a row are in prefix order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Key,
    Skip,
    /// Leaves out the rows that have another kind of term here, and goes on with the arguments.
    Function(Functor, usize),
}

/// It holds a beginning of its view, in the same order, and catches up only when it is used.
#[derive(Clone)]
pub(crate) struct Index {
    pub(super) view: View,
    pub(super) parts: Box<[Part]>,
    keys: Rows,
    buckets: Lists<u32>,
    /// How many rows of the view it has taken in.
    pub(super) taken: u32,
    /// The bucket of each of them, if the view can shrink.
    homes: Buffer<u32>,
    /// If there is one, it has all the keys and buckets.
    patch: Option<Box<IndexPatch>>,
}

impl Default for Index {
    fn default() -> Self {
        Self::new(View::All, &[])
    }
}

impl Index {
    pub(super) fn new(view: View, parts: &[Part]) -> Self {
        let keys = Rows::new(parts.iter().filter(|&&part| part == Part::Key).count());
        Self {
            view,
            parts: parts.into(),
            keys,
            buckets: Lists::default(),
            taken: 0,
            homes: Buffer::default(),
            patch: None,
        }
    }

    /// The same index on all rows, which can change while the base does not.
    pub(super) fn over(base: Arc<Self>) -> Self {
        debug_assert!(base.view == View::All && base.patch.is_none());
        let (empty, taken) = (Self::new(View::All, &base.parts), base.taken);
        Self { taken, patch: Some(Box::new(IndexPatch::new(base, empty.keys.width()))), ..empty }
    }

    #[inline]
    pub fn find(&self, key: &[Symbol]) -> Option<u32> {
        self.keys.find(key).or_else(|| self.patch.as_ref()?.find(key))
    }

    #[inline]
    pub fn bucket(&self, bucket: u32) -> &[u32] {
        if (bucket as usize) < self.buckets.len() {
            return self.buckets.get(bucket as usize);
        }
        self.patch.as_ref().map_or(&[], |patch| patch.bucket(bucket))
    }

    pub(super) fn keys(&self) -> u32 {
        self.patch.as_ref().map_or(self.keys.len(), |patch| patch.keys())
    }

    pub fn mean_bucket(&self) -> f64 {
        let rows: usize = (0..self.keys()).map(|bucket| self.bucket(bucket).len()).sum();
        rows as f64 / f64::from(self.keys().max(1))
    }

    /// Takes in the next row of the view.
    #[inline]
    pub(super) fn push(&mut self, row: u32, cells: &[Symbol], symbols: &Symbols, key: &mut Vec<Symbol>) {
        key.clear();
        let mut home = NO_BUCKET;
        if !extract(&mut self.parts.iter(), cells, symbols, key) {
        } else if let Some(patch) = &mut self.patch {
            patch.bucket_mut(key).push(row);
        } else {
            home = self.keys.insert(key).0;
            debug_assert!(self.view != View::All || self.bucket(home).last() < Some(&row), "windows need the order");
            self.buckets.push(home as usize, row);
        }
        if self.view != View::All {
            self.homes.push(home);
        }
        self.taken += 1;
    }

    /// Drops the row that it took in last.
    #[inline]
    pub(super) fn pop(&mut self, row: u32) {
        self.taken -= 1;
        if let Some(home) = self.homes.pop().filter(|&home| home != NO_BUCKET) {
            let popped = self.buckets.pop(home as usize);
            debug_assert_eq!(popped, Some(row), "rows leave in the reverse order of their arrival");
        }
        debug_assert_eq!(self.homes.len(), self.taken as usize);
    }

    /// Follows [`Rows::swap_remove`], which is about to be called. It must have taken in all rows.
    pub(super) fn swap_remove(&mut self, row: u32, rows: &Rows, symbols: &Symbols) {
        debug_assert!(self.view == View::All && self.taken == rows.len());
        self.taken -= 1;
        let last = self.taken;
        let [key, last_key] = [row, last].map(|row| {
            let mut key = Vec::new();
            extract(&mut self.parts.iter(), rows.get(row), symbols, &mut key).then_some(key)
        });
        if let Some(key) = key {
            let bucket = self.bucket_mut(&key);
            let place = bucket.partition_point(|&other| other < row);
            bucket[place..].rotate_left(1);
            match &mut self.patch {
                Some(patch) => patch.bucket_mut(&key).pop(),
                None => self.buckets.pop(self.keys.insert(&key).0 as usize),
            };
        }
        if let Some(key) = last_key.filter(|_| row != last) {
            let bucket = self.bucket_mut(&key);
            let place = bucket.partition_point(|&other| other < row);
            bucket[place..].rotate_right(1);
            bucket[place] = row;
        }
    }

    /// The bucket of a key that has one.
    fn bucket_mut(&mut self, key: &[Symbol]) -> &mut [u32] {
        match &mut self.patch {
            Some(patch) => patch.bucket_mut(key),
            None => self.buckets.get_mut(self.keys.insert(key).0 as usize),
        }
    }

    pub(super) fn memory(&self) -> usize {
        self.patch.as_ref().map_or(0, |patch| patch.memory())
            + self.keys.memory()
            + self.buckets.memory()
            + self.homes.memory()
    }
}

/// Appends the key that the parts find in the terms. Tells whether the terms have the right shape.
pub(super) fn extract(
    parts: &mut std::slice::Iter<Part>,
    terms: &[Symbol],
    symbols: &Symbols,
    key: &mut Vec<Symbol>,
) -> bool {
    terms.iter().all(|&term| match parts.next() {
        Some(Part::Key) => {
            key.push(term);
            true
        }
        Some(&Part::Function(functor, arity)) => matches!(symbols.shape(term),
            Shape::Function(found, arguments) if found == functor && arguments.len() == arity && extract(parts, arguments, symbols, key)),
        _ => true,
    })
}

/// The buckets that a patch of the rows has changed, beside the index that solvers share.
#[derive(Clone)]
struct IndexPatch {
    base: Arc<Index>,
    /// Their buckets are numbered after those of the base.
    new_keys: Rows,
    touched: FxHashMap<u32, Buffer<u32>>,
}

impl IndexPatch {
    fn new(base: Arc<Index>, width: usize) -> Self {
        Self { base, new_keys: Rows::new(width), touched: FxHashMap::default() }
    }

    fn keys(&self) -> u32 {
        self.base.keys() + self.new_keys.len()
    }

    #[cold]
    fn find(&self, key: &[Symbol]) -> Option<u32> {
        self.base.find(key).or_else(|| Some(self.base.keys() + self.new_keys.find(key)?))
    }

    #[cold]
    fn bucket(&self, bucket: u32) -> &[u32] {
        match self.touched.get(&bucket) {
            Some(rows) => rows,
            None => self.base.bucket(bucket),
        }
    }

    /// The bucket of a key, which is made or copied if need be.
    #[cold]
    fn bucket_mut(&mut self, key: &[Symbol]) -> &mut Buffer<u32> {
        let bucket = self.base.find(key).unwrap_or_else(|| self.base.keys() + self.new_keys.insert(key).0);
        reserve(&mut self.touched, 1);
        self.touched.entry(bucket).or_insert_with(|| self.base.bucket(bucket).into())
    }

    fn memory(&self) -> usize {
        let buckets: usize = self.touched.values().map(Buffer::memory).sum();
        self.base.memory() + self.new_keys.memory() + self.touched.memory() + buckets
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_may_lie_inside_a_term() {
        let mut symbols = Symbols::default();
        let (f, [one, two]) = (Functor { name: symbols.name("f"), negated: false }, [1, 2].map(|n| symbols.integer(n)));
        let terms = [symbols.function(f, &[one, two]), one, symbols.function(f, &[one, one])];
        let mut index = Index::new(View::True, &[Part::Function(f, 2), Part::Key, Part::Skip]);
        (0..).zip(terms).for_each(|(row, term)| index.push(row, &[term], &symbols, &mut Vec::new()));
        let bucket = index.find(&[one]).unwrap();
        assert_eq!((index.bucket(bucket), index.find(&[two])), (&[0, 2][..], None));
        index.pop(2);
        index.pop(1);
        assert_eq!(index.bucket(bucket), [0]);
    }
}
