//! Terms, by operator precedence with explicit stacks.
//!
//! A function whose arguments are all symbols becomes a symbol at once. So ground terms may be as deep as they like,
//! and only the trees that remain are held to [`MAX_NESTING`].

use super::stacks::{Bracket, Group, Infix, Operand, Pending, Stacks};
use super::state::{Context, Parser};
use crate::base::{expect_room, reserve};
use crate::error::{ErrorKind, Result};
use crate::symbol::{Functor, Shape, Symbol};
use crate::syntax::Span;
use crate::syntax::ast::{Chain, Link, MAX_NESTING, Term, TermKind, UnaryOp};
use crate::syntax::token::Token;

impl Parser<'_> {
    /// A text that is the value of a constant.
    pub fn sole_constant(&mut self) -> Result<Term> {
        self.sole(|parser| parser.within(Context::Constant, Self::term))
    }

    /// A text that is a ground term without arithmetic.
    pub fn sole_value(&mut self) -> Result<Symbol> {
        match self.sole(|parser| parser.within(Context::Value, Self::term))? {
            Term { kind: TermKind::Symbol(symbol), .. } => Ok(symbol),
            Term { span, .. } => Err(self.error(ErrorKind::Syntax, span, "expected a ground term without arithmetic")),
        }
    }

    /// A term that is kept in a statement.
    pub(super) fn term(&mut self) -> Result<Term> {
        self.meter.memory[crate::base::Account::Program] += size_of::<Term>();
        Ok(self.expression()?.term)
    }

    /// A term, put under a unary minus.
    pub(super) fn negated_term(&mut self) -> Result<Term> {
        let Operand { term, height } = self.expression()?;
        let span = term.span;
        Ok(self.node(TermKind::Unary(UnaryOp::Minus, Box::new(term)), span, height, 1)?.term)
    }

    /// Reads an argument, and gives its symbol if it is one.
    #[inline]
    pub(super) fn symbol(&mut self) -> Result<Option<Symbol>> {
        self.step(0)?;
        let first = self.lexer;
        self.lexer.advance();
        // Most arguments of facts are one token, and need no stacks.
        let single = match first.token {
            _ if !self.at(Token::Comma) && !self.at(Token::RightParenthesis) => None,
            Token::Number => first.number().and_then(|value| Symbol::from_small(value.try_into().ok()?)),
            Token::Identifier => {
                let name = self.symbols.name(first.text());
                Some(self.symbols.function(Functor { name, negated: false }, &[]))
            }
            _ => None,
        };
        if single.is_some() {
            return Ok(single);
        }
        self.lexer = first;
        Ok(as_symbol(&self.expression()?))
    }

    fn expression(&mut self) -> Result<Operand> {
        self.stacks.pending.clear();
        self.stacks.operands.clear();
        let mut finished = None;
        loop {
            self.step(0)?;
            let Some(operand) = finished else {
                finished = self.primary()?;
                continue;
            };
            let infix = match self.lexer.token {
                Token::Operator(operator) => Some(Infix::Arithmetic(operator)),
                Token::Dots if self.context != Context::Constant => Some(Infix::Interval),
                _ => None,
            };
            let operand = self.reduce(operand, infix)?;
            if infix.is_none() && self.stacks.pending.is_empty() {
                return Ok(operand);
            }
            self.stacks.operands.push(operand);
            finished = match infix {
                Some(infix) => self.postpone(Pending::Infix(infix)),
                None => self.continue_group()?,
            };
        }
    }

    /// Reads an operand, or else something that has to wait for one.
    #[inline]
    fn primary(&mut self) -> Result<Option<Operand>> {
        let start = self.lexer.start;
        let kind = match self.lexer.token {
            Token::Number => self.number(start, 1)?,
            Token::MINUS if self.lexer.next().token == Token::Number => {
                self.lexer.advance();
                self.number(start, -1)?
            }
            Token::Identifier => {
                let name = self.take_name();
                if self.at(Token::LeftParenthesis) {
                    return self.open_group(Bracket::Function(name), start);
                }
                TermKind::Symbol(self.symbols.function(Functor { name, negated: false }, &[]))
            }
            Token::String => {
                let text = self.take_string()?;
                TermKind::Symbol(self.symbols.string(&text))
            }
            Token::Variable | Token::Anonymous if matches!(self.context, Context::Constant | Context::Value) => {
                return Err(self.expected("a term without variables"));
            }
            Token::Variable => TermKind::Variable(self.take_name()),
            Token::Anonymous => self.take(TermKind::Anonymous),
            Token::Infimum => self.take(TermKind::Symbol(Symbol::INFIMUM)),
            Token::Supremum => self.take(TermKind::Symbol(Symbol::SUPREMUM)),
            Token::MINUS => return Ok(self.postpone(Pending::Prefix(UnaryOp::Minus, start))),
            Token::Tilde => return Ok(self.postpone(Pending::Prefix(UnaryOp::Complement, start))),
            Token::LeftParenthesis => return self.open_group(Bracket::Tuple, start),
            Token::Bar => return self.open_group(Bracket::Absolute, start),
            Token::At => {
                self.lexer.advance();
                let name = self.name("the name of a function")?;
                if self.at(Token::LeftParenthesis) {
                    return self.open_group(Bracket::Call(name), start);
                }
                TermKind::Call(name, Vec::new())
            }
            Token::Random | Token::Restarts if self.context != Context::Directive => {
                let message = format!("`{}` is only allowed in a `#heuristic` without a modifier", self.lexer.text());
                return Err(self.error(ErrorKind::Syntax, self.token_span(), message));
            }
            Token::Restarts => self.take(TermKind::Restarts),
            Token::Random => {
                self.lexer.advance();
                if !self.at(Token::LeftParenthesis) {
                    return Err(self.expected("`(`"));
                }
                return self.open_group(Bracket::Random, start);
            }
            _ => return Err(self.expected("a term")),
        };
        Ok(Some(leaf(kind, self.span_from(start))))
    }

    fn take(&mut self, kind: TermKind) -> TermKind {
        self.lexer.advance();
        kind
    }

    fn postpone(&mut self, pending: Pending) -> Option<Operand> {
        self.stacks.pending.push(pending);
        self.lexer.advance();
        None
    }

    #[inline]
    fn number(&mut self, start: usize, sign: i128) -> Result<TermKind> {
        let value = self.lexer.number().and_then(|value| i64::try_from(sign * i128::from(value)).ok());
        self.lexer.advance();
        match value {
            Some(value) => Ok(TermKind::Symbol(self.symbols.integer(value))),
            None => Err(self.error(ErrorKind::Overflow, self.span_from(start), "overflow: integers have 64 bits")),
        }
    }

    /// Applies the waiting operators that bind before the next one, or all those inside the innermost bracket.
    #[inline]
    fn reduce(&mut self, mut operand: Operand, next: Option<Infix>) -> Result<Operand> {
        loop {
            operand = match self.stacks.pending.last() {
                Some(&Pending::Prefix(operator, start)) => self.unary(operator, operand, self.span_from(start))?,
                Some(&Pending::Infix(infix)) if next.is_none_or(|next| infix.binds_before(next)) => {
                    self.binary(infix, operand)?
                }
                _ => return Ok(operand),
            };
            self.stacks.pending.pop();
        }
    }

    fn unary(&mut self, operator: UnaryOp, operand: Operand, span: Span) -> Result<Operand> {
        if (self.context, operator) == (Context::Value, UnaryOp::Minus)
            && let Some(symbol) = as_symbol(&operand)
            && let Shape::Function(Functor { name, negated }, arguments) = self.symbols.shape(symbol)
        {
            let arguments = arguments.to_vec();
            let symbol = self.symbols.function(Functor { name, negated: !negated }, &arguments);
            return Ok(leaf(TermKind::Symbol(symbol), span));
        }
        self.node(TermKind::Unary(operator, Box::new(operand.term)), span, operand.height, 1)
    }

    /// An operation on the result of another makes that one longer, not deeper.
    fn binary(&mut self, infix: Infix, right: Operand) -> Result<Operand> {
        let left = self.stacks.operands.pop().expect("an infix operator has its left operand on the stack");
        let span = Span { end: right.term.span.end, ..left.term.span };
        let (kind, left_height, added) = match (infix, left.term.kind) {
            (Infix::Arithmetic(operator), TermKind::Chain(mut chain)) => {
                if chain.operands.len() == chain.operands.capacity() {
                    expect_room(2 * chain.operands.len() * (size_of::<Term>() + size_of::<Link>()));
                }
                chain.operands.push(right.term);
                chain.links.push(Link { operator, span });
                (TermKind::Chain(chain), left.height - 1, 2)
            }
            (Infix::Arithmetic(operator), kind) => {
                let operands = [Term { kind, span: left.term.span }, right.term].into();
                let chain = Chain { operands, links: [Link { operator, span }].into() };
                (TermKind::Chain(Box::new(chain)), left.height, 3)
            }
            (Infix::Interval, TermKind::Interval(mut bounds)) => {
                reserve(&mut bounds, 1);
                bounds.push(right.term);
                (TermKind::Interval(bounds), left.height - 1, 2)
            }
            (Infix::Interval, kind) => {
                (TermKind::Interval(vec![Term { kind, span: left.term.span }, right.term]), left.height, 2)
            }
        };
        self.node(kind, span, left_height.max(right.height), added)
    }

    /// Makes an inner node, given the height of its tallest child, and how many terms it takes the room of.
    fn node(&mut self, kind: TermKind, span: Span, height: usize, terms: usize) -> Result<Operand> {
        if height >= MAX_NESTING {
            let message = format!("a term with variables or operators is nested more than {MAX_NESTING} deep");
            return Err(self.error(ErrorKind::SizeLimit, span, message));
        }
        self.step(16 + terms * size_of::<Term>())?;
        Ok(Operand { term: Term { kind, span }, height: height + 1 })
    }

    /// Makes an inner node of the operands from this position on.
    fn gather(&mut self, first: usize, span: Span, kind: impl FnOnce(Vec<Term>) -> TermKind) -> Result<Operand> {
        let height = self.stacks.operands[first..].iter().map(|operand| operand.height).max().unwrap_or(0);
        let terms: Vec<Term> = self.stacks.operands.drain(first..).map(|operand| operand.term).collect();
        let children = terms.len();
        self.node(kind(terms), span, height, children)
    }

    fn open_group(&mut self, bracket: Bracket, start: usize) -> Result<Option<Operand>> {
        let first = self.stacks.operands.len();
        self.postpone(Pending::Group(Group { bracket, start, alternatives: first, arguments: first }));
        self.continue_group()
    }

    /// Reads the punctuation after an opening bracket or an argument. Gives the group's term if it ends there.
    fn continue_group(&mut self) -> Result<Option<Operand>> {
        loop {
            let Some(&Pending::Group(group)) = self.stacks.pending.last() else {
                unreachable!("operators are reduced before their bracket goes on")
            };
            let count = self.stacks.operands.len() - group.arguments;
            let (closer, expected) = match group.bracket {
                Bracket::Absolute => (Token::Bar, "an operator or `|`"),
                _ => (Token::RightParenthesis, "`,` or `)`"),
            };
            let tuple = group.bracket == Bracket::Tuple;
            let comma = group.bracket != Bracket::Absolute && (count > 0 || tuple) && self.eat(Token::Comma);
            let ends = self.at(closer) || self.at(Token::Semicolon) && self.context != Context::Constant;
            let needs_term = match (count, comma) {
                (0, false) => !ends || matches!(group.bracket, Bracket::Absolute | Bracket::Random),
                (1.., true) => !(ends && tuple),
                _ => false,
            };
            if needs_term {
                return self.check_arity(count).map(|()| None);
            }
            if !ends {
                return Err(self.expected(expected));
            }
            let closed = self.at(closer);
            self.lexer.advance();
            self.stacks.pending.pop();
            let span = self.span_from(group.start);
            let alternative = self.alternative(group, span, comma)?;
            if closed && group.alternatives == group.arguments {
                return Ok(Some(alternative));
            }
            self.stacks.operands.push(alternative);
            if closed {
                return self.gather(group.alternatives, span, TermKind::Pool).map(Some);
            }
            self.stacks.pending.push(Pending::Group(Group { arguments: self.stacks.operands.len(), ..group }));
            self.step(0)?;
        }
    }

    /// Makes a term of a group's last list of arguments, which may have ended in a comma.
    fn alternative(&mut self, group: Group, span: Span, comma: bool) -> Result<Operand> {
        let first = group.arguments;
        let name = match group.bracket {
            Bracket::Call(name) => return self.gather(first, span, |terms| TermKind::Call(name, terms)),
            Bracket::Random => return self.gather(first, span, TermKind::Random),
            Bracket::Function(name) => name,
            Bracket::Tuple if comma || self.stacks.operands.len() != first + 1 => self.symbols.name(""),
            Bracket::Tuple | Bracket::Absolute => {
                let mut operand = self.stacks.operands.pop().expect("the list has one term");
                if group.bracket == Bracket::Absolute {
                    return self.unary(UnaryOp::Absolute, operand, span);
                }
                if group.alternatives == first && self.source.text[..span.end as usize].ends_with(')') {
                    operand.term.span = span;
                    if let TermKind::Chain(chain) = &mut operand.term.kind {
                        chain.links.last_mut().expect("a chain has a link").span = span;
                    }
                }
                return Ok(operand);
            }
        };
        let Stacks { operands, row, .. } = &mut self.stacks;
        row.clear();
        row.extend(operands[first..].iter().map_while(as_symbol));
        if first + row.len() < operands.len() {
            return self.gather(first, span, |terms| TermKind::Function(name, terms));
        }
        operands.truncate(first);
        Ok(leaf(TermKind::Symbol(self.symbols.function(Functor { name, negated: false }, row)), span))
    }
}

fn leaf(kind: TermKind, span: Span) -> Operand {
    Operand { term: Term { kind, span }, height: 1 }
}

fn as_symbol(operand: &Operand) -> Option<Symbol> {
    if let TermKind::Symbol(symbol) = operand.term.kind { Some(symbol) } else { None }
}
