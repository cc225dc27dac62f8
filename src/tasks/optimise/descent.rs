//! From above: ask for a model that is better on the open level, by steps that grow while that succeeds.
//!
//! A step of one is asked under a guard that lasts for the level, so its nogoods add up to the proof. A larger step has a
//! guard of its own, and raises the lower bound if it is refuted.

use super::method::{Common, Method, Move, new_guard, retire};
use super::phases::{Depth, Phases};
use crate::base::{Lit, Tuning};
use crate::engine::Engine;

struct Trial {
    guard: Lit,
    most: i128,
    last_conflict: u64,
}

#[derive(Default)]
pub(super) struct Descent {
    guard: Option<Lit>,
    trial: Option<Trial>,
    /// How much more than one the next step is.
    extra: i128,
    phases: Phases,
    /// The conflicts when the attempt began, and those that the last successful one took.
    began: u64,
    took: u64,
    has_model: bool,
    /// The meter at its first attempt on this level, and the best cost with the meter when it first saw that.
    first_work: Option<u64>,
    best: (i128, u64),
    /// The sum of the conflicts' levels when the attempt began, and the mean level in recent attempts.
    depths_before: u64,
    depth: Depth,
}

impl Descent {
    /// From 0 to 1, the more of the work on this level the best model has stood for.
    fn standing(&self, common: &Common) -> f64 {
        let is_same = common.bounds.upper.get(common.level) == Some(&self.best.0);
        let Some(first) = self.first_work.filter(|_| is_same) else { return 0.0 };
        ((common.work - self.best.1) as f64 / (common.work - first + 1) as f64).powi(2)
    }
}

impl Method for Descent {
    fn name(&self) -> &'static str {
        "descent"
    }

    fn is_symmetric(&self) -> bool {
        true
    }

    /// A proof from above shows no gain until it is complete. The longer the best model has stood, the more likely it is
    /// that only the proof is missing. And the shallower its search tree is, the sooner that will come.
    fn promise(&self, common: &Common, tuning: &Tuning) -> f64 {
        self.standing(common) * (1.0 + tuning.shallow_share * self.depth.shallowness(tuning))
    }

    fn begin(&mut self, common: &mut Common, engine: &mut Engine) {
        if self.first_work.is_none() || self.best.0 != common.bounds.upper[common.level] {
            self.first_work.get_or_insert(common.work);
            self.best = (common.bounds.upper[common.level], common.work);
        }
        let (guard, level) = (*self.guard.get_or_insert_with(|| new_guard(engine)), common.level);
        let most = common.bounds.upper[level] - 1;
        engine.set_limit(common.limit(guard, level, most));
        self.began = engine.cdcl.conflicts;
        self.depths_before = engine.cdcl.conflict_depths;
        self.has_model = false;
        self.extra = self.extra.min(common.bounds.gap(level) / 2);
        if self.extra > 0 {
            let patience = engine.cdcl.tuning.descent_patience.max(2 * self.took);
            let trial =
                Trial { guard: new_guard(engine), most: most - self.extra, last_conflict: self.began + patience };
            engine.set_limit(common.limit(trial.guard, level, trial.most));
            self.trial = Some(trial);
        }
        self.phases.begin(common, engine);
    }

    fn advance(&mut self, depth: usize, common: &mut Common, engine: &mut Engine) -> Move {
        let lasting = self.guard.map(|guard| (guard, common.bounds.upper[common.level] - 1));
        let guards = lasting.into_iter().chain(self.trial.as_ref().map(|trial| (trial.guard, trial.most)));
        engine.cdcl.summarise(guards.clone().take(depth).last().map(|guard| guard.0));
        match guards.clone().nth(depth) {
            Some((guard, most)) if engine.cdcl.trail.is_false(guard) => {
                common.bounds.raise(common.level, most + 1);
                Move::End
            }
            Some((guard, _)) => Move::Assume(guard),
            None if self.trial.as_ref().is_some_and(|trial| engine.cdcl.conflicts > trial.last_conflict) => Move::End,
            None => Move::Search,
        }
    }

    fn on_model(&mut self, gain: i128, _: &mut Common, engine: &mut Engine) -> bool {
        (self.extra, self.took, self.has_model) = (2 * gain - 1, engine.cdcl.conflicts - self.began, true);
        false
    }

    fn end(&mut self, common: &mut Common, engine: &mut Engine) {
        let (levels, conflicts) =
            (engine.cdcl.conflict_depths - self.depths_before, engine.cdcl.conflicts - self.began);
        self.depth.add(levels, conflicts);
        if !self.has_model {
            self.extra /= 4;
            self.phases.give_way(levels, conflicts, self.standing(common), common.work, &engine.cdcl.tuning);
        }
        self.trial.take().into_iter().for_each(|trial| retire(trial.guard, engine));
    }

    fn leave_level(&mut self, _: &mut Common, engine: &mut Engine) {
        self.guard.into_iter().for_each(|guard| retire(guard, engine));
        *self = Self::default();
    }
}
