//! The search for ever better models. Another task then goes through the optimal ones.

use super::bounds::Bounds;
use super::method::new_guard;
use super::optimiser::Optimiser;
use crate::base::{Lit, MethodStatistics};
use crate::cdcl::Cdcl;
use crate::engine::{Engine, Limit, Steer};
use crate::ground::guessed_preds;
use crate::options::{OptMode, Options};
use crate::program::{Compiled, PredId, Role};
use crate::search::shown::{Shown, export, varying_atoms};
use crate::store::Database;
use crate::symbol::term::Term;
use crate::tasks::task::{Departure, Ending, Task};

pub(crate) struct Optimise {
    /// Runs once the least costs are proven if `goes_on`, and from the start if there is nothing to improve.
    then: Box<dyn Task>,
    goes_on: bool,
    options: Options,
    is_improving: bool,
    is_proven: bool,
    /// There is one for each grounding of a program with costs.
    optimiser: Option<Optimiser>,
    /// The bounds from the grounding before.
    carried: Bounds,
}

impl Optimise {
    pub fn new(then: Box<dyn Task>, goes_on: bool, options: &Options) -> Self {
        let (options, carried) = (options.clone(), Default::default());
        Self { then, goes_on, options, is_improving: false, is_proven: false, optimiser: None, carried }
    }

    fn bounds(&self) -> &Bounds {
        self.optimiser.as_ref().map_or(&self.carried, |optimiser| &optimiser.common.bounds)
    }
}

impl Task for Optimise {
    fn listed(&self, program: &Compiled, db: &Database) -> Vec<PredId> {
        // A bound is given level by level, so it must be known which levels there are.
        let costs = (!self.options.cost_bound.is_empty()).then_some(program.costs);
        self.then.listed(program, db).into_iter().chain(costs).collect()
    }

    fn reads_integers(&self, pred: PredId, program: &Compiled) -> bool {
        self.then.reads_integers(pred, program)
    }

    fn guard(&mut self, engine: &mut Engine) -> Option<Lit> {
        self.then.guard(engine)
    }

    fn begin(&mut self, shown: &mut Shown, program: &Compiled, db: &mut Database, engine: &mut Engine) {
        let priorities = engine.propagators.objective.priorities.clone();
        self.is_improving = !self.is_proven && !priorities.is_empty() && self.options.opt_mode != OptMode::Enum;
        if self.optimiser.is_none() && !priorities.is_empty() {
            self.optimiser = Some(Optimiser::new(new_guard(engine), std::mem::take(&mut self.carried), &self.options));
        }
        if let Some(optimiser) = &self.optimiser {
            let limit = match &optimiser.common.bounds.upper {
                best if self.is_proven => (best.clone(), best.len()),
                _ => (self.options.cost_bound.iter().map(|&most| most.into()).collect(), 0),
            };
            engine.set_limit(Limit { guard: optimiser.common.scope, bound: limit.0, settled: limit.1 });
        }
        if !self.is_improving {
            self.then.begin(shown, program, db, engine);
        }
    }

    fn forget(&mut self, program: &Compiled, db: &Database) -> Vec<(Term, bool)> {
        let Some(Optimiser { common, .. }) = self.optimiser.take() else { return Vec::new() };
        self.carried = common.bounds;
        let mut preds = guessed_preds(program, db);
        preds.retain(|&pred| matches!(program.pred(pred).role, Role::User(_)));
        let guessed = varying_atoms(preds, db).filter(|&atom| common.incumbent.holds(db.lit(atom)));
        let mut hints = Vec::new();
        export(guessed, program, db, |term, _| hints.push((term, true)));
        hints
    }

    fn steer(&mut self, depth: u32, program: &Compiled, db: &Database, engine: &mut Engine) -> Steer {
        let Some(optimiser) = &mut self.optimiser else { return Steer::Proceed };
        match optimiser.common.scope {
            scope if depth == 0 && engine.cdcl.trail.is_false(scope) => Steer::Refuted(scope),
            scope if depth == 0 => Steer::Assume(scope),
            _ if !self.is_improving || !optimiser.has_model() => Steer::Proceed,
            _ => optimiser.steer(db.meter.work, engine, |choices, engine| choices.catch_up(program, db, engine)),
        }
    }

    fn suggest(&mut self, cdcl: &Cdcl) -> Option<Lit> {
        if self.is_improving { None } else { self.then.suggest(cdcl) }
    }

    fn on_model(&mut self, may_promote: bool, program: &Compiled, db: &Database, engine: &mut Engine) -> bool {
        match self.optimiser.as_mut().filter(|_| self.is_improving) {
            // Consequences are those of the optimal answer sets, so the way there is not reported.
            Some(optimiser) => optimiser.on_model(engine) && self.then.atoms().is_none(),
            None => self.then.on_model(may_promote, program, db, engine),
        }
    }

    fn leave_model(&mut self, program: &Compiled, db: &mut Database, engine: &mut Engine) -> Departure {
        if self.is_improving { Departure::Propagate } else { self.then.leave_model(program, db, engine) }
    }

    fn on_core(&mut self, core: Vec<usize>) -> Ending {
        if self.bounds().upper.is_empty() {
            return self.then.on_core(core);
        }
        self.is_proven = true;
        if let Some(Optimiser { common, .. }) = &mut self.optimiser {
            common.bounds.lower.clone_from(&common.bounds.upper);
        }
        if std::mem::take(&mut self.is_improving) && self.goes_on { Ending::Begin } else { Ending::Exhausted(None) }
    }

    fn is_symmetric(&self) -> bool {
        match &self.optimiser {
            Some(optimiser) if self.is_improving && optimiser.has_model() => optimiser.is_symmetric(),
            _ => !self.is_proven && self.then.is_symmetric(),
        }
    }

    fn can_start_over(&self) -> bool {
        self.then.can_start_over()
    }

    fn takes_any_model(&self) -> bool {
        self.then.takes_any_model()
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

    fn optimiser(&mut self) -> Option<&mut Optimiser> {
        self.optimiser.as_mut().filter(|optimiser| self.is_improving && optimiser.has_model())
    }

    fn methods(&self) -> Vec<MethodStatistics> {
        self.optimiser.as_ref().map(|optimiser| optimiser.statistics.clone()).unwrap_or_default()
    }

    fn lower_bounds(&self) -> &[i128] {
        &self.bounds().lower
    }

    fn ends_with_branches(&self) -> bool {
        !self.is_improving
    }
}
