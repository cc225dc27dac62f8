//! Values that grounding leaves open, and tests on them, as terms that no program can write.
//!
//! Such a term is `#(code, operands...)`. It flows through the joins like any other, and becomes an integer variable or a
//! literal once grounding is complete. A test that grounding can decide is the number 1 or 0.

use crate::symbol::{Functor, Shape, Symbol, Symbols};
use crate::syntax::ast::{BinaryOp, Comparison, Function, UnaryOp};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operation {
    Binary(BinaryOp),
    Unary(UnaryOp),
    /// The one number that a predicate has for a key. The operands are its place among the integer ones, and the key.
    Key,
    /// The value of an aggregate. The operands are the place of its elements among the tables, and their key.
    Total(Function),
    Compare(Comparison),
    All,
    Not,
    /// Always decided by grounding.
    IsNumber,
    /// True, but only once its operands have their variables.
    Known,
    /// Whether there is such a fact. The operands are its place among the tables and its arguments, with `#` for any value.
    Member,
}

impl Operation {
    /// Those that can be left open. A code is a place in this list.
    const ALL: [Self; 26] = {
        use {BinaryOp as B, Comparison as C, Function as F, Operation::*, UnaryOp as U};
        [
            Binary(B::Add),
            Binary(B::Subtract),
            Binary(B::Multiply),
            Binary(B::Divide),
            Binary(B::Modulo),
            Binary(B::Power),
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
