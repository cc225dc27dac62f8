//! The texts of a program, and places in them.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use crate::error::{Error, ErrorKind, Excerpt, Location, Result};
use crate::symbol::{Name, Symbol};

/// The most bytes that one text can have. Offsets then fit in 32 bits with room to spare.
pub(super) const MAX_SOURCE: usize = 1 << 31;

/// The distance between two offsets whose line and column are stored. It bounds the work of finding a location,
/// however long the lines are.
const STRIDE: usize = 256;

/// How many characters an excerpt shows on each side of the place it points to.
const CONTEXT: usize = 72;

/// A range of bytes in one of the [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub source: u32,
    pub start: u32,
    pub end: u32,
}

/// A text with its name.
pub(super) struct Source {
    pub name: String,
    pub text: String,
    /// Whether a U+FFFD in the text may stand for bytes that could not be decoded.
    pub has_bad_bytes: bool,
    /// The line and column at every [`STRIDE`]th byte, found when the first location is asked for.
    milestones: OnceLock<Vec<(u32, u32)>>,
}

static NO_SOURCE: Source =
    Source { name: String::new(), text: String::new(), has_bad_bytes: false, milestones: OnceLock::new() };

impl Source {
    pub fn new(name: String, mut text: String) -> Result<Self> {
        if text.len() > MAX_SOURCE {
            return Err(too_long(&name));
        }
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        Ok(Self { name, text, has_bad_bytes: false, milestones: OnceLock::new() })
    }

    pub fn error(&self, kind: ErrorKind, span: Span, message: impl Into<String>) -> Error {
        Error::new(kind, message).at(self.excerpt(span))
    }

    fn memory(&self) -> usize {
        size_of::<Self>() + self.name.len() + self.text.len()
    }

    fn location(&self, span: Span) -> Location {
        let (line, column) = self.line_and_column(span.start);
        Location { file: self.name.clone(), line, column }
    }

    fn line_and_column(&self, offset: u32) -> (u32, u32) {
        let milestones = self.milestones.get_or_init(|| {
            let mut place = (1, 1);
            let stretches = (STRIDE..=self.text.len()).step_by(STRIDE).map(|end| {
                place = self.walk(place, end - STRIDE, end);
                place
            });
            std::iter::once((1, 1)).chain(stretches).collect()
        });
        let offset = self.text.len().min(offset as usize);
        self.walk(milestones[offset / STRIDE], offset - offset % STRIDE, offset)
    }

    /// The line and column at `end`, given those at `start`.
    fn walk(&self, (mut line, mut column): (u32, u32), start: usize, end: usize) -> (u32, u32) {
        let bytes = self.text.as_bytes();
        for offset in start..end {
            match bytes[offset] {
                b'\r' if bytes.get(offset + 1) == Some(&b'\n') => {}
                b'\r' | b'\n' => (line, column) = (line + 1, 1),
                0x80..0xc0 => {}
                _ => column += 1,
            }
        }
        (line, column)
    }

    fn excerpt(&self, span: Span) -> Excerpt {
        let location = self.location(span);
        let (before, after) = self.text.split_at_checked(span.start as usize).unwrap_or_default();
        let marked = span.end.saturating_sub(span.start) as usize;
        let carets = rest_of_line(after.get(..marked).unwrap_or_default().chars()).len().clamp(1, CONTEXT);
        let before: Vec<char> = rest_of_line(before.chars().rev());
        let line: String = before.iter().rev().copied().chain(rest_of_line(after.chars())).collect();
        let indent: String = before.iter().rev().map(|&shown| if shown == '\t' { '\t' } else { ' ' }).collect();
        let number = location.line.to_string();
        let margin = " ".repeat(number.len());
        let picture = format!(" {number} | {line}\n {margin} | {indent}{}", "^".repeat(carets));
        Excerpt { location, end: self.line_and_column(span.end), picture }
    }
}

/// The characters up to the line's end, cut to [`CONTEXT`] and safe to send to a terminal.
fn rest_of_line(characters: impl Iterator<Item = char>) -> Vec<char> {
    let mut line = characters.take_while(|character| !matches!(character, '\n' | '\r'));
    let printable = |character: char| if character.is_control() && character != '\t' { '\u{fffd}' } else { character };
    let mut shown: Vec<char> = line.by_ref().take(CONTEXT).map(printable).collect();
    if shown.len() == CONTEXT && line.next().is_some() {
        shown.extend(['.'; 3]);
    }
    shown
}

pub(super) fn too_long(name: &str) -> Error {
    Error::new(ErrorKind::SizeLimit, format!("`{name}` is larger than {} GiB; split it", MAX_SOURCE >> 30))
}

/// What a text stands for once more, when a part in it is added with arguments. A group has one too.
#[derive(Default)]
pub(crate) struct Instance {
    /// The place of the part's statements among the program's blocks.
    pub block: Option<usize>,
    pub parameters: Vec<Name>,
    pub values: Vec<Symbol>,
    /// Its rules see only the atoms up to this stage. Without a stage they see all, and all see theirs.
    pub stage: Option<u32>,
    /// Tells which call of `ground` has added it. It is greater for a later one.
    pub round: u32,
    /// The host's function for the calls of names that the program has not defined.
    pub context: Option<Name>,
}

/// The texts of a program. Cloning shares them.
#[derive(Clone, Default)]
pub(crate) struct Sources {
    /// A text that no span points to any more is `None`.
    sources: Vec<Option<Arc<Source>>>,
    instances: BTreeMap<u32, Arc<Instance>>,
    memory: usize,
}

impl Sources {
    pub fn text(&self, span: Span) -> &str {
        self.get(span.source).text.get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    pub fn location(&self, span: Span) -> Location {
        self.get(span.source).location(span)
    }

    pub fn excerpt(&self, span: Span) -> Excerpt {
        self.get(span.source).excerpt(span)
    }

    pub fn error(&self, kind: ErrorKind, span: Span, message: impl Into<String>) -> Error {
        Error::new(kind, message).at(self.excerpt(span))
    }

    /// The instance of a part that a statement belongs to.
    pub fn instance(&self, statement: Span) -> Option<&Arc<Instance>> {
        self.instances.get(&statement.source)
    }

    pub fn instances(&self) -> impl Iterator<Item = &Arc<Instance>> {
        self.instances.values()
    }

    /// Gives a text a further number, for an instance.
    pub(super) fn push_instance(&mut self, text: Option<u32>, instance: Instance) -> Result<u32> {
        let id = self.next_id()?;
        self.sources.push(text.and_then(|text| self.sources[text as usize].clone()));
        self.instances.insert(id, Arc::new(instance));
        Ok(id)
    }

    pub(super) fn mark_as_group(&mut self, text: u32) {
        self.instances.insert(text, Arc::default());
    }

    /// The bytes in use.
    pub fn memory(&self) -> usize {
        self.memory + size_of_val(self.sources.as_slice())
    }

    pub(super) fn get(&self, id: u32) -> &Source {
        self.sources.get(id as usize).and_then(Option::as_deref).unwrap_or(&NO_SOURCE)
    }

    /// The number that the next text will have.
    pub fn next_id(&self) -> Result<u32> {
        u32::try_from(self.sources.len()).map_err(|_| Error::new(ErrorKind::SizeLimit, "there are too many texts"))
    }

    pub(super) fn push(&mut self, source: Arc<Source>) {
        self.memory += source.memory();
        self.sources.push(Some(source));
    }

    /// Frees a text that no span points to.
    pub(super) fn release(&mut self, id: u32) {
        self.instances.remove(&id);
        self.memory -= self.sources[id as usize].take().map_or(0, |source| source.memory());
        if id as usize + 1 == self.sources.len() {
            self.sources.pop();
        }
    }

    /// Frees the texts from this number on.
    pub(super) fn truncate(&mut self, id: u32) {
        while self.sources.len() > id as usize {
            let (source, last) = (self.sources.pop().flatten(), self.sources.len() as u32);
            self.memory -= source.filter(|_| self.instances.remove(&last).is_none()).map_or(0, |text| text.memory());
        }
    }
}
