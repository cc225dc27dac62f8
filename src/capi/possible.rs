//! The atoms that could be chosen, for a host's menus.

use std::ffi::c_char;

use super::error::hunch_error;
use super::list::{List, hunch_list};
use super::pointer::{c_str, give};
use super::solver::{ask, hunch_solver};
use super::status::hunch_status;

/// Gives one page of the atoms of a predicate that its rules could derive, also where grounding is lazy. These include
/// all atoms that are in some answer set, shown or not, whatever is assumed. Constraints are not looked at, and nothing
/// is searched. The order stays the same for as long as the program does.
///
/// @param solver The solver.
/// @param name, arity The predicate. A leading `-` is classical negation. One that the program does not have has no
///     atoms, and gives a warning.
/// @param first The position of the page's first atom, counted from 0.
/// @param count How many atoms to give at most. A page with fewer is the last.
/// @param atoms Receives an owned list.
/// @param error INVALID_ARGUMENT if a program could not use the name; the search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_possible_atoms(
    solver: *mut hunch_solver,
    name: *const c_char,
    arity: usize,
    first: usize,
    count: usize,
    atoms: *mut *mut hunch_list,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, atoms, error, |solver| {
        Ok(give(List::new(solver.possible_atoms(c_str(name, "the name")?, arity, first, count)?)))
    })
}
