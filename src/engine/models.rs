//! The life of a search: its start, what it does at each model, and its end.

use super::path::Origin;
use super::quest::Phase;
use super::walk::{Next, Walk};
use super::{Event, Session, shown};
use crate::api::Model;
use crate::compile::{Compiled, PredId};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::{AtomRef, Database, Status};
use crate::options::{EnumMode, OptMode};
use crate::solve::Lit;
use crate::symbol::term::Term;
use crate::symbol::{Shape, Symbol};
use crate::syntax::ast::Signature;

impl Session {
    /// The predicates of which the search has to know every possible atom.
    pub(super) fn listed_preds(&self, program: &Compiled, db: &Database) -> Vec<PredId> {
        // As in clingo, `#project` statements that name no atom do not count.
        let has_atoms = |&pred: &PredId| {
            matches!(db.relation(pred).status, Status::Pending | Status::Open) || db.relation(pred).rows.len() > 0
        };
        match (self.quest.mode, &program.projected) {
            (EnumMode::Auto, _) if !self.options.project => Vec::new(),
            (EnumMode::Auto, Some(projected)) if projected.iter().any(has_atoms) => projected.clone(),
            _ => shown::shown_preds(program, self.options.all_atoms),
        }
    }
}

impl Walk {
    pub(super) fn phase(&self, session: &Session) -> Phase {
        session.quest.phase(!self.world.priorities.is_empty(), session.options.project)
    }

    /// The predicate and the arguments of an atom, unless the program has no such predicate.
    pub(super) fn locate(&mut self, atom: &Term) -> Result<Option<(PredId, Vec<Symbol>)>> {
        let symbol = self.world.db.symbols.import(atom)?;
        let Shape::Function(functor, args) = self.world.db.symbols.shape(symbol) else { return Ok(None) };
        Ok(self.world.program.find_pred(Signature { functor, arity: args.len() }).map(|pred| (pred, args.to_vec())))
    }

    /// The row of an atom, which it gets now if need be. An atom without one is false.
    pub(super) fn name(&mut self, atom: &Term) -> Result<Option<AtomRef>> {
        let Some((pred, args)) = self.locate(atom)? else { return Ok(None) };
        self.lazy.resolve(pred, &args, &mut self.world)
    }

    /// Starts the session's quest, or its next phase.
    pub(super) fn begin(&mut self, session: &mut Session) -> Result<()> {
        self.dismiss_rivals();
        self.backjump(0, session);
        (self.path.root, self.next) = (0, session.quest.is_exhausted.then_some(Next::Exhausted));
        if let Some(guard) = self.guard.take() {
            self.world.search.add_clause(&[!guard]);
        }
        if self.is_guided != (session.wants_directives() && !self.world.program.directives.is_empty()) {
            self.attend(session);
        }
        for (atom, _) in session.quest.assumptions.clone() {
            self.wake(Some(&atom), session)?;
        }
        let phase = self.phase(session);
        self.guard =
            (phase != Phase::Enumerate || session.quest.best.is_some()).then(|| self.world.search.new_var().lit(true));
        self.assumptions = self.guard.into_iter().collect();
        let mut set = rustc_hash::FxHashMap::default();
        for (atom, &value) in &session.externals {
            set.extend(self.name(atom)?.map(|atom| (atom, value)));
        }
        for external in &self.world.externals {
            let value = set.get(&external.atom).copied().unwrap_or(external.value);
            self.assumptions.extend(value.map(|value| self.world.db.lit(external.atom).with(value)));
        }
        self.first_given = self.assumptions.len();
        for (atom, value) in &session.quest.assumptions {
            let lit = self.name(atom)?.map_or(Lit::FALSE, |atom| self.world.db.lit(atom));
            self.assumptions.push(lit.with(*value));
        }
        self.consequences.end();
        if let Phase::Brave | Phase::Cautious = phase {
            if self.consequences.terms.is_empty() {
                self.consequences.terms =
                    shown::possible_terms(&session.listed_preds(&self.world.program, &self.world.db), &mut self.world);
            }
            self.consequences.begin(phase == Phase::Brave, self.world.search.conflicts);
        }
        self.bound_costs(session);
        Ok(())
    }

    /// Asks for lower costs than the best so far or, once there are none, for the same.
    fn bound_costs(&mut self, session: &Session) {
        if let (Some(guard), Some(mut bound)) = (self.guard, session.quest.best.clone()) {
            bound.last_mut().into_iter().for_each(|last| *last -= i128::from(!session.quest.is_proven));
            self.world.search.objective.set_bound(guard, &bound);
        }
    }

    /// Takes note of the model that the search stands at.
    pub(super) fn reach_model(&mut self, session: &mut Session) -> Event {
        let phase = self.phase(session);
        self.next = Some(Next::Leave);
        session.quest.models += 1;
        match phase {
            Phase::Improve => session.quest.best = Some(self.world.search.objective.costs()),
            Phase::Brave | Phase::Cautious => {
                self.consequences.take_in(&self.world.search.trail, self.world.search.conflicts)
            }
            Phase::Enumerate | Phase::Project => {}
        }
        // Consequences are those of the optimal answer sets, so the way there is not reported.
        if phase == Phase::Improve && session.quest.mode != EnumMode::Auto {
            return Event::Internal;
        }
        session.statistics.models += 1;
        Event::Model
    }

    /// Whether it is plain, without further search, that the model that the search stands at is the last.
    pub(super) fn is_last_model(&self, session: &Session) -> bool {
        matches!(self.next, Some(Next::Leave))
            && self.phase(session) != Phase::Improve
            && !self.lazy.has_implicit_choices()
            && self.path.open_branch(self.path.levels.len() as u32).is_none()
    }

    pub(super) fn snapshot(&self, session: &Session) -> Result<Model> {
        let atoms = match self.phase(session) {
            Phase::Brave | Phase::Cautious => self.consequences.so_far(),
            _ => shown::true_terms(&shown::shown_preds(&self.world.program, session.options.all_atoms), &self.world),
        };
        let costs =
            self.world.search.objective.costs().into_iter().filter(|_| !session.quest.ignores_costs).map(i64::try_from);
        let costs = costs.collect::<std::result::Result<_, _>>().map_err(|_| self.cost_overflow())?;
        Ok(Model::new(atoms, costs, session.quest.is_proven))
    }

    fn cost_overflow(&self) -> Error {
        let program = &self.world.program;
        let rule = program.rules.iter().find(|rule| rule.head.atom().is_some_and(|head| head.pred == program.costs));
        rule.map_or_else(
            || Error::new(ErrorKind::Overflow, "integer overflow"),
            |rule| crate::compile::overflow(&program.sources, rule.span),
        )
    }

    /// Rules out the model that the search stands at, and whatever else the phase has no use for.
    pub(super) fn leave_model(&mut self, session: &mut Session) -> Result<Option<Event>> {
        let (level, guard) = (self.world.search.trail.level(), self.guard.map(|guard| !guard));
        match self.phase(session) {
            Phase::Improve => self.bound_costs(session),
            Phase::Enumerate if self.lazy.has_implicit_choices() => {
                (self.exploration, self.path.root) = (Some(Box::default()), level)
            }
            Phase::Enumerate => return self.backtrack(level, session).map(Some),
            Phase::Project => {
                let preds = session.listed_preds(&self.world.program, &self.world.db);
                let lits = preds.iter().flat_map(|&pred| &self.world.db.relation(pred).lits);
                let clause: Vec<Lit> =
                    lits.map(|&lit| lit.with(self.world.search.trail.is_false(lit))).chain(guard).collect();
                self.world.search.add_clause(&clause);
            }
            Phase::Brave | Phase::Cautious => {
                self.backjump(self.assumptions.len() as u32, session);
                self.world.search.add_clause(&self.consequences.demand().chain(guard).collect::<Vec<_>>());
            }
        }
        Ok(None)
    }

    /// The places among the host's assumptions of those that contradict this one, which is false, and its own.
    pub(super) fn blame(&mut self, lit: Lit) -> Vec<usize> {
        let levels = self.world.search.blame(&[lit]).into_iter().rev().chain([self.world.search.trail.level() + 1]);
        levels.filter_map(|level| (level as usize - 1).checked_sub(self.first_given)).collect()
    }

    /// Ends a phase that has no further model.
    pub(super) fn finish(&mut self, core: Vec<usize>, session: &mut Session) -> Result<Event> {
        if self.phase(session) == Phase::Improve && session.quest.best.is_some() {
            session.quest.is_proven = true;
            if session.options.opt_mode == OptMode::OptN || session.quest.mode != EnumMode::Auto {
                (session.quest.models, session.is_begun) = (0, false);
                return Ok(Event::Internal);
            }
        }
        session.quest.core = (session.quest.models == 0 && session.quest.best.is_none()).then_some(core);
        (session.quest.is_exhausted, self.next) = (true, Some(Next::Exhausted));
        Ok(Event::Exhausted)
    }

    /// Tries an instance of an implicit choice that the branch's model left false.
    pub(super) fn explore(&mut self, atom: AtomRef) {
        let cursor = self.exploration.take().unwrap_or_default();
        self.decide(self.world.db.lit(atom), Origin::Exploration(cursor));
        self.path.root = self.world.search.trail.level();
    }
}
