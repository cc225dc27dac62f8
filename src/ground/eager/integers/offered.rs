//! Reading the test that says which values a choice offers.

use crate::program::{Compiled, Mark, Operation, PredId};
use crate::symbol::{Symbol, Symbols};
use crate::syntax::ast::Comparison;

/// The place in a list that an operand stands for.
pub(super) fn numbered(operand: Symbol) -> usize {
    operand.small().expect("a place is a small number") as usize
}

/// The predicate that a total or a membership is about.
pub(super) fn table_of(operands: &[Symbol], program: &Compiled) -> PredId {
    program.numbers.tables[numbered(operands[0])]
}

/// The facts that a membership is about.
pub(super) struct Lookup {
    pub pred: PredId,
    /// `None` for the open column, and for any value.
    pub given: Vec<Option<Symbol>>,
    pub column: Option<usize>,
}

pub(super) fn lookup(mark: Mark, operands: &[Symbol], program: &Compiled, symbols: &Symbols) -> Lookup {
    let (pred, args) = (table_of(operands, program), &operands[1..]);
    let column = args.iter().position(|&arg| mark.is_open(arg, symbols));
    let given = args.iter().enumerate().map(|(place, &arg)| (Some(place) != column && arg != mark.0).then_some(arg));
    Lookup { pred, given: given.collect(), column }
}

/// The comparisons and lookups that a test is the conjunction of.
pub(super) fn conjuncts(mark: Mark, test: Symbol, symbols: &Symbols) -> Vec<(Operation, Vec<Symbol>)> {
    match mark.parse(test, symbols) {
        Some((Operation::All, parts)) => parts.iter().flat_map(|&part| conjuncts(mark, part, symbols)).collect(),
        other => other.map(|(operation, operands)| (operation, operands.to_vec())).into_iter().collect(),
    }
}

/// The terms that a test compares a key with, as far as they do not depend on it.
pub(super) fn limits(mark: Mark, key: Symbol, test: Symbol, symbols: &Symbols) -> Vec<(Comparison, Symbol)> {
    let limit = |(operation, operands): (Operation, Vec<Symbol>)| match (operation, &operands[..]) {
        (Operation::Compare(comparison), &[left, right]) if left == key => Some((comparison, right)),
        (Operation::Compare(comparison), &[left, right]) if right == key => Some((comparison.swapped(), left)),
        _ => None,
    };
    let all = conjuncts(mark, test, symbols).into_iter().filter_map(limit);
    all.filter(|&(_, other)| !may_mention(mark, other, key, symbols)).collect()
}

fn may_mention(mark: Mark, whole: Symbol, term: Symbol, symbols: &Symbols) -> bool {
    const MOST_OPEN: usize = 1 << 10;
    let mut todo = vec![whole];
    while let Some(part) = todo.pop() {
        if part == term || todo.len() >= MOST_OPEN {
            return true;
        } else if let Some((Operation::Binary(_) | Operation::Unary(_), operands)) = mark.parse(part, symbols) {
            todo.extend(operands);
        }
    }
    false
}
