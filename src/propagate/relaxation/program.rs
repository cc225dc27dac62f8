//! The linear program of a model: the simplex on those rows that have been violated, scaled to numbers near one.

use super::exact::{Inequality, Multiple};
use super::model::Model;
use super::row::{Domain, Row, Term, activity, divisor, hull, magnitude};
use super::simplex::{Simplex, Status};
use crate::base::mix;

/// A scaled row that is violated by less is left out.
const TOLERANCE: f64 = 1e-6;
/// This many rows may be added at once, or as many as there are already.
const FEWEST_ADDED: usize = 200;
/// The costs are perturbed against ties, by about this much in all, but each within this range of the mean cost.
const PERTURBATION: f64 = 0.02;
const PERTURBED_PART: [f64; 2] = [2e-9, 1e-5];
/// The objective has to pass a limit by this much before it is likely to do so in exact arithmetic.
const MARGIN: f64 = 0.05;

/// A row in floating point.
#[derive(Clone, Copy)]
struct Scaled {
    scale: f64,
    /// A missing side is beyond all sums.
    low: f64,
    high: f64,
    is_active: bool,
}

#[derive(Clone, Default)]
pub(super) struct LinearProgram {
    pub model: Model,
    /// The rows from here on are cuts.
    pub first_cut: usize,
    /// The bounds for now, and the solution.
    pub bounds: Vec<Domain>,
    pub values: Vec<f64>,
    pub inequality: Inequality,
    simplex: Simplex,
    scaled: Vec<Scaled>,
    magnitudes: Vec<f64>,
    /// The number of each row of the simplex.
    active: Vec<usize>,
    /// What a unit of each column of the simplex stands for, and one of its objective. It counts from the lower bounds.
    units: Vec<f64>,
    cost_unit: f64,
    cost_origin: i128,
    /// The hull of the costs, and their common divisor.
    cost_hull: [i128; 2],
    cost_step: i128,
    size: usize,
}

impl LinearProgram {
    pub fn new(model: Model) -> Self {
        Self::with_basis(model, |_| false)
    }

    fn with_basis(mut model: Model, is_basic: impl Fn(usize) -> bool) -> Self {
        let (rows, domains) = (std::mem::take(&mut model.rows), &model.domains);
        let units: Vec<f64> = domains.iter().map(|it| f64::from(it.width().max(1).ilog2() / 2).exp2()).collect();
        let mut costs = vec![0.0; domains.len()];
        model.costs.terms.iter().for_each(|term| costs[term.index()] = term.factor as f64 * units[term.index()]);
        let cost_step = divisor(&model.costs.terms);
        let cost_unit =
            (costs.iter().map(|cost| cost.abs()).sum::<f64>() / model.costs.terms.len().max(1) as f64).max(1.0);
        let mut simplex = Simplex::default();
        for (column, domain) in domains.iter().enumerate() {
            let width = domain.width() as f64 / units[column];
            let size = PERTURBATION * cost_step as f64 / (cost_unit * width * domains.len() as f64);
            let noise = 0.5 + (mix(model.origins[column].into()) % 1024) as f64 / 1024.0;
            let cost = costs[column] / cost_unit + noise * size.clamp(PERTURBED_PART[0], PERTURBED_PART[1]);
            simplex.add_column(cost, 0.0, width, is_basic(column));
        }
        let mut program = Self {
            first_cut: rows.len(),
            bounds: domains.clone(),
            values: domains.iter().map(|domain| domain.low as f64).collect(),
            simplex,
            units,
            cost_unit,
            cost_origin: model.costs.constant + at_lower_bounds(&model.costs.terms, domains),
            cost_hull: model.costs.hull(domains),
            cost_step: cost_step.into(),
            size: model.size(),
            model,
            ..Self::default()
        };
        rows.into_iter().for_each(|row| program.add_row(row));
        program
    }

    /// The program within the present bounds, warm from this one. It has only the cuts that are tight.
    pub fn restricted(&mut self) -> Self {
        self.drop_loose_rows(self.first_cut);
        self.charge(30 * self.size);
        let (model, sources) = self.model.restricted(&self.bounds);
        let columns: Vec<usize> = (0..self.bounds.len()).filter(|&column| !self.bounds[column].is_fixed()).collect();
        let mut smaller = Self::with_basis(model, |column| self.simplex.is_basic(columns[column]));
        smaller.first_cut = sources.partition_point(|&source| source < self.first_cut);
        for (place, source) in self.active.iter().enumerate() {
            if let Ok(row) = sources.binary_search(source) {
                smaller.activate(row, self.simplex.is_loose(place));
            }
        }
        smaller
    }

    fn add_row(&mut self, row: Row) {
        let domains = &self.model.domains;
        let largest =
            row.terms.iter().map(|term| term.factor.abs() as f64 * self.units[term.index()]).fold(1.0, f64::max);
        let [least, most] = hull(&row.terms, domains);
        let beyond = 10 * (most - least + 1);
        let (low, high) = (row.low.unwrap_or(least - beyond) as f64, row.high.unwrap_or(most + beyond) as f64);
        self.scaled.push(Scaled { scale: 1.0 / largest, low, high, is_active: false });
        self.magnitudes.push(2.0 * magnitude(&row.terms, domains) + 1.0);
        self.size += 2 + row.terms.len();
        self.charge(10 * row.terms.len() + 50);
        self.model.rows.push(row);
    }

    pub fn add_cut(&mut self, cut: Row) {
        self.add_row(cut);
        self.activate(self.scaled.len() - 1, true);
    }

    fn activate(&mut self, number: usize, is_loose: bool) {
        let (row, scaled) = (&self.model.rows[number], &mut self.scaled[number]);
        let origin = at_lower_bounds(&row.terms, &self.model.domains);
        let side = |exact: Option<i128>, beyond: f64| exact.map_or(beyond - origin as f64, |it| (it - origin) as f64);
        let [low, high] = [side(row.low, scaled.low), side(row.high, scaled.high)].map(|side| side * scaled.scale);
        let terms = row.terms.iter().map(|it| (it.index(), it.factor as f64 * self.units[it.index()] * scaled.scale));
        self.simplex.add_row(terms, low.min(high), high, is_loose);
        scaled.is_active = true;
        self.active.push(number);
    }

    /// Takes the rows from this number on out of the simplex, if they are not tight. Cuts are then forgotten.
    pub fn drop_loose_rows(&mut self, first: usize) {
        let is_kept: Vec<bool> =
            (0..self.active.len()).map(|place| self.active[place] < first || !self.simplex.is_loose(place)).collect();
        if !is_kept.contains(&false) {
            return;
        }
        self.simplex.retain_rows(&is_kept);
        self.active.iter().zip(&is_kept).for_each(|(&row, &is_kept)| self.scaled[row].is_active = is_kept);
        self.active.retain(|&row| self.scaled[row].is_active);
        // Cuts are active in the order of their numbers.
        let cuts = self.active.iter_mut().filter(|row| **row >= self.first_cut);
        let mut end = self.first_cut;
        for row in cuts {
            self.model.rows.swap(*row, end);
            self.scaled.swap(*row, end);
            self.magnitudes.swap(*row, end);
            *row = end;
            end += 1;
        }
        self.size -= self.model.rows.drain(end..).map(|row| 2 + row.terms.len()).sum::<usize>();
        self.scaled.truncate(end);
        self.magnitudes.truncate(end);
    }

    /// They must lie within the column's domain.
    pub fn set_bounds(&mut self, column: usize, bounds: Domain) {
        self.bounds[column] = bounds;
        let [low, high] = self.scaled_bounds(column, bounds);
        self.simplex.set_bounds(column, low, high);
    }

    fn scaled_bounds(&self, column: usize, bounds: Domain) -> [f64; 2] {
        let domain = self.model.domains[column];
        debug_assert!(domain.low <= bounds.low && bounds.low <= bounds.high && bounds.high <= domain.high);
        [bounds.low, bounds.high].map(|bound| (bound - domain.low) as f64 / self.units[column])
    }

    /// The greatest value that the costs can take within a limit, or one less than their least.
    fn attainable(&self, most: i128) -> i128 {
        let [least, greatest] = self.cost_hull;
        let most = most.clamp(least - 1, greatest);
        (most - (most - least).rem_euclid(self.cost_step)).max(least - 1)
    }

    fn cutoff(&self, most: Option<i128>) -> f64 {
        let Some(most) = most else { return f64::INFINITY };
        let cutoff = (self.attainable(most) - self.cost_origin) as f64;
        (cutoff + MARGIN * self.cost_step as f64 + 1e-8 * cutoff.abs()) / self.cost_unit
    }

    /// Solves for about this many steps, and adds the rows that are violated. It stops once the costs pass `most`.
    pub fn solve(&mut self, most: Option<i128>, steps: usize) -> Status {
        let limit = self.simplex.steps.saturating_add(steps);
        loop {
            let status = self.simplex.solve(self.cutoff(most), limit.saturating_sub(self.simplex.steps));
            if status != Status::Optimal {
                return status;
            }
            for (column, value) in self.values.iter_mut().enumerate() {
                *value = self.simplex.value(column) * self.units[column] + self.model.domains[column].low as f64;
            }
            if !self.activate_violated_rows() {
                return status;
            } else if self.simplex.steps >= limit {
                return Status::Unfinished;
            }
        }
    }

    fn activate_violated_rows(&mut self) -> bool {
        let (mut violated, mut steps) = (Vec::new(), 2 * self.values.len() + self.scaled.len());
        for (number, scaled) in self.scaled.iter().enumerate().filter(|(_, scaled)| !scaled.is_active) {
            let row = &self.model.rows[number];
            let activity = activity(&row.terms, &self.values);
            let violation = (scaled.low - activity).max(activity - scaled.high);
            if violation * scaled.scale > TOLERANCE {
                violated.push((violation * scaled.scale, number));
            }
            steps += 4 + row.terms.len();
        }
        self.charge(steps + 20 * violated.len());
        violated.sort_by(|left, right| right.0.total_cmp(&left.0));
        violated.truncate(FEWEST_ADDED.max(self.active.len()));
        violated.iter().for_each(|&(_, row)| self.activate(row, true));
        !violated.is_empty()
    }

    /// The costs of the solution, or a lower bound on them while there is none. It is not exact.
    pub fn objective(&self) -> f64 {
        self.simplex.objective() * self.cost_unit + self.cost_origin as f64
    }

    /// What a unit of a column costs. It is not exact.
    pub fn reduced_cost(&self, column: usize) -> f64 {
        self.simplex.reduced_cost(column) * self.cost_unit / self.units[column]
    }

    /// Whether the reduced costs seem to narrow some column within a limit.
    pub fn could_fix(&mut self, most: i128) -> bool {
        let room =
            self.cutoff(Some(most)) - self.simplex.objective() - 2.0 * MARGIN * self.cost_step as f64 / self.cost_unit;
        self.charge(2 * self.bounds.len());
        room <= 0.0 || (0..self.bounds.len()).any(|column| self.simplex.reach(column) > room)
    }

    /// By how much the objective rises in a few iterations with other bounds on a column. Beyond `most` it is infinite.
    pub fn probe(&mut self, column: usize, bounds: Domain, most: Option<i128>, iterations: usize) -> f64 {
        let [low, high] = self.scaled_bounds(column, bounds);
        let reached = self.simplex.probe(column, low, high, self.cutoff(most), iterations);
        (reached - self.simplex.objective()).max(0.0) * self.cost_unit
    }

    fn unscaled(&self, multipliers: impl Iterator<Item = f64>, unit: f64) -> Vec<Multiple<f64>> {
        let used = self.active.iter().zip(multipliers).filter(|(_, times)| times.abs() > 1e-13);
        used.map(|(&row, times)| Multiple { row, times: times * self.scaled[row].scale * unit }).collect()
    }

    /// Makes the inequality of the dual values and of "the costs are at most `most`", and gives its slack.
    pub fn derive_from_duals(&mut self, most: i128) -> i128 {
        let multiples = self.unscaled(self.simplex.duals(), self.cost_unit);
        self.derive(&multiples, Some(self.attainable(most)))
    }

    /// Makes the inequality that shows the rows to be infeasible, and gives its slack.
    pub fn derive_from_ray(&mut self) -> i128 {
        let multiples = self.unscaled(self.simplex.ray().iter().copied(), 1.0);
        self.derive(&multiples, None)
    }

    fn derive(&mut self, multiples: &[Multiple<f64>], most: Option<i128>) -> i128 {
        self.inequality.combine(multiples, most, &self.model, &self.magnitudes);
        self.charge(3 * self.inequality.size + 3 * self.bounds.len());
        self.inequality.slack(&self.bounds)
    }

    /// What every point within the bounds costs at least, exactly.
    pub fn least_costs(&mut self) -> i128 {
        let [least, greatest] = self.cost_hull;
        let slack = self.derive_from_duals(greatest);
        let spare = slack.checked_div_euclid(self.inequality.scale);
        spare.map_or(least, |spare| greatest - spare.div_euclid(self.cost_step) * self.cost_step).max(least)
    }

    /// The multiples of the rows whose sum has this column with the factor 1, and no other that is basic.
    pub fn tableau_row(&mut self, column: usize) -> Option<Vec<Multiple<f64>>> {
        let multipliers = self.simplex.is_basic(column).then(|| self.simplex.tableau_row(column).to_vec())?;
        Some(self.unscaled(multipliers.into_iter(), self.units[column]))
    }

    /// The rows that the solution lies on.
    pub fn tight_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.active.len()).filter(|&place| !self.simplex.is_loose(place)).map(|place| self.active[place])
    }

    pub fn active_rows(&self) -> usize {
        self.active.len()
    }

    pub fn iterations(&self) -> u64 {
        self.simplex.iterations
    }

    /// The columns and terms.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Adds to the steps, each of which is about one multiplication and addition in a sparse vector.
    pub fn charge(&mut self, steps: usize) {
        self.simplex.steps += steps;
    }

    pub fn take_steps(&mut self) -> usize {
        std::mem::take(&mut self.simplex.steps)
    }

    pub fn memory(&self) -> usize {
        let rows = self.scaled.len() * (size_of::<Row>() + size_of::<Scaled>());
        16 * self.size + 64 * self.bounds.len() + rows + self.simplex.memory()
    }
}

fn at_lower_bounds(terms: &[Term], domains: &[Domain]) -> i128 {
    terms.iter().map(|term| i128::from(term.factor) * i128::from(domains[term.index()].low)).sum()
}

#[cfg(test)]
mod tests {
    use super::super::testing::{optimum, random_model};
    use super::*;
    use crate::base::Random;

    /// Weak duality makes this a proof that both are optimal.
    fn assert_solved(program: &mut LinearProgram) {
        let model = Model { domains: program.bounds.clone(), ..program.model.clone() };
        if program.solve(None, 1 << 24) == Status::Infeasible {
            return assert!(program.derive_from_ray() < 0 && optimum(&model).is_none());
        }
        assert!(model.rows.iter().all(|row| row.violation(&program.values) < 1e-3));
        let is_within =
            |(value, bounds): (&f64, &Domain)| (bounds.low as f64 - 1e-5..bounds.high as f64 + 1e-5).contains(value);
        assert!(program.values.iter().zip(&program.bounds).all(is_within));
        let (costs, least) = (model.costs.value(&program.values), program.least_costs());
        assert!(least as f64 > costs - 0.1 && (program.objective() - costs).abs() < 0.1 * program.cost_step as f64);
        assert!(optimum(&model).is_none_or(|optimum| least <= optimum));
    }

    #[test]
    fn it_is_solved_again_after_any_change() {
        let mut random = Random::new(4);
        for _ in 0..500 {
            let mut program = LinearProgram::new(random_model(9, &mut random));
            for _ in 0..12 {
                assert_solved(&mut program);
                let column = random.below(program.bounds.len());
                let Domain { low, high } = program.model.domains[column];
                let mut ends = [(); 2].map(|()| low + random.below((high - low + 1) as usize) as i64);
                ends.sort_unstable();
                program.probe(column, Domain { low: ends[0], high: ends[0] }, None, 3);
                program.set_bounds(column, Domain { low: ends[0], high: ends[1] });
                if random.below(4) == 0 {
                    program.drop_loose_rows(0);
                }
            }
            let mut smaller = program.restricted();
            if !smaller.model.rows.iter().any(Row::is_contradictory) {
                assert_solved(&mut smaller);
            }
        }
    }
}
