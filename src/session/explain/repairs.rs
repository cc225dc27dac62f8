//! Repairs: the minimal correction sets of the host's choices, one after the other.
//!
//! Each core costs its last choice, until there is a model. Each choice that the model contradicts is then tried again.
//! A clause for each earlier repair demands one of its choices, so that none comes twice (Liffiton and Sakallah).

use rustc_hash::FxHashSet;

use super::choices::{Choices, Source};
use super::reason::Reason;
use crate::base::{Buffer, Lit};
use crate::engine::Engine;
use crate::error::Result;
use crate::program::Compiled;
use crate::search::shown::Shown;
use crate::session::driver::Driver;
use crate::store::Database;
use crate::symbol::term::Term;
use crate::tasks::Request;
use crate::tasks::task::{Departure, Ending, Task};

/// A listing of the repairs of one refuted search.
pub(crate) struct Repairs {
    /// The atoms whose values must not be given up.
    pub kept: Buffer<Term>,
    /// The core of the refuted search.
    pub core: Vec<usize>,
    choices: Choices,
    found: Buffer<Vec<usize>>,
}

impl Repairs {
    pub fn new(driver: &mut Driver, assumptions: &[(Term, bool)], kept: &[Term], core: Vec<usize>) -> Result<Self> {
        let choices = Choices::new(driver.inspector().0, assumptions, 0..assumptions.len())?;
        Ok(Self { kept: kept.into(), core, choices, found: Buffer::default() })
    }

    /// The search for the next repair.
    pub fn request(&self) -> Request {
        let (kept, Choices { literals, sources }) = (self.kept.iter().collect::<FxHashSet<_>>(), &self.choices);
        let is_soft = |((atom, _), &source): (&(Term, bool), _)| source != Source::Declared && !kept.contains(atom);
        let task = Repair {
            core: self.core.clone(),
            earlier: self.found.clone(),
            is_soft: literals.iter().zip(sources).map(is_soft).collect(),
            is_assumed: Buffer::filled(true, literals.len()),
            ..Repair::default()
        };
        Request::new(literals, Box::new(task))
    }

    /// Runs that search to its end.
    pub fn next(&mut self, driver: &mut Driver) -> Result<Option<Vec<Reason>>> {
        driver.next_model()?;
        let main = driver.inspector().0;
        let Some(places) = main.request.core.take().filter(|places| !places.is_empty()) else { return Ok(None) };
        let reasons = places.iter().map(|&place| self.choices.reason(place, main)).collect::<Result<_>>();
        // A call that a limit stops here must be able to search again.
        if reasons.is_ok() {
            self.found.push(places);
        } else {
            main.request = self.request();
        }
        reasons.map(Some)
    }
}

/// Ends with the places of one repair in place of a core, or with none if there is no further repair.
#[derive(Default)]
struct Repair {
    core: Vec<usize>,
    earlier: Buffer<Vec<usize>>,
    lits: Buffer<Lit>,
    guard: Option<Lit>,
    is_soft: Buffer<bool>,
    is_assumed: Buffer<bool>,
    /// Given up so far, and given up for good.
    doubtful: Vec<usize>,
    needed: Vec<usize>,
    /// The one that this search tries again. There is none before the first model.
    retried: Option<usize>,
    is_done: bool,
}

impl Repair {
    fn retry_next(&mut self) {
        self.retried = self.doubtful.pop().inspect(|&place| self.is_assumed[place] = true);
        self.is_done = self.retried.is_none();
    }
}

impl Task for Repair {
    fn assumes(&self, place: usize) -> bool {
        self.is_assumed[place]
    }

    fn assumes_externals(&self) -> bool {
        false
    }

    fn on_named(&mut self, lits: &[Lit]) {
        self.lits = lits.into();
    }

    fn guard(&mut self, engine: &mut Engine) -> Option<Lit> {
        self.guard = Some(engine.cdcl.new_temporary_var().lit(true));
        self.guard
    }

    fn begin(&mut self, _: &mut Shown, _: &Compiled, _: &mut Database, engine: &mut Engine) {
        // Once the repair is known, a clause without choices ends the search.
        let none = [Vec::new()];
        for places in if self.is_done { &none } else { &self.earlier[..] } {
            let choices = places.iter().map(|&place| self.lits[place]);
            engine.cdcl.add_clause(&choices.chain(self.guard.map(|guard| !guard)).collect::<Vec<_>>());
        }
    }

    fn on_model(&mut self, _: bool, _: &Compiled, _: &Database, engine: &mut Engine) -> bool {
        self.doubtful.retain(|&place| {
            self.is_assumed[place] = engine.cdcl.trail.is_true(self.lits[place]);
            !self.is_assumed[place]
        });
        self.retry_next();
        false
    }

    fn leave_model(&mut self, _: &Compiled, _: &mut Database, _: &mut Engine) -> Departure {
        Departure::Begin
    }

    fn on_core(&mut self, core: Vec<usize>) -> Ending {
        if let Some(place) = self.retried {
            self.is_assumed[place] = false;
            self.needed.push(place);
            self.retry_next();
        } else if let Some(&place) = core.iter().rfind(|&&place| self.is_soft[place] && !self.is_done) {
            self.is_assumed[place] = false;
            self.doubtful.push(place);
        } else {
            self.is_done = true;
        }
        if !self.is_done {
            return Ending::Begin;
        }
        self.needed.sort_unstable();
        Ending::Exhausted(Some(self.needed.clone()))
    }

    fn can_start_over(&self) -> bool {
        true
    }

    fn core(&self) -> Option<&[usize]> {
        Some(&self.core)
    }
}
