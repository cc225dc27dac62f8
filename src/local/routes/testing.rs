//! Random networks for the tests, and their optima by brute force.

use super::trips::Trips;
use crate::base::Random;
use crate::local::score::Score;
use crate::problem::recognise::{FORBIDDEN, Matrix, Network, Quantity};

/// A tour, or routes with time windows.
pub(super) fn random_network(random: &mut Random, stops: usize, has_windows: bool) -> Network {
    let mut costs = Matrix::new(stops, FORBIDDEN);
    let is_symmetric = random.below(2) == 0;
    for from in 0..stops {
        for to in 0..from {
            costs.set(from, to, 1 + random.below(20) as i64);
            costs.set(to, from, if is_symmetric { costs.get(from, to) } else { 1 + random.below(20) as i64 });
        }
    }
    let penalties = vec![FORBIDDEN; stops];
    if !has_windows {
        return Network { costs, penalties, quantities: Vec::new(), fewest_routes: 1, most_routes: 1 };
    }
    let mut least: Vec<i64> = (0..stops).map(|_| random.below(30) as i64).collect();
    let mut most: Vec<i64> = least.iter().map(|open| open + 20).collect();
    least[0] = 0;
    most[0] = 70;
    let quantities = vec![Quantity { steps: costs.clone(), least, most }];
    Network { costs, penalties, quantities, fewest_routes: 0, most_routes: stops }
}

pub(super) fn optimum(network: &Network) -> Score {
    fn extend(network: &Network, routes: &[Vec<usize>], stop: usize) -> Score {
        if stop == network.stops() {
            return Trips::new(network, routes.to_vec()).score;
        }
        let mut best = extend(network, &[routes, &[vec![stop]]].concat(), stop + 1);
        for route in 0..routes.len() {
            for place in 0..=routes[route].len() {
                let mut longer = routes.to_vec();
                longer[route].insert(place, stop);
                best = best.min(extend(network, &longer, stop + 1));
            }
        }
        best
    }
    extend(network, &[], 1)
}
