//! Which variables of the problem stand for the routes through a network.

use super::network::{Matrix, Network};
use crate::base::Lit;
use crate::problem::form::IntVar;
use crate::problem::recognise::costs::Weights;
use crate::problem::recognise::evaluator::Evaluator;

/// The variable of a quantity at a stop, which may be a negation.
#[derive(Clone, Copy)]
pub(crate) struct Gauge {
    pub var: IntVar,
    /// Whether it has the value after any wait for the stop's least, rather than that on arrival.
    pub has_waited: bool,
}

pub(crate) enum Guess {
    /// The literal of each way, for all vehicles or for each. It is true for one that is taken by taking no other.
    Successors(Vec<Matrix<Lit>>),
    /// The literal that puts a stop at a position of the one route, on which the depot has position 0.
    Positions(Matrix<Lit>),
}

pub(crate) struct StopBinding {
    pub guess: Guess,
    /// For the first quantities, and each stop.
    pub gauges: Vec<Vec<Option<Gauge>>>,
    /// The costs that the network does not have.
    pub other_costs: Weights,
}

/// The pairs of stops that follow each other on a route, with the depot at both ends.
pub(crate) fn legs(stops: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    let stops = stops.iter().copied();
    [0].into_iter().chain(stops.clone()).zip(stops.chain([0])).filter(|&leg| leg != (0, 0))
}

impl StopBinding {
    pub fn has_arcs(&self) -> bool {
        matches!(self.guess, Guess::Successors(_))
    }

    /// All the literals that routes are made of.
    pub fn all_lits(&self) -> impl Iterator<Item = Lit> {
        let matrices = match &self.guess {
            Guess::Successors(layers) => &layers[..],
            Guess::Positions(cells) => std::slice::from_ref(cells),
        };
        matrices.iter().flat_map(Matrix::cells).copied().filter(|lit| lit.var() != Lit::TRUE.var())
    }

    /// Visits the literals that make up these routes, none of which is empty. One is false if it cannot be so.
    pub fn for_each_lit<'a>(&self, routes: impl Iterator<Item = &'a [usize]>, mut visit: impl FnMut(Lit)) {
        for (number, stops) in routes.enumerate() {
            match &self.guess {
                Guess::Successors(layers) => {
                    legs(stops).for_each(|(from, to)| visit(layers[number % layers.len()].get(from, to)));
                }
                Guess::Positions(cells) => {
                    [0].iter().chain(stops).enumerate().for_each(|(position, &stop)| visit(cells.get(stop, position)));
                }
            }
        }
    }

    pub fn set_gauges(&self, network: &Network, stops: &[usize], evaluator: &mut Evaluator) {
        for (quantity, gauges) in network.quantities.iter().zip(&self.gauges) {
            let mut value = 0;
            for (from, to) in legs(stops).take(stops.len()) {
                let arrival = value + quantity.steps.get(from, to);
                value = arrival.max(quantity.least[to]);
                if let Some(gauge) = gauges[to] {
                    evaluator.set_number(gauge.var, if gauge.has_waited { value } else { arrival });
                }
            }
        }
    }

    /// The routes that these literals make up.
    pub fn routes(&self, stops: usize, holds: impl Fn(Lit) -> bool) -> Vec<Vec<usize>> {
        let layers = match &self.guess {
            Guess::Successors(layers) => layers,
            Guess::Positions(cells) => {
                let first = (0..stops).find(|&position| holds(cells.get(0, position))).unwrap_or(0);
                let stop_at = |step: usize| (1..stops).find(|&stop| holds(cells.get(stop, (first + step) % stops)));
                return vec![(1..stops).filter_map(stop_at).collect()];
            }
        };
        let mut is_made = vec![false; stops];
        let mut routes = Vec::new();
        for layer in layers {
            let is_taken = |from: usize, to: usize| layer.get(from, to) != Lit::TRUE && holds(layer.get(from, to));
            let is_first = |to: usize| {
                is_taken(0, to) || layer.get(0, to) == Lit::TRUE && !(1..stops).any(|from| is_taken(from, to))
            };
            for first in (1..stops).filter(|&to| is_first(to)) {
                let route = std::iter::successors(Some(first), |&from| (1..stops).find(|&to| is_taken(from, to)));
                routes.push(route.take_while(|&stop| !std::mem::replace(&mut is_made[stop], true)).collect());
            }
        }
        routes
    }
}
