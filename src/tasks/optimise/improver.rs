//! One method of optimisation on a copy of the engine, for another thread. The copy must lack no constraint.

use super::method::new_guard;
use super::optimiser::Optimiser;
use crate::error::Result;

use crate::base::Lit;
use crate::engine::{Engine, Valuation, Valuer};
use crate::search::steer::Steer;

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
        let limit = engine.cdcl.work() + work;
        while engine.cdcl.work() < limit {
            engine.cdcl.add_work(1);
            self.assumed = self.assumed.min(engine.cdcl.trail.level());
            if !engine.propagate()? {
                if engine.cdcl.conflict_level() == Some(0) {
                    return Ok(false);
                }
                engine.resolve(|level| level);
                continue;
            }
            let next = assumptions
                .iter()
                .chain([&self.optimiser.common.scope])
                .nth(engine.cdcl.trail.level() as usize)
                .copied();
            match next.map_or_else(|| self.optimiser.steer(engine.cdcl.work(), engine, |_, _| {}), Steer::Assume) {
                Steer::Assume(lit) if !engine.cdcl.trail.is_false(lit) => {
                    engine.cdcl.decide(lit);
                    self.assumed = engine.cdcl.trail.level();
                }
                Steer::Assume(_) | Steer::Refuted(_) => return Ok(false),
                Steer::Retreat(level) => engine.backjump(level),
                Steer::Propagate => {}
                Steer::Proceed => self.decide(engine),
            }
        }
        Ok(true)
    }

    fn decide(&mut self, engine: &mut Engine) {
        if engine.cdcl.restart_is_due() {
            engine.backjump(self.assumed);
            return engine.cdcl.restarted();
        }
        let cdcl = &mut engine.cdcl;
        cdcl.maintain();
        let boolean = cdcl.order.active(&cdcl.trail).or_else(|| cdcl.order.idle(&cdcl.trail));
        match boolean.map_or_else(|| self.valuer.next(false, engine), Valuation::Decide) {
            Valuation::Decide(lit) => engine.cdcl.decide(lit),
            Valuation::Propagate => {}
            Valuation::Complete => _ = self.optimiser.on_model(engine),
        }
    }
}
