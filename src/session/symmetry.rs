//! Searching only the leaders among symmetric answer sets, while the search looks for a proof.
//!
//! That shortens a refutation by up to the number of symmetries, but may make an answer set harder to find. So their
//! guard is assumed in the focused mode alone, on top of all other assumptions.

use super::lifecycle::Search;
use crate::engine::Steer;
use crate::ground::break_symmetries;
use crate::search::hints::Hints;
use crate::search::next::Next;

impl Search {
    /// Is asked before each decision, once all else is assumed.
    #[inline]
    pub fn steer_to_leaders(&mut self) -> Steer {
        let cdcl = &self.state.engine.cdcl;
        let is_due = self.run.leaders.are_wanted(cdcl)
            && !cdcl.schedule.is_stable()
            && self.state.path.assumed() == self.state.level()
            && !self.run.hints.are_followed(cdcl)
            && self.run.leaders.level_below(cdcl).is_none()
            && self.request.task.is_symmetric();
        if is_due { self.assume_leaders() } else { Steer::Proceed }
    }

    #[cold]
    fn assume_leaders(&mut self) -> Steer {
        let is_sound = self.request.assumptions.is_empty()
            && self.request.nogoods.is_empty()
            && !(self.policy.has_lazy_rules() || self.program.has_layers || self.is_provisional);
        let Self { program, db, state, run, .. } = self;
        let is_free = state.has_free_order();
        let cdcl = &mut state.engine.cdcl;
        match run.leaders.guard {
            _ if !(is_sound && is_free) => run.leaders.end(),
            None => {
                run.leaders.guard = break_symmetries(program, db, cdcl);
                if run.leaders.guard.is_none() {
                    run.leaders.end();
                }
            }
            Some(guard) if cdcl.trail.is_false(guard) => {
                // Without a leader there is no answer set at all.
                cdcl.add_clause(&state.path.levels.iter().map(|level| !level.lit).collect::<Vec<_>>());
            }
            Some(guard) => return Steer::Assume(guard),
        }
        Steer::Propagate
    }

    /// What comes next when the assignment is a model. A task that goes on from there needs it without the guard, so
    /// it is built again.
    pub fn accept_model(&mut self) -> Next {
        let cdcl = &self.state.engine.cdcl;
        let Some(level) = self.run.leaders.level_below(cdcl).filter(|_| self.request.task.ends_with_branches()) else {
            return Next::Model;
        };
        let above = &cdcl.trail.lits()[cdcl.trail.end_of(level)..];
        let lits = above.iter().copied().filter(|lit| cdcl.order.is_decided(lit.var())).collect();
        self.run.hints = Hints::new(lits, cdcl.tuning.hint_patience, cdcl);
        self.run.leaders.end();
        Next::Retreat(level)
    }
}
