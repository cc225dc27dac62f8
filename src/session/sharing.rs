//! The first grounding of a program, kept for its other solvers.
//!
//! A solver that takes it over is in the very state that grounding would have left it in, work included. So its run does
//! not depend on who came first.

use std::sync::Arc;

use super::lifecycle::Search;
use super::shared::{Conditions, Kept, Sharing};
use crate::cdcl::Schedule;
use crate::engine::Engine;
use crate::error::Result;
use crate::ground::eager::Grounding;
use crate::program::PredId;

fn copy(Grounding { engine, externals, costs }: &Grounding) -> Grounding {
    let engine = Engine { groups: engine.groups.clone(), ..engine.fork() };
    Grounding { engine, externals: externals.clone(), costs: costs.clone() }
}

impl Search {
    /// To be called before grounding.
    pub fn take_shared(&mut self, listed: &[PredId]) -> Result<Option<Grounding>> {
        let place = self.sharing.place.upgrade().filter(|_| self.sharing.offered.is_none() && self.db.is_pristine());
        let Some(place) = place else { return Ok(None) };
        let options = &self.options;
        let drawn_from = options.stress.then_some(options.seed);
        let conditions = Conditions { regime: options.grounding, listed: listed.to_vec(), drawn_from };
        let place = place.0.lock();
        let Some(kept) = place.as_ref().filter(|kept| kept.conditions == conditions) else {
            self.sharing.offered = Some((conditions, self.db.meter.work));
            return Ok(None);
        };
        let mut grounding = copy(&kept.grounding);
        grounding.engine.cdcl.start_with(Schedule::new(options.restarts, options.restart_interval), options.seed);
        self.program = Arc::clone(&kept.program);
        self.policy = kept.policy.clone();
        self.policy.begin(listed, &self.program, &self.db);
        self.db.meter.work += kept.work;
        self.db.restore(&kept.snapshot)?;
        Ok(Some(grounding))
    }

    /// To be called right after grounding. What rests on a host function is not offered, since each solver calls those.
    pub fn offer_shared(&mut self, grounding: &Grounding) {
        let Sharing { place, offered } = std::mem::take(&mut self.sharing);
        let (Some(place), Some((conditions, began))) = (place.upgrade(), offered) else { return };
        let (work, memory) = (self.db.meter.work - began, &self.db.meter.memory);
        let is_worth_it = work >= self.db.tuning.least_shared_work && memory.used() < memory.spare() / 4;
        let is_whole = grounding.engine.propagators.can_be_copied() && !self.db.host.has_called();
        if is_worth_it && is_whole && place.0.lock().is_none() {
            let (program, policy) = (Arc::clone(&self.program), self.policy.clone());
            let kept =
                Kept { conditions, program, snapshot: self.db.snapshot(), grounding: copy(grounding), policy, work };
            *place.0.lock() = Some(kept);
        }
    }
}
