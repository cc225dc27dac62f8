//! The stacks on which a term is parsed, so that no nesting can overflow the call stack.

use crate::symbol::{Name, Symbol};
use crate::syntax::ast::{BinaryOp, Term, UnaryOp};

/// A finished term, and the height of its tree.
pub(super) struct Operand {
    pub term: Term,
    pub height: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Infix {
    Interval,
    Arithmetic(BinaryOp),
}

impl Infix {
    pub fn precedence(self) -> u8 {
        match self {
            Self::Interval => 0,
            Self::Arithmetic(BinaryOp::Xor) => 1,
            Self::Arithmetic(BinaryOp::Or) => 2,
            Self::Arithmetic(BinaryOp::And) => 3,
            Self::Arithmetic(BinaryOp::Add | BinaryOp::Subtract) => 4,
            Self::Arithmetic(BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Modulo) => 5,
            Self::Arithmetic(BinaryOp::Power) => 6,
        }
    }

    /// Whether this operator gets the operand between it and the next one. Only `**` groups to the right.
    pub fn binds_before(self, next: Self) -> bool {
        self.precedence() >= next.precedence() && next != Self::Arithmetic(BinaryOp::Power)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bracket {
    Function(Name),
    Call(Name),
    Random,
    Tuple,
    Absolute,
}

/// An open bracket. Its finished alternatives lie on the stack of operands, followed by the arguments of the next.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub bracket: Bracket,
    pub start: usize,
    pub alternatives: usize,
    pub arguments: usize,
}

/// Something that waits for the operand being read.
#[derive(Clone, Copy)]
pub(super) enum Pending {
    Prefix(UnaryOp, usize),
    /// Its left operand is on the stack.
    Infix(Infix),
    Group(Group),
}

/// Kept from term to term, so that a term without a tree allocates nothing.
#[derive(Default)]
pub(super) struct Stacks {
    pub pending: Vec<Pending>,
    pub operands: Vec<Operand>,
    pub row: Vec<Symbol>,
}

impl Stacks {
    pub fn memory(&self) -> usize {
        size_of_val(self.pending.as_slice()) + size_of_val(self.operands.as_slice())
    }
}
