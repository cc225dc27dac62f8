//! The compiled rules and directives: plain data, which all solvers of a program share.

mod compiled;
mod correspondence;
mod directive;
mod expected;
mod expr;
mod facts;
mod layer;
mod new_facts;
mod numbers;
mod relaxed;
mod rule;
mod symbolic;
mod tables;
pub(crate) mod total;
mod twins;
mod values;

pub(crate) use compiled::{Compiled, Stratum, overflow};
pub(crate) use correspondence::Correspondence;
pub(crate) use directive::{Condition, Directive, Signed, Tally};
pub(crate) use expected::Expected;
pub(crate) use expr::{Evaluator, Expr, Fault, Operand, Run, Slot, arithmetic, negate};
pub(crate) use facts::FactTable;
pub(crate) use layer::Layer;
pub(crate) use numbers::{Exception, IntegerPred, Merged, Numbers, RangePred, Reflection, Spelling};
pub(crate) use relaxed::{Relaxation, Relaxed, Switches};
pub(crate) use rule::Layering;
pub(crate) use rule::{Aggregate, Atom, Body, Builtin, Head, Negative, Pred, PredId, Role, Rule, differ, slots_of};
pub(crate) use symbolic::{DEEPEST, Mark, Operation};
pub(crate) use tables::ChangedTable;
pub(crate) use values::Values;
