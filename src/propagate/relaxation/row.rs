//! Linear constraints on integer columns, exactly.

/// No row's terms and sides may add up to more, so that any sum over one row fits in 128 bits with room for a multiplier.
const LARGEST: f64 = (1u128 << 90) as f64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Domain {
    pub low: i64,
    pub high: i64,
}

impl Domain {
    pub const BOOLEAN: Self = Self { low: 0, high: 1 };

    pub fn is_fixed(self) -> bool {
        self.low == self.high
    }

    pub fn width(self) -> i128 {
        i128::from(self.high) - i128::from(self.low)
    }

    pub fn magnitude(self) -> f64 {
        self.low.unsigned_abs().max(self.high.unsigned_abs()).max(1) as f64
    }

    /// The value that makes a term with this factor least.
    #[inline]
    pub fn cheapest(self, factor: i128) -> i128 {
        i128::from(if factor > 0 { self.low } else { self.high })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Term {
    pub column: u32,
    pub factor: i64,
}

impl Term {
    #[inline]
    pub fn index(self) -> usize {
        self.column as usize
    }
}

/// The least and the greatest sum.
pub(super) fn hull(terms: &[Term], domains: &[Domain]) -> [i128; 2] {
    terms.iter().fold([0, 0], |[least, most], term| {
        let (domain, factor) = (domains[term.index()], i128::from(term.factor));
        [least + factor * domain.cheapest(factor), most + factor * domain.cheapest(-factor)]
    })
}

/// No part of the sum is further from zero.
pub(super) fn magnitude(terms: &[Term], domains: &[Domain]) -> f64 {
    terms.iter().map(|term| term.factor.unsigned_abs() as f64 * domains[term.index()].magnitude()).sum()
}

pub(super) fn activity(terms: &[Term], values: &[f64]) -> f64 {
    terms.iter().map(|term| term.factor as f64 * values[term.index()]).sum()
}

/// The greatest common divisor of the factors, or 1.
pub(super) fn divisor(terms: &[Term]) -> i64 {
    let mut common = 0;
    for term in terms {
        let mut other = term.factor.abs();
        while other != 0 {
            (common, other) = (other, common % other);
        }
        if common == 1 {
            break;
        }
    }
    common.max(1)
}

/// A sum in the making. A column may come several times. It notices an overflow, and then becomes nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Draft {
    terms: Vec<(u32, i128)>,
    constant: i128,
    has_overflowed: bool,
}

impl Draft {
    pub fn add_term(&mut self, column: u32, factor: i128) {
        self.terms.push((column, factor));
    }

    pub fn add_product(&mut self, one: i128, other: i128) {
        let sum = one.checked_mul(other).and_then(|product| self.constant.checked_add(product));
        self.constant = self.checked(sum);
    }

    pub fn add_terms(&mut self, multiple: i128, terms: &[Term]) {
        for term in terms {
            let factor = self.checked(multiple.checked_mul(term.factor.into()));
            self.add_term(term.column, factor);
        }
    }

    pub fn add_sum(&mut self, multiple: i128, sum: &Sum) {
        self.add_terms(multiple, &sum.terms);
        self.add_product(multiple, sum.constant);
    }

    fn checked(&mut self, result: Option<i128>) -> i128 {
        self.has_overflowed |= result.is_none();
        result.unwrap_or(0)
    }

    /// Combines the terms and drops the fixed ones. Gives nothing if the numbers are too large.
    pub fn finish(mut self, domains: &[Domain]) -> Option<Sum> {
        let mut all = std::mem::take(&mut self.terms);
        all.sort_unstable_by_key(|term| term.0);
        let mut terms = Vec::with_capacity(all.len());
        for same in all.chunk_by(|left, right| left.0 == right.0) {
            let column = same[0].0;
            let factor = same.iter().try_fold(0i128, |sum, term| sum.checked_add(term.1))?;
            if domains[column as usize].is_fixed() {
                self.add_product(factor, domains[column as usize].low.into());
            } else if factor != 0 {
                terms.push(Term { column, factor: i64::try_from(factor).ok().filter(|&it| it != i64::MIN)? });
            }
        }
        let fits = !self.has_overflowed && magnitude(&terms, domains) + (self.constant as f64).abs() <= LARGEST;
        fits.then_some(Sum { terms, constant: self.constant })
    }
}

/// The terms are in the order of their columns.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Sum {
    pub terms: Vec<Term>,
    pub constant: i128,
}

impl Sum {
    pub fn value(&self, values: &[f64]) -> f64 {
        activity(&self.terms, values) + self.constant as f64
    }

    pub fn hull(&self, domains: &[Domain]) -> [i128; 2] {
        hull(&self.terms, domains).map(|end| end + self.constant)
    }
}

/// The terms add up to at least `low` and at most `high`. They have no common divisor, and the first is positive.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Row {
    pub terms: Vec<Term>,
    pub low: Option<i128>,
    pub high: Option<i128>,
}

impl Row {
    /// The row that keeps a sum within these sides, unless the domains do that.
    pub fn new(sum: Sum, low: Option<i128>, high: Option<i128>, domains: &[Domain]) -> Option<Self> {
        let [least, most] = sum.hull(domains);
        let low = low.filter(|&low| low > least).map(|low| low.min(most + 1) - sum.constant);
        let high = high.filter(|&high| high < most).map(|high| high.max(least - 1) - sum.constant);
        let mut row = Self { terms: sum.terms, low, high };
        match (low, high) {
            (None, None) => return None,
            (Some(_), Some(_)) => {}
            (None, Some(high)) => row.high = Some(tighten(&mut row.terms, high, domains)),
            (Some(low), None) => {
                row.negate();
                row.high = Some(tighten(&mut row.terms, -low, domains));
            }
        }
        let divisor = divisor(&row.terms);
        if divisor > 1 {
            row.terms.iter_mut().for_each(|term| term.factor /= divisor);
            row.low = row.low.map(|low| -(-low).div_euclid(divisor.into()));
            row.high = row.high.map(|high| high.div_euclid(divisor.into()));
        }
        if row.terms.first().is_some_and(|term| term.factor < 0) {
            row.negate();
        }
        Some(row)
    }

    /// The row that keeps a sum at or below zero.
    pub fn at_most_zero(draft: Draft, domains: &[Domain]) -> Option<Self> {
        Self::new(draft.finish(domains)?, None, Some(0), domains)
    }

    fn negate(&mut self) {
        self.terms.iter_mut().for_each(|term| term.factor = -term.factor);
        (self.low, self.high) = (self.high.map(|high| -high), self.low.map(|low| -low));
    }

    /// Each side as a sign and a bound: the terms times the sign are at most the bound.
    pub fn sides(&self) -> impl Iterator<Item = (i128, i128)> + use<> {
        self.high.map(|high| (1, high)).into_iter().chain(self.low.map(|low| (-1, -low)))
    }

    /// Whether no sum lies between its sides.
    pub fn is_contradictory(&self) -> bool {
        match (self.low, self.high) {
            _ if self.terms.is_empty() => true,
            (Some(low), Some(high)) => low > high,
            _ => false,
        }
    }

    pub fn norm(&self) -> f64 {
        self.terms.iter().map(|term| (term.factor as f64).powi(2)).sum::<f64>().sqrt()
    }

    /// By how much a point is beyond a side.
    pub fn violation(&self, values: &[f64]) -> f64 {
        let activity = activity(&self.terms, values);
        self.sides().map(|(sign, bound)| sign as f64 * activity - bound as f64).fold(f64::MIN, f64::max)
    }
}

/// A term that satisfies `terms <= high` by one step from its worst value needs no larger factor than does just that
/// (Savelsbergh). Gives the new bound.
fn tighten(terms: &mut [Term], mut high: i128, domains: &[Domain]) -> i128 {
    let excess = hull(terms, domains)[1] - high;
    debug_assert!(excess > 0);
    for term in terms.iter_mut().filter(|term| i128::from(term.factor.abs()) > excess) {
        let (old, new) = (i128::from(term.factor), i128::from(term.factor.signum()) * excess);
        high -= (old - new) * domains[term.index()].cheapest(-old);
        term.factor = new as i64;
    }
    high
}

#[cfg(test)]
mod tests {
    use super::super::testing::{points, random_domains, random_sum, satisfies, total};
    use super::*;
    use crate::base::Random;

    #[test]
    fn a_row_allows_just_the_points_that_its_sum_does() {
        let mut random = Random::new(1);
        for _ in 0..2000 {
            let domains = random_domains(3, &mut random);
            let sum = random_sum(&domains, 9, &mut random);
            let [low, high] = [(); 2].map(|()| (random.below(3) > 0).then(|| random.below(30) as i128 - 15));
            let row = Row::new(sum.clone(), low, high, &domains);
            for point in points(&domains) {
                let value = total(&sum.terms, &point) + sum.constant;
                let is_allowed = low.is_none_or(|low| low <= value) && high.is_none_or(|high| value <= high);
                assert_eq!(row.as_ref().is_none_or(|row| satisfies(row, &point)), is_allowed);
            }
        }
    }

    #[test]
    fn a_sum_that_is_too_large_becomes_nothing() {
        let domains = [Domain { low: 0, high: 1 << 59 }];
        for (factor, multiple) in [(1 << 40, 1), (i64::MAX, 2), (i64::MAX, i128::MAX)] {
            let mut draft = Draft::default();
            draft.add_terms(multiple, &[Term { column: 0, factor }]);
            assert_eq!(draft.finish(&domains), None);
        }
    }
}
