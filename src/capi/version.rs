//! The version of the header and of the library.

use std::ffi::c_char;

/// The major version of this header. Libraries of one major version only ever add to the API.
pub const HUNCH_VERSION_MAJOR: u32 = 0;
/// The minor version of this header.
pub const HUNCH_VERSION_MINOR: u32 = 1;
/// The patch version of this header.
pub const HUNCH_VERSION_PATCH: u32 = 0;

/// The version of the library, such as "0.1.0".
///
/// @return Static text.
#[unsafe(no_mangle)]
pub extern "C" fn hunch_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The version of the library as a number to compare.
///
/// @return major * 1000000 + minor * 1000 + patch.
#[unsafe(no_mangle)]
pub extern "C" fn hunch_version_number() -> u32 {
    HUNCH_VERSION_MAJOR * 1_000_000 + HUNCH_VERSION_MINOR * 1_000 + HUNCH_VERSION_PATCH
}
