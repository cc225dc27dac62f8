//! What a run has found, in the terms of clingo's closing report.

use std::time::{Duration, Instant};

use hunch::{
    ConflictStatistics, DirectiveStatistics, EnumMode, Model, OptMode, Reason, RuleStatistics, Solver, Statistics,
};

pub const EXIT_ERROR: u8 = 65;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Interrupted,
    TimeLimit,
    ConflictLimit,
    Error,
}

/// A model with its place in the run.
pub struct Found {
    pub model: Model,
    /// The number that it is printed under. The optimal models of optN count from 1 again.
    pub number: u64,
    /// Whether it is one of those.
    pub optimal: bool,
    pub time: Duration,
}

/// What `--stats` prints.
pub struct Details {
    pub totals: Statistics,
    pub rules: Vec<RuleStatistics>,
    pub directives: Vec<DirectiveStatistics>,
    pub conflicts: Vec<ConflictStatistics>,
}

pub struct Times {
    pub total: Duration,
    pub solving: Duration,
    pub first_model: Duration,
    /// From the last model to the proof that there is no other.
    pub unsat: Duration,
    pub cpu: Duration,
}

pub struct Summary {
    pub start: Instant,
    pub search_began: Option<Duration>,
    /// The searches of the incremental mode, and the models of all but the last. The rest is about the last.
    pub calls: u64,
    earlier_models: u64,
    pub models: u64,
    /// The models that are proven optimal.
    pub optimal: u64,
    pub last: Option<Found>,
    pub exhausted: bool,
    pub stop: Option<Stop>,
    pub details: Option<Details>,
    /// What `--explain` has found.
    pub explanation: Option<Vec<Reason>>,
    pub opt_mode: OptMode,
    lower_bounds: Vec<i64>,
    pub mode: EnumMode,
    first_model: Option<Duration>,
    grounding_time: Duration,
}

impl Summary {
    pub fn new(start: Instant, opt_mode: OptMode) -> Self {
        Self {
            start,
            search_began: None,
            calls: 1,
            earlier_models: 0,
            models: 0,
            optimal: 0,
            last: None,
            exhausted: false,
            stop: None,
            details: None,
            explanation: None,
            opt_mode,
            lower_bounds: Vec::new(),
            mode: EnumMode::Auto,
            first_model: None,
            grounding_time: Duration::ZERO,
        }
    }

    pub fn next_call(&mut self) {
        (self.calls, self.earlier_models) = (self.calls + 1, self.all_models());
        (self.models, self.optimal, self.last) = (0, 0, None);
    }

    pub fn all_models(&self) -> u64 {
        self.earlier_models + self.models
    }

    pub fn record(&mut self, model: Model) -> &Found {
        let time = self.start.elapsed();
        let optimal = self.opt_mode == OptMode::OptN && model.is_optimal() && !model.costs().is_empty();
        self.models += 1;
        self.optimal += u64::from(optimal);
        self.first_model.get_or_insert(time);
        self.last.insert(Found { model, number: if optimal { self.optimal } else { self.models }, optimal, time })
    }

    /// Lets a brief call raise the number of models. The last one stands in for those.
    pub fn count<T>(&mut self, call: impl FnOnce(&mut u64) -> T) -> T {
        let result = call(&mut self.models);
        if let Some(last) = self.last.as_mut().filter(|last| last.number < self.models) {
            last.number = self.models;
            last.time = self.start.elapsed();
        }
        result
    }

    pub fn exhaust(&mut self) {
        self.exhausted = true;
        if self.costs().is_some() {
            self.optimal = self.optimal.max(1);
        }
    }

    /// Takes what is left to know from a solver that has stopped.
    pub fn conclude(&mut self, solver: &Solver, detailed: bool) {
        let totals = solver.statistics();
        self.mode = solver.enum_mode();
        self.grounding_time = totals.grounding_time;
        if solver.is_exhausted() {
            self.exhaust();
        }
        self.lower_bounds.clone_from(&totals.lower_bounds);
        self.details = detailed.then(|| Details {
            totals,
            rules: solver.rule_statistics(),
            directives: solver.directive_statistics(),
            conflicts: solver.conflict_statistics(),
        });
    }

    /// The best costs so far, if the program optimises.
    pub fn costs(&self) -> Option<&[i64]> {
        let costs = self.last.as_ref()?.model.costs();
        (!costs.is_empty() && self.opt_mode != OptMode::Enum).then_some(costs)
    }

    /// The lower and the upper bounds, if the optimum is not proven.
    pub fn bounds(&self) -> Option<(&[i64], &[i64])> {
        let upper = self.costs().filter(|costs| self.optimal == 0 && costs.len() == self.lower_bounds.len())?;
        Some((&self.lower_bounds, upper))
    }

    /// The name of the kind of consequences and their number, if any were computed.
    pub fn consequences(&self) -> Option<(&'static str, usize)> {
        let kind = match self.mode {
            EnumMode::Brave => "Brave",
            EnumMode::Cautious => "Cautious",
            _ => return None,
        };
        Some((kind, self.last.as_ref()?.model.atoms().len()))
    }

    pub fn result(&self) -> &'static str {
        match (self.optimal, self.models, self.exhausted) {
            (1.., _, _) => "OPTIMUM FOUND",
            (0, 1.., _) => "SATISFIABLE",
            (0, 0, true) => "UNSATISFIABLE",
            (0, 0, false) => "UNKNOWN",
        }
    }

    /// The heading under which a report says that the run was cut short.
    pub fn interruption(&self) -> Option<&'static str> {
        match self.stop.filter(|_| !self.exhausted)? {
            Stop::Interrupted => Some("INTERRUPTED"),
            Stop::TimeLimit => Some("TIME LIMIT"),
            Stop::ConflictLimit | Stop::Error => None,
        }
    }

    pub fn times(&self) -> Times {
        let total = self.start.elapsed();
        let began = self.search_began.map_or(total, |began| began + self.grounding_time);
        let latest = self.last.as_ref().map_or(began, |found| found.time);
        Times {
            total,
            solving: total.saturating_sub(began),
            first_model: self.first_model.unwrap_or_default().saturating_sub(began),
            unsat: if self.exhausted { total.saturating_sub(latest) } else { Duration::ZERO },
            cpu: cpu_time::ProcessTime::try_now().map(|time| time.as_duration()).unwrap_or_default(),
        }
    }

    pub fn exit_code(&self) -> u8 {
        if self.stop == Some(Stop::Error) {
            return EXIT_ERROR;
        }
        u8::from(self.interruption().is_some()) + 10 * u8::from(self.models > 0) + 20 * u8::from(self.exhausted)
    }
}
