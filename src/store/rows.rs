//! A set of rows of symbols, numbered in the order of their arrival.
//!
//! A large set spends its time on cache misses. So it uses a [`Grid`] while its rows are dense enough, and otherwise a
//! hash table in *tiles*: joins tend to run through neighbouring values of one column, so rows that differ only in the
//! lowest bits of that column hash to the same place, with different tags.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::grid::{Bounds, Grid};
use crate::base::{Buffer, Growable, hash_words, reserve};
use crate::symbol::{IdTable, Symbol};

/// Smaller tables fit in the cache anyway.
const SMALLEST_TILED: u32 = 1 << 12;
const TILE_BITS: u32 = 0b1110;
/// The cells for each row with which a grid is made. It may grow to twice that.
const GRID_CELLS: usize = 8;

#[derive(Clone, Default)]
pub(crate) struct Rows {
    width: usize,
    len: u32,
    cells: Buffer<Symbol>,
    bounds: Bounds,
    /// If there is a grid, the table is empty.
    grid: Option<Grid>,
    table: IdTable,
    /// The column that tiles run along, and the bits of it that vary within one.
    tiling: (usize, u32),
    /// If there is one, it has all the rows.
    patch: Option<Box<RowPatch>>,
}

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
        _ => left.iter().zip(right).all(|(left, right)| left == right),
    }
}

impl Rows {
    pub fn new(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    /// The same rows, which can change while the base does not.
    pub(super) fn over(base: Arc<Self>) -> Self {
        Self { width: base.width, len: base.len, patch: Some(Box::new(RowPatch::new(base))), ..Self::default() }
    }

    pub(super) fn patch(&self) -> Option<&RowPatch> {
        self.patch.as_deref()
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.len
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn get(&self, row: u32) -> &[Symbol] {
        let start = row as usize * self.width;
        self.cells.get(start..start + self.width).unwrap_or_else(|| self.patch().expect("the row exists").get(row))
    }

    #[inline(always)]
    pub fn find(&self, cells: &[Symbol]) -> Option<u32> {
        match &self.grid {
            Some(grid) => grid.find(cells),
            None => self.find_hashed(cells),
        }
    }

    /// Tries the row after `last` first. That saves the lookup for a join that repeats the one which made the rows.
    #[inline]
    pub fn find_after(&self, last: u32, cells: &[Symbol]) -> Option<u32> {
        let is_next = |&row: &u32| self.grid.is_none() && row < self.len && same(self.get(row), cells);
        Some(last.wrapping_add(1)).filter(is_next).or_else(|| self.find(cells))
    }

    fn find_hashed(&self, cells: &[Symbol]) -> Option<u32> {
        if let Some(patch) = &self.patch {
            return patch.find(cells);
        }
        self.table.find(
            hash(cells, self.tiling),
            #[inline(always)]
            |row| same(row_in(&self.cells, self.width, row), cells),
        )
    }

    /// The number of the row, and whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, cells: &[Symbol]) -> (u32, bool) {
        match self.find(cells) {
            Some(row) => (row, false),
            None => (self.push(cells), true),
        }
    }

    /// Removes a row, and gives its number to the last.
    pub fn swap_remove(&mut self, row: u32) {
        self.len -= 1;
        let (cells, width, last) = (&self.cells, self.width, self.len);
        if let Some(patch) = &mut self.patch {
            return patch.swap_remove(row, last);
        }
        match &mut self.grid {
            Some(grid) => {
                grid.set(row_in(cells, width, last), row);
                grid.clear(row_in(cells, width, row));
            }
            None => self.table.swap_remove(row, |row| hash(row_in(cells, width, row), self.tiling)),
        }
        self.cells.copy_within(last as usize * width.., row as usize * width);
        self.cells.truncate(last as usize * width);
    }

    fn push(&mut self, new: &[Symbol]) -> u32 {
        let row = self.len;
        if let Some(patch) = &mut self.patch {
            patch.assign(new, Some(row));
            self.len += 1;
            return row;
        }
        new.iter().for_each(|&cell| self.cells.push(cell));
        self.bounds.include(new);
        self.len += 1;
        let most = GRID_CELLS * self.len as usize;
        let is_placed = match &mut self.grid {
            Some(grid) => {
                grid.set(new, row) || grid.extend_to(new, 2 * most) && grid.set(new, row) || self.make_grid(2 * most)
            }
            None => self.len.is_power_of_two() && self.len >= 4 && self.make_grid(most),
        };
        while !is_placed && self.table.len() < self.len {
            if self.table.is_about_to_rehash() && self.table.len() >= SMALLEST_TILED {
                self.tiling = (self.busiest_column(), TILE_BITS);
            }
            self.table.push(|row| hash(row_in(&self.cells, self.width, row), self.tiling));
        }
        row
    }

    /// Replaces the grid or the table by a new grid, if one fits. Otherwise there is no grid afterwards.
    #[cold]
    fn make_grid(&mut self, most: usize) -> bool {
        self.grid = Grid::new(&self.bounds, self.busiest_column(), &self.grid.take().unwrap_or_default(), most);
        if let Some(grid) = &mut self.grid {
            self.table = IdTable::default();
            (0..self.len).for_each(|row| _ = grid.set(row_in(&self.cells, self.width, row), row));
        }
        self.grid.is_some()
    }

    /// The column that has changed most often among the latest rows.
    fn busiest_column(&self) -> usize {
        let recent = self.len.saturating_sub(256).max(1)..self.len;
        let changes =
            |&column: &usize| recent.clone().filter(|&row| self.get(row)[column] != self.get(row - 1)[column]).count();
        (0..self.width).max_by_key(changes).unwrap_or(0)
    }

    /// A grid counts twice, since a new one is filled all over at once.
    pub fn memory(&self) -> usize {
        self.patch().map_or(0, RowPatch::memory)
            + self.cells.memory()
            + self.grid.as_ref().map_or(self.table.memory(), |grid| 2 * grid.memory())
    }
}

/// Changes to a large table that leave it as it is, so that solvers go on sharing it and nothing is rebuilt.
///
/// A table with a patch has nothing of its own. So each access takes the path that otherwise ends in "not found", and
/// tables without a patch pay next to nothing for it.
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
    fn new(base: Arc<Rows>) -> Self {
        Self { touched: Rows::new(base.width()), base, numbers: Buffer::default(), places: FxHashMap::default() }
    }

    #[cold]
    fn get(&self, row: u32) -> &[Symbol] {
        self.places.get(&row).map_or_else(|| self.base.get(row), |&place| self.touched.get(place))
    }

    #[cold]
    fn find(&self, cells: &[Symbol]) -> Option<u32> {
        self.touched.find(cells).map_or_else(|| self.base.find(cells), |place| self.numbers[place as usize])
    }

    /// Gives a row a number, or takes it away.
    #[cold]
    fn assign(&mut self, cells: &[Symbol], number: Option<u32>) {
        let (place, _) = self.touched.insert(cells);
        self.numbers.resize(self.touched.len() as usize, None);
        self.numbers[place as usize] = number;
        reserve(&mut self.places, 1);
        self.places.extend(number.map(|number| (number, place)));
    }

    fn swap_remove(&mut self, row: u32, last: u32) {
        let [gone, moved] = [row, last].map(|row| self.get(row).to_vec());
        self.assign(&moved, Some(row));
        self.assign(&gone, None);
        self.places.remove(&last);
    }

    /// Whether a table of its own would cost little more than the patch has.
    pub fn is_large(&self) -> bool {
        self.touched.len() > self.base.len() / 8
    }

    fn memory(&self) -> usize {
        self.base.memory() + self.touched.memory() + self.numbers.memory() + self.places.memory()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::Rows;
    use crate::base::mix;
    use crate::symbol::Symbol;

    #[test]
    fn a_row_is_found_after_any_other() {
        let (mut rows, cell) = (Rows::new(1), |value: i64| [Symbol::from_small(value << 20).unwrap()]);
        (0..9).for_each(|value| _ = rows.insert(&cell(value)));
        for last in 0..10 {
            assert_eq!(
                [0, 5, 8, 9].map(|value| rows.find_after(last, &cell(value))),
                [Some(0), Some(5), Some(8), None]
            );
        }
    }

    #[test]
    fn the_last_row_takes_the_number_of_one_that_is_removed() {
        for (count, spread) in [(3, 1), (100, 1), (100, 1 << 20), (120_000, 1 << 12)] {
            let (mut rows, cell) = (Rows::new(1), |value: i64| [Symbol::from_small(value * spread).unwrap()]);
            (0..count).for_each(|value| _ = rows.insert(&cell(value)));
            rows.swap_remove(1);
            assert_eq!([1, count - 1].map(|value| rows.find(&cell(value))), [None, Some(1)]);
            rows.swap_remove(rows.len() - 1);
            assert_eq!((rows.insert(&cell(1)), rows.find(&cell(0))), ((count as u32 - 2, true), Some(0)));
        }
    }

    /// The rows spread in both directions, and now and then far off or to another kind of symbol.
    #[test]
    fn rows_keep_their_numbers_between_grid_and_table() {
        let (mut grids, mut tables) = (0, 0);
        for seed in 0..300u64 {
            let (width, mut state) = (1 + seed as usize % 3, seed);
            let (mut rows, mut expected) = (Rows::new(width), HashMap::new());
            for step in 0..1500u64 {
                let mut cell = || {
                    state = mix(state);
                    let reach = 2 + (step as f64).powf(1.0 / width as f64) as u64;
                    match state % 4000 {
                        0 => Symbol::INFIMUM,
                        1 => Symbol::from_small((1 << 30) - 1).unwrap(),
                        _ => Symbol::from_small(((state >> 20) % reach) as i64 - (reach * (seed % 4) / 3) as i64)
                            .unwrap(),
                    }
                };
                let row: Vec<Symbol> = (0..width).map(|_| cell()).collect();
                let known = expected.get(&row).copied();
                assert_eq!(rows.find(&row), known);
                let next = expected.len() as u32;
                assert_eq!(rows.insert(&row), (*expected.entry(row).or_insert(next), known.is_none()));
            }
            assert!(expected.iter().all(|(row, &number)| rows.find(row) == Some(number) && rows.get(number) == row));
            *if rows.grid.is_some() { &mut grids } else { &mut tables } += 1;
        }
        assert!(grids > 50 && tables > 50, "{grids} grids and {tables} tables");
    }
}
