//! Asking one solver again and again: assumptions, externals, cores and consequences.

use std::ffi::c_char;

use super::boundary::call;
use super::error::hunch_error;
use super::failure::Result;
use super::guard::exclusive;
use super::model::{give_model, hunch_model};
use super::pointer::{array, borrow, c_str};
use super::record::{free_record, give_record};
use super::solver::{ask, enum_mode, hunch_enum_mode, hunch_solver};
use super::status::hunch_status;
use super::step::{HUNCH_VALUE_UNASSIGNED, hunch_value, truth};
use super::term::{clone_terms, hunch_term};
use crate::base::{Buffer, expect_room};
use crate::{Solver, Term};

/// A record: assumptions that together rule out every answer set. There are none if the program has no answer set.
#[repr(C)]
pub struct hunch_core {
    /// The number of assumptions to blame.
    pub count: usize,
    /// Their positions in the latest call of hunch_solver_assume, counted from 0 and in ascending order.
    pub positions: *const u64,
}

fn give_core(positions: Vec<usize>) -> *mut hunch_core {
    give_record(|parts| hunch_core {
        count: positions.len(),
        positions: parts.array(positions.into_iter().map(|position| position as u64).collect()),
    })
}

/// Copies the host's atoms, each with its truth value.
pub unsafe fn valued_atoms(
    atoms: *const *const hunch_term,
    values: *const hunch_value,
    count: usize,
) -> Result<Buffer<(Term, bool)>> {
    let pairs = clone_terms(atoms, count)?.into_iter().zip(array(values, count, "the array of values")?);
    let pairs = pairs.map(|(atom, &value)| Ok((atom, truth(value)?))).collect::<Result<Buffer<_>>>()?;
    // The solver and its request each keep a copy.
    expect_room(2 * pairs.memory());
    Ok(pairs)
}

/// Starts a new search, for the answer sets in which these atoms have these values. They replace earlier assumptions,
/// so a count of 0 starts over without any.
///
/// @param solver The solver.
/// @param atoms The atoms, which stay the caller's. They need not have an instance yet. One that the program
///     cannot have gives a warning in the next call that searches.
/// @param values HUNCH_VALUE_TRUE or HUNCH_VALUE_FALSE for each atom.
/// @param count The number of atoms and of values.
/// @param error INVALID_ARGUMENT for another value, or if a term is no atom; the search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_assume(
    solver: *mut hunch_solver,
    atoms: *const *const hunch_term,
    values: *const hunch_value,
    count: usize,
    error: *mut *mut hunch_error,
) -> hunch_status {
    let assume = |solver: &mut Solver| Ok(solver.assume(&valued_atoms(atoms, values, count)?)?);
    call(error, || exclusive(solver, assume))
}

/// Sets an `#external` atom, and starts a new search under the same assumptions.
///
/// @param solver The solver.
/// @param atom The atom, which stays the caller's.
/// @param value HUNCH_VALUE_TRUE, HUNCH_VALUE_FALSE, or HUNCH_VALUE_UNASSIGNED to leave it to the search.
/// @param error INVALID_ARGUMENT for another value, or if the atom is not external; the search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_set_external(
    solver: *mut hunch_solver,
    atom: *const hunch_term,
    value: hunch_value,
    error: *mut *mut hunch_error,
) -> hunch_status {
    let set = |solver: &mut Solver| {
        let value = if value == HUNCH_VALUE_UNASSIGNED { None } else { Some(truth(value)?) };
        Ok(solver.set_external(borrow(atom)?, value)?)
    };
    call(error, || exclusive(solver, set))
}

/// After a search that found no answer set, gives assumptions to blame. This takes no further search.
///
/// @param solver The solver.
/// @param core Receives an owned record.
/// @param error INVALID_STATE at any other time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_core(
    solver: *mut hunch_solver,
    core: *mut *mut hunch_core,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, core, error, |solver| Ok(give_core(solver.core()?)))
}

/// After a search that found no answer set, gives assumptions to blame of which none can be left out. This takes up
/// to one search for each.
///
/// @param solver The solver.
/// @param core Receives an owned record.
/// @param error INVALID_STATE at any other time; the search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_minimal_core(
    solver: *mut hunch_solver,
    core: *mut *mut hunch_core,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, core, error, |solver| Ok(give_core(solver.minimal_core()?)))
}

/// Frees a core.
///
/// @param core An owned record, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_core_free(core: *mut hunch_core) {
    free_record(core)
}

/// Finds the shown atoms that are in some answer set under the assumptions, without enumerating them all. Costs are
/// ignored. A new search starts afterwards, except that a core can be read if there is no answer set.
///
/// @param solver The solver.
/// @param model Receives an owned model with these atoms, or NULL (with HUNCH_OK) if there is no answer set.
/// @param error The search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_brave_consequences(
    solver: *mut hunch_solver,
    model: *mut *mut hunch_model,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, model, error, |solver| Ok(give_model(solver.brave_consequences()?)))
}

/// The same as hunch_solver_brave_consequences, for the shown atoms that are in every answer set.
///
/// @param solver The solver.
/// @param model Receives an owned model with these atoms, or NULL (with HUNCH_OK) if there is no answer set.
/// @param error The search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_cautious_consequences(
    solver: *mut hunch_solver,
    model: *mut *mut hunch_model,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, model, error, |solver| Ok(give_model(solver.cautious_consequences()?)))
}

/// Finds the brave or cautious consequences among the atoms of some predicates, whatever `#show` and `#project` say. In
/// all else it is like hunch_solver_brave_consequences.
///
/// @param solver The solver.
/// @param mode HUNCH_ENUM_BRAVE or HUNCH_ENUM_CAUTIOUS.
/// @param predicates Separated by spaces, as in "pick/1 -open/2". One that the program does not have gives a warning.
/// @param model Receives an owned model with these atoms, or NULL (with HUNCH_OK) if there is no answer set.
/// @param error INVALID_ARGUMENT for another mode, or if a predicate is not written so; the search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_consequences_of(
    solver: *mut hunch_solver,
    mode: hunch_enum_mode,
    predicates: *const c_char,
    model: *mut *mut hunch_model,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, model, error, |solver| {
        Ok(give_model(solver.consequences_of(enum_mode(mode)?, c_str(predicates, "the predicates")?)?))
    })
}
