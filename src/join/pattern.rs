//! Matching a value against a term, which binds the term's variables.

use smallvec::SmallVec;

use crate::program::{Expr, Fault, Operand, Slot, negate};
use crate::store::Database;
use crate::symbol::{Functor, Shape, Symbol};
use crate::syntax::Span;
use crate::syntax::ast::BinaryOp;

#[derive(Debug)]
pub(super) enum Pattern {
    Any,
    Bind(Slot),
    Equal(Expr),
    Function(Functor, Box<[Pattern]>),
    Minus(Box<Pattern>),
    /// An addition, subtraction or multiplication of which one operand is known.
    Undo {
        op: BinaryOp,
        known: Expr,
        known_is_left: bool,
        open: Box<Pattern>,
        span: Span,
    },
}

impl Pattern {
    /// The expression must be invertible. Its variables are bound afterwards.
    pub fn new(expr: &Expr, bound: &mut [bool]) -> Self {
        match expr {
            _ if expr.is_bound(bound) && !matches!(expr, Expr::Function(..)) => Self::Equal(expr.clone()),
            Expr::Var(slot) => {
                bound[*slot as usize] = true;
                Self::Bind(*slot)
            }
            Expr::Function(functor, arguments) => {
                Self::Function(*functor, arguments.iter().map(|argument| Self::new(argument, bound)).collect())
            }
            Expr::Unary(_, operand, _) => Self::Minus(Box::new(Self::new(operand, bound))),
            Expr::Binary(op, operands, span) => {
                let known_is_left = operands[0].is_bound(bound);
                let known = operands[usize::from(!known_is_left)].clone();
                let open = Box::new(Self::new(&operands[usize::from(known_is_left)], bound));
                Self::Undo { op: *op, known, known_is_left, open, span: *span }
            }
            _ => Self::Any,
        }
    }

    #[inline]
    pub fn matches(&self, value: Symbol, slots: &mut [Symbol], db: &mut Database) -> Result<bool, Fault> {
        if let Self::Bind(slot) = *self {
            slots[slot as usize] = value;
            return Ok(true);
        }
        self.matches_structure(value, slots, db)
    }

    fn matches_structure(&self, value: Symbol, slots: &mut [Symbol], db: &mut Database) -> Result<bool, Fault> {
        match self {
            Self::Any | Self::Bind(_) => Ok(true),
            Self::Equal(expr) => Ok(db.evaluator(slots).symbol(expr)? == value),
            Self::Function(functor, patterns) => {
                let arguments: SmallVec<[Symbol; 8]> = match db.symbols.shape(value) {
                    Shape::Function(found, arguments) if found == *functor && arguments.len() == patterns.len() => {
                        arguments.into()
                    }
                    _ => return Ok(false),
                };
                for (pattern, argument) in patterns.iter().zip(arguments) {
                    if !pattern.matches(argument, slots, db)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            Self::Minus(open) => {
                negate(value, &mut db.symbols).map_or(Ok(false), |value| open.matches(value, slots, db))
            }
            Self::Undo { op, known, known_is_left, open, span } => {
                let Operand::Integer(known) = db.evaluator(slots).operand(known)? else {
                    return Err(Fault::Undefined(*span));
                };
                // A solution beyond 64 bits is no term, so then there is no match.
                let solution = db.symbols.as_integer(value).and_then(|value| match op {
                    BinaryOp::Add => value.checked_sub(known),
                    BinaryOp::Subtract if *known_is_left => known.checked_sub(value),
                    BinaryOp::Subtract => value.checked_add(known),
                    _ => value.checked_div(known).filter(|quotient| quotient * known == value),
                });
                solution.map_or(Ok(false), |solution| open.matches(db.symbols.integer(solution), slots, db))
            }
        }
    }
}
