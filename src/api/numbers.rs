//! The call of a solver that is about numbers.

use std::ops::RangeInclusive;

use super::solver::{Purpose, Solver, check_atom};
use crate::error::{Error, ErrorKind, Result};
use crate::session::Driver;
use crate::symbol::term::Term;

impl Solver {
    /// The least and the greatest integer that an argument has in any answer set under the assumptions, among the atoms
    /// that agree with this one in all other arguments. `None` if there is no such atom. Arguments count from 0, and what
    /// the atom has there does not matter. Costs are ignored, and a new search starts afterwards.
    ///
    /// ```
    /// let mut program = hunch::Program::new();
    /// program.add_text("desk.lp", "{ size(width,60..900) } = 1.  { wall }.  :- wall, size(width,W), W > 240.")?;
    /// let mut solver = hunch::Solver::new(&program, &hunch::Options::new())?;
    /// solver.assume(&[("wall".parse()?, true)])?;
    /// assert_eq!(solver.range(&"size(width,0)".parse()?, 1)?, Some(60..=240));
    /// # Ok::<(), hunch::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::InvalidArgument`] if the atom has no such argument.
    pub fn range(&mut self, atom: &Term, argument: usize) -> Result<Option<RangeInclusive<i64>>> {
        check_atom(atom)?;
        if argument >= atom.arguments().len() {
            return Err(Error::new(ErrorKind::InvalidArgument, format!("`{atom}` has no argument number {argument}")));
        }
        let purpose = Purpose::Range(atom.clone(), argument);
        if self.purpose != purpose {
            let request =
                self.driver.call(&self.limits, |driver| driver.range_request(&self.assumptions, atom, argument))?;
            self.submit(purpose, request);
        }
        self.driver.call(&self.limits, Driver::next_model)?;
        let extremes = self.driver.request().extremes();
        self.start_over();
        Ok(extremes.map(|[least, greatest]| least..=greatest))
    }
}
