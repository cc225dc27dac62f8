//! Aggregates and choices.

use super::state::{Context, Parser};
use crate::error::Result;
use crate::syntax::ast::{Aggregate, Comparison, Element, Function, Guard, Term};
use crate::syntax::token::Token;

/// The side of a rule that is being read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Head,
    Body,
}

impl Parser<'_> {
    /// Whether an aggregate follows, so that the term just read is its left guard.
    pub(super) fn at_guarded_aggregate(&self) -> bool {
        let lexer = if matches!(self.lexer.token, Token::Comparison(_)) { self.lexer.next() } else { self.lexer };
        lexer.token.starts_aggregate()
    }

    /// The rest of an aggregate, after the term of its left guard if it has one.
    pub(super) fn aggregate(&mut self, side: Side, start: usize, left: Option<Term>) -> Result<Aggregate> {
        let mut guards = Vec::new();
        if let Some(term) = left {
            guards.push(Guard { comparison: self.guard_comparison().swapped(), term });
        }
        let mut function = None;
        if let Token::Aggregate(named) = self.lexer.token {
            self.lexer.advance();
            function = Some(named);
        }
        self.expect(Token::LeftBrace, "`{`")?;
        let doubled = self.context == Context::Directive && self.eat(Token::LeftBrace);
        let elements = self.elements(|parser| match function {
            Some(_) => parser.tuple_element(side),
            None => parser.literal_element(),
        })?;
        if doubled {
            self.expect(Token::RightBrace, "a second `}`")?;
        }
        if matches!(self.lexer.token, Token::Comparison(_)) || self.lexer.token.starts_term() {
            guards.push(Guard { comparison: self.guard_comparison(), term: self.term()? });
        }
        self.step(2 * size_of::<Aggregate>())?;
        guards.shrink_to_fit();
        Ok(Aggregate { function: function.unwrap_or(Function::Count), elements, guards, span: self.span_from(start) })
    }

    /// What follows an opening brace, with the closing one.
    pub(super) fn elements<T>(&mut self, element: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let elements = if self.at(Token::RightBrace) { Vec::new() } else { self.separated(Token::Semicolon, element)? };
        self.expect(Token::RightBrace, "`;` or `}`")?;
        Ok(elements)
    }

    /// A guard without a comparison means `<=`.
    fn guard_comparison(&mut self) -> Comparison {
        let Token::Comparison(comparison) = self.lexer.token else { return Comparison::LessEqual };
        self.lexer.advance();
        comparison
    }

    fn literal_element(&mut self) -> Result<Element> {
        self.step(size_of::<Element>())?;
        Ok(Element { tuple: None, literal: Some(self.literal()?), condition: self.condition()?.unwrap_or_default() })
    }

    fn tuple_element(&mut self, side: Side) -> Result<Element> {
        self.step(size_of::<Element>())?;
        let tuple = if self.at(Token::Colon) { Vec::new() } else { self.terms()? };
        let mut literal = None;
        if side == Side::Head {
            self.expect(Token::Colon, "`:` and the literal that the element derives")?;
            literal = Some(self.literal()?);
        }
        Ok(Element { tuple: Some(tuple), literal, condition: self.condition()?.unwrap_or_default() })
    }
}
