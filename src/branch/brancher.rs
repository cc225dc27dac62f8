//! The seam for whatever makes decisions.

use crate::cdcl::Cdcl;
use crate::engine::Engine;
use crate::error::Result;
use crate::ground::lazy::{Lazy, Proposal};
use crate::program::Compiled;
use crate::store::Database;

/// An applicable instance of a directive.
#[derive(Clone, Copy)]
pub(crate) struct Pick {
    pub proposal: Proposal,
    /// Its place among the program's directives.
    pub directive: usize,
    pub level: i64,
    pub weight: i64,
    pub(super) variant: usize,
}

/// What a brancher wants next.
#[derive(Clone, Copy)]
pub(crate) enum Branch {
    /// With the directive behind it, if there is one.
    Decide(Proposal, Option<Pick>),
    /// A directive makes the rest of an implicit choice false.
    Close(Pick),
    /// Looking has assigned something, so propagation comes first.
    Propagate,
}

/// The search asks its branchers in a fixed order, and follows the first that has an answer.
pub(crate) trait Brancher {
    /// Propagation is complete. Without an answer from any brancher, the assignment must be total.
    fn next(
        &mut self,
        lazy: &mut Lazy,
        program: &Compiled,
        db: &mut Database,
        engine: &mut Engine,
    ) -> Result<Option<Branch>>;

    /// Follows a backjump.
    fn undo(&mut self, db: &mut Database, cdcl: &mut Cdcl);
}
