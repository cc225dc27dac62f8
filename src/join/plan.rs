//! A query with its premises in order.

use std::sync::Arc;

use super::interval::Interval;
use super::pattern::Pattern;
use super::premise::Absent;
use crate::base::Buffer;
use crate::program::{Expr, PredId, Slot, Values};
use crate::store::{Database, View};
use crate::symbol::Name;
use crate::syntax::Span;
use crate::syntax::ast::Comparison;

/// A search for the rows that match an atom.
#[derive(Debug)]
pub(super) struct Scan {
    pub pred: PredId,
    pub view: View,
    pub index: Option<usize>,
    pub key: Box<[Expr]>,
    /// The columns that bind a variable, and then the others that the index does not settle.
    pub binds: Box<[(usize, usize)]>,
    pub columns: Box<[(usize, Pattern)]>,
    pub values: Values,
    pub output: usize,
    pub windowed: bool,
}

#[derive(Debug)]
pub(super) enum Action {
    Scan(Scan),
    /// Succeeds if the scan finds nothing.
    NoRow(Scan),
    /// Succeeds if the plan, which starts from the same slots, has no match.
    NoMatch(Arc<Plan>),
    Lookup {
        pred: PredId,
        args: Box<[Expr]>,
        values: Values,
        absent: Absent,
        output: Option<usize>,
        windowed: bool,
    },
    Compare(Comparison, Expr, Expr),
    Bind(Pattern, Expr),
    /// Binds the slot to each integer between the bounds.
    Range(Slot, [Expr; 2], Span),
    Within(Slot, [Expr; 2], Span),
    /// Binds the slot to each integer of an interval whose width is constant.
    Narrow(Slot, Interval),
    /// Binds the slot to each of the sorted values of a column that is in the interval.
    Sorted(Slot, Interval, Arc<Buffer<i64>>),
    Call {
        result: Pattern,
        name: Name,
        arguments: Box<[Expr]>,
        span: Span,
    },
    Tally {
        tally: usize,
        key: Box<[Expr]>,
        comparison: Comparison,
        term: Expr,
        /// The term, if that is a variable without a value.
        binds: Option<Slot>,
    },
    /// Reports the columns of an atom that are bound.
    Visit(PredId, Box<[Option<Expr>]>),
    /// Marks where the caller binds variables itself: a join ends here, and can be continued behind it.
    Gap,
}

impl Action {
    /// Whether it can succeed more than once.
    pub fn has_alternatives(&self) -> bool {
        matches!(self, Self::Scan(_) | Self::Range(..) | Self::Narrow(..) | Self::Sorted(..) | Self::Call { .. })
    }
}

#[derive(Debug)]
pub(super) struct Step {
    pub action: Action,
    /// The step to try again when this one fails, plus one. Zero if there is none.
    pub back: usize,
    /// Which of the join's frames it uses, if it has alternatives.
    pub frame: usize,
    pub span: Span,
    /// The variables that it needs, and those that it gives values.
    pub reads: Box<[Slot]>,
    pub binds: Box<[Slot]>,
}

/// Which operations without a value are worth telling the user about. All of them drop their instance.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Faults {
    /// An undefined one gives a warning, and an overflow an error.
    All,
    #[default]
    Overflows,
    /// The plan looks at instances that may never come about.
    None,
}

#[derive(Debug, Default)]
pub(crate) struct Plan {
    /// For the values that a join starts from.
    pub(super) seed: Box<[Pattern]>,
    pub(super) steps: Vec<Step>,
    /// The step to try again after a match, plus one.
    pub(super) resume: usize,
    pub(super) slots: usize,
    pub(super) frames: usize,
    pub(super) rows: usize,
    pub(super) faults: Faults,
    /// The statement to blame for its work.
    pub span: Span,
    /// If its order rests on the sizes of relations that change: the work after which they are worth another look.
    pub(super) expires: Option<u64>,
}

impl Plan {
    #[inline]
    pub fn is_stale(&self, db: &Database) -> bool {
        self.expires.is_some_and(|expires| db.meter.work > expires)
    }
}
