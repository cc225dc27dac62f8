//! Everything that follows a pointer from C, with the checks that can be made on one.

use std::ffi::{CStr, c_char};
use std::path::Path;
use std::{ptr, slice};

use super::failure::{Failure, Result};
use super::unwind::or_zero;

/// As the size of a text: it ends at its first NUL. The header defines this as `HUNCH_NUL_TERMINATED`.
const NUL_TERMINATED: usize = usize::MAX;

/// A type that C knows by name alone. A pointer to it is really a pointer to its `Value`.
pub trait Handle {
    type Value;
    /// What messages call it.
    const NAME: &'static str;
}

/// Hands a value to the host, who ends its life with [`free`].
pub fn give<H: Handle>(value: H::Value) -> *mut H {
    Box::into_raw(Box::new(value)).cast()
}

/// Lets the host read a value that stays ours.
pub fn lend<H: Handle>(value: &H::Value) -> *const H {
    ptr::from_ref(value).cast()
}

/// # Safety
/// The handle is null, or came from [`give`] and is not used again.
pub unsafe fn free<H: Handle>(handle: *mut H) {
    if !handle.is_null() {
        // SAFETY: `give` made this pointer from a box of that type.
        let value = unsafe { Box::from_raw(handle.cast::<H::Value>()) };
        or_zero(|| {
            drop(value);
            Ok(())
        })
    }
}

/// # Safety
/// The handle is null, or came from [`give`] or [`lend`] and lives for `'a`.
pub unsafe fn borrow<'a, H: Handle>(handle: *const H) -> Result<&'a H::Value> {
    // SAFETY: the caller's promise.
    unsafe { handle.cast::<H::Value>().as_ref() }.ok_or_else(|| Failure::null(H::NAME))
}

/// # Safety
/// `place` is null or can be written.
pub unsafe fn write_optional<T>(place: *mut T, value: T) {
    if !place.is_null() {
        // SAFETY: the caller's promise.
        unsafe { place.write(value) }
    }
}

/// Checks what can be checked of an array that is not empty.
fn check_array<T>(items: *const T, count: usize, name: &str) -> Result<()> {
    if items.is_null() {
        Err(Failure::null(name))
    } else if !items.is_aligned() {
        Err(Failure::invalid(format!("{name} is not aligned")))
    } else if count > isize::MAX as usize / size_of::<T>() {
        Err(Failure::invalid(format!("{name} cannot have {count} elements")))
    } else {
        Ok(())
    }
}

/// # Safety
/// `items` is null, or points to `count` elements that stay as they are for `'a`.
pub unsafe fn array<'a, T>(items: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check_array(items, count, name)?;
    // SAFETY: the caller's promise, and the checks above.
    Ok(unsafe { slice::from_raw_parts(items, count) })
}

/// Copies items to the start of the host's array.
///
/// # Safety
/// `buffer` is null or has room for the items.
pub unsafe fn fill<T: Copy>(buffer: *mut T, items: &[T]) -> Result<()> {
    if !items.is_empty() {
        check_array(buffer, items.len(), "the buffer")?;
        // SAFETY: the caller's promise. The items are ours, so the two do not overlap.
        unsafe { buffer.copy_from_nonoverlapping(items.as_ptr(), items.len()) };
    }
    Ok(())
}

/// # Safety
/// `start` is null, or points to `size` bytes (or to a C string, if the size says so) that stay as they are for `'a`.
pub unsafe fn bytes<'a>(start: *const c_char, size: usize, name: &str) -> Result<&'a [u8]> {
    if size == NUL_TERMINATED && !start.is_null() {
        // SAFETY: the caller's promise.
        Ok(unsafe { CStr::from_ptr(start) }.to_bytes())
    } else {
        // SAFETY: the caller's promise.
        unsafe { array(start.cast(), size, name) }
    }
}

pub fn utf8<'a>(bytes: &'a [u8], name: &str) -> Result<&'a str> {
    str::from_utf8(bytes)
        .map_err(|fault| Failure::invalid(format!("{name} is not UTF-8 at byte {}", fault.valid_up_to())))
}

/// # Safety
/// As for [`bytes`].
pub unsafe fn sized_str<'a>(start: *const c_char, size: usize, name: &str) -> Result<&'a str> {
    // SAFETY: the caller's promise.
    utf8(unsafe { bytes(start, size, name) }?, name)
}

/// # Safety
/// `start` is null, or a C string that stays as it is for `'a`.
pub unsafe fn c_str<'a>(start: *const c_char, name: &str) -> Result<&'a str> {
    // SAFETY: the caller's promise.
    unsafe { sized_str(start, NUL_TERMINATED, name) }
}

/// A path on Unix is any bytes.
///
/// # Safety
/// As for [`c_str`].
pub unsafe fn c_path<'a>(start: *const c_char) -> Result<&'a Path> {
    // SAFETY: the caller's promise.
    let path = unsafe { bytes(start, NUL_TERMINATED, "the path") }?;
    #[cfg(unix)]
    let path = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(path);
    #[cfg(not(unix))]
    let path = utf8(path, "the path")?;
    Ok(Path::new(path))
}
