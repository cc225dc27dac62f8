//! The engine: it grounds, walks through the search one step at a time, and grounds again if that turns out to pay.

mod consequences;
mod inspect;
mod models;
mod path;
mod quest;
mod rivals;
mod session;
mod shown;
mod turns;
mod walk;

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

pub(crate) use quest::Quest;
pub(crate) use session::Session;

use crate::api::Model;
use crate::compile::{Compiled, Meter, Role, Run};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::eager::{self, Budget};
use crate::ground::lazy::Proposal;
use crate::ground::{Control, Database, Effort, Status, World};
use crate::heuristic::Pick;
use crate::options::{EnumMode, Options};
use crate::report::{DirectiveId, Regime, Step};
use crate::solve::{Schedule, Search};
use crate::syntax::ast::StatementKind;
use crate::syntax::{HostFunction, Syntax};
use path::Origin;
use walk::{Next, Walk};

/// What a step has done. [`Engine::describe`] puts it in the host's terms.
#[derive(Clone, Copy)]
pub(crate) enum Event {
    Decision(Proposal, Option<Pick>),
    Internal,
    Bulk(Pick),
    Conflict { from_level: u32, to_level: u32 },
    Restart,
    Model,
    Exhausted,
}

enum Stage {
    Compiled(Box<(Compiled, Database)>),
    Grounding(Pin<Box<dyn Future<Output = Result<World>> + Send>>),
    Ready(Box<Walk>),
    Failed(Error),
}

pub(crate) struct Engine {
    stage: Stage,
    pub session: Session,
    pub has_query: bool,
    /// The number of the next directive.
    directives: u32,
    /// The time of the running call that has been spent on grounding.
    grounding_time: Duration,
}

impl Engine {
    pub fn new(
        syntax: &Syntax,
        functions: &[(String, HostFunction)],
        options: &Options,
        mut meter: Meter,
    ) -> Result<Self> {
        let (mut symbols, control) = (syntax.symbols.clone(), Control::default());
        let functions: rustc_hash::FxHashMap<_, _> =
            functions.iter().map(|(name, function)| (symbols.name(name), Arc::clone(function))).collect();
        let program = Compiled::new(syntax, &mut symbols, functions.keys().copied().collect(), options, &mut meter)?;
        let db = Database::new(
            symbols,
            functions,
            control.clone(),
            Run { seed: options.seed, restarts: 0 },
            options.memory_limit,
        );
        let mut session = Session::new(options, !program.directives.is_empty(), control);
        session.add_rows(&program);
        session.removed = (0..syntax.directives).map(DirectiveId).collect();
        for statement in &syntax.statements {
            if let StatementKind::Directive(crate::syntax::ast::Directive { id, .. })
            | StatementKind::Modifier { id, .. } = &statement.kind
            {
                session.removed.remove(id);
            }
        }
        let has_query = program.has_query;
        Ok(Self {
            stage: Stage::Compiled(Box::new((program, db))),
            session,
            has_query,
            directives: syntax.directives,
            grounding_time: Duration::ZERO,
        })
    }

    /// Runs one call of the host: starts its clock, and keeps an error that ends the solver.
    pub fn call<T>(&mut self, limit: Option<Duration>, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let started = Instant::now();
        self.session.control.begin(limit);
        let result = self.session.control.check_interrupt().and_then(|()| work(self));
        if let Stage::Ready(walk) = &mut self.stage {
            walk.dismiss_rivals();
            self.session.collect_times(walk);
            self.session.report(walk);
        }
        let grounding = std::mem::take(&mut self.grounding_time);
        self.session.statistics.grounding_time += grounding;
        self.session.statistics.solving_time += started.elapsed().saturating_sub(grounding);
        if let Err(error) = &result
            && matches!(error.kind(), ErrorKind::Overflow | ErrorKind::MemoryLimit | ErrorKind::Callback)
        {
            self.stage = Stage::Failed(error.clone());
        }
        result
    }

    /// Drops the current search for another.
    pub fn embark(&mut self, quest: Quest) {
        (self.session.quest, self.session.is_begun) = (quest, false);
    }

    fn ground(&mut self, program: Arc<Compiled>, db: Database, efforts: Vec<Effort>) {
        let session = &mut self.session;
        session.forced.extend(session.listed_preds(&program, &db));
        (session.grounded_at, session.looked, session.is_begun) = (db.work, 0, false);
        let search = Search::new(
            Schedule::new(session.options.restarts, session.options.restart_interval),
            session.options.seed,
        );
        let budget = Budget { work: session.budget, forced: session.forced.clone() };
        self.stage = Stage::Grounding(Box::pin(eager::ground(program, db, search, budget, efforts)));
    }

    fn take_stage(&mut self) -> Stage {
        std::mem::replace(&mut self.stage, Stage::Failed(Error::new(ErrorKind::InvalidState, "grounding has failed")))
    }

    /// Drops the search, and starts to ground again under the session's budget.
    fn reground(&mut self) {
        if let Stage::Ready(mut walk) = self.take_stage() {
            walk.backjump(0, &mut self.session);
            self.session.collect_times(&mut walk);
            self.session.propagations += walk.world.search.propagations;
            let World { program, db, efforts, .. } = walk.world;
            self.ground(program, db, efforts);
        }
    }

    /// The walk, once grounding is complete.
    #[inline]
    fn grounded(&mut self) -> Result<(&mut Walk, &mut Session)> {
        while !matches!(self.stage, Stage::Ready(_)) {
            self.advance_grounding()?;
        }
        let Stage::Ready(walk) = &mut self.stage else { unreachable!("the loop has ended") };
        Ok((walk, &mut self.session))
    }

    #[cold]
    fn advance_grounding(&mut self) -> Result<()> {
        let started = Instant::now();
        let mut result = Ok(());
        match self.take_stage() {
            Stage::Compiled(parts) => {
                let (mut program, mut db) = *parts;
                db.follow(&mut program);
                self.ground(Arc::new(program), db, Vec::new());
            }
            Stage::Grounding(mut future) => match future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
                Poll::Ready(Ok(world)) => self.adopt(world),
                Poll::Ready(Err(error)) => self.stage = Stage::Failed(error),
                Poll::Pending => {
                    result = self.session.control.lock().suspension.take().map_or(Ok(()), Err);
                    self.stage = Stage::Grounding(future);
                }
            },
            Stage::Failed(error) => (self.stage, result) = (Stage::Failed(error.clone()), Err(error)),
            ready @ Stage::Ready(_) => self.stage = ready,
        }
        self.grounding_time += started.elapsed();
        result
    }

    fn adopt(&mut self, world: World) {
        let session = &mut self.session;
        session.grounding_work = world.db.work - std::mem::replace(&mut session.grounded_at, world.db.work);
        session.lazy_rules = world.efforts.iter().filter(|effort| effort.regime >= Regime::Lazy).count() as u64;
        session.needs =
            world.efforts.iter().filter(|effort| effort.regime >= Regime::Lazy).filter_map(|effort| effort.needs).min();
        let relations =
            world.program.preds.iter().zip(&world.db.relations).filter(|(pred, _)| matches!(pred.role, Role::User(_)));
        let facts = relations.map(|(_, relation)| {
            relation.rows.len() as usize - relation.certain.iter().filter(|&&certain| !certain).count()
        });
        session.statistics.facts = facts.sum::<usize>() as u64;
        let mut walk = Box::new(Walk::new(world));
        if session.lazy_rules == 0 {
            walk.world.search.expect_no_grounding();
            if session.options.seed != 0 {
                walk.world.search.scramble(0);
            }
        }
        walk.attend(session);
        self.stage = Stage::Ready(walk);
    }

    /// The walk, once it has taken up the current quest.
    #[inline]
    fn ready(&mut self) -> Result<(&mut Walk, &mut Session)> {
        while !self.session.is_begun {
            let (walk, session) = self.grounded()?;
            if session
                .listed_preds(&walk.world.program, &walk.world.db)
                .iter()
                .any(|&pred| walk.world.db.relation(pred).status == Status::Open)
            {
                self.reground();
            } else {
                walk.begin(session)?;
                session.is_begun = true;
            }
        }
        self.grounded()
    }

    /// Takes one step, unless it would be a conflict and `may_conflict` is false.
    #[inline]
    pub fn step(&mut self, may_conflict: bool) -> Result<Event> {
        loop {
            let (walk, session) = self.ready()?;
            let next = walk.settle(session)?;
            if !may_conflict && matches!(next, Next::Conflict) {
                return Err(Error::new(ErrorKind::ConflictLimit, "the conflict limit was reached"));
            }
            walk.next = None;
            return Ok(match next {
                Next::Conflict => walk.resolve(session)?,
                Next::Decide(proposal, pick) => {
                    walk.follow(proposal, pick, session);
                    Event::Decision(proposal, pick)
                }
                Next::Veto(pick) => {
                    walk.follow(pick.proposal, Some(pick), session);
                    Event::Bulk(pick)
                }
                Next::Close(pick) => {
                    walk.heuristic.close(pick, &walk.world);
                    Event::Bulk(pick)
                }
                Next::Explore(atom) => {
                    walk.explore(atom);
                    Event::Internal
                }
                Next::Backtrack => walk.backtrack(walk.world.search.trail.level(), session)?,
                Next::Restart(is_full) => {
                    walk.restart(is_full, session);
                    Event::Restart
                }
                Next::Promote => {
                    session.promote(walk);
                    self.reground();
                    Event::Restart
                }
                Next::Model => walk.reach_model(session),
                Next::Leave => match walk.leave_model(session)? {
                    Some(event) => event,
                    None => continue,
                },
                Next::Refuted(lit) => {
                    let core = walk.blame(lit);
                    walk.finish(core, session)?
                }
                Next::Exhausted => {
                    walk.next = Some(next);
                    Event::Exhausted
                }
            });
        }
    }

    /// Steps to the next model, and tells whether there is one. Stops before the conflict after `last_conflict`.
    pub fn next_model(&mut self, last_conflict: u64) -> Result<bool> {
        loop {
            match self.step(self.session.statistics.conflicts < last_conflict)? {
                Event::Model => return Ok(true),
                Event::Exhausted => return Ok(false),
                _ => {}
            }
        }
    }

    /// Propagates what the last step has decided.
    pub fn settle(&mut self) -> Result<()> {
        let (walk, session) = self.ready()?;
        walk.settle(session).map(drop)
    }

    /// To be called right after the step.
    pub fn describe(&self, event: Event) -> Step {
        match (event, &self.stage) {
            (Event::Decision(proposal, pick), Stage::Ready(walk)) => {
                walk.decision(proposal, pick).map_or(Step::Internal, Step::Decision)
            }
            (Event::Bulk(pick), Stage::Ready(walk)) => Step::Bulk(walk.cause(pick)),
            (Event::Conflict { from_level, to_level }, _) => Step::Conflict { from_level, to_level },
            (Event::Restart, _) => Step::Restart,
            (Event::Model, _) => Step::Model,
            (Event::Exhausted, _) => Step::Exhausted,
            _ => Step::Internal,
        }
    }

    /// The model that the search stands at, or the consequences that it has ended with.
    pub fn snapshot(&mut self) -> Result<Model> {
        let (walk, session) = self.ready()?;
        walk.snapshot(session)
    }

    pub fn is_exhausted(&self) -> bool {
        self.session.quest.is_exhausted
            || self.session.is_begun && matches!(&self.stage, Stage::Ready(walk) if walk.is_last_model(&self.session))
    }

    /// What a search yields under this setting.
    pub fn effective(&self, mode: EnumMode) -> EnumMode {
        if mode == EnumMode::Auto && self.has_query { EnumMode::Cautious } else { mode }
    }
}

impl Walk {
    #[inline]
    fn follow(&mut self, proposal: Proposal, pick: Option<Pick>, session: &mut Session) {
        let directive = pick.map(|pick| self.world.program.directives[pick.directive].id);
        session.statistics.decisions += 1;
        if let Some(row) = directive.and_then(|directive| session.row(directive)) {
            row.decisions += 1;
            session.statistics.directive_decisions += 1;
        }
        self.decide(proposal.lit, directive.map_or(Origin::Free, Origin::Directive));
    }
}
