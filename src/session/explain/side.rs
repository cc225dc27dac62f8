//! A search of its own that serves one question of the host, so that the host's search stays as it is.

use std::sync::Arc;

use crate::base::{Limits, Meter};
use crate::compile::{Settings, add_statements};
use crate::engine::Engine;
use crate::error::Result;
use crate::options::{OptMode, Options};
use crate::program::{Compiled, PredId, Relaxation, Switches};
use crate::session::driver::Driver;
use crate::session::lifecycle::Search;
use crate::store::Database;
use crate::symbol::Symbols;
use crate::symbol::term::Term;
use crate::syntax::Syntax;
use crate::tasks::Request;
use crate::tasks::task::{Departure, Ending, Task};

pub(super) struct Side(Driver);

impl Side {
    /// `symbols` must have all that the program mentions.
    pub fn new(program: Arc<Compiled>, symbols: Symbols, options: &Options, main: &Search) -> Self {
        let mut db = Database::new(symbols, main.db.run);
        db.tuning = Arc::clone(&main.db.tuning);
        db.host.functions = main.db.host.functions.clone();
        db.meter.interrupter = main.db.meter.interrupter.clone();
        Self(Driver::new(program, &Syntax::default(), db, options))
    }

    /// A search on a relaxed copy of a program, without its costs. That is the main one's, perhaps with fewer integers.
    pub fn relaxed(
        original: &Compiled,
        switches: Option<Switches>,
        mut symbols: Symbols,
        main: &Search,
    ) -> Result<Self> {
        let options = Options { opt_mode: OptMode::Ignore, project: false, threads: 1, ..main.options.clone() };
        // Compiling cannot go on after a stop, so only the memory limit applies.
        let mut meter = Meter::new(&Limits { memory: main.db.meter.remaining().memory, ..Limits::default() });
        let relaxation = Some(Arc::new(Relaxation { switches, numbers: original.numbers.clone() }));
        let bare = Compiled { relaxation, ..original.without_rules() };
        let program = add_statements(bare, &mut symbols, Settings::of(&options), &mut meter)?;
        Ok(Self::new(Arc::new(program), symbols, &options, main))
    }

    pub fn search(&mut self) -> &mut Search {
        self.0.inspector().0
    }

    /// Works under what is left of the main search's limits, and with its callback for progress.
    pub fn call<T>(&mut self, main: &mut Meter, work: impl FnOnce(&mut Search) -> Result<T>) -> Result<T> {
        let meter = &mut self.0.db_mut().meter;
        (meter.on_progress, meter.statistics.conflicts) = (main.on_progress.take(), main.statistics.conflicts);
        let result = self.0.call(&main.remaining(), |driver| work(driver.inspector().0));
        let meter = &mut self.0.db_mut().meter;
        (main.on_progress, main.statistics.conflicts) = (meter.on_progress.take(), meter.statistics.conflicts);
        result
    }
}

/// Ends with the first model or core, under the given assumptions alone.
pub(super) struct Once {
    listed: Vec<PredId>,
}

impl Once {
    /// All possible atoms of the `listed` predicates get rows.
    pub fn request(assumptions: &[(Term, bool)], listed: Vec<PredId>) -> Request {
        Request::new(assumptions, Box::new(Self { listed }))
    }
}

impl Task for Once {
    fn listed(&self, _: &Compiled, _: &Database) -> Vec<PredId> {
        self.listed.clone()
    }

    fn assumes_externals(&self) -> bool {
        false
    }

    fn on_model(&mut self, _: bool, _: &Compiled, _: &Database, _: &mut Engine) -> bool {
        true
    }

    fn leave_model(&mut self, _: &Compiled, _: &mut Database, _: &mut Engine) -> Departure {
        Departure::Begin
    }

    fn on_core(&mut self, core: Vec<usize>) -> Ending {
        Ending::Exhausted(Some(core))
    }

    fn can_start_over(&self) -> bool {
        true
    }
}
