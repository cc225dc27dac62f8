//! The parts of a search, and how it comes to stand on a grounding and to take up a request.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Instant;

use super::earlier::EarlierAnswer;
use super::layers::Layers;
use super::shared::Sharing;
use crate::base::Lit;
use crate::cdcl::{Cdcl, Schedule};
use crate::error::{ErrorKind, Result};
use crate::ground::eager::{Below, External, Grounder, Grounding, Outcome};
use crate::ground::{Learned, Policy};
use crate::options::Options;
use crate::program::{Compiled, Exception, PredId, Role};
use crate::search::exported::shown_term;
use crate::search::guidance::Guidance;
use crate::search::hints::Hints;
use crate::search::leaders::Leaders;
use crate::search::locate::locate;
use crate::search::next::Next;
use crate::search::shown::Shown;
use crate::search::state::State;
use crate::store::{Database, Status};
use crate::symbol::term::Term;
use crate::tasks::Request;
use crate::tasks::portfolio::Portfolio;
use crate::tasks::preferred::{apply_default, modified_preds};

const LISTED: &str = "consequences of shown terms, or `--dom-mod`, list its atoms";

pub(super) enum Stage {
    /// There is no engine.
    Compiled,
    /// Facts have changed, and the grounding is kept for [`Search::extend`].
    Outdated,
    /// The engine waits for more to be grounded.
    Detached(Box<Below>),
    Grounding(Box<Grounder>),
    /// Layers are waiting to be grounded on top.
    Growing,
    Ready,
}

/// What the loop keeps for one grounding, beside the [`State`].
#[derive(Default)]
pub(super) struct Run {
    pub next: Option<Next>,
    /// The guard if there is one, the externals, and at the end the host's assumptions with these places.
    pub assumptions: Vec<Lit>,
    pub given: Vec<usize>,
    pub guard: Option<Lit>,
    pub hints: Hints,
    pub leaders: Leaders,
    /// How many of the host's nogoods have become clauses.
    pub nogoods: usize,
    /// Ordered by their atoms.
    pub externals: Vec<External>,
    /// The variables that grounding has made. The later ones are the search's.
    pub grounded_vars: usize,
    pub shown: Shown,
    pub portfolio: Portfolio,
    /// The conflicts when it last asked whether to restart.
    pub looked: u64,
    /// The engine's work and propagations that the meter has, and the meter's work at the last report.
    pub paid: u64,
    pub propagations: u64,
    pub reported: u64,
}

/// Owns the parts of a solver, and hands each move the ones that it needs.
pub(super) struct Search {
    pub program: Arc<Compiled>,
    pub options: Options,
    pub db: Database,
    pub policy: Policy,
    pub guidance: Guidance,
    pub request: Request,
    /// The values that the host has given to externals.
    pub externals: BTreeMap<Term, Option<bool>>,
    /// Those of them that are false for good.
    pub released: BTreeSet<Term>,
    pub state: State,
    pub run: Run,
    /// How often keys have had to be set apart.
    pub fallbacks: usize,
    pub stage: Stage,
    /// The grounding is from before a change to the facts. It is good for one answer set, but may hide others.
    pub is_provisional: bool,
    /// What the search before this grounding has learned.
    pub learned: Option<Learned>,
    pub earlier: EarlierAnswer,
    pub layers: Layers,
    pub sharing: Sharing,
}

impl Search {
    pub fn new(program: Arc<Compiled>, options: &Options, db: Database, guidance: Guidance) -> Self {
        Self {
            policy: Policy::new(options, &program),
            program,
            options: options.clone(),
            db,
            guidance,
            request: Request::default(),
            externals: BTreeMap::new(),
            released: BTreeSet::new(),
            state: State::default(),
            run: Run::default(),
            fallbacks: 0,
            stage: Stage::Compiled,
            is_provisional: false,
            learned: None,
            earlier: EarlierAnswer::default(),
            layers: Layers::default(),
            sharing: Sharing::default(),
        }
    }

    pub fn is_grounded(&self) -> bool {
        matches!(self.stage, Stage::Ready)
    }

    /// Frees the engine, and all that follows its assignment.
    pub fn release(&mut self) {
        (self.run, self.state, self.stage) = (Run::default(), State::default(), Stage::Compiled);
        self.is_provisional = false;
        self.layers = Layers::default();
    }

    /// Completes grounding.
    #[inline]
    pub fn ground(&mut self) -> Result<()> {
        while !self.is_grounded() {
            self.resume_grounding()?;
        }
        Ok(())
    }

    #[cold]
    fn resume_grounding(&mut self) -> Result<()> {
        let started = Instant::now();
        self.db.is_grounding = true;
        let result = match self.stage {
            Stage::Growing => self.resume_growth(),
            _ => self.ground_whole(),
        };
        self.db.is_grounding = false;
        self.db.meter.statistics.grounding_at = None;
        self.db.meter.statistics.grounding_time += started.elapsed();
        result
    }

    fn ground_whole(&mut self) -> Result<()> {
        if !matches!(self.stage, Stage::Grounding(_)) {
            self.begin_grounding()?;
        }
        let Stage::Grounding(grounder) = &mut self.stage else { return Ok(()) };
        match grounder.run(&self.program, &mut self.db, &mut self.policy) {
            Ok(Outcome::Grounded(grounding)) => {
                self.learned.iter_mut().filter(|_| !grounder.is_on_top).for_each(Learned::leave_engine);
                self.adopt(*grounding);
            }
            Ok(Outcome::Excepted(exceptions)) => self.fall_back(exceptions)?,
            // A spelling has values that no answer set may have.
            Err(error) if error.kind() == ErrorKind::Overflow && !self.program.numbers.spellings.is_empty() => {
                self.db.meter.allow(None);
                self.fall_back(vec![Exception::Everything("a rule overflows for some value")])?;
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// Sets a grounder up, unless another solver has left a grounding, or the program has to be compiled again.
    fn begin_grounding(&mut self) -> Result<()> {
        if let Stage::Outdated = self.stage {
            self.end_extension();
        }
        self.flatten()?;
        self.db.extend_to(&self.program);
        self.db.meter.statistics.numbers.clone_from(&self.program.numbers.notes);
        let listed = self.listed();
        if let Some(grounding) = self.take_shared(&listed)? {
            self.db.meter.statistics.numbers.clone_from(&self.program.numbers.notes);
            self.adopt(grounding);
            return Ok(());
        } else if listed.iter().any(|&pred| self.needs_atoms(pred)) {
            return self.keep_as_atoms(&listed, LISTED);
        }
        let Self { program, options, db, policy, stage, .. } = self;
        policy.begin(&listed, program, db);
        let mut blank = Cdcl::new(Schedule::new(options.restarts, options.restart_interval), options.seed);
        blank.tuning = Arc::clone(&db.tuning);
        let below =
            if let Stage::Detached(below) = std::mem::replace(stage, Stage::Compiled) { Some(*below) } else { None };
        *stage = Stage::Grounding(Box::new(Grounder::new(blank, below, &policy.efforts, program, db)));
        Ok(())
    }

    /// The predicates of which every possible atom has to be known.
    pub fn listed(&self) -> Vec<PredId> {
        let mut listed = self.request.task.listed(&self.program, &self.db);
        listed.extend(modified_preds(self.options.default_modifier, &self.program));
        listed
    }

    /// Whether a listed predicate has integers where the request needs atoms.
    pub fn needs_atoms(&self, pred: PredId) -> bool {
        let is_modified = || modified_preds(self.options.default_modifier, &self.program).contains(&pred);
        self.program.numbers.interval(pred).is_some()
            || self.program.is_symbolic(pred)
                && (!self.request.task.reads_integers(pred, &self.program) || is_modified())
    }

    fn adopt(&mut self, grounding: Grounding) {
        self.offer_shared(&grounding);
        let Grounding { mut engine, externals, costs } = grounding;
        self.policy.end(&self.db.meter);
        self.count_facts();
        engine.cdcl.expect_grounding(self.policy.has_lazy_rules());
        if !self.policy.has_lazy_rules() && self.options.seed != 0 {
            engine.cdcl.scramble(0);
        }

        let (shown, portfolio) = (Shown::new(self.options.all_atoms), Portfolio::new(&self.options));
        self.run = Run { shown, portfolio, grounded_vars: engine.cdcl.trail.vars(), ..Run::default() };
        self.state = State { engine, costs, ..State::default() };
        self.add_externals(externals);
        self.apply_default_modifier();
        (self.stage, self.request.lits) = (Stage::Ready, None);
        // A program that is loaded again after a change hands its nogoods on, and elimination would take some with it.
        self.state.probing.is_simple = self.program.extended_from.is_some();
        self.subscribe();
        let State { lazy, engine, .. } = &mut self.state;
        if let Some(learned) = self.learned.take() {
            learned.restore(|pred| lazy.prober.is_passive(pred), &self.program, &mut self.db, &mut engine.cdcl);
        }
    }

    pub fn apply_default_modifier(&mut self) {
        apply_default(self.options.default_modifier, &self.program, &self.db, &mut self.state.engine.cdcl);
    }

    /// Takes new externals, with what the host has made of them on an earlier grounding.
    pub fn add_externals(&mut self, mut externals: Vec<External>) {
        let mut exporter = self.db.symbols.exporter();
        for external in externals.iter_mut().filter(|_| !self.externals.is_empty()) {
            let term = shown_term(external.atom, &mut exporter, &self.program, &self.db);
            external.set = self.externals.get(&term).copied();
            external.is_released = self.released.contains(&term);
        }
        self.run.externals.append(&mut externals);
        self.run.externals.sort_by_key(|external| external.atom);
    }

    /// Notes the answer that the search stands at, for the search after a change to begin with.
    pub fn keep_answer(&mut self) {
        if matches!(self.run.next, Some(Next::Leave)) {
            self.earlier = EarlierAnswer::on(&self.state.engine.cdcl.trail, &self.program, &self.db);
        }
    }

    pub fn count_facts(&mut self) {
        let relations =
            self.program.preds.iter().zip(&self.db.relations).filter(|(pred, _)| matches!(pred.role, Role::User(_)));
        let facts = relations.map(|(_, relation)| {
            relation.rows.len() as usize - relation.certain.iter().filter(|&&certain| !certain).count()
        });
        self.db.meter.statistics.facts = facts.sum::<usize>() as u64;
    }

    /// Completes grounding, and takes up the request.
    #[inline]
    pub fn prepare(&mut self) -> Result<()> {
        while !self.request.is_begun {
            self.ground()?;
            let listed = self.request.task.listed(&self.program, &self.db);
            if self.is_provisional
                || self.run.nogoods > self.request.nogoods.len()
                || listed.iter().any(|&pred| self.needs_atoms(pred))
            {
                self.unload();
            } else if listed.iter().any(|&pred| self.db.relation(pred).status == Status::Open) {
                self.detach();
            } else {
                self.begin()?;
                self.request.is_begun = true;
            }
        }
        Ok(())
    }

    pub fn wants_directives(&self) -> bool {
        self.guidance.is_on(&self.program) && self.request.task.follows_directives()
    }

    /// Lets the lazy rules and the branchers start over, after a change to the directives or to what they must see.
    pub fn subscribe(&mut self) {
        self.guidance.collect_times(&mut self.state.directives, &self.program);
        self.state.subscribe(
            self.wants_directives(),
            &self.guidance,
            &self.policy.efforts,
            &self.program,
            &mut self.db,
        );
        self.reconsider();
    }

    /// Lets the rules of dormant predicates run, if one of these is dormant.
    pub fn wake(&mut self, preds: &[PredId]) {
        if !self.guidance.is_awake && preds.iter().any(|&pred| self.program.pred(pred).is_dormant) {
            self.guidance.is_awake = true;
            self.subscribe();
        }
    }

    /// Forgets a choice of the next step that a change from outside may have overtaken.
    pub fn reconsider(&mut self) {
        self.run.next.take_if(|next| !matches!(next, Next::Leave | Next::Exhausted | Next::Restart(_)));
    }

    /// Starts from level 0, with the assumptions that the task wants now.
    fn begin(&mut self) -> Result<()> {
        self.run.portfolio.end_request();
        self.backjump(0);
        (self.state.path.root, self.run.next) = (0, self.request.is_exhausted.then_some(Next::Exhausted));
        self.retire_guards();
        self.state.engine.cdcl.temporaries.are_wanted = true;
        let is_new = self.request.lits.is_none();
        if is_new {
            self.state.probing.begin_request(&self.state.engine);
        }
        let is_collected = is_new && self.collect_temporaries()?;
        if is_collected && self.state.lazy.is_active || self.state.is_guided != self.wants_directives() {
            self.subscribe();
        }
        self.name_assumptions()?;
        let Self { program, db, state, run, request, .. } = self;
        for external in run.externals.iter().filter(|external| external.is_released) {
            state.engine.cdcl.add_clause(&[!db.lit(external.atom)]);
        }
        self.earlier.prefer(state, program, db)?;
        run.guard = request.task.guard(&mut state.engine);
        self.run.assumptions = self.assumed_lits();
        let Self { program, db, state, run, request, .. } = self;
        let mut hints = Vec::new();
        for (atom, value) in &request.hints {
            if let Some((pred, args)) = locate(atom, program, db)? {
                hints.push(state.literal(pred, &args, program, db)?.with(*value));
            }
        }
        run.hints = Hints::new(hints, db.tuning.hint_patience, &state.engine.cdcl);
        state.engine.propagators.objective.drop_limits();
        state.engine.cdcl.order.is_guided = false;
        state.engine.cdcl.order.set_enumerating(false);
        request.task.begin(&mut run.shown, program, db, &mut state.engine);
        Ok(())
    }

    /// On level 0: takes back all that the search has forbidden for its own purposes.
    pub fn retire_guards(&mut self) {
        let leaders = std::mem::replace(&mut self.run.leaders, Leaders::new(&self.state.engine.cdcl));
        for guard in [self.run.guard.take(), leaders.guard].into_iter().flatten() {
            self.state.engine.cdcl.add_clause(&[!guard]);
        }
    }

    /// Before a new request, on level 0. Tells whether the trail has changed.
    fn collect_temporaries(&mut self) -> Result<bool> {
        self.state.engine.propagators.objective.drop_limits();
        let has_some = !self.state.engine.cdcl.temporaries.all().is_empty();
        if !(has_some && self.propagate()? && self.state.engine.collect_temporaries()) {
            return Ok(false);
        }
        self.run.portfolio.dismiss();
        self.state.engine.cdcl.exports = None;
        self.state.valuer = Default::default();
        self.state.opening.drop_candidate();
        Ok(true)
    }

    /// The guard, the externals, and the host's assumptions, which have been named.
    pub fn assumed_lits(&mut self) -> Vec<Lit> {
        let Self { db, run, request, .. } = self;
        let mut lits = Vec::from_iter(run.guard);
        for external in
            run.externals.iter().filter(|external| !external.is_released && request.task.assumes_externals())
        {
            lits.extend(external.set.unwrap_or(external.value).map(|value| db.lit(external.atom).with(value)));
        }
        run.given = (0..request.assumptions.len()).filter(|&place| request.task.assumes(place)).collect();
        lits.extend(request.lits.iter().flat_map(|named| run.given.iter().map(|&place| named[place])));
        lits
    }
}
