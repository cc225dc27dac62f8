//! Atoms, literals and conditions.

use super::state::{Context, Parser};
use crate::error::Result;
use crate::symbol::Functor;
use crate::syntax::ast::{Atom, Literal, LiteralKind, Negation, Term};
use crate::syntax::token::Token;

/// What a literal starts with, after any `not`.
pub(super) enum Opening {
    Literal(LiteralKind),
    /// The first term of a comparison, or the left guard of an aggregate.
    Term(Term),
}

impl Parser<'_> {
    pub(super) fn at_atom(&self) -> bool {
        self.at(Token::Identifier) || self.at(Token::MINUS) && self.lexer.next().token == Token::Identifier
    }

    pub(super) fn functor(&mut self, expected: &str) -> Result<Functor> {
        let negated = self.eat(Token::MINUS);
        Ok(Functor { name: self.name(expected)?, negated })
    }

    pub(super) fn atom(&mut self) -> Result<Atom> {
        let start = self.lexer.start;
        let functor = self.functor("an atom")?;
        let mut arguments = vec![Vec::new()];
        if self.eat(Token::LeftParenthesis) {
            arguments = self.separated(Token::Semicolon, |parser| {
                parser.step(48)?;
                let empty = parser.at(Token::Semicolon) || parser.at(Token::RightParenthesis);
                if empty { Ok(Vec::new()) } else { parser.terms() }
            })?;
            self.expect(Token::RightParenthesis, "`,` or `)`")?;
        }
        Ok(Atom { functor, arguments, span: self.span_from(start) })
    }

    /// One or more terms with commas between them.
    pub(super) fn terms(&mut self) -> Result<Vec<Term>> {
        let mut count = 0;
        self.separated(Token::Comma, |parser| {
            parser.check_arity(count)?;
            count += 1;
            parser.term()
        })
    }

    pub(super) fn negation(&mut self) -> Negation {
        match self.eat(Token::Not) {
            true if self.eat(Token::Not) => Negation::NotNot,
            true => Negation::Not,
            false => Negation::None,
        }
    }

    pub(super) fn literal(&mut self) -> Result<Literal> {
        let start = self.lexer.start;
        let negation = self.negation();
        let opening = self.opening()?;
        self.finish_literal(start, negation, opening)
    }

    pub(super) fn opening(&mut self) -> Result<Opening> {
        let before = self.lexer;
        match before.token {
            Token::Boolean(value) => {
                self.lexer.advance();
                return Ok(Opening::Literal(LiteralKind::Boolean(value)));
            }
            Token::AMPERSAND if before.next().token == Token::Identifier => {
                self.lexer.advance();
                let what = format!("the theory atom `&{}`", self.quoted_text());
                self.lexer.advance();
                return Err(self.unsupported(self.span_from(before.start), &what));
            }
            _ => {}
        }
        let signs = if self.context == Context::Directive { self.signs() } else { None };
        if self.at_atom() {
            let atom = self.atom()?;
            if !self.lexer.token.follows_term() {
                return Ok(Opening::Literal(LiteralKind::Atom(atom, signs)));
            }
        }
        self.lexer = before;
        if before.token.starts_term() { self.term().map(Opening::Term) } else { Err(self.expected("a literal")) }
    }

    pub(super) fn finish_literal(&mut self, start: usize, negation: Negation, opening: Opening) -> Result<Literal> {
        self.step(size_of::<Literal>() + 80)?;
        let kind = match opening {
            Opening::Literal(kind) => kind,
            Opening::Term(first) => {
                let mut links = Vec::with_capacity(1);
                while let Token::Comparison(comparison) = self.lexer.token {
                    self.lexer.advance();
                    links.push((comparison, self.term()?));
                }
                if links.is_empty() {
                    return Err(self.expected("a comparison, since what precedes is no atom"));
                }
                LiteralKind::Comparison(first, links)
            }
        };
        Ok(Literal { negation, kind, span: self.span_from(start) })
    }

    /// A colon and the literals after it, if there is a colon.
    pub(super) fn condition(&mut self) -> Result<Option<Vec<Literal>>> {
        if !self.eat(Token::Colon) {
            return Ok(None);
        }
        if !self.lexer.token.starts_literal() {
            return Ok(Some(Vec::new()));
        }
        self.separated(Token::Comma, Self::literal).map(Some)
    }
}
