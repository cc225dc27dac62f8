//! The atoms that the host names: their rules have to run, and those that it assumes need literals.

use super::lifecycle::Search;
use crate::base::{Buffer, Lit};
use crate::error::Result;
use crate::program::PredId;
use crate::search::locate::locate;
use crate::store::Database;
use crate::symbol::Symbol;
use crate::symbol::term::{Term, TermView};

impl Search {
    /// Gives the atom's predicate and arguments, unless the program has no such predicate.
    pub fn wake_for(&mut self, atom: &Term) -> Result<Option<(PredId, Vec<Symbol>)>> {
        let found = locate(atom, &self.program, &mut self.db)?;
        match &found {
            Some((pred, _)) => self.wake(&[*pred]),
            None => warn_of_unknown(atom, &mut self.db),
        }
        Ok(found)
    }

    /// Does this once for a request and a grounding, since a task may begin thousands of times.
    pub fn name_assumptions(&mut self) -> Result<()> {
        if self.request.lits.is_some() {
            return Ok(());
        }
        let (mut preds, mut cells) = (Buffer::default(), Buffer::default());
        for place in 0..self.request.assumptions.len() {
            let (pred, args) = self.wake_for(&self.request.assumptions[place].0.clone())?.unzip();
            preds.push(pred);
            cells.extend(args.into_iter().flatten());
        }
        let Self { program, db, state, request, .. } = self;
        let (mut lits, mut cells) = (Buffer::default(), &cells[..]);
        for (&pred, (atom, value)) in preds.iter().zip(&request.assumptions) {
            let mut lit = Lit::FALSE;
            if let Some(pred) = pred {
                let args = cells.split_off(..program.pred(pred).arity).unwrap_or_default();
                lit = state.literal(pred, args, program, db)?;
                if lit == Lit::FALSE {
                    db.host.warn_of_impossible(atom, &db.meter.interrupter);
                }
            }
            lits.push(lit.with(*value));
        }
        request.task.on_named(request.lits.insert(lits));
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
