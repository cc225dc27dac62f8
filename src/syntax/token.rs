//! The words of the language.

use super::ast::{BinaryOp, Comparison, Function};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Identifier,
    Variable,
    Anonymous,
    Number,
    String,
    Not,
    LeftParenthesis,
    RightParenthesis,
    LeftBrace,
    RightBrace,
    LeftBracket,
    RightBracket,
    Comma,
    Semicolon,
    Colon,
    Dot,
    Dots,
    If,
    WeakIf,
    At,
    Bar,
    Tilde,
    Operator(BinaryOp),
    Comparison(Comparison),
    Aggregate(Function),
    Boolean(bool),
    Infimum,
    Supremum,
    Random,
    Restarts,
    Keyword(Keyword),
    /// Text that is no token. No rule accepts it, so the parser reports it as soon as it gets there.
    Invalid(Flaw),
    End,
}

impl Token {
    pub const PLUS: Self = Self::Operator(BinaryOp::Add);
    pub const MINUS: Self = Self::Operator(BinaryOp::Subtract);
    pub const SLASH: Self = Self::Operator(BinaryOp::Divide);
    pub const AMPERSAND: Self = Self::Operator(BinaryOp::And);
    pub const QUESTION_MARK: Self = Self::Operator(BinaryOp::Or);

    /// The token for a word that follows `#`.
    pub fn of_keyword(word: &[u8]) -> Self {
        match word {
            b"count" => Self::Aggregate(Function::Count),
            b"sum" => Self::Aggregate(Function::Sum),
            b"min" => Self::Aggregate(Function::Min),
            b"max" => Self::Aggregate(Function::Max),
            b"true" => Self::Boolean(true),
            b"false" => Self::Boolean(false),
            b"inf" | b"infimum" => Self::Infimum,
            b"sup" | b"supremum" => Self::Supremum,
            b"random" => Self::Random,
            b"restarts" => Self::Restarts,
            b"const" => Self::Keyword(Keyword::Const),
            b"defined" => Self::Keyword(Keyword::Defined),
            b"edge" => Self::Keyword(Keyword::Edge),
            b"external" => Self::Keyword(Keyword::External),
            b"heuristic" => Self::Keyword(Keyword::Heuristic),
            b"include" => Self::Keyword(Keyword::Include),
            b"maximize" | b"maximise" => Self::Keyword(Keyword::Maximize),
            b"minimize" | b"minimise" => Self::Keyword(Keyword::Minimize),
            b"program" => Self::Keyword(Keyword::Program),
            b"project" => Self::Keyword(Keyword::Project),
            b"script" => Self::Keyword(Keyword::Script),
            b"show" => Self::Keyword(Keyword::Show),
            b"theory" => Self::Keyword(Keyword::Theory),
            _ => Self::Invalid(Flaw::Keyword),
        }
    }

    pub fn starts_term(self) -> bool {
        use Token::{Anonymous, At, Bar, Identifier, Infimum, Number, Random, Restarts, Supremum, Tilde, Variable};
        matches!(self, Identifier | Variable | Anonymous | Number | Self::String | Infimum | Supremum)
            || matches!(self, Self::LeftParenthesis | Self::MINUS | Tilde | Bar | At | Random | Restarts)
    }

    pub fn starts_literal(self) -> bool {
        self.starts_term() || matches!(self, Self::Not | Self::Boolean(_) | Self::PLUS | Self::AMPERSAND)
    }

    pub fn starts_aggregate(self) -> bool {
        matches!(self, Self::LeftBrace | Self::Aggregate(_))
    }

    /// Whether what precedes this token is a term, even if it looks like an atom.
    pub fn follows_term(self) -> bool {
        matches!(self, Self::Operator(_) | Self::Dots | Self::Comparison(_)) || self.starts_aggregate()
    }
}

/// A keyword that opens a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    Const,
    Defined,
    Edge,
    External,
    Heuristic,
    Include,
    Maximize,
    Minimize,
    Program,
    Project,
    Script,
    Show,
    Theory,
}

/// What is said where a U+FFFD stands for bytes that make no character.
pub(super) const BAD_BYTES: &str = "these bytes are not UTF-8: save the file as UTF-8, not in a code page";

/// Why some text is no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    Character,
    Keyword,
    Escape,
    LeadingZero,
    UnclosedString,
    UnclosedComment,
    /// An unclosed comment in which a `%` hides a `*%`.
    HiddenCommentEnd,
}

impl Flaw {
    pub fn describe(self, text: &str) -> String {
        match self {
            Self::Character => describe_character(text.chars().next().unwrap_or_default()),
            Self::Keyword => format!("unknown keyword `{text}`"),
            Self::Escape => r#"unknown escape in a string: expected `\\`, `\"`, `\n` or `\r`"#.to_owned(),
            Self::LeadingZero => "a number cannot start with 0; an octal one starts with `0o`".to_owned(),
            Self::UnclosedString => "unclosed string: expected `\"` before the end of the line".to_owned(),
            Self::UnclosedComment => "unclosed comment: expected `*%` before the end of the text".to_owned(),
            Self::HiddenCommentEnd => {
                "unclosed comment: a `%` inside it hides the rest of its line, and with it the `*%`".to_owned()
            }
        }
    }
}

fn describe_character(character: char) -> String {
    let code = u32::from(character);
    match character {
        '\u{2018}'..='\u{201f}' | '«' | '»' => {
            format!("unexpected curly quote `{character}`: a string is written between straight quotes, `\"`")
        }
        '\'' | '`' => "unexpected single quote: a string is written between double quotes, `\"`".to_owned(),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => format!("unexpected dash `{character}`: expected the minus sign `-`"),
        char::REPLACEMENT_CHARACTER => BAD_BYTES.to_owned(),
        '!' => "unexpected `!`: expected `!=`, or `not` for negation".to_owned(),
        _ if character.is_whitespace() || character == '\u{200b}' => {
            format!("unexpected non-breaking or special space U+{code:04X}: expected a plain space")
        }
        _ if character.is_control() => format!("unexpected control character U+{code:04X}: is this a binary file?"),
        _ if character.is_ascii() => format!("unexpected character `{character}`"),
        _ => {
            format!("unexpected character `{character}` (U+{code:04X}): only strings and comments may go beyond ASCII")
        }
    }
}
