//! The basis as sparse LU factors, and its changes since then in product form (Dantzig and Orchard-Hays).
//!
//! A basic variable has the place of its pivot's row, so systems are solved in place.

use super::elimination::Elimination;
use super::matrix::{Entry, Matrix, TINY, add_multiple, dot, nonzeros};

/// Rounding errors add up, so there are no more updates than this.
const MOST_UPDATES: usize = 100;
/// Nothing interrupts factorising, so a basis that fills in beyond this loses its remaining columns.
const MOST_STEPS: usize = 200_000_000;

#[derive(Clone, Default)]
pub(super) struct Factors {
    /// The rows and values of the pivots of the columns, in their order. Slack variables come before all of them.
    pivots: Vec<Entry>,
    /// The columns of L that are not empty, and the rows of their pivots.
    lower: Matrix,
    lower_rows: Vec<u32>,
    /// U without its diagonal: the row of each place, and the column of each.
    upper_rows: Matrix,
    upper_columns: Matrix,
    /// The places of slack variables whose rows are not empty.
    slacks: Vec<u32>,
    /// For each update, the entering column without its pivot, and the pivot.
    updates: Matrix,
    update_pivots: Vec<Entry>,
    /// The steps that factorising took, and those that the updates have added to solving.
    price: usize,
    burden: usize,
    elimination: Elimination,
}

impl Factors {
    /// Factorises the slack variables of the marked rows, and as many of the candidates as are independent. Slack
    /// variables fill the rest. Gives the column of each place that has one.
    pub fn factorise(&mut self, columns: &Matrix, candidates: &[usize], is_slack: &[bool]) -> Vec<Option<usize>> {
        let rows = is_slack.len();
        self.elimination.reset(rows);
        for &column in candidates {
            let entries = columns.line(column).iter().copied();
            self.elimination.add_column(entries.filter(|entry| !is_slack[entry.index as usize]));
        }
        self.elimination.begin();
        self.pivots.clear();
        self.lower.clear();
        self.lower_rows.clear();
        self.keep_updates(0);
        let mut beside = Matrix::default();
        let mut chosen = vec![None; rows];
        while self.elimination.steps < MOST_STEPS
            && let Some(pivot) = self.elimination.next()
        {
            self.pivots.push(Entry::new(pivot.row, pivot.value));
            chosen[pivot.row] = Some(pivot.column);
            beside.push(self.elimination.beside.iter().copied());
            if !self.elimination.below.is_empty() {
                self.lower.push(self.elimination.below.iter().copied());
                self.lower_rows.push(pivot.row as u32);
            }
        }

        let above = beside.transposed(candidates.len());
        self.upper_columns.clear();
        for candidate in &chosen {
            let of_candidate = |&candidate: &usize| {
                let own = columns.line(candidates[candidate]).iter().filter(|entry| is_slack[entry.index as usize]);
                let by_row = |entry: &Entry| Entry { index: self.pivots[entry.index as usize].index, ..*entry };
                own.copied().chain(above.line(candidate).iter().map(by_row))
            };
            self.upper_columns.push(candidate.iter().flat_map(of_candidate));
        }
        self.upper_rows = self.upper_columns.transposed(rows);
        self.slacks.clear();
        let has_entries = |&row: &usize| is_slack[row] && !self.upper_rows.line(row).is_empty();
        self.slacks.extend((0..rows).filter(has_entries).map(|row| row as u32));
        self.price = self.elimination.steps + 10 * (self.upper_rows.size() + rows) + 2 * columns.size();
        chosen.into_iter().map(|candidate| Some(candidates[candidate?])).collect()
    }

    /// The steps that factorising took.
    pub fn price(&self) -> usize {
        self.price
    }

    /// Whether the updates have cost more than new factors would.
    pub fn is_worn(&self) -> bool {
        self.burden > self.price || self.updates() >= MOST_UPDATES
    }

    pub fn updates(&self) -> usize {
        self.update_pivots.len()
    }

    /// Takes back all later ones.
    pub fn keep_updates(&mut self, count: usize) {
        while self.updates() > count {
            self.burden -= 2 * self.updates.size();
            self.update_pivots.pop();
            self.updates.truncate(self.updates());
        }
    }

    /// Replaces the column at a place by one for which [`Self::solve`] has given this.
    pub fn update(&mut self, place: usize, solved: &[f64]) {
        self.updates.push(nonzeros(solved).filter(|entry| entry.index as usize != place));
        self.update_pivots.push(Entry::new(place, solved[place]));
        self.burden += 2 * self.updates.size();
    }

    /// Multiplies a column by the inverse of the basis. Gives the steps that it took.
    pub fn solve(&self, vector: &mut [f64]) -> usize {
        let mut steps = self.lower_rows.len() + self.pivots.len() + self.updates();
        for (number, &row) in self.lower_rows.iter().enumerate() {
            let value = vector[row as usize];
            if value.abs() > TINY {
                add_multiple(vector, -value, self.lower.line(number));
                steps += self.lower.line(number).len();
            }
        }
        for &pivot in self.pivots.iter().rev() {
            steps += substitute(vector, pivot, &self.upper_columns, pivot.index as usize);
        }
        for (number, &pivot) in self.update_pivots.iter().enumerate() {
            steps += substitute(vector, pivot, &self.updates, number);
        }
        steps
    }

    /// Multiplies a row by the inverse of the basis. Gives the steps that it took.
    pub fn solve_transposed(&self, vector: &mut [f64]) -> usize {
        let mut steps = self.lower.size() + self.pivots.len() + self.slacks.len() + self.updates.size();
        for (number, pivot) in self.update_pivots.iter().enumerate().rev() {
            let place = pivot.index as usize;
            vector[place] = (vector[place] - dot(vector, self.updates.line(number))) / pivot.value;
        }
        for &index in &self.slacks {
            steps += substitute(vector, Entry { index, value: 1.0 }, &self.upper_rows, index as usize);
        }
        for &pivot in &self.pivots {
            steps += substitute(vector, pivot, &self.upper_rows, pivot.index as usize);
        }
        for (number, &row) in self.lower_rows.iter().enumerate().rev() {
            vector[row as usize] -= dot(vector, self.lower.line(number));
        }
        steps
    }

    pub fn memory(&self) -> usize {
        // The elimination has held as many entries.
        2 * (self.lower.memory() + self.upper_rows.memory()) + self.upper_columns.memory() + self.updates.memory()
    }
}

/// Divides by the pivot, and subtracts that multiple of a line. Gives the steps that it took.
#[inline]
fn substitute(vector: &mut [f64], pivot: Entry, matrix: &Matrix, line: usize) -> usize {
    let place = pivot.index as usize;
    if vector[place].abs() <= TINY {
        vector[place] = 0.0;
        return 0;
    }
    let value = vector[place] / pivot.value;
    vector[place] = value;
    let line = matrix.line(line);
    add_multiple(vector, -value, line);
    line.len() + 4
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Random;

    #[test]
    fn both_systems_are_solved_whatever_the_candidates() {
        let mut random = Random::new(1);
        for _ in 0..300 {
            let (rows, count) = (1 + random.below(12), random.below(14));
            let mut columns = Matrix::default();
            for _ in 0..count {
                let dense: Vec<f64> = (0..rows).map(|_| [0.0, 0.0, 0.0, 1.0, -1.0, 3.0][random.below(6)]).collect();
                columns.push(nonzeros(&dense));
            }
            let is_slack: Vec<bool> = (0..rows).map(|_| random.below(4) == 0).collect();
            let mut factors = Factors::default();
            let chosen = factors.factorise(&columns, &(0..count).collect::<Vec<_>>(), &is_slack);
            for (place, column) in chosen.iter().enumerate() {
                let unit = [Entry::new(place, 1.0)];
                let entries = column.map_or(&unit[..], |column| columns.line(column));
                let mut solved = vec![0.0; rows];
                add_multiple(&mut solved, 1.0, entries);
                factors.solve(&mut solved);
                for (other, value) in solved.iter().enumerate() {
                    let mut row = vec![0.0; rows];
                    row[other] = 1.0;
                    factors.solve_transposed(&mut row);
                    let expected = f64::from(other == place);
                    assert!((value - expected).abs() < 1e-9 && (dot(&row, entries) - expected).abs() < 1e-9);
                }
            }
        }
    }
}
