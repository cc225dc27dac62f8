//! Why a call fails, on its way from where that is found to the boundary.

use super::status::{
    HUNCH_ERROR_CALLBACK, HUNCH_ERROR_CONFLICT_LIMIT, HUNCH_ERROR_INTERRUPTED, HUNCH_ERROR_INVALID_ARGUMENT,
    HUNCH_ERROR_INVALID_STATE, HUNCH_ERROR_IO, HUNCH_ERROR_MEMORY_LIMIT, HUNCH_ERROR_NULL, HUNCH_ERROR_OVERFLOW,
    HUNCH_ERROR_SIZE_LIMIT, HUNCH_ERROR_SYNTAX, HUNCH_ERROR_TIME_LIMIT, HUNCH_ERROR_UNSAFE, HUNCH_ERROR_UNSUPPORTED,
    hunch_status,
};
use crate::{Error, ErrorKind};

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
