//! `#heuristic`, in the form that reads the partial assignment and in clingo's form with a modifier.

use super::state::{Context, Parser};
use crate::error::{ErrorKind, Result};
use crate::report::DirectiveId;
use crate::syntax::ast::{Directive, Signs, Statement, StatementKind};
use crate::syntax::token::{Keyword, Token};

const TRUE: Signs = Signs { t: true, m: false, f: false };
const FALSE: Signs = Signs { t: false, m: false, f: true };

impl Parser<'_> {
    /// A text that is one directive.
    pub fn sole_directive(&mut self, id: DirectiveId) -> Result<Statement> {
        self.sole(|parser| {
            let start = parser.lexer.start;
            parser.expect(Token::Keyword(Keyword::Heuristic), "`#heuristic`")?;
            Ok(Statement { kind: parser.heuristic(id)?, span: parser.span_from(start) })
        })
    }

    /// What follows `#heuristic`.
    pub(super) fn heuristic(&mut self, id: DirectiveId) -> Result<StatementKind> {
        if self.has_modifier()? { self.modifier(id) } else { self.within(Context::Directive, |p| p.directive(id)) }
    }

    /// Looks ahead for a comma in the bracket, which decides what a `-` before an atom means.
    fn has_modifier(&mut self) -> Result<bool> {
        let mut ahead = self.lexer;
        let (mut in_bracket, mut depth) = (false, 0_isize);
        loop {
            self.step(0)?;
            match ahead.token {
                Token::Dot if !in_bracket && ahead.next().token == Token::LeftBracket => {
                    (in_bracket, depth) = (true, 0)
                }
                Token::Dot | Token::RightBracket | Token::End | Token::Invalid(_) => return Ok(false),
                Token::Comma if in_bracket && depth == 0 => return Ok(true),
                Token::LeftParenthesis => depth += 1,
                Token::RightParenthesis => depth -= 1,
                _ => {}
            }
            ahead.advance();
        }
    }

    fn modifier(&mut self, id: DirectiveId) -> Result<StatementKind> {
        if !self.at_atom() {
            return Err(self.expected("an atom, which has no sign when the bracket has a modifier"));
        }
        let atom = self.atom()?;
        let body = self.optional_body(Token::Colon, "`:` or ")?;
        self.expect(Token::LeftBracket, "`[`")?;
        let (weight, priority) = (self.term()?, self.priority()?);
        self.expect(Token::Comma, "`,`")?;
        let modifier = self.term()?;
        self.expect(Token::RightBracket, "`]`")?;
        Ok(StatementKind::Modifier { id, atom, body, weight, priority, modifier })
    }

    fn directive(&mut self, id: DirectiveId) -> Result<StatementKind> {
        let sign = self.token_span();
        let value = match self.signs() {
            None | Some(TRUE) => true,
            Some(FALSE) => false,
            Some(_) => return Err(self.error(ErrorKind::Syntax, sign, "expected `T` or `F` as the sign of a head")),
        };
        let head = self.atom()?;
        let condition = self.optional_body(Token::Colon, "`:` or ")?;
        let (mut weight, mut level) = (None, None);
        if self.eat(Token::LeftBracket) {
            (weight, level) = (Some(self.term()?), self.priority()?);
            self.expect(Token::RightBracket, if level.is_some() { "`]`" } else { "`@` or `]`" })?;
        }
        Ok(StatementKind::Directive(Directive { id, head, value, condition, weight, level }))
    }

    /// Reads a sign, if one stands before what looks like an atom. `T-n < 3` looks so too, and the caller goes back.
    pub(super) fn signs(&mut self) -> Option<Signs> {
        let before = self.lexer;
        let letters = before.text();
        let signs = match before.token {
            Token::PLUS => TRUE,
            Token::MINUS => FALSE,
            Token::Variable if letters.bytes().all(|letter| b"TMF".contains(&letter)) => {
                Signs { t: letters.contains('T'), m: letters.contains('M'), f: letters.contains('F') }
            }
            _ => return None,
        };
        self.lexer.advance();
        if !self.at_atom() {
            self.lexer = before;
            return None;
        }
        Some(signs)
    }
}
