//! Deletion-based extraction of a minimal unsatisfiable subset, with clause-set refinement (Marques-Silva and Lynce).
//!
//! Unlike [`MinimalCore`](super::super::minimal_core), it has its search to itself. So what is settled becomes a unit
//! clause: it costs no further decision, and shortens the nogoods that are learned.

use super::super::shown::Shown;
use super::super::task::{Departure, Ending, Task};
use crate::cdcl::Cdcl;
use crate::limits::Buffer;
use crate::program::Compiled;
use crate::propagate::Engine;
use crate::store::{Database, Lit};

pub(super) struct Shrink {
    lits: Buffer<Lit>,
    /// From this place on, the assumptions switch constraints on. Without them, those are best switched off.
    first_switch: usize,
    /// The places that may or may not be needed, and for each place whether it is one of them.
    open: Buffer<usize>,
    is_open: Buffer<bool>,
    /// The one that this search leaves out. The first search leaves out none.
    tested: Option<usize>,
    /// Places with whether they are needed. So many of them are unit clauses on the current grounding.
    settled: Buffer<(usize, bool)>,
    fixed: usize,
    /// Whether the outcome is known, so that the search only has to end.
    is_done: bool,
    is_satisfiable: bool,
}

impl Shrink {
    pub fn new(assumptions: usize, first_switch: usize) -> Self {
        Self {
            lits: Buffer::default(),
            first_switch,
            open: (0..assumptions).collect(),
            is_open: Buffer::filled(true, assumptions),
            tested: None,
            settled: Buffer::default(),
            fixed: 0,
            is_done: false,
            is_satisfiable: false,
        }
    }

    fn test_next(&mut self) {
        self.tested = self.open.pop().inspect(|&place| self.is_open[place] = false);
        self.is_done = self.tested.is_none();
    }

    fn outcome(&self) -> Ending {
        let mut needed: Vec<_> = self.settled.iter().filter(|settled| settled.1).map(|settled| settled.0).collect();
        needed.sort_unstable();
        Ending::Exhausted((!self.is_satisfiable).then_some(needed))
    }
}

impl Task for Shrink {
    fn assumes(&self, place: usize) -> bool {
        self.is_open[place]
    }

    fn assumes_externals(&self) -> bool {
        false
    }

    fn on_named(&mut self, lits: &[Lit]) {
        (self.lits, self.fixed) = (lits.into(), 0);
    }

    fn begin(&mut self, _: &mut Shown, _: &Compiled, _: &mut Database, engine: &mut Engine) {
        if self.is_done {
            return engine.cdcl.add_clause(&[]);
        }
        for &(place, is_needed) in &self.settled[std::mem::replace(&mut self.fixed, self.settled.len())..] {
            if is_needed || place >= self.first_switch {
                engine.cdcl.add_clause(&[self.lits[place].with(is_needed)]);
            }
        }
    }

    /// Any model contradicts the one that is left out.
    fn suggest(&mut self, cdcl: &Cdcl) -> Option<Lit> {
        self.tested.map(|place| !self.lits[place]).filter(|&lit| cdcl.trail.is_unassigned(lit))
    }

    fn on_model(&mut self, _: bool, _: &Compiled, _: &Database, _: &mut Engine) -> bool {
        match self.tested {
            Some(place) => {
                self.settled.push((place, true));
                self.test_next();
            }
            None => (self.is_done, self.is_satisfiable) = (true, true),
        }
        false
    }

    fn leave_model(&mut self, _: &Compiled, _: &Database, _: &mut Engine) -> Departure {
        Departure::Begin
    }

    fn on_core(&mut self, core: Vec<usize>) -> Ending {
        if !self.is_done {
            let open = std::mem::replace(&mut self.open, core[..].into());
            let dropped = open.iter().copied().filter(|place| core.binary_search(place).is_err());
            for place in dropped.chain(self.tested) {
                self.is_open[place] = false;
                self.settled.push((place, false));
            }
            self.test_next();
        }
        if self.is_done { self.outcome() } else { Ending::Begin }
    }

    fn can_start_over(&self) -> bool {
        true
    }

    /// Directives build whole configurations, and a few constraints need only a few atoms.
    fn follows_directives(&self) -> bool {
        false
    }
}
