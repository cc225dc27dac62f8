//! A value for each node of a network, and the weighted violations of its rows.
//!
//! Sums wrap around. So a change is undone exactly by the opposite change, however far a value has strayed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::formula::{Function, Node};
use super::network::{Network, Wire};
use crate::base::Random;

/// Weights are scaled down when one passes this, and none then stays below its inverse.
const HEAVIEST: f64 = 1e6;

#[derive(Clone, Copy, Default)]
struct Row {
    /// Its violation, if positive.
    excess: i64,
    weight: f64,
}

impl Row {
    #[inline]
    fn penalty_of(self, change: i64) -> f64 {
        (self.excess.wrapping_add(change).max(0) - self.excess.max(0)) as f64 * self.weight
    }
}

pub(super) struct Point {
    pub network: Network,
    pub values: Vec<i64>,
    /// For each node, the sum of its inputs.
    pub sums: Vec<i64>,
    /// For each choice, its member that is 1.
    pub chosen: Vec<Option<Node>>,
    rows: Vec<Row>,
    /// For each row, its median factor. A violation of that size weighs 1 at first.
    scales: Vec<f64>,
    /// For each level of the costs, the most that it may be.
    limits: Vec<i64>,
    pub violated: Vec<usize>,
    /// For each violated row, its place among those.
    places: Vec<usize>,
    /// The nodes whose inputs have changed.
    stale: BinaryHeap<Reverse<Node>>,
    /// The rows that have grown worse since this was last cleared.
    pub hurt: Vec<usize>,
    /// The wires that have been followed.
    pub steps: u64,
}

impl Point {
    /// No level of the costs reaches this.
    pub const UNLIMITED: i64 = 1 << 61;

    /// It has no values until it is placed.
    pub fn new(network: Network) -> Self {
        let (nodes, rows) = (network.units.len(), network.constants.len());
        let median = |row: usize| {
            let mut factors: Vec<u64> = network.terms.of(row).iter().map(|term| term.factor.unsigned_abs()).collect();
            factors.sort_unstable();
            factors.get(factors.len().saturating_sub(1) / 2).map_or(1.0, |&factor| factor as f64)
        };
        Self {
            values: vec![0; nodes],
            sums: vec![0; nodes],
            chosen: vec![None; network.choices.len()],
            rows: vec![Row::default(); rows],
            scales: (0..rows).map(median).collect(),
            limits: vec![Self::UNLIMITED; network.dropped_bits.len()],
            violated: Vec::new(),
            places: vec![0; rows],
            stale: BinaryHeap::new(),
            hurt: Vec::new(),
            steps: 0,
            network,
        }
    }

    fn total(&self, constant: i64, wires: &[Wire]) -> i64 {
        wires.iter().fold(constant, |sum, wire| sum.wrapping_add(wire.factor.wrapping_mul(self.values[wire.end])))
    }

    fn computed(&self, node: Node) -> i64 {
        let unit = &self.network.units[node];
        let inputs = || self.network.inputs.of(node).iter().map(|input| self.values[input.end]);
        match unit.function {
            Function::Free => self.values[node],
            Function::Sum => self.sums[node],
            Function::Test => (self.sums[node] > 0).into(),
            Function::Greatest => inputs().fold(unit.range[0], i64::max).min(unit.range[1]),
            Function::Product => inputs().fold(1, i64::saturating_mul).clamp(unit.range[0], unit.range[1]),
        }
    }

    /// Begins anew, with the first weights and no limits. Free nodes take the values that are wanted as far as their
    /// ranges and choices allow. A choice that must have a member and is given none takes any.
    pub fn place(&mut self, wanted: &[i64], random: &mut Random) {
        for (node, &value) in wanted.iter().enumerate() {
            let unit = &self.network.units[node];
            self.values[node] = if unit.choice.is_some() { 0 } else { value.clamp(unit.range[0], unit.range[1]) };
        }
        for (choice, chosen) in self.network.choices.iter().zip(&mut self.chosen) {
            let given = choice.members.iter().copied().find(|&member| wanted[member] > 0);
            *chosen = given.or_else(|| random.pick(&choice.members).filter(|_| choice.is_exact));
            chosen.iter().for_each(|&member| self.values[member] = 1);
        }
        for node in 0..self.values.len() {
            self.sums[node] = self.total(self.network.units[node].constant, self.network.inputs.of(node));
            self.values[node] = self.computed(node);
        }
        self.violated.clear();
        self.limits.fill(Self::UNLIMITED);
        for row in 0..self.rows.len() {
            let limit = if row < self.network.row_of_level(0) { 0 } else { Self::UNLIMITED };
            self.rows[row] = Row { excess: 0, weight: 1.0 / self.scales[row] };
            self.shift(row, self.total(self.network.constants[row].wrapping_sub(limit), self.network.terms.of(row)));
        }
        self.steps += self.network.size();
    }

    #[inline]
    pub fn excess(&self, row: usize) -> i64 {
        self.rows[row].excess
    }

    /// The weighted violation of a row.
    pub fn penalty(&self, row: usize) -> f64 {
        self.rows[row].excess.max(0) as f64 * self.rows[row].weight
    }

    pub fn cost(&self, level: usize) -> i64 {
        self.excess(self.network.row_of_level(level)).wrapping_add(self.limits[level])
    }

    pub fn limit(&mut self, level: usize, most: i64) {
        let before = std::mem::replace(&mut self.limits[level], most);
        self.shift(self.network.row_of_level(level), before.wrapping_sub(most));
    }

    pub fn make_heavier(&mut self, row: usize, growth: f64) {
        self.rows[row].weight *= growth;
        if self.rows[row].weight * self.scales[row] > HEAVIEST {
            for (row, scale) in self.rows.iter_mut().zip(&self.scales) {
                row.weight = (row.weight / HEAVIEST).max(1.0 / (HEAVIEST * scale));
            }
            self.steps += self.rows.len() as u64;
        }
    }

    #[inline]
    fn shift(&mut self, row: usize, change: i64) -> f64 {
        let before = self.rows[row];
        let excess = before.excess.wrapping_add(change);
        self.rows[row].excess = excess;
        if excess <= 0 && before.excess <= 0 {
            return 0.0;
        } else if before.excess <= 0 {
            self.places[row] = self.violated.len();
            self.violated.push(row);
        } else if excess <= 0 {
            let place = self.places[row];
            self.places[self.violated[self.violated.len() - 1]] = place;
            self.violated.swap_remove(place);
        }
        if change > 0 {
            self.hurt.push(row);
        }
        before.penalty_of(change)
    }

    #[inline]
    fn spread(&mut self, node: Node, value: i64) -> f64 {
        let change = value.wrapping_sub(std::mem::replace(&mut self.values[node], value));
        let mut penalty = 0.0;
        for place in 0..self.network.columns.of(node).len() {
            let wire = self.network.columns.of(node)[place];
            penalty += self.shift(wire.end, wire.factor.wrapping_mul(change));
        }
        let readers = self.network.readers.of(node);
        for wire in readers {
            let before = self.sums[wire.end];
            self.sums[wire.end] = before.wrapping_add(wire.factor.wrapping_mul(change));
            if self.network.units[wire.end].function != Function::Test || (before > 0) != (self.sums[wire.end] > 0) {
                self.stale.push(Reverse(wire.end));
            }
        }
        self.steps += 4 + 2 * (readers.len() + self.network.columns.of(node).len()) as u64;
        penalty
    }

    /// Changes a free node, and gives by how much the weighted violations have grown. A choice must be emptied before
    /// another of its members is set.
    pub fn set(&mut self, node: Node, value: i64) -> f64 {
        if let Some(choice) = self.network.units[node].choice {
            debug_assert_eq!(self.chosen[choice as usize], (value == 0).then_some(node));
            self.chosen[choice as usize] = (value == 1).then_some(node);
        }
        let mut penalty = self.spread(node, value);
        while let Some(Reverse(node)) = self.stale.pop() {
            while self.stale.peek() == Some(&Reverse(node)) {
                self.stale.pop();
            }
            let is_scanned = self.network.units[node].function == Function::Greatest;
            self.steps += 6 + if is_scanned { self.network.inputs.of(node).len() as u64 } else { 0 };
            let value = self.computed(node);
            if value != self.values[node] {
                penalty += self.spread(node, value);
            }
        }
        penalty
    }

    /// What [`Self::set`] would give.
    #[inline]
    pub fn probe(&mut self, node: Node, value: i64) -> f64 {
        let before = self.values[node];
        let change = value.wrapping_sub(before);
        let (readers, column) = (self.network.readers.of(node), self.network.columns.of(node));
        let is_unmoved = |wire: &Wire| {
            let sum = self.sums[wire.end];
            self.network.units[wire.end].function == Function::Test
                && (sum > 0) == (sum.wrapping_add(wire.factor.wrapping_mul(change)) > 0)
        };
        if readers.iter().all(is_unmoved) {
            self.steps += 1 + (readers.len() + column.len()) as u64;
            return column.iter().map(|wire| self.rows[wire.end].penalty_of(wire.factor.wrapping_mul(change))).sum();
        }
        let penalty = self.set(node, value);
        self.set(node, before);
        penalty
    }

    pub fn memory(&self) -> usize {
        self.network.memory() + 16 * self.values.len() + 40 * self.rows.len()
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::packing;
    use super::*;

    #[test]
    fn a_probe_foretells_a_change_and_changes_leave_what_placing_would() {
        let (problem, _) = packing(&[4, 5, 6, 7, 3, 2, 5], 4, 10);
        let [mut point, mut fresh] = [(); 2].map(|()| Point::new(Network::new(&problem, &[])));
        let (random, free) = (&mut Random::new(1), point.network.free_nodes().count());
        point.place(&vec![0; free], random);
        let total = |point: &Point| point.violated.iter().map(|&row| point.penalty(row)).sum::<f64>();
        for _ in 0..100 {
            let choice = random.below(point.chosen.len());
            point.set(point.chosen[choice].unwrap(), 0);
            let member = random.pick(&point.network.choices[choice].members).unwrap();
            let (before, foretold) = (total(&point), point.probe(member, 1));
            assert_eq!(point.set(member, 1), foretold);
            assert!((total(&point) - before - foretold).abs() < 1e-9);
            fresh.place(&point.values[..free], random);
            assert!((0..point.rows.len()).all(|row| fresh.excess(row) == point.excess(row)));
        }
    }
}
