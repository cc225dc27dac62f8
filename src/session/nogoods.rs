//! Nogoods that the host adds to a running search.
//!
//! They become plain clauses, so what is learned afterwards holds for this request alone. The next one loads a new engine.

use super::driver::Driver;
use super::lifecycle::Search;
use crate::base::Lit;
use crate::error::{Error, ErrorKind, Result};
use crate::search::next::Next;
use crate::symbol::term::Term;

impl Driver {
    pub fn add_nogood(&mut self, values: &[(Term, bool)]) -> Result<()> {
        let search = &mut *self.search;
        search.prepare()?;
        let task = &search.request.task;
        if search.may_force_a_choice(values) && task.ends_with_branches() && !task.can_start_over() {
            let message = "this nogood is not supported so late in a search with lazy choices: set `grounding=eager`";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        search.request.nogoods.push(values.to_vec());
        Ok(())
    }
}

impl Search {
    /// Makes a clause of the next nogood if it is time for that, and tells whether it was.
    #[inline]
    pub fn impose_nogood(&mut self) -> Result<bool> {
        let Some(values) = self.request.nogoods.get(self.run.nogoods) else { return Ok(false) };
        let has_conflict = self.state.engine.cdcl.trail.conflict().is_some();
        if has_conflict || matches!(self.run.next, Some(Next::Leave | Next::Exhausted)) {
            return Ok(false);
        }
        let is_exploring = self.state.path.root > 0 || self.state.exploration.is_some();
        if is_exploring && self.may_force_a_choice(values) {
            self.unload();
            return Ok(true);
        }
        let mut clause = Vec::new();
        for (atom, value) in values.clone() {
            let lit = match self.wake_for(&atom)? {
                Some((pred, args)) => self.state.literal(pred, &args, &self.program, &mut self.db)?,
                None => Lit::FALSE,
            };
            clause.push(lit.with(!value));
        }
        self.state.engine.cdcl.add_clause(&clause);
        self.run.nogoods += 1;
        self.reconsider();
        Ok(true)
    }

    /// An enumeration tries the implicit instances that an answer set has left false, and would pass over one that a
    /// clause has made true since. So it has to start over.
    fn may_force_a_choice(&self, values: &[(Term, bool)]) -> bool {
        self.state.lazy.prober.has_implicit_choices() && values.iter().any(|(_, value)| !value)
    }
}
