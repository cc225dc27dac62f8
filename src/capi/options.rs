//! The options handle.

use std::ffi::c_char;

use super::boundary::{call, produce};
use super::error::hunch_error;
use super::guard::{Guarded, abandon, exclusive, guard};
use super::pointer::{Handle, c_str};
use super::status::hunch_status;
use crate::{Interrupter, Options};

/// Settings for new solvers. Any number of threads may make solvers from them at once, while no call is changing them.
pub struct hunch_options;

impl Handle for hunch_options {
    type Value = Guarded<Options>;
    const NAME: &'static str = "the options handle";
}

/// Makes the default settings.
///
/// @param options Receives owned options.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_options_new(
    options: *mut *mut hunch_options,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(options, error, || Ok(guard(Options::new(), Interrupter::default())))
}

/// Sets an option by the name and value that the command line uses. The default comes first here:
///
/// - grounding: auto, lazy, eager
/// - integers: auto, on, off (whether numbers become integer variables rather than atoms)
/// - directives: strict, alternate, off
/// - restarts: auto, none, luby, geometric, adaptive
/// - restart-interval: 100, or other conflicts before the first Luby or geometric restart
/// - opt-mode: opt, optN, ignore, enum; bounds on the costs may follow, as in opt,10,200
/// - opt-strategy: auto, bb, usc, lns, lp
/// - enum-mode: auto, brave, cautious, record, domRec
/// - dom-mod: no, or a modifier for all atoms or the shown ones, as in clingo
/// - unsigned: TM, T (what an atom without a sign accepts in the condition of a directive)
/// - single-shot: false, true (the program of a solver cannot change, which saves memory)
/// - diagnose: false, true (the profile counts all conflicts, and not only those of hunch_solver_step)
/// - project: false, true (answer sets that agree on the projected or shown atoms count as one)
/// - all-atoms: false, true (models hold every atom, whatever #show says)
/// - seed: 0, or any other number of 64 bits
/// - random-ties: false, true (ties among directives are broken at random)
/// - threads: 1, or up to 64 searches that run side by side during a call
/// - memory-limit: 0 for none, or the megabytes that the solver may use
///
/// @param options The options.
/// @param name, value The option and its value.
/// @param error INVALID_ARGUMENT for an unknown name or value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_options_set(
    options: *mut hunch_options,
    name: *const c_char,
    value: *const c_char,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || exclusive(options, |options| Ok(options.set(c_str(name, "the name")?, c_str(value, "the value")?)?)))
}

/// Frees options. Solvers that were made from them are not affected.
///
/// @param options Owned options, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_options_free(options: *mut hunch_options) {
    abandon(options)
}
