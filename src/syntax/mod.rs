//! From text to syntax tree.
//!
//! Bytes are decoded to text, cut into tokens and parsed. A [`Load`] drives this for a text and the files that it
//! includes. Nothing here recurses on the input, so no program can overflow the stack.

pub(crate) mod ast;
mod budget;
mod decode;
mod lexer;
mod load;
mod parser;
mod source;
mod token;

pub(crate) use budget::Limits;
pub(crate) use load::{Ledger, Load};
pub(crate) use source::{Sources, Span};

use std::sync::Arc;

use crate::error::{Result, Warning};
use crate::report::DirectiveId;
use crate::symbol::term::Term;
use crate::symbol::{Name, Symbol, Symbols};
use ast::Statement;
use budget::Budget;
use parser::Parser;
use source::Source;

/// The host's definition of `@name(...)`.
pub(crate) type HostFunction = Arc<dyn Fn(&[Term]) -> std::result::Result<Vec<Term>, String> + Send + Sync>;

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
    let source = Source::new(directive_source_name(id), text.to_owned())?;
    let statement = Parser::new(&source, sources.next_id()?, symbols, &mut Budget::default()).sole_directive(id)?;
    sources.push(Arc::new(source));
    Ok(statement)
}

fn directive_source_name(id: DirectiveId) -> String {
    format!("<directive {}>", id.0)
}

/// Parses a text that holds exactly one ground term without arithmetic.
pub(crate) fn parse_value(text: &str) -> Result<Term> {
    let source = Source::new("<term>".to_owned(), text.to_owned())?;
    let mut symbols = Symbols::default();
    let symbol = Parser::new(&source, 0, &mut symbols, &mut Budget::default()).sole_value()?;
    Ok(symbols.export(symbol))
}
