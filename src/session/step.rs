//! The step loop: find out what comes next, and do it.

use super::lifecycle::Search;
use super::recognised::recognised;
use crate::base::{Account, Lit};
use crate::branch::Pick;
use crate::engine::Steer;
use crate::error::Result;
use crate::options::{DirectiveMode, Restarts};
use crate::propagate::SumRelaxation;
use crate::search::hints::Hints;
use crate::search::next::{Event, Next};
use crate::search::path::Origin;
use crate::search::state::State;
use crate::store::Database;
use crate::syntax::Span;
use crate::tasks::task::{Departure, Ending};

/// The work between two updates of the statistics and of the memory in use.
const REPORT_INTERVAL: u64 = 4096;

impl Search {
    /// Takes one step.
    #[inline]
    pub fn step(&mut self) -> Result<Event> {
        loop {
            self.prepare()?;
            if self.impose_nogood()? {
                continue;
            }
            let next = self.settle()?;
            if let Next::Conflict = next {
                self.db.meter.count_conflict()?;
            }
            self.run.next = None;
            return Ok(match next {
                Next::Conflict => self.resolve(),
                Next::Decide(proposal, pick) => {
                    self.decide(proposal.lit, pick);
                    Event::Decision(proposal, pick)
                }
                Next::Veto(pick) => {
                    self.decide(pick.proposal.lit, Some(pick));
                    Event::Bulk(pick)
                }
                Next::Close(pick) => {
                    self.state.directives.close(pick, &self.state.engine.cdcl.trail);
                    Event::Bulk(pick)
                }
                Next::Explore(atom) => {
                    self.state.explore(atom, &self.db);
                    Event::Internal
                }
                Next::Backtrack => self.backtrack(self.state.level()),
                Next::Restart(is_full) => self.restart(is_full),
                Next::Retreat(level) => {
                    // This is no sign that the grounding is too lazy.
                    let wasted = self.state.path.wasted_work;
                    self.backjump(level);
                    self.state.path.wasted_work = wasted;
                    Event::Restart
                }
                Next::Promote => {
                    self.policy.promote(&self.state.progress(), &mut self.db.meter);
                    self.detach();
                    Event::Restart
                }
                Next::Model => self.reach_model(),
                Next::Leave => match self.leave_model() {
                    Some(event) => event,
                    None => continue,
                },
                Next::Refuted(lit) => self.refute(lit),
                Next::Exhausted => {
                    self.run.next = Some(next);
                    Event::Exhausted
                }
            });
        }
    }

    /// Propagates, and finds out what comes next.
    #[inline]
    pub fn settle(&mut self) -> Result<Next> {
        loop {
            if let Some(next) = self.run.next {
                return Ok(next);
            }
            self.pay()?;
            self.run.next = self.look()?;
        }
    }

    #[inline]
    fn pay(&mut self) -> Result<()> {
        let work = self.state.engine.cdcl.work();
        self.db.meter.work += work - std::mem::replace(&mut self.run.paid, work);
        if self.db.meter.work >= self.run.reported + REPORT_INTERVAL {
            self.run.reported = self.db.meter.work;
            self.state.weigh(&self.program, &mut self.db)?;
            let memory = &mut self.db.meter.memory;
            memory[Account::Search] +=
                self.run.portfolio.workers() * (memory[Account::Cdcl] + memory[Account::Propagators]);
            memory[Account::Search] += self.request.task.optimiser().map_or(0, |optimiser| optimiser.memory());
            self.report();
        }
        self.db.pay(1, Span::default())
    }

    /// Brings the statistics up to date.
    pub fn report(&mut self) {
        let (statistics, engine) = (&mut self.db.meter.statistics, &mut self.state.engine);
        statistics.propagations +=
            engine.cdcl.propagations - std::mem::replace(&mut self.run.propagations, engine.cdcl.propagations);
        statistics.variables = engine.cdcl.trail.vars() as u64 - 1;
        statistics.lower_bounds = self.request.lower_bounds();
        statistics.methods = self.request.task.methods();
        self.state.opening.report(&mut statistics.methods);
        statistics.methods.extend(engine.propagators.find::<SumRelaxation>().and_then(|sums| sums.statistics()));
        (statistics.nogoods, statistics.learned_nogoods) = engine.nogoods();
        self.guidance.collect_times(&mut self.state.directives, &self.program);
        if statistics.patterns.is_empty() {
            self.db.meter.statistics.patterns = recognised(engine, &self.program, &self.db);
        }
    }

    pub fn propagate(&mut self) -> Result<bool> {
        self.state.propagate(&mut self.policy.efforts, &self.program, &mut self.db)
    }

    /// The next step, or `None` if something has been assigned that has to be propagated first.
    #[inline]
    fn look(&mut self) -> Result<Option<Next>> {
        if let Some(next) = self.break_streak() {
            return Ok(Some(next));
        } else if !self.propagate()? {
            return Ok(Some(Next::Conflict));
        } else if self.wants_promotion() {
            return Ok(Some(Next::Promote));
        } else if self.state.level() == 0 && self.wants_probing() {
            // A directive may fire a rule by its body, which simplifying could eliminate.
            self.state.probing.is_simple |= !self.program.directives.is_empty();
            self.state.probing.run(&mut self.state.engine)?;
            return Ok(None);
        }
        let Self { program, db, state, guidance, .. } = self;
        let (prober, cdcl) = (&mut state.lazy.prober, &mut state.engine.cdcl);
        state.modifiers.catch_up(&guidance.removed, prober, program, db, cdcl)?;
        if let Some(&lit) = self.run.assumptions.get(cdcl.trail.level() as usize) {
            if cdcl.trail.is_false(lit) {
                return Ok(Some(Next::Refuted(lit)));
            }
            state.decide(lit, Origin::Assumption, &db.meter);
            return Ok(None);
        }
        let depth = cdcl.trail.level() - self.run.assumptions.len() as u32;
        let steer = match self.request.task.steer(depth, program, db, &mut state.engine) {
            Steer::Proceed => self.steer_to_leaders(),
            steer => steer,
        };
        let Self { program, db, state, .. } = self;
        match steer {
            Steer::Proceed => {}
            Steer::Assume(lit) => {
                state.decide(lit, Origin::Assumption, &db.meter);
                return Ok(None);
            }
            Steer::Propagate => return Ok(None),
            Steer::Retreat(level) => return Ok(Some(Next::Retreat(level))),
            Steer::Refuted(lit) => return Ok(Some(Next::Refuted(lit))),
        }

        if let Some(cursor) = &mut state.exploration {
            let before = db.meter.work;
            let atom = cursor.next(&mut state.lazy.prober, program, db, &mut state.engine.cdcl);
            state.lazy.searching += db.meter.work - before;
            return Ok(Some(atom?.map_or(Next::Backtrack, Next::Explore)));
        }
        match self.restart_if_due() {
            None => self.branch(),
            restart => Ok(restart),
        }
    }

    /// Promotions and restarts wait for a decision. But each conflict may lead straight to the next, level by level.
    #[inline]
    fn break_streak(&mut self) -> Option<Next> {
        let (cdcl, longest) = (&self.state.engine.cdcl, self.db.tuning.longest_streak);
        if cdcl.conflicts <= self.run.looked + longest || cdcl.trail.conflict().is_some() {
            return None;
        }
        self.wants_promotion().then_some(Next::Promote).or_else(|| self.restart_if_due())
    }

    #[inline]
    fn wants_promotion(&mut self) -> bool {
        let (policy, progress, meter) = (&self.policy, self.state.progress(), &self.db.meter);
        policy.wants_promotion(&progress, meter)
            && self.request.task.can_start_over()
            && (self.request.task.optimiser().is_none() || policy.may_interrupt_improving(&progress, meter))
    }

    /// The engine alone knows too little of lazy rules.
    #[inline]
    fn wants_probing(&self) -> bool {
        self.state.probing.is_due(&self.state.engine) && !self.policy.has_lazy_rules()
    }

    #[inline]
    fn restart_if_due(&mut self) -> Option<Next> {
        let Self { state, guidance, db: Database { meter, .. }, .. } = self;
        if std::mem::replace(&mut self.run.looked, state.engine.cdcl.conflicts) == state.engine.cdcl.conflicts {
            return None;
        } else if self.request.task.overrides_directives() && self.request.task.suggest(&state.engine.cdcl).is_some() {
            // The task would make the same decisions again, for as long as it has patience.
            return None;
        }

        let takes_turns = guidance.mode == DirectiveMode::Alternate && !self.program.directives.is_empty();
        if takes_turns && guidance.turns.change(meter.statistics.conflicts, meter.work) {
            return Some(Next::Restart(true));
        }
        let has_news = self.run.portfolio.has_news();
        let is_full = self.options.restarts != Restarts::Auto || state.directives.is_volatile || !state.is_guided;
        (state.engine.cdcl.restart_is_due() || has_news).then_some(Next::Restart(is_full || has_news))
    }

    #[inline]
    pub fn decide(&mut self, lit: Lit, pick: Option<Pick>) {
        let (directive, meter) = (pick.map(|pick| self.program.directives[pick.directive].id), &mut self.db.meter);
        meter.statistics.decisions += 1;
        if let Some(row) = directive.and_then(|directive| self.guidance.row(directive)) {
            row.decisions += 1;
            meter.statistics.directive_decisions += 1;
        }
        self.state.decide(lit, directive.map_or(Origin::Free, Origin::Directive), meter);
    }

    pub fn backjump(&mut self, level: u32) {
        self.state.backjump(level, &mut self.guidance, &self.program, &mut self.db);
    }

    fn backtrack(&mut self, level: u32) -> Event {
        let has_branch = self.state.backtrack(level, &mut self.guidance, &self.program, &mut self.db);
        if has_branch { Event::Internal } else { self.finish(Vec::new()) }
    }

    #[inline]
    fn resolve(&mut self) -> Event {
        let from_level = self.state.engine.cdcl.conflict_level().unwrap_or(0);
        if from_level == 0 {
            return self.finish(Vec::new());
        } else if from_level > self.state.path.root {
            let is_led = self.request.task.overrides_directives();
            self.state.resolve(from_level, is_led, &mut self.guidance, &self.program, &mut self.db);
            // Below a pinned decision, a model from elsewhere is of no use.
            if self.run.portfolio.is_due(&self.state.engine.cdcl) && self.state.path.root == 0 {
                self.start_portfolio();
            }
        } else if let Event::Exhausted = self.backtrack(from_level) {
            return Event::Exhausted;
        }
        Event::Conflict { from_level, to_level: self.state.level() }
    }

    fn start_portfolio(&mut self) {
        let (State { engine, path, .. }, mut assumptions) = (&mut self.state, self.run.assumptions.clone());
        let optimiser = self
            .request
            .task
            .optimiser()
            .filter(|_| !self.policy.has_lazy_rules() && engine.propagators.can_be_copied());
        if optimiser.is_none() {
            // They search under the limits on the costs that last.
            let levels = &path.levels[..path.assumed() as usize];
            let guards = engine.propagators.objective.limits().iter().map(|limit| limit.guard).take(2);
            assumptions.extend(
                guards.filter(|&guard| levels.iter().any(|level| level.lit == guard) && self.run.guard != Some(guard)),
            );
        }
        self.run.portfolio.start(engine, &assumptions, optimiser, self.db.meter.memory.spare());
    }

    fn restart(&mut self, is_full: bool) -> Event {
        let path = &self.state.path;
        // Up to its first model, a task that steers gets the same search as any other.
        let assumed = self.run.leaders.level_below(&self.state.engine.cdcl).unwrap_or_else(|| path.assumed());
        let is_steered = assumed as usize > self.run.assumptions.len() && self.state.probing.has_had_model;
        let kept = if self.wants_probing() && !is_steered { 0 } else { assumed };
        self.backjump(if is_full { path.root.max(kept) } else { path.guided_prefix() });
        self.state.engine.cdcl.restarted();
        self.db.meter.statistics.restarts += 1;
        self.db.run.restarts = self.db.meter.statistics.restarts;
        if self.state.is_guided != self.wants_directives() {
            self.subscribe();
        } else if self.state.directives.is_volatile {
            self.state.directives.start_over(&mut self.db);
        }
        if self.run.portfolio.share(&mut self.state.engine.cdcl) {
            self.run.leaders.end();
        }
        Event::Restart
    }

    fn reach_model(&mut self) -> Event {
        self.run.next = Some(Next::Leave);
        self.run.hints = Hints::default();
        self.request.hints = Vec::new();
        self.state.opening.end();
        self.state.probing.has_had_model = true;
        let may_start_over =
            self.policy.may_promote() || self.program.numbers.tests.is_some() || self.program.has_layers;
        // The task has to know a provisional model only if it is to go on from there.
        if !self.is_provisional
            && !self.request.task.on_model(may_start_over, &self.program, &self.db, &mut self.state.engine)
        {
            return Event::Internal;
        }
        self.db.meter.statistics.models += 1;
        self.policy.model_at = self.db.meter.work;
        Event::Model
    }

    /// Gives an event if leaving is a step of its own.
    fn leave_model(&mut self) -> Option<Event> {
        if self.is_provisional {
            self.request.task.on_model(true, &self.program, &self.db, &mut self.state.engine);
            self.unload();
            return None;
        }
        match self.request.task.leave_model(&self.program, &mut self.db, &mut self.state.engine) {
            Departure::OtherBranch if self.state.lazy.prober.has_implicit_choices() => {
                (self.state.exploration, self.state.path.root) = (Some(Box::default()), self.state.level());
            }
            Departure::OtherBranch => {
                self.state.engine.cdcl.order.set_enumerating(true);
                self.state.advance_heavy_decision();
                return Some(self.backtrack(self.state.level()));
            }
            Departure::Propagate => {}
            Departure::Restart(clause) => {
                self.backjump(self.run.assumptions.len() as u32);
                self.state.engine.cdcl.add_clause(&clause);
            }
            Departure::Begin => self.request.is_begun = false,
        }
        None
    }

    /// Ends with the host's assumptions that contradict the next assumption, which is false.
    fn refute(&mut self, lit: Lit) -> Event {
        self.state.engine.cdcl.summarise(None);
        let levels = self.state.engine.blame(&[lit]).into_iter().rev().chain([self.state.level() + 1]);
        let first_given = self.run.assumptions.len() - self.run.given.len();
        let places = levels.filter_map(|level| (level as usize - 1).checked_sub(first_given));
        self.finish(places.filter_map(|place| self.run.given.get(place).copied()).collect())
    }

    /// Tells the task that there is no further model.
    fn finish(&mut self, core: Vec<usize>) -> Event {
        let Ending::Exhausted(core) = self.request.task.on_core(core) else {
            self.request.is_begun = false;
            return Event::Internal;
        };
        (self.request.core, self.request.is_exhausted, self.run.next) = (core, true, Some(Next::Exhausted));
        Event::Exhausted
    }
}
