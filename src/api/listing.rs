//! What a host asks of a solver in bulk.

use super::solver::{Solver, check_atom};
use crate::base::catch_refusal;
use crate::compile::constant_values;
use crate::error::Result;
use crate::symbol::term::Term;

/// What [`Solver::list`] gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Listing {
    /// The atoms of the answer set that the search stands at, whether they are shown or not.
    TrueAtoms,
    /// The terms that `#show term : body.` shows in that answer set.
    TrueTerms,
    /// The terms that such statements could show.
    PossibleTerms,
    /// The atoms that grounding has found to be facts.
    Facts,
    /// The atoms that are external.
    Externals,
    /// A pair such as `("-p",2)` for each predicate that the program mentions.
    Predicates,
    /// The same for those that are shown.
    ShownPredicates,
    /// A pair such as `(n,3)` for each constant.
    Constants,
    /// Under the option `keep-scripts`, a tuple for each `#script`: its language, its code, its file and its line.
    Scripts,
}

impl Solver {
    /// Lists atoms, terms or declarations. The search goes on where it was.
    ///
    /// ```
    /// use hunch::{Listing, Options, Program, Solver, Term};
    ///
    /// let mut program = Program::new();
    /// program.add_text("quiet.lp", "1 { a } 1. #show.")?;
    /// let mut solver = Solver::new(&program, &Options::new())?;
    /// assert!(solver.solve()?.unwrap().atoms().is_empty());
    /// assert_eq!(solver.list(Listing::TrueAtoms)?, [Term::constant("a")]);
    /// # Ok::<(), hunch::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::InvalidState`](crate::ErrorKind::InvalidState) for what is true, unless the latest call of
    /// [`solve`](Self::solve) gave an answer set and the search has not moved since. The same for constants and scripts
    /// under `single-shot`.
    pub fn list(&mut self, listing: Listing) -> Result<Vec<Term>> {
        let (driver, possible) = (&mut self.driver, &mut self.inquiries.possible);
        match listing {
            Listing::TrueAtoms => driver.call(&self.limits, |driver| driver.true_atoms(possible)),
            Listing::TrueTerms => driver.call(&self.limits, |driver| driver.true_terms()),
            Listing::PossibleTerms => driver.call(&self.limits, |driver| driver.possible_terms(possible)),
            Listing::Facts => driver.call(&self.limits, |driver| driver.facts()),
            Listing::Externals => driver.call(&self.limits, |driver| driver.externals()),
            Listing::Predicates => catch_refusal(|| Ok(driver.predicates(true))),
            Listing::ShownPredicates => catch_refusal(|| Ok(driver.predicates(driver.options().all_atoms))),
            Listing::Constants => catch_refusal(|| constant_values(self.revision()?.syntax())),
            Listing::Scripts => catch_refusal(|| Ok(self.revision()?.syntax().scripts.clone())),
        }
    }

    /// Rules out, for the rest of this search, the answer sets in which all these atoms have these values.
    ///
    /// The next search starts without the nogoods that have been learned so far.
    ///
    /// # Errors
    /// [`ErrorKind::Unsupported`](crate::ErrorKind::Unsupported) if choices are grounded lazily, and the search has
    /// reported answer sets that it does not remember: under `grounding=lazy`, or after 65,536 of them.
    pub fn add_nogood(&mut self, values: &[(Term, bool)]) -> Result<()> {
        values.iter().try_for_each(|value| check_atom(&value.0))?;
        self.call(|driver| driver.add_nogood(values))
    }
}
