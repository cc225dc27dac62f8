//! A set of rows of symbols, numbered in the order of their arrival.
//!
//! A large table spends its time on cache misses. Joins tend to run through neighbouring values of one column, so rows
//! that differ only in the lowest bits of that column form a *tile*, and hash to the same place with different tags.

use crate::symbol::{IdTable, Symbol, hash_words};

#[derive(Clone, Default)]
pub(crate) struct Rows {
    width: usize,
    cells: Vec<Symbol>,
    table: IdTable,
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
        self.table.len()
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
        self.table.find(hash(cells, self.tiling), |row| same(self.get(row), cells))
    }

    /// The number of the row, and whether it is new.
    #[inline]
    pub fn insert(&mut self, cells: &[Symbol]) -> (u32, bool) {
        self.find(cells).map_or_else(|| (self.push(cells), true), |row| (row, false))
    }

    fn push(&mut self, new: &[Symbol]) -> u32 {
        if self.table.is_about_to_rehash() && self.len() >= SMALLEST_TILED {
            let recent = self.len() - 256..self.len();
            let changes = |column: &usize| {
                recent.clone().filter(|&row| self.get(row)[*column] != self.get(row - 1)[*column]).count()
            };
            self.tiling = ((0..self.width).max_by_key(changes).unwrap_or(0), TILE_BITS);
        }
        new.iter().for_each(|&cell| self.cells.push(cell));
        self.table.push(|row| hash(row_in(&self.cells, self.width, row), self.tiling))
    }

    pub fn memory(&self) -> usize {
        size_of_val(&*self.cells) + self.table.memory()
    }
}
