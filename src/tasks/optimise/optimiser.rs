//! The methods in turns. A turn goes to the one that is most behind its share, and shares follow the recent gains.
//!
//! Turns are measured in work, not in time, so runs repeat.

use std::sync::Arc;
use std::time::Instant;

use super::adoption::{Adoption, Best, Shared};
use super::bounds::Bounds;
use super::choices::Choices;
use super::method::{Common, Method, Move};
use super::methods::{Selected, methods};
use crate::base::MethodStatistics;
use crate::problem::Solution;

use crate::base::{Buffer, Lit, Random, Shares, burden};
use crate::engine::{Engine, Limit, Steer};
use crate::options::{Options, Strategy};
use crate::problem::IntVar;
use crate::propagate::add_no_overlap;

struct Turn {
    method: usize,
    /// The meter and the bounds when it began, and the meter when it is over.
    began: u64,
    bounds: Bounds,
    ends: u64,
    /// The guessed atoms that there were when it began.
    atoms: usize,
    started: Instant,
}

#[derive(Clone, Copy, PartialEq)]
enum Attempt {
    None,
    Running,
    Over,
}

pub(crate) struct Optimiser {
    pub(super) common: Common,
    /// The last takes over the models of other threads, and has no share.
    methods: Vec<Box<dyn Method>>,
    /// For each of them. They are made for the first turn.
    pub(super) statistics: Vec<MethodStatistics>,
    selected: Selected,
    seed: u64,
    shares: Shares,
    turn: Option<Turn>,
    attempt: Attempt,
    /// The meter at the first turn.
    began: Option<u64>,
    /// If there are other threads: what they share, and whether this is one of them.
    shared: Option<Shared>,
    is_fork: bool,
}

impl Optimiser {
    /// It must be told of a model before it is asked to steer. `bounds` may be empty.
    pub(super) fn new(scope: Lit, bounds: Bounds, options: &Options) -> Self {
        let common = Common {
            bounds,
            level: 0,
            scope,
            incumbent: Solution::default(),
            offered: None,
            choices: Choices::default(),
            random: Random::new(options.seed),
            work: 0,
        };
        Self {
            common,
            shares: Shares::new(0, 0.0, 0.0),
            shared: None,
            is_fork: false,
            methods: Vec::new(),
            statistics: Vec::new(),
            turn: None,
            attempt: Attempt::None,
            began: None,
            selected: Selected::Strategy(options.strategy),
            seed: options.seed,
        }
    }

    fn make_methods(&mut self, engine: &mut Engine) {
        self.methods = methods(self.selected, self.seed, self.common.work, engine);
        self.shares = Shares::new(self.methods.len(), 0.6, 0.2);
        self.methods.push(Box::<Adoption>::default());
        let row = |method: &dyn Method| MethodStatistics { name: method.name(), ..MethodStatistics::default() };
        self.statistics = self.methods[..self.methods.len() - 1].iter().map(|method| row(&**method)).collect();
    }

    pub fn memory(&self) -> usize {
        self.methods.iter().map(|method| method.memory()).sum()
    }

    /// Starts to share with the threads that are about to be forked, which have this many variables.
    pub fn share(&mut self, vars: usize) {
        self.shared = Some(Arc::new(Best { vars, ..Best::default() }.into()));
        self.exchange();
    }

    pub(super) fn fork(&self, scope: Lit, thread: usize) -> Self {
        let options = Options { seed: self.seed.wrapping_add(thread as u64), ..Options::default() };
        let mut fork = Self::new(scope, self.common.bounds.clone(), &options);
        (fork.common.incumbent, fork.common.choices) = (self.common.incumbent.clone(), self.common.choices.clone());
        Self { shared: self.shared.clone(), is_fork: true, selected: Selected::Thread(thread), ..fork }
    }

    /// Trades the best model and the lower bounds with the other threads. Only between attempts.
    fn exchange(&mut self) {
        let (Some(mut best), common) = (self.shared.as_ref().map(|shared| shared.lock()), &mut self.common) else {
            return;
        };
        best.lower.resize(common.bounds.lower.len(), i128::MIN);
        for (all, own) in best.lower.iter_mut().zip(&mut common.bounds.lower) {
            *all = (*all).max(*own);
            *own = *all;
        }
        match &best.model {
            Some(model) if model.costs < common.bounds.upper && self.is_fork => {
                common.bounds.upper.clone_from(&model.costs);
                common.incumbent = Solution { number: common.incumbent.number + 1, ..model.clone() };
            }
            Some(model) if model.costs < common.bounds.upper => {
                common.offered = common.offered.take().or_else(|| Some(model.clone()))
            }
            Some(model) if model.costs <= common.incumbent.costs => {}
            _ => {
                let mut model = common.incumbent.clone();
                model.values.truncate(best.vars);
                best.model = Some(model);
            }
        }
    }

    pub(super) fn has_model(&self) -> bool {
        self.common.incumbent.number > 0
    }

    pub(super) fn is_symmetric(&self) -> bool {
        self.turn.as_ref().is_some_and(|turn| self.methods[turn.method].is_symmetric())
    }

    /// Takes note of the model that the engine stands at, and tells whether it is the best so far.
    pub(super) fn on_model(&mut self, engine: &mut Engine) -> bool {
        let (costs, common) = (engine.costs(), &mut self.common);
        let is_best = common.bounds.upper.is_empty() || costs < common.bounds.upper;
        let gain =
            common.bounds.upper.iter().zip(&costs).map(|(old, new)| old - new).find(|&gain| gain != 0).unwrap_or(0);
        if common.bounds.lower.is_empty() {
            common.bounds.lower = (0..costs.len()).map(|level| engine.least_cost(level)).collect();
        }
        if is_best {
            common.bounds.upper.clone_from(&costs);
            if let Some(row) = self.turn.as_ref().and_then(|turn| self.statistics.get_mut(turn.method)) {
                row.models += 1;
            }
        }
        if common.incumbent.number == 0 {
            // Some were kept from being decided, for the sake of the first model.
            let terms = (0..costs.len()).flat_map(|level| engine.propagators.objective.terms(level));
            terms.for_each(|term| engine.cdcl.order.activate(term.0.var()));
        }
        if common.incumbent.number == 0 || costs <= common.incumbent.costs {
            let mut values = Buffer::filled(None, engine.cdcl.trail.vars());
            engine.cdcl.trail.lits().iter().for_each(|lit| values[lit.var().index()] = Some(lit.is_positive()));
            engine.cdcl.add_work(values.len() as u64 / 8);
            let integers = &engine.propagators.integers;
            let numbers = (0..integers.vars()).map(|number| integers.value_of(IntVar::numbered(number))).collect();
            common.incumbent = Solution { values, numbers, costs, number: common.incumbent.number + 1 };
        }
        if let Some(turn) = self.turn.as_ref().filter(|_| self.attempt == Attempt::Running)
            && !self.methods[turn.method].on_model(gain.max(0), common, engine)
        {
            self.attempt = Attempt::Over;
        }
        is_best
    }

    /// Is asked before each decision, once the scope is assumed. `prepare` is called before each attempt.
    pub(super) fn steer(
        &mut self,
        work: u64,
        engine: &mut Engine,
        prepare: impl FnOnce(&mut Choices, &Engine),
    ) -> Steer {
        let base = engine.cdcl.trail.level_of(self.common.scope);
        let depth = (engine.cdcl.trail.level() - base) as usize;
        self.common.work = work;
        if let Some(turn) = self.turn.as_ref().filter(|_| self.attempt == Attempt::Running) {
            let goes_on = (work < turn.ends || self.methods[turn.method].is_brief())
                && self.common.bounds.gap(self.common.level) > 0;
            match if goes_on { self.methods[turn.method].advance(depth, &mut self.common, engine) } else { Move::End } {
                Move::Assume(lit) => return Steer::Assume(lit),
                Move::Propagate => return Steer::Propagate,
                Move::Search => return Steer::Proceed,
                Move::Retreat(depth) => return Steer::Retreat(base + depth),
                Move::End => self.attempt = Attempt::Over,
            }
        }
        if depth > 0 {
            return Steer::Retreat(base);
        }
        if let Some(turn) = self.turn.as_ref().filter(|_| self.attempt == Attempt::Over) {
            self.methods[turn.method].end(&mut self.common, engine);
        }
        self.attempt = Attempt::None;
        // An attempt to take over a model is followed by one of the methods, whatever came of it.
        if self.turn.as_ref().is_some_and(|turn| turn.method + 1 < self.methods.len()) {
            self.exchange();
        }
        let is_settled = self.settle_levels(engine);
        if self.common.level == self.common.bounds.upper.len() {
            if let Some(turn) = self.turn.take() {
                self.record_statistics(&turn);
            }
            return Steer::Refuted(Lit::FALSE);
        }

        let is_over = |turn: &mut Turn| {
            work >= turn.ends
                || self.common.offered.is_some()
                || !self.methods[turn.method].is_able(&self.common, engine)
        };
        if let Some(turn) = self.turn.take_if(is_over) {
            if turn.method + 1 < self.methods.len() {
                prepare(&mut self.common.choices, engine);
                self.shares.favour(turn.method, self.methods[turn.method].promise(&self.common, &engine.cdcl.tuning));
                self.shares.record(turn.method, self.charge(&turn), self.common.bounds.gain_since(&turn.bounds));
                self.record_statistics(&turn);
            }

            // On level 0, what has been retired is seen to be false for good.
            return Steer::Retreat(0);
        } else if is_settled || !engine.cdcl.is_quiet() {
            return Steer::Propagate;
        }
        prepare(&mut self.common.choices, engine);
        let method = self.turn.as_ref().map(|turn| turn.method).unwrap_or_else(|| self.begin_turn(engine));
        self.methods[method].begin(&mut self.common, engine);
        self.attempt = Attempt::Running;
        Steer::Propagate
    }

    fn record_statistics(&mut self, turn: &Turn) {
        if let Some(row) = self.statistics.get_mut(turn.method) {
            row.time += turn.started.elapsed();
            row.raises += u64::from(self.common.bounds.lower != turn.bounds.lower);
        }
    }

    /// The work of a turn that is over, and its burden on later ones. A brief search names too few atoms to have one.
    fn charge(&self, turn: &Turn) -> u64 {
        let (work, atoms) = (self.common.work, self.common.choices.atoms.lits.len());
        let named = if self.methods[turn.method].is_brief() { 0 } else { atoms - turn.atoms };
        work - turn.began + burden(named, atoms, work - self.began.unwrap_or(turn.began))
    }

    /// Moves on to the first level that is open, and tells whether that is another.
    fn settle_levels(&mut self, engine: &mut Engine) -> bool {
        let (before, common) = (self.common.level, &mut self.common);
        while common.level < common.bounds.upper.len() && common.bounds.gap(common.level) == 0 {
            self.methods.iter_mut().for_each(|method| method.leave_level(common, engine));
            common.level += 1;
            let bound = common.bounds.upper[..common.level].to_vec();
            engine.set_limit(Limit { guard: common.scope, bound, settled: common.level });
        }
        common.level > before
    }

    fn begin_turn(&mut self, engine: &mut Engine) -> usize {
        if self.methods.is_empty() {
            self.make_methods(engine);
        }
        add_no_overlap(engine);
        let (work, common) = (self.common.work, &mut self.common);
        let is_able = |method: usize| self.methods[method].is_able(common, engine);
        let method = match self.selected {
            _ if common.offered.is_some() => Some(self.methods.len() - 1),
            Selected::Strategy(Strategy::Auto) => self.shares.next(is_able),
            _ => (0..self.methods.len()).find(|&method| is_able(method)),
        };
        let spent = work - *self.began.get_or_insert(work);
        let tuning = &engine.cdcl.tuning;
        let shortest = tuning.shortest_turn + tuning.turn_per_variable * engine.cdcl.trail.vars() as u64;
        let length = shortest.max(spent / tuning.turns);
        let method = method.expect("descent is always able");
        self.turn = Some(Turn {
            method,
            began: work,
            bounds: common.bounds.clone(),
            ends: work + length,
            atoms: common.choices.atoms.lits.len(),
            started: Instant::now(),
        });
        method
    }
}
