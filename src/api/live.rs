//! Changing the program of a solver.

use super::change::Edit;
use super::revision::Revision;
use super::solver::{Solver, check_atom};
use crate::error::{Error, ErrorKind, Result};
use crate::options::EnumMode;
use crate::program::Compiled;
use crate::symbol::term::Term;
use crate::syntax::Load;

/// # Changing the program
///
/// After a change the answers are those of a fresh solver on the changed program, and a new search starts. It begins
/// with the last answer: where that extends to new facts, directives decide only what is new, and otherwise they come
/// first. Assumptions, externals, directives, limits, callbacks and statistics stay. Neither the
/// [`Program`](crate::Program) nor its other solvers are affected.
///
/// A change compiles the program, and leaves grounding to the next call that needs it. If it fails, for any of the
/// reasons of [`Solver::new`] or at a limit, the solver is as it was. One that succeeds revives a solver that an
/// error had ended. All fail with [`ErrorKind::InvalidState`] under the option `single-shot`.
///
/// ```
/// use hunch::{Options, Program, Solver, Term};
///
/// let mut program = Program::new();
/// program.add_text("shelf.lp", "1 { on(B,1..2) } 1 :- book(B).  #program full(s).  :- on(_,s).")?;
/// let mut solver = Solver::new(&program, &Options::new())?;
///
/// solver.add_facts(&["book(emma)".parse()?, "book(ulysses)".parse()?])?;
/// solver.add_part("full", &[1.into()])?;
/// solver.add_group("apart", ":- on(emma,S), on(ulysses,S).")?;
/// assert!(solver.solve()?.is_none());
///
/// solver.remove_facts(&["book(ulysses)".parse()?])?;
/// assert_eq!(solver.solve()?.unwrap().atoms_of("on", 2), ["on(emma,2)".parse::<Term>()?]);
/// # Ok::<(), hunch::Error>(())
/// ```
impl Solver {
    /// Adds all of these facts, or none. They may be of any predicate.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidArgument`] if a term is no atom, or has a name that a program could not write.
    pub fn add_facts(&mut self, atoms: &[Term]) -> Result<()> {
        self.change(Edit::AddsFacts, |load, _| load.facts(atoms))
    }

    /// Removes all of these facts, however often they were added, or none. Rules may still derive the atoms.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidArgument`] unless each was added as a fact, or written as one in `base` with plain values.
    /// `p(1..3).` and `p(1+1).` are rules, and so are the facts in a part or a group.
    pub fn remove_facts(&mut self, atoms: &[Term]) -> Result<()> {
        self.change(Edit::RemovesFacts, |load, program| {
            load.remove_facts(atoms, |signature| Some(&program?.facts.get(&program?.find_pred(signature)?)?[..]))
        })
    }

    /// Adds the statements of a text as a group, in place of any group that has this name. The name stands for the text
    /// in locations.
    ///
    /// # Errors
    /// As for [`Program::add_text`](crate::Program::add_text). `#include` and `#program` are not supported in a group.
    pub fn add_group(&mut self, name: &str, text: &str) -> Result<()> {
        let is_new = self.revision.as_ref().is_some_and(|revision| !revision.syntax().has_group(name));
        self.change(if is_new { Edit::AddsStatements } else { Edit::RemovesStatements }, |load, _| {
            load.group(name, text)
        })
    }

    /// Removes a group, with its directives.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidArgument`] if there is no such group.
    pub fn remove_group(&mut self, name: &str) -> Result<()> {
        self.change(Edit::RemovesStatements, |load, _| load.remove_group(name))
    }

    /// Adds the statements under `#program name(parameters).`, with the arguments in place of the parameters. Doing so
    /// again with the same arguments adds nothing. Unlike with [`ground`](Self::ground), the rules so far apply to the
    /// new atoms too.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidArgument`] if the program has no part with this name and this many parameters.
    pub fn add_part(&mut self, name: &str, arguments: &[Term]) -> Result<()> {
        if self.revision.as_ref().is_some_and(|revision| !revision.syntax().has_part(name, arguments.len())) {
            let message = format!("there is no program part `{name}/{}`", arguments.len());
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        self.change(Edit::AddsStatements, |load, _| load.part(name, arguments, None))
    }

    /// Makes an `#external` atom false for good, unless a later change gives it a rule, and starts a new search. This
    /// works under `single-shot` too.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidArgument`] if the atom is not external, which it no longer is after this call.
    pub fn release_external(&mut self, atom: &Term) -> Result<()> {
        check_atom(atom)?;
        self.driver.call(&self.limits, |driver| driver.inspector().release_external(atom))?;
        self.start_over();
        Ok(())
    }

    pub(super) fn revision(&mut self) -> Result<&mut Revision> {
        self.revision.as_mut().ok_or_else(single_shot)
    }

    pub(super) fn change(
        &mut self,
        kind: Edit,
        edit: impl FnOnce(&mut Load, Option<&Compiled>) -> Result<()>,
    ) -> Result<()> {
        let reported = self.model.as_ref().or(self.answer.as_ref()).filter(|_| self.enum_mode() == EnumMode::Auto);
        let revision = self.revision.as_mut().ok_or_else(single_shot)?;
        revision.change(&mut self.driver, &self.limits, reported, kind, edit)?;
        self.inquiries = Default::default();
        self.start_over();
        Ok(())
    }
}

pub(super) fn single_shot() -> Error {
    Error::new(ErrorKind::InvalidState, "the program cannot change under the option `single-shot`")
}
