//! What a program has of integers.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rule::PredId;
use super::symbolic::Mark;
use crate::error::Warning;
use crate::symbol::{Name, Symbol};
use crate::syntax::Span;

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

/// The atoms of an integer predicate whose values are fixed now, for directives to read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reflection {
    pub pred: PredId,
    pub rows: PredId,
    /// No rule derives these: the search gives their rows their values. The second has the rows as they are, with their
    /// symbolic terms.
    pub atoms: PredId,
    pub settled: PredId,
}

/// A predicate whose atoms are not made, since they are just the numbers between two ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RangePred {
    pub pred: PredId,
    pub column: usize,
    /// Its rows have the other arguments, and then the ends.
    pub ends: PredId,
}

/// The atoms of an integer predicate, for the statements that need them. Each is tied to its key's variable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spelling {
    pub pred: PredId,
    pub atoms: PredId,
    /// Pairs each term in a symbolic column with each value that it may have. Grounding works those out.
    pub values: PredId,
    /// Whether it has all atoms of the predicate, and not just those that match one literal.
    pub is_whole: bool,
    pub reason: &'static str,
}

/// What an attempt to ground with integers has shown to be impossible.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Exception {
    /// The key may have two numbers at once.
    Apart(PredId, Vec<Symbol>),
    /// The predicate has to stay atoms. With the reason.
    Atoms(PredId, &'static str),
    /// The statement can have no symbolic value, so it reads and derives atoms.
    Statement(Span, &'static str),
    /// Values cannot be looked up among the atoms of the predicate, since those are not simply facts.
    NoTable(PredId),
    /// Nothing has failed. But a search may have to recognise the answer sets from before, so no atom may be hidden.
    Recompiled,
    /// The program can have no integers.
    Everything(&'static str),
    /// The statement has an aggregate with far more values than was estimated.
    Wide(Span),
    /// The bounds of choices are to be relaxed, which takes atoms. Only very wide amounts stay integers.
    RelaxedChoices,
}

impl Exception {
    pub fn two_numbers(pred: PredId) -> Self {
        Self::Atoms(pred, "a key may have two numbers at once")
    }

    /// The same for a changed program, which has other numbers for the predicates.
    pub fn renamed(&self, name: impl FnOnce(PredId) -> Option<PredId>) -> Option<Self> {
        let mut exception = self.clone();
        match &mut exception {
            Self::Apart(pred, _) | Self::Atoms(pred, _) | Self::NoTable(pred) => *pred = name(*pred)?,
            Self::Recompiled | Self::RelaxedChoices => return None,
            Self::Statement(..) | Self::Everything(_) | Self::Wide(_) => {}
        }
        Some(exception)
    }

    pub fn is_for(&self, pred: PredId) -> bool {
        matches!(*self, Self::Atoms(own, _) if own == pred)
    }
}

/// The part of a program that is about integers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Numbers {
    /// If it has any: the mark, and the predicate that stands under `not not` for a test.
    pub tests: Option<(Mark, PredId)>,
    pub preds: Vec<IntegerPred>,
    pub ranges: Vec<RangePred>,
    /// The predicates that totals and memberships name. Unlike its number, the place of one here outlasts an addition.
    pub tables: Vec<PredId>,
    /// Chosen predicates, each with a helper that is chosen in its place.
    pub stand_ins: Vec<[PredId; 2]>,
    /// The predicates of the values and of the elements of each aggregate whose value is symbolic.
    pub totals: Vec<[PredId; 2]>,
    /// Those of them that may depend on themselves.
    pub recursive: Vec<[PredId; 2]>,
    /// Whether grounding is to look out for an aggregate that is wider than was estimated.
    pub may_widen: bool,
    pub has_costs: bool,
    pub has_shown_terms: bool,
    pub exceptions: Vec<Exception>,
    /// The statements that keep a choice of an integer to one value, and the integer variables of all constraints.
    pub limiting: Vec<Span>,
    pub variables: Vec<(Span, Name)>,
    /// A line for each predicate that has become integers, and for each wide one that has not.
    pub notes: Vec<String>,
    pub warnings: Vec<Warning>,
    /// The integer predicates whose atoms a directive can decide: only choices guess their values.
    pub decidable: Vec<PredId>,
    /// The intervals that their readers do without. They have no atoms, and their ends are symbolic.
    pub unfolded: Vec<RangePred>,
    pub reflections: Vec<Reflection>,
    pub spellings: Vec<Spelling>,
    /// The predicates of which a later stage has atoms that an earlier rule must not see.
    pub outgrown: Vec<PredId>,
    /// The place of each predicate among `preds`, and among `tables`.
    pub places: FxHashMap<PredId, usize>,
    pub table_places: FxHashMap<PredId, usize>,
}

impl Numbers {
    pub fn of(&self, pred: PredId) -> Option<&IntegerPred> {
        self.place_of(pred).map(|place| &self.preds[place])
    }

    /// Adds exceptions, and tells whether one of them is new.
    pub fn except(&mut self, exceptions: impl IntoIterator<Item = Exception>) -> bool {
        let mut known: FxHashSet<Exception> = self.exceptions.iter().cloned().collect();
        let before = self.exceptions.len();
        self.exceptions.extend(exceptions.into_iter().filter(|exception| known.insert(exception.clone())));
        self.exceptions.len() > before
    }

    pub fn interval(&self, pred: PredId) -> Option<RangePred> {
        self.unfolded.iter().copied().find(|interval| interval.pred == pred)
    }

    /// The predicate that has all atoms of an integer one, if there is one.
    pub fn spelled(&self, pred: PredId) -> Option<PredId> {
        self.spellings.iter().find(|spelling| spelling.pred == pred && spelling.is_whole).map(|spelling| spelling.atoms)
    }

    /// The spelling whose values these are.
    pub fn with_values(&self, values: PredId) -> Option<&Spelling> {
        self.spellings.iter().find(|spelling| spelling.values == values)
    }

    /// For the rows of an integer predicate that has a reflection: those whose values are fixed.
    pub fn settled(&self, rows: PredId) -> Option<PredId> {
        self.reflections.iter().find(|reflection| reflection.rows == rows).map(|reflection| reflection.settled)
    }

    /// The integer predicate whose rows these are.
    pub fn with_rows(&self, rows: PredId) -> Option<&IntegerPred> {
        self.preds.iter().find(|integer| integer.rows == rows)
    }

    pub fn place_of(&self, pred: PredId) -> Option<usize> {
        self.places.get(&pred).copied()
    }

    pub fn add(&mut self, integer: IntegerPred) {
        self.places.insert(integer.pred, self.preds.len());
        self.preds.push(integer);
    }

    /// The place of a predicate among the `tables`, which it gets now if need be.
    pub fn table(&mut self, pred: PredId) -> usize {
        *self.table_places.entry(pred).or_insert_with(|| {
            self.tables.push(pred);
            self.tables.len() - 1
        })
    }

    pub fn range(&self, pred: PredId) -> Option<RangePred> {
        self.ranges.iter().copied().find(|range| range.pred == pred)
    }

    #[inline]
    pub fn is_test(&self, pred: PredId) -> bool {
        self.tests.is_some_and(|tests| tests.1 == pred)
    }
}
