//! Integer variables, by lazy clause generation (Ohrimenko, Stuckey and Codish).
//!
//! Bounds have a trail of their own, and need no literals. A literal `x >= c` is made only when something names it, and a
//! bound is explained on demand, in terms of literals.

mod bounds;
mod constraint;
mod describe;
mod explain;
mod maximum;
mod multiples;
mod propagator;
mod values;

pub(crate) use bounds::Fact;
pub(crate) use constraint::{Nonlinear, Operand};
pub(crate) use multiples::Multiples;
pub(crate) use propagator::Integers;
pub(crate) use values::{Valuation, Valuer};
