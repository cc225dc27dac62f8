//! The compiled rules and directives: plain data, which all solvers of a program share.

mod compiled;
mod correspondence;
mod directive;
mod expr;
mod facts;
mod relaxed;
mod rule;
mod symbolic;
pub(crate) mod total;
mod values;

pub(crate) use compiled::{Compiled, Stratum, overflow};
pub(crate) use correspondence::Correspondence;
pub(crate) use directive::{Condition, Directive, Signed, Tally};
pub(crate) use expr::{Evaluator, Expr, Fault, Operand, Run, Slot, negate};
pub(crate) use facts::FactTable;
pub(crate) use relaxed::Relaxed;
pub(crate) use rule::{Aggregate, Atom, Body, Builtin, Head, Negative, Pred, PredId, Role, Rule, differ, slots_of};
pub(crate) use symbolic::{DEEPEST, Exception, IntegerPred, Mark, Merged, Numbers, Operation, RangePred};
pub(crate) use values::Values;
