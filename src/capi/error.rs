//! Status codes, and the error handle with the details.

use std::ffi::c_char;

use super::pointer::{Handle, borrow, free};
use super::record::Owned;
use crate::{Error, ErrorKind};

/// How a call ended: HUNCH_OK or one of HUNCH_ERROR_*.
pub type hunch_status = i32;

/// The call succeeded.
pub const HUNCH_OK: hunch_status = 0;
/// A pointer that must not be NULL is NULL. The call changed nothing.
pub const HUNCH_ERROR_NULL: hunch_status = 1;
/// An argument makes no sense, or a text is not UTF-8. The call changed nothing.
pub const HUNCH_ERROR_INVALID_ARGUMENT: hunch_status = 2;
/// The call makes no sense at this point. It changed nothing.
pub const HUNCH_ERROR_INVALID_STATE: hunch_status = 3;
/// Another call is running on the handle, on another thread or below this callback. This call changed nothing.
pub const HUNCH_ERROR_BUSY: hunch_status = 4;
/// The result does not fit in the host's buffer.
pub const HUNCH_ERROR_BUFFER_TOO_SMALL: hunch_status = 5;
/// The call met a fault in Hunch. A handle that it was changing is now poisoned, and all others are unharmed.
pub const HUNCH_ERROR_PANIC: hunch_status = 6;
/// An earlier call on the handle gave HUNCH_ERROR_PANIC. The handle can only be freed.
pub const HUNCH_ERROR_POISONED: hunch_status = 7;
/// The text is not a program, or not a term.
pub const HUNCH_ERROR_SYNTAX: hunch_status = 8;
/// A variable is not bound.
pub const HUNCH_ERROR_UNSAFE: hunch_status = 9;
/// The program uses something that Hunch does not support, or that the host has forbidden.
pub const HUNCH_ERROR_UNSUPPORTED: hunch_status = 10;
/// A file cannot be read.
pub const HUNCH_ERROR_IO: hunch_status = 11;
/// An integer does not fit in 64 bits.
pub const HUNCH_ERROR_OVERFLOW: hunch_status = 12;
/// Something is past a fixed limit on nesting, arity or size.
pub const HUNCH_ERROR_SIZE_LIMIT: hunch_status = 13;
/// The memory limit was reached.
pub const HUNCH_ERROR_MEMORY_LIMIT: hunch_status = 14;
/// A host function failed.
pub const HUNCH_ERROR_CALLBACK: hunch_status = 15;
/// The time limit was reached. The call can be repeated.
pub const HUNCH_ERROR_TIME_LIMIT: hunch_status = 16;
/// The conflict limit was reached. The call can be repeated.
pub const HUNCH_ERROR_CONFLICT_LIMIT: hunch_status = 17;
/// An interrupter or a callback stopped the call. It can be repeated.
pub const HUNCH_ERROR_INTERRUPTED: hunch_status = 18;

/// Why a call failed. It is immutable.
pub struct hunch_error;

impl Handle for hunch_error {
    type Value = Owned<Details>;
    const NAME: &'static str = "the error";
}

/// A record: a place in the text of a program.
#[repr(C)]
pub struct hunch_location {
    /// The path of the file, or the name under which the text was added.
    pub file: *const c_char,
    /// The line, counted from 1.
    pub line: u32,
    /// The column in characters, counted from 1.
    pub column: u32,
}

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    Library(Error),
    /// Something that cannot happen in Rust, or that is found before the Rust API is called.
    Boundary(hunch_status, String),
}

impl Failure {
    pub fn new(status: hunch_status, message: impl Into<String>) -> Self {
        Self::Boundary(status, message.into())
    }

    pub fn null(name: &str) -> Self {
        Self::new(HUNCH_ERROR_NULL, format!("{name} is NULL"))
    }

    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(HUNCH_ERROR_INVALID_ARGUMENT, message)
    }

    pub fn status(&self) -> hunch_status {
        match self {
            Self::Boundary(status, _) => *status,
            Self::Library(error) => match error.kind() {
                ErrorKind::Syntax => HUNCH_ERROR_SYNTAX,
                ErrorKind::Unsafe => HUNCH_ERROR_UNSAFE,
                ErrorKind::Unsupported => HUNCH_ERROR_UNSUPPORTED,
                ErrorKind::Io => HUNCH_ERROR_IO,
                ErrorKind::Overflow => HUNCH_ERROR_OVERFLOW,
                ErrorKind::SizeLimit => HUNCH_ERROR_SIZE_LIMIT,
                ErrorKind::MemoryLimit => HUNCH_ERROR_MEMORY_LIMIT,
                ErrorKind::TimeLimit => HUNCH_ERROR_TIME_LIMIT,
                ErrorKind::ConflictLimit => HUNCH_ERROR_CONFLICT_LIMIT,
                ErrorKind::Interrupted => HUNCH_ERROR_INTERRUPTED,
                ErrorKind::Callback => HUNCH_ERROR_CALLBACK,
                ErrorKind::InvalidArgument => HUNCH_ERROR_INVALID_ARGUMENT,
                ErrorKind::InvalidState => HUNCH_ERROR_INVALID_STATE,
            },
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

pub struct Details {
    status: hunch_status,
    message: *const c_char,
    report: *const c_char,
    location: *const hunch_location,
}

impl From<Failure> for Owned<Details> {
    fn from(failure: Failure) -> Self {
        let (message, report, location) = match &failure {
            Failure::Library(error) => (error.message(), error.to_string(), error.location()),
            Failure::Boundary(_, message) => (message.as_str(), format!("error: {message}"), None),
        };
        Self::new(|parts| Details {
            status: failure.status(),
            message: parts.message(message),
            report: parts.message(&report),
            location: location.map(|location| parts.location(location)).unwrap_or_default(),
        })
    }
}

/// The name of a status, such as "HUNCH_ERROR_SYNTAX".
///
/// @param status Any number.
/// @return Static text, which is "unknown" for a number that is no status.
#[unsafe(no_mangle)]
pub extern "C" fn hunch_status_name(status: hunch_status) -> *const c_char {
    macro_rules! name_among {
        ($($name:ident)*) => {
            match status {
                $($name => concat!(stringify!($name), "\0"),)*
                _ => "unknown\0",
            }
        };
    }
    let name = name_among! {
        HUNCH_OK HUNCH_ERROR_NULL HUNCH_ERROR_INVALID_ARGUMENT HUNCH_ERROR_INVALID_STATE HUNCH_ERROR_BUSY
        HUNCH_ERROR_BUFFER_TOO_SMALL HUNCH_ERROR_PANIC HUNCH_ERROR_POISONED HUNCH_ERROR_SYNTAX HUNCH_ERROR_UNSAFE
        HUNCH_ERROR_UNSUPPORTED HUNCH_ERROR_IO HUNCH_ERROR_OVERFLOW HUNCH_ERROR_SIZE_LIMIT HUNCH_ERROR_MEMORY_LIMIT
        HUNCH_ERROR_CALLBACK HUNCH_ERROR_TIME_LIMIT HUNCH_ERROR_CONFLICT_LIMIT HUNCH_ERROR_INTERRUPTED
    };
    name.as_ptr().cast()
}

/// Whether a call merely stopped early. A solver goes on where it stopped if the call is repeated.
///
/// @param status Any number.
/// @return 1 for TIME_LIMIT, CONFLICT_LIMIT and INTERRUPTED, and 0 otherwise.
#[unsafe(no_mangle)]
pub extern "C" fn hunch_status_is_resumable(status: hunch_status) -> i32 {
    matches!(status, HUNCH_ERROR_TIME_LIMIT | HUNCH_ERROR_CONFLICT_LIMIT | HUNCH_ERROR_INTERRUPTED).into()
}

/// The status that the failed call returned.
///
/// @param error The error, or NULL.
/// @return The status, or HUNCH_OK for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_error_status(error: *const hunch_error) -> hunch_status {
    borrow(error).map_or(HUNCH_OK, |details| details.record.status)
}

/// The message alone, without location or source line.
///
/// @param error The error, or NULL.
/// @return Text that is borrowed from the error, or "" for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_error_message(error: *const hunch_error) -> *const c_char {
    borrow(error).map_or(c"".as_ptr(), |details| details.record.message)
}

/// The error as a person should see it: `file:line:column: error: message`, then the source line with a caret.
///
/// @param error The error, or NULL.
/// @return Text that is borrowed from the error, or "" for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_error_report(error: *const hunch_error) -> *const c_char {
    borrow(error).map_or(c"".as_ptr(), |details| details.record.report)
}

/// The place in the program that is to blame.
///
/// @param error The error, or NULL.
/// @return A record that is borrowed from the error, or NULL if there is no such place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_error_location(error: *const hunch_error) -> *const hunch_location {
    borrow(error).map(|details| details.record.location).unwrap_or_default()
}

/// Frees an error.
///
/// @param error An owned error, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_error_free(error: *mut hunch_error) {
    free(error)
}
