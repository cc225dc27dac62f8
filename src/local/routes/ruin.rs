//! Ruin and recreate under simulated annealing (Christiaens and Vanden Berghe, 2020).
//!
//! Strings of stops are taken from routes that pass close to each other, and each stop is put back where it costs least,
//! with a few places overlooked at random. Nobody knows how long the search may run, so each cooling is twice as long as
//! the one before.

use std::cmp::Reverse;
use std::sync::Arc;

use super::trips::{Route, Trips};
use crate::base::Random;
use crate::local::score::{Judge, Mover, Score};
use crate::problem::recognise::{FORBIDDEN, Network};

/// The values of the paper: how many stops a ruin takes on average, how long a string may be, and one in how many places
/// is overlooked.
const MEAN_RUIN: usize = 10;
const LONGEST_STRING: usize = 10;
const BLINK: usize = 100;
/// The iterations of the first cooling, for each stop.
const FIRST_COOLING: usize = 100;
/// The temperature begins at this part of a usual step to the worse, and falls by the fourth power of one more than the
/// second, which is about 30.
const FIRST_TEMPERATURE: f64 = 0.3;
const COOLING: f64 = 1.3;
const NO_ROUTE: usize = usize::MAX;

/// A quantity that each stop raises by an amount of its own, up to one limit. It rules out whole routes at once.
struct Load {
    quantity: usize,
    amounts: Vec<i64>,
    capacity: i64,
}

fn loads(network: &Network) -> Vec<Load> {
    let stops = network.stops();
    let load = |number: usize| {
        let quantity = &network.quantities[number];
        let steps_to = |to: usize| {
            let ways = (0..stops).filter(move |&from| to > 0 && network.costs.get(from, to) != FORBIDDEN);
            ways.map(move |from| quantity.steps.get(from, to))
        };
        let amounts: Vec<i64> = (0..stops).map(|to| steps_to(to).next().unwrap_or(0)).collect();
        let is_plain = |to: usize| quantity.least[to] <= amounts[to] && steps_to(to).all(|step| step == amounts[to]);
        let capacity = quantity.most[1..].iter().copied().max()?;
        (1..stops).all(is_plain).then_some(Load { quantity: number, amounts, capacity })
    };
    (0..network.quantities.len()).filter_map(load).collect()
}

pub(crate) struct Ruin {
    network: Arc<Network>,
    loads: Vec<Load>,
    /// With a judge, one in so many moves is a ruin.
    moves_per_ruin: usize,
    /// For each stop, all but the depot, nearest first.
    neighbours: Vec<Vec<u32>>,
    best: Trips,
    current: Trips,
    /// It differs from the current trips only in the routes that are touched.
    candidate: Trips,
    touched: Vec<usize>,
    route_of: Vec<usize>,
    /// How often each stop has been left out, so that the hard ones get their turn first.
    absences: Vec<i64>,
    /// The least that the judge has added to the costs.
    least_judged: i64,
    /// The usual cost of a step to the worse, which sets the temperature.
    scale: f64,
    iteration: u64,
    cooling: u64,
}

impl Ruin {
    pub fn new(network: Arc<Network>, work: &mut u64) -> Self {
        let stops = network.stops();
        let nearest = |stop: usize| {
            let mut others: Vec<u32> = (1..stops as u32).collect();
            let apart = |other: usize| network.costs.get(stop, other).min(network.costs.get(other, stop));
            others.sort_by_key(|&other| (other as usize != stop, apart(other as usize)));
            others
        };
        *work += 3 * (stops * stops) as u64;
        let mut empty = Trips::new(&network, Vec::new());
        empty.score = Score::WORST;
        Self {
            loads: loads(&network),
            moves_per_ruin: if network.is_priced() { 3 } else { 30 },
            neighbours: (0..stops).map(nearest).collect(),
            best: empty.clone(),
            current: empty.clone(),
            candidate: empty,
            touched: Vec::new(),
            route_of: vec![NO_ROUTE; stops],
            absences: vec![0; stops],
            least_judged: i64::MAX,
            scale: 0.0,
            iteration: 0,
            cooling: (FIRST_COOLING * stops) as u64,
            network,
        }
    }

    fn return_to_best(&mut self) {
        self.current = self.best.clone();
        self.candidate = self.best.clone();
        self.touched = (0..self.best.routes.len()).collect();
        self.settle(true);
    }

    /// Makes the candidate and the current trips equal again.
    fn settle(&mut self, is_accepted: bool) {
        let (source, target) =
            if is_accepted { (&self.candidate, &mut self.current) } else { (&self.current, &mut self.candidate) };
        for number in self.touched.drain(..) {
            target.routes[number].clone_from(&source.routes[number]);
            source.routes[number].stops.iter().for_each(|&stop| self.route_of[stop] = number);
        }
        source.left_out.iter().for_each(|&stop| self.route_of[stop] = NO_ROUTE);
        target.left_out.clone_from(&source.left_out);
        target.score = source.score;
    }

    fn touch(&mut self, route: usize) {
        if !self.touched.contains(&route) {
            self.touched.push(route);
        }
        self.candidate.routes[route].update(&self.network);
    }

    fn ruin(&mut self, random: &mut Random) {
        let made = self.network.stops() - 1 - self.candidate.left_out.len();
        let longest = (made / self.candidate.routes_in_use().max(1)).clamp(2, LONGEST_STRING);
        let strings = 1 + random.below(4 * MEAN_RUIN / (1 + longest) - 1);
        let centre = 1 + random.below(self.network.stops() - 1);
        let is_single = self.network.most_routes == 1;
        let mut taken = 0;
        for near in 0..self.neighbours[centre].len() {
            let stop = self.neighbours[centre][near] as usize;
            let number = self.route_of[stop];
            if number == NO_ROUTE || self.touched.contains(&number) && !is_single {
                continue;
            }
            let stops = &mut self.candidate.routes[number].stops;
            let Some(place) = stops.iter().position(|&other| other == stop) else { continue };
            let length = 1 + random.below(longest.min(stops.len()));
            // Half of the strings have a gap, whose stops stay.
            let has_gap = 1 < length && length < stops.len() && random.below(2) == 0;
            let gap = if has_gap { 1 + random.below(stops.len() - length) } else { 0 };
            let lowest = (place + 1).saturating_sub(length + gap);
            let first = lowest + random.below(place.min(stops.len() - length - gap) - lowest + 1);
            let front = if has_gap { 1 + random.below(length - 1) } else { length };
            self.candidate.left_out.extend(stops.drain(first + front + gap..first + length + gap));
            self.candidate.left_out.extend(stops.drain(first..first + front));
            self.touch(number);
            taken += 1;
            if taken == strings {
                break;
            }
        }
    }

    /// A route without stops, if another may be used.
    fn spare_route(&mut self) -> Option<usize> {
        if self.candidate.routes_in_use() >= self.network.most_routes {
            return None;
        }
        let known = self.candidate.routes.iter().position(|route| route.stops.is_empty());
        known.or_else(|| {
            let mut route = Route::default();
            route.update(&self.network);
            self.current.routes.push(route.clone());
            self.candidate.routes.push(route);
            Some(self.candidate.routes.len() - 1)
        })
    }

    /// The route and the place where a stop adds least, if that is less than `limit`.
    fn cheapest(&mut self, stop: usize, mut limit: i64, random: &mut Random, work: &mut u64) -> Option<(usize, usize)> {
        let network = &*self.network;
        let mut best = None;
        *work += 4 + self.candidate.routes.len() as u64 / 4;
        for (number, route) in self.candidate.routes.iter().enumerate() {
            let is_full = |load: &Load| route.last_value(load.quantity) + load.amounts[stop] > load.capacity;
            if route.stops.is_empty() || self.loads.iter().any(is_full) {
                continue;
            }
            *work += 1 + route.stops.len() as u64 / 4;
            let mut from = 0;
            for place in 0..=route.stops.len() {
                let to = route.stops.get(place).copied().unwrap_or(0);
                let added = network.costs.get(from, stop) + network.costs.get(stop, to) - network.costs.get(from, to);
                if added < limit && route.admits(network, place, [from, stop, to]) && random.below(BLINK) > 0 {
                    limit = added;
                    best = Some((number, place));
                }
                from = to;
            }
        }
        let alone = network.costs.get(0, stop) + network.costs.get(stop, 0);
        if (alone < limit || self.candidate.routes_in_use() < network.fewest_routes)
            && let Some(spare) = self.spare_route()
            && self.candidate.routes[spare].admits(&self.network, 0, [0, stop, 0])
        {
            return Some((spare, 0));
        }
        best
    }

    fn recreate(&mut self, random: &mut Random, work: &mut u64) {
        let mut stops = std::mem::take(&mut self.candidate.left_out);
        for place in 1..stops.len() {
            stops.swap(place, random.below(place + 1));
        }
        let network = self.network.clone();
        match (random.below(11), self.loads.first(), network.quantities.last()) {
            (0..4, ..) if self.current.score.faults > 0 => stops.sort_by_key(|&stop| Reverse(self.absences[stop])),
            (4..8, Some(load), _) => stops.sort_by_key(|&stop| Reverse(load.amounts[stop])),
            (4..6, _, Some(time)) => stops.sort_by_key(|&stop| time.most[stop]),
            (8..10, ..) => stops.sort_by_key(|&stop| Reverse(network.costs.get(0, stop))),
            (10, ..) => stops.sort_by_key(|&stop| network.costs.get(0, stop)),
            _ => {}
        }
        // A stop that is not worth its way alone may be so together with the next ones.
        let is_generous = random.below(2) == 0;
        for stop in stops {
            let penalty = network.penalties[stop];
            let limit =
                if penalty == FORBIDDEN || is_generous && random.below(4) > 0 { 3 * FORBIDDEN } else { penalty };
            if let Some((route, place)) = self.cheapest(stop, limit, random, work) {
                self.candidate.routes[route].stops.insert(place, stop);
                self.touch(route);
                *work += 3 + (self.candidate.routes[route].stops.len() * (1 + network.quantities.len())) as u64 / 2;
            } else {
                self.candidate.left_out.push(stop);
            }
        }
    }

    /// A small change that does not look at the costs of the ways, for the sake of what only the judge sees.
    fn stir(&mut self, random: &mut Random) {
        let [stop, other] = [(); 2].map(|()| 1 + random.below(self.network.stops() - 1));
        let other =
            if random.below(2) == 0 { other } else { self.neighbours[stop][random.below(other.min(10))] as usize };
        let (one, two) = (self.route_of[stop], self.route_of[other]);
        if one == NO_ROUTE || two == NO_ROUTE {
            return;
        }
        let routes = &mut self.candidate.routes;
        let place_of = |route: &Route, stop: usize| route.stops.iter().position(|&own| own == stop).unwrap_or(0);
        let (from, to) = (place_of(&routes[one], stop), place_of(&routes[two], other));
        match random.below(8) {
            0 | 1 => {
                routes[one].stops[from] = other;
                routes[two].stops[to] = stop;
            }
            2 if one == two => routes[one].stops[from.min(to)..=from.max(to)].reverse(),
            3 if self.network.penalties[stop] != FORBIDDEN => {
                self.candidate.left_out.push(routes[one].stops.remove(from))
            }
            kind => {
                let beyond = routes[one].stops.len().min(from + 1 + random.below(2) * random.below(4));
                let string: Vec<usize> = routes[one].stops.drain(from..beyond).collect();
                let spare = if kind == 4 { self.spare_route() } else { None };
                let stops = &mut self.candidate.routes[spare.unwrap_or(two)].stops;
                let place = stops.len().min(to + random.below(2));
                stops.splice(place..place, string);
                spare.into_iter().for_each(|spare| self.touch(spare));
            }
        }
        self.touch(one);
        self.touch(two);
    }

    /// By how much the costs may rise in this iteration.
    fn tolerance(&self, random: &mut Random) -> i64 {
        let progress = self.iteration as f64 / self.cooling as f64;
        // Both the cooling and the draw are near enough to exponential, without functions that differ between machines.
        let cooled = 1.0 + COOLING * progress;
        let temperature = FIRST_TEMPERATURE * self.scale / (cooled * cooled * cooled * cooled);
        let halvings = (random.below(1 << 20) | 1 << 20).trailing_zeros();
        (temperature * std::f64::consts::LN_2 * (f64::from(halvings) + random.below(1000) as f64 / 1000.0)) as i64
    }

    fn is_acceptable(&self, score: Score, tolerance: i64) -> bool {
        let current = self.current.score;
        let absences = |trips: &Trips| {
            let missed = trips.left_out.iter().filter(|&&stop| self.network.penalties[stop] == FORBIDDEN);
            missed.map(|&stop| self.absences[stop]).sum::<i64>()
        };
        current.faults > 0 && absences(&self.candidate) < absences(&self.current)
            || score <= Score { cost: current.cost.saturating_add(tolerance), ..current }
    }
}

impl Mover<Trips> for Ruin {
    fn step(&mut self, judge: &mut dyn Judge<Trips>, random: &mut Random, work: &mut u64) {
        if judge.is_silent() || self.current.score == Score::WORST || random.below(self.moves_per_ruin) == 0 {
            self.ruin(random);
            self.recreate(random, work);
        } else {
            self.stir(random);
        }
        *work += 30 + self.candidate.routes.len() as u64;
        let tolerance = self.tolerance(random);
        let own = self.candidate.own_score(&self.network);
        // The judge is slow, so it is not asked if the least that it has ever added is too much.
        let hope = own.plus(Score { faults: 0, cost: self.least_judged.min(0) });
        let mut is_accepted = self.is_acceptable(hope, tolerance);
        let mut score = own;
        if is_accepted && !judge.is_silent() {
            let judged = judge.score(&self.candidate, work);
            self.least_judged = self.least_judged.min(judged.cost);
            score = own.plus(judged);
            is_accepted = self.is_acceptable(score, tolerance);
        }
        if score.faults == self.current.score.faults && score.cost > self.current.score.cost {
            // It creeps towards the median of the rises.
            let rise = (score.cost - self.current.score.cost) as f64;
            self.scale =
                if self.scale == 0.0 { rise } else { self.scale * if rise > self.scale { 1.002 } else { 0.998 } };
        }
        self.candidate.score = score;
        self.settle(is_accepted);
        self.current.left_out.iter().for_each(|&stop| self.absences[stop] += 1);
        if self.current.score < self.best.score {
            self.best.clone_from(&self.current);
        }
        self.iteration += 1;
        if self.iteration == self.cooling {
            self.iteration = 0;
            self.cooling *= 2;
            self.return_to_best();
        }
    }

    fn best(&self) -> (&Trips, Score) {
        (&self.best, self.best.score)
    }

    fn adopt(&mut self, mut trips: Trips, judge: &mut dyn Judge<Trips>, work: &mut u64) {
        trips.score = trips.own_score(&self.network).plus(judge.score(&trips, work));
        if trips.score < self.best.score {
            self.best = trips;
            self.return_to_best();
        }
    }

    fn reassess(&mut self, judge: &mut dyn Judge<Trips>, work: &mut u64) {
        self.best.score = self.best.own_score(&self.network).plus(judge.score(&self.best, work));
        self.return_to_best();
    }

    fn memory(&self) -> usize {
        self.neighbours.len().pow(2) * size_of::<u32>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::local::routes::testing::{optimum, random_network};
    use crate::local::score::Silent;

    #[test]
    fn it_reaches_the_optimum_of_small_networks() {
        for seed in 0..20 {
            let mut random = Random::new(seed);
            let network = Arc::new(random_network(&mut random, 6, seed % 2 == 0));
            let mut ruin = Ruin::new(network.clone(), &mut 0);
            (0..3000).for_each(|_| ruin.step(&mut Silent, &mut random, &mut 0));
            let routes = ruin.best.routes.iter().map(|route| route.stops.clone()).collect();
            assert_eq!([ruin.best.score, Trips::new(&network, routes).score], [optimum(&network); 2], "{seed}");
        }
    }
}
