//! Reliability branching (Achterberg, Koch and Martin): a fractional column is judged by how much splitting it has raised
//! the objective before, and by a few iterations on each side while that is unknown.

use rustc_hash::FxHashMap;

use super::program::LinearProgram;
use super::row::Domain;

/// A value that is nearer to an integer counts as one.
pub(super) const INTEGRALITY: f64 = 1e-5;
/// The observations on each side after which a column is no longer probed.
const RELIABLE: f64 = 2.0;
const PROBED_ITERATIONS: usize = 12;

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1.0;
    }

    fn get(self) -> Option<f64> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }
}

/// By how much the objective has risen for each unit that a column was pushed down, and up.
#[derive(Default)]
pub(crate) struct PseudoCosts {
    by_origin: FxHashMap<u32, [Mean; 2]>,
    overall: [Mean; 2],
}

#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub column: usize,
    pub value: f64,
    pub is_up: bool,
}

impl Branch {
    /// The new bound.
    pub fn bound(self) -> i64 {
        self.value.floor() as i64 + i64::from(self.is_up)
    }

    fn distance(self) -> f64 {
        (self.bound() as f64 - self.value).abs()
    }
}

impl PseudoCosts {
    pub(super) fn record(&mut self, branch: Branch, rise: f64, program: &LinearProgram) {
        let (side, rate) = (usize::from(branch.is_up), rise.max(0.0) / branch.distance().max(0.01));
        self.by_origin.entry(program.model.origins[branch.column]).or_default()[side].add(rate);
        self.overall[side].add(rate);
    }

    fn means(&self, column: usize, program: &LinearProgram) -> [Mean; 2] {
        self.by_origin.get(&program.model.origins[column]).copied().unwrap_or_default()
    }

    fn estimates(&self, column: usize, program: &LinearProgram) -> [f64; 2] {
        let (means, value) = (self.means(column, program), program.values[column]);
        [false, true].map(|is_up| {
            let side = usize::from(is_up);
            means[side].get().or(self.overall[side].get()).unwrap_or(1.0) * Branch { column, value, is_up }.distance()
        })
    }

    /// Chooses among fractional columns of a solved program, and probes so many of them at most.
    pub(super) fn choose(
        &mut self,
        columns: &[usize],
        mut probes: usize,
        most: i128,
        program: &mut LinearProgram,
    ) -> Option<Branch> {
        let score = |[down, up]: [f64; 2]| (down + 1e-6) * (up + 1e-6);
        let mut rated: Vec<_> = columns.iter().map(|&column| (column, self.estimates(column, program))).collect();
        rated.sort_by(|left, right| score(right.1).total_cmp(&score(left.1)));
        program.charge(60 * rated.len());
        let mut best: Option<(Branch, f64)> = None;
        for (column, mut rises) in rated {
            let (value, bounds) = (program.values[column], program.bounds[column]);
            if probes > 0 && self.means(column, program).iter().any(|mean| mean.count < RELIABLE) {
                probes -= 1;
                for is_up in [true, false] {
                    let branch = Branch { column, value, is_up };
                    let side = match is_up {
                        true => Domain { low: branch.bound(), ..bounds },
                        false => Domain { high: branch.bound(), ..bounds },
                    };
                    let rise = program.probe(column, side, Some(most), PROBED_ITERATIONS);
                    self.record(branch, rise.min(most as f64 + 1.0 - program.objective()), program);
                    if rise.is_infinite() {
                        // That side ends in a conflict, from which the engine learns the other.
                        return Some(branch);
                    }
                    rises[usize::from(is_up)] = rise;
                }
            }
            if best.is_none_or(|best| score(rises) > best.1) {
                best = Some((Branch { column, value, is_up: value - value.floor() > 0.3 }, score(rises)));
            }
        }
        best.map(|best| best.0)
    }

    pub fn memory(&self) -> usize {
        self.by_origin.capacity() * size_of::<(u32, [Mean; 2])>()
    }
}

#[cfg(test)]
mod tests {
    use super::super::model::Model;
    use super::super::row::{Row, Sum, Term};
    use super::*;

    #[test]
    fn the_column_whose_split_costs_most_is_chosen() {
        // Two rows `2x + y >= 1`, the second at ten times the costs.
        let term = |column, factor| Term { column, factor };
        let row = |first| Row { terms: vec![term(first, 2), term(first + 1, 1)], low: Some(1), high: Some(3) };
        let costs = Sum { terms: vec![term(0, 1), term(1, 1), term(2, 10), term(3, 10)], constant: 0 };
        let (origins, domains) = ((0..4).collect(), vec![Domain::BOOLEAN; 4]);
        let mut program =
            LinearProgram::new(Model { origins, domains, rows: vec![row(0), row(2)], costs, components: Vec::new() });
        program.solve(None, usize::MAX);
        let mut pseudo_costs = PseudoCosts::default();
        // The second time it has to remember.
        for probes in [2, 0] {
            assert_eq!(pseudo_costs.choose(&[0, 2], probes, 100, &mut program).unwrap().column, 2);
        }
    }
}
