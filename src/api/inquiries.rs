//! What a solver keeps between the calls that explain, repair and list.

use crate::session::{Explanation, PossibleAtoms, Repairs};

#[derive(Default)]
pub(super) struct Inquiries {
    /// One that a limit has stopped.
    pub explanation: Option<Explanation>,
    pub repairs: Option<Repairs>,
    /// These outlast a search.
    pub possible: PossibleAtoms,
}

impl Inquiries {
    /// To be called when a new search starts.
    pub fn start_over(&mut self) {
        (self.explanation, self.repairs) = (None, None);
    }
}
