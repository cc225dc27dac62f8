//! A hand-written parser: descent for statements and literals, which do not nest, and explicit stacks for terms.
//!
//! Where a prefix is ambiguous, as an atom and the first term of a comparison are, the parser tries the likelier
//! reading and goes back if that fails. No text is read more than a few times.

mod aggregate;
mod directive;
mod literal;
mod rule;
mod statement;
mod term;

use std::sync::Arc;

use super::ast::Statement;
use super::budget::Budget;
use super::lexer::Lexer;
use super::source::{Source, Span};
use super::token::Token;
use crate::error::{Error, ErrorKind, Result};
use crate::symbol::{MAX_ARITY, Name, Symbol, Symbols};

/// The steps of the parser between two looks at the limits.
const CHECK_INTERVAL: u32 = 1024;

/// Where statements go.
pub(super) struct Output<'a> {
    pub statements: &'a mut Vec<Arc<Statement>>,
    pub facts: &'a mut Vec<Symbol>,
    pub directives: &'a mut u32,
}

/// An `#include`, with the span of the whole statement.
pub(super) struct Include {
    pub path: String,
    pub span: Span,
}

/// What is being read, where that changes the grammar.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Rule,
    /// A directive without a modifier: signs, `{{ }}`, `#random` and `#restarts` are allowed.
    Directive,
    /// The value of a constant: no variable, interval or pool.
    Constant,
    /// A term on its own, to which no constant applies. So `-a` is a symbol.
    Value,
}

pub(super) struct Parser<'a, 'b> {
    source: &'a Source,
    id: u32,
    lexer: Lexer<'a>,
    symbols: &'a mut Symbols,
    budget: &'a mut Budget<'b>,
    context: Context,
    stacks: term::Stacks,
    steps: u32,
    /// The first string whose text depends on a guess at the code page.
    pub doubtful_string: Option<Span>,
    /// The first number that is read as a negative pattern of 32 bits.
    pub bit_pattern: Option<Span>,
}

impl<'a, 'b> Parser<'a, 'b> {
    pub fn new(source: &'a Source, id: u32, symbols: &'a mut Symbols, budget: &'a mut Budget<'b>) -> Self {
        let lexer = Lexer::new("", 0);
        Self {
            source,
            id,
            lexer,
            symbols,
            budget,
            context: Context::Rule,
            stacks: term::Stacks::default(),
            steps: 0,
            doubtful_string: None,
            bit_pattern: None,
        }
    }

    fn seek(&mut self, offset: usize) {
        self.lexer = Lexer::new(&self.source.text, offset);
    }

    /// Parses something that has to make up the whole text.
    fn sole<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.seek(0);
        let parsed = parse(self)?;
        self.expect(Token::End, "the end of the text")?;
        Ok(parsed)
    }

    fn within<T>(&mut self, context: Context, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.context, context);
        let parsed = parse(self);
        self.context = outer;
        parsed
    }

    #[inline]
    fn at(&self, token: Token) -> bool {
        self.lexer.token == token
    }

    #[inline]
    fn eat(&mut self, token: Token) -> bool {
        let found = self.at(token);
        if found {
            self.lexer.advance();
        }
        found
    }

    fn expect(&mut self, token: Token, expected: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(expected)) }
    }

    /// Ends a statement. `others` lists what else could come here.
    fn full_stop(&mut self, others: &str) -> Result<()> {
        if self.eat(Token::Dot) {
            return Ok(());
        }
        let Lexer { token, previous_end, start, .. } = self.lexer;
        let ends_line = token == Token::End || self.source.text[previous_end..start].contains(['\n', '\r']);
        if ends_line && !matches!(token, Token::Invalid(_)) {
            let message = format!("missing full stop: expected {others}`.`, found {}", self.found());
            return Err(self.error(ErrorKind::Syntax, self.span_from(previous_end), message));
        }
        Err(self.expected(&format!("{others}a full stop `.`")))
    }

    /// Interns the current token's text, and moves on.
    #[inline]
    fn take_name(&mut self) -> Name {
        let name = self.symbols.name(self.lexer.text());
        self.lexer.advance();
        name
    }

    fn name(&mut self, expected: &str) -> Result<Name> {
        if self.at(Token::Identifier) { Ok(self.take_name()) } else { Err(self.expected(expected)) }
    }

    /// One or more items with a separator between them.
    fn separated<T>(&mut self, separator: Token, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        items.shrink_to_fit();
        Ok(items)
    }

    /// The span from an offset to the end of the last token read.
    #[inline]
    fn span_from(&self, start: usize) -> Span {
        Span { source: self.id, start: start as u32, end: self.lexer.previous_end as u32 }
    }

    fn token_span(&self) -> Span {
        Span { source: self.id, start: self.lexer.start as u32, end: self.lexer.end as u32 }
    }

    /// Counts a step of work that keeps this many bytes, and now and then looks at the limits.
    #[inline]
    fn step(&mut self, bytes: usize) -> Result<()> {
        self.budget.used += bytes;
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(CHECK_INTERVAL) { self.check_limits() } else { Ok(()) }
    }

    #[cold]
    fn check_limits(&self) -> Result<()> {
        // Finding a location takes time, which an interrupted call does not have.
        self.budget.check(self.symbols, self.stacks.memory()).map_err(|error| match error.is_resumable() {
            true => error,
            false => self.error(error.kind(), self.token_span(), error.message()),
        })
    }

    /// Fails if a list of this length cannot take another argument.
    #[inline]
    fn check_arity(&self, length: usize) -> Result<()> {
        if length < MAX_ARITY {
            return Ok(());
        }
        let message = format!("more than {MAX_ARITY} arguments are not supported");
        Err(self.error(ErrorKind::SizeLimit, self.token_span(), message))
    }

    #[cold]
    fn error(&self, kind: ErrorKind, span: Span, message: impl Into<String>) -> Error {
        self.source.error(kind, span, message)
    }

    #[cold]
    fn unsupported(&self, span: Span, what: &str) -> Error {
        self.error(ErrorKind::Unsupported, span, format!("{what} is not supported"))
    }

    #[cold]
    fn expected(&self, expected: &str) -> Error {
        let message = match self.lexer.token {
            Token::Invalid(flaw) => flaw.describe(&self.quoted_text()),
            _ => format!("syntax error: expected {expected}, found {}", self.found()),
        };
        let span = if self.at(Token::End) { self.span_from(self.lexer.previous_end) } else { self.token_span() };
        self.error(ErrorKind::Syntax, span, message)
    }

    fn found(&self) -> String {
        match self.lexer.token {
            Token::End => "the end of the text".to_owned(),
            Token::String => "a string".to_owned(),
            Token::Variable => format!("the variable `{}`", self.quoted_text()),
            _ => format!("`{}`", self.quoted_text()),
        }
    }

    /// As much of the current token as a message can bear.
    fn quoted_text(&self) -> String {
        self.lexer.text().chars().take(60).collect()
    }
}
