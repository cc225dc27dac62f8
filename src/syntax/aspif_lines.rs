//! The lines of clingo's intermediate format, as numbers.

use std::ops::RangeInclusive;

use super::source::{Source, Span};
use crate::base::reserve;
use crate::error::{Error, ErrorKind, Result};

const ANY: RangeInclusive<i64> = i64::MIN..=i64::MAX;
const LAST_ATOM: i64 = i32::MAX as i64;

pub(super) struct Weighted {
    pub literal: i32,
    pub weight: i64,
}

pub(super) enum Body {
    Conjunction(Vec<i32>),
    Sum { least: i64, terms: Vec<Weighted> },
}

pub(super) enum Line<'a> {
    Rule { is_choice: bool, head: Vec<u32>, body: Body },
    Minimize { priority: i64, terms: Vec<Weighted> },
    Project(Vec<u32>),
    Show { text: &'a str, condition: Vec<i32> },
    External { atom: u32, value: usize },
    Assume(Vec<i32>),
    Heuristic { modifier: usize, atom: u32, weight: i64, priority: i64, condition: Vec<i32> },
    Edge { ends: [i64; 2], condition: Vec<i32> },
    Comment,
}

pub(super) struct Lines<'a> {
    source: &'a Source,
    id: u32,
    /// The word that was last read.
    start: usize,
    end: usize,
}

impl<'a> Lines<'a> {
    /// Reads the header.
    pub fn new(source: &'a Source, id: u32) -> Result<Self> {
        let mut lines = Self { source, id, start: 0, end: "asp".len() };
        if [lines.word(), lines.word()] != ["1", "0"] {
            return Err(lines.error(ErrorKind::Unsupported, "only version 1.0 of the intermediate format is supported"));
        }
        lines.number("the revision", 0..=i64::MAX)?;
        if !matches!(lines.word(), "" | "incremental") {
            return Err(lines.error(ErrorKind::Unsupported, "this tag of the intermediate format is not supported"));
        }
        lines.end_line()?;
        Ok(lines)
    }

    /// Gives `None` at the `0` that ends the program.
    pub fn next_line(&mut self) -> Result<Option<(Line<'a>, Span)>> {
        let start = self.end as u32;
        let line = match self.number("the type of a statement, or the `0` that ends the program", 0..=10)? {
            0 => return self.end_program().map(|()| None),
            1 => {
                let is_choice = self.number("the type of a head", 0..=1)? == 1;
                Line::Rule { is_choice, head: self.list(Self::atom)?, body: self.body()? }
            }
            2 => Line::Minimize { priority: self.number("a priority", ANY)?, terms: self.terms(ANY)? },
            3 => Line::Project(self.list(Self::atom)?),
            4 => Line::Show { text: self.text()?, condition: self.list(Self::literal)? },
            5 => Line::External { atom: self.atom()?, value: self.number("a truth value", 0..=3)? as usize },
            6 => Line::Assume(self.list(Self::literal)?),
            7 => Line::Heuristic {
                modifier: self.number("a modifier", 0..=5)? as usize,
                atom: self.atom()?,
                weight: self.number("a weight", ANY)?,
                priority: self.number("a priority", 0..=i64::MAX)?,
                condition: self.list(Self::literal)?,
            },
            8 => {
                let ends = [self.number("a node", ANY)?, self.number("a node", ANY)?];
                Line::Edge { ends, condition: self.list(Self::literal)? }
            }
            9 => return Err(self.error(ErrorKind::Unsupported, "theory atoms are not supported")),
            _ => {
                self.end += self.rest().find('\n').unwrap_or(self.rest().len());
                Line::Comment
            }
        };
        let span = Span { source: self.id, start, end: self.end as u32 };
        self.end_line()?;
        Ok(Some((line, span)))
    }

    fn body(&mut self) -> Result<Body> {
        Ok(match self.number("the type of a body", 0..=1)? {
            0 => Body::Conjunction(self.list(Self::literal)?),
            _ => Body::Sum { least: self.number("a bound", ANY)?, terms: self.terms(0..=i64::MAX)? },
        })
    }

    fn terms(&mut self, weights: RangeInclusive<i64>) -> Result<Vec<Weighted>> {
        self.list(|lines| {
            Ok(Weighted { literal: lines.literal()?, weight: lines.number("a weight", weights.clone())? })
        })
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        for _ in 0..self.number("a length", 0..=i64::MAX)? {
            reserve(&mut items, 1);
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn atom(&mut self) -> Result<u32> {
        Ok(self.number("an atom", 1..=LAST_ATOM)? as u32)
    }

    fn literal(&mut self) -> Result<i32> {
        match self.number("a literal", -LAST_ATOM..=LAST_ATOM)? {
            0 => Err(self.expected("a literal")),
            literal => Ok(literal as i32),
        }
    }

    fn text(&mut self) -> Result<&'a str> {
        let length = self.number("the length of a text", 0..=LAST_ATOM)? as usize;
        let text = self.rest().strip_prefix(' ').and_then(|rest| rest.get(..length));
        let text = text.ok_or_else(|| self.expected("a text of this length"))?;
        self.end += 1 + length;
        Ok(text)
    }

    fn number(&mut self, what: &str, range: RangeInclusive<i64>) -> Result<i64> {
        self.word().parse().ok().filter(|number| range.contains(number)).ok_or_else(|| self.expected(what))
    }

    /// It is empty at the end of a line.
    fn word(&mut self) -> &'a str {
        let rest = self.rest().trim_start_matches([' ', '\t', '\r']);
        let length = rest.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(rest.len());
        self.start = self.source.text.len() - rest.len();
        self.end = self.start + length;
        &rest[..length]
    }

    fn rest(&self) -> &'a str {
        &self.source.text[self.end..]
    }

    fn end_line(&mut self) -> Result<()> {
        if !self.word().is_empty() {
            return Err(self.expected("the end of the line"));
        }
        self.end = self.source.text.len() - self.rest().trim_ascii_start().len();
        Ok(())
    }

    fn end_program(&mut self) -> Result<()> {
        self.end_line()?;
        if self.word().is_empty() {
            return Ok(());
        }
        Err(self.error(ErrorKind::Unsupported, "a second step in the intermediate format is not supported"))
    }

    fn expected(&self, what: &str) -> Error {
        self.error(ErrorKind::Syntax, &format!("syntax error in the intermediate format: expected {what}"))
    }

    fn error(&self, kind: ErrorKind, message: &str) -> Error {
        self.source.error(kind, Span { source: self.id, start: self.start as u32, end: self.end as u32 }, message)
    }
}
