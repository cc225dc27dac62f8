//! Terms with variables, and their evaluation.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::symbolic::{Mark, Operation};
use crate::base::mix;
use crate::symbol::{Functor, Shape, Symbol, Symbols, hash_row};
use crate::syntax::Span;
use crate::syntax::ast::{BinaryOp, Comparison, UnaryOp};

/// The place of a variable among the bindings of a rule.
pub(crate) type Slot = u32;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expr {
    Const(Symbol),
    Var(Slot),
    /// Matches anything and binds nothing.
    Any,
    Function(Functor, Box<[Expr]>),
    Unary(UnaryOp, Box<Expr>, Span),
    Binary(BinaryOp, Box<[Expr; 2]>, Span),
    /// The limit, followed by the keys.
    Random(Box<[Expr]>, Span),
    Restarts,
    /// The [`Mark`], followed by operands that may be symbolic terms.
    Deferred(Operation, Box<[Expr]>, Span),
}

impl Expr {
    /// The bytes outside the expression itself.
    pub fn memory(&self) -> usize {
        size_of_val(self.children()) + self.children().iter().map(Self::memory).sum::<usize>()
    }

    pub fn depth(&self) -> usize {
        1 + self.children().iter().map(Self::depth).max().unwrap_or(0)
    }

    pub fn children(&self) -> &[Expr] {
        match self {
            Self::Function(_, arguments) | Self::Random(arguments, _) | Self::Deferred(_, arguments, _) => arguments,
            Self::Unary(_, operand, _) => std::slice::from_ref(operand),
            Self::Binary(_, operands, _) => &**operands,
            _ => &[],
        }
    }

    pub fn children_mut(&mut self) -> &mut [Expr] {
        match self {
            Self::Function(_, arguments) | Self::Random(arguments, _) | Self::Deferred(_, arguments, _) => arguments,
            Self::Unary(_, operand, _) => std::slice::from_mut(operand),
            Self::Binary(_, operands, _) => &mut **operands,
            _ => &mut [],
        }
    }

    /// Whether this or any part of it passes the test.
    pub fn contains(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.contains(test))
    }

    pub fn each_slot(&self, visit: &mut impl FnMut(Slot)) {
        match self {
            Self::Var(slot) => visit(*slot),
            _ => self.children().iter().for_each(|child| child.each_slot(visit)),
        }
    }

    /// Whether it has a value once these slots are bound.
    pub fn is_bound(&self, bound: &[bool]) -> bool {
        match self {
            Self::Var(slot) => bound[*slot as usize],
            Self::Any => false,
            _ => self.children().iter().all(|child| child.is_bound(bound)),
        }
    }

    /// Replaces the variables for which there is a replacement.
    pub fn substitute(&mut self, replacement: &impl Fn(Slot) -> Option<Expr>) {
        match self {
            Self::Var(slot) => {
                if let Some(expr) = replacement(*slot) {
                    *self = expr;
                }
            }
            _ => self.children_mut().iter_mut().for_each(|child| child.substitute(replacement)),
        }
    }

    /// Whether matching it against a value binds the rest of its variables. `is_known` tells which operands of an
    /// operation may be used to undo it.
    pub fn is_invertible(&self, bound: &[bool], is_known: &impl Fn(&Expr) -> bool) -> bool {
        match self {
            Self::Var(_) | Self::Any => true,
            Self::Function(_, arguments) => arguments.iter().all(|argument| argument.is_invertible(bound, is_known)),
            _ if self.is_bound(bound) => true,
            Self::Unary(UnaryOp::Minus, operand, _) => operand.is_invertible(bound, is_known),
            Self::Binary(op, operands, _) => [(0, 1), (1, 0)].into_iter().any(|(known, open)| {
                let undoes = match op {
                    BinaryOp::Add | BinaryOp::Subtract => is_known(&operands[known]),
                    BinaryOp::Multiply => matches!(operands[known], Self::Const(factor) if factor != Symbol::ZERO),
                    _ => false,
                };
                undoes && operands[open].is_invertible(bound, is_known)
            }),
            _ => false,
        }
    }

    /// The expression as a sum of parts, each with a factor. Constant parts are included.
    pub fn summands(&self, factor: i128, symbols: &Symbols, parts: &mut Vec<(i128, Expr)>) {
        let scaled = |expr: &Expr| match expr {
            Self::Const(symbol) => symbols.as_integer(*symbol).map(|value| i128::from(value) * factor),
            _ => None,
        };
        match self {
            Self::Unary(UnaryOp::Minus, operand, _) => return operand.summands(-factor, symbols, parts),
            Self::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), operands, _) => {
                operands[0].summands(factor, symbols, parts);
                return operands[1].summands(if *op == BinaryOp::Add { factor } else { -factor }, symbols, parts);
            }
            Self::Binary(BinaryOp::Multiply, operands, _) => {
                for (constant, other) in [(0, 1), (1, 0)] {
                    if let Some(factor) = scaled(&operands[constant]).filter(|factor| factor.abs() < 1 << 48) {
                        return operands[other].summands(factor, symbols, parts);
                    }
                }
            }
            _ => {}
        }
        parts.push((factor, self.clone()));
    }

    /// Replaces it by its value, if its parts are constants and it has one.
    pub fn folded(self, symbols: &mut Symbols) -> Self {
        let is_operation = matches!(self, Self::Function(..) | Self::Unary(..) | Self::Binary(..));
        if is_operation && self.children().iter().all(|child| matches!(child, Self::Const(_))) {
            return Evaluator { symbols, slots: &[], run: Run::default() }.symbol(&self).map_or(self, Self::Const);
        }
        self
    }
}

/// Why an expression has no value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    Undefined(Span),
    Overflow(Span),
}

/// What `#random` and `#restarts` depend on.
#[derive(Clone, Copy, Default)]
pub(crate) struct Run {
    pub seed: u64,
    pub restarts: u64,
}

/// A value that need not be in the symbol table yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    Integer(i64),
    Other(Symbol),
}

impl Operand {
    #[inline]
    pub fn compare(self, other: Self, symbols: &mut Symbols) -> Ordering {
        if let (Self::Integer(own), Self::Integer(other)) = (self, other) {
            return own.cmp(&other);
        }
        let (own, other) = (self.store(symbols), other.store(symbols));
        symbols.compare(own, other)
    }

    #[inline]
    pub fn store(self, symbols: &mut Symbols) -> Symbol {
        match self {
            Self::Integer(value) => symbols.integer(value),
            Self::Other(symbol) => symbol,
        }
    }
}

pub(crate) struct Evaluator<'a> {
    pub symbols: &'a mut Symbols,
    pub slots: &'a [Symbol],
    pub run: Run,
}

impl Evaluator<'_> {
    #[inline]
    pub fn symbol(&mut self, expr: &Expr) -> Result<Symbol, Fault> {
        match *expr {
            Expr::Var(slot) => Ok(self.slots[slot as usize]),
            Expr::Const(symbol) => Ok(symbol),
            _ => self.operand(expr).map(|operand| operand.store(self.symbols)),
        }
    }

    #[inline(always)]
    pub fn operand(&mut self, expr: &Expr) -> Result<Operand, Fault> {
        let symbol = match *expr {
            Expr::Var(slot) => self.slots[slot as usize],
            Expr::Const(symbol) => symbol,
            Expr::Binary(op, ref operands, span) => return self.binary(op, operands, span).map(Operand::Integer),
            _ => return self.compute(expr),
        };
        Ok(self.symbols.as_integer(symbol).map_or(Operand::Other(symbol), Operand::Integer))
    }

    #[inline(always)]
    pub fn integer(&mut self, expr: &Expr, span: Span) -> Result<i64, Fault> {
        match self.operand(expr)? {
            Operand::Integer(value) => Ok(value),
            Operand::Other(_) => Err(Fault::Undefined(span)),
        }
    }

    #[inline]
    pub fn compare(&mut self, comparison: Comparison, left: &Expr, right: &Expr) -> Result<bool, Fault> {
        if let (Expr::Function(functor, left), Expr::Function(other, right)) = (left, right)
            && (functor, left.len()) == (other, right.len())
        {
            return self.order_of_arguments(left, right).map(|order| comparison.holds(order));
        }
        let (left, right) = (self.operand(left)?, self.operand(right)?);
        Ok(comparison.holds(left.compare(right, self.symbols)))
    }

    /// Tuples that are only compared, as in `(X,Y) < (A,B)`, need not be made.
    fn order_of_arguments(&mut self, left: &[Expr], right: &[Expr]) -> Result<Ordering, Fault> {
        let mut order = Ordering::Equal;
        for (left, right) in left.iter().zip(right) {
            let (left, right) = (self.symbol(left)?, self.symbol(right)?);
            order = order.then_with(|| self.symbols.compare(left, right));
        }
        Ok(order)
    }

    fn all(&mut self, exprs: &[Expr]) -> Result<SmallVec<[Symbol; 8]>, Fault> {
        exprs.iter().map(|expr| self.symbol(expr)).collect()
    }

    /// The most common operations keep clear of the large frame of [`Self::compute`].
    #[inline(never)]
    fn binary(&mut self, op: BinaryOp, [left, right]: &[Expr; 2], span: Span) -> Result<i64, Fault> {
        arithmetic(op, self.integer(left, span)?, self.integer(right, span)?, span)
    }

    #[inline(never)]
    fn compute(&mut self, expr: &Expr) -> Result<Operand, Fault> {
        match *expr {
            Expr::Unary(op, ref operand, span) => match (op, self.operand(operand)?) {
                (UnaryOp::Minus, Operand::Other(symbol)) => {
                    negate(symbol, self.symbols).map(Operand::Other).ok_or(Fault::Undefined(span))
                }
                (_, Operand::Other(_)) => Err(Fault::Undefined(span)),
                (op, Operand::Integer(value)) => match op {
                    UnaryOp::Minus => value.checked_neg(),
                    UnaryOp::Absolute => value.checked_abs(),
                    UnaryOp::Complement => Some(!value),
                }
                .map(Operand::Integer)
                .ok_or(Fault::Overflow(span)),
            },
            Expr::Function(functor, ref arguments) => {
                let arguments = self.all(arguments)?;
                Ok(Operand::Other(self.symbols.function(functor, &arguments)))
            }
            Expr::Random(ref arguments, span) => self.random(arguments, span).map(Operand::Integer),
            Expr::Deferred(operation, ref operands, span) => {
                let result = self.deferred(operation, operands, span)?;
                Ok(self.symbols.as_integer(result).map_or(Operand::Other(result), Operand::Integer))
            }
            Expr::Restarts => Ok(Operand::Integer(self.run.restarts as i64)),
            Expr::Const(_) | Expr::Var(_) | Expr::Binary(..) => self.operand(expr),
            Expr::Any => unreachable!("safety rules out evaluating `_`"),
        }
    }

    /// The value, or a symbolic term if that depends on an operand which is one.
    fn deferred(&mut self, operation: Operation, operands: &[Expr], span: Span) -> Result<Symbol, Fault> {
        let mut operands = self.all(operands)?;
        let (mark, symbols) = (Mark(operands.remove(0)), &*self.symbols);
        let is_open = operands.iter().any(|&operand| mark.is_open(operand, symbols));
        let are_numbers = operands.iter().all(|&operand| mark.is_number(operand, symbols));
        let truth = |holds: bool| Ok(if holds { Mark::TRUE } else { Mark::FALSE });
        match (operation, &operands[..]) {
            (Operation::Binary(op), &[left, right]) if !is_open => {
                return self.symbol(&Expr::Binary(op, Box::new([left, right].map(Expr::Const)), span));
            }
            (Operation::Unary(op), &[only]) if !is_open => {
                return self.symbol(&Expr::Unary(op, Box::new(Expr::Const(only)), span));
            }
            (Operation::Binary(BinaryOp::Divide | BinaryOp::Modulo), &[_, Symbol::ZERO]) => {
                return Err(Fault::Undefined(span));
            }
            (Operation::Binary(_), _) if !are_numbers => return Err(Fault::Undefined(span)),
            (Operation::Binary(BinaryOp::Add), &[left, Symbol::ZERO]) => return Ok(left),
            (Operation::Compare(comparison), &[left, right]) if !is_open || !are_numbers => {
                // All integers stand in the same place among the other terms.
                let [left, right] =
                    [left, right].map(|side| if mark.is_open(side, symbols) { Symbol::ZERO } else { side });
                return truth(comparison.holds(symbols.compare(left, right)));
            }
            (Operation::All, all) if !is_open || all.contains(&Mark::FALSE) => {
                return truth(!all.contains(&Mark::FALSE));
            }
            (Operation::Not, all) if !is_open => return truth(all.contains(&Mark::FALSE)),
            (Operation::IsNumber, _) => return truth(are_numbers),
            (Operation::Known, _) if !is_open => return truth(true),
            _ => {}
        }
        operands.insert(0, operation.code().expect("no other operation is deferred"));
        Ok(self.symbols.function(mark.functor(self.symbols), &operands))
    }

    fn random(&mut self, arguments: &[Expr], span: Span) -> Result<i64, Fault> {
        let limit = u64::try_from(self.integer(&arguments[0], span)?).ok().filter(|&limit| limit > 0);
        let keys = hash_row(&self.all(&arguments[1..])?);
        let noise = mix(mix(mix(self.run.seed) ^ self.run.restarts) ^ keys);
        limit.map(|limit| (noise % limit) as i64).ok_or(Fault::Undefined(span))
    }
}

/// `-symbol`, for an integer or a function.
pub(crate) fn negate(symbol: Symbol, symbols: &mut Symbols) -> Option<Symbol> {
    match symbols.shape(symbol) {
        Shape::Integer(value) => Some(symbols.integer(value.checked_neg()?)),
        Shape::Function(functor, arguments) => {
            let arguments: SmallVec<[Symbol; 8]> = arguments.into();
            Some(symbols.function(Functor { negated: !functor.negated, ..functor }, &arguments))
        }
        _ => None,
    }
}

#[inline]
pub(crate) fn arithmetic(op: BinaryOp, left: i64, right: i64, span: Span) -> Result<i64, Fault> {
    match op {
        BinaryOp::Add => left.checked_add(right),
        BinaryOp::Subtract => left.checked_sub(right),
        BinaryOp::Multiply => left.checked_mul(right),
        BinaryOp::Divide | BinaryOp::Modulo if right == 0 => return Err(Fault::Undefined(span)),
        BinaryOp::Divide => left.checked_div(right),
        BinaryOp::Modulo => Some(left.wrapping_rem(right)),
        BinaryOp::Power if right < 0 => return if left == 0 { Err(Fault::Undefined(span)) } else { Ok(0) },
        // Only 0, 1 and -1 have larger powers that fit, and for them the parity of the exponent is enough.
        BinaryOp::Power => left.checked_pow(right.min(64 + right % 2) as u32),
        BinaryOp::And => Some(left & right),
        BinaryOp::Or => Some(left | right),
        BinaryOp::Xor => Some(left ^ right),
    }
    .ok_or(Fault::Overflow(span))
}
