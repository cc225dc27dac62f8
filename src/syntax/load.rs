//! Adds texts, files, facts and constants to a program: all of a load, or nothing of it.

use std::fs::File;
use std::hash::BuildHasher;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::ast::{self, Directive, Statement, StatementKind, TermKind};

use super::decode::{decode, looks_binary};
use super::loaded::Syntax;
use super::parser::{Include, Output, Parser, check_limits, next_directive};
use super::single::directive_source_name;
use super::source::{MAX_SOURCE, Source, Span, too_long};
use crate::error::{Error, ErrorKind, Result, Warning, WarningKind};
use crate::limits::{Account, Limits, Meter, SystemLimit, catch_refusal, expect_room};
use crate::report::DirectiveId;
use crate::symbol::Symbol;
use crate::symbol::term::Term;

/// How much of a file is read between two looks at the limits.
const CHUNK: u64 = 1 << 20;

/// What loads have to remember, beside the [`Syntax`] that they build.
#[derive(Clone, Default)]
pub(crate) struct Ledger {
    /// The files that have been read, by canonical path, with a hash of their contents.
    files: FxHashMap<PathBuf, u64>,
    /// The bytes that the program takes, apart from its symbols and sources.
    pub memory: usize,
    pub forbids_includes: bool,
    /// Kept so that many small loads need not each ask the system.
    system_limit: SystemLimit,
}

/// A text whose parsing has begun. Includes make a stack of these.
struct Open {
    source: Arc<Source>,
    id: u32,
    offset: usize,
    /// Whether a statement points into the text. A text of facts alone need not be kept.
    needed: bool,
}

/// One call of the host that adds to a program.
pub(crate) struct Load<'a> {
    syntax: &'a mut Syntax,
    ledger: &'a Ledger,
    meter: Meter,
    /// What joins [`Ledger::files`] if the load succeeds.
    files: FxHashMap<PathBuf, u64>,
}

impl Load<'_> {
    /// Runs a load, and takes back what it has added if it fails.
    pub fn run<T>(
        syntax: &mut Syntax,
        ledger: &mut Ledger,
        limits: &Limits,
        action: impl FnOnce(&mut Load) -> Result<T>,
    ) -> Result<T> {
        let (statements, facts, warnings) = (syntax.statements.len(), syntax.facts.len(), syntax.warnings.len());
        let (sources, symbols, directives) = (syntax.sources.next_id()?, syntax.symbols.mark(), syntax.directives);
        let mut meter = Meter::new(limits);
        meter.memory[Account::Program] = ledger.memory + syntax.sources.memory();
        meter.memory.system = ledger.system_limit;
        let mut load = Load { syntax, ledger, meter, files: FxHashMap::default() };
        let result = catch_refusal(|| action(&mut load));
        let Load { files, meter, .. } = load;
        if result.is_ok() {
            ledger.files.extend(files);
            ledger.system_limit = meter.memory.system;
            ledger.memory = meter.memory[Account::Program].saturating_sub(syntax.sources.memory());
        } else {
            syntax.statements.truncate(statements);
            syntax.facts.truncate(facts);
            syntax.warnings.truncate(warnings);
            syntax.sources.truncate(sources);
            syntax.symbols.rewind(symbols);
            syntax.directives = directives;
        }
        result
    }

    pub fn text(&mut self, name: &str, text: &str) -> Result<()> {
        self.check_size(name, text.len())?;
        expect_room(text.len());
        self.parse(Source::new(name.to_owned(), text.to_owned())?)
    }

    pub fn bytes(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        self.check_size(name, bytes.len())?;
        expect_room(bytes.len());
        self.parse(decode(name.to_owned(), bytes.to_vec())?)
    }

    /// A file is skipped if it has been loaded with the same contents before.
    pub fn file(&mut self, path: &Path) -> Result<()> {
        let (source, hash) = self.read(path)?;
        let identity = canonical(path);
        if self.ledger.files.get(&identity) == Some(&hash) {
            return Ok(());
        }
        self.files.insert(identity, hash);
        self.parse(source)
    }

    pub fn facts(&mut self, atoms: &[Term]) -> Result<()> {
        for batch in atoms.chunks(1024) {
            for atom in batch {
                if atom.name().is_none_or(str::is_empty) {
                    let message = "a fact must be an atom such as `p(1)`, not a number, a string or a tuple";
                    return Err(Error::new(ErrorKind::InvalidArgument, message));
                }
                let fact = self.syntax.symbols.import(atom)?;
                self.syntax.facts.push(fact);
            }
            self.meter.memory[Account::Program] += batch.len() * size_of::<Symbol>();
            self.check(0)?;
        }
        Ok(())
    }

    pub fn constant(&mut self, name: &str, value: &Term) -> Result<()> {
        let kind = TermKind::Symbol(self.syntax.symbols.import(value)?);
        let Open { id, source, .. } = self.open(Source::new(format!("<constant {name}>"), name.to_owned())?)?;
        self.define(name, ast::Term { kind, span: Span { source: id, start: 0, end: source.text.len() as u32 } })
    }

    pub fn constant_text(&mut self, name: &str, value: &str) -> Result<()> {
        let Open { id, source, .. } = self.open(Source::new(format!("<constant {name}>"), value.to_owned())?)?;
        let value = Parser::new(&source, id, &mut self.syntax.symbols, &mut self.meter).sole_constant()?;
        self.define(name, value)
    }

    pub fn directive(&mut self, text: &str) -> Result<DirectiveId> {
        let directive = next_directive(&mut self.syntax.directives)?;
        let Open { id, source, .. } = self.open(Source::new(directive_source_name(directive), text.to_owned())?)?;
        let statement =
            Parser::new(&source, id, &mut self.syntax.symbols, &mut self.meter).sole_directive(directive)?;
        self.check(0)?;
        self.syntax.statements.push(Arc::new(statement));
        Ok(directive)
    }

    pub fn remove_directive(&mut self, directive: DirectiveId) -> Result<()> {
        let is_wanted = |statement: &Arc<Statement>| match statement.kind {
            StatementKind::Directive(Directive { id, .. }) | StatementKind::Modifier { id, .. } => id == directive,
            _ => false,
        };
        let Some(position) = self.syntax.statements.iter().rposition(is_wanted) else {
            return Err(Error::new(ErrorKind::InvalidArgument, format!("there is no directive {}", directive.0)));
        };
        let source = self.syntax.statements.remove(position).span.source;
        if self.syntax.sources.get(source).name == directive_source_name(directive) {
            self.release(source);
        }
        Ok(())
    }

    fn check(&mut self, scratch: usize) -> Result<()> {
        check_limits(&mut self.meter, &self.syntax.symbols, scratch)
    }

    /// Fails if a text of this size cannot be taken in.
    fn check_size(&mut self, name: &str, bytes: usize) -> Result<()> {
        if bytes > MAX_SOURCE {
            return Err(too_long(name));
        }
        self.check(bytes).map_err(|error| Error::new(error.kind(), format!("{} `{name}`", error.message())))
    }

    fn warn(&mut self, span: Span, message: &str) {
        let excerpt = self.syntax.sources.excerpt(span);
        self.meter.memory[Account::Program] += size_of::<Warning>() + message.len() + excerpt.picture.len();
        self.syntax.warnings.push(Warning::new(WarningKind::Other, message, excerpt));
    }

    fn define(&mut self, name: &str, value: ast::Term) -> Result<()> {
        let name = self.syntax.symbols.name(name);
        self.check(0)?;
        match self.syntax.constants.iter_mut().find(|(known, _)| *known == name) {
            Some((_, old)) => {
                let source = std::mem::replace(old, value).span.source;
                self.release(source);
            }
            None => self.syntax.constants.push((name, value)),
        }
        Ok(())
    }

    fn open(&mut self, source: Source) -> Result<Open> {
        let (id, before) = (self.syntax.sources.next_id()?, self.syntax.sources.memory());
        let source = Arc::new(source);
        self.syntax.sources.push(Arc::clone(&source));
        self.meter.memory[Account::Program] += self.syntax.sources.memory() - before;
        self.check(0)?;
        Ok(Open { source, id, offset: 0, needed: false })
    }

    fn release(&mut self, source: u32) {
        let before = self.syntax.sources.memory();
        self.syntax.sources.release(source);
        self.meter.memory[Account::Program] -= before - self.syntax.sources.memory();
    }

    fn parse(&mut self, source: Source) -> Result<()> {
        let mut stack = vec![self.open(source)?];
        while let Some(mut open) = stack.pop() {
            let Syntax { symbols, statements, facts, directives, .. } = self.syntax;
            let before = statements.len();
            let mut parser = Parser::new(&open.source, open.id, symbols, &mut self.meter);
            let include = parser
                .statements(open.offset, &mut Output { statements, facts, directives })
                .map_err(|error| blame_binary(error, &open))?;
            open.needed |= statements.len() > before;
            let Parser { doubtful_string, bit_pattern, .. } = parser;
            if let Some(span) = bit_pattern {
                self.warn(
                    span,
                    "as in clingo, these 32 bits are a negative number; add a leading zero for the positive one",
                );
            }
            if let Some(span) = doubtful_string {
                self.warn(span, "the file is not UTF-8, so its strings are read as Windows-1252; save it as UTF-8");
            }
            if let Some(include) = include {
                let included = self.include(&include, &open.source)?;
                stack.push(Open { offset: include.span.end as usize, ..open });
                stack.extend(included);
            } else if !open.needed {
                self.release(open.id);
            }
        }
        Ok(())
    }

    /// Opens an included file, unless it has been read before.
    fn include(&mut self, Include { path, span }: &Include, includer: &Source) -> Result<Option<Open>> {
        if self.ledger.forbids_includes {
            return Err(includer.error(ErrorKind::Unsupported, *span, "`#include` is not allowed here"));
        }
        let path = resolve(Path::new(path), Path::new(&includer.name));
        let identity = canonical(&path);
        if self.files.contains_key(&identity) || self.ledger.files.contains_key(&identity) {
            self.warn(*span, &format!("`{}` is already included", path.display()));
            return self.check(0).map(|()| None);
        }
        // A device or a pipe could block the host for ever.
        let read = match path.metadata() {
            Ok(metadata) if !metadata.is_file() && !metadata.is_dir() => {
                Err(unreadable(&path, "it is no regular file"))
            }
            _ => self.read(&path),
        };
        let (source, hash) = read.map_err(|error| error.at(self.syntax.sources.excerpt(*span)))?;
        self.files.insert(identity, hash);
        self.open(source).map(Some)
    }

    /// The text of a file, and a hash of it.
    fn read(&mut self, path: &Path) -> Result<(Source, u64)> {
        let fail = |error: io::Error| match error.kind() {
            io::ErrorKind::NotFound => unreadable(path, "there is no such file"),
            _ if path.is_dir() => unreadable(path, "it is a folder (directory), not a file"),
            _ => unreadable(path, &error.to_string()),
        };
        let name = path.display().to_string();
        let file = File::open(path).map_err(fail)?;
        let size = usize::try_from(file.metadata().map_err(fail)?.len()).unwrap_or(usize::MAX);
        let mut bytes = Vec::new();
        loop {
            let needed = size.max(bytes.len());
            self.check_size(&name, needed)?;
            bytes.try_reserve_exact(needed - bytes.len()).map_err(|error| fail(error.into()))?;
            if (&file).take(CHUNK).read_to_end(&mut bytes).map_err(fail)? < CHUNK as usize {
                let hash = FxBuildHasher.hash_one(&bytes);
                return Ok((decode(name, bytes)?, hash));
            }
        }
    }
}

/// Like clingo, looks in the working directory first, and then beside the including file.
fn resolve(path: &Path, includer: &Path) -> PathBuf {
    let beside = includer.parent().filter(|_| !path.exists()).map(|folder| folder.join(path));
    beside.filter(|beside| beside.exists()).unwrap_or_else(|| path.to_owned())
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn unreadable(path: &Path, reason: &str) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read `{}`: {reason}", path.display()))
}

fn blame_binary(error: Error, Open { source, id, .. }: &Open) -> Error {
    if error.kind() != ErrorKind::Syntax || !looks_binary(&source.text) {
        return error;
    }
    source.error(ErrorKind::Syntax, Span { source: *id, start: 0, end: 0 }, "this is a binary file, not a program")
}
