//! Branch and bound: each model must cost less than the one before. Another task then goes through the optimal ones.

use super::shown::Shown;
use super::task::{Departure, Ending, Task};
use crate::cdcl::Cdcl;
use crate::program::{Compiled, PredId};
use crate::propagate::Engine;
use crate::store::{Database, Lit};
use crate::symbol::term::Term;

pub(super) struct Optimise {
    /// Runs once the least costs are proven if `goes_on`, and from the start if the program has no costs.
    then: Box<dyn Task>,
    goes_on: bool,
    is_improving: bool,
    guard: Lit,
    /// The least costs so far, and whether there are none lower.
    best: Option<Vec<i128>>,
    is_proven: bool,
}

impl Optimise {
    pub fn new(then: Box<dyn Task>, goes_on: bool) -> Self {
        Self { then, goes_on, is_improving: false, guard: Lit::TRUE, best: None, is_proven: false }
    }

    /// Asks for lower costs than the best so far or, once there are none, for the same.
    fn bound_costs(&self, engine: &mut Engine) {
        if let Some(mut bound) = self.best.clone() {
            bound.last_mut().into_iter().for_each(|last| *last -= i128::from(!self.is_proven));
            engine.propagators.objective.set_bound(self.guard, &bound);
        }
    }
}

impl Task for Optimise {
    fn listed(&self, program: &Compiled, db: &Database) -> Vec<PredId> {
        self.then.listed(program, db)
    }

    fn guard(&mut self, engine: &mut Engine) -> Option<Lit> {
        self.is_improving = !self.is_proven && !engine.propagators.objective.costs().is_empty();
        let needs_guard = self.is_improving || self.best.is_some();
        let guard = self.then.guard(engine).or_else(|| needs_guard.then(|| engine.cdcl.new_var().lit(true)));
        self.guard = guard.unwrap_or(Lit::TRUE);
        guard
    }

    fn begin(&mut self, shown: &mut Shown, program: &Compiled, db: &Database, engine: &mut Engine) {
        if !self.is_improving {
            self.then.begin(shown, program, db, engine);
        }
        self.bound_costs(engine);
    }

    fn suggest(&mut self, cdcl: &Cdcl) -> Option<Lit> {
        if self.is_improving { None } else { self.then.suggest(cdcl) }
    }

    fn on_model(&mut self, may_promote: bool, program: &Compiled, db: &Database, engine: &Engine) -> bool {
        if !self.is_improving {
            return self.then.on_model(may_promote, program, db, engine);
        }
        self.best = Some(engine.propagators.objective.costs());
        // Consequences are those of the optimal answer sets, so the way there is not reported.
        self.then.atoms().is_none()
    }

    fn leave_model(&mut self, program: &Compiled, db: &Database, engine: &mut Engine) -> Departure {
        if !self.is_improving {
            return self.then.leave_model(program, db, engine);
        }
        self.bound_costs(engine);
        Departure::Propagate
    }

    fn on_core(&mut self, core: Vec<usize>) -> Ending {
        if self.best.is_none() {
            return self.then.on_core(core);
        }
        self.is_proven = true;
        if std::mem::take(&mut self.is_improving) && self.goes_on { Ending::Begin } else { Ending::Exhausted(None) }
    }

    fn can_start_over(&self) -> bool {
        self.then.can_start_over()
    }

    fn follows_directives(&self) -> bool {
        self.then.follows_directives()
    }

    fn overrides_directives(&self) -> bool {
        self.then.overrides_directives()
    }

    fn atoms(&self) -> Option<Vec<Term>> {
        self.then.atoms()
    }

    fn is_proven(&self) -> Option<bool> {
        Some(self.is_proven)
    }

    fn ends_with_branches(&self) -> bool {
        !self.is_improving
    }
}
