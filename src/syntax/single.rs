//! Parsing a text that holds a single directive or term, outside any load.

use std::sync::Arc;

use super::ast::Statement;
use super::parser::Parser;
use super::source::{Source, Sources};
use crate::base::Meter;
use crate::error::Result;
use crate::report::DirectiveId;
use crate::symbol::Symbols;
use crate::symbol::term::Term;

/// Parses a text that holds exactly one directive, of either kind.
pub(crate) fn parse_directive(
    text: &str,
    id: DirectiveId,
    sources: &mut Sources,
    symbols: &mut Symbols,
) -> Result<Statement> {
    let source = Source::new(directive_source_name(id), text.to_owned())?;
    let statement = Parser::new(&source, sources.next_id()?, symbols, &mut Meter::default()).sole_directive(id)?;
    sources.push(Arc::new(source));
    Ok(statement)
}

pub(super) fn directive_source_name(id: DirectiveId) -> String {
    format!("<directive {}>", id.0)
}

/// Parses a text that holds exactly one ground term without arithmetic.
pub(crate) fn parse_value(text: &str) -> Result<Term> {
    let source = Source::new("<term>".to_owned(), text.to_owned())?;
    let mut symbols = Symbols::default();
    let symbol = Parser::new(&source, 0, &mut symbols, &mut Meter::default()).sole_value()?;
    Ok(symbols.export(symbol))
}
