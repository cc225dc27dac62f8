//! Iterated local search for a round trip (Martin, Otto and Felten, 1991).
//!
//! A descent exchanges two neighbouring stretches of the tour, which includes Or-opt and keeps their directions, and
//! reverses one (2-opt) if costs are the same both ways. It tries only near neighbours, and only around the stops whose
//! ways have changed (Bentley, 1992). A kick is a double bridge among stops that are close in the tour.

use std::sync::Arc;

use super::trips::Trips;
use crate::base::Random;
use crate::local::score::{Judge, Mover, Score};
use crate::problem::recognise::Network;

const NEIGHBOURS: usize = 8;
const LONGEST_KICK: usize = 30;
/// The kicks without a gain, for each stop, after which it takes a few whatever they cost.
const PATIENCE: usize = 5;

pub(crate) struct Tour {
    network: Arc<Network>,
    is_symmetric: bool,
    /// For each stop, those that are cheapest to go to, in that order.
    neighbours: Vec<Vec<usize>>,
    /// The stops in a circle, and the place of each.
    order: Vec<usize>,
    places: Vec<usize>,
    length: i64,
    /// Whether the circle is read from right to left.
    is_flipped: bool,
    todo: Vec<usize>,
    is_todo: Vec<bool>,
    accepted: Vec<usize>,
    accepted_length: i64,
    accepted_score: Score,
    /// The kicks since the accepted tour last improved.
    stale: usize,
    best: Trips,
}

impl Tour {
    /// It begins with the tour that always goes to the nearest new stop.
    pub fn new(network: Arc<Network>, work: &mut u64) -> Self {
        let stops = network.stops();
        let costs = &network.costs;
        let nearest = |from: usize| {
            let mut others: Vec<usize> = (0..stops).filter(|&to| to != from).collect();
            others.sort_by_key(|&to| costs.get(from, to));
            others[..NEIGHBOURS.min(stops - 1)].to_vec()
        };
        let mut order: Vec<usize> = (0..stops).collect();
        for place in 1..stops {
            let next = (place..stops).min_by_key(|&other| costs.get(order[place - 1], order[other]));
            order.swap(place, next.unwrap_or(place));
        }
        *work += 3 * (stops * stops) as u64;
        let mut tour = Self {
            is_symmetric: (0..stops).all(|from| (0..from).all(|to| costs.get(from, to) == costs.get(to, from))),
            neighbours: (0..stops).map(nearest).collect(),
            order: Vec::new(),
            places: vec![0; stops],
            length: 0,
            is_flipped: false,
            todo: Vec::new(),
            is_todo: vec![false; stops],
            accepted: Vec::new(),
            accepted_length: 0,
            accepted_score: Score::WORST,
            stale: 0,
            best: Trips { score: Score::WORST, ..Trips::default() },
            network,
        };
        tour.start_from(order);
        tour
    }

    fn start_from(&mut self, order: Vec<usize>) {
        self.order = order;
        self.is_flipped = false;
        for place in 0..self.order.len() {
            self.places[self.order[place]] = place;
            self.wake(self.order[place]);
        }
        self.length = self.order.iter().map(|&stop| self.cost(stop, self.next(stop))).sum();
        self.accepted_score = Score::WORST;
    }

    #[inline]
    fn cost(&self, from: usize, to: usize) -> i64 {
        self.network.costs.get(from, to)
    }

    #[inline]
    fn beside(&self, stop: usize, is_right: bool) -> usize {
        let (place, last) = (self.places[stop], self.order.len() - 1);
        match is_right {
            true => self.order[if place == last { 0 } else { place + 1 }],
            false => self.order[if place == 0 { last } else { place - 1 }],
        }
    }

    #[inline]
    fn next(&self, stop: usize) -> usize {
        self.beside(stop, !self.is_flipped)
    }

    #[inline]
    fn previous(&self, stop: usize) -> usize {
        self.beside(stop, self.is_flipped)
    }

    /// How many steps lead from one stop to another.
    #[inline]
    fn steps(&self, from: usize, to: usize) -> usize {
        let (from, to) = if self.is_flipped { (to, from) } else { (from, to) };
        let (from, to) = (self.places[from], self.places[to]);
        if from <= to { to - from } else { to + self.order.len() - from }
    }

    fn wake(&mut self, stop: usize) {
        if !std::mem::replace(&mut self.is_todo[stop], true) {
            self.todo.push(stop);
        }
    }

    /// Reverses the stretch from one stop to another.
    fn reverse(&mut self, first: usize, last: usize, work: &mut u64) {
        let (size, count) = (self.order.len(), self.steps(first, last) + 1);
        let low = self.places[if self.is_flipped { last } else { first }];
        for step in 0..count / 2 {
            let (one, other) = ((low + step) % size, (low + count - 1 - step) % size);
            self.order.swap(one, other);
            self.places[self.order[one]] = one;
            self.places[self.order[other]] = other;
        }
        *work += count as u64 / 4;
    }

    /// Cuts the tour after three stops, which are in its order, and swaps two of the stretches. Which two is all the same.
    fn exchange(&mut self, mut cuts: [usize; 3], work: &mut u64) {
        let longest = (0..3).max_by_key(|&cut| self.steps(cuts[cut], cuts[(cut + 1) % 3])).unwrap_or(0);
        cuts.rotate_left((longest + 1) % 3);
        let nexts = cuts.map(|stop| self.next(stop));
        for cut in 0..3 {
            self.length += self.cost(cuts[cut], nexts[(cut + 1) % 3]) - self.cost(cuts[cut], nexts[cut]);
            self.wake(cuts[cut]);
            self.wake(nexts[cut]);
        }
        self.reverse(nexts[0], cuts[1], work);
        self.reverse(nexts[1], cuts[2], work);
        self.reverse(cuts[1], nexts[1], work);
    }

    /// Tries to replace the way out of a stop, and tells whether that has shortened the tour.
    fn improve(&mut self, stop: usize, work: &mut u64) -> bool {
        let old = self.next(stop);
        for near in 0..self.neighbours[stop].len() {
            let new = self.neighbours[stop][near];
            let gain = self.cost(stop, old) - self.cost(stop, new);
            *work += 1;
            if gain <= 0 {
                break;
            }
            let after = self.next(new);
            let reversal_gain = gain + self.cost(new, after) - self.cost(old, after);
            if self.is_symmetric && after != stop && reversal_gain > 0 {
                self.length -= reversal_gain;
                self.reverse(old, new, work);
                [stop, old, new, after].into_iter().for_each(|stop| self.wake(stop));
                return true;
            }
            let second = self.previous(new);
            for further in 0..self.neighbours[second].len() {
                let target = self.neighbours[second][further];
                let gain = gain + self.cost(second, new) - self.cost(second, target);
                *work += 1;
                if gain <= 0 {
                    break;
                }
                let third = self.previous(target);
                if self.steps(new, third) < self.steps(new, stop)
                    && gain + self.cost(third, target) > self.cost(third, old)
                {
                    self.exchange([stop, second, third], work);
                    return true;
                }
            }
        }
        false
    }

    fn descend(&mut self, work: &mut u64) {
        while let Some(stop) = self.todo.pop() {
            self.is_todo[stop] = false;
            if !self.improve(stop, work) && self.is_symmetric {
                self.is_flipped = true;
                self.improve(stop, work);
                self.is_flipped = false;
            }
        }
    }

    /// Puts three stretches that follow each other in the opposite order, which no one move undoes.
    fn kick(&mut self, random: &mut Random, work: &mut u64) {
        let size = self.order.len();
        let longest = ((size - 1) / 3).min(LONGEST_KICK);
        if longest == 0 {
            return;
        }
        let mut place = random.below(size);
        let [first, second, third, fourth] = [(); 4].map(|()| {
            place += 1 + random.below(longest);
            self.order[place % size]
        });
        self.exchange([first, second, fourth], work);
        self.exchange([first, third, fourth], work);
    }

    fn accept(&mut self, score: Score) {
        self.accepted.clone_from(&self.order);
        self.accepted_length = self.length;
        self.accepted_score = score;
    }

    fn trips(&self) -> Trips {
        let (before, from_depot) = self.order.split_at(self.places[0]);
        Trips::new(&self.network, vec![[&from_depot[1..], before].concat()])
    }
}

impl Mover<Trips> for Tour {
    fn step(&mut self, judge: &mut dyn Judge<Trips>, random: &mut Random, work: &mut u64) {
        let size = self.order.len();
        let is_stuck = self.stale > PATIENCE * size;
        if self.accepted_score != Score::WORST {
            (0..if is_stuck { 3 + size / 50 } else { 1 }).for_each(|_| self.kick(random, work));
        }
        self.descend(work);
        self.stale += 1;
        *work += 10 + size as u64 / 8;
        let is_hopeful =
            self.length < self.accepted_length || !judge.is_silent() && self.length != self.accepted_length;
        if is_hopeful || is_stuck || self.accepted_score == Score::WORST {
            let mut trips = self.trips();
            trips.score = trips.score.plus(judge.score(&trips, work));
            *work += size as u64;
            if trips.score < self.accepted_score || is_stuck {
                self.stale = 0;
                self.accept(trips.score);
                if trips.score < self.best.score {
                    self.best = trips;
                }
                return;
            }
        } else if self.length == self.accepted_length && judge.is_silent() {
            return self.accept(self.accepted_score);
        }
        self.order.clone_from(&self.accepted);
        self.length = self.accepted_length;
        self.order.iter().enumerate().for_each(|(place, &stop)| self.places[stop] = place);
    }

    fn best(&self) -> (&Trips, Score) {
        (&self.best, self.best.score)
    }

    fn adopt(&mut self, mut trips: Trips, judge: &mut dyn Judge<Trips>, work: &mut u64) {
        trips.score = trips.own_score(&self.network).plus(judge.score(&trips, work));
        if trips.score < self.best.score && trips.left_out.is_empty() {
            let stops = trips.routes.iter().flat_map(|route| &route.stops).copied();
            self.start_from([0].into_iter().chain(stops).collect());
            self.best = trips;
            self.accept(self.best.score);
        }
    }

    fn reassess(&mut self, judge: &mut dyn Judge<Trips>, work: &mut u64) {
        let best = std::mem::replace(&mut self.best, Trips { score: Score::WORST, ..Trips::default() });
        if !best.routes.is_empty() {
            self.adopt(best, judge, work);
        }
    }

    fn memory(&self) -> usize {
        self.order.len() * (NEIGHBOURS + 8) * size_of::<usize>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::local::routes::testing::{optimum, random_network};
    use crate::local::score::Silent;

    #[test]
    fn it_knows_its_length_and_reaches_the_optimum_of_small_tours() {
        for seed in 0..20 {
            let mut random = Random::new(seed);
            let network = Arc::new(random_network(&mut random, 4 + seed as usize % 4, false));
            let mut tour = Tour::new(network.clone(), &mut 0);
            for _ in 0..300 {
                tour.step(&mut Silent, &mut random, &mut 0);
                assert_eq!(tour.length, tour.trips().score.cost, "{seed}");
            }
            assert_eq!(tour.best.score, optimum(&network), "{seed}");
        }
    }
}
