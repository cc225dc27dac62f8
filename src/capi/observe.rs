//! The callbacks for warnings and progress.

use std::ffi::{c_char, c_void};
use std::ops::ControlFlow;

use super::error::hunch_error;
use super::function::{UserData, hunch_release_callback};
use super::guard::configure;
use super::record::{Owned, Parts, hunch_location};
use super::solver::hunch_solver;
use super::statistics::hunch_statistics;
use super::status::hunch_status;
use crate::{Warning, WarningKind};

/// What a warning is about: one of HUNCH_WARNING_*.
pub type hunch_warning_kind = i32;

/// Something that has no kind of its own.
pub const HUNCH_WARNING_OTHER: hunch_warning_kind = 0;
/// A predicate is used, in the program or by the host, but is in no fact and no head.
pub const HUNCH_WARNING_UNDEFINED_ATOM: hunch_warning_kind = 1;
/// An operation such as `1/0` has no value, so an instance was dropped.
pub const HUNCH_WARNING_UNDEFINED_OPERATION: hunch_warning_kind = 2;
/// A directive can never fire.
pub const HUNCH_WARNING_IDLE_DIRECTIVE: hunch_warning_kind = 3;

/// A record: something that is allowed, but probably not meant.
#[repr(C)]
pub struct hunch_warning {
    /// The message alone, without location or source line.
    pub message: *const c_char,
    /// The warning as a person should see it: `file:line:column: info: message`, then the source line with a caret.
    pub report: *const c_char,
    /// The place that it is about, or NULL.
    pub location: *const hunch_location,
    /// One of HUNCH_WARNING_*.
    pub kind: hunch_warning_kind,
}

/// Receives a warning, which is borrowed until it returns. It returns 0 to go on, and anything else to interrupt.
pub type hunch_warning_callback = Option<unsafe extern "C" fn(data: *mut c_void, warning: *const hunch_warning) -> i32>;

/// Receives statistics, which are borrowed until it returns. It returns 0 to go on, and anything else to interrupt.
pub type hunch_progress_callback =
    Option<unsafe extern "C" fn(data: *mut c_void, statistics: *const hunch_statistics) -> i32>;

impl hunch_warning {
    fn new(warning: &Warning, parts: &mut Parts) -> Self {
        Self {
            message: parts.message(warning.message()),
            report: parts.message(&warning.to_string()),
            location: warning.location().map(|location| parts.location(location)).unwrap_or_default(),
            kind: match warning.kind() {
                WarningKind::Other => HUNCH_WARNING_OTHER,
                WarningKind::UndefinedAtom => HUNCH_WARNING_UNDEFINED_ATOM,
                WarningKind::UndefinedOperation => HUNCH_WARNING_UNDEFINED_OPERATION,
                WarningKind::IdleDirective => HUNCH_WARNING_IDLE_DIRECTIVE,
            },
        }
    }
}

type Observer<Event> = Box<dyn FnMut(&Event) -> ControlFlow<()> + Send>;

/// Makes a Rust callback that shows each event to the host as a record.
unsafe fn observer<Event: 'static, Record: 'static>(
    callback: Option<unsafe extern "C" fn(*mut c_void, *const Record) -> i32>,
    user: UserData,
    record: fn(&Event, &mut Parts) -> Record,
) -> Option<Observer<Event>> {
    let callback = callback?;
    Some(Box::new(move |event| {
        let owned = Owned::new(|parts| record(event, parts));
        match user.pass_to(|data| callback(data, &owned.record)) {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    }))
}

/// Sets the callback for warnings, which are dropped while there is none. They come during calls that ground or
/// search, and those about the program's text come in the first.
///
/// @param solver The solver.
/// @param callback, data, release The callback, or NULL for none. It is released when replaced, or with the solver.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_on_warning(
    solver: *mut hunch_solver,
    callback: hunch_warning_callback,
    data: *mut c_void,
    release: hunch_release_callback,
    error: *mut *mut hunch_error,
) -> hunch_status {
    let observer = observer(callback, UserData { data, release }, hunch_warning::new);
    configure(solver, error, |solver| solver.on_warning(observer))
}

/// Sets the callback that is called about ten times a second during a call that grounds or searches.
///
/// @param solver The solver.
/// @param callback, data, release The callback, or NULL for none. It is released when replaced, or with the solver.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_on_progress(
    solver: *mut hunch_solver,
    callback: hunch_progress_callback,
    data: *mut c_void,
    release: hunch_release_callback,
    error: *mut *mut hunch_error,
) -> hunch_status {
    let observer = observer(callback, UserData { data, release }, |statistics, _| hunch_statistics::new(statistics));
    configure(solver, error, |solver| solver.on_progress(observer))
}
