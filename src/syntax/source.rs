//! The texts of a program, and places in them.

use std::sync::{Arc, OnceLock};

use crate::base::Pile;
use crate::error::{Error, ErrorKind, Excerpt, Location, Result};
use crate::symbol::{Name, Symbol, hash_row};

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

/// What a span's number stands for.
#[derive(Clone)]
struct Entry {
    /// `None` once no span points to it.
    text: Option<Arc<Source>>,
    /// With the hash of its values.
    instance: Option<(u64, Arc<Instance>)>,
    /// The latest stage up to here.
    stage: u32,
}

/// The texts of a program. Cloning shares them.
#[derive(Clone, Default)]
pub(crate) struct Sources {
    entries: Pile<Entry>,
    has_stageless: bool,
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
        Some(&self.entries.get(statement.source as usize)?.instance.as_ref()?.1)
    }

    pub(super) fn instances(&self) -> impl Iterator<Item = &Instance> {
        self.entries.iter().filter_map(|entry| Some(&*entry.instance.as_ref()?.1))
    }

    pub(super) fn instances_with(&self, values: &[Symbol]) -> impl Iterator<Item = &Instance> {
        let (hash, instances) = (hash_row(values), self.entries.iter().filter_map(|entry| entry.instance.as_ref()));
        instances.filter(move |(known, instance)| *known == hash && instance.values == values).map(|known| &*known.1)
    }

    /// Whether there has been an instance without a stage.
    pub fn has_stageless(&self) -> bool {
        self.has_stageless
    }

    /// The latest stage of any instance, or 0.
    pub fn stage(&self) -> u32 {
        self.entries.iter().next_back().map_or(0, |last| last.stage)
    }

    /// Gives a text a further number, for an instance.
    pub(super) fn push_instance(&mut self, text: Option<u32>, instance: Instance) -> Result<u32> {
        let id = self.next_id()?;
        self.has_stageless |= instance.stage.is_none();
        self.entries.push(Entry {
            text: text.and_then(|text| self.entries.get(text as usize)?.text.clone()),
            stage: self.stage().max(instance.stage.unwrap_or(0)),
            instance: Some((hash_row(&instance.values), Arc::new(instance))),
        });
        Ok(id)
    }

    pub(super) fn mark_as_group(&mut self, text: u32) {
        self.has_stageless = true;
        if let Some(entry) = self.entries.get_mut(text as usize) {
            entry.instance = Some((hash_row(&[]), Arc::default()));
        }
    }

    /// The bytes in use.
    pub fn memory(&self) -> usize {
        self.memory + self.entries.len() * size_of::<Entry>()
    }

    pub(super) fn get(&self, id: u32) -> &Source {
        self.entries.get(id as usize).and_then(|entry| entry.text.as_deref()).unwrap_or(&NO_SOURCE)
    }

    /// The number that the next text will have.
    pub fn next_id(&self) -> Result<u32> {
        u32::try_from(self.entries.len()).map_err(|_| Error::new(ErrorKind::SizeLimit, "there are too many texts"))
    }

    pub(super) fn push(&mut self, source: Arc<Source>) {
        self.memory += source.memory();
        self.entries.push(Entry { text: Some(source), instance: None, stage: self.stage() });
    }

    /// Frees a text that no span points to.
    pub(super) fn release(&mut self, id: u32) {
        let text = self.entries.get_mut(id as usize).and_then(|entry| {
            entry.instance = None;
            entry.text.take()
        });
        self.memory -= text.map_or(0, |source| source.memory());
        if id as usize + 1 == self.entries.len() {
            self.entries.truncate(id as usize);
        }
    }

    /// Frees the texts from this number on.
    pub(super) fn truncate(&mut self, id: u32) {
        let texts = self
            .entries
            .from(id as usize)
            .filter(|entry| entry.instance.as_ref().is_none_or(|known| known.1.block.is_none()));
        self.memory -= texts.filter_map(|entry| Some(entry.text.as_ref()?.memory())).sum::<usize>();
        self.entries.truncate(id as usize);
    }
}
