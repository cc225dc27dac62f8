//! Compiling a program once for all of its solvers.

use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use crate::base::Meter;
use crate::compile::{Settings, compile};
use crate::error::Result;
use crate::program::Compiled;
use crate::session::SharedGrounding;
use crate::store::{Evaluated, Exchange};
use crate::symbol::Symbols;
use crate::syntax::{HostFunction, Syntax};

pub(super) struct Compilation {
    settings: Settings,
    pub program: Arc<Compiled>,
    pub symbols: Symbols,
    evaluated: Arc<OnceLock<Evaluated>>,
    pub grounding: Arc<SharedGrounding>,
    /// The memory limit that it is known to fit in.
    memory_limit: Option<usize>,
}

impl Compilation {
    pub fn exchange(&self) -> Exchange {
        Exchange::new(Arc::downgrade(&self.evaluated), &self.symbols)
    }
}

/// The results for the settings that solvers have had since the program last changed.
#[derive(Default)]
pub(super) struct Compilations(Mutex<Vec<Arc<Compilation>>>);

impl Compilations {
    pub fn clear(&mut self) {
        self.0.get_mut().clear();
    }

    /// No lock is held while it compiles, so that each caller stays under its own limits.
    pub fn get(
        &self,
        syntax: &Syntax,
        functions: &[(String, HostFunction)],
        settings: Settings,
        meter: &mut Meter,
    ) -> Result<Arc<Compilation>> {
        let memory_limit = meter.memory.limit;
        let fits = |known: &Compilation| known.memory_limit.unwrap_or(usize::MAX) <= memory_limit.unwrap_or(usize::MAX);
        let known = self.0.lock().iter().find(|known| known.settings == settings && fits(known)).cloned();
        if let Some(known) = known {
            meter.check().map_err(|stop| stop.error(" while compiling"))?;
            return Ok(known);
        }
        let mut symbols = syntax.symbols.clone();
        let names = functions.iter().map(|(name, _)| symbols.name(name)).collect();
        let program = Arc::new(compile(syntax, None, &mut symbols, names, settings, meter)?);
        let new = Arc::new(Compilation {
            settings,
            program,
            symbols: symbols.share(),
            evaluated: Arc::default(),
            grounding: Arc::default(),
            memory_limit,
        });
        let mut all = self.0.lock();
        all.retain(|known| known.settings != settings);
        all.push(Arc::clone(&new));
        drop(all);
        Ok(new)
    }
}

#[cfg(test)]
mod tests {
    use crate::{Options, Program};

    #[test]
    fn solvers_share_the_compiled_program_until_it_changes() {
        let (mut program, options) = (Program::new(), Options::new());
        program.add_text("p.lp", "#const n = f(1). { p(g(n)) }.").unwrap();
        let [first, second] = [(); 2].map(|()| program.driver(&options).unwrap());
        assert!(std::ptr::eq(first.program(), second.program()));
        assert_eq!(first.db().symbols.mark(), second.db().symbols.mark());
        program.add_text("q.lp", "q.").unwrap();
        assert!(!std::ptr::eq(first.program(), program.driver(&options).unwrap().program()));
    }
}
