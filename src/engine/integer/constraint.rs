//! The constraints on integer variables, and the bounds that those without a sum imply.

use std::ops::Range;

use super::bounds::{Bound, Bounds};
use super::multiples::Multiples;
use crate::base::Lit;
use crate::problem::IntVar;

/// The factor is positive.
#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub var: IntVar,
    pub factor: i64,
    /// By how much it could vary when it was added.
    pub spread: i64,
}

/// If the condition is true, the terms add up to at most `most`.
#[derive(Clone)]
pub(crate) struct Linear {
    pub condition: Lit,
    /// Ordered by spread, widest first.
    pub terms: Range<u32>,
    pub most: i64,
    /// What is left of `most` with every term at its lower bound, and the first term's spread.
    pub slack: i64,
    pub widest: i64,
    pub is_queued: bool,
}

/// A variable plus a constant.
#[derive(Clone, Copy)]
pub(crate) struct Operand(pub IntVar, pub i64);

impl Operand {
    fn low(self, bounds: &Bounds) -> i64 {
        bounds.low(self.0) + self.1
    }

    fn high(self, bounds: &Bounds) -> i64 {
        bounds.high(self.0) + self.1
    }

    fn at_least(self, value: i64) -> Bound {
        (self.0, value - self.1)
    }

    fn at_most(self, value: i64) -> Bound {
        (!self.0, self.1 - value)
    }
}

#[derive(Clone)]
pub(crate) enum Nonlinear {
    /// The first is at most the greatest of the others. Linear constraints say that it is at least that.
    Maximum(Operand, Vec<Operand>),
    /// The first is the product of the others, which are not negative.
    Product(Operand, [Operand; 2]),
    /// What follows from linear constraints, but not from their bounds.
    Multiples(Multiples),
}

impl Nonlinear {
    /// The variables whose rising bounds matter.
    pub fn watched(&self) -> Vec<IntVar> {
        match self {
            Self::Maximum(greatest, all) => all.iter().map(|operand| !operand.0).chain([greatest.0]).collect(),
            Self::Product(product, factors) => {
                factors.iter().chain([product]).flat_map(|operand| [operand.0, !operand.0]).collect()
            }
            Self::Multiples(multiples) => multiples.vars().flat_map(|var| [var, !var]).collect(),
        }
    }

    /// A bound that follows and does not hold yet, with the bounds that it follows from.
    pub fn consequence(&self, bounds: &Bounds) -> Option<(Bound, Vec<Bound>)> {
        let is_new = |(var, bound): Bound| bound > bounds.low(var);
        match *self {
            Self::Maximum(greatest, ref all) => {
                let (low, high) = (greatest.low(bounds), all.iter().map(|operand| operand.high(bounds)).max()?);
                if is_new(greatest.at_most(high)) {
                    let high = high.max(low - 1);
                    return Some((greatest.at_most(high), all.iter().map(|operand| operand.at_most(high)).collect()));
                }
                let mut able = all.iter().filter(|operand| operand.high(bounds) >= low);
                let only = able.next().filter(|only| is_new(only.at_least(low)) && able.next().is_none())?;
                let others =
                    all.iter().filter(|operand| operand.high(bounds) < low).map(|operand| operand.at_most(low - 1));
                Some((only.at_least(low), others.chain([greatest.at_least(low)]).collect()))
            }
            Self::Product(product, [x, y]) => {
                let (low, high) =
                    (|of: Operand| of.at_least(of.low(bounds)), |of: Operand| of.at_most(of.high(bounds)));
                let of_product = [
                    Some((product.at_least(x.low(bounds) * y.low(bounds)), [low(x), low(y)])),
                    Some((product.at_most(x.high(bounds) * y.high(bounds)), [high(x), high(y)])),
                ];
                let of_factor = |own: Operand, other: Operand| {
                    let least = (product.low(bounds) + other.high(bounds) - 1).checked_div(other.high(bounds));
                    let most = product.high(bounds).checked_div(other.low(bounds));
                    [
                        least.map(|least| (own.at_least(least), [low(product), high(other)])),
                        most.map(|most| (own.at_most(most), [high(product), low(other)])),
                    ]
                };
                let mut all = [of_product, of_factor(x, y), of_factor(y, x)].into_iter().flatten().flatten();
                all.find(|found| is_new(found.0)).map(|(bound, reason)| (bound, reason.into()))
            }
            Self::Multiples(ref multiples) => multiples.contradiction(bounds),
        }
    }

    pub fn holds(&self, value: impl Fn(IntVar) -> i64) -> bool {
        let value = |operand: &Operand| value(operand.0) + operand.1;
        match self {
            Self::Maximum(greatest, all) => all.iter().any(|operand| value(operand) >= value(greatest)),
            Self::Product(product, [x, y]) => value(product) == value(x) * value(y),
            Self::Multiples(_) => true,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_only_operand_that_can_be_the_greatest_must_be() {
        let mut bounds = Bounds::default();
        let [greatest, small, large] = [(5, 9), (0, 4), (0, 9)].map(|(low, high)| Operand(bounds.add(low, high), 0));
        let found = Nonlinear::Maximum(greatest, vec![small, large]).consequence(&bounds);
        assert_eq!(found, Some((large.at_least(5), vec![small.at_most(4), greatest.at_least(5)])));
    }

    #[test]
    fn a_factor_is_at_least_the_quotient_rounded_up() {
        let mut bounds = Bounds::default();
        let [product, x, y] = [(7, 9), (0, 3), (0, 3)].map(|(low, high)| Operand(bounds.add(low, high), 0));
        assert_eq!(Nonlinear::Product(product, [x, y]).consequence(&bounds).unwrap().0, x.at_least(3));
    }
}
