//! The long sums among the constraints, seen as resources that decisions use up.

use super::constraint::Term;
use super::propagator::Integers;
use crate::cdcl::Trail;

/// A shorter sum is left to learning.
const SHORTEST: usize = 8;

/// A sum that must stay below a bound or a variable.
pub(crate) struct Sum {
    pub number: u32,
    /// What is left of it now.
    pub slack: i64,
    /// Whether its terms could take more than that.
    pub is_scarce: bool,
    /// Whether it mostly limits variables from above.
    pub is_upper: bool,
    pub length: usize,
    /// What its largest term could take.
    pub largest: i64,
}

impl Integers {
    /// The terms of a constraint without the variable that it defines, which is the latest.
    fn summands(&self, number: u32) -> impl Iterator<Item = &Term> + Clone {
        let places = &self.linears[number as usize].terms;
        let terms = &self.terms[places.start as usize..places.end as usize];
        terms.iter().filter(move |term| term.var != self.linears[number as usize].latest)
    }

    pub fn sums(&self, trail: &Trail) -> Vec<Sum> {
        let long = (0..)
            .zip(&self.linears)
            .filter(|(_, linear)| linear.terms.len() > SHORTEST && trail.is_true(linear.condition));
        let sum = |(number, slack, length): (u32, i64, usize)| {
            let spreads = self
                .summands(number)
                .map(|term| term.factor * (self.bounds.high(term.var) - self.bounds.low(term.var)));
            let is_upper = 2 * self.summands(number).filter(|term| term.var.is_positive()).count() >= length;
            Sum {
                number,
                slack,
                is_scarce: spreads.clone().sum::<i64>() > slack,
                is_upper,
                length,
                largest: spreads.max().unwrap_or(0),
            }
        };
        long.map(|(number, linear)| sum((number, linear.slack, linear.terms.len()))).collect()
    }

    pub fn slack(&self, number: u32) -> i64 {
        self.linears[number as usize].slack
    }

    /// What the changes on a level have taken from the long sums. A sum may come more than once.
    pub fn uses(&self, level: u32) -> impl Iterator<Item = (u32, i64)> {
        self.bounds.changes.iter().rev().take_while(move |change| change.level == level).flat_map(|change| {
            let is_summand = |&&(number, _): &&(u32, i64)| {
                let linear = &self.linears[number as usize];
                linear.terms.len() > SHORTEST && linear.latest != change.var
            };
            self.occurrences
                .get(change.var.index())
                .iter()
                .filter(is_summand)
                .map(|&(number, factor)| (number, factor * (change.new - change.old)))
                .collect::<Vec<_>>()
        })
    }
}
