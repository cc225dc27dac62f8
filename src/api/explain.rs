//! The questions of a configurator: what could be chosen, why there is no answer, and what to give up.

use super::solver::{Purpose, Solver, check_atom};
use crate::base::catch_refusal;
use crate::error::{Error, ErrorKind, Result};
use crate::session::{Explanation, Reason, Repairs};
use crate::symbol::term::{Term, is_identifier};
use crate::tasks::Request;

impl Solver {
    /// After a search that found no answer set: assumptions, values of externals, and instances of constraints and of
    /// choice bounds that have none together, and of which none can be left out. It is empty if the other rules have
    /// no answer set by themselves.
    ///
    /// This searches copies of the program, so no error of it ends the solver.
    ///
    /// ```
    /// use hunch::{Options, Program, Solver};
    ///
    /// let mut program = Program::new();
    /// program.add_text("van.lp", "{ has(shower; roof) }.\nneeds(shower,roof).\n:- has(X), needs(X,Y), not has(Y).")?;
    /// let mut solver = Solver::new(&program, &Options::new())?;
    /// solver.assume(&[("has(shower)".parse()?, true), ("has(roof)".parse()?, false)])?;
    /// assert!(solver.solve()?.is_none());
    /// let reasons = solver.explain()?;
    /// assert_eq!(reasons[2].to_string(), "van.lp:3:1: :- has(X), needs(X,Y), not has(Y). with X=shower, Y=roof");
    /// # Ok::<(), hunch::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::InvalidState`] at any other time.
    pub fn explain(&mut self) -> Result<Vec<Reason>> {
        let (core, pending) = (self.refutation("an explanation")?, &mut self.inquiries.explanation);
        let reasons = self.driver.call(&self.limits, |driver| {
            Ok(catch_refusal(|| match pending {
                Some(explanation) => explanation.run(driver),
                None => pending.insert(Explanation::new(driver, &self.assumptions, &core)?).run(driver),
            }))
        })?;
        pending.take_if(|_| !reasons.as_ref().is_err_and(Error::is_resumable));
        reasons
    }

    /// After a search that found no answer set: the next minimal set of choices without which there is one, or `None`
    /// after the last. The choices are the assumptions, and the externals that the host has made true or false, but for
    /// those on the `kept` atoms. To give up an external is to make it free.
    ///
    /// A new search, or other `kept` atoms, start the listing over.
    ///
    /// ```
    /// use hunch::{Options, Program, Solver, Term};
    ///
    /// let mut program = Program::new();
    /// program.add_text("two.lp", "{ a; b; c } 2.")?;
    /// let mut solver = Solver::new(&program, &Options::new())?;
    /// solver.assume(&["a", "b", "c"].map(|name| (Term::constant(name), true)))?;
    /// assert!(solver.solve()?.is_none());
    /// let mut positions = Vec::new();
    /// while let Some(repair) = solver.next_repair(&[Term::constant("c")])? {
    ///     positions.extend(repair[0].position);
    /// }
    /// assert_eq!(positions, [1, 0]);
    /// # Ok::<(), hunch::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::InvalidState`] at any other time, and [`ErrorKind::InvalidArgument`] if a term is no atom.
    pub fn next_repair(&mut self, kept: &[Term]) -> Result<Option<Vec<Reason>>> {
        kept.iter().try_for_each(check_atom)?;
        let (core, listing) = (self.refutation("a repair")?, &mut self.inquiries.repairs);
        let is_resumed = listing.take_if(|repairs| *repairs.kept != *kept).is_none() && self.purpose == Purpose::Repair;
        let repair = self.driver.call(&self.limits, |driver| {
            let repairs = match listing {
                Some(repairs) => repairs,
                None => listing.insert(Repairs::new(driver, &self.assumptions, kept, core.clone())?),
            };
            if !is_resumed {
                driver.submit(repairs.request());
                self.purpose = Purpose::Repair;
            }
            repairs.next(driver)
        });
        if repair.is_ok() || listing.is_none() {
            self.submit(Purpose::Models, Request::refuted(core));
        }
        repair
    }

    /// One page of the atoms of a predicate that its rules could derive: at most `count`, from position `first` on. A
    /// shorter page is the last. A classically negated predicate is named with a leading `-`.
    ///
    /// These include all atoms that are in some answer set, shown or not, whatever is assumed. Constraints are not
    /// looked at, and nothing is searched. The order stays the same for as long as the program does. A predicate that
    /// the program does not have has no atoms, and gives a warning.
    ///
    /// ```
    /// let mut program = hunch::Program::new();
    /// program.add_text("big.lp", "n(1..100000). { link(X,Y) } :- n(X), n(Y).")?;
    /// let mut solver = hunch::Solver::new(&program, &hunch::Options::new())?;
    /// assert_eq!(solver.possible_atoms("link", 2, 40, 20)?.len(), 20);
    /// # Ok::<(), hunch::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::InvalidArgument`] for a name that a program could not write.
    pub fn possible_atoms(&mut self, name: &str, arity: usize, first: usize, count: usize) -> Result<Vec<Term>> {
        if !is_identifier(name.strip_prefix('-').unwrap_or(name)) {
            return Err(Error::new(ErrorKind::InvalidArgument, format!("{name:?} is not the name of a predicate")));
        }
        let (possible, page) = (&mut self.inquiries.possible, first..first.saturating_add(count));
        self.driver.call(&self.limits, |driver| {
            driver.ground()?;
            Ok(catch_refusal(|| possible.page(driver, name, arity, page)))
        })?
    }

    /// The core of a search that has found no answer set.
    fn refutation(&self, wanted: &str) -> Result<Vec<usize>> {
        let message = || format!("there is {wanted} only after a search that has found no answer set");
        self.core().map_err(|error| Error::new(error.kind(), message()))
    }
}
