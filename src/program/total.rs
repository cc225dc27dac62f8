//! The arithmetic of aggregates.

use std::cmp::Ordering;

use super::expr::{Fault, Operand};
use crate::symbol::{Symbol, Symbols};
use crate::syntax::Span;
use crate::syntax::ast::Function;

pub(crate) fn operand(symbol: Symbol, symbols: &Symbols) -> Operand {
    symbols.as_integer(symbol).map_or(Operand::Other(symbol), Operand::Integer)
}

pub(crate) fn order(left: Operand, right: Operand, symbols: &Symbols) -> Ordering {
    // All integers stand in the same place among the other terms.
    let stand_in = |operand| if let Operand::Other(symbol) = operand { symbol } else { Symbol::ZERO };
    match (left, right) {
        (Operand::Integer(left), Operand::Integer(right)) => left.cmp(&right),
        _ => symbols.compare(stand_in(left), stand_in(right)),
    }
}

/// The value of an aggregate without elements.
pub(crate) fn empty(function: Function) -> Operand {
    match function {
        Function::Min => Operand::Other(Symbol::SUPREMUM),
        Function::Max => Operand::Other(Symbol::INFIMUM),
        Function::Count | Function::Sum | Function::SumPlus => Operand::Integer(0),
    }
}

/// What a tuple with this first term adds to a count or a sum.
pub(crate) fn addend(function: Function, weight: Symbol, symbols: &Symbols) -> i64 {
    match function {
        Function::Sum => symbols.as_integer(weight).unwrap_or(0),
        Function::SumPlus => symbols.as_integer(weight).unwrap_or(0).max(0),
        _ => 1,
    }
}

/// The value of an aggregate with one more tuple.
#[inline]
pub(crate) fn add(
    function: Function,
    total: Operand,
    weight: Symbol,
    symbols: &Symbols,
    span: Span,
) -> Result<Operand, Fault> {
    match (function, total) {
        (Function::Min | Function::Max, _) => {
            let weight = operand(weight, symbols);
            Ok(if order(weight, total, symbols).is_lt() == (function == Function::Min) { weight } else { total })
        }
        (_, Operand::Integer(sum)) => {
            sum.checked_add(addend(function, weight, symbols)).map(Operand::Integer).ok_or(Fault::Overflow(span))
        }
        (_, Operand::Other(_)) => unreachable!("counts and sums are integers"),
    }
}
