//! The program that a host puts together.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use crate::error::{Error, Result};
use crate::report::{DirectiveId, Interrupter};
use crate::symbol::term::Term;
use crate::syntax::Syntax;

/// Rules, facts, constants and directives, parsed once for any number of solvers on any number of threads.
///
/// A call that fails leaves the program as it was.
#[derive(Default)]
pub struct Program {
    pub(crate) syntax: Syntax,
    pub(crate) functions: Vec<(String, Arc<dyn Fn(&[Term]) -> std::result::Result<Vec<Term>, String> + Send + Sync>)>,
}

#[allow(unused_variables, missing_docs)]
impl Program {
    pub fn new() -> Self {
        Self::default()
    }
    pub fn add_text(&mut self, name: &str, text: &str) -> Result<()> {
        todo!()
    }
    /// Like `add_text`, for the contents of a file: detects byte-order marks, UTF-16 and so on.
    pub fn add_bytes(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        todo!()
    }
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        todo!()
    }
    pub fn add_fact(&mut self, atom: &Term) -> Result<()> {
        todo!()
    }
    /// Adds all of them or none.
    pub fn add_facts(&mut self, atoms: &[Term]) -> Result<()> {
        todo!()
    }
    /// Sets a constant, like `-c name=value`.
    pub fn set_constant(&mut self, name: &str, value: &Term) -> Result<()> {
        todo!()
    }
    /// The same for a term written as in a program, which may use arithmetic and other constants.
    pub fn set_constant_text(&mut self, name: &str, value: &str) -> Result<()> {
        todo!()
    }
    /// Adds one `#heuristic` statement.
    pub fn add_directive(&mut self, text: &str) -> Result<DirectiveId> {
        todo!()
    }
    pub fn remove_directive(&mut self, directive: DirectiveId) -> Result<()> {
        todo!()
    }
    /// Defines `@name(...)`, or replaces its definition. It gives any number of terms (none drops the instance), or a
    /// message that ends the running call with `ErrorKind::Callback`. A solver remembers each result, and calls the
    /// function only on the thread that called the solver.
    pub fn define_function(
        &mut self,
        name: &str,
        function: impl Fn(&[Term]) -> std::result::Result<Vec<Term>, String> + Send + Sync + 'static,
    ) -> Result<()> {
        todo!()
    }
    /// `#include` is allowed by default.
    pub fn allow_includes(&mut self, allowed: bool) {
        todo!()
    }
    /// Limits each later load.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        todo!()
    }
    /// Limits the bytes that the program takes.
    pub fn set_memory_limit(&mut self, limit: Option<usize>) {
        todo!()
    }
    /// Stops a running load.
    pub fn interrupter(&self) -> Interrupter {
        todo!()
    }
}

impl Clone for Program {
    /// The copy has an interrupter of its own.
    fn clone(&self) -> Self {
        todo!()
    }
}

impl std::str::FromStr for Term {
    type Err = Error;

    /// Parses a ground term without arithmetic, as `Display` prints it.
    fn from_str(_text: &str) -> Result<Self> {
        todo!()
    }
}
