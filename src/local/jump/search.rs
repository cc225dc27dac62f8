//! When the search is built, where it begins, what it aims at, and what it proposes.

use std::sync::Arc;

use super::moves::{Style, Walker};
use super::network::{Meaning, Network};
use super::point::Point;
use crate::base::{Lit, Random, Tuning};
use crate::local::seam::{Candidate, Goal, LocalSearch};
use crate::problem::{Problem, Solution};

/// A larger problem takes too long to read between two looks at the limits.
const MOST_BYTES: usize = 1 << 26;
/// After so many rejections in a row, the problem is taken to lack too much of the program.
const MOST_REJECTIONS: u32 = 8;
/// Following this many wires takes about as long as a unit of the engine's work.
const STEPS_PER_WORK: u64 = 16;
/// New literals that hold are read once the search has taken this many times the work of reading.
const READING_PART: u64 = 20;

fn draw_style(random: &mut Random) -> Style {
    Style {
        samples: [4, 16, 128][random.below(3)],
        chains: [1, 4, 12][random.below(3)],
        repairs: 1 + random.below(3),
        growth: [1.05, 1.15, 1.5][random.below(3)],
    }
}

/// The search under one set of assumptions.
struct Walk {
    walker: Walker,
    assumed: Vec<Lit>,
    /// The best values of the free nodes that are known to violate nothing, and their costs.
    best: Option<(Vec<i64>, Vec<i64>)>,
    /// The number of the model that it has last seen.
    model: u64,
    /// The level of the costs that it tries to lower.
    level: usize,
    /// The style that has last found something. Every other restart takes it again.
    lucky: Style,
    restarts: u64,
    /// The steps after which it restarts, unless it has found something by then.
    next_restart: u64,
}

impl Walk {
    fn new(problem: &Problem, assumed: &[Lit], seed: u64) -> Self {
        let mut random = Random::new(seed);
        let style = draw_style(&mut random);
        let walker = Walker::new(Point::new(Network::new(problem, assumed)), random, style);
        Self {
            walker,
            assumed: assumed.to_vec(),
            best: None,
            model: 0,
            level: 0,
            lucky: style,
            restarts: 0,
            next_restart: 0,
        }
    }

    /// Takes a model for its best, unless it has as good a one.
    fn adopt(&mut self, model: &Solution) {
        let network = &self.walker.point.network;
        let costs = model.costs.iter().zip(&network.dropped_bits);
        let limit = i128::from(Point::UNLIMITED);
        let costs: Vec<i64> = costs.map(|(cost, bits)| (cost >> bits).clamp(-limit, limit) as i64).collect();
        self.model = model.number;
        if self.best.as_ref().is_none_or(|best| costs < best.1) {
            let value = |node: usize| match network.units[node].meaning {
                Meaning::Boolean(var) => model.holds(var.lit(true)).into(),
                Meaning::Integer(var) => model.numbers.get(var.number()).copied().unwrap_or(0),
                Meaning::None => 0,
            };
            self.best = Some((network.free_nodes().map(value).collect(), costs));
            self.next_restart = 0;
        }
    }

    /// Goes back to the best values, or without any to those next to 0.
    fn restart(&mut self, open_level: usize, patience: u64) {
        let Walker { point, random, style, .. } = &mut self.walker;
        *style = if self.best.is_some() && random.below(2) == 0 { self.lucky } else { draw_style(random) };
        match &self.best {
            Some((values, costs)) => {
                point.place(values, random);
                let later = costs.len().saturating_sub(open_level).max(1);
                self.level = open_level + random.below(later) * random.below(2);
            }
            None => point.place(&vec![0; point.network.free_nodes().count()], random),
        }
        self.restarts += 1;
        self.aim(patience);
    }

    /// Asks for less than the best costs, and allows time for that. Most times are short, and a few are very long.
    fn aim(&mut self, patience: u64) {
        let point = &mut self.walker.point;
        for (level, &cost) in self.best.iter().flat_map(|best| &best.1).enumerate().take(self.level + 1) {
            point.limit(level, cost.saturating_sub((level == self.level).into()));
        }
        self.next_restart = point.steps + ((patience * (point.network.size() + 1)) << self.restarts.trailing_zeros());
    }

    /// Tells whether it has found better values. It stops at the first unless there is a model to beat.
    fn run(&mut self, goal: &Goal, steps: u64, patience: u64) -> bool {
        let (last_step, mut has_found) = (self.walker.point.steps + steps, false);
        while self.walker.point.steps < last_step {
            if self.walker.point.steps >= self.next_restart {
                self.restart(goal.level, patience);
            }
            self.walker.step();
            let point = &mut self.walker.point;
            if point.violated.is_empty() {
                let values: Vec<i64> = point.network.free_nodes().map(|node| point.values[node]).collect();
                let costs = (0..point.network.dropped_bits.len()).map(|level| point.cost(level)).collect();
                point.steps += 10 + values.len() as u64 / 8;
                self.best = Some((values, costs));
                if goal.best.is_none() {
                    return true;
                }
                has_found = true;
                self.lucky = self.walker.style;
                self.aim(patience);
            }
        }
        has_found
    }

    /// The true literals come first, since they imply most of the others.
    fn candidate(&self) -> Candidate {
        let mut candidate = Candidate::default();
        for (unit, &value) in self.walker.point.network.units.iter().zip(self.best.iter().flat_map(|best| &best.0)) {
            match unit.meaning {
                Meaning::Boolean(var) => candidate.lits.push(var.lit(value == 1)),
                Meaning::Integer(var) => candidate.values.push((var, value)),
                Meaning::None => {}
            }
        }
        candidate.lits.sort_by_key(|lit| !lit.is_positive());
        candidate
    }
}

pub(crate) struct Jump {
    problem: Arc<Problem>,
    tuning: Arc<Tuning>,
    seed: u64,
    walk: Option<Walk>,
    /// The work that reading the problem takes, and how much of that has been paid in advance.
    price: u64,
    paid: u64,
    rejections: u32,
    is_awaiting_verdict: bool,
}

impl Jump {
    pub fn new(problem: &Arc<Problem>, tuning: &Arc<Tuning>, seed: u64) -> Option<Self> {
        let bytes = problem.memory();
        (bytes <= MOST_BYTES).then(|| Self {
            problem: Arc::clone(problem),
            tuning: Arc::clone(tuning),
            seed,
            walk: None,
            price: bytes as u64 / tuning.bytes_read_per_work,
            paid: 0,
            rejections: 0,
            is_awaiting_verdict: false,
        })
    }

    fn is_outdated(&self, walk: &Walk, assumed: &[Lit]) -> bool {
        let is_due = self.rejections > 0 || walk.walker.point.steps / STEPS_PER_WORK > READING_PART * self.price;
        let is_known = |lit: &&Lit| lit.var().index() < self.problem.fixed.len();
        is_due && assumed.iter().filter(is_known).ne(walk.assumed.iter().filter(is_known))
    }
}

impl LocalSearch for Jump {
    fn name(&self) -> &'static str {
        "jump"
    }

    fn is_able(&self) -> bool {
        self.rejections < MOST_REJECTIONS
    }

    fn run(&mut self, goal: &Goal, work: &mut u64, until: u64) -> Option<Candidate> {
        if std::mem::take(&mut self.is_awaiting_verdict) {
            self.rejections = 0;
        }
        if self.walk.as_ref().is_some_and(|walk| self.is_outdated(walk, goal.assumed)) {
            self.walk = None;
        }
        // A problem that the engine solves in less time is never read.
        if self.walk.is_none() && self.paid < self.price {
            self.paid += until.saturating_sub(*work);
            *work = until;
            return None;
        }
        let walk = self.walk.get_or_insert_with(|| {
            self.paid = 0;
            self.seed = self.seed.wrapping_add(1 << 32);
            Walk::new(&self.problem, goal.assumed, self.seed)
        });
        if let Some(model) = goal.best.filter(|model| model.number != walk.model) {
            walk.adopt(model);
        }
        let before = walk.walker.point.steps;
        let has_found = walk.run(goal, STEPS_PER_WORK * until.saturating_sub(*work), self.tuning.jump_patience);
        *work += (walk.walker.point.steps - before) / STEPS_PER_WORK;
        self.is_awaiting_verdict = has_found;
        has_found.then(|| walk.candidate())
    }

    fn on_rejected(&mut self) {
        self.is_awaiting_verdict = false;
        self.rejections += 1;
        self.walk.take_if(|_| self.rejections == MOST_REJECTIONS);
        if let Some(walk) = &mut self.walk {
            walk.best = None;
            walk.model = 0;
            walk.next_restart = 0;
        }
    }

    fn memory(&self) -> usize {
        self.walk.as_ref().map_or(0, |walk| walk.walker.point.memory())
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::packing;
    use super::*;

    const SIZES: [i128; 12] = [7, 3, 6, 4, 5, 5, 8, 2, 1, 9, 6, 4];

    /// The bin of each item in the last candidate.
    fn pack(scale: i128, bins: usize, pinned: Option<usize>, bins_to_beat: Option<i128>) -> Vec<usize> {
        let (problem, items) = packing(&SIZES.map(|size| size * scale), bins, 10 * scale);
        let mut jump = Jump::new(&Arc::new(problem), &Arc::default(), 0).unwrap();
        let assumed = pinned.map(|pinned| (0..bins).map(|bin| items[0][bin].with(bin == pinned)).collect());
        let assumed: Vec<Lit> = assumed.unwrap_or_default();
        let best = bins_to_beat.map(|cost| Solution { costs: vec![cost], number: 1, ..Solution::default() });
        let goal = Goal { best: best.as_ref(), level: 0, assumed: &assumed };
        let lits = (0..20).filter_map(|_| jump.run(&goal, &mut 0, 10_000)).reduce(|_, later| later).unwrap().lits;
        let bin_of = |item: &Vec<Lit>| item.iter().position(|lit| lits.contains(lit) || assumed.contains(lit));
        items.iter().map(|item| bin_of(item).unwrap()).collect()
    }

    fn loads(bins: &[usize]) -> Vec<i128> {
        let load = |bin: usize| SIZES.iter().zip(bins).filter(|item| *item.1 == bin).map(|item| item.0).sum();
        (0..SIZES.len()).map(load).filter(|&load| load > 0).collect()
    }

    #[test]
    fn bins_are_filled_exactly_whatever_the_unit() {
        for scale in [1, 1 << 40, 1 << 70] {
            assert_eq!(loads(&pack(scale, 6, None, None)), [10; 6]);
        }
    }

    #[test]
    fn assumptions_are_kept() {
        let bins = pack(1, 6, Some(4), None);
        assert_eq!((bins[0], loads(&bins)), (4, vec![10; 6]));
    }

    #[test]
    fn bins_are_emptied_although_no_single_move_saves_one() {
        assert_eq!(loads(&pack(1, 12, None, Some(12))), [10; 6]);
    }
}
