//! The rows in which two versions of a relation of facts may differ.

use rustc_hash::FxHashMap;

use crate::program::{FactTable, PredId};
use crate::store::Rows;
use crate::symbol::Symbol;

/// The cells that are compared at once, until two tables differ.
const BLOCK: usize = 256;

pub(crate) type Deltas = FxHashMap<PredId, Delta>;

#[derive(Default)]
pub(crate) struct Delta {
    pub added: Rows,
    pub removed: Rows,
}

pub(crate) fn each(rows: &Rows) -> impl Iterator<Item = &[Symbol]> {
    (0..rows.len()).map(|row| rows.get(row))
}

pub(super) fn rows_of(table: Option<&FactTable>, arity: usize) -> impl Iterator<Item = &[Symbol]> {
    let cells = table.map_or(&[][..], |table| &table[..]);
    cells.chunks(arity.max(1)).chain(table.filter(|_| arity == 0).map(|_| &[][..]))
}

impl Delta {
    pub fn new(arity: usize) -> Self {
        Self { added: Rows::new(arity), removed: Rows::new(arity) }
    }

    /// Of two tables that have their common rows in the same order, unless they differ in more than so many. Every row
    /// that is `added` is in the new one. One that is `removed` may be there too, if it was in the old one twice.
    pub fn between([old, new]: [Option<&FactTable>; 2], arity: usize, most: u32) -> Option<Self> {
        let mut delta = Self::new(arity);
        if old.map(std::ptr::from_ref) == new.map(std::ptr::from_ref) {
            return Some(delta);
        } else if arity == 0 {
            let changed = if new.is_some() { &mut delta.added } else { &mut delta.removed };
            (old.is_some() != new.is_some()).then(|| changed.insert(&[]));
            return Some(delta);
        }
        let [mut old, mut new] = [old, new].map(|table| table.map_or(&[][..], |table| &table[..]));
        while !old.is_empty() {
            let same = common_cells(old, new) / arity * arity;
            (old, new) = (&old[same..], &new[same..]);
            if old.split_off(..arity).is_some_and(|row| delta.removed.insert(row).0 >= most) {
                return None;
            }
        }
        new.chunks(arity).all(|row| delta.added.insert(row).0 < most).then_some(delta)
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Symbol]> {
        each(&self.added).chain(each(&self.removed))
    }

    pub fn is_empty(&self) -> bool {
        self.added.len() == 0 && self.removed.len() == 0
    }
}

/// The length of the beginning that two lists share.
fn common_cells(left: &[Symbol], right: &[Symbol]) -> usize {
    // Without a branch for each cell, this is done many at a time.
    let differ =
        |(left, right): &(&[Symbol], &[Symbol])| left.iter().zip(*right).fold(false, |any, (x, y)| any | (x != y));
    let start =
        BLOCK * left.chunks_exact(BLOCK).zip(right.chunks_exact(BLOCK)).take_while(|pair| !differ(pair)).count();
    start + left[start..].iter().zip(&right[start..]).take_while(|(x, y)| x == y).count()
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    fn between(old: &[i64], new: &[i64], most: u32) -> Option<[Vec<i64>; 2]> {
        let cells = |values: &[i64]| Arc::new(values.iter().filter_map(|&value| Symbol::from_small(value)).collect());
        let [old, new] = [old, new].map(|values| FactTable::new(cells(values), cells(values)));
        let delta = Delta::between([Some(&old), Some(&new)], 1, most)?;
        Some([&delta.added, &delta.removed].map(|rows| each(rows).filter_map(|row| row[0].small()).collect()))
    }

    #[test]
    fn rows_leave_anywhere_and_come_at_the_end() {
        assert_eq!(between(&[1, 2], &[1, 2, 3], 9), Some([vec![3], vec![]]));
        assert_eq!(between(&[1, 2, 3, 2], &[1, 3, 4], 9), Some([vec![4], vec![2]]));
        assert_eq!(between(&[1, 2, 3], &[], 2), None);
    }
}
