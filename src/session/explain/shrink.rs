//! Deletion-based extraction of a minimal unsatisfiable subset, with clause-set refinement (Marques-Silva and Lynce).
//!
//! Unlike [`MinimalCore`](crate::tasks::Request::minimal_core), it has its search to itself. So after each core, what is settled
//! becomes a unit clause: it costs no further decision, and shortens the nogoods that are learned. After a model, the next
//! search keeps most of the assumptions.

use super::omissions::Omissions;
use crate::base::{Buffer, Lit};
use crate::cdcl::Cdcl;
use crate::engine::{Engine, Steer};
use crate::program::Compiled;
use crate::search::shown::Shown;
use crate::store::Database;
use crate::tasks::task::{Departure, Ending, Task};

pub(super) struct Shrink {
    lits: Buffer<Lit>,
    /// From this place on, the assumptions switch constraints on. Without them, those are best switched off.
    first_switch: usize,
    /// Of the places that may or may not be needed. The first search leaves out none.
    omissions: Omissions,
    /// How many assumptions the search can keep from the one before, if it has yet to go back to them.
    kept: Option<u32>,
    /// The places behind the assumption that has just failed.
    core: Vec<usize>,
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
            omissions: Omissions::new((0..assumptions).collect()),
            kept: None,
            core: Vec::new(),
            settled: Buffer::default(),
            fixed: 0,
            is_done: false,
            is_satisfiable: false,
        }
    }

    fn test_next(&mut self) {
        self.kept = self.omissions.advance().map(|kept| kept as u32);
        self.is_done = self.kept.is_none();
    }

    fn outcome(&self) -> Ending {
        let mut needed: Vec<_> = self.settled.iter().filter(|settled| settled.1).map(|settled| settled.0).collect();
        needed.sort_unstable();
        Ending::Exhausted((!self.is_satisfiable).then_some(needed))
    }
}

impl Task for Shrink {
    fn assumes(&self, _: usize) -> bool {
        false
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

    fn steer(&mut self, depth: u32, _: &Compiled, _: &Database, engine: &mut Engine) -> Steer {
        if let Some(kept) = self.kept.take().filter(|&kept| kept < depth) {
            return Steer::Retreat(kept);
        }
        let Some(&place) = self.omissions.list.get(depth as usize) else { return Steer::Proceed };
        let lit = self.lits[place];
        if !engine.cdcl.trail.is_false(lit) {
            return Steer::Assume(lit);
        }
        let blamed = engine.blame(&[lit]).into_iter().map(|level| self.omissions.list[level as usize - 1]);
        self.core = blamed.chain([place]).collect();
        Steer::Refuted(Lit::FALSE)
    }

    /// Any model contradicts the one that is left out.
    fn suggest(&mut self, cdcl: &Cdcl) -> Option<Lit> {
        self.omissions.omitted().map(|place| !self.lits[place]).filter(|&lit| cdcl.trail.is_unassigned(lit))
    }

    fn on_model(&mut self, _: bool, _: &Compiled, _: &Database, _: &mut Engine) -> bool {
        match self.omissions.omitted() {
            Some(place) => {
                self.settled.push((place, true));
                self.test_next();
            }
            None => (self.is_done, self.is_satisfiable) = (true, true),
        }
        false
    }

    fn leave_model(&mut self, _: &Compiled, _: &mut Database, _: &mut Engine) -> Departure {
        if self.is_done { Departure::Begin } else { Departure::Propagate }
    }

    fn on_core(&mut self, _: Vec<usize>) -> Ending {
        if !self.is_done {
            let mut core = std::mem::take(&mut self.core);
            core.sort_unstable();
            let is_in_core = |place: &usize| core.binary_search(place).is_ok();
            let untried = self.omissions.untried().iter().copied();
            let dropped = untried.clone().filter(|place| !is_in_core(place)).chain(self.omissions.omitted());
            self.settled.extend(dropped.map(|place| (place, false)));
            self.omissions = Omissions::new(untried.filter(is_in_core).collect());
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
