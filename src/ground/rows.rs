//! A set of rows of symbols, numbered in the order of their arrival.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::symbol::{Symbol, hash_row};

#[derive(Clone, Default)]
pub(crate) struct Rows {
    width: usize,
    cells: Vec<Symbol>,
    table: HashTable<u32>,
}

#[inline]
fn row_in(cells: &[Symbol], width: usize, row: u32) -> &[Symbol] {
    &cells[row as usize * width..][..width]
}

/// Rows are short, and a loop beats the call that `==` on slices makes.
#[inline]
fn same(left: &[Symbol], right: &[Symbol]) -> bool {
    left.iter().zip(right).all(|(left, right)| left == right)
}

impl Rows {
    pub fn new(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.table.len() as u32
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn get(&self, row: u32) -> &[Symbol] {
        row_in(&self.cells, self.width, row)
    }

    #[inline]
    pub fn find(&self, cells: &[Symbol]) -> Option<u32> {
        self.table.find(hash_row(cells), |&row| same(self.get(row), cells)).copied()
    }

    /// The number of the row, and whether it is new.
    #[inline]
    pub fn insert(&mut self, new: &[Symbol]) -> (u32, bool) {
        if self.table.len() == self.table.capacity() {
            self.grow();
        }
        let (next, cells, width) = (self.len(), &self.cells, self.width);
        let row_of = |&row: &u32| row_in(cells, width, row);
        match self.table.entry(hash_row(new), |row| same(row_of(row), new), |row| hash_row(row_of(row))) {
            Entry::Occupied(entry) => (*entry.get(), false),
            Entry::Vacant(entry) => {
                entry.insert(next);
                self.cells.extend_from_slice(new);
                (next, true)
            }
        }
    }

    /// Builds the table anew from the cells: they are read in order, and the old table is gone before the new one fills.
    #[cold]
    fn grow(&mut self) {
        let count = self.len();
        self.table = HashTable::with_capacity((2 * count as usize).max(3));
        for row in 0..count {
            let hash = |&row: &u32| hash_row(row_in(&self.cells, self.width, row));
            self.table.insert_unique(hash(&row), row, hash);
        }
    }

    /// With room for the table's next growth.
    pub fn memory(&self) -> usize {
        self.cells.len() * size_of::<Symbol>() + self.table.len() * 12
    }
}
