//! Errors and warnings, and the places in a program that they point to.

use std::fmt;

/// The result of a call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// A place in the text of a program.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Location {
    /// The path of the file, or the name under which the text was added.
    pub file: String,
    /// The line, counted from 1.
    pub line: u32,
    /// The column in characters, counted from 1.
    pub column: u32,
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// A location, and its source line with a caret under it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Excerpt {
    pub location: Location,
    /// The line and column just past the text that is meant.
    pub end: (u32, u32),
    pub picture: String,
}

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not a program.
    Syntax,
    /// A variable is not bound.
    Unsafe,
    /// The program uses something that Hunch does not support, or that the host has forbidden.
    Unsupported,
    /// A file cannot be read.
    Io,
    /// A result does not fit in 64 bits.
    Overflow,
    /// The program is past a fixed limit on nesting, arity or size.
    SizeLimit,
    /// The memory limit was reached.
    MemoryLimit,
    /// The time limit was reached. The call can be repeated, and goes on where it stopped.
    TimeLimit,
    /// The conflict limit was reached. The call can be repeated, and goes on where it stopped.
    ConflictLimit,
    /// An [`Interrupter`](crate::Interrupter) or the progress callback stopped the call. It can be repeated, and goes
    /// on where it stopped.
    Interrupted,
    /// A host function failed.
    Callback,
    /// An argument makes no sense. The call changed nothing.
    InvalidArgument,
    /// The call makes no sense at this point. It changed nothing.
    InvalidState,
}

/// Why a call failed. It prints as `file:line:column: error: message`, followed by the source line and a caret.
/// If the program has further syntax errors or unsafe variables, up to twenty are printed so, one after the other.
// The alternate form, `{:#}`, is the command's. Hosts parse the plain one, so that must not change.
#[derive(Clone, Debug, thiserror::Error)]
pub struct Error(Box<Details<ErrorKind>>);

#[derive(Clone, Debug, PartialEq)]
struct Details<Kind> {
    kind: Kind,
    message: String,
    excerpt: Option<Excerpt>,
    /// What else the same call has found.
    further: Vec<Self>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), excerpt: None, further: Vec::new() }))
    }

    pub(crate) fn at(mut self, excerpt: Excerpt) -> Self {
        self.0.excerpt = Some(excerpt);
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The message alone, without location or source line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The place in the program that is to blame, if there is one.
    pub fn location(&self) -> Option<&Location> {
        self.0.excerpt.as_ref().map(|excerpt| &excerpt.location)
    }

    /// Whether the call merely stopped early, and goes on if it is repeated.
    pub fn is_resumable(&self) -> bool {
        matches!(self.kind(), ErrorKind::TimeLimit | ErrorKind::ConflictLimit | ErrorKind::Interrupted)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)?;
        for further in &self.0.further {
            writeln!(out)?;
            further.fmt(out)?;
        }
        Ok(())
    }
}

impl fmt::Display for Details<ErrorKind> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { kind, message, excerpt, .. } = self;
        if out.alternate() && *kind == ErrorKind::Syntax {
            // Clients of clingo tell a syntax error by these words, with the comma.
            let cause = message.strip_prefix("syntax error: ").unwrap_or(message);
            return Report("error", &format!("syntax error, {cause}"), excerpt).fmt(out);
        }
        Report("error", message, excerpt).fmt(out)
    }
}

/// Gathers the faults in a program, so that one run can report many.
#[derive(Default)]
pub(crate) struct Errors(Vec<Details<ErrorKind>>);

impl Errors {
    /// As in clingo.
    const MOST: usize = 20;

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Keeps an error after which the next statement can still be judged. Gives back any other, and the last that
    /// there is room for. [`conclude`](Self::conclude) joins that to those before it.
    pub fn note(&mut self, error: Error) -> Result<()> {
        let is_local = matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Overflow | ErrorKind::Unsafe);
        if !is_local || self.0.len() + 1 >= Self::MOST {
            return Err(error);
        }
        self.add(error);
        Ok(())
    }

    /// The result of some work if it has noted no error. Otherwise the first error, with all others attached.
    pub fn conclude<T>(mut self, result: Result<T>) -> Result<T> {
        match result {
            _ if self.is_empty() => return result,
            Err(stop) if stop.is_resumable() => return Err(stop),
            Err(error) => self.add(error),
            Ok(_) => {}
        }
        let first = self.0.remove(0);
        Err(Error(Box::new(Details { further: self.0, ..first })))
    }

    /// Goes through all results, unless one leaves no point in that.
    pub fn gather(results: impl IntoIterator<Item = Result<()>>) -> Result<()> {
        let mut errors = Self::default();
        let result = results.into_iter().filter_map(Result::err).try_for_each(|error| errors.note(error));
        errors.conclude(result)
    }

    /// The rules that come from one statement may all have the same fault.
    fn add(&mut self, mut error: Error) {
        let further = std::mem::take(&mut error.0.further);
        for details in [*error.0].into_iter().chain(further) {
            if self.0.len() < Self::MOST && !self.0.contains(&details) {
                self.0.push(details);
            }
        }
    }
}

/// What a warning is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// A predicate is used, in the program or by the host, but is in no fact and no head.
    UndefinedAtom,
    /// An operation such as `1/0` or `a+1` has no value, so an instance was dropped.
    UndefinedOperation,
    /// A directive can never fire.
    IdleDirective,
    /// Anything else.
    Other,
}

/// Something that is allowed, but probably not meant. It prints like an [`Error`], with `info` for `error`.
#[derive(Clone, Debug)]
pub struct Warning(Details<WarningKind>);

impl Warning {
    pub(crate) fn new(kind: WarningKind, message: impl Into<String>, excerpt: Excerpt) -> Self {
        Self(Details { kind, message: message.into(), excerpt: Some(excerpt), further: Vec::new() })
    }

    pub(crate) fn unplaced(kind: WarningKind, message: String) -> Self {
        Self(Details { kind, message, excerpt: None, further: Vec::new() })
    }

    /// What the warning is about.
    pub fn kind(&self) -> WarningKind {
        self.0.kind
    }

    /// The message alone, without location or source line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The place in the program that the warning is about.
    pub fn location(&self) -> Option<&Location> {
        self.0.excerpt.as_ref().map(|excerpt| &excerpt.location)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        Report("info", &self.0.message, &self.0.excerpt).fmt(out)
    }
}

/// A severity, a message and its place. The alternate form gives the place as a range, as clingo does.
struct Report<'a>(&'a str, &'a str, &'a Option<Excerpt>);

impl fmt::Display for Report<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self(severity, message, excerpt) = self;
        let Some(Excerpt { location, end: (line, column), picture }) = excerpt else {
            return write!(out, "{severity}: {message}");
        };
        write!(out, "{location}")?;
        if out.alternate() && *line > location.line {
            write!(out, "-{line}:{column}")?;
        } else if out.alternate() {
            // An empty range, as at the end of a text, is shown one column wide.
            write!(out, "-{}", (location.column + 1).max(*column))?;
        }
        write!(out, ": {severity}: {message}\n{picture}")
    }
}
