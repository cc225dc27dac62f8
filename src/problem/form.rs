//! Linear expressions over integer variables.

use std::ops::Not;

use smallvec::SmallVec;

/// An integer variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct IntVar(pub(crate) u32);

impl IntVar {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    /// The same for a variable and its negation.
    #[inline]
    pub fn number(self) -> usize {
        self.index() / 2
    }

    pub fn numbered(number: usize) -> Self {
        Self(2 * number as u32)
    }

    #[inline]
    pub(crate) fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }
}

impl Not for IntVar {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A constant plus variables with their factors.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Form {
    pub terms: SmallVec<[(IntVar, i128); 1]>,
    pub constant: i128,
}

impl Form {
    pub fn constant(constant: i128) -> Self {
        Self { terms: SmallVec::new(), constant }
    }

    pub fn of(var: IntVar) -> Self {
        Self { terms: [(var, 1)].into(), constant: 0 }
    }

    /// The terms are only appended.
    pub fn add(&mut self, factor: i128, other: &Self) {
        self.terms.extend(other.terms.iter().map(|&(var, own)| (var, own * factor)));
        self.constant += other.constant * factor;
    }

    pub fn plus(&self, factor: i128, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.add(factor, other);
        sum
    }

    pub fn times(&self, factor: i128) -> Self {
        Self::default().plus(factor, self)
    }

    pub fn shifted(&self, by: i128) -> Self {
        self.plus(1, &Self::constant(by))
    }

    /// Orders the terms, with one for each variable.
    pub(crate) fn combine(&mut self) {
        self.terms.sort_unstable();
        let sums = self
            .terms
            .chunk_by(|left, right| left.0 == right.0)
            .map(|same| (same[0].0, same.iter().map(|term| term.1).sum()));
        self.terms = sums.filter(|term| term.1 != 0).collect();
    }

    /// The factor that combined terms have in common, and the terms without it. The first of those is positive.
    pub(crate) fn primitive(&self) -> (i128, Self) {
        let factor = self.terms.iter().fold(0, |common, term| gcd(common, term.1)) * self.terms[0].1.signum();
        (factor, Self { terms: self.terms.iter().map(|&(var, own)| (var, own / factor)).collect(), constant: 0 })
    }
}

pub(crate) fn gcd(mut one: i128, mut other: i128) -> i128 {
    while other != 0 {
        (one, other) = (other, one % other);
    }
    one.abs()
}

/// A form with at most one variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct View {
    /// With a positive factor.
    pub term: Option<(IntVar, i64)>,
    pub constant: i64,
}

impl View {
    /// The bound on its variable, if it has one, with which it is at least this.
    pub fn bound_for(self, least: i128) -> Option<(IntVar, i64)> {
        let (var, factor) = self.term?;
        let bound = -(i128::from(self.constant) - least).div_euclid(factor.into());
        Some((var, bound.clamp(-1 << 62, 1 << 62) as i64))
    }

    pub fn constant(constant: i64) -> Self {
        Self { term: None, constant }
    }

    pub fn form(self) -> Form {
        let term = |(var, factor): (IntVar, i64)| {
            if var.is_positive() { (var, factor.into()) } else { (!var, (-factor).into()) }
        };
        Form { terms: self.term.map(term).into_iter().collect(), constant: self.constant.into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn multiples_of_a_form_have_one_primitive() {
        let [x, y] = [0, 1].map(|number| Form::of(IntVar::numbered(number)));
        let mut form = y.times(9).plus(-6, &x).plus(-5, &y).shifted(7);
        form.combine();
        assert_eq!(form.primitive(), (-2, x.times(3).plus(-2, &y)));
    }
}
