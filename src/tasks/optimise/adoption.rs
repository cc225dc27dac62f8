//! What the threads of an optimisation share, and how the main search takes over a model that another has found.

use std::sync::Arc;

use parking_lot::Mutex;

use super::method::{Common, Method, Move, new_guard, retire};
use crate::base::Lit;
use crate::engine::Engine;
use crate::problem::{IntVar, Solution};

/// The best model of any thread, and the greatest lower bounds.
#[derive(Default)]
pub(super) struct Best {
    /// The variables that all threads have.
    pub vars: usize,
    pub model: Option<Solution>,
    pub lower: Vec<i128>,
}

pub(super) type Shared = Arc<Mutex<Best>>;

/// Assigns all that the model has, so that the search reaches it and checks it as it would any other.
#[derive(Default)]
pub(super) struct Adoption {
    /// With whether it has been assumed.
    guard: Option<(Lit, bool)>,
    model: Option<Solution>,
}

impl Method for Adoption {
    fn name(&self) -> &'static str {
        "other threads"
    }

    fn is_able(&self, common: &Common, _: &Engine) -> bool {
        common.offered.is_some()
    }

    fn is_brief(&self) -> bool {
        true
    }

    fn begin(&mut self, common: &mut Common, engine: &mut Engine) {
        (self.guard, self.model) = (Some((new_guard(engine), false)), common.offered.take());
    }

    fn advance(&mut self, depth: usize, _: &mut Common, engine: &mut Engine) -> Move {
        let (Some((guard, is_assumed)), trail) = (&mut self.guard, &mut engine.cdcl.trail) else { return Move::End };
        if depth == 0 {
            return if std::mem::replace(is_assumed, true) { Move::End } else { Move::Assume(*guard) };
        }
        let Some(model) = self.model.take() else { return Move::Search };
        for lit in model.lits() {
            if trail.is_unassigned(lit) {
                trail.imply(lit, &[!*guard]);
            }
        }
        for (number, &value) in model.numbers.iter().enumerate() {
            engine.propagators.integers.pin(IntVar::numbered(number), value, *guard, trail);
        }
        Move::Propagate
    }

    fn on_model(&mut self, _: i128, _: &mut Common, _: &mut Engine) -> bool {
        false
    }

    fn end(&mut self, _: &mut Common, engine: &mut Engine) {
        self.guard.take().into_iter().for_each(|(guard, _)| retire(guard, engine));
    }
}
