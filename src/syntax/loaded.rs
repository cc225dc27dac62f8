//! What the loads of a program have added up to.

use std::sync::Arc;

use super::ast::{self, Statement};
use super::source::Sources;
use crate::error::Warning;
use crate::limits::Buffer;
use crate::symbol::term::Term;
use crate::symbol::{Name, Symbol, Symbols};

/// The host's definition of `@name(...)`.
pub(crate) type HostFunction = Arc<dyn Fn(&[Term]) -> std::result::Result<Vec<Term>, String> + Send + Sync>;

/// Everything that has been loaded into a program.
#[derive(Clone, Default)]
pub(crate) struct Syntax {
    pub sources: Sources,
    pub symbols: Symbols,
    pub statements: Buffer<Arc<Statement>>,
    /// Facts whose arguments are all symbols, which need no tree. `#const` applies to their arguments too.
    pub facts: Buffer<Symbol>,
    /// The constants that the host has set, each name once.
    pub constants: Vec<(Name, ast::Term)>,
    pub warnings: Vec<Warning>,
    /// The number of the next directive.
    pub directives: u32,
}
