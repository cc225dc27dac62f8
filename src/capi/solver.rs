//! The solver handle, and the calls that run from one model to the next.

use super::boundary::{call, produce};
use super::error::hunch_error;
use super::failure::{Failure, Result};
use super::guard::{Guarded, abandon, exclusive, guard, shared};
use super::model::{give_model, hunch_model};
use super::options::hunch_options;
use super::pointer::Handle;
use super::program::hunch_program;
use super::status::hunch_status;
use super::unload::stay_loaded;
use crate::{EnumMode, Options, Solver};

/// Searches for the answer sets of a program. It takes one call at a time, from any thread.
///
/// A solver is always in one *search*: a walk through the answer sets under the current assumptions and externals.
/// Changing those starts a new search, which keeps what has been grounded and learned.
///
/// The *search errors* are of two sorts. After TIME_LIMIT, CONFLICT_LIMIT and INTERRUPTED the call can be repeated,
/// and nothing is lost. OVERFLOW, SIZE_LIMIT, MEMORY_LIMIT, UNSUPPORTED and CALLBACK end the solver: every later call
/// that grounds or searches gives the same error.
pub struct hunch_solver;

impl Handle for hunch_solver {
    type Value = Guarded<Solver>;
    const NAME: &'static str = "the solver";
}

/// What a search yields: one of HUNCH_ENUM_*.
pub type hunch_enum_mode = i32;

/// Answer sets, or cautious consequences if the program has a query.
pub const HUNCH_ENUM_AUTO: hunch_enum_mode = 0;
/// Growing sets of shown atoms. The last holds those that are in some answer set.
pub const HUNCH_ENUM_BRAVE: hunch_enum_mode = 1;
/// Shrinking sets of shown atoms. The last holds those that are in every answer set.
pub const HUNCH_ENUM_CAUTIOUS: hunch_enum_mode = 2;

/// The body of a function that has one result from the solver.
pub unsafe fn ask<T: Default>(
    solver: *mut hunch_solver,
    out: *mut T,
    error: *mut *mut hunch_error,
    body: impl FnOnce(&mut Solver) -> Result<T>,
) -> hunch_status {
    produce(out, error, || exclusive(solver, body))
}

/// Checks and compiles a program. Grounding is left to the first call that needs it. The program's time limit and
/// interrupter apply to this call.
///
/// @param program The program. The solver does not depend on it afterwards.
/// @param options The options, or NULL for the defaults. The solver does not depend on them afterwards.
/// @param solver Receives an owned solver.
/// @param error UNSAFE, SYNTAX, UNSUPPORTED, OVERFLOW, SIZE_LIMIT, MEMORY_LIMIT, TIME_LIMIT, INTERRUPTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_new(
    program: *const hunch_program,
    options: *const hunch_options,
    solver: *mut *mut hunch_solver,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(solver, error, || {
        let options = if options.is_null() { Options::new() } else { shared(options, |options| Ok(options.clone()))? };
        if options.threads > 1 {
            stay_loaded();
        }
        let solver = shared(program, |program| Ok(Solver::new(program, &options)?))?;
        let interrupter = solver.interrupter();
        Ok(guard(solver, interrupter))
    })
}

/// Frees a solver. A call that is running on it is interrupted, and the solver goes when that call returns.
///
/// @param solver An owned solver, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_free(solver: *mut hunch_solver) {
    abandon(solver)
}

/// Runs to the next model of this search. If the program optimises, each is better than the one before.
///
/// @param solver The solver.
/// @param model Receives an owned model, or NULL (with HUNCH_OK) if there is no further one.
/// @param error The search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_solve(
    solver: *mut hunch_solver,
    model: *mut *mut hunch_model,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, model, error, |solver| Ok(give_model(solver.solve()?)))
}

/// Gives the latest model of this search. Once an optimising search is exhausted, it is marked as optimal.
///
/// @param solver The solver.
/// @param model Receives an owned model, or NULL (with HUNCH_OK) if this search has found none.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_model(
    solver: *mut hunch_solver,
    model: *mut *mut hunch_model,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, model, error, |solver| Ok(give_model(solver.model())))
}

/// Tells whether this search is known to have no further model.
///
/// @param solver The solver.
/// @param exhausted Receives 1 if so, and 0 otherwise.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_is_exhausted(
    solver: *mut hunch_solver,
    exhausted: *mut i32,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, exhausted, error, |solver| Ok(solver.is_exhausted().into()))
}

pub fn enum_mode(mode: hunch_enum_mode) -> Result<EnumMode> {
    Ok(match mode {
        HUNCH_ENUM_AUTO => EnumMode::Auto,
        HUNCH_ENUM_BRAVE => EnumMode::Brave,
        HUNCH_ENUM_CAUTIOUS => EnumMode::Cautious,
        _ => return Err(Failure::invalid(format!("{mode} is not an enumeration mode"))),
    })
}

/// Changes what a search yields, and starts a new one.
///
/// @param solver The solver.
/// @param mode One of HUNCH_ENUM_*.
/// @param error INVALID_ARGUMENT for an unknown mode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_set_enum_mode(
    solver: *mut hunch_solver,
    mode: hunch_enum_mode,
    error: *mut *mut hunch_error,
) -> hunch_status {
    let set = |solver: &mut Solver| {
        solver.set_enum_mode(enum_mode(mode)?);
        Ok(())
    };
    call(error, || exclusive(solver, set))
}

/// Tells what this search yields.
///
/// @param solver The solver.
/// @param mode Receives HUNCH_ENUM_AUTO for answer sets, or the kind of consequences. A query makes them cautious.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_enum_mode(
    solver: *mut hunch_solver,
    mode: *mut hunch_enum_mode,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, mode, error, |solver| {
        Ok(match solver.enum_mode() {
            EnumMode::Auto => HUNCH_ENUM_AUTO,
            EnumMode::Brave => HUNCH_ENUM_BRAVE,
            EnumMode::Cautious => HUNCH_ENUM_CAUTIOUS,
        })
    })
}
