//! The dual simplex method (Lemke), with dual steepest edge (Forrest and Goldfarb).
//!
//! Each row has a slack variable, with which its terms add up to zero. Every variable has two finite bounds, so every
//! basis is dual feasible once each other variable is at the bound that its reduced cost prefers. So there is no first
//! phase, and the objective is a lower bound at all times.

use super::factors::Factors;
use super::matrix::{Entry, Matrix, TINY, add_multiple, dot, nonzeros};
use super::ratio::{Candidate, DUAL_TOLERANCE, choose};

/// By how much a variable may be beyond a bound.
const PRIMAL_TOLERANCE: f64 = 1e-7;
const SMALLEST_PIVOT: f64 = 1e-9;
const SMALLEST_WEIGHT: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Status {
    Optimal,
    /// The objective has passed the cutoff.
    Cutoff,
    /// [`Simplex::ray`] tells why.
    Infeasible,
    /// The steps are used up. Another call goes on.
    Unfinished,
}

#[derive(Clone, Copy)]
struct Variable {
    low: f64,
    high: f64,
    value: f64,
    reduced_cost: f64,
    /// If it is basic, the squared norm of its row of the inverse.
    weight: f64,
    is_basic: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Simplex {
    costs: Vec<f64>,
    rows: Matrix,
    columns: Matrix,
    /// Those of the columns, and then the slack variables.
    variables: Vec<Variable>,
    /// The variable at each place.
    basis: Vec<u32>,
    factors: Factors,
    /// Whether the columns, the basis and the factors fit the rows.
    is_factorised: bool,
    objective: f64,
    /// By how much the variables outside the basis have changed each row, if the basic ones have yet to follow.
    shifts: Vec<f64>,
    is_shifted: bool,
    /// Of this iteration: the leaving row of the inverse, and its products with the columns, dense and sparse.
    inverse_row: Vec<f64>,
    products: Vec<f64>,
    pivot_row: Vec<Entry>,
    candidates: Vec<Candidate>,
    entering: Vec<f64>,
    saved: Vec<Variable>,
    pub iterations: u64,
    /// A step is about one multiplication and addition in a sparse vector.
    pub steps: usize,
}

impl Simplex {
    /// All columns come before the first row.
    pub fn add_column(&mut self, cost: f64, low: f64, high: f64, is_basic: bool) {
        debug_assert!(self.rows.lines() == 0 && low <= high);
        self.costs.push(cost);
        self.products.push(0.0);
        self.variables.push(Variable { low, high, value: low, reduced_cost: cost, weight: 1.0, is_basic });
    }

    /// The basis need not have the right size, nor be regular.
    pub fn add_row(&mut self, terms: impl Iterator<Item = (usize, f64)>, low: f64, high: f64, is_basic: bool) {
        debug_assert!(low <= high);
        self.rows.push(terms.map(|(column, value)| Entry::new(column, value)));
        let slack = Variable { low: -high, high: -low, value: -high, reduced_cost: 0.0, weight: 1.0, is_basic };
        self.variables.push(slack);
        self.is_factorised = false;
    }

    pub fn retain_rows(&mut self, is_kept: &[bool]) {
        let rows = std::mem::take(&mut self.rows);
        let slacks = self.variables.split_off(self.costs.len());
        for row in (0..rows.lines()).filter(|&row| is_kept[row]) {
            self.rows.push(rows.line(row).iter().copied());
            self.variables.push(slacks[row]);
        }
        self.is_factorised = false;
    }

    pub fn set_bounds(&mut self, column: usize, low: f64, high: f64) {
        debug_assert!(low <= high);
        let variable = &mut self.variables[column];
        variable.low = low;
        variable.high = high;
        if !variable.is_basic && self.is_factorised {
            let value = variable.preferred();
            self.shift(column, value);
        }
    }

    pub fn value(&self, column: usize) -> f64 {
        self.variables[column].value
    }

    pub fn reduced_cost(&self, column: usize) -> f64 {
        self.variables[column].reduced_cost
    }

    /// What it would cost at least to move a column to its other bound.
    pub fn reach(&self, column: usize) -> f64 {
        let variable = &self.variables[column];
        variable.reduced_cost.abs() * (variable.high - variable.low)
    }

    pub fn is_basic(&self, column: usize) -> bool {
        self.variables[column].is_basic
    }

    /// Whether the row's slack variable is basic.
    pub fn is_loose(&self, row: usize) -> bool {
        self.is_basic(self.costs.len() + row)
    }

    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The multiples of the rows that turn the costs into the reduced costs. That of a row at its upper bound is positive.
    pub fn duals(&self) -> impl Iterator<Item = f64> {
        self.variables[self.costs.len()..].iter().map(|slack| slack.reduced_cost)
    }

    /// The multiples of the rows whose sum cannot hold, with the signs of [`Self::duals`].
    pub fn ray(&self) -> &[f64] {
        &self.inverse_row
    }

    /// The multiples of the rows whose sum has one basic variable: this column.
    pub fn tableau_row(&mut self, column: usize) -> &[f64] {
        let place = self.basis.iter().position(|&basic| basic as usize == column).expect("the column is basic");
        self.invert_row(place, 1.0);
        &self.inverse_row
    }

    /// Iterates for about this many steps at most.
    pub fn solve(&mut self, cutoff: f64, steps: usize) -> Status {
        let limit = self.steps.saturating_add(steps);
        loop {
            if !self.is_factorised || self.factors.is_worn() {
                self.factorise();
            }
            if let Some(status) = self.iterate(cutoff) {
                return status;
            } else if self.steps >= limit {
                return Status::Unfinished;
            }
        }
    }

    /// The objective after a few iterations with other bounds on a column, which is infinite beyond the cutoff. It must
    /// be solved, and stays so.
    pub fn probe(&mut self, column: usize, low: f64, high: f64, cutoff: f64, iterations: usize) -> f64 {
        debug_assert!(self.is_factorised && !self.is_shifted);
        let (basis, objective, updates) = (self.basis.clone(), self.objective, self.factors.updates());
        self.saved.clone_from(&self.variables);
        self.steps += 3 * self.variables.len();
        self.set_bounds(column, low, high);
        let status = (0..iterations).find_map(|_| if self.is_factorised { self.iterate(cutoff) } else { None });
        let is_cut_off = matches!(status, Some(Status::Cutoff | Status::Infeasible));
        let reached = if is_cut_off { f64::INFINITY } else { self.objective };
        std::mem::swap(&mut self.variables, &mut self.saved);
        self.basis = basis;
        self.objective = objective;
        self.factors.keep_updates(updates);
        self.is_factorised = true;
        self.shifts.fill(0.0);
        self.is_shifted = false;
        reached
    }

    pub fn memory(&self) -> usize {
        let variables = self.variables.capacity() * (2 * size_of::<Variable>() + 3 * size_of::<f64>());
        variables + self.rows.memory() + self.columns.memory() + self.factors.memory()
    }

    /// Makes new factors, and computes all else afresh from them.
    fn factorise(&mut self) {
        let (columns, rows) = (self.costs.len(), self.rows.lines());
        if !std::mem::replace(&mut self.is_factorised, true) {
            self.columns = self.rows.transposed(columns);
            self.steps += 4 * self.rows.size();
        }
        let candidates: Vec<usize> = (0..columns).filter(|&column| self.is_basic(column)).collect();
        let is_slack: Vec<bool> = (0..rows).map(|row| self.is_loose(row)).collect();
        let chosen = self.factors.factorise(&self.columns, &candidates, &is_slack);
        self.basis = (0..rows).map(|place| chosen[place].unwrap_or(columns + place) as u32).collect();
        self.variables.iter_mut().for_each(|variable| variable.is_basic = false);
        self.basis.iter().for_each(|&basic| self.variables[basic as usize].is_basic = true);

        let cost = |variable: usize| self.costs.get(variable).copied().unwrap_or(0.0);
        let mut duals: Vec<f64> = self.basis.iter().map(|&basic| -cost(basic as usize)).collect();
        self.steps += self.factors.price() + self.factors.solve_transposed(&mut duals) + 10 * self.variables.len();
        self.shifts = vec![0.0; rows];
        self.objective = 0.0;
        for number in 0..self.variables.len() {
            let variable = &mut self.variables[number];
            variable.reduced_cost = match number.checked_sub(columns) {
                _ if variable.is_basic => 0.0,
                Some(row) => duals[row],
                None => self.costs[number] + dot(&duals, self.columns.line(number)),
            };
            let value = if variable.is_basic { 0.0 } else { variable.preferred() };
            variable.value = 0.0;
            self.shift(number, value);
        }
    }

    fn add_column_to(columns: &Matrix, variable: usize, factor: f64, dense: &mut [f64]) {
        match variable.checked_sub(columns.lines()) {
            Some(row) => dense[row] += factor,
            None => add_multiple(dense, factor, columns.line(variable)),
        }
    }

    /// Moves a variable that is not basic.
    fn shift(&mut self, number: usize, value: f64) {
        let variable = &mut self.variables[number];
        let change = value - std::mem::replace(&mut variable.value, value);
        if change != 0.0 {
            self.objective += change * variable.reduced_cost;
            Self::add_column_to(&self.columns, number, change, &mut self.shifts);
            self.is_shifted = true;
            self.steps += 10;
        }
    }

    fn follow_shifts(&mut self) {
        if std::mem::take(&mut self.is_shifted) {
            self.steps += self.factors.solve(&mut self.shifts) + self.basis.len();
            for (&basic, shift) in self.basis.iter().zip(&mut self.shifts) {
                self.variables[basic as usize].value -= std::mem::take(shift);
            }
        }
    }

    fn invert_row(&mut self, place: usize, sign: f64) {
        self.inverse_row.clear();
        self.inverse_row.resize(self.basis.len(), 0.0);
        self.inverse_row[place] = sign;
        self.steps += self.factors.solve_transposed(&mut self.inverse_row);
    }

    /// Makes one iteration, unless there is a result.
    fn iterate(&mut self, cutoff: f64) -> Option<Status> {
        self.follow_shifts();
        self.steps += 2 * self.basis.len() + 50;
        if self.objective > cutoff {
            return Some(Status::Cutoff);
        }
        let Some(place) = self.leaving_place() else { return Some(Status::Optimal) };
        let leaving = self.variables[self.basis[place] as usize];
        // With this sign the leaving variable is too small, so those with positive entries repair it by falling.
        let sign = if leaving.value < leaving.low { 1.0 } else { -1.0 };
        self.invert_row(place, sign);
        self.compute_pivot_row();
        let violation = leaving.violation() - PRIMAL_TOLERANCE / 2.0;
        let Some(flips) = choose(&mut self.candidates, violation, &mut self.steps) else {
            return Some(Status::Infeasible);
        };

        let candidate = self.candidates[flips];
        self.entering.clear();
        self.entering.resize(self.basis.len(), 0.0);
        Self::add_column_to(&self.columns, candidate.variable as usize, 1.0, &mut self.entering);
        self.steps += self.factors.solve(&mut self.entering);
        let is_exact = (self.entering[place].abs() - candidate.pivot).abs() <= 1e-6 * candidate.pivot;
        if !is_exact && self.factors.updates() > 0 {
            self.is_factorised = false;
            return None;
        } else if self.entering[place].abs() < SMALLEST_PIVOT / 2.0 {
            // The basis is too ill-conditioned to go on from.
            self.variables.iter_mut().for_each(|variable| variable.is_basic = false);
            self.is_factorised = false;
            return None;
        }
        for flip in 0..flips {
            let number = self.candidates[flip].variable as usize;
            let Variable { low, high, value, .. } = self.variables[number];
            self.shift(number, if value == low { high } else { low });
        }
        self.follow_shifts();
        self.pivot(place, sign, candidate);
        None
    }

    fn leaving_place(&self) -> Option<usize> {
        let (mut best, mut highest) = (None, 0.0);
        for (place, &basic) in self.basis.iter().enumerate() {
            let variable = &self.variables[basic as usize];
            let violation = variable.violation();
            if violation > PRIMAL_TOLERANCE && violation * violation > highest * variable.weight {
                highest = violation * violation / variable.weight;
                best = Some(place);
            }
        }
        best
    }

    /// Multiplies the row of the inverse with all columns, and finds the candidates among them.
    fn compute_pivot_row(&mut self) {
        let columns = self.costs.len();
        self.pivot_row.clear();
        let mut size = 0;
        for entry in nonzeros(&self.inverse_row) {
            let row = self.rows.line(entry.index as usize);
            add_multiple(&mut self.products, entry.value, row);
            size += row.len();
            self.pivot_row.push(Entry::new(columns + entry.index as usize, entry.value));
        }
        let slacks = self.pivot_row.len();
        if size > columns / 2 {
            self.pivot_row.extend(nonzeros(&self.products));
            self.products.fill(0.0);
        } else {
            for place in 0..slacks {
                for entry in self.rows.line(self.pivot_row[place].index as usize - columns) {
                    let value = std::mem::take(&mut self.products[entry.index as usize]);
                    if value.abs() > TINY {
                        self.pivot_row.push(Entry { value, ..*entry });
                    }
                }
            }
        }
        self.candidates.clear();
        for entry in &self.pivot_row {
            let variable = &self.variables[entry.index as usize];
            let direction = if variable.value == variable.low { 1.0 } else { -1.0 };
            let pivot = -direction * entry.value;
            if pivot > SMALLEST_PIVOT && !variable.is_basic && variable.low < variable.high {
                let ratio = direction * variable.reduced_cost / pivot;
                let reach = pivot * (variable.high - variable.low);
                self.candidates.push(Candidate { variable: entry.index, pivot, ratio, reach });
            }
        }
        self.steps += size + size.min(columns) + 8 * self.pivot_row.len() + self.basis.len();
    }

    /// Exchanges the variable at a place for the candidate, whose column has been solved for.
    fn pivot(&mut self, place: usize, sign: f64, candidate: Candidate) {
        let (leaving, entering) = (self.basis[place] as usize, candidate.variable as usize);
        let pivot = self.entering[place];
        let target = if sign > 0.0 { self.variables[leaving].low } else { self.variables[leaving].high };
        let change = (self.variables[leaving].value - target) / pivot;
        self.objective += change * self.variables[entering].reduced_cost;

        let step = candidate.ratio.max(0.0);
        for entry in &self.pivot_row {
            let variable = &mut self.variables[entry.index as usize];
            variable.reduced_cost += if variable.is_basic { 0.0 } else { step * entry.value };
        }
        let weight: f64 = self.inverse_row.iter().map(|value| value * value).sum();
        self.steps += self.factors.solve(&mut self.inverse_row) + 4 * self.basis.len();
        for entry in nonzeros(&self.entering) {
            let variable = &mut self.variables[self.basis[entry.index as usize] as usize];
            let (ratio, product) = (entry.value / pivot, sign * self.inverse_row[entry.index as usize]);
            variable.value -= change * entry.value;
            variable.weight = (variable.weight + ratio * (ratio * weight - 2.0 * product)).max(SMALLEST_WEIGHT);
        }

        let variable = &mut self.variables[leaving];
        *variable = Variable { value: target, reduced_cost: sign * step, is_basic: false, ..*variable };
        let variable = &mut self.variables[entering];
        let weight = (weight / (pivot * pivot)).max(SMALLEST_WEIGHT);
        *variable = Variable { value: variable.value + change, reduced_cost: 0.0, weight, is_basic: true, ..*variable };
        self.basis[place] = entering as u32;
        self.factors.update(place, &self.entering);
        self.iterations += 1;
    }
}

impl Variable {
    #[inline]
    fn violation(&self) -> f64 {
        let (below, above) = (self.low - self.value, self.value - self.high);
        if below > above { below } else { above }
    }

    /// The bound at which it is dual feasible. If both are, the nearer one.
    fn preferred(&self) -> f64 {
        let is_tied = self.reduced_cost.abs() <= 2.0 * DUAL_TOLERANCE;
        let is_low = if is_tied { self.value - self.low <= self.high - self.value } else { self.reduced_cost > 0.0 };
        if is_low { self.low } else { self.high }
    }
}
