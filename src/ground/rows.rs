//! A set of rows of symbols, numbered in the order of their arrival.
//!
//! A large table spends its time on cache misses. Joins tend to run through neighbouring values of one column, so rows
//! that differ only in the lowest bits of that column form a *tile*, and hash to the same place with different tags.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::symbol::{Symbol, hash_words};

#[derive(Clone, Default)]
pub(crate) struct Rows {
    width: usize,
    cells: Vec<Symbol>,
    table: HashTable<u32>,
    /// The column that tiles run along, and the bits of it that vary within one.
    tiling: (usize, u32),
}

/// Smaller tables fit in the cache anyway.
const SMALLEST_TILED: u32 = 1 << 12;
const TILE_BITS: u32 = 0b1110;

#[inline(always)]
fn hash(row: &[Symbol], (column, bits): (usize, u32)) -> u64 {
    let within = row.get(column).map_or(0, |symbol| symbol.bits() & bits);
    let word = |place: usize, symbol: Symbol| symbol.bits() ^ if place == column { within } else { 0 };
    let tile = match *row {
        [a] => hash_words([word(0, a)].into_iter()),
        [a, b] => hash_words([word(0, a), word(1, b)].into_iter()),
        [a, b, c] => hash_words([word(0, a), word(1, b), word(2, c)].into_iter()),
        _ => hash_words(row.iter().enumerate().map(|(place, &symbol)| word(place, symbol))),
    };
    // The table takes its tag from the seven highest bits.
    tile ^ u64::from(within) << 57
}

#[inline]
fn row_in(cells: &[Symbol], width: usize, row: u32) -> &[Symbol] {
    &cells[row as usize * width..][..width]
}

/// Rows are short, and this beats the call that `==` on slices makes.
#[inline(always)]
fn same(left: &[Symbol], right: &[Symbol]) -> bool {
    match (left, right) {
        ([a], [x]) => a == x,
        ([a, b], [x, y]) => (a, b) == (x, y),
        ([a, b, c], [x, y, z]) => (a, b, c) == (x, y, z),
        _ => left == right,
    }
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
        self.table
            .find(
                hash(cells, self.tiling),
                #[inline(always)]
                |&row| same(self.get(row), cells),
            )
            .copied()
    }

    /// The number of the row, and whether it is new.
    #[inline]
    pub fn insert(&mut self, new: &[Symbol]) -> (u32, bool) {
        if self.table.len() == self.table.capacity() {
            self.grow();
        }
        let (next, cells, width, tiling) = (self.len(), &self.cells, self.width, self.tiling);
        let row_of = |&row: &u32| row_in(cells, width, row);
        match self.table.entry(hash(new, tiling), |row| same(row_of(row), new), |row| hash(row_of(row), tiling)) {
            Entry::Occupied(entry) => (*entry.get(), false),
            Entry::Vacant(entry) => {
                entry.insert(next);
                new.iter().for_each(|&cell| self.cells.push(cell));
                (next, true)
            }
        }
    }

    /// Builds the table anew from the cells: they are read in order, and the old table is gone before the new one fills.
    #[cold]
    fn grow(&mut self) {
        let count = self.len();
        if count >= SMALLEST_TILED {
            let recent = count - 256..count;
            let changes = |column: &usize| {
                recent.clone().filter(|&row| self.get(row)[*column] != self.get(row - 1)[*column]).count()
            };
            self.tiling = ((0..self.width).max_by_key(changes).unwrap_or(0), TILE_BITS);
        }
        self.table = HashTable::with_capacity((2 * count as usize).max(3));
        for row in 0..count {
            let hash_of = |&row: &u32| hash(row_in(&self.cells, self.width, row), self.tiling);
            self.table.insert_unique(hash_of(&row), row, hash_of);
        }
    }

    /// With room for the table's next growth.
    pub fn memory(&self) -> usize {
        self.cells.len() * size_of::<Symbol>() + self.table.len() * 12
    }
}
