//! Status codes.

use std::ffi::c_char;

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
