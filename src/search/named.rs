//! The atoms that the host names: their rules have to run, and those that it assumes need literals.

use super::locate::locate;
use super::step::Search;
use crate::error::Result;
use crate::store::Database;
use crate::symbol::term::{Term, TermView};

impl Search {
    pub fn wake_for(&mut self, atom: &Term) -> Result<()> {
        let pred = locate(atom, &self.program, &mut self.db)?.map(|found| found.0);
        if pred.is_none() {
            warn_of_unknown(atom, &mut self.db);
        }
        self.wake(pred.as_slice());
        Ok(())
    }

    /// Does this once for a request and a grounding, since a task may begin thousands of times.
    pub fn name_assumptions(&mut self) -> Result<()> {
        if self.request.lits.is_some() {
            return Ok(());
        }
        for place in 0..self.request.assumptions.len() {
            self.wake_for(&self.request.assumptions[place].0.clone())?;
        }
        let Self { program, db, state, request, .. } = self;
        let name = |(atom, value): &(Term, bool)| Ok(state.literal(atom, program, db)?.with(*value));
        request.task.on_named(request.lits.insert(request.assumptions.iter().map(name).collect::<Result<_>>()?));
        Ok(())
    }
}

/// Tells the host that the program does not have the atom's predicate.
fn warn_of_unknown(atom: &Term, db: &mut Database) {
    if let TermView::Function { name, arguments, negated } = atom.view() {
        let sign = if negated { "-" } else { "" };
        db.host.warn_of_unknown(format!("{sign}{name}/{}", arguments.len()), &db.meter.interrupter);
    }
}
