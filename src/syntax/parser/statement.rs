//! The loop over a text's statements, and the statements that open with a keyword.

use std::sync::Arc;

use super::state::{Break, Context, Output, Parser, next_directive};
use crate::error::{ErrorKind, Result};
use crate::symbol::MAX_ARITY;
use crate::syntax::Span;
use crate::syntax::ast::{BodyItem, Comparison, Part, Signature, Statement, StatementKind, Term};
use crate::syntax::decode::looks_binary;
use crate::syntax::token::{Keyword, Token};

impl Parser<'_> {
    /// Parses from an offset to the end of the text, or to the end of the next `#include` or `#program`. A statement
    /// with a fault goes to the output's errors, and reading goes on after it.
    pub fn statements(&mut self, offset: usize, output: &mut Output) -> Result<Option<(Break, Span)>> {
        self.seek(offset);
        while !self.at(Token::End) {
            let start = self.lexer.start;
            match self.break_or_statement(output) {
                Ok(None) => {}
                Ok(Some(reason)) => return Ok(Some((reason, self.span_from(start)))),
                Err(error) if error.kind() == ErrorKind::Syntax && looks_binary(&self.source.text) => {
                    let message = "this is a binary file, or UTF-16 without a byte-order mark: save it as UTF-8";
                    return Err(self.error(ErrorKind::Syntax, Span { source: self.id, start: 0, end: 0 }, message));
                }
                Err(error) => {
                    output.errors.note(error)?;
                    self.skip_statement(start)?;
                }
            }
        }
        self.check_limits().map(|()| None)
    }

    #[inline]
    fn break_or_statement(&mut self, output: &mut Output) -> Result<Option<Break>> {
        let start = self.lexer.start;
        if let Some(facts) = &mut output.facts
            && let Some(bytes) = self.fact(facts)?
        {
            self.step(bytes)?;
        } else if self.eat(Token::Keyword(Keyword::Program)) {
            return Ok(Some(Break::Part(self.program_part()?)));
        } else if self.eat(Token::Keyword(Keyword::Include)) {
            return self.include(start).map(Some);
        } else if self.eat(Token::Keyword(Keyword::Script)) {
            return self.script(start, output.keeps_scripts).map(Some);
        } else if let Some(kind) = self.statement(output)? {
            output.statements.push(Arc::new(Statement { kind, span: self.span_from(start) }));
            self.step(size_of::<Statement>() + 48)?;
        }
        Ok(None)
    }

    /// Moves past the statement that starts here, to where no further error is likely to be an echo of its own. A
    /// full stop ends it only before a gap, unlike the one in `p(1.5)`.
    fn skip_statement(&mut self, start: usize) -> Result<()> {
        self.seek(start);
        let mut in_bracket = false;
        while !self.at(Token::End) {
            self.step(0)?;
            let token = self.lexer.token;
            self.lexer.advance();
            match token {
                Token::Dot if self.at(Token::LeftBracket) => in_bracket = true,
                Token::Dot if self.lexer.start > self.lexer.previous_end => break,
                Token::RightBracket if in_bracket => break,
                _ => {}
            }
        }
        Ok(())
    }

    /// Reads a statement. Those that do not make exactly one [`Statement`] give nothing, and write what they do make.
    fn statement(&mut self, output: &mut Output) -> Result<Option<StatementKind>> {
        if self.eat(Token::WeakIf) {
            return self.weak_constraint().map(Some);
        }
        let Token::Keyword(keyword) = self.lexer.token else { return self.rule_or_query().map(Some) };
        let (span, word) = (self.token_span(), self.lexer.text());
        self.lexer.advance();
        Ok(Some(match keyword {
            Keyword::Heuristic => self.heuristic(next_directive(output.directives)?)?,
            Keyword::Const => self.constant()?,
            Keyword::Show => self.show()?,
            Keyword::Project => self.project()?,
            Keyword::External => self.external()?,
            Keyword::Defined => StatementKind::Defined(self.signature()?),
            Keyword::Minimize | Keyword::Maximize => return self.optimization(keyword, output).map(|()| None),
            Keyword::Edge => return self.edges(span, output).map(|()| None),
            Keyword::Script | Keyword::Theory | Keyword::Include | Keyword::Program => {
                return Err(self.unsupported(span, &format!("`{word}`")));
            }
        }))
    }

    fn include(&mut self, start: usize) -> Result<Break> {
        if self.eat(Token::Comparison(Comparison::Less)) {
            if self.lexer.text() != "incmode" {
                return Err(self.unsupported(self.span_from(start), &format!("`#include <{}>`", self.quoted_text())));
            }
            self.lexer.advance();
            self.expect(Token::Comparison(Comparison::Greater), "`>`")?;
            return self.full_stop("").map(|()| Break::Incmode);
        }
        if !self.at(Token::String) {
            return Err(self.expected("the path of a file, in quotes"));
        }
        let path = self.take_string()?.into_owned();
        self.full_stop("")?;
        Ok(Break::Include(path))
    }

    fn script(&mut self, start: usize, is_kept: bool) -> Result<Break> {
        if !is_kept {
            let message = "`#script` is not supported here: the Python package's command and `hunch.clingo` run Python";
            return Err(self.error(ErrorKind::Unsupported, self.span_from(start), message));
        }
        self.expect(Token::LeftParenthesis, "`(`")?;
        let language = self.lexer.start..self.lexer.end;
        self.expect(Token::Identifier, "the language of the script")?;
        self.expect(Token::RightParenthesis, "`)`")?;
        let (first, text) = (self.lexer.previous_end, &self.source.text);
        let mut ends =
            text[first..].match_indices("#end").map(|(place, word)| first + place..first + place + word.len());
        let Some(end) = ends.find(|end| text[end.end..].trim_ascii_start().starts_with('.')) else {
            return Err(self.error(ErrorKind::Syntax, self.span_from(start), "this script has no `#end.`"));
        };
        self.seek(end.end);
        self.full_stop("")?;
        Ok(Break::Script { language, code: first..end.start })
    }

    fn program_part(&mut self) -> Result<Option<Part>> {
        let (name, mut parameters) = (self.name("the name of a program part")?, Vec::new());
        if self.eat(Token::LeftParenthesis) && !self.eat(Token::RightParenthesis) {
            parameters = self.separated(Token::Comma, |parser| parser.name("the name of a parameter"))?;
            self.expect(Token::RightParenthesis, "`,` or `)`")?;
        }
        self.step(size_of::<Part>() + size_of_val(&*parameters))?;
        self.full_stop("")?;
        Ok((self.symbols.text(name) != "base" || !parameters.is_empty()).then_some(Part { name, parameters }))
    }

    fn constant(&mut self) -> Result<StatementKind> {
        let name = self.name("the name of a constant")?;
        self.expect(Token::Comparison(Comparison::Equal), "`=`")?;
        let value = self.within(Context::Constant, Self::term)?;
        self.full_stop("an operator or ")?;
        let mut overrides = false;
        if self.eat(Token::LeftBracket) {
            overrides = match self.lexer.text() {
                "default" => false,
                "override" => true,
                _ => return Err(self.expected("`default` or `override`")),
            };
            self.lexer.advance();
            self.expect(Token::RightBracket, "`]`")?;
        }
        Ok(StatementKind::Const { name, value, overrides })
    }

    /// Whether `name/arity.` follows. Anything longer is a term with a division.
    fn at_signature(&self) -> bool {
        let mut ahead = if self.at(Token::MINUS) { self.lexer.next() } else { self.lexer };
        let signature = [Token::Identifier, Token::SLASH, Token::Number].into_iter().all(|token| {
            let found = ahead.token == token;
            ahead.advance();
            found
        });
        signature && !matches!(ahead.token, Token::Colon | Token::Operator(_) | Token::Dots)
    }

    /// A signature and the full stop after it.
    fn signature(&mut self) -> Result<Signature> {
        let functor = self.functor("the name of a predicate")?;
        self.expect(Token::SLASH, "`/` and an arity")?;
        if !self.at(Token::Number) {
            return Err(self.expected("an arity"));
        }
        let arity = self.lexer.number().and_then(|arity| usize::try_from(arity).ok());
        let Some(arity) = arity.filter(|&arity| arity <= MAX_ARITY) else {
            let message = format!("an arity above {MAX_ARITY} is not supported");
            return Err(self.error(ErrorKind::SizeLimit, self.token_span(), message));
        };
        self.lexer.advance();
        self.full_stop("")?;
        Ok(Signature { functor, arity })
    }

    fn show(&mut self) -> Result<StatementKind> {
        Ok(if self.eat(Token::Dot) {
            StatementKind::ShowSignature(None)
        } else if self.at_signature() {
            StatementKind::ShowSignature(Some(self.signature()?))
        } else {
            StatementKind::ShowTerm { term: self.term()?, body: self.optional_body(Token::Colon, "`:` or ")? }
        })
    }

    fn project(&mut self) -> Result<StatementKind> {
        Ok(if self.at_signature() {
            StatementKind::ProjectSignature(self.signature()?)
        } else {
            StatementKind::ProjectAtom { atom: self.atom()?, body: self.optional_body(Token::Colon, "`:` or ")? }
        })
    }

    fn external(&mut self) -> Result<StatementKind> {
        let atom = self.atom()?;
        let body = self.optional_body(Token::Colon, "`:` or ")?;
        let mut value = None;
        if self.eat(Token::LeftBracket) {
            value = Some(self.term()?);
            self.expect(Token::RightBracket, "`]`")?;
        }
        Ok(StatementKind::External { atom, body, value })
    }

    fn edges(&mut self, keyword: Span, output: &mut Output) -> Result<()> {
        self.expect(Token::LeftParenthesis, "`(`")?;
        let mut pairs = Vec::new();
        while pairs.is_empty() || self.eat(Token::Semicolon) {
            let from = self.term()?;
            self.expect(Token::Comma, "`,` and a second node")?;
            pairs.push([from, self.term()?]);
        }
        self.expect(Token::RightParenthesis, "`;` or `)`")?;
        let body = self.optional_body(Token::Colon, "`:` or ")?;
        let span = self.span_from(keyword.start as usize);
        for ends in pairs {
            output
                .statements
                .push(Arc::new(Statement { kind: StatementKind::Edge { ends, body: body.clone() }, span }));
            self.step(size_of::<Statement>() + 48 + size_of_val(&*body))?;
        }
        Ok(())
    }

    /// `@` and the term after it, if there is an `@`.
    pub(super) fn priority(&mut self) -> Result<Option<Term>> {
        self.eat(Token::At).then(|| self.term()).transpose()
    }

    /// What follows the weight and priority of a cost.
    fn cost_tuple(&mut self) -> Result<Vec<Term>> {
        if self.eat(Token::Comma) { self.terms() } else { Ok(Vec::new()) }
    }

    fn weak_constraint(&mut self) -> Result<StatementKind> {
        let body = self.body()?;
        self.expect(Token::LeftBracket, "`[` and a weight")?;
        let (weight, priority, tuple) = (self.term()?, self.priority()?, self.cost_tuple()?);
        self.expect(Token::RightBracket, "`,` or `]`")?;
        Ok(StatementKind::Cost { weight, priority, tuple, body })
    }

    fn optimization(&mut self, keyword: Keyword, output: &mut Output) -> Result<()> {
        self.expect(Token::LeftBrace, "`{`")?;
        self.elements(|parser| {
            let start = parser.lexer.start;
            let weight = if keyword == Keyword::Maximize { parser.negated_term()? } else { parser.term()? };
            let (priority, tuple) = (parser.priority()?, parser.cost_tuple()?);
            let body = parser.condition()?.into_iter().flatten().map(BodyItem::Literal).collect();
            let kind = StatementKind::Cost { weight, priority, tuple, body };
            output.statements.push(Arc::new(Statement { kind, span: parser.span_from(start) }));
            parser.step(size_of::<Statement>() + 48)
        })?;
        self.step(0)?;
        self.full_stop("")
    }
}
