//! Growing a program as clingo does: texts are added first, and their parts are grounded later.

use std::path::Path;
use std::sync::Arc;

use super::change::Edit;
use super::live::single_shot;
use super::program::Program;
use super::solver::Solver;
use crate::error::Result;
use crate::symbol::term::Term;
use crate::syntax::Load;

/// # Grounding part by part
///
/// All of these fail with [`ErrorKind::InvalidState`](crate::ErrorKind::InvalidState) under the option `single-shot`,
/// and leave the solver as it was if they fail.
///
/// ```
/// use hunch::{Options, Program, Solver, Term};
///
/// let mut solver = Solver::new(&Program::new(), &Options::new())?;
/// solver.add_text("seen.lp", "p(1). seen(X) :- p(X).  #program more(n). p(n).")?;
/// solver.ground(&["base".parse()?])?;
/// solver.ground(&["more(2)".parse()?])?;
/// assert_eq!(solver.solve()?.unwrap().atoms_of("seen", 1), ["seen(1)".parse::<Term>()?]);
/// # Ok::<(), hunch::Error>(())
/// ```
impl Solver {
    /// Adds statements to their parts, where they wait for [`ground`](Self::ground). That goes for those of `base` too.
    /// `#const`, `#defined` and `#show` with a signature count from the next change on.
    ///
    /// # Errors
    /// As for [`Program::add_text`].
    pub fn add_text(&mut self, name: &str, text: &str) -> Result<()> {
        self.declare(|load| load.text(name, text))
    }

    /// The same for a file, as in [`Program::add_file`].
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.declare(|load| load.file(path.as_ref()))
    }

    /// Adds parts such as `base` or `step(3)` with clingo's meaning: their rules see only the atoms that can be derived
    /// by now, and never those of a later call. An unknown part adds nothing. The `base` of the solver's [`Program`]
    /// counts as grounded, once and for all.
    ///
    /// This is a [change](#changing-the-program), so rules are instantiated only when a search needs them.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidArgument`](crate::ErrorKind::InvalidArgument) if a term is no name with arguments.
    pub fn ground(&mut self, parts: &[Term]) -> Result<()> {
        let context = self.revision()?.context.clone();
        self.change(Edit::AddsStatements, |load, _| load.ground(parts, context.as_deref()))
    }

    /// Computes each `@name(...)` that the program has not defined, in the parts that are grounded from now on. The
    /// function gets the name as a string, and then the arguments. All else is as in [`Program::define_function`].
    pub fn set_context(
        &mut self,
        function: impl Fn(&[Term]) -> std::result::Result<Vec<Term>, String> + Send + Sync + 'static,
    ) -> Result<()> {
        self.revision()?.set_context(Arc::new(function));
        Ok(())
    }

    /// The solver's program with all changes so far, for solvers with other options. The values of externals are not
    /// part of it.
    pub fn to_program(&mut self) -> Result<Program> {
        let revision = self.revision()?;
        let (syntax, ledger) = revision.snapshot()?;
        Ok(Program::from_parts(syntax, revision.functions.clone(), ledger))
    }

    fn declare(&mut self, edit: impl FnOnce(&mut Load) -> Result<()>) -> Result<()> {
        self.revision.as_mut().ok_or_else(single_shot)?.declare(&mut self.driver, &self.limits, edit)
    }
}
