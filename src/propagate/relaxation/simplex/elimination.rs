//! Gaussian elimination that keeps a matrix sparse (Markowitz): rows with one entry first, then the shortest column, and
//! in it the shortest row whose entry is large enough.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::matrix::{Entry, TINY};

/// A pivot is at least this part of the largest entry of its column, and at least the second number.
const THRESHOLD: f64 = 0.1;
const SMALLEST_PIVOT: f64 = 1e-9;

#[derive(Clone, Copy)]
pub(super) struct Pivot {
    pub row: usize,
    pub column: usize,
    pub value: f64,
}

/// The part of a matrix that is still to be eliminated. It is kept for the sake of its allocations.
#[derive(Default)]
pub(super) struct Elimination {
    columns: Vec<Vec<Entry>>,
    is_done: Vec<bool>,
    /// For each row its columns, with some that are done, and how many are not.
    rows: Vec<Vec<u32>>,
    counts: Vec<u32>,
    /// Both may be out of date: the columns by their lengths, and the rows with one entry.
    shortest: BinaryHeap<Reverse<(u32, u32)>>,
    singletons: Vec<u32>,
    /// For each row, its multiplier in this step, and the last update of a column that had an entry there.
    multipliers: Vec<f64>,
    seen: Vec<u64>,
    updates: u64,
    /// The rest of the last pivot's column divided by the pivot, and the rest of its row.
    pub below: Vec<Entry>,
    pub beside: Vec<Entry>,
    pub steps: usize,
}

impl Elimination {
    pub fn reset(&mut self, rows: usize) {
        self.rows.resize_with(rows, Vec::new);
        self.rows.iter_mut().for_each(Vec::clear);
        self.counts.clear();
        self.counts.resize(rows, 0);
        self.multipliers.resize(rows, 0.0);
        self.seen.resize(rows, 0);
        self.is_done.clear();
        self.shortest.clear();
        self.steps = rows;
    }

    pub fn add_column(&mut self, entries: impl Iterator<Item = Entry>) {
        let number = self.is_done.len();
        self.is_done.push(false);
        if self.columns.len() == number {
            self.columns.push(Vec::new());
        }
        let column = &mut self.columns[number];
        column.clear();
        column.extend(entries);
        for entry in column.iter() {
            self.rows[entry.index as usize].push(number as u32);
            self.counts[entry.index as usize] += 1;
        }
        self.shortest.push(Reverse((column.len() as u32, number as u32)));
        self.steps += 3 * column.len() + 20;
    }

    /// To be called once all columns are there.
    pub fn begin(&mut self) {
        self.singletons.clear();
        self.singletons.extend((0..self.counts.len() as u32).filter(|&row| self.counts[row as usize] == 1));
    }

    /// Eliminates one more row and column. Columns that depend on earlier ones are passed over.
    pub fn next(&mut self) -> Option<Pivot> {
        let pivot = self.singleton().or_else(|| self.in_shortest_column())?;
        self.finish(pivot.column);
        let others = self.columns[pivot.column].iter().filter(|entry| entry.index as usize != pivot.row);
        self.below.clear();
        self.below.extend(others.map(|entry| Entry { value: entry.value / pivot.value, ..*entry }));
        self.below.retain(|entry| entry.value.abs() > TINY);
        for entry in &self.below {
            self.multipliers[entry.index as usize] = entry.value;
        }
        self.beside.clear();
        for place in 0..self.rows[pivot.row].len() {
            let column = self.rows[pivot.row][place] as usize;
            if !self.is_done[column] {
                self.update(column, pivot.row);
            }
        }
        self.counts[pivot.row] = 0;
        for entry in &self.below {
            self.multipliers[entry.index as usize] = 0.0;
        }
        Some(pivot)
    }

    fn least_pivot(&self, column: usize) -> f64 {
        self.columns[column].iter().fold(SMALLEST_PIVOT, |least, entry| least.max(THRESHOLD * entry.value.abs()))
    }

    fn singleton(&mut self) -> Option<Pivot> {
        while let Some(row) = self.singletons.pop() {
            if self.counts[row as usize] == 1 {
                let column = *self.rows[row as usize].iter().find(|&&column| !self.is_done[column as usize])? as usize;
                let value = self.columns[column].iter().find(|entry| entry.index == row)?.value;
                // It changes no other column, so it may be smaller.
                if value.abs() >= SMALLEST_PIVOT.max(THRESHOLD * THRESHOLD * self.least_pivot(column)) {
                    return Some(Pivot { row: row as usize, column, value });
                }
            }
        }
        None
    }

    fn in_shortest_column(&mut self) -> Option<Pivot> {
        while let Some(Reverse((length, number))) = self.shortest.pop() {
            let column = number as usize;
            self.steps += 10;
            if self.is_done[column] {
                continue;
            } else if self.columns[column].len() > length as usize {
                self.shortest.push(Reverse((self.columns[column].len() as u32, number)));
                continue;
            }
            let least = self.least_pivot(column);
            let able = self.columns[column].iter().filter(|entry| entry.value.abs() >= least);
            match able.min_by_key(|entry| self.counts[entry.index as usize]) {
                Some(entry) => return Some(Pivot { row: entry.index as usize, column, value: entry.value }),
                None => self.finish(column),
            }
        }
        None
    }

    fn finish(&mut self, column: usize) {
        self.is_done[column] = true;
        for entry in &self.columns[column] {
            self.counts[entry.index as usize] -= 1;
            if self.counts[entry.index as usize] == 1 {
                self.singletons.push(entry.index);
            }
        }
    }

    /// Takes the pivot's row out of a column, and subtracts that multiple of the pivot's column.
    fn update(&mut self, number: usize, row: usize) {
        let column = &mut self.columns[number];
        let length = column.len();
        let place = column.iter().position(|entry| entry.index as usize == row).expect("rows list their columns");
        let factor = column.swap_remove(place).value;
        self.steps += 2 * (length + self.below.len());
        if factor.abs() > TINY {
            self.beside.push(Entry::new(number, factor));
            self.updates += 1;
            for entry in column.iter_mut() {
                entry.value -= factor * self.multipliers[entry.index as usize];
                self.seen[entry.index as usize] = self.updates;
            }
            for entry in self.below.iter().filter(|entry| self.seen[entry.index as usize] != self.updates) {
                column.push(Entry { value: -factor * entry.value, ..*entry });
                self.rows[entry.index as usize].push(number as u32);
                self.counts[entry.index as usize] += 1;
            }
        }
        if column.len() < length {
            self.shortest.push(Reverse((column.len() as u32, number as u32)));
        }
    }
}

/// A copy starts without allocations.
impl Clone for Elimination {
    fn clone(&self) -> Self {
        Self::default()
    }
}
