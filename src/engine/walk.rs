//! The step loop on one grounding: find out what comes next, and do it.

use super::consequences::Consequences;
use super::path::{Level, Origin, Path};
use super::{Event, Session};
use crate::error::Result;
use crate::ground::eager::Challenge;
use crate::ground::lazy::{ChoiceCursor, Interest, Lazy, Proposal};
use crate::ground::{AtomRef, World, check_size};
use crate::heuristic::{self, Heuristic, Modifiers, Pick};
use crate::options::{DirectiveMode, Restarts};
use crate::solve::{Lit, Outcome, Portfolio};

/// A backjump over more levels than this would throw away too much grounding, so it undoes only one.
const LONGEST_JUMP: u32 = 100;

/// The step that the search is about to take.
#[derive(Clone, Copy)]
pub(super) enum Next {
    Conflict,
    /// This assumption is false.
    Refuted(Lit),
    Decide(Proposal, Option<Pick>),
    /// A directive makes the rest of a choice false.
    Close(Pick),
    /// The same for one atom, which something else was about to make true.
    Veto(Pick),
    Explore(AtomRef),
    /// The current branch has no further model.
    Backtrack,
    /// With whether to undo the decisions of directives too.
    Restart(bool),
    Promote,
    Model,
    /// The search stands at a model that it has reported.
    Leave,
    Exhausted,
}

pub(super) struct Walk {
    pub world: World,
    pub lazy: Lazy,
    pub heuristic: Heuristic,
    pub modifiers: Modifiers,
    pub path: Path,
    pub next: Option<Next>,
    /// The guard if there is one, the externals, and from `first_given` on the host's assumptions.
    pub assumptions: Vec<Lit>,
    pub first_given: usize,
    /// True during this search only, so that what it forbids does not outlast it.
    pub guard: Option<Lit>,
    /// If the branch has had its model, and only instances of implicit choices are left to try.
    pub exploration: Option<Box<ChoiceCursor>>,
    pub consequences: Consequences,
    /// Whether the directives are consulted.
    pub is_guided: bool,
    pub portfolio: Option<Portfolio>,
    pub exchanged: u64,
    /// The component whose minimality is being checked.
    challenge: Option<(usize, Challenge)>,
    /// The search's work that has been paid into the database's meter.
    paid: u64,
    reported: u64,
}

impl Walk {
    pub fn new(world: World) -> Self {
        Self {
            world,
            lazy: Lazy::default(),
            heuristic: Heuristic::default(),
            modifiers: Modifiers::default(),
            path: Path::default(),
            next: None,
            assumptions: Vec::new(),
            first_given: 0,
            guard: None,
            exploration: None,
            consequences: Consequences::default(),
            is_guided: false,
            portfolio: None,
            exchanged: 0,
            challenge: None,
            paid: 0,
            reported: 0,
        }
    }

    /// Sets up what follows the trail, for the directives that there are now. It starts from the bottom of the trail.
    pub fn attend(&mut self, session: &mut Session) {
        session.collect_times(self);
        self.is_guided = session.wants_directives() && !self.world.program.directives.is_empty();
        let all = Interest { truth: session.is_inspected, derivation: session.is_inspected, falsity: false };
        let mut interests = vec![all; self.world.program.preds.len()];
        if self.is_guided || session.is_inspected {
            heuristic::add_interests(&self.world.program, &mut interests);
        }
        self.modifiers.reset(&mut interests, &mut self.world);
        self.lazy.reset(&interests, &mut self.world);
        self.heuristic = match self.is_guided || session.is_inspected {
            true => Heuristic::new(&interests, session.options.random_ties, &mut self.world),
            false => Heuristic::default(),
        };
        if let Some(cursor) = &mut self.exploration {
            **cursor = ChoiceCursor::default();
        }
        self.path.levels.iter_mut().for_each(|level| {
            if let Origin::Exploration(cursor) = &mut level.origin {
                **cursor = ChoiceCursor::default();
            }
        });
        self.reconsider();
    }

    /// Forgets a choice of the next step that a change from outside may have overtaken.
    pub fn reconsider(&mut self) {
        self.next = self.next.filter(|next| matches!(next, Next::Leave | Next::Exhausted | Next::Restart(_)));
    }

    /// Propagates, and finds out what comes next.
    #[inline]
    pub fn settle(&mut self, session: &mut Session) -> Result<Next> {
        loop {
            if let Some(next) = self.next {
                return Ok(next);
            }
            self.pay(session)?;
            self.next = self.look(session)?;
        }
    }

    #[inline]
    fn pay(&mut self, session: &mut Session) -> Result<()> {
        let work = self.world.search.work();
        self.world.db.work += work - std::mem::replace(&mut self.paid, work);
        if self.world.db.work >= self.reported + 4096 {
            self.reported = self.world.db.work;
            self.lazy.other_memory = self.heuristic.memory() + size_of_val(&*self.path.levels);
            let searches = 1 + self.portfolio.as_ref().map_or(0, |_| session.options.threads as usize - 1);
            self.world.db.other_memory = self.world.memory()
                + (searches - 1) * self.world.search.memory()
                + self.lazy.memory()
                + self.lazy.other_memory;
            session.report(self);
            check_size(&self.world.search)?;
        }
        self.world.db.pay(1, Default::default())
    }

    /// The next step, or `None` if something has been assigned that has to be propagated first.
    #[inline]
    fn look(&mut self, session: &mut Session) -> Result<Option<Next>> {
        if !self.lazy.propagate(&mut self.world)? {
            return Ok(Some(Next::Conflict));
        }
        self.modifiers.follow(&session.removed, &mut self.lazy, &mut self.world)?;
        if let Some(&lit) = self.assumptions.get(self.world.search.trail.level() as usize) {
            if self.world.search.trail.is_false(lit) {
                return Ok(Some(Next::Refuted(lit)));
            }
            self.decide(lit, Origin::Assumption);
            return Ok(None);
        }
        if let Some(cursor) = &mut self.exploration {
            return Ok(Some(self.lazy.next_choice(cursor, &mut self.world)?.map_or(Next::Backtrack, Next::Explore)));
        }
        if let Some(next) = self.interlude(session) {
            return Ok(Some(next));
        }
        self.world.search.maintain();
        let assigned = self.world.search.trail.lits().len();
        let directed = if self.is_guided && !self.heuristic.is_empty() {
            self.heuristic.next(&mut self.lazy, &mut self.world)?
        } else {
            heuristic::Next::Nothing
        };
        let next = match directed {
            heuristic::Next::Propagate => None,
            heuristic::Next::Bulk(pick) => Some(Next::Close(pick)),
            heuristic::Next::Decide(pick) => Some(Next::Decide(pick.proposal, Some(pick))),
            heuristic::Next::Nothing => self.fallback()?,
        };
        let veto = match next {
            Some(Next::Decide(Proposal { atom: Some(atom), value: true, .. }, _)) if self.is_guided => {
                self.heuristic.veto(atom, &mut self.lazy, &mut self.world)?
            }
            _ => None,
        };
        let is_quiet = self.world.search.trail.lits().len() == assigned && self.world.search.trail.conflict().is_none();
        Ok(veto.map(Next::Veto).or(next).filter(|_| is_quiet))
    }

    /// A restart or a promotion, if one is due.
    #[inline]
    fn interlude(&mut self, session: &mut Session) -> Option<Next> {
        if self.world.search.conflicts == session.looked {
            return None;
        }
        session.looked = self.world.search.conflicts;
        if session.wants_promotion(self) {
            return Some(Next::Promote);
        }
        let takes_turns =
            session.options.directives == DirectiveMode::Alternate && !self.world.program.directives.is_empty();
        if takes_turns && session.turns.change(session.statistics.conflicts, self.world.db.work) {
            return Some(Next::Restart(true));
        }
        let has_news = self.portfolio.as_ref().is_some_and(Portfolio::has_news);
        let is_full = session.options.restarts != Restarts::Auto || self.heuristic.is_volatile || !self.is_guided;
        (self.world.search.schedule.restart_is_due() || has_news).then_some(Next::Restart(is_full || has_news))
    }

    /// What to do when no directive is applicable.
    #[inline]
    fn fallback(&mut self) -> Result<Option<Next>> {
        let search = &mut self.world.search;
        if let Some(lit) =
            self.consequences.suggest(&search.trail, search.conflicts).or_else(|| search.order.active(&search.trail))
        {
            return self.propose(lit).map(Some);
        }
        if self.lazy.has_goal(&self.world) {
            return Ok(self.lazy.pursue_goal(&mut self.world)?.and_then(|proposal| self.firing(proposal)));
        }
        if let Some(proposal) = self.lazy.fire_applicable(&mut self.world)? {
            return Ok(self.firing(proposal));
        }
        match self.world.search.order.idle(&self.world.search.trail) {
            Some(lit) => self.propose(lit).map(Some),
            None => self.check_minimality(),
        }
    }

    fn firing(&mut self, proposal: Proposal) -> Option<Next> {
        self.world.search.trail.is_unassigned(proposal.lit).then_some(Next::Decide(proposal, None))
    }

    /// The decision for a literal that the order of variables has come up with.
    #[inline]
    fn propose(&mut self, lit: Lit) -> Result<Next> {
        let mut proposal = Proposal { lit, atom: None, value: true };
        if let Some((atom, _)) =
            self.world.follow(self.world.first_link(lit.var())).filter(|_| self.lazy.has_implicit_choices())
        {
            proposal = Proposal { lit, atom: Some(atom), value: self.world.db.lit(atom) == lit };
            if proposal.value {
                self.lazy.refute(atom, &mut self.world)?;
            }
        }
        Ok(Next::Decide(proposal, None))
    }

    /// On a total assignment: a model if every component is minimal, and otherwise a conflict or more to do.
    fn check_minimality(&mut self) -> Result<Option<Next>> {
        let (components, search) = (&self.world.components, &mut self.world.search);
        let start = |place: usize| components.get(place).map(|component| (place, component.challenge(&search.trail)));
        let Some((place, mut challenge)) = self.challenge.take().or_else(|| start(0)) else {
            return Ok(Some(Next::Model));
        };
        let before = challenge.search.work();
        let outcome = challenge.search.run(&[], 2048);
        self.world.db.work += challenge.search.work() - before;
        match outcome {
            Outcome::Open => self.challenge = Some((place, challenge)),
            Outcome::Refuted(_) => {
                self.challenge = start(place + 1);
                return Ok(self.challenge.is_none().then_some(Next::Model));
            }
            Outcome::Model => {
                let clause = components[place].refute(&search.trail, &challenge);
                search.add_learned(&clause, 3);
            }
        }
        Ok(None)
    }

    #[inline]
    pub fn decide(&mut self, lit: Lit, origin: Origin) {
        self.path.levels.push(Level { lit, origin, useful_work: self.world.db.work - self.path.wasted_work });
        self.world.search.decide(lit);
    }

    pub fn backjump(&mut self, level: u32, session: &mut Session) {
        self.world.search.backjump(level);
        self.follow_backjump(session);
    }

    #[inline]
    fn follow_backjump(&mut self, session: &mut Session) {
        let level = self.world.search.trail.level() as usize;
        if let Some(first) = self.path.levels.get(level) {
            self.path.wasted_work = self.world.db.work - first.useful_work;
        }
        for level in self.path.levels.drain(level..) {
            if let Origin::Directive(directive) = level.origin {
                session.row(directive).into_iter().for_each(|row| row.undone += 1);
            }
        }
        (self.exploration, self.challenge, self.consequences.next) = (None, None, 0);
        self.heuristic.backjump(&mut self.world);
        self.modifiers.backjump(&mut self.world);
        self.lazy.backjump(&mut self.world);
    }

    /// Learns from the conflict and jumps back.
    #[inline]
    pub fn resolve(&mut self, session: &mut Session) -> Result<Event> {
        let from_level = self.world.search.conflict_level().unwrap_or(0);
        session.statistics.conflicts += 1;
        if from_level == 0 {
            return self.finish(Vec::new(), session);
        }
        if from_level <= self.path.root {
            let Event::Internal = self.backtrack(from_level, session)? else { return Ok(Event::Exhausted) };
        } else {
            let (root, is_costly) = (self.path.root, self.is_guided || self.lazy.has_implicit_choices());
            self.world.search.resolve(|level| {
                if is_costly && from_level - level > LONGEST_JUMP { from_level - 1 } else { level.max(root) }
            });
            self.follow_backjump(session);
            self.consult_rivals(session);
        }
        Ok(Event::Conflict { from_level, to_level: self.world.search.trail.level() })
    }

    /// Takes the other branch of the latest decision up to this level that has one left.
    pub fn backtrack(&mut self, mut level: u32, session: &mut Session) -> Result<Event> {
        while let Some(branch) = self.path.open_branch(level) {
            let taken = &mut self.path.levels[branch as usize - 1];
            let (lit, origin) = (taken.lit, std::mem::replace(&mut taken.origin, Origin::Flipped));
            if let Origin::Directive(directive) = origin {
                session.row(directive).into_iter().for_each(|row| row.undone += 1);
            }
            level = branch - 1;
            self.backjump(level, session);
            if !self.world.search.trail.is_true(lit) {
                self.decide(!lit, Origin::Flipped);
                self.path.root = branch;
                self.exploration = if let Origin::Exploration(cursor) = origin { Some(cursor) } else { None };
                return Ok(Event::Internal);
            }
        }
        self.finish(Vec::new(), session)
    }

    pub fn restart(&mut self, is_full: bool, session: &mut Session) {
        let base = self.path.root.max(self.assumptions.len() as u32);
        self.backjump(if is_full { base } else { self.path.guided_prefix() }, session);
        self.world.search.restarted();
        session.statistics.restarts += 1;
        self.world.db.run.restarts = session.statistics.restarts;
        if self.is_guided != (session.wants_directives() && !self.world.program.directives.is_empty()) {
            self.attend(session);
        } else if self.heuristic.is_volatile {
            self.heuristic.start_over(&mut self.world);
        }
        self.exchange();
    }
}
