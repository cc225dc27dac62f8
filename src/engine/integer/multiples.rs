//! Sums that must hit a value which their factors cannot make, as 10x + 20y + 50z cannot make 4,873.
//!
//! Bounds alone refute that only value by value. But the terms that are still open change the sum by multiples of their
//! greatest common divisor, so one of those has to lead into its range.

use super::bounds::{Bound, Bounds};
use crate::problem::{Form, IntVar, gcd};

/// A sum with its terms. Linear constraints say that they are equal.
#[derive(Clone)]
pub(crate) struct Multiples {
    sum: IntVar,
    /// With the least factors first.
    terms: Vec<(IntVar, i64)>,
}

impl Multiples {
    /// `None` unless two terms could be counted up against each other for long. The form has no constant.
    pub fn new(sum: IntVar, form: &Form, bounds: &Bounds) -> Option<Self> {
        debug_assert_eq!(form.constant, 0);
        let is_wide = |&&(var, factor): &&(IntVar, i128)| factor.abs() > 1 && bounds.high(var) - bounds.low(var) > 1;
        form.terms.iter().filter(is_wide).nth(1)?;
        let mut terms: Vec<_> = form.terms.iter().map(|&(var, factor)| (var, factor as i64)).collect();
        terms.sort_by_key(|term| term.1.abs());
        Some(Self { sum, terms })
    }

    pub fn vars(&self) -> impl Iterator<Item = IntVar> {
        self.terms.iter().map(|term| term.0).chain([self.sum])
    }

    /// A bound that the sum cannot have, with the bounds that it follows from.
    pub fn contradiction(&self, bounds: &Bounds) -> Option<(Bound, Vec<Bound>)> {
        let (low, high) = (bounds.low(self.sum), bounds.high(self.sum));
        let is_open = |term: &&(IntVar, i64)| bounds.low(term.0) < bounds.high(term.0);
        let narrow = |step: i64, term: &(IntVar, i64)| {
            Some(gcd(step.into(), term.1.into()) as i64).filter(|&step| step > high - low + 1)
        };
        let step = self.terms.iter().filter(is_open).try_fold(0, narrow).filter(|&step| step > 0)?;
        let odd = self.terms.iter().filter(|term| term.1 % step != 0);
        let offset: i64 = odd.clone().map(|&(var, factor)| factor * bounds.low(var)).sum();
        let next = low + (offset - low).rem_euclid(step);
        (next > high).then(|| {
            let fixed = odd.flat_map(|term| [term.0, !term.0]).map(|var| (var, bounds.low(var)));
            ((self.sum, next), fixed.chain([(self.sum, next - step + 1)]).collect())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Lit;
    use crate::engine::{Engine, Outcome};
    use crate::propagate::Encoder;

    #[test]
    fn only_the_terms_that_are_no_multiples_are_blamed() {
        let contradiction = |low, high| {
            let mut bounds = Bounds::default();
            let vars = [(2, 2), (0, 9), (0, 9), (4, 4)].map(|(low, high)| bounds.add(low, high));
            let form = Form { terms: vars.into_iter().zip([3, -20, 50, 30]).collect(), constant: 0 };
            let sum = bounds.add(low, high);
            (Multiples::new(sum, &form, &bounds).unwrap().contradiction(&bounds), vars[0], sum)
        };
        let (found, odd, sum) = contradiction(-2, 5);
        assert_eq!(found, Some(((sum, 6), vec![(odd, 2), (!odd, -2), (sum, -3)])));
        assert_eq!([contradiction(-4, 3).0, contradiction(-2, 6).0], [None, None]);
    }

    #[test]
    fn change_is_given_after_a_few_conflicts() {
        let (mut encoder, mut engine, mut paid) = (Encoder::default(), Engine::default(), Form::constant(-48_763));
        for coin in [1, 2, 5, 10, 20, 50, 100, 200] {
            paid.add(coin, &Form::of(Encoder::new_var([0, 500], &mut engine).unwrap()));
        }
        let paid = encoder.view(paid, &mut engine).unwrap().form();
        Encoder::equate_if(Lit::TRUE, &paid, &Form::default(), &mut engine).unwrap();
        assert_eq!(engine.run(&[], 1_000_000).unwrap(), Outcome::Model);
        assert!(engine.cdcl.conflicts < 100);
    }
}
