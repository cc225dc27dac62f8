//! What the solvers of a program hand to each other.

use std::sync::{OnceLock, Weak};

use super::relation::Relation;
use crate::program::PredId;
use crate::symbol::Symbols;
use crate::syntax::Span;

/// The part of a program that follows from its facts alone.
pub(crate) struct Evaluated {
    pub(super) symbols: Symbols,
    pub(super) relations: Vec<(PredId, Relation)>,
    /// The operations that were undefined.
    pub(super) undefined: Vec<Span>,
    pub(super) work: u64,
    /// For each rule.
    pub(super) instances: Vec<u64>,
}

/// Where the solvers of a program look for it. It lives as long as the program is there and unchanged.
#[derive(Default)]
pub(crate) struct Exchange {
    pub(super) place: Weak<OnceLock<Evaluated>>,
    /// The size of the table of symbols that all solvers begin with, and the meter's reading when evaluation began.
    pub(super) origin: [usize; 3],
    pub(super) began: u64,
}

impl Exchange {
    pub fn new(place: Weak<OnceLock<Evaluated>>, symbols: &Symbols) -> Self {
        Self { place, origin: symbols.mark(), began: 0 }
    }
}
