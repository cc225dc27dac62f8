//! The moves that lessen the violation of a row: jumps of one variable, and chains in which each repairs the one before.

use super::formula::{Function, Node};
use super::network::Wire;
use super::point::Point;
use crate::base::Random;

/// A jump looks at no more members of a choice, or rows of an integer.
const MOST_TARGETS: usize = 128;
const MOST_BREAKPOINTS: usize = 8;
/// A chain makes no more jumps to turn one test.
const MOST_PUSHES: usize = 32;

/// How a search goes about it. No one setting suits all problems, so each restart draws another.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// The variables that are compared for one jump.
    pub samples: usize,
    /// The chains that are tried before a row grows heavier, and the jumps that follow the first in each.
    pub chains: usize,
    pub repairs: usize,
    pub growth: f64,
}

/// A change of a node that would help.
#[derive(Clone, Copy)]
struct Wish {
    node: Node,
    change: i64,
    /// A test on the way to the row that this change alone does not turn, such as "this bin is used".
    hurdle: Option<Node>,
}

/// A value for a free node. If that is a member of a choice, the one that is 1 gives way.
#[derive(Clone, Copy)]
struct Jump {
    node: Node,
    value: i64,
    penalty: f64,
}

impl Jump {
    fn or_better(self, other: Self) -> Self {
        if other.penalty < self.penalty { other } else { self }
    }
}

pub(super) struct Walker {
    pub point: Point,
    pub random: Random,
    pub style: Style,
    wishes: Vec<Wish>,
    openings: Vec<(Jump, Option<Node>)>,
    /// The nodes that the current move has changed, with the values that they had.
    journal: Vec<(Node, i64)>,
}

/// The items from some place on, and then those before it.
fn rotated<'a, T>(items: &'a [T], random: &mut Random) -> impl Iterator<Item = &'a T> + use<'a, T> {
    let (front, back) = items.split_at(random.below(items.len().max(1)));
    back.iter().chain(front)
}

/// The change of an input that would change a sum by this much, if the input can go that way.
#[inline]
fn wish_for(input: Wire, change: i64, point: &Point) -> Option<Wish> {
    let is_up = (change > 0) == (input.factor > 0);
    let ([low, high], value) = (point.network.units[input.end].range, point.values[input.end]);
    if if is_up { value >= high } else { value <= low } {
        return None;
    }
    let distance = change.unsigned_abs().div_ceil(input.factor.unsigned_abs());
    let distance = distance.min(value.abs_diff(if is_up { high } else { low })).min(1 << 62) as i64;
    Some(Wish { node: input.end, change: if is_up { distance } else { -distance }, hurdle: None })
}

impl Walker {
    pub fn new(point: Point, random: Random, style: Style) -> Self {
        Self { point, random, style, wishes: Vec::new(), openings: Vec::new(), journal: Vec::new() }
    }

    /// Follows a wish down to a free node, by any inputs that can help.
    fn trace(mut wish: Wish, point: &Point, random: &mut Random, steps: &mut u64) -> Option<Wish> {
        loop {
            let Wish { node, change, hurdle } = wish;
            let (value, sum) = (point.values[node], point.sums[node]);
            let function = point.network.units[node].function;
            if function == Function::Free {
                return Some(wish);
            }
            let mut inputs = rotated(point.network.inputs.of(node), random).inspect(|_| *steps += 1);
            wish = inputs.find_map(|&input| {
                let own = point.values[input.end];
                let change = match function {
                    Function::Test => i64::from(change > 0).saturating_sub(sum),
                    Function::Greatest if change < 0 && own < value => return None,
                    Function::Greatest => value.saturating_add(change).saturating_sub(own),
                    Function::Product => (change / (value / own.max(1)).max(1)).saturating_add(change.signum()),
                    Function::Sum | Function::Free => change,
                };
                let wish = wish_for(input, change, point).filter(|wish| wish.change != 0)?;
                let is_short = wish.change.saturating_mul(input.factor).unsigned_abs() < change.unsigned_abs();
                Some(Wish { hurdle: if function == Function::Test && is_short { Some(node) } else { hurdle }, ..wish })
            })?;
        }
    }

    /// Finds some changes that would help a violated row, of variables that the current move has left alone.
    fn collect_wishes(&mut self, row: usize) {
        let Self { point, random, wishes, journal, style, .. } = self;
        let units = &point.network.units;
        let is_moved = |node: Node| {
            let choice = units[node].choice;
            journal.iter().any(|&(moved, _)| moved == node || choice.is_some() && units[moved].choice == choice)
        };
        wishes.clear();
        let mut steps = 0;
        for &term in rotated(point.network.terms.of(row), random) {
            steps += 1;
            let Some(wish) = wish_for(term, -point.excess(row), point) else { continue };
            wishes.extend(Self::trace(wish, point, random, &mut steps).filter(|wish| !is_moved(wish.node)));
            if wishes.len() == style.samples {
                break;
            }
        }
        point.steps += steps;
    }

    fn best_member(&mut self, Wish { node, change, .. }: Wish, choice: usize) -> Jump {
        let point = &mut self.point;
        let held = point.chosen[choice];
        let leaving = held.map_or(0.0, |held| point.set(held, 0));
        let mut best = Jump { node, value: 1, penalty: f64::INFINITY };
        if change > 0 {
            best.penalty = point.probe(node, 1);
        } else {
            if !point.network.choices[choice].is_exact {
                best = Jump { node, value: 0, penalty: 0.0 };
            }
            let size = point.network.choices[choice].members.len();
            let first = self.random.below(size);
            for place in (first..size).chain(0..first).take(MOST_TARGETS) {
                let member = point.network.choices[choice].members[place];
                if member != node {
                    best = best.or_better(Jump { node: member, value: 1, penalty: point.probe(member, 1) });
                }
            }
        }
        if let Some(held) = held {
            point.set(held, 1);
        }
        Jump { penalty: leaving + best.penalty, ..best }
    }

    /// Violations are linear between the values at which a row becomes tight, so the best value is one of those.
    fn best_value(&mut self, Wish { node, change, .. }: Wish) -> Jump {
        let point = &mut self.point;
        let ([low, high], now) = (point.network.units[node].range, point.values[node]);
        let mut best = Jump { node, value: now + change, penalty: point.probe(node, now + change) };
        let rows = if high.abs_diff(low) > 1 { point.network.columns.of(node).len() } else { 0 };
        for turn in 0..rows.min(MOST_BREAKPOINTS) {
            let place = if rows > MOST_BREAKPOINTS { self.random.below(rows) } else { turn };
            let wire = point.network.columns.of(node)[place];
            let room = point.excess(wire.end).saturating_neg().div_euclid(wire.factor.saturating_abs());
            let value = now.saturating_add(room.saturating_mul(wire.factor.signum())).clamp(low, high);
            if (value - now).signum() == change.signum() {
                best = best.or_better(Jump { node, value, penalty: point.probe(node, value) });
            }
        }
        best
    }

    fn jump_for(&mut self, wish: Wish) -> Jump {
        match self.point.network.units[wish.node].choice {
            Some(choice) => self.best_member(wish, choice as usize),
            None => self.best_value(wish),
        }
    }

    fn make(&mut self, Jump { node, value, .. }: Jump) -> f64 {
        let point = &mut self.point;
        point.hurt.clear();
        let held = point.network.units[node].choice.and_then(|choice| point.chosen[choice as usize]);
        let changes = held.filter(|&held| held != node).map(|held| (held, 0)).into_iter().chain([(node, value)]);
        let mut penalty = 0.0;
        for (node, value) in changes {
            self.journal.push((node, point.values[node]));
            penalty += point.set(node, value);
        }
        penalty
    }

    /// Makes jumps until a test has the value.
    fn push(&mut self, test: Node, value: i64) -> f64 {
        let mut penalty = 0.0;
        for _ in 0..MOST_PUSHES {
            let wish = Wish { node: test, change: value - self.point.values[test], hurdle: None };
            if wish.change == 0 {
                break;
            }
            let mut steps = 0;
            let wish = Self::trace(wish, &self.point, &mut self.random, &mut steps);
            self.point.steps += steps;
            let Some(jump) = wish.map(|wish| self.jump_for(wish)) else { break };
            penalty += self.make(jump);
        }
        penalty
    }

    /// Makes a jump, then those that clear its hurdle, and then the best for the row that each has hurt most. Undoes all
    /// unless they come to this gain.
    fn try_chain(&mut self, first: Jump, hurdle: Option<Node>, least_gain: f64) -> bool {
        let hurdle = hurdle.map(|test| (test, 1 - self.point.values[test]));
        let mut penalty = self.make(first);
        penalty += hurdle.map_or(0.0, |(test, value)| self.push(test, value));
        for _ in 0..self.style.repairs {
            let point = &self.point;
            let hurt = point.hurt.iter().copied().filter(|&row| point.excess(row) > 0);
            let worst = hurt.max_by(|&left, &right| point.penalty(left).total_cmp(&point.penalty(right)));
            let Some(row) = worst.filter(|_| penalty > -least_gain) else { break };
            self.collect_wishes(row);
            let jumps = (0..self.wishes.len()).map(|place| self.jump_for(self.wishes[place]));
            let Some(jump) = jumps.reduce(Jump::or_better) else { break };
            penalty += self.make(jump);
        }
        if penalty > -least_gain {
            while let Some((node, value)) = self.journal.pop() {
                self.point.set(node, value);
            }
        }
        !self.journal.is_empty()
    }

    /// The best jump of a variable, or for a choice just as often any other.
    fn vary(&mut self, jump: Jump) -> Jump {
        let network = &self.point.network;
        let choice = network.units[jump.node].choice.filter(|_| self.random.below(2) == 0);
        let member = choice.and_then(|choice| self.random.pick(&network.choices[choice as usize].members));
        member.filter(|&member| self.point.values[member] == 0).map_or(jump, |node| Jump { node, value: 1, ..jump })
    }

    /// Takes any violated row, and makes a move that helps it and does more good than harm, or else makes it heavier.
    pub fn step(&mut self) {
        let Some(row) = self.random.pick(&self.point.violated) else { return };
        self.point.steps += 10;
        self.point.hurt.clear();
        self.journal.clear();
        self.collect_wishes(row);
        self.openings.clear();
        for place in 0..self.wishes.len() {
            let jump = self.jump_for(self.wishes[place]);
            self.openings.push((jump, self.wishes[place].hurdle));
        }
        // Less is a rounding error.
        let least_gain = 1e-6 * self.point.penalty(row) / self.point.excess(row) as f64;
        if let Some(&best) = self.openings.iter().min_by(|left, right| left.0.penalty.total_cmp(&right.0.penalty)) {
            if best.0.penalty <= -least_gain {
                self.make(best.0);
                return;
            }
            for chain in 0..self.style.chains {
                let any = self.openings[self.random.below(self.openings.len())];
                let (first, hurdle) = if chain == 0 { best } else { (self.vary(any.0), any.1) };
                if self.try_chain(first, hurdle, least_gain) {
                    return;
                }
            }
        }
        self.point.make_heavier(row, self.style.growth);
    }
}

#[cfg(test)]
mod tests {
    use super::super::network::{Meaning, Network};
    use super::super::testing::packing;
    use super::*;

    #[test]
    fn a_chain_swaps_two_items_where_no_jump_helps() {
        let (problem, lits) = packing(&[6, 5, 5, 4], 2, 10);
        let violations_left = |chains: usize| {
            let (mut point, mut random) = (Point::new(Network::new(&problem, &[])), Random::new(0));
            let start = [lits[0][0], lits[1][0], lits[2][1], lits[3][1]].map(|lit| lit.var());
            let is_set =
                |node: Node| matches!(point.network.units[node].meaning, Meaning::Boolean(var) if start.contains(&var));
            let wanted: Vec<i64> = point.network.free_nodes().map(|node| is_set(node).into()).collect();
            point.place(&wanted, &mut random);
            let mut walker = Walker::new(point, random, Style { samples: 4, chains, repairs: 1, growth: 1.0 });
            (0..20).for_each(|_| walker.step());
            walker.point.violated.len()
        };
        assert_eq!([0, 2].map(violations_left), [1, 0]);
    }
}
