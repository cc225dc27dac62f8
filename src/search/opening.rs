//! The way to a first model: local searches take turns with the engine's own search.
//!
//! A candidate becomes hints, which are ordinary decisions. So it gives way where it cannot hold, and enumeration goes on
//! from it as from any model.

use std::time::Instant;

use super::hints::Hints;
use crate::base::{Lit, MethodStatistics, Shares};
use crate::engine::Engine;
use crate::local::{Candidate, Goal, LocalSearch, local_searches};
use crate::propagate::add_no_overlap;

/// What the search is to do.
pub(crate) enum Advice {
    Proceed,
    Restart,
    AskAgain,
    Decide(Lit),
}

struct Turn {
    search: usize,
    began: u64,
    /// Those of the candidate that is being completed.
    hints: Option<Hints>,
}

#[derive(Default)]
pub(crate) struct Opening {
    /// `None` until they are needed.
    searches: Option<(Vec<Box<dyn LocalSearch>>, Shares)>,
    turn: Option<Turn>,
    /// The engine's work at its first decision.
    began: Option<u64>,
    /// The work of all turns so far, and that before which no further one begins.
    spent: u64,
    next_turn: u64,
    /// The engine's search gets this many times the work of the turns.
    precedence: u64,
    /// Whether it has asked for a restart, and is yet to see it.
    has_asked: bool,
    /// For each of the searches.
    statistics: Vec<MethodStatistics>,
    pub is_over: bool,
    /// What the local searches themselves have taken.
    pub work: u64,
}

impl Opening {
    /// Is asked before each decision, with propagation complete. `is_at_start` if nothing is decided but assumptions.
    pub fn advise(&mut self, is_at_start: bool, seed: u64, engine: &mut Engine) -> Advice {
        let (cdcl, began) = (&engine.cdcl, *self.began.get_or_insert(engine.cdcl.work()));
        let is_early = cdcl.conflicts < cdcl.tuning.first_opening_conflict
            && cdcl.work() - began < cdcl.tuning.head_start_per_variable * cdcl.trail.vars() as u64;
        let has_costs = !engine.propagators.objective.priorities.is_empty();
        let is_built = has_costs && cdcl.trail.vars() <= cdcl.tuning.most_variables_built;
        if self.is_over || is_early && !is_built || engine.cdcl.work() < self.next_turn {
            return Advice::Proceed;
        }
        let Some((searches, shares)) = &mut self.searches else {
            self.make_searches(began, seed, engine);
            return Advice::AskAgain;
        };
        let Some(turn) = &mut self.turn else {
            let is_due =
                |search: usize| searches[search].is_able() && (!is_early || searches[search].is_constructive());
            self.turn = shares.next(is_due).map(|search| Turn { search, began: engine.cdcl.work(), hints: None });
            self.is_over = !searches.iter().any(|search| search.is_able());
            return if self.turn.is_some() { Advice::AskAgain } else { Advice::Proceed };
        };
        let search = &mut searches[turn.search];
        if let Some(hints) = &mut turn.hints {
            match hints.next(&engine.cdcl) {
                Some(lit) => return Advice::Decide(lit),
                None if hints.is_patient(&engine.cdcl) => return Advice::Proceed,
                None => search.on_rejected(),
            }
            turn.hints = None;
        }
        let used = engine.cdcl.work() - turn.began;
        let (tuning, vars) = (&engine.cdcl.tuning, engine.cdcl.trail.vars() as u64);
        let first_length = tuning.first_opening.min(tuning.opening_per_variable * vars);
        if used > first_length.max(self.spent / 2) || !search.is_able() {
            shares.record(turn.search, used, 0.0);
            self.spent += used;
            self.next_turn = engine.cdcl.work() + self.precedence * used;
            self.turn = None;
            return Advice::Proceed;
        } else if !is_at_start {
            // If something else decides first, a restart is of no use.
            self.is_over = std::mem::replace(&mut self.has_asked, true);
            return if self.is_over { Advice::Proceed } else { Advice::Restart };
        }
        self.has_asked = false;
        let (goal, mut work) = (Goal { best: None, level: 0, assumed: engine.cdcl.trail.lits() }, 0);
        let started = Instant::now();
        let candidate = search.run(&goal, &mut work, engine.cdcl.tuning.local_stretch);
        self.statistics[turn.search].time += started.elapsed();
        engine.cdcl.add_work(work + 1);
        self.work += work;
        if engine.cdcl.conflicts >= engine.cdcl.tuning.first_machine_conflict {
            add_no_overlap(engine);
        }
        turn.hints = candidate.map(|candidate| hints_for(candidate, engine));
        Advice::AskAgain
    }

    fn make_searches(&mut self, began: u64, seed: u64, engine: &Engine) {
        let (searches, tuning) = (local_searches(engine, seed), &engine.cdcl.tuning);
        let only_counts = engine.problem().is_some_and(|problem| !problem.has_arithmetic());
        self.precedence = 1;
        if only_counts {
            self.precedence = tuning.precedence_with_counts;
            self.next_turn = began + tuning.first_opening;
        }
        let row = |name| MethodStatistics { name, ..MethodStatistics::default() };
        self.statistics = searches.iter().map(|search| row(search.name())).collect();
        let shares = Shares::new(searches.len(), 0.0, 1.0);
        self.searches = Some((searches, shares));
    }

    pub fn drop_candidate(&mut self) {
        self.turn = None;
    }

    /// There is a model.
    pub fn end(&mut self) {
        if !self.is_over {
            if let Some(turn) = self.turn.as_ref().filter(|turn| turn.hints.is_some()) {
                self.statistics[turn.search].models += 1;
            }
            *self = Self { is_over: true, statistics: std::mem::take(&mut self.statistics), ..Self::default() };
        }
    }

    /// Adds what its searches have done to the rows of the same names.
    pub fn report(&self, rows: &mut Vec<MethodStatistics>) {
        for own in self.statistics.iter().filter(|own| !own.time.is_zero()) {
            match rows.iter_mut().find(|row| row.name == own.name) {
                Some(row) => {
                    row.time += own.time;
                    row.models += own.models;
                }
                None => rows.push(own.clone()),
            }
        }
    }

    pub fn memory(&self) -> usize {
        self.searches.iter().flat_map(|searches| &searches.0).map(|search| search.memory()).sum()
    }
}

fn hints_for(Candidate { mut lits, values }: Candidate, Engine { cdcl, propagators, .. }: &mut Engine) -> Hints {
    lits.retain(|lit| cdcl.order.is_decided(lit.var()));
    for (var, value) in values {
        lits.push(propagators.integers.literal(var, value, false, cdcl));
        lits.push(!propagators.integers.literal(var, value + 1, false, cdcl));
    }
    Hints::new(lits, cdcl.tuning.completion_patience, cdcl)
}
