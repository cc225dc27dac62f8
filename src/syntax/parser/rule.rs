//! Facts, rules and queries.

use smallvec::SmallVec;

use super::aggregate::Side;
use super::literal::Opening;
use super::state::Parser;
use crate::base::reserve;
use crate::error::{ErrorKind, Result};
use crate::symbol::Symbol;
use crate::syntax::ast::{BodyItem, Conditional, Head, Negation, StatementKind};
use crate::syntax::facts::NewFacts;
use crate::syntax::token::Token;

impl Parser<'_> {
    /// Reads a fact whose arguments are symbols, without a tree. Gives the bytes that it takes, or leaves any other
    /// statement unread.
    #[inline]
    pub(super) fn fact(&mut self, facts: &mut NewFacts) -> Result<Option<usize>> {
        let before = self.lexer;
        let fact = if self.at_atom() { self.try_fact(facts)? } else { None };
        if fact.is_none() {
            self.lexer = before;
        }
        Ok(fact)
    }

    #[inline]
    fn try_fact(&mut self, facts: &mut NewFacts) -> Result<Option<usize>> {
        let functor = self.functor("an atom")?;
        let mut arguments: SmallVec<[Symbol; 16]> = SmallVec::new();
        let mut separator = Token::LeftParenthesis;
        while self.eat(separator) {
            if !self.lexer.token.starts_term() {
                return Ok(None);
            }
            self.check_arity(arguments.len())?;
            let Some(symbol) = self.symbol()? else { return Ok(None) };
            arguments.push(symbol);
            separator = Token::Comma;
        }
        let complete = (arguments.is_empty() || self.eat(Token::RightParenthesis)) && self.eat(Token::Dot);
        Ok(complete.then(|| facts.push(functor, &arguments)))
    }

    /// `?` is also an operator, so `atom?` is a query only where no rule can be read.
    pub(super) fn rule_or_query(&mut self) -> Result<StatementKind> {
        let before = self.lexer;
        let error = match self.rule() {
            Err(error) if error.kind() == ErrorKind::Syntax => error,
            result => return result,
        };
        self.lexer = before;
        match self.atom() {
            Ok(atom) if self.eat(Token::QUESTION_MARK) => Ok(StatementKind::Query(atom)),
            Err(stop) if stop.is_resumable() => Err(stop),
            _ => Err(error),
        }
    }

    fn rule(&mut self) -> Result<StatementKind> {
        let head = if self.at(Token::If) { Head::Disjunction(Vec::new()) } else { self.head()? };
        let body = self.optional_body(Token::If, "`:-` or ")?;
        Ok(StatementKind::Rule { head, body })
    }

    fn head(&mut self) -> Result<Head> {
        let start = self.lexer.start;
        if self.lexer.token.starts_aggregate() {
            return self.aggregate(Side::Head, start, None).map(Head::Aggregate);
        }
        if !self.lexer.token.starts_literal() {
            return Err(self.expected("a statement"));
        }
        let negation = self.negation();
        let literal = match self.opening()? {
            Opening::Term(guard) if negation == Negation::None && self.at_guarded_aggregate() => {
                return self.aggregate(Side::Head, start, Some(guard)).map(Head::Aggregate);
            }
            opening => self.finish_literal(start, negation, opening)?,
        };
        let mut elements = vec![Conditional { literal, condition: self.condition()? }];
        while self.eat(Token::Semicolon) || self.eat(Token::Bar) || self.eat(Token::Comma) {
            reserve(&mut elements, 1);
            elements.push(Conditional { literal: self.literal()?, condition: self.condition()? });
        }
        elements.shrink_to_fit();
        Ok(Head::Disjunction(elements))
    }

    /// The full stop, or else the token that opens a body, the body and the full stop.
    pub(super) fn optional_body(&mut self, opener: Token, others: &str) -> Result<Vec<BodyItem>> {
        if self.eat(opener) { self.body() } else { self.full_stop(others).map(|()| Vec::new()) }
    }

    /// A body, which may be empty, and the full stop after it.
    pub(super) fn body(&mut self) -> Result<Vec<BodyItem>> {
        let mut body = Vec::new();
        let mut more = !self.at(Token::Dot);
        while more {
            let item = self.body_item()?;
            more = self.eat(Token::Semicolon) || !matches!(item, BodyItem::Conditional(..)) && self.eat(Token::Comma);
            reserve(&mut body, 1);
            body.push(item);
        }
        self.full_stop("`,` or ")?;
        body.shrink_to_fit();
        Ok(body)
    }

    fn body_item(&mut self) -> Result<BodyItem> {
        let start = self.lexer.start;
        let negation = self.negation();
        let after_negation = self.lexer.start;
        let mut guard = None;
        if !self.lexer.token.starts_aggregate() {
            match self.opening()? {
                Opening::Term(term) if self.at_guarded_aggregate() => guard = Some(term),
                opening => {
                    let literal = self.finish_literal(start, negation, opening)?;
                    return Ok(match self.condition()? {
                        Some(condition) => BodyItem::Conditional(literal, condition),
                        None => BodyItem::Literal(literal),
                    });
                }
            }
        }
        Ok(BodyItem::Aggregate(negation, self.aggregate(Side::Body, after_negation, guard)?))
    }
}
