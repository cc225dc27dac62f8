//! The error handle, with the details of a failure.

use std::ffi::c_char;

use super::failure::Failure;
use super::pointer::{Handle, borrow, free};
use super::record::{Owned, hunch_location};
use super::status::{HUNCH_OK, hunch_status};

/// Why a call failed. It is immutable.
pub struct hunch_error;

impl Handle for hunch_error {
    type Value = Owned<Details>;
    const NAME: &'static str = "the error";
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
