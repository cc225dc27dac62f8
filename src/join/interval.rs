//! The interval to which comparisons confine a variable, as in `X < Y, Y < X+3` or `|X-Y| < 3`.
//!
//! A search can then take only the values in it, instead of scanning a relation. The comparisons are still tested
//! afterwards, so an interval may be too wide, but never too narrow.

use super::premise::Premise;
use crate::program::{Builtin, Expr, Slot};
use crate::symbol::{Symbol, Symbols};
use crate::syntax::ast::{Comparison, UnaryOp};

/// A constant plus variables with their factors, ordered by variable.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Linear {
    constant: i128,
    terms: Vec<(Slot, i128)>,
}

impl Linear {
    /// The sum of the expressions with their factors, if that is linear.
    fn new(summands: &[(i128, &Expr)], constant: i128, symbols: &Symbols) -> Option<Self> {
        let (mut parts, mut linear) = (Vec::new(), Self { constant, terms: Vec::new() });
        summands.iter().for_each(|(factor, expr)| expr.summands(*factor, symbols, &mut parts));
        for (factor, part) in parts {
            match part {
                Expr::Const(symbol) => linear.constant += factor * i128::from(symbols.as_integer(symbol)?),
                Expr::Var(slot) => match linear.terms.binary_search_by_key(&slot, |term| term.0) {
                    Ok(place) => linear.terms[place].1 += factor,
                    Err(place) => linear.terms.insert(place, (slot, factor)),
                },
                _ => return None,
            }
        }
        Some(linear)
    }

    /// `None` if a variable is no integer.
    pub fn value(&self, slots: &[Symbol], symbols: &Symbols) -> Option<i128> {
        let add = |sum, &(slot, factor): &(Slot, i128)| {
            Some(sum + factor * i128::from(symbols.as_integer(slots[slot as usize])?))
        };
        self.terms.iter().try_fold(self.constant, add)
    }
}

#[derive(Debug, PartialEq)]
pub(super) struct Interval {
    pub low: Linear,
    pub high: Linear,
}

impl Interval {
    /// The narrowest interval for a variable that the premises give in terms of bound ones.
    pub fn of(slot: Slot, premises: &[Premise], bound: &[bool], symbols: &Symbols) -> Option<Self> {
        let [lows, highs] = Self::ends(slot, premises, bound, symbols);
        let pairs = lows.iter().flat_map(|low| highs.iter().map(|high| Self { low: low.clone(), high: high.clone() }));
        pairs.min_by_key(|interval| interval.width().unwrap_or(u64::MAX))
    }

    /// That of a range, if its ends are linear.
    pub fn between([low, high]: &[Expr; 2], symbols: &Symbols) -> Option<Self> {
        Some(Self { low: Linear::new(&[(1, low)], 0, symbols)?, high: Linear::new(&[(1, high)], 0, symbols)? })
    }

    /// An interval with only one end, which depends on a bound variable, as for `X < Y`.
    pub fn half_open(slot: Slot, premises: &[Premise], bound: &[bool], symbols: &Symbols) -> Option<Self> {
        let ends = Self::ends(slot, premises, bound, symbols);
        let [low, high] = ends.map(|ends| ends.into_iter().find(|end| !end.terms.is_empty()));
        let endless = |end: i64| Linear { constant: end.into(), terms: Vec::new() };
        (low.is_some() || high.is_some())
            .then(|| Self { low: low.unwrap_or(endless(i64::MIN)), high: high.unwrap_or(endless(i64::MAX)) })
    }

    /// The lower and the upper bounds.
    fn ends(slot: Slot, premises: &[Premise], bound: &[bool], symbols: &Symbols) -> [Vec<Linear>; 2] {
        let (mut lows, mut highs) = (Vec::new(), Vec::new());
        for mut natural in premises.iter().flat_map(|premise| naturals(premise, slot, symbols)) {
            let Some(place) = natural.terms.iter().position(|term| term.0 == slot) else { continue };
            let factor = natural.terms.remove(place).1;
            if factor.abs() == 1 && natural.terms.iter().all(|term| bound[term.0 as usize]) {
                natural.constant *= -factor;
                natural.terms.iter_mut().for_each(|term| term.1 *= -factor);
                if factor > 0 { &mut lows } else { &mut highs }.push(natural);
            }
        }
        [lows, highs]
    }

    /// The number of its values, if that is the same for all bindings. Only integers can then meet the comparisons,
    /// since at least one of them has arithmetic. That is not so for `X <= Y, Y <= X`.
    pub fn width(&self) -> Option<u64> {
        let is_constant = self.low.terms == self.high.terms && self.low != self.high;
        is_constant.then(|| (self.high.constant - self.low.constant + 1).clamp(0, i64::MAX.into()) as u64)
    }

    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        self.low.terms.iter().chain(&self.high.terms).map(|term| term.0)
    }
}

/// The linear expressions that are not negative if the premise holds for integers. A range over the `sought` variable gives
/// none, since it is a search itself.
fn naturals(premise: &Premise, sought: Slot, symbols: &Symbols) -> Vec<Linear> {
    match premise {
        Premise::Builtin(Builtin::Compare(comparison, left, right, _)) => {
            differences(*comparison, left, right, symbols)
        }
        Premise::Builtin(Builtin::Range(slot, ends, _)) if *slot != sought => {
            let within = |(end, comparison)| differences(comparison, end, &Expr::Var(*slot), symbols);
            ends.iter().zip([Comparison::LessEqual, Comparison::GreaterEqual]).flat_map(within).collect()
        }
        _ => Vec::new(),
    }
}

fn differences(comparison: Comparison, left: &Expr, right: &Expr, symbols: &Symbols) -> Vec<Linear> {
    let is_absolute = |expr: &Expr| matches!(expr, Expr::Unary(UnaryOp::Absolute, ..));
    let (less, greater, gap) = match comparison {
        Comparison::Less => (left, right, 1),
        Comparison::Greater => (right, left, 1),
        Comparison::LessEqual => (left, right, 0),
        Comparison::GreaterEqual => (right, left, 0),
        Comparison::Equal if is_absolute(left) => (left, right, 0),
        Comparison::Equal if is_absolute(right) => (right, left, 0),
        Comparison::Equal | Comparison::NotEqual => return Vec::new(),
    };
    let below = |factor, less| Linear::new(&[(1, greater), (factor, less)], -gap, symbols);
    match less {
        Expr::Unary(UnaryOp::Absolute, operand, _) => {
            [-1, 1].into_iter().filter_map(|sign| below(sign, operand)).collect()
        }
        _ => below(-1, less).into_iter().collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::testing::compiled;

    /// The interval of `Y` for `X = 10`, with its width. A range has a third variable, which equals `X`.
    fn interval(comparisons: &str) -> Option<(i128, i128, Option<u64>)> {
        let (program, mut symbols) = (compiled(&format!(":- p(X,Y), {comparisons}.")), Symbols::default());
        let premises: Vec<_> = program.rules[0].body.builtins.iter().cloned().map(Premise::Builtin).collect();
        let (interval, slots) = (Interval::of(1, &premises, &[true, false, true], &symbols)?, [symbols.integer(10); 3]);
        Some((interval.low.value(&slots, &symbols)?, interval.high.value(&slots, &symbols)?, interval.width()))
    }

    #[test]
    fn comparisons_of_any_spelling_confine_a_variable() {
        assert_eq!(interval("X < Y, Y < X+3"), Some((11, 12, Some(2))));
        assert_eq!(interval("3 > |X-Y|"), Some((8, 12, Some(5))));
        assert_eq!(interval("Y > 0, X-2 <= Y, X-Y >= 0"), Some((8, 10, Some(3))));
        assert_eq!(interval("X = Y-1..Y+2"), Some((8, 11, Some(4))));
        assert_eq!(interval("X <= Y, Y < 2*X"), Some((10, 19, None)));
        assert_eq!([interval("X < Y"), interval("X < Y, Y*Y < X")], [None, None]);
    }
}
