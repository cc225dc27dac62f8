//! Giving the integer variables their values, once every Boolean variable has one.
//!
//! A variable is tried at its lower bound, or at the value that it is guided to. If that fails, its domain is halved from
//! then on, at round numbers, so that the same literals serve again and again.

use super::propagator::Integers;
use crate::base::{Buffer, Lit};
use crate::cdcl::Cdcl;
use crate::engine::Engine;
use crate::problem::IntVar;

#[derive(Debug, PartialEq)]
pub(crate) enum Valuation {
    Decide(Lit),
    /// A constraint has been woken.
    Propagate,
    /// The lower bounds are a model.
    Complete,
}

#[derive(Default)]
pub(crate) struct Valuer {
    is_halved: Buffer<bool>,
    last: Option<(usize, Lit)>,
    /// No variable before this one is open, unless there have been more `backjumps`.
    next: usize,
    backjumps: u64,
    /// The linear constraint that was last found violated.
    suspect: usize,
}

impl Valuer {
    /// With `is_exact` every variable is fixed, as enumeration needs it.
    pub fn next(&mut self, is_exact: bool, Engine { cdcl, propagators, .. }: &mut Engine) -> Valuation {
        let integers = &mut propagators.integers;
        self.is_halved.resize(integers.vars(), false);
        if let Some((number, _)) = self.last.take().filter(|last| !cdcl.trail.is_true(last.1)) {
            self.is_halved[number] = true;
        }
        if std::mem::replace(&mut self.backjumps, cdcl.backjumps) != cdcl.backjumps {
            self.next = 0;
        }
        let is_fixed = |number: &usize| {
            integers.bounds.low(IntVar::numbered(*number)) == integers.bounds.high(IntVar::numbered(*number))
        };
        self.next += (self.next..integers.vars()).take_while(is_fixed).count();
        let is_open = self.next < integers.vars();
        if !(is_open && is_exact) {
            match self.violated(integers, cdcl) {
                None => return Valuation::Complete,
                Some(_) if is_open => {}
                Some(number) => {
                    match number.checked_sub(integers.linears.len()) {
                        Some(number) => integers.wake_nonlinear(number as u32),
                        None => integers.wake(number as u32),
                    }
                    return Valuation::Propagate;
                }
            }
        }
        let var = IntVar::numbered(self.next);
        let (low, high) = (integers.bounds.low(var), integers.bounds.high(var));
        let target =
            integers.guide.get(self.next).filter(|_| cdcl.order.is_guided).map_or(low, |&value| value.clamp(low, high));
        let split = if self.is_halved[self.next] { roundest(low + 1, high) } else { (target + 1).min(high) };
        let lit = integers.literal(var, split, false, cdcl).with(target >= split);
        self.last = Some((self.next, lit));
        Valuation::Decide(lit)
    }

    /// A constraint that the lower bounds violate. The linear ones are numbered first.
    fn violated(&mut self, integers: &Integers, cdcl: &mut Cdcl) -> Option<usize> {
        let count = integers.linears.len() + integers.nonlinears.len();
        let mut looked = 0;
        let is_violated = |&number: &usize| match integers.linears.get(number) {
            Some(linear) => {
                let terms = &integers.terms[linear.terms.start as usize..linear.terms.end as usize];
                looked += terms.len() as u64;
                cdcl.trail.is_true(linear.condition)
                    && terms.iter().map(|term| term.factor * integers.value_of(term.var)).sum::<i64>() > linear.most
            }
            None => !integers.nonlinears[number - integers.linears.len()].0.holds(|var| integers.value_of(var)),
        };
        let found = (self.suspect..count).chain(0..self.suspect).find(is_violated);
        cdcl.add_work(looked / 4);
        self.suspect = found.unwrap_or(0);
        found
    }
}

/// The number between the two with the most zeros at its end.
fn roundest(low: i64, high: i64) -> i64 {
    match (low - 1) ^ high {
        ..0 => 0,
        differing => high >> differing.ilog2() << differing.ilog2(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn domains_are_split_at_round_numbers() {
        assert_eq!(
            [(5, 5), (5, 7), (8, 15), (9, 100), (-3, 9), (-7, -1)].map(|(low, high)| roundest(low, high)),
            [5, 6, 8, 64, 0, -4]
        );
    }
}
