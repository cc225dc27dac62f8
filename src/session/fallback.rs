//! Going back from integers to atoms, for a key, a predicate or the whole program.

use std::sync::Arc;

use super::lifecycle::Search;
use crate::base::{Account, Limits, Meter};
use crate::compile::{Settings, add_statements};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::Policy;
use crate::program::{Compiled, Exception, PredId};
use crate::store::Recording;
use crate::symbol::Symbols;

/// After so many attempts, a key that cannot be merged takes its predicate with it.
const MOST_ATTEMPTS: usize = 3;

impl Search {
    /// The same program, compiled with these further exceptions.
    pub fn recompile(&self, exceptions: Vec<Exception>, symbols: &mut Symbols) -> Result<Compiled> {
        let mut bare = self.program.without_rules();
        let has_cause = exceptions.iter().any(|exception| *exception != Exception::Recompiled);
        if !bare.numbers.except(exceptions) && has_cause {
            debug_assert!(false, "an exception removes its cause");
            bare.numbers.except([Exception::Everything("grounding with integers keeps failing")]);
        }
        // Compiling cannot go on after a stop, so only the memory limit applies.
        let mut meter = Meter::new(&Limits { memory: self.db.meter.memory.limit, ..Limits::default() });
        meter.memory[Account::Store] = self.db.meter.memory[Account::Store];
        let program = add_statements(bare, symbols, Settings::of(&self.options), &mut meter)?;
        Ok(Compiled {
            warnings: self.program.warnings.clone(),
            memory: program.memory.max(self.program.memory),
            ..program
        })
    }

    /// Starts over on the program with these exceptions.
    pub fn fall_back(&mut self, mut exceptions: Vec<Exception>) -> Result<()> {
        self.fallbacks += usize::from(matches!(exceptions.first(), Some(Exception::Apart(..))));
        exceptions.iter_mut().for_each(|exception| self.restate(exception));
        if self.is_grounded() {
            self.unload();
        }
        let mut symbols = self.db.symbols.share();
        exceptions.extend(exceptions.is_empty().then_some(Exception::Recompiled));
        let program = self.recompile(exceptions, &mut symbols)?;
        self.release();
        self.db.start_over(symbols);
        self.db.recording.iter_mut().for_each(|recording| *recording = Recording::new(&program.relaxed));
        self.policy = Policy::new(&self.options, &program);
        self.program = Arc::new(program);
        self.learned = None;
        Ok(())
    }

    /// Puts an exception in terms that outlast compiling, where a helper is a new predicate each time.
    fn restate(&self, exception: &mut Exception) {
        let numbers = &self.program.numbers;
        let intervals = numbers.unfolded.iter().map(|interval| [interval.pred, interval.ends]);
        let mut owners = numbers.stand_ins.iter().copied().chain(intervals);
        match *exception {
            Exception::Atoms(pred, reason) => {
                *exception =
                    Exception::Atoms(owners.find(|[_, helper]| *helper == pred).map_or(pred, |[own, _]| own), reason)
            }
            Exception::Apart(pred, _) => {
                let owner = owners.find(|[_, helper]| *helper == pred).map(|[own, _]| own);
                if let Some(pred) = owner.or((self.fallbacks > MOST_ATTEMPTS).then_some(pred)) {
                    *exception = Exception::two_numbers(pred);
                }
            }
            _ => {}
        }
    }

    /// Makes atoms of those of the predicates that are integers.
    pub fn keep_as_atoms(&mut self, preds: &[PredId], reason: &'static str) -> Result<()> {
        let hidden = preds.iter().filter(|&&pred| self.needs_atoms(pred));
        self.fall_back(hidden.map(|&pred| Exception::Atoms(pred, reason)).collect())
    }

    /// To be called before a change that makes the search start over in the middle of a request.
    pub fn check_can_start_over(&self) -> Result<()> {
        let message = "this needs another grounding, and the search has given too many answer sets to start over: start a new search first";
        if self.request.task.can_start_over() { Ok(()) } else { Err(Error::new(ErrorKind::InvalidState, message)) }
    }
}
