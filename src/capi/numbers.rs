//! The calls that are about numbers.

use std::ops::RangeInclusive;

use super::boundary::call;
use super::error::hunch_error;
use super::failure::Failure;
use super::guard::exclusive;
use super::pointer::{array, borrow, fill, write_optional};
use super::solver::{ask, hunch_solver};
use super::status::hunch_status;
use super::term::{clone_terms, hunch_term};
use crate::Solver;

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

/// The same as hunch_solver_range for many arguments, which is faster than one by one. If a limit or an interrupt ends
/// the call after some integer has been found, it gives what is known so far, and repeating it goes on from there.
///
/// @param solver The solver.
/// @param atoms The atoms, which stay the caller's.
/// @param arguments For each atom, the position of its argument.
/// @param count The number of atoms and of positions.
/// @param ends Room for 4 integers for each atom. The first two receive the least and the greatest that have been
///     found, and the other two the least and the greatest that are still possible. The two ranges are equal unless
///     the call was cut short. An empty one is given as 1 and 0.
/// @param error INVALID_ARGUMENT if a term is no atom or has no such argument; the search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_ranges(
    solver: *mut hunch_solver,
    atoms: *const *const hunch_term,
    arguments: *const u64,
    count: usize,
    ends: *mut i64,
    error: *mut *mut hunch_error,
) -> hunch_status {
    let find = |solver: &mut Solver| {
        if ends.is_null() && count > 0 {
            return Err(Failure::null("the place for the ends of the ranges"));
        }
        let positions = array(arguments, count, "the array of positions")?;
        let positions = positions.iter().map(|&position| usize::try_from(position).unwrap_or(usize::MAX));
        let arguments: Vec<_> = clone_terms(atoms, count)?.into_iter().zip(positions).collect();
        let ranges = solver.ranges(&arguments)?.into_iter().flat_map(|extent| [extent.found, extent.possible]);
        let pairs = ranges.map(|range| range.map_or((1, 0), RangeInclusive::into_inner));
        fill(ends, &pairs.flat_map(<[i64; 2]>::from).collect::<Vec<_>>())
    };
    call(error, || exclusive(solver, find))
}

/// Reads the integer that an argument has in the answer set that hunch_solver_solve has just given, whether the atom
/// is shown or not. Of several true atoms that agree with this one in all other arguments, the least counts.
///
/// @param solver The solver.
/// @param atom The atom, which stays the caller's. What it has in that argument does not matter.
/// @param argument The position of the argument, counted from 0.
/// @param value Receives the integer, or 0 if there is none.
/// @param found Receives 1 if the answer set has such an atom with an integer there, and 0 otherwise.
/// @param error INVALID_ARGUMENT if the term is no atom or has no such argument; INVALID_STATE unless the search stands
///     at an answer set; the search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_number(
    solver: *mut hunch_solver,
    atom: *const hunch_term,
    argument: usize,
    value: *mut i64,
    found: *mut i32,
    error: *mut *mut hunch_error,
) -> hunch_status {
    write_optional(value, 0);
    ask(solver, found, error, |solver| {
        if value.is_null() {
            return Err(Failure::null("the place for the value"));
        }
        let number = solver.number(borrow(atom)?, argument)?;
        write_optional(value, number.unwrap_or(0));
        Ok(number.is_some().into())
    })
}
