//! From text to syntax tree.

pub(crate) mod ast;
mod source;

pub(crate) use source::{Sources, Span};

use std::sync::Arc;

use crate::error::{Result, Warning};
use crate::report::DirectiveId;
use crate::symbol::{Name, Symbol, Symbols};
use ast::Statement;

/// Everything that has been loaded into a program.
#[derive(Clone, Default)]
pub(crate) struct Syntax {
    pub sources: Sources,
    pub symbols: Symbols,
    pub statements: Vec<Arc<Statement>>,
    /// Facts whose arguments are all symbols, which need no tree. `#const` applies to their arguments too.
    pub facts: Vec<Symbol>,
    /// The constants that the host has set, each name once.
    pub constants: Vec<(Name, ast::Term)>,
    pub warnings: Vec<Warning>,
    /// The number of the next directive.
    pub directives: u32,
}

/// Parses a text that holds exactly one directive, of either kind.
pub(crate) fn parse_directive(
    text: &str,
    id: DirectiveId,
    sources: &mut Sources,
    symbols: &mut Symbols,
) -> Result<Statement> {
    let _ = (text, id, sources, symbols);
    todo!()
}
