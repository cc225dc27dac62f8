//! A local search as a method: it runs away from the trail, and the engine completes and checks each candidate.

use super::method::{Common, Method, Move, new_guard, retire};
use super::region::keep;
use crate::base::Lit;
use crate::engine::Engine;
use crate::local::{Candidate, Goal, LocalSearch};

/// The search for a better model that agrees with a candidate.
pub(super) struct Completion {
    guard: Lit,
    is_assumed: bool,
    /// Until it has been assigned.
    candidate: Option<Candidate>,
    last_conflict: u64,
}

impl Completion {
    pub fn new(candidate: Candidate, common: &Common, engine: &mut Engine) -> Self {
        let guard = new_guard(engine);
        let last = common.bounds.upper.len() - 1;
        engine.set_limit(common.limit(guard, last, common.bounds.upper[last] - 1));
        common.guide(true, engine);
        engine.propagators.integers.guide.clear();
        let last_conflict = engine.cdcl.conflicts + engine.cdcl.tuning.completion_patience;
        Self { guard, is_assumed: false, candidate: Some(candidate), last_conflict }
    }

    pub fn advance(&mut self, depth: usize, engine: &mut Engine) -> Move {
        let Engine { cdcl, propagators, .. } = engine;
        if depth == 0 {
            let is_refuted = std::mem::replace(&mut self.is_assumed, true) || cdcl.trail.is_false(self.guard);
            return if is_refuted { Move::End } else { Move::Assume(self.guard) };
        }
        let Some(candidate) = self.candidate.take() else {
            cdcl.summarise(Some(self.guard));
            return if cdcl.conflicts > self.last_conflict { Move::End } else { Move::Search };
        };
        keep(&candidate.lits, self.guard, &mut cdcl.trail);
        for (var, value) in candidate.values {
            propagators.integers.pin(var, value, self.guard, &mut cdcl.trail);
        }
        Move::Propagate
    }

    pub fn end(self, engine: &mut Engine) {
        retire(self.guard, engine);
    }
}

pub(super) struct Proposals {
    search: Box<dyn LocalSearch>,
    completion: Option<Completion>,
    has_improved: bool,
}

impl Proposals {
    pub fn new(search: Box<dyn LocalSearch>) -> Self {
        Self { search, completion: None, has_improved: false }
    }
}

impl Method for Proposals {
    fn name(&self) -> &'static str {
        self.search.name()
    }

    fn is_able(&self, _: &Common, _: &Engine) -> bool {
        self.search.is_able()
    }

    fn is_brief(&self) -> bool {
        true
    }

    fn begin(&mut self, common: &mut Common, engine: &mut Engine) {
        let goal = Goal { best: Some(&common.incumbent), level: common.level, assumed: engine.cdcl.trail.lits() };
        let mut work = 0;
        let candidate = self.search.run(&goal, &mut work, engine.cdcl.tuning.local_stretch);
        engine.cdcl.add_work(work + 1);
        self.completion = candidate.map(|candidate| Completion::new(candidate, common, engine));
        self.has_improved = false;
    }

    fn advance(&mut self, depth: usize, _: &mut Common, engine: &mut Engine) -> Move {
        self.completion.as_mut().map_or(Move::End, |completion| completion.advance(depth, engine))
    }

    fn on_model(&mut self, _: i128, _: &mut Common, _: &mut Engine) -> bool {
        self.has_improved = true;
        false
    }

    fn end(&mut self, _: &mut Common, engine: &mut Engine) {
        if let Some(completion) = self.completion.take() {
            completion.end(engine);
            if !self.has_improved {
                self.search.on_rejected();
            }
        }
    }

    fn memory(&self) -> usize {
        self.search.memory()
    }
}
