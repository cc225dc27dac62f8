//! Cuts a text into tokens.

use super::ast::{BinaryOp, Comparison, Function};
use super::token::{Flaw, Token};

/// A cursor on one token. It is `Copy`, which is how the parser looks ahead and goes back.
#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    text: &'a str,
    pub token: Token,
    pub start: usize,
    pub end: usize,
    /// Where the token before this one ends.
    pub previous_end: usize,
}

impl<'a> Lexer<'a> {
    /// A cursor on the first token at or after the offset.
    pub fn new(text: &'a str, offset: usize) -> Self {
        Self { text, token: Token::End, start: offset, end: offset, previous_end: offset }.next()
    }

    pub fn text(&self) -> &'a str {
        &self.text[self.start..self.end]
    }

    /// A cursor on the next token.
    pub fn next(mut self) -> Self {
        self.advance();
        self
    }

    pub fn advance(&mut self) {
        self.previous_end = self.end;
        self.token = loop {
            self.start = self.end;
            if let Some(token) = self.scan() {
                break token;
            }
        };
    }

    /// Reads a token, or else a stretch of white space or a comment.
    #[inline]
    fn scan(&mut self) -> Option<Token> {
        let Some(first) = self.peek() else { return Some(Token::End) };
        self.end += 1;
        Some(match first {
            b' ' | b'\t' | b'\n' | b'\r' | b'\x0c' => return None,
            b'a'..=b'z' => self.word(Token::Identifier),
            b'A'..=b'Z' => self.word(Token::Variable),
            b'_' | b'\'' => self.prefixed_word(first),
            b'0' => self.prefixed_number(),
            b'1'..=b'9' => {
                self.skip(|byte| byte.is_ascii_digit());
                Token::Number
            }
            b'"' => self.string(),
            b'%' if self.eat(b'*') => return self.block_comment(),
            b'%' => return self.line_comment(),
            b'#' if self.eat(b'!') => return self.line_comment(),
            b'#' => self.keyword(),
            b'(' => Token::LeftParenthesis,
            b')' => Token::RightParenthesis,
            b'{' => Token::LeftBrace,
            b'}' => Token::RightBrace,
            b'[' => Token::LeftBracket,
            b']' => Token::RightBracket,
            b',' => Token::Comma,
            b';' => Token::Semicolon,
            b':' if self.eat(b'-') => Token::If,
            b':' if self.eat(b'~') => Token::WeakIf,
            b':' => Token::Colon,
            b'.' if self.eat(b'.') => Token::Dots,
            b'.' => Token::Dot,
            b'@' => Token::At,
            b'|' => Token::Bar,
            b'~' => Token::Tilde,
            b'+' => Token::PLUS,
            b'-' => Token::MINUS,
            b'*' if self.eat(b'*') => Token::Operator(BinaryOp::Power),
            b'*' => Token::Operator(BinaryOp::Multiply),
            b'/' => Token::SLASH,
            b'\\' => Token::Operator(BinaryOp::Modulo),
            b'&' => Token::AMPERSAND,
            b'?' => Token::QUESTION_MARK,
            b'^' => Token::Operator(BinaryOp::Xor),
            b'<' if self.eat(b'=') => Token::Comparison(Comparison::LessEqual),
            b'<' if self.eat(b'>') => Token::Comparison(Comparison::NotEqual),
            b'<' => Token::Comparison(Comparison::Less),
            b'>' if self.eat(b'=') => Token::Comparison(Comparison::GreaterEqual),
            b'>' => Token::Comparison(Comparison::Greater),
            b'!' if self.eat(b'=') => Token::Comparison(Comparison::NotEqual),
            b'=' => {
                self.eat(b'=');
                Token::Comparison(Comparison::Equal)
            }
            _ => {
                self.skip(|byte| (0x80..0xc0).contains(&byte));
                // Concatenated files bring their byte-order marks along.
                return (self.text() != "\u{feff}").then_some(Token::Invalid(Flaw::Character));
            }
        })
    }

    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.end).copied()
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.end += usize::from(found);
        found
    }

    #[inline]
    fn skip(&mut self, accept: impl Fn(u8) -> bool) {
        self.end += self.text.as_bytes()[self.end..].iter().take_while(|&&byte| accept(byte)).count();
    }

    #[inline]
    fn word(&mut self, token: Token) -> Token {
        self.skip(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\''));
        if &self.text.as_bytes()[self.start..self.end] == b"not" { Token::Not } else { token }
    }

    /// After underscores and primes, the first letter tells a name from a variable.
    fn prefixed_word(&mut self, first: u8) -> Token {
        self.skip(|byte| matches!(byte, b'_' | b'\''));
        match self.peek() {
            Some(b'a'..=b'z') => self.word(Token::Identifier),
            Some(b'A'..=b'Z') => self.word(Token::Variable),
            _ => {
                self.end = self.start + 1;
                if first == b'_' { Token::Anonymous } else { Token::Invalid(Flaw::Character) }
            }
        }
    }

    fn prefixed_number(&mut self) -> Token {
        let radix = match self.peek() {
            Some(b'0'..=b'9') => {
                self.skip(|byte| byte.is_ascii_digit());
                return Token::Invalid(Flaw::LeadingZero);
            }
            Some(letter) => radix_of(letter),
            None => None,
        };
        if let Some(radix) = radix {
            let rest = &self.text.as_bytes()[self.end + 1..];
            let digits = rest.iter().take_while(|&&byte| char::from(byte).is_digit(radix)).count();
            self.end += if digits > 0 { digits + 1 } else { 0 };
        }
        Token::Number
    }

    /// The value of a [`Token::Number`], if it fits in 64 bits.
    #[inline]
    pub fn number(&self) -> Option<u64> {
        let text = self.text();
        match text.as_bytes().get(1).copied().and_then(radix_of) {
            Some(radix) => u64::from_str_radix(&text[2..], radix).ok(),
            None => text.parse().ok(),
        }
    }

    /// A string with an unknown escape is read to its end too, so that what follows it is not taken for a string.
    fn string(&mut self) -> Token {
        let mut unknown_escape = None;
        let token = loop {
            self.skip(|byte| !matches!(byte, b'"' | b'\\' | b'\n'));
            if self.eat(b'"') {
                break Token::String;
            }
            if !self.eat(b'\\') {
                break Token::Invalid(Flaw::UnclosedString);
            }
            if !(self.eat(b'"') || self.eat(b'\\') || self.eat(b'n') || self.eat(b'r')) {
                unknown_escape.get_or_insert(self.end - 1);
            }
        };
        let Some(escape) = unknown_escape else { return token };
        self.start = escape;
        Token::Invalid(Flaw::Escape)
    }

    /// The text of a [`Token::String`], without quotes and escapes.
    pub fn unquoted(&self) -> std::borrow::Cow<'a, str> {
        let inner = &self.text[self.start + 1..self.end - 1];
        if !inner.contains('\\') {
            return inner.into();
        }
        let mut characters = inner.chars();
        let unescaped = std::iter::from_fn(|| match characters.next()? {
            '\\' => characters.next().map(|escaped| match escaped {
                'n' => '\n',
                'r' => '\r',
                _ => escaped,
            }),
            plain => Some(plain),
        });
        unescaped.collect()
    }

    fn keyword(&mut self) -> Token {
        self.skip(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        match Token::of_keyword(&self.text().as_bytes()[1..]) {
            Token::Aggregate(Function::Sum) if self.eat(b'+') => Token::Aggregate(Function::SumPlus),
            token => token,
        }
    }

    fn line_comment(&mut self) -> Option<Token> {
        self.skip(|byte| !matches!(byte, b'\n' | b'\r'));
        None
    }

    /// As in clingo, block comments nest, and a line comment inside one is still a line comment.
    fn block_comment(&mut self) -> Option<Token> {
        let mut flaw = Flaw::UnclosedComment;
        let mut depth = 1_usize;
        while depth > 0 {
            self.skip(|byte| !matches!(byte, b'%' | b'*'));
            if self.eat(b'*') {
                depth -= usize::from(self.eat(b'%'));
            } else if !self.eat(b'%') {
                return Some(Token::Invalid(flaw));
            } else if self.eat(b'*') {
                depth += 1;
            } else {
                let start = self.end;
                self.line_comment();
                if self.text[start..self.end].contains("*%") {
                    flaw = Flaw::HiddenCommentEnd;
                }
            }
        }
        None
    }
}

fn radix_of(letter: u8) -> Option<u32> {
    match letter {
        b'x' => Some(16),
        b'o' => Some(8),
        b'b' => Some(2),
        _ => None,
    }
}
