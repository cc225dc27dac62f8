//! The way back to C: results and panics become status codes.

use super::error::hunch_error;
use super::failure::{Failure, Result};
use super::pointer::{give, write_optional};
use super::status::{HUNCH_OK, hunch_status};
use super::unwind::catch;

/// The body of a function that returns a status.
///
/// # Safety
/// `error` is null or can be written.
pub unsafe fn call(error: *mut *mut hunch_error, body: impl FnOnce() -> Result<()>) -> hunch_status {
    let failure = catch(body).err();
    let status = failure.as_ref().map_or(HUNCH_OK, Failure::status);
    let details = failure.filter(|_| !error.is_null()).map(|failure| give(failure.into()));
    // SAFETY: the caller's promise.
    unsafe { write_optional(error, details.unwrap_or_default()) };
    status
}

/// The body of a function that returns a status, and its result through `out`. That is written last, because it may
/// be the place where an argument is kept.
///
/// # Safety
/// `out` and `error` are null or can be written.
pub unsafe fn produce<T: Default>(
    out: *mut T,
    error: *mut *mut hunch_error,
    body: impl FnOnce() -> Result<T>,
) -> hunch_status {
    let mut result = T::default();
    let checked = || {
        if out.is_null() {
            return Err(Failure::null("the place for the result"));
        }
        result = body()?;
        Ok(())
    };
    // SAFETY: the caller's promise.
    unsafe {
        let status = call(error, checked);
        write_optional(out, result);
        status
    }
}
