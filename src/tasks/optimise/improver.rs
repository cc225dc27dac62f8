//! One method of optimisation on a copy of the engine, for another thread. The copy must lack no constraint.

use super::method::new_guard;
use super::optimiser::Optimiser;
use crate::base::Lit;
use crate::engine::{Engine, Outcome, Pilot, Steer, Valuation, Valuer};
use crate::error::Result;

pub(crate) struct Improver {
    optimiser: Optimiser,
    valuer: Valuer,
    /// The level of the last assumption.
    assumed: u32,
}

impl Improver {
    /// The number of the thread picks the method.
    pub fn new(number: usize, main: &Optimiser, engine: &mut Engine) -> Self {
        Self { optimiser: main.fork(new_guard(engine), number), valuer: Valuer::default(), assumed: 0 }
    }

    /// Goes on for about this much work, and tells whether there is more to do.
    pub fn run(&mut self, assumptions: &[Lit], work: u64, engine: &mut Engine) -> Result<bool> {
        let assumptions = [assumptions, &[self.optimiser.common.scope]].concat();
        Ok(engine.run_with(self, &assumptions, work)? == Outcome::Open)
    }
}

impl Pilot for Improver {
    fn steer(&mut self, engine: &mut Engine) -> Steer {
        let steer = self.optimiser.steer(engine.cdcl.work(), engine, |_, _| {});
        let level = engine.cdcl.trail.level();
        self.assumed = if let Steer::Assume(_) = steer { level + 1 } else { self.assumed.min(level) };
        steer
    }

    fn assumed(&self) -> u32 {
        self.assumed
    }

    fn accept(&mut self, engine: &mut Engine) -> bool {
        match self.valuer.next(false, engine) {
            Valuation::Decide(lit) => engine.cdcl.decide(lit),
            Valuation::Propagate => {}
            Valuation::Complete => _ = self.optimiser.on_model(engine),
        }
        false
    }
}
