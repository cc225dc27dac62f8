//! Keeping control of a call: limits and interrupts.

use std::time::Duration;

use super::boundary::produce;
use super::error::hunch_error;
use super::guard::configure;
use super::pointer::{Handle, borrow, free, give};
use super::program::hunch_program;
use super::solver::hunch_solver;
use super::status::hunch_status;
use crate::Interrupter;

/// As a limit: there is none.
pub const HUNCH_NO_LIMIT: u64 = u64::MAX;

/// Stops the calls of one program or solver. Any thread may use it at any time, even while that handle is busy, is
/// being freed, or is gone.
pub struct hunch_interrupter;

impl Handle for hunch_interrupter {
    type Value = Interrupter;
    const NAME: &'static str = "the interrupter";
}

fn limit(amount: u64) -> Option<u64> {
    (amount != HUNCH_NO_LIMIT).then_some(amount)
}

/// Limits the time of each later load, and of making each solver.
///
/// @param program The program.
/// @param milliseconds The limit, or HUNCH_NO_LIMIT as at first.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_set_time_limit(
    program: *mut hunch_program,
    milliseconds: u64,
    error: *mut *mut hunch_error,
) -> hunch_status {
    configure(program, error, |program| program.set_time_limit(limit(milliseconds).map(Duration::from_millis)))
}

/// Limits the memory that a program takes. A solver has its own limit, the option "memory-limit".
///
/// @param program The program.
/// @param bytes The limit, or HUNCH_NO_LIMIT as at first.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_set_memory_limit(
    program: *mut hunch_program,
    bytes: u64,
    error: *mut *mut hunch_error,
) -> hunch_status {
    configure(program, error, |program| program.set_memory_limit(limit(bytes).and_then(|bytes| bytes.try_into().ok())))
}

/// Limits the time of each later call that grounds or searches.
///
/// @param solver The solver.
/// @param milliseconds The limit, or HUNCH_NO_LIMIT as at first.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_set_time_limit(
    solver: *mut hunch_solver,
    milliseconds: u64,
    error: *mut *mut hunch_error,
) -> hunch_status {
    configure(solver, error, |solver| solver.set_time_limit(limit(milliseconds).map(Duration::from_millis)))
}

/// Limits the conflicts of each later call that searches.
///
/// @param solver The solver.
/// @param conflicts The limit, or HUNCH_NO_LIMIT as at first.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_set_conflict_limit(
    solver: *mut hunch_solver,
    conflicts: u64,
    error: *mut *mut hunch_error,
) -> hunch_status {
    configure(solver, error, |solver| solver.set_conflict_limit(limit(conflicts)))
}

/// Gives a handle that stops a program's loads, and the making of solvers from it. This works on a busy program too.
///
/// @param program The program.
/// @param interrupter Receives an owned interrupter.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_interrupter(
    program: *const hunch_program,
    interrupter: *mut *mut hunch_interrupter,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(interrupter, error, || Ok(give(borrow(program)?.interrupter.clone())))
}

/// Gives a handle that stops a solver's calls. This works on a busy solver too.
///
/// @param solver The solver.
/// @param interrupter Receives an owned interrupter.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_interrupter(
    solver: *const hunch_solver,
    interrupter: *mut *mut hunch_interrupter,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(interrupter, error, || Ok(give(borrow(solver)?.interrupter.clone())))
}

/// Makes the running call end with HUNCH_ERROR_INTERRUPTED, or else the next call that loads, grounds or searches.
/// It returns at once, and a signal handler may call it.
///
/// @param interrupter The interrupter, or NULL to do nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_interrupter_interrupt(interrupter: *const hunch_interrupter) {
    // Describing a null pointer would allocate, which a signal handler must not.
    if !interrupter.is_null()
        && let Ok(interrupter) = borrow(interrupter)
    {
        interrupter.interrupt();
    }
}

/// Withdraws an interrupt that no call has seen, such as one that came just too late for the call it was meant for.
///
/// @param interrupter The interrupter, or NULL.
/// @return 1 if there was such an interrupt, and 0 otherwise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_interrupter_clear(interrupter: *const hunch_interrupter) -> i32 {
    borrow(interrupter).is_ok_and(Interrupter::clear).into()
}

/// Frees an interrupter.
///
/// @param interrupter An owned interrupter, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_interrupter_free(interrupter: *mut hunch_interrupter) {
    free(interrupter)
}
