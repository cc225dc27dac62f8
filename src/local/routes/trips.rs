//! A candidate set of routes, with what it takes to test an insertion in constant time (Savelsbergh, 1985).

use crate::local::score::Score;
use crate::problem::recognise::{FORBIDDEN, Network, legs};

/// At a stop, for one quantity: the least value that it can have, and the greatest that lets the rest of the route hold.
#[derive(Clone, Copy, Default)]
struct Room {
    least: i64,
    most: i64,
}

#[derive(Default)]
pub(crate) struct Route {
    /// Without the depot.
    pub stops: Vec<usize>,
    pub score: Score,
    /// For each quantity a row, from the departure to the return.
    rooms: Vec<Room>,
}

impl Clone for Route {
    fn clone(&self) -> Self {
        Self { stops: self.stops.clone(), score: self.score, rooms: self.rooms.clone() }
    }

    fn clone_from(&mut self, source: &Self) {
        self.stops.clone_from(&source.stops);
        self.score = source.score;
        self.rooms.clone_from(&source.rooms);
    }
}

impl Route {
    /// To be called after its stops have changed.
    pub fn update(&mut self, network: &Network) {
        let mut score = Score::default();
        for cost in legs(&self.stops).map(|(from, to)| network.costs.get(from, to)) {
            if cost == FORBIDDEN { score.faults += 1 } else { score.cost += cost }
        }
        let length = self.stops.len() + 2;
        self.rooms.resize(length * network.quantities.len(), Room::default());
        let stop = |place: usize| self.stops.get(place.wrapping_sub(1)).copied().unwrap_or(0);
        for (quantity, rooms) in network.quantities.iter().zip(self.rooms.chunks_mut(length)) {
            rooms[0].least = 0;
            for place in 1..length {
                let arrival = rooms[place - 1].least + quantity.steps.get(stop(place - 1), stop(place));
                rooms[place].least = arrival.max(quantity.least[stop(place)]);
                score.faults += i64::from(length > 2 && rooms[place].least > quantity.most[stop(place)]);
            }
            rooms[length - 1].most = quantity.most[0];
            for place in (1..length - 1).rev() {
                let departure = rooms[place + 1].most - quantity.steps.get(stop(place), stop(place + 1));
                rooms[place].most = departure.min(quantity.most[stop(place)]);
            }
        }
        self.score = score;
    }

    /// Whether the quantities allow a stop at this place, which is between `from` and `to`.
    #[inline]
    pub fn admits(&self, network: &Network, place: usize, [from, stop, to]: [usize; 3]) -> bool {
        let length = self.stops.len() + 2;
        network.quantities.iter().enumerate().all(|(row, quantity)| {
            let arrival = self.rooms[row * length + place].least + quantity.steps.get(from, stop);
            let value = arrival.max(quantity.least[stop]);
            value <= quantity.most[stop]
                && value + quantity.steps.get(stop, to) <= self.rooms[row * length + place + 1].most
        })
    }

    /// The value of a quantity at the last stop.
    #[inline]
    pub fn last_value(&self, quantity: usize) -> i64 {
        self.rooms[quantity * (self.stops.len() + 2) + self.stops.len()].least
    }
}

#[derive(Clone, Default)]
pub(crate) struct Trips {
    /// Some may be empty.
    pub routes: Vec<Route>,
    pub left_out: Vec<usize>,
    pub score: Score,
}

impl Trips {
    /// The stops that are on none of the routes are left out.
    pub fn new(network: &Network, routes: Vec<Vec<usize>>) -> Self {
        let mut is_made = vec![false; network.stops()];
        routes.iter().flatten().for_each(|&stop| is_made[stop] = true);
        let mut routes: Vec<Route> = routes.into_iter().map(|stops| Route { stops, ..Route::default() }).collect();
        routes.iter_mut().for_each(|route| route.update(network));
        let left_out = (1..network.stops()).filter(|&stop| !is_made[stop]).collect();
        let mut trips = Self { routes, left_out, score: Score::WORST };
        trips.score = trips.own_score(network);
        trips
    }

    /// The stops of each route that has any.
    pub fn stops(&self) -> impl Iterator<Item = &[usize]> {
        self.routes.iter().map(|route| &route.stops[..]).filter(|stops| !stops.is_empty())
    }

    pub fn routes_in_use(&self) -> usize {
        self.stops().count()
    }

    /// The score as far as the network tells.
    pub fn own_score(&self, network: &Network) -> Score {
        let mut score = self.routes.iter().fold(Score::default(), |sum, route| sum.plus(route.score));
        for penalty in self.left_out.iter().map(|&stop| network.penalties[stop]) {
            if penalty == FORBIDDEN { score.faults += 1 } else { score.cost += penalty }
        }
        let used = self.routes_in_use();
        score.faults += (network.fewest_routes.saturating_sub(used) + used.saturating_sub(network.most_routes)) as i64;
        score
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Random;
    use crate::local::routes::testing::random_network;

    #[test]
    fn a_route_admits_exactly_the_stops_that_leave_it_without_faults() {
        let mut admitted = 0;
        for seed in 0..200 {
            let network = random_network(&mut Random::new(seed), 5, true);
            let route = &Trips::new(&network, vec![vec![1, 2]]).routes[0];
            for (place, (from, to)) in legs(&route.stops).enumerate().filter(|_| route.score.faults == 0) {
                let mut longer = route.clone();
                longer.stops.insert(place, 3);
                longer.update(&network);
                assert_eq!(route.admits(&network, place, [from, 3, to]), longer.score.faults == 0, "{seed}");
                admitted += usize::from(longer.score.faults == 0);
            }
        }
        assert!(admitted > 10);
    }
}
