//! The state of the parser, and the small steps that all parts of the grammar take.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::stacks::Stacks;
use crate::base::{Account, Meter, Pile, reserve};
use crate::error::{Error, ErrorKind, Errors, Result};
use crate::report::DirectiveId;
use crate::symbol::{MAX_ARITY, Name, Symbols};
use crate::syntax::ast::{Part, Statement};
use crate::syntax::facts::NewFacts;
use crate::syntax::lexer::Lexer;
use crate::syntax::source::{Source, Span};
use crate::syntax::token::{BAD_BYTES, Token};

/// Where statements go.
pub(in crate::syntax) struct Output<'a> {
    pub statements: &'a mut Pile<Arc<Statement>>,
    /// Without it, facts are statements like any other.
    pub facts: Option<&'a mut NewFacts>,
    pub directives: &'a mut u32,
    pub errors: &'a mut Errors,
    /// Without it, `#script` is refused.
    pub keeps_scripts: bool,
}

/// A statement that changes what is read next, or where it goes.
pub(in crate::syntax) enum Break {
    Include(String),
    Incmode,
    /// With their places in the text.
    Script {
        language: Range<usize>,
        code: Range<usize>,
    },
    /// `None` for `base`.
    Part(Option<Part>),
}

/// What is being read, where that changes the grammar.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Context {
    Rule,
    /// A directive without a modifier: signs, `{{ }}`, `#random` and `#restarts` are allowed.
    Directive,
    /// The value of a constant: no variable, interval or pool.
    Constant,
    /// A term on its own, to which no constant applies. So `-a` is a symbol.
    Value,
}

pub(in crate::syntax) struct Parser<'a> {
    pub(super) source: &'a Source,
    pub(super) id: u32,
    pub(super) lexer: Lexer<'a>,
    pub(super) symbols: &'a mut Symbols,
    pub(super) meter: &'a mut Meter,
    pub(super) context: Context,
    pub(super) stacks: Stacks,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Source, id: u32, symbols: &'a mut Symbols, meter: &'a mut Meter) -> Self {
        Self { source, id, lexer: Lexer::new("", 0), symbols, meter, context: Context::Rule, stacks: Stacks::default() }
    }

    pub(super) fn seek(&mut self, offset: usize) {
        self.lexer = Lexer::new(&self.source.text, offset);
    }

    /// Parses something that has to make up the whole text.
    pub(super) fn sole<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.seek(0);
        let parsed = parse(self)?;
        self.expect(Token::End, "the end of the text")?;
        Ok(parsed)
    }

    pub(super) fn within<T>(&mut self, context: Context, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.context, context);
        let parsed = parse(self);
        self.context = outer;
        parsed
    }

    #[inline]
    pub(super) fn at(&self, token: Token) -> bool {
        self.lexer.token == token
    }

    #[inline]
    pub(super) fn eat(&mut self, token: Token) -> bool {
        let found = self.at(token);
        if found {
            self.lexer.advance();
        }
        found
    }

    pub(super) fn expect(&mut self, token: Token, expected: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(expected)) }
    }

    /// Ends a statement. `others` lists what else could come here.
    pub(super) fn full_stop(&mut self, others: &str) -> Result<()> {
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
    pub(super) fn take_name(&mut self) -> Name {
        let name = self.symbols.name(self.lexer.text());
        self.lexer.advance();
        name
    }

    pub(super) fn name(&mut self, expected: &str) -> Result<Name> {
        if self.at(Token::Identifier) { Ok(self.take_name()) } else { Err(self.expected(expected)) }
    }

    /// Gives the text of the current token, which is a string, and moves on.
    pub(super) fn take_string(&mut self) -> Result<Cow<'a, str>> {
        if self.source.has_bad_bytes
            && let Some(offset) = self.lexer.text().find(char::REPLACEMENT_CHARACTER)
        {
            let start = (self.lexer.start + offset) as u32;
            let span = Span { source: self.id, start, end: start + char::REPLACEMENT_CHARACTER.len_utf8() as u32 };
            return Err(self.error(ErrorKind::Syntax, span, BAD_BYTES));
        }
        let text = self.lexer.unquoted();
        self.lexer.advance();
        Ok(text)
    }

    /// One or more items with a separator between them.
    pub(super) fn separated<T>(
        &mut self,
        separator: Token,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            reserve(&mut items, 1);
            items.push(item(self)?);
        }
        items.shrink_to_fit();
        Ok(items)
    }

    /// The span from an offset to the end of the last token read.
    #[inline]
    pub(super) fn span_from(&self, start: usize) -> Span {
        Span { source: self.id, start: start as u32, end: self.lexer.previous_end as u32 }
    }

    pub(super) fn token_span(&self) -> Span {
        Span { source: self.id, start: self.lexer.start as u32, end: self.lexer.end as u32 }
    }

    /// Counts a step of work that keeps this many bytes, and now and then looks at the limits.
    #[inline]
    pub(super) fn step(&mut self, bytes: usize) -> Result<()> {
        self.meter.memory[Account::Program] += bytes;
        if self.meter.tick() { self.check_limits() } else { Ok(()) }
    }

    #[cold]
    pub(super) fn check_limits(&mut self) -> Result<()> {
        // Finding a location takes time, which an interrupted call does not have.
        check_limits(self.meter, self.symbols, self.stacks.memory()).map_err(|error| match error.is_resumable() {
            true => error,
            false => self.error(error.kind(), self.token_span(), error.message()),
        })
    }

    /// Fails if a list of this length cannot take another argument.
    #[inline]
    pub(super) fn check_arity(&self, length: usize) -> Result<()> {
        if length < MAX_ARITY {
            return Ok(());
        }
        let message = format!("more than {MAX_ARITY} arguments are not supported");
        Err(self.error(ErrorKind::SizeLimit, self.token_span(), message))
    }

    #[cold]
    pub(super) fn error(&self, kind: ErrorKind, span: Span, message: impl Into<String>) -> Error {
        self.source.error(kind, span, message)
    }

    #[cold]
    pub(super) fn unsupported(&self, span: Span, what: &str) -> Error {
        self.error(ErrorKind::Unsupported, span, format!("{what} is not supported"))
    }

    #[cold]
    pub(super) fn expected(&self, expected: &str) -> Error {
        let message = match self.lexer.token {
            Token::Invalid(flaw) => flaw.describe(&self.quoted_text()),
            _ => format!("syntax error: expected {expected}, found {}", self.found()),
        };
        let span = if self.at(Token::End) { self.span_from(self.lexer.previous_end) } else { self.token_span() };
        self.error(ErrorKind::Syntax, span, message)
    }

    pub(super) fn found(&self) -> String {
        match self.lexer.token {
            Token::End => "the end of the text".to_owned(),
            Token::String => "a string".to_owned(),
            Token::Variable => format!("the variable `{}`", self.quoted_text()),
            _ => format!("`{}`", self.quoted_text()),
        }
    }

    /// As much of the current token as a message can bear.
    pub(super) fn quoted_text(&self) -> String {
        self.lexer.text().chars().take(60).collect()
    }
}

/// Fails if a load has to stop. `scratch` is the memory that it needs for the moment only.
pub(in crate::syntax) fn check_limits(meter: &mut Meter, symbols: &Symbols, scratch: usize) -> Result<()> {
    if symbols.is_full() {
        return Err(Error::new(ErrorKind::SizeLimit, "the limit on different terms was reached while loading"));
    }
    (meter.memory[Account::Store], meter.memory[Account::Scratch]) = (symbols.memory(), scratch);
    meter.check().map_err(|stop| stop.error(" while loading"))
}

/// Takes the next number from the counter of directives.
pub(in crate::syntax) fn next_directive(counter: &mut u32) -> Result<DirectiveId> {
    let next =
        counter.checked_add(1).ok_or_else(|| Error::new(ErrorKind::SizeLimit, "there are too many directives"))?;
    Ok(DirectiveId(std::mem::replace(counter, next)))
}
