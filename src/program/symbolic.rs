//! Values that grounding leaves open, and tests on them, as terms that no program can write.
//!
//! Such a term is `#(code, operands...)`. It flows through the joins like any other, and becomes an integer variable or a
//! literal once grounding is complete. A test that grounding can decide is the number 1 or 0.

use super::rule::PredId;
use crate::symbol::{Functor, Shape, Symbol, Symbols};
use crate::syntax::Span;
use crate::syntax::ast::{BinaryOp, Comparison, Function, UnaryOp};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operation {
    Binary(BinaryOp),
    Unary(UnaryOp),
    /// The one number that a predicate has for a key. The operands are its place in [`Numbers::preds`], and the key.
    Key,
    /// The value of an aggregate. The operands are the predicate of its elements, and their key.
    Total(Function),
    Compare(Comparison),
    All,
    Not,
    /// Always decided by grounding.
    IsNumber,
    /// True, but only once its operands have their variables.
    Known,
    /// Whether there is such a fact. The operands are the predicate and its arguments, with `#` for any value.
    Member,
}

impl Operation {
    /// Those that can be left open. A code is a place in this list.
    const ALL: [Self; 25] = {
        use {BinaryOp as B, Comparison as C, Function as F, Operation::*, UnaryOp as U};
        [
            Binary(B::Add),
            Binary(B::Subtract),
            Binary(B::Multiply),
            Binary(B::Divide),
            Binary(B::Modulo),
            Unary(U::Minus),
            Unary(U::Absolute),
            Unary(U::Complement),
            Key,
            Total(F::Count),
            Total(F::Sum),
            Total(F::SumPlus),
            Total(F::Min),
            Total(F::Max),
            Compare(C::Less),
            Compare(C::LessEqual),
            Compare(C::Greater),
            Compare(C::GreaterEqual),
            Compare(C::Equal),
            Compare(C::NotEqual),
            All,
            Not,
            IsNumber,
            Known,
            Member,
        ]
    };

    pub fn code(self) -> Option<Symbol> {
        Self::ALL.iter().position(|&other| other == self).and_then(|code| Symbol::from_small(code as i64))
    }
}

/// The constant `#`, whose name all symbolic terms have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark(pub Symbol);

impl Mark {
    pub const TRUE: Symbol = Symbol::ONE;
    pub const FALSE: Symbol = Symbol::ZERO;

    pub fn new(symbols: &mut Symbols) -> Self {
        let name = symbols.name("#");
        Self(symbols.function(Functor { name, negated: false }, &[]))
    }

    pub(super) fn functor(self, symbols: &Symbols) -> Functor {
        let Shape::Function(functor, _) = symbols.shape(self.0) else { unreachable!("the mark is a constant") };
        functor
    }

    /// The operation and the operands of a symbolic term.
    pub fn parse(self, term: Symbol, symbols: &Symbols) -> Option<(Operation, &[Symbol])> {
        match symbols.shape(term) {
            Shape::Function(functor, [code, operands @ ..]) if functor == self.functor(symbols) => {
                Some((Operation::ALL[code.small()? as usize], operands))
            }
            _ => None,
        }
    }

    pub fn is_open(self, term: Symbol, symbols: &Symbols) -> bool {
        self.parse(term, symbols).is_some()
    }

    pub fn is_number(self, term: Symbol, symbols: &Symbols) -> bool {
        symbols.as_integer(term).is_some() || self.is_open(term, symbols)
    }

    /// Visits the numbers and other leaves of a term, and the functions above them.
    pub fn walk(
        self,
        term: Symbol,
        depth: usize,
        symbols: &Symbols,
        visit: &mut impl FnMut(Symbol, Option<(Functor, usize)>),
    ) {
        match symbols.shape(term) {
            Shape::Function(functor, parts) if depth > 0 && !parts.is_empty() && functor != self.functor(symbols) => {
                visit(term, Some((functor, parts.len())));
                parts.iter().for_each(|&part| self.walk(part, depth - 1, symbols, visit));
            }
            _ => visit(term, None),
        }
    }
}

/// How deep a symbolic term may lie in a tuple or a shown term.
pub(crate) const DEEPEST: usize = 6;

/// A predicate of the program whose atoms are represented by the rows of another, with symbolic terms in some columns.
#[derive(Clone, Debug)]
pub(crate) struct IntegerPred {
    /// It holds only the facts of the program.
    pub pred: PredId,
    pub rows: PredId,
    pub columns: Vec<usize>,
    /// With one such column, the numbers of a key are merged into one variable.
    pub merged: Option<Merged>,
}

/// The rows of each begin with the key.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Merged {
    /// Ends with a value that some rule derives.
    pub sources: PredId,
    /// Ends with a test on the key's variable. One value that passes it may be chosen.
    pub offers: PredId,
}

/// A predicate whose atoms are not made, since they are just the numbers between two ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RangePred {
    pub pred: PredId,
    pub column: usize,
    /// Its rows have the other arguments, and then the ends.
    pub ends: PredId,
}

/// What an attempt to ground with integers has shown to be impossible.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Exception {
    /// The key may have two numbers at once.
    Apart(PredId, Vec<Symbol>),
    /// The predicate, or every one, has to stay atoms. With the reason.
    Atoms(Option<PredId>, &'static str),
    /// The statement has an aggregate with far more values than was estimated.
    Wide(Span),
}

/// The part of a program that is about integers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Numbers {
    /// If it has any: the mark, and the predicate that stands under `not not` for a test.
    pub tests: Option<(Mark, PredId)>,
    pub preds: Vec<IntegerPred>,
    pub ranges: Vec<RangePred>,
    /// The predicates of the values and of the elements of those aggregates that may depend on themselves.
    pub recursive: Vec<[PredId; 2]>,
    /// Whether grounding is to look out for an aggregate that is wider than was estimated.
    pub may_widen: bool,
    pub has_costs: bool,
    pub has_shown_terms: bool,
    pub exceptions: Vec<Exception>,
    /// A line for each predicate that has become integers, and for each wide one that has not.
    pub notes: Vec<String>,
}

impl Numbers {
    pub fn of(&self, pred: PredId) -> Option<&IntegerPred> {
        self.preds.iter().find(|integer| integer.pred == pred)
    }

    pub fn range(&self, pred: PredId) -> Option<RangePred> {
        self.ranges.iter().copied().find(|range| range.pred == pred)
    }

    #[inline]
    pub fn is_test(&self, pred: PredId) -> bool {
        self.tests.is_some_and(|tests| tests.1 == pred)
    }
}
