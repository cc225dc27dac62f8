//! The solver as a host drives it.

use std::ops::ControlFlow;
use std::time::Duration;

use super::{Model, Program};
use crate::engine::{Engine, Event, Quest};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::options::{EnumMode, MAX_THREADS, Options};
use crate::report::{
    Decision, DirectiveId, DirectiveStatistics, Interrupter, Obstacle, RuleStatistics, Statistics, Step, Value,
};
use crate::symbol::term::Term;

/// Searches for the answer sets of a [`Program`].
///
/// A solver is always in one *search*: a walk through the answer sets under the current assumptions and externals.
/// Changing those starts a new search, which keeps what has been grounded and learned.
///
/// A call that grounds or searches can stop at a limit or an interrupt. It then gives an error that
/// [is resumable](crate::Error::is_resumable), and repeating it loses nothing. An overflow, the memory limit or a
/// failed host function ends the solver: every later call that grounds or searches gives the same error.
///
/// ```
/// use hunch::{Options, Program, Solver, Step, Term, Value};
///
/// let mut program = Program::new();
/// program.add_text("lamp.lp", "{ lamp; blind }.  light :- lamp.  :- light, blind.  #heuristic lamp.")?;
/// let mut solver = Solver::new(&program, &Options::new())?;
///
/// let Step::Decision(decision) = solver.step()? else { panic!("the directive comes first") };
/// assert_eq!(decision.atom, Term::constant("lamp"));
/// assert_eq!(solver.value(&Term::constant("blind"))?, Value::False);
///
/// solver.assume(&[(Term::constant("light"), true), (Term::constant("blind"), true)])?;
/// assert!(solver.solve()?.is_none());
/// assert_eq!(solver.core()?, [0, 1]);
/// # Ok::<(), hunch::Error>(())
/// ```
pub struct Solver {
    engine: Engine,
    assumptions: Vec<(Term, bool)>,
    mode: EnumMode,
    task: Task,
    model: Option<Model>,
    /// A step that was taken, but whose propagation a limit has put off.
    unreported: Option<Step>,
    time_limit: Option<Duration>,
    conflict_limit: Option<u64>,
}

/// What the engine is searching for.
enum Task {
    /// The host's search.
    Models,
    Consequences(EnumMode),
    /// The core without the assumption at `place` in it. Those before that one are needed.
    Shrinking {
        core: Vec<usize>,
        place: usize,
    },
}

fn check_atom(atom: &Term) -> Result<()> {
    match atom.name() {
        Some(name) if !name.is_empty() => crate::symbol::check_names(atom),
        _ => Err(Error::new(ErrorKind::InvalidArgument, format!("`{atom}` is not an atom"))),
    }
}

impl Solver {
    /// Checks and compiles the program. Grounding is left to the first call that needs it. The solver does not depend
    /// on the program afterwards.
    ///
    /// # Errors
    /// An unsafe variable, a faulty `#const`, an unknown host function, pools that multiply out too far, or an option
    /// that is out of range. Compiling also stops at the program's time limit and interrupter, and at the solver's
    /// memory limit, towards which the program counts for that long.
    pub fn new(program: &Program, options: &Options) -> Result<Self> {
        if !(1..=MAX_THREADS).contains(&options.threads) {
            return Err(Error::new(
                ErrorKind::InvalidArgument,
                format!("the number of threads must be from 1 to {MAX_THREADS}"),
            ));
        }
        let mut solver = Self {
            engine: Engine::new(&program.syntax, &program.functions, options, program.meter(options))?,
            assumptions: Vec::new(),
            mode: options.enum_mode,
            task: Task::Models,
            model: None,
            unreported: None,
            time_limit: None,
            conflict_limit: None,
        };
        solver.start_over();
        Ok(solver)
    }

    fn start_over(&mut self) {
        self.embark(Task::Models, Quest::new(self.assumptions.clone(), self.enum_mode(), false));
    }

    fn embark(&mut self, task: Task, quest: Quest) {
        (self.task, self.model, self.unreported) = (task, None, None);
        self.engine.embark(quest);
    }

    /// Runs a call on the host's search, dropping any other task that a limit has left unfinished.
    fn call<T>(&mut self, work: impl FnOnce(&mut Engine) -> Result<T>) -> Result<T> {
        match &self.task {
            Task::Models => {}
            Task::Consequences(_) => self.start_over(),
            Task::Shrinking { core, .. } => self.embark(Task::Models, Quest::refuted(core.clone())),
        }
        self.engine.call(self.time_limit, work)
    }

    /// The number of conflicts at which the call that starts now has to stop.
    fn last_conflict(&self) -> u64 {
        self.conflict_limit.map_or(u64::MAX, |limit| self.engine.session.statistics.conflicts.saturating_add(limit))
    }

    /// Runs to the next model of this search, or gives `None` if there is no further one.
    pub fn solve(&mut self) -> Result<Option<Model>> {
        let last_conflict = self.last_conflict();
        self.unreported = None;
        let found = self.call(|engine| engine.next_model(last_conflict)?.then(|| engine.snapshot()).transpose())?;
        self.model = found.clone().or(self.model.take());
        Ok(found)
    }

    /// Takes one step: a decision with its propagation, or a conflict with its backjump.
    pub fn step(&mut self) -> Result<Step> {
        let (may_conflict, mut step, mut model) = (self.conflict_limit != Some(0), self.unreported.take(), None);
        let settled = self.call(|engine| {
            if step.is_none() {
                let event = engine.step(may_conflict)?;
                step = Some(engine.describe(event));
                model = matches!(event, Event::Model).then(|| engine.snapshot()).transpose()?;
            }
            if let Some(Step::Model | Step::Exhausted) = step { Ok(()) } else { engine.settle() }
        });
        self.model = model.or(self.model.take());
        settled.inspect_err(|_| self.unreported = step.clone())?;
        Ok(step.unwrap_or(Step::Internal))
    }

    /// The latest model of this search. Once an optimising search is exhausted, it is marked as optimal.
    pub fn model(&self) -> Option<Model> {
        self.model.clone().map(|model| if self.engine.session.quest.is_proven() { model.proven() } else { model })
    }

    /// Whether this search is known to have no further model.
    pub fn is_exhausted(&self) -> bool {
        match self.task {
            Task::Models => self.engine.is_exhausted(),
            Task::Consequences(_) => false,
            Task::Shrinking { .. } => true,
        }
    }

    /// The value of an atom now. One that only a lazy constraint rules out may still read as unassigned.
    pub fn value(&mut self, atom: &Term) -> Result<Value> {
        check_atom(atom)?;
        self.call(|engine| engine.value(atom))
    }

    /// Decides an atom, as a directive would, and propagates. Like any decision it may be undone later. Deciding true an
    /// atom that no applicable rule derives makes it M.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidState`] if the atom is T or F, if a constraint rules it out, if the next step is a conflict, or if the
    /// search is leaving a model or is exhausted.
    pub fn decide(&mut self, atom: &Term, value: bool) -> Result<()> {
        check_atom(atom)?;
        self.call(|engine| engine.decide(atom, value))
    }

    /// Adds one `#heuristic` statement without a modifier, which counts from the next step on.
    pub fn add_directive(&mut self, text: &str) -> Result<DirectiveId> {
        self.engine.call(self.time_limit, |engine| engine.add_directive(text))
    }

    /// Removes a directive. Its decisions stand.
    pub fn remove_directive(&mut self, directive: DirectiveId) -> Result<()> {
        self.engine.call(self.time_limit, |engine| engine.remove_directive(directive))
    }

    /// The applicable directives of highest priority, best first.
    pub fn best_directives(&mut self, most: usize) -> Result<Vec<Decision>> {
        self.call(|engine| engine.best_directives(most))
    }

    /// For each directive whose head matches the atom, what keeps it from deciding the atom now.
    pub fn why_not(&mut self, atom: &Term) -> Result<Vec<Obstacle>> {
        check_atom(atom)?;
        self.call(|engine| engine.why_not(atom))
    }

    /// Starts a new search for the answer sets in which these atoms have these values. They replace earlier assumptions.
    pub fn assume(&mut self, assumptions: &[(Term, bool)]) -> Result<()> {
        assumptions.iter().try_for_each(|assumption| check_atom(&assumption.0))?;
        self.assumptions = assumptions.to_vec();
        self.start_over();
        Ok(())
    }

    /// Makes an `#external` atom true, false or (with `None`) free, and starts a new search.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidArgument`] if the atom is not external, which it also is not if a rule can derive it.
    pub fn set_external(&mut self, atom: &Term, value: Option<bool>) -> Result<()> {
        check_atom(atom)?;
        self.engine.call(self.time_limit, |engine| engine.set_external(atom, value))?;
        self.start_over();
        Ok(())
    }

    /// Changes what a search yields, and starts a new one.
    pub fn set_enum_mode(&mut self, mode: EnumMode) {
        self.mode = mode;
        self.start_over();
    }

    /// What the current search yields: `Auto` for answer sets, and `Cautious` also for a program with a query.
    pub fn enum_mode(&self) -> EnumMode {
        self.engine.effective(self.mode)
    }

    /// After a search that found no answer set: the positions of assumptions that together rule all of them out, in
    /// ascending order.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidState`] at any other time.
    pub fn core(&self) -> Result<Vec<usize>> {
        let core = match &self.task {
            Task::Shrinking { core, .. } => Some(&core[..]),
            Task::Models | Task::Consequences(_) => self.engine.session.quest.core(),
        };
        let missing =
            || Error::new(ErrorKind::InvalidState, "there is a core only after a search that has found no answer set");
        core.map(<[usize]>::to_vec).ok_or_else(missing)
    }

    /// The same, but none of the assumptions can be left out. This takes up to one search for each.
    pub fn minimal_core(&mut self) -> Result<Vec<usize>> {
        let (last_conflict, mut core) = (self.last_conflict(), self.core()?);
        let (mut place, mut is_begun) =
            if let Task::Shrinking { place, .. } = self.task { (place, true) } else { (0, false) };
        let shrunk = self.engine.call(self.time_limit, |engine| {
            while place < core.len() {
                let rest = [&core[..place], &core[place + 1..]].concat();
                if !std::mem::take(&mut is_begun) {
                    engine.embark(Quest::new(
                        rest.iter().map(|&at| self.assumptions[at].clone()).collect(),
                        EnumMode::Auto,
                        true,
                    ));
                }
                engine.next_model(last_conflict).inspect_err(|_| is_begun = true)?;
                match engine.session.quest.core() {
                    Some(smaller) => core = smaller.iter().map(|&at| rest[at]).collect(),
                    None => place += 1,
                }
            }
            Ok(())
        });
        if is_begun {
            self.task = Task::Shrinking { core: core.clone(), place };
        } else {
            self.embark(Task::Models, Quest::refuted(core.clone()));
        }
        shrunk.map(|()| core)
    }

    /// The shown atoms that are in some answer set under the assumptions, or `None` if there is no answer set. Costs
    /// are ignored. A new search starts afterwards, except that a core can be read after `None`.
    pub fn brave_consequences(&mut self) -> Result<Option<Model>> {
        self.consequences(EnumMode::Brave)
    }

    /// The same for the shown atoms that are in every answer set.
    pub fn cautious_consequences(&mut self) -> Result<Option<Model>> {
        self.consequences(EnumMode::Cautious)
    }

    fn consequences(&mut self, mode: EnumMode) -> Result<Option<Model>> {
        if !matches!(self.task, Task::Consequences(begun) if begun == mode) {
            self.embark(Task::Consequences(mode), Quest::new(self.assumptions.clone(), mode, true));
        }
        let last_conflict = self.last_conflict();
        let found = self.engine.call(self.time_limit, |engine| {
            while engine.next_model(last_conflict)? {}
            engine.session.quest.core().is_none().then(|| engine.snapshot()).transpose()
        })?;
        match self.engine.session.quest.core() {
            Some(core) => self.embark(Task::Models, Quest::refuted(core.to_vec())),
            None => self.start_over(),
        }
        Ok(found)
    }

    /// Limits the time of each later call.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.time_limit = limit;
    }

    /// Limits the conflicts of each later call.
    pub fn set_conflict_limit(&mut self, limit: Option<u64>) {
        self.conflict_limit = limit;
    }

    /// A handle that stops this solver's calls from any thread.
    pub fn interrupter(&self) -> Interrupter {
        self.engine.session.control.lock().interrupter.clone()
    }

    /// Receives each warning during the call that grounds or searches, the program's own in the first. `Break`
    /// interrupts the call. Without a callback, warnings are dropped. Callbacks run on the caller's thread.
    #[expect(clippy::type_complexity, reason = "an alias would be one more public name")]
    pub fn on_warning(&mut self, callback: Option<Box<dyn FnMut(&Warning) -> ControlFlow<()> + Send>>) {
        self.engine.session.control.lock().on_warning = callback;
    }

    /// Is called about ten times a second during a call. `Break` interrupts the call.
    #[expect(clippy::type_complexity, reason = "an alias would be one more public name")]
    pub fn on_progress(&mut self, callback: Option<Box<dyn FnMut(&Statistics) -> ControlFlow<()> + Send>>) {
        self.engine.session.control.lock().on_progress = callback;
    }

    /// The work done so far.
    pub fn statistics(&self) -> Statistics {
        self.engine.session.statistics.clone()
    }

    /// A row for each directive without a modifier.
    pub fn directive_statistics(&self) -> Vec<DirectiveStatistics> {
        self.engine.directive_statistics()
    }

    /// A row for each rule, once grounding is complete.
    pub fn rule_statistics(&self) -> Vec<RuleStatistics> {
        self.engine.rule_statistics()
    }
}
