//! Sets of numbers as runs of consecutive ones, and arithmetic on them.

use crate::program::arithmetic;
use crate::syntax::Span;
use crate::syntax::ast::{BinaryOp, UnaryOp};

/// In ascending order, with gaps between them. All numbers have 64 bits.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Runs(pub Vec<[i128; 2]>);

impl FromIterator<[i128; 2]> for Runs {
    /// The union, without what has more than 64 bits.
    fn from_iter<T: IntoIterator<Item = [i128; 2]>>(runs: T) -> Self {
        let narrow = |[low, high]: [i128; 2]| [low.max(i64::MIN.into()), high.min(i64::MAX.into())];
        let mut runs: Vec<_> = runs.into_iter().map(narrow).filter(|[low, high]| low <= high).collect();
        runs.sort_unstable();
        runs.dedup_by(|next, last| {
            let touches = next[0] <= last[1] + 1;
            if touches {
                last[1] = last[1].max(next[1]);
            }
            touches
        });
        Self(runs)
    }
}

impl Runs {
    pub fn of(run: [i128; 2]) -> Self {
        [run].into_iter().collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = [i128; 2]> + Clone {
        self.0.iter().copied()
    }

    pub fn count(&self) -> u128 {
        self.iter().map(|[low, high]| high.abs_diff(low) + 1).sum()
    }

    pub fn hull(&self) -> Option<[i128; 2]> {
        Some([self.0.first()?[0], self.0.last()?[1]])
    }

    pub fn within(&self, [least, most]: [i128; 2]) -> impl Iterator<Item = [i128; 2]> {
        self.iter().map(move |[low, high]| [low.max(least), high.min(most)])
    }

    fn points(&self) -> impl Iterator<Item = i128> + Clone {
        self.iter().flat_map(|[low, high]| low..=high)
    }

    pub fn unary(&self, op: UnaryOp) -> Self {
        let image = |[low, high]: [i128; 2]| match op {
            UnaryOp::Minus => [-high, -low],
            UnaryOp::Complement => [-high - 1, -low - 1],
            UnaryOp::Absolute => [low.max(-high).max(0), high.max(-low)],
        };
        self.iter().map(image).collect()
    }

    /// How many pairs [`Self::binary`] looks at.
    pub fn pairs(&self, op: BinaryOp, other: &Self) -> u128 {
        match op {
            BinaryOp::Add | BinaryOp::Subtract => (self.0.len() * other.0.len()) as u128,
            BinaryOp::Divide | BinaryOp::Modulo => self.0.len() as u128 * other.count(),
            _ => self.count().saturating_mul(other.count()),
        }
    }

    /// All results, and for a remainder perhaps some more.
    pub fn binary(&self, op: BinaryOp, other: &Self) -> Self {
        let with_runs = self.iter().flat_map(|x| other.iter().map(move |y| (x, y)));
        let with_divisors = self.iter().flat_map(|x| other.points().filter(|&y| y != 0).map(move |y| (x, y)));
        match op {
            BinaryOp::Add => with_runs.map(|(x, y)| [x[0] + y[0], x[1] + y[1]]).collect(),
            BinaryOp::Subtract => with_runs.map(|(x, y)| [x[0] - y[1], x[1] - y[0]]).collect(),
            BinaryOp::Divide => {
                with_divisors.map(|([low, high], y)| [(low / y).min(high / y), (low / y).max(high / y)]).collect()
            }
            BinaryOp::Modulo => {
                with_divisors.map(|([low, high], y)| [low.clamp(1 - y.abs(), 0), high.clamp(0, y.abs() - 1)]).collect()
            }
            _ => {
                let pairs = self.points().flat_map(|x| other.points().map(move |y| (x as i64, y as i64)));
                let results = pairs.filter_map(|(x, y)| arithmetic(op, x, y, Span::default()).ok());
                results.map(|value| [value.into(); 2]).collect()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Random;

    #[test]
    fn each_result_of_an_operation_is_in_its_runs() {
        let mut random = Random::new(1);
        let mut draw = || -> Runs {
            (0..2).map(|_| random.below(15) as i128 - 7).map(|low| [low, low + low.rem_euclid(4)]).collect()
        };
        for _ in 0..200 {
            let (left, right) = (draw(), draw());
            for op in [BinaryOp::Add, BinaryOp::Subtract, BinaryOp::Multiply, BinaryOp::Divide, BinaryOp::Modulo] {
                let pairs = left.points().flat_map(|x| right.points().map(move |y| (x as i64, y as i64)));
                let results = pairs.filter_map(|(x, y)| arithmetic(op, x, y, Span::default()).ok());
                let (exact, found): (Runs, _) =
                    (results.map(|value| [value.into(); 2]).collect(), left.binary(op, &right));
                let both: Runs = exact.iter().chain(found.iter()).collect();
                assert!(both == found && (op == BinaryOp::Modulo || exact == found), "{left:?} {op:?} {right:?}");
            }
        }
    }
}
