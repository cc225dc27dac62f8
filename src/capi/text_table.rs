//! Many texts in one array, of a bounded size.

use std::ffi::c_char;
use std::fmt::{self, Display, Write};

use super::failure::{Failure, Result};
use super::status::HUNCH_ERROR_SIZE_LIMIT;
use crate::Term;
use crate::base::{Buffer, reserve};

/// A small term that shares its parts can be astronomically large when written out. No array grows past this.
pub(super) const MOST_BYTES: usize = i32::MAX as usize;

pub fn too_large() -> Failure {
    Failure::new(HUNCH_ERROR_SIZE_LIMIT, "the terms would take 2 GiB or more when written out")
}

/// Texts that follow each other, each with a NUL after it.
pub struct TextTable {
    text: String,
    offsets: Buffer<u64>,
}

impl TextTable {
    pub fn new() -> Self {
        Self { text: String::new(), offsets: Buffer::filled(0, 1) }
    }

    pub fn of(terms: &[Term]) -> Result<Self> {
        let mut table = Self::new();
        terms.iter().try_for_each(|term| table.push(term))?;
        Ok(table)
    }

    /// The text of one term, or of what holds terms, under the same limit as a table.
    pub fn single(term: &impl Display) -> Result<String> {
        let mut table = Self::new();
        write!(table, "{term}").map_err(|_| too_large())?;
        Ok(table.text)
    }

    pub fn push(&mut self, text: impl Display) -> Result<()> {
        write!(self, "{text}\0").map_err(|_| too_large())?;
        self.offsets.push(self.text.len() as u64);
        Ok(())
    }

    pub fn count(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn text(&self) -> *const c_char {
        if self.text.is_empty() { c"".as_ptr() } else { self.text.as_ptr().cast() }
    }

    pub fn offsets(&self) -> *const u64 {
        self.offsets.as_ptr()
    }
}

impl Write for TextTable {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        if self.text.len() + piece.len() > MOST_BYTES {
            return Err(fmt::Error);
        }
        reserve(&mut self.text, piece.len());
        self.text.write_str(piece)
    }
}
