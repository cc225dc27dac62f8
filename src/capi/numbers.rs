//! The call that is about numbers.

use super::error::hunch_error;
use super::failure::Failure;
use super::pointer::{borrow, write_optional};
use super::solver::{ask, hunch_solver};
use super::status::hunch_status;
use super::term::hunch_term;

/// Finds the least and the greatest integer that an argument has in any answer set under the assumptions, among the
/// atoms that agree with this one in all other arguments. Values between the two need not be possible. Costs are
/// ignored, and a new search starts afterwards.
///
/// @param solver The solver.
/// @param atom The atom, which stays the caller's. What it has in that argument does not matter.
/// @param argument The position of the argument, counted from 0.
/// @param least, greatest Receive the two integers, or 0 if there are none.
/// @param found Receives 1 if some answer set has such an atom with an integer there, and 0 otherwise.
/// @param error INVALID_ARGUMENT if the term is no atom or has no such argument; the search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_range(
    solver: *mut hunch_solver,
    atom: *const hunch_term,
    argument: usize,
    least: *mut i64,
    greatest: *mut i64,
    found: *mut i32,
    error: *mut *mut hunch_error,
) -> hunch_status {
    write_optional(least, 0);
    write_optional(greatest, 0);
    ask(solver, found, error, |solver| {
        if least.is_null() || greatest.is_null() {
            return Err(Failure::null("the place for an end of the range"));
        }
        let Some(range) = solver.range(borrow(atom)?, argument)? else { return Ok(0) };
        write_optional(least, *range.start());
        write_optional(greatest, *range.end());
        Ok(1)
    })
}
