//! The copy of its problem that an engine keeps for other methods.

use std::sync::Arc;

use crate::problem::Problem;

/// The problem that an engine has been loaded with.
#[derive(Clone, Default)]
pub(crate) enum Stated {
    /// Nothing is going to read it.
    #[default]
    Dropped,
    Growing(Box<Problem>),
    /// Nothing reads it, unless it grows again.
    Unread(Box<Problem>),
    /// With its bytes.
    Shared(Arc<Problem>, usize),
}

impl Stated {
    pub fn memory(&self) -> usize {
        match self {
            Self::Dropped => 0,
            Self::Growing(problem) | Self::Unread(problem) => problem.table_memory(),
            Self::Shared(_, bytes) => *bytes,
        }
    }
}
