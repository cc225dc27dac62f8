//! The texts of a program, and places in them.

use crate::error::{Error, ErrorKind, Excerpt, Location};

/// A range of bytes in one of the [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub source: u32,
    pub start: u32,
    pub end: u32,
}

/// The texts of a program. Cloning shares them.
#[derive(Clone, Default)]
pub(crate) struct Sources {}

impl Sources {
    pub fn text(&self, _span: Span) -> &str {
        todo!()
    }

    pub fn location(&self, _span: Span) -> Location {
        todo!()
    }

    pub fn excerpt(&self, _span: Span) -> Excerpt {
        todo!()
    }

    pub fn error(&self, kind: ErrorKind, span: Span, message: impl Into<String>) -> Error {
        Error::new(kind, message).at(self.excerpt(span))
    }
}
