//! The seam for the kinds of search: what to assume, and what to do after a model or a core.

use super::optimise::Optimiser;
use crate::base::{Lit, MethodStatistics};
use crate::cdcl::Cdcl;
use crate::engine::{Engine, Steer};
use crate::program::{Compiled, PredId};
use crate::report::Extent;
use crate::search::shown::Shown;
use crate::store::Database;
use crate::symbol::term::Term;

/// How the search leaves a model.
pub(crate) enum Departure {
    /// It takes the other branch of its latest decision.
    OtherBranch,
    /// The task has ruled the model out, which propagation will notice.
    Propagate,
    /// It undoes its decisions, and adds this clause.
    Restart(Vec<Lit>),
    /// It starts over, and asks the task again what to assume.
    Begin,
}

/// What follows once the assumptions allow no further model.
pub(crate) enum Ending {
    Begin,
    /// If there was no model at all: with the places of the host's assumptions that are to blame.
    Exhausted(Option<Vec<usize>>),
}

/// A task outlives the grounding that it runs on: after a promotion it is told to begin again.
pub(crate) trait Task: Send {
    /// The predicates of which it has to know every possible atom.
    fn listed(&self, _program: &Compiled, _db: &Database) -> Vec<PredId> {
        Vec::new()
    }

    /// Whether it can do without the atoms of a listed predicate that has become integers.
    fn reads_integers(&self, _pred: PredId, _program: &Compiled) -> bool {
        false
    }

    /// Whether the host's assumption at this place is to be made.
    fn assumes(&self, _place: usize) -> bool {
        true
    }

    /// Whether the externals are assumed to have their values. If not, they are free.
    fn assumes_externals(&self) -> bool {
        true
    }

    /// Receives the literal of each of the host's assumptions, once on each grounding.
    fn on_named(&mut self, _lits: &[Lit]) {}

    /// Gives its guard, if it needs one: a new literal that is assumed until the next beginning, and false for good
    /// afterwards. Whatever the task forbids must hang on it.
    fn guard(&mut self, _engine: &mut Engine) -> Option<Lit> {
        None
    }

    /// The search is about to start from level 0.
    fn begin(&mut self, _shown: &mut Shown, _program: &Compiled, _db: &mut Database, _engine: &mut Engine) {}

    /// The grounding is about to be dropped. Gives values that lead back to where the task was.
    fn forget(&mut self, _program: &Compiled, _db: &Database) -> Vec<(Term, bool)> {
        Vec::new()
    }

    /// Is asked before each decision, with propagation complete and `depth` levels above the host's assumptions.
    fn steer(&mut self, _depth: u32, _program: &Compiled, _db: &Database, _engine: &mut Engine) -> Steer {
        Steer::Proceed
    }

    /// A decision that goes before the fallback's.
    fn suggest(&mut self, _cdcl: &Cdcl) -> Option<Lit> {
        None
    }

    /// The search stands at a model. Tells whether the host is to hear of it. With `may_promote`, it could be
    /// found again on another grounding.
    fn on_model(&mut self, may_promote: bool, program: &Compiled, db: &Database, engine: &mut Engine) -> bool;

    fn leave_model(&mut self, program: &Compiled, db: &mut Database, engine: &mut Engine) -> Departure;

    /// There is no further model, and `core` has the places of the host's assumptions that this rests on.
    fn on_core(&mut self, core: Vec<usize>) -> Ending;

    /// Whether starting over on a new grounding would report no model twice.
    fn can_start_over(&self) -> bool;

    /// Whether any answer set will do as its first model, with no need to begin.
    fn takes_any_model(&self) -> bool {
        false
    }

    /// Whether it only asks now if there is a model, under assumptions that tell no two symmetric ones apart.
    fn is_symmetric(&self) -> bool {
        false
    }

    /// Whether the order of its models matters, so that it follows directives.
    fn follows_directives(&self) -> bool {
        true
    }

    /// Whether its suggestions go before the directives too.
    fn overrides_directives(&self) -> bool {
        false
    }

    /// What the host gets in place of the shown atoms of the model.
    fn atoms(&self) -> Option<Vec<Term>> {
        None
    }

    /// `None` if it ignores costs, and otherwise whether the least costs are proven.
    fn is_proven(&self) -> Option<bool> {
        None
    }

    /// What other threads can join, while it is improving on a model.
    fn optimiser(&mut self) -> Option<&mut Optimiser> {
        None
    }

    /// For each level of the costs, if it has had a model.
    fn lower_bounds(&self) -> &[i128] {
        &[]
    }

    /// What its methods of optimisation have done.
    fn methods(&self) -> Vec<MethodStatistics> {
        Vec::new()
    }

    /// What it knows of the arguments whose extremes it looks for.
    fn extents(&self) -> Vec<Extent> {
        Vec::new()
    }

    /// Whether it ends once no decision has another branch.
    fn ends_with_branches(&self) -> bool {
        true
    }

    /// The smallest core that it knows of, if it has not ended yet.
    fn core(&self) -> Option<&[usize]> {
        None
    }
}
