//! The solver as a host drives it.

use std::ops::ControlFlow;
use std::time::Duration;

use super::inquiries::Inquiries;
use super::program::Program;
use super::revision::Revision;
use crate::base::{Interrupter, Limits, Statistics};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::options::{EnumMode, MAX_THREADS, Options};
use crate::report::{
    ConflictStatistics, Decision, DirectiveId, DirectiveStatistics, Obstacle, RuleStatistics, Step, Value,
};
use crate::search::{Event, Model};
use crate::session::Driver;
use crate::symbol::term::Term;
use crate::tasks::Request;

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
    pub(super) driver: Driver,
    pub(super) assumptions: Vec<(Term, bool)>,
    mode: EnumMode,
    pub(super) purpose: Purpose,
    pub(super) inquiries: Inquiries,
    pub(super) model: Option<Model>,
    /// A step that was taken, but whose propagation a limit has put off.
    pub(super) unreported: Option<Step>,
    /// The best models so far, while they are being searched for.
    pub(super) ranked: Vec<Model>,
    pub(super) limits: Limits,
    /// `None` under `single-shot`.
    pub(super) revision: Option<Revision>,
    /// The last model of the searches before this one.
    pub(super) answer: Option<Model>,
}

/// What the current request is for.
#[derive(Clone, PartialEq)]
pub(super) enum Purpose {
    /// The host's search.
    Models,
    /// With the predicates, if the host has named any.
    Consequences(EnumMode, Option<String>),
    MinimalCore,
    Repair,
    /// With how many are wanted.
    BestModels(usize),
    /// With the atoms and the positions of their arguments.
    Range(Vec<(Term, usize)>),
}

pub(super) fn check_atom(atom: &Term) -> Result<()> {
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
            driver: program.driver(options)?,
            assumptions: Vec::new(),
            mode: options.enum_mode,
            purpose: Purpose::Models,
            inquiries: Inquiries::default(),
            model: None,
            unreported: None,
            ranked: Vec::new(),
            limits: Limits { memory: options.memory_limit, ..Limits::default() },
            revision: (!options.is_single_shot).then(|| program.revision(options)),
            answer: None,
        };
        solver.start_over();
        Ok(solver)
    }

    pub(super) fn start_over(&mut self) {
        self.inquiries.start_over();
        self.submit(Purpose::Models, Request::models(&self.assumptions, self.enum_mode(), self.driver.options()));
    }

    pub(super) fn submit(&mut self, purpose: Purpose, request: Request) {
        self.answer = self.model.take().or(self.answer.take());
        (self.purpose, self.unreported) = (purpose, None);
        self.driver.db_mut().meter.statistics.lower_bounds.clear();
        self.driver.submit(request);
    }

    /// Runs a call on the host's search, dropping any other request that a limit has left unfinished.
    pub(super) fn call<T>(&mut self, work: impl FnOnce(&mut Driver) -> Result<T>) -> Result<T> {
        match &self.purpose {
            Purpose::Models => {}
            Purpose::Consequences(..) | Purpose::BestModels(_) | Purpose::Range(..) => self.start_over(),
            Purpose::MinimalCore | Purpose::Repair => self.submit(Purpose::Models, Request::refuted(self.core()?)),
        }
        self.driver.call(&self.limits, work)
    }

    /// Runs to the next model of this search, or gives `None` if there is no further one.
    pub fn solve(&mut self) -> Result<Option<Model>> {
        self.unreported = None;
        let found = self.call(|driver| driver.next_model()?.then(|| driver.snapshot()).transpose())?;
        self.model = found.clone().or(self.model.take());
        Ok(found)
    }

    /// Takes one step: a decision with its propagation, or a conflict with its backjump.
    pub fn step(&mut self) -> Result<Step> {
        let (mut step, mut model) = (self.unreported.take(), None);
        let settled = self.call(|driver| {
            if step.is_none() {
                let event = driver.step()?;
                step = Some(driver.describe(event));
                model = matches!(event, Event::Model).then(|| driver.snapshot()).transpose()?;
            }
            if let Some(Step::Model | Step::Exhausted) = step { Ok(()) } else { driver.settle() }
        });
        self.model = model.or(self.model.take());
        settled.inspect_err(|_| self.unreported = step.clone())?;
        Ok(step.unwrap_or(Step::Internal))
    }

    /// The latest model of this search. Once an optimising search is exhausted, it is marked as optimal.
    pub fn model(&self) -> Option<Model> {
        self.model.clone().map(|model| if self.driver.request().is_proven() { model.proven() } else { model })
    }

    /// Whether this search is known to have no further model.
    pub fn is_exhausted(&self) -> bool {
        match self.purpose {
            Purpose::Models => self.driver.is_exhausted(),
            Purpose::Consequences(..) | Purpose::BestModels(_) | Purpose::Range(..) => false,
            Purpose::MinimalCore | Purpose::Repair => true,
        }
    }

    /// The value of an atom now. One that only a lazy constraint rules out may still read as unassigned.
    pub fn value(&mut self, atom: &Term) -> Result<Value> {
        check_atom(atom)?;
        self.call(|driver| driver.inspector().value(atom))
    }

    /// Decides an atom, as a directive would, and propagates. Like any decision it may be undone later. Deciding true an
    /// atom that no applicable rule derives makes it M.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidState`] if the atom is T or F, if a constraint rules it out, if the next step is a conflict, or if the
    /// search is leaving a model or is exhausted.
    pub fn decide(&mut self, atom: &Term, value: bool) -> Result<()> {
        check_atom(atom)?;
        self.call(|driver| driver.inspector().decide(atom, value))
    }

    /// Adds one `#heuristic` statement without a modifier, which counts from the next step on.
    pub fn add_directive(&mut self, text: &str) -> Result<DirectiveId> {
        let directive = self.driver.call(&self.limits, |driver| driver.inspector().add_directive(text))?;
        self.revision.iter_mut().for_each(|revision| revision.note_added(directive, text));
        Ok(directive)
    }

    /// Removes a directive. Its decisions stand.
    pub fn remove_directive(&mut self, directive: DirectiveId) -> Result<()> {
        self.driver.call(&self.limits, |driver| driver.inspector().remove_directive(directive))?;
        self.revision.iter_mut().for_each(|revision| revision.note_removed(directive));
        Ok(())
    }

    /// The applicable directives of highest priority, best first.
    pub fn best_directives(&mut self, most: usize) -> Result<Vec<Decision>> {
        self.call(|driver| driver.inspector().best_directives(most))
    }

    /// For each directive whose head matches the atom, what keeps it from deciding the atom now.
    pub fn why_not(&mut self, atom: &Term) -> Result<Vec<Obstacle>> {
        check_atom(atom)?;
        self.call(|driver| driver.inspector().why_not(atom))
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
        self.driver.call(&self.limits, |driver| driver.inspector().set_external(atom, value))?;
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
        if self.mode == EnumMode::Auto && self.driver.program().has_query { EnumMode::Cautious } else { self.mode }
    }

    /// After a search that found no answer set: the positions of assumptions that together rule all of them out, in
    /// ascending order.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidState`] at any other time.
    pub fn core(&self) -> Result<Vec<usize>> {
        let missing =
            || Error::new(ErrorKind::InvalidState, "there is a core only after a search that has found no answer set");
        self.driver.request().core().map(<[usize]>::to_vec).ok_or_else(missing)
    }

    /// The same, but none of the assumptions can be left out. This takes up to one search for each.
    pub fn minimal_core(&mut self) -> Result<Vec<usize>> {
        if self.purpose != Purpose::MinimalCore {
            self.submit(Purpose::MinimalCore, Request::minimal_core(&self.assumptions, self.core()?));
        }
        self.driver.call(&self.limits, Driver::next_model)?;
        let core = self.core()?;
        self.submit(Purpose::Models, Request::refuted(core.clone()));
        Ok(core)
    }

    /// Limits the time of each later call.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.limits.time = limit;
    }

    /// Limits the conflicts of each later call.
    pub fn set_conflict_limit(&mut self, limit: Option<u64>) {
        self.limits.conflicts = limit;
    }

    /// A handle that stops this solver's calls from any thread.
    pub fn interrupter(&self) -> Interrupter {
        self.driver.db().meter.interrupter.clone()
    }

    /// Receives each warning during the call that grounds or searches, the program's own in the first. `Break`
    /// interrupts the call. Without a callback, warnings are dropped. Callbacks run on the caller's thread.
    #[expect(clippy::type_complexity, reason = "an alias would be one more public name")]
    pub fn on_warning(&mut self, callback: Option<Box<dyn FnMut(&Warning) -> ControlFlow<()> + Send>>) {
        self.driver.db_mut().host.on_warning = callback;
    }

    /// Is called about ten times a second during a call. `Break` interrupts the call.
    #[expect(clippy::type_complexity, reason = "an alias would be one more public name")]
    pub fn on_progress(&mut self, callback: Option<Box<dyn FnMut(&Statistics) -> ControlFlow<()> + Send>>) {
        self.driver.db_mut().meter.on_progress = callback;
    }

    /// The work done so far.
    pub fn statistics(&self) -> Statistics {
        self.driver.db().meter.statistics.clone()
    }

    /// A row for each directive without a modifier.
    pub fn directive_statistics(&self) -> Vec<DirectiveStatistics> {
        self.driver.directive_statistics()
    }

    /// The conflicts by rule and directive, the most frequent first. Those of [`step`](Self::step) are counted, and with
    /// the option `diagnose` all.
    pub fn conflict_statistics(&self) -> Vec<ConflictStatistics> {
        self.driver.conflict_statistics()
    }

    /// A row for each rule, once grounding is complete.
    pub fn rule_statistics(&self) -> Vec<RuleStatistics> {
        self.driver.rule_statistics()
    }
}
