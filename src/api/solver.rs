//! The solver as a host drives it.

use std::ops::ControlFlow;
use std::time::Duration;

use super::{Model, Program};
use crate::error::{Result, Warning};
use crate::options::{EnumMode, Options};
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
pub struct Solver {}

#[allow(unused_variables)]
impl Solver {
    /// Checks and compiles the program. Grounding is left to the first call that needs it. The solver does not depend
    /// on the program afterwards.
    pub fn new(program: &Program, options: &Options) -> Result<Self> {
        todo!()
    }
    /// Runs to the next model of this search, or gives `None` if there is no further one.
    pub fn solve(&mut self) -> Result<Option<Model>> {
        todo!()
    }
    /// Takes one step: a decision with its propagation, or a conflict with its backjump.
    pub fn step(&mut self) -> Result<Step> {
        todo!()
    }
    /// The latest model of this search. Once an optimising search is exhausted, it is marked as optimal.
    pub fn model(&self) -> Option<Model> {
        todo!()
    }
    /// Whether this search is known to have no further model.
    pub fn is_exhausted(&self) -> bool {
        todo!()
    }
    /// The value of an atom now.
    pub fn value(&mut self, atom: &Term) -> Result<Value> {
        todo!()
    }
    /// Decides an atom, as a directive would, and propagates. Like any decision it may be undone later. Deciding true an
    /// atom that no applicable rule derives makes it M. Gives `InvalidState` if the atom cannot be decided any more, or
    /// if the next step is a conflict or the search is at a model or exhausted.
    pub fn decide(&mut self, atom: &Term, value: bool) -> Result<()> {
        todo!()
    }
    /// Adds one `#heuristic` statement without a modifier, which counts from the next step on.
    pub fn add_directive(&mut self, text: &str) -> Result<DirectiveId> {
        todo!()
    }
    /// Removes a directive. Its decisions stand.
    pub fn remove_directive(&mut self, directive: DirectiveId) -> Result<()> {
        todo!()
    }
    /// The applicable directives of highest priority, best first.
    pub fn best_directives(&mut self, most: usize) -> Result<Vec<Decision>> {
        todo!()
    }
    /// For each directive whose head matches the atom, what keeps it from deciding the atom now.
    pub fn why_not(&mut self, atom: &Term) -> Result<Vec<Obstacle>> {
        todo!()
    }
    /// Starts a new search for the answer sets in which these atoms have these values. They replace earlier assumptions.
    pub fn assume(&mut self, assumptions: &[(Term, bool)]) -> Result<()> {
        todo!()
    }
    /// Makes an `#external` atom true, false or (with `None`) free, and starts a new search.
    pub fn set_external(&mut self, atom: &Term, value: Option<bool>) -> Result<()> {
        todo!()
    }
    /// Changes what a search yields, and starts a new one.
    pub fn set_enum_mode(&mut self, mode: EnumMode) {
        todo!()
    }
    /// After a search that found no answer set: the positions of assumptions that together rule all of them out, in
    /// ascending order. Gives `InvalidState` at any other time.
    pub fn core(&self) -> Result<Vec<usize>> {
        todo!()
    }
    /// The same, but none of the assumptions can be left out. This takes up to one search for each.
    pub fn minimal_core(&mut self) -> Result<Vec<usize>> {
        todo!()
    }
    /// The shown atoms that are in some answer set under the assumptions, or `None` if there is no answer set. Costs
    /// are ignored. A new search starts afterwards, except that a core can be read after `None`.
    pub fn brave_consequences(&mut self) -> Result<Option<Model>> {
        todo!()
    }
    /// The same for the shown atoms that are in every answer set.
    pub fn cautious_consequences(&mut self) -> Result<Option<Model>> {
        todo!()
    }
    /// What the current search yields: `Auto` for answer sets, and `Cautious` also for a program with a query.
    pub fn enum_mode(&self) -> EnumMode {
        todo!()
    }
    /// Limits the time of each later call.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        todo!()
    }
    /// Limits the conflicts of each later call.
    pub fn set_conflict_limit(&mut self, limit: Option<u64>) {
        todo!()
    }
    /// A handle that stops this solver's calls from any thread.
    pub fn interrupter(&self) -> Interrupter {
        todo!()
    }
    /// Receives each warning during the call that grounds or searches, the program's own in the first. `Break`
    /// interrupts the call. Without a callback, warnings are dropped. Callbacks run on the caller's thread.
    pub fn on_warning(&mut self, callback: Option<Box<dyn FnMut(&Warning) -> ControlFlow<()> + Send>>) {
        todo!()
    }
    /// Is called about ten times a second during a call. `Break` interrupts the call.
    pub fn on_progress(&mut self, callback: Option<Box<dyn FnMut(&Statistics) -> ControlFlow<()> + Send>>) {
        todo!()
    }
    /// The work done so far.
    pub fn statistics(&self) -> Statistics {
        todo!()
    }
    /// A row for each directive without a modifier.
    pub fn directive_statistics(&self) -> Vec<DirectiveStatistics> {
        todo!()
    }
    /// A row for each rule, once grounding has begun.
    pub fn rule_statistics(&self) -> Vec<RuleStatistics> {
        todo!()
    }
}
