//! Changing the program of a solver.

use std::ffi::c_char;

use super::boundary::call;
use super::error::hunch_error;
use super::guard::exclusive;
use super::list::hunch_list;
use super::pointer::{borrow, c_str, sized_str};
use super::solver::hunch_solver;
use super::status::hunch_status;
use super::term::hunch_term;

/// Adds facts of any predicates to the solver's program: all of them, or none.
///
/// This and the next four functions are *changes*. After one, the answers are those of a fresh solver on the changed
/// program, and a new search starts from the last answer. Assumptions, externals, directives, limits and callbacks
/// stay. The program that the solver was made from is not affected. A change compiles, and leaves grounding to the next
/// call that needs it. One that fails leaves the solver as it was. The *change errors* are those of hunch_solver_new,
/// but under the solver's limits and interrupter, and INVALID_STATE under the option single-shot.
///
/// @param solver The solver.
/// @param atoms The atoms, which stay the caller's.
/// @param error INVALID_ARGUMENT if a term is no atom; the change errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_add_facts(
    solver: *mut hunch_solver,
    atoms: *const hunch_list,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || exclusive(solver, |solver| Ok(solver.add_facts(&borrow(atoms)?.terms)?)))
}

/// Removes facts, however often they were added: all of them, or none. Rules may still derive the atoms.
///
/// @param solver The solver.
/// @param atoms The atoms, which stay the caller's. Each must have been added as a fact, or written as one in `base`
///   with plain values. `p(1..3).` is a rule, and so is a fact in a part or a group.
/// @param error INVALID_ARGUMENT for any other term; the change errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_remove_facts(
    solver: *mut hunch_solver,
    atoms: *const hunch_list,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || exclusive(solver, |solver| Ok(solver.remove_facts(&borrow(atoms)?.terms)?)))
}

/// Adds statements as a group, in place of any group that has this name.
///
/// @param solver The solver.
/// @param name The name of the group, which locations use in place of a file.
/// @param text, size The statements, without `#include` and `#program`.
/// @param error The load errors; the change errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_add_group(
    solver: *mut hunch_solver,
    name: *const c_char,
    text: *const c_char,
    size: usize,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || {
        exclusive(solver, |solver| Ok(solver.add_group(c_str(name, "the name")?, sized_str(text, size, "the text")?)?))
    })
}

/// Removes a group, with its directives.
///
/// @param solver The solver.
/// @param name The name of the group.
/// @param error INVALID_ARGUMENT if there is no such group; the change errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_remove_group(
    solver: *mut hunch_solver,
    name: *const c_char,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || exclusive(solver, |solver| Ok(solver.remove_group(c_str(name, "the name")?)?)))
}

/// Adds the statements under `#program name(parameters).` Doing so again with the same arguments adds nothing. Unlike
/// with hunch_solver_ground, the rules so far apply to the new atoms too.
///
/// @param solver The solver.
/// @param name The name of the part.
/// @param arguments A term for each parameter. They stay the caller's.
/// @param error INVALID_ARGUMENT if no part has this name and this many parameters; the change errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_add_part(
    solver: *mut hunch_solver,
    name: *const c_char,
    arguments: *const hunch_list,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || {
        exclusive(solver, |solver| Ok(solver.add_part(c_str(name, "the name")?, &borrow(arguments)?.terms)?))
    })
}

/// Makes an `#external` atom false for good, unless a later change gives it a rule, and starts a new search.
///
/// @param solver The solver.
/// @param atom The atom, which stays the caller's.
/// @param error INVALID_ARGUMENT if the atom is not external, or has been released; the search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_release_external(
    solver: *mut hunch_solver,
    atom: *const hunch_term,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || exclusive(solver, |solver| Ok(solver.release_external(borrow(atom)?)?)))
}
