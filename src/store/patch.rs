//! Changes to a large table that leave it as it is, so that solvers go on sharing it and nothing is rebuilt.
//!
//! A table with a patch has nothing of its own. So each access takes the path that otherwise ends in "not found", and
//! tables without a patch pay next to nothing for it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::index::Index;
use super::rows::Rows;
use crate::limits::{Buffer, Growable, reserve};
use crate::symbol::Symbol;

#[derive(Clone)]
pub(super) struct RowPatch {
    base: Arc<Rows>,
    /// The rows that have come, gone or moved, and the number that each has now.
    touched: Rows,
    numbers: Buffer<Option<u32>>,
    /// From such a number to the place in `touched`.
    places: FxHashMap<u32, u32>,
}

impl RowPatch {
    pub fn new(base: Arc<Rows>) -> Self {
        Self { touched: Rows::new(base.width()), base, numbers: Buffer::default(), places: FxHashMap::default() }
    }

    #[cold]
    pub fn get(&self, row: u32) -> &[Symbol] {
        self.places.get(&row).map_or_else(|| self.base.get(row), |&place| self.touched.get(place))
    }

    #[cold]
    pub fn find(&self, cells: &[Symbol]) -> Option<u32> {
        self.touched.find(cells).map_or_else(|| self.base.find(cells), |place| self.numbers[place as usize])
    }

    /// Gives a row a number, or takes it away.
    #[cold]
    pub fn assign(&mut self, cells: &[Symbol], number: Option<u32>) {
        let (place, _) = self.touched.insert(cells);
        self.numbers.resize(self.touched.len() as usize, None);
        self.numbers[place as usize] = number;
        reserve(&mut self.places, 1);
        self.places.extend(number.map(|number| (number, place)));
    }

    pub fn swap_remove(&mut self, row: u32, last: u32) {
        let [gone, moved] = [row, last].map(|row| self.get(row).to_vec());
        self.assign(&moved, Some(row));
        self.assign(&gone, None);
        self.places.remove(&last);
    }

    /// Whether a table of its own would cost little more than the patch has.
    pub fn is_large(&self) -> bool {
        self.touched.len() > self.base.len() / 8
    }

    pub fn memory(&self) -> usize {
        self.base.memory() + self.touched.memory() + self.numbers.memory() + self.places.memory()
    }
}

#[derive(Clone)]
pub(super) struct IndexPatch {
    base: Arc<Index>,
    /// Their buckets are numbered after those of the base.
    new_keys: Rows,
    touched: FxHashMap<u32, Buffer<u32>>,
}

impl IndexPatch {
    pub fn new(base: Arc<Index>, width: usize) -> Self {
        Self { base, new_keys: Rows::new(width), touched: FxHashMap::default() }
    }

    pub fn keys(&self) -> u32 {
        self.base.keys() + self.new_keys.len()
    }

    #[cold]
    pub fn find(&self, key: &[Symbol]) -> Option<u32> {
        self.base.find(key).or_else(|| Some(self.base.keys() + self.new_keys.find(key)?))
    }

    #[cold]
    pub fn bucket(&self, bucket: u32) -> &[u32] {
        match self.touched.get(&bucket) {
            Some(rows) => rows,
            None => self.base.bucket(bucket),
        }
    }

    /// The bucket of a key, which is made or copied if need be.
    #[cold]
    pub fn bucket_mut(&mut self, key: &[Symbol]) -> &mut Buffer<u32> {
        let bucket = self.base.find(key).unwrap_or_else(|| self.base.keys() + self.new_keys.insert(key).0);
        reserve(&mut self.touched, 1);
        self.touched.entry(bucket).or_insert_with(|| self.base.bucket(bucket).into())
    }

    pub fn memory(&self) -> usize {
        let buckets: usize = self.touched.values().map(Buffer::memory).sum();
        self.base.memory() + self.new_keys.memory() + self.touched.memory() + buckets
    }
}

#[cfg(test)]
mod tests {
    use super::super::index::{Part, View};
    use super::super::relation::{Relation, Status};
    use crate::symbol::{Symbol, Symbols, mix};

    #[test]
    fn a_patched_relation_is_like_a_plain_list_and_leaves_its_base_alone() {
        let (symbols, mut relation, mut list) = (Symbols::default(), Relation::new(2), Vec::new());
        let row = |number: u64| [number % 70, number / 70].map(|value| Symbol::from_small(value as i64).unwrap());
        (relation.status, relation.is_deterministic) = (Status::Facts, true);
        for cells in (0..2000).map(row) {
            relation.add_possible(&cells, true, true);
            list.push(cells);
        }
        let index = relation.index(View::All, &[Part::Skip, Part::Key]);
        relation.catch_up(index, &symbols, &mut Vec::new());
        let (other, mut patched) = (relation.share(), 0);
        for step in 0..1500 {
            let cells = row(mix(step) % 2500);
            relation.reopen(false);
            if let Some(place) = list.iter().position(|&known| known == cells) {
                relation.remove(&cells, &symbols);
                list.swap_remove(place);
            } else {
                relation.add_possible(&cells, true, true);
                list.push(cells);
            }
            relation.catch_up(index, &symbols, &mut Vec::new());
            patched += u32::from(relation.rows.patch().is_some());
            let same: Vec<u32> =
                (0..).zip(&list).filter(|(_, known)| known[1] == cells[1]).map(|(row, _)| row).collect();
            let bucket = relation.indexes[index].find(&cells[1..]).map(|bucket| relation.indexes[index].bucket(bucket));
            assert_eq!(bucket.unwrap_or_default(), same);
            assert_eq!(relation.rows.find(&cells).is_some(), list.contains(&cells));
            assert!(same.iter().all(|&row| relation.rows.find(relation.rows.get(row)) == Some(row)));
        }
        assert!(patched > 1000 && (0..).zip(&list).all(|(row, cells)| relation.rows.get(row) == cells));
        assert!((0..2000).all(|number| other.rows.find(&row(number)) == Some(number as u32)));
    }
}
