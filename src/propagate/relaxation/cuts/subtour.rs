//! Loop formulas as cuts (Lin and Zhao): a set of atoms with a true one among them has support from outside. For a tour
//! they are the subtour cuts of Dantzig, Fulkerson and Johnson.
//!
//! The bodies' values are capacities. An atom to which less can flow than its own value lies behind a violated cut.

use std::collections::VecDeque;

use crate::propagate::relaxation::model::Component;
use crate::propagate::relaxation::row::{Domain, Draft, Row};

const SMALLEST_FLOW: f64 = 1e-6;
const LEAST_VIOLATION: f64 = 0.02;

/// An arc at an even place, and its reverse after it.
struct Edge {
    head: usize,
    capacity: f64,
    residual: f64,
}

/// The source is the last node.
struct Network {
    edges: Vec<Edge>,
    leaving: Vec<Vec<usize>>,
}

impl Network {
    fn new(component: &Component, values: &[f64]) -> Self {
        let source = component.atoms.len();
        let mut network = Self { edges: Vec::new(), leaving: vec![Vec::new(); source + 1] };
        for arc in &component.arcs {
            let (tail, head) = (arc.tail.map_or(source, |tail| tail as usize), arc.head as usize);
            let value = arc.body.value(values);
            if value > SMALLEST_FLOW {
                for (tail, head, capacity) in [(tail, head, value), (head, tail, 0.0)] {
                    network.leaving[tail].push(network.edges.len());
                    network.edges.push(Edge { head, capacity, residual: capacity });
                }
            }
        }
        network
    }

    /// The nodes on the sink's side of a minimum cut, if less than `wanted` can flow to it (Edmonds and Karp).
    fn cut(&mut self, sink: usize, mut wanted: f64, steps: &mut usize) -> Option<Vec<bool>> {
        let source = self.leaving.len() - 1;
        self.edges.iter_mut().for_each(|edge| edge.residual = edge.capacity);
        while wanted > 0.0 {
            *steps += 4 * (self.edges.len() + source);
            // For each node from which the sink can be reached, the first edge of the way.
            let mut ways = vec![None; source + 1];
            let mut queue = VecDeque::from([sink]);
            while let Some(node) = queue.pop_front().filter(|_| ways[source].is_none()) {
                for &reverse in &self.leaving[node] {
                    let tail = self.edges[reverse].head;
                    if tail != sink && ways[tail].is_none() && self.edges[reverse ^ 1].residual > SMALLEST_FLOW {
                        ways[tail] = Some(reverse ^ 1);
                        queue.push_back(tail);
                    }
                }
            }
            if ways[source].is_none() {
                return Some((0..source).map(|node| node == sink || ways[node].is_some()).collect());
            }
            let path: Vec<usize> = std::iter::successors(ways[source], |&edge| ways[self.edges[edge].head]).collect();
            let flow = path.iter().map(|&edge| self.edges[edge].residual).fold(wanted, f64::min);
            for edge in path {
                self.edges[edge].residual -= flow;
                self.edges[edge ^ 1].residual += flow;
            }
            wanted -= flow;
        }
        None
    }
}

/// Looks for about this many steps.
pub(super) fn subtours(
    component: &Component,
    domains: &[Domain],
    values: &[f64],
    steps: &mut usize,
    most_steps: usize,
) -> Vec<Row> {
    let (mut network, mut cuts) = (Network::new(component, values), Vec::new());
    let mut is_cut_off = vec![false; component.atoms.len()];
    *steps += 10 * component.arcs.len();
    for (sink, atom) in component.atoms.iter().enumerate() {
        if is_cut_off[sink] || *steps > most_steps {
            continue;
        }
        let Some(is_inside) = network.cut(sink, atom.value(values) - LEAST_VIOLATION, steps) else { continue };
        let mut draft = Draft::default();
        draft.add_sum(1, atom);
        for arc in &component.arcs {
            if is_inside[arc.head as usize] && arc.tail.is_none_or(|tail| !is_inside[tail as usize]) {
                draft.add_sum(-1, &arc.body);
            }
        }
        *steps += 10 * component.arcs.len();
        cuts.extend(Row::at_most_zero(draft, domains));
        is_cut_off.iter_mut().zip(is_inside).for_each(|(is_cut_off, is_inside)| *is_cut_off |= is_inside);
    }
    cuts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::propagate::relaxation::model::Arc;
    use crate::propagate::relaxation::row::{Sum, Term};

    #[test]
    fn a_cycle_with_too_little_inflow_is_cut_off() {
        let term = |column| Term { column, factor: 1 };
        let ends = [(None, 0), (Some(0), 1), (Some(1), 2), (Some(2), 1), (Some(0), 2)];
        let arc = |(column, (tail, head))| Arc { tail, head, body: Sum { terms: vec![term(column)], constant: 0 } };
        let atoms = vec![Sum { terms: Vec::new(), constant: 1 }; 3];
        let component = Component { atoms, arcs: (0..).zip(ends).map(arc).collect() };
        let cuts = |values: [f64; 5]| subtours(&component, &[Domain::BOOLEAN; 5], &values, &mut 0, usize::MAX);
        assert_eq!(cuts([1.0, 0.3, 0.7, 0.7, 0.3]), [Row { terms: vec![term(1), term(4)], low: Some(1), high: None }]);
        assert_eq!(cuts([1.0, 0.5, 0.5, 0.5, 0.5]), []);
    }
}
