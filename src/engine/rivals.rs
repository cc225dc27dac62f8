//! When the search calls in other threads, and when it listens to them.

use super::Session;
use super::walk::Walk;
use crate::solve::{EXCHANGE_INTERVAL, Portfolio};

impl Walk {
    /// Starts the rivals once the search has shown that it is hard, and again whenever they have come to an end.
    #[inline]
    pub(super) fn consult_rivals(&mut self, session: &Session) {
        let search = &mut self.world.search;
        if session.options.threads == 1
            || search.conflicts < self.exchanged + EXCHANGE_INTERVAL
            || search.trail.conflict().is_some()
        {
            return;
        }
        self.exchanged = search.conflicts;
        let rivals = session.options.threads as usize - 1;
        self.portfolio.take_if(|portfolio| !portfolio.knows(&self.assumptions));
        if self.portfolio.is_some() || search.memory().saturating_mul(2 * rivals) < self.world.db.spare_memory() {
            // Below a pinned decision, a model from elsewhere is of no use.
            let portfolio = self.portfolio.get_or_insert_with(|| Portfolio::new(search, rivals));
            if self.path.root == 0 {
                portfolio.start(search, &self.assumptions);
            }
        }
    }

    /// Trades clauses with the rivals. Just after a restart, few of them are unit or violated.
    pub(super) fn exchange(&mut self) {
        if let Some(portfolio) = &mut self.portfolio {
            portfolio.exchange(&mut self.world.search);
        }
    }

    /// No thread outlives the call that started it.
    pub(super) fn dismiss_rivals(&mut self) {
        self.portfolio.iter_mut().for_each(Portfolio::stop);
    }
}
