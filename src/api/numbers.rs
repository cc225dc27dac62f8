//! The calls of a solver that are about numbers.

use std::ops::RangeInclusive;

use super::solver::{Purpose, Solver, check_atom};
use crate::error::{Error, ErrorKind, Result};
use crate::report::Extent;
use crate::session::Driver;
use crate::symbol::term::Term;

fn check_argument(atom: &Term, argument: usize) -> Result<()> {
    check_atom(atom)?;
    if argument >= atom.arguments().len() {
        return Err(Error::new(ErrorKind::InvalidArgument, format!("`{atom}` has no argument number {argument}")));
    }
    Ok(())
}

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
        self.begin_ranges(&[(atom.clone(), argument)])?;
        Ok(self.finish_ranges()?.pop().and_then(|extent| extent.found))
    }

    /// The same as [`Solver::range`] for many arguments, which is faster than one by one. If a limit or an interrupt ends
    /// the call, it gives what is known so far, and repeating it goes on from there.
    ///
    /// # Errors
    /// A limit or an interrupt is an error only while no integer has been found.
    pub fn ranges(&mut self, arguments: &[(Term, usize)]) -> Result<Vec<Extent>> {
        self.begin_ranges(arguments)?;
        self.finish_ranges().or_else(|error| {
            let extents = self.driver.request().extents();
            if error.is_resumable() && extents.iter().any(|extent| extent.found.is_some()) {
                Ok(extents)
            } else {
                Err(error)
            }
        })
    }

    fn begin_ranges(&mut self, arguments: &[(Term, usize)]) -> Result<()> {
        arguments.iter().try_for_each(|(atom, argument)| check_argument(atom, *argument))?;
        let purpose = Purpose::Range(arguments.to_vec());
        if self.purpose != purpose {
            let request =
                self.driver.call(&self.limits, |driver| driver.range_request(&self.assumptions, arguments))?;
            self.submit(purpose, request);
        }
        Ok(())
    }

    fn finish_ranges(&mut self) -> Result<Vec<Extent>> {
        self.driver.call(&self.limits, Driver::next_model)?;
        let extents = self.driver.request().extents();
        self.start_over();
        Ok(extents)
    }

    /// The integer that an argument has in the answer set that [`Solver::solve`] has just given, whether the atom is shown
    /// or not. The atom gives the other arguments, as for [`Solver::range`]. Of several true atoms the least counts.
    ///
    /// ```
    /// let mut program = hunch::Program::new();
    /// program.add_text("desk.lp", "{ width(60..900) } = 1.  price(3*W) :- width(W).  #show width/1.")?;
    /// let mut solver = hunch::Solver::new(&program, &hunch::Options::new())?;
    /// solver.assume(&[("width(80)".parse()?, true)])?;
    /// solver.solve()?;
    /// assert_eq!(solver.number(&"price(0)".parse()?, 0)?, Some(240));
    /// # Ok::<(), hunch::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::InvalidArgument`] if the atom has no such argument, and [`ErrorKind::InvalidState`] unless the search
    /// stands at an answer set.
    pub fn number(&mut self, atom: &Term, argument: usize) -> Result<Option<i64>> {
        check_argument(atom, argument)?;
        self.call(|driver| driver.inspector().number(atom, argument))
    }
}
