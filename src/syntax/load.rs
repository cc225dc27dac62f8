//! Adds texts, files, facts and constants to a program: all of a load, or nothing of it.

use std::fs::File;
use std::hash::BuildHasher;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::aspif;
use super::ast::{self, Directive, Part, Signature, Statement, StatementKind, TermKind};
use super::decode::decode;
use super::facts::{NewFacts, without_rows};
use super::loaded::{Block, Syntax};
use super::parser::{Break, Output, Parser, check_limits, next_directive};
use super::single::directive_source_name;
use super::source::{MAX_SOURCE, Source, Span, too_long};
use crate::base::{Account, Limits, Meter, SystemLimit, catch_refusal, expect_room};
use crate::error::{Error, ErrorKind, Errors, Result, Warning, WarningKind};
use crate::report::DirectiveId;
use crate::symbol::term::Term;
use crate::symbol::{Functor, Symbol};

/// How much of a file is read between two looks at the limits.
const CHUNK: u64 = 1 << 20;

/// What `#include <incmode>.` adds to a program.
const INCMODE: &str = "#program check(t). #external query(t).";

/// Which texts may `#include` a file.
#[derive(Clone, Copy, Default)]
pub(crate) enum Includes {
    Nowhere,
    /// A text from the host may have come from anyone, and an error would quote the file to them.
    #[default]
    InFiles,
    Anywhere,
}

/// What loads have to remember, beside the [`Syntax`] that they build.
#[derive(Clone, Default)]
pub(crate) struct Ledger {
    /// The files that have been read, by canonical path, with a hash of their contents.
    files: FxHashMap<PathBuf, u64>,
    /// The bytes that the program takes, apart from its symbols and sources.
    pub memory: usize,
    pub includes: Includes,
    /// Kept so that many small loads need not each ask the system.
    system_limit: SystemLimit,
    /// The folders in which `#include` looks last.
    pub include_path: Vec<PathBuf>,
    /// Whether a `#script` is kept for the host, rather than refused.
    pub keeps_scripts: bool,
}

/// A text whose parsing has begun. Includes make a stack of these.
struct Open {
    source: Arc<Source>,
    id: u32,
    /// The file that it was read from.
    path: Option<PathBuf>,
    offset: usize,
    /// Whether a statement points into the text. A text of facts alone need not be kept.
    needed: bool,
    /// The part that the next statement belongs to, unless that is `base`.
    part: Option<Part>,
}

/// One call of the host that adds to a program.
pub(crate) struct Load<'a> {
    syntax: &'a mut Syntax,
    ledger: &'a Ledger,
    meter: Meter,
    /// What joins [`Ledger::files`] if the load succeeds.
    files: FxHashMap<PathBuf, u64>,
    facts: NewFacts,
    /// The faults in the texts so far.
    errors: Errors,
    /// Whether `base` waits to be asked for, like any other part.
    is_deferred: bool,
}

impl Load<'_> {
    /// Runs a load, and takes back what it has added if it fails.
    pub fn run<T>(
        syntax: &mut Syntax,
        ledger: &mut Ledger,
        limits: &Limits,
        action: impl FnOnce(&mut Load) -> Result<T>,
    ) -> Result<T> {
        let (statements, blocks, warnings) = (syntax.statements.len(), syntax.blocks.len(), syntax.warnings.len());
        let (is_incremental, scripts) = (syntax.is_incremental, syntax.scripts.len());
        let (sources, symbols, directives) = (syntax.sources.next_id()?, syntax.symbols.mark(), syntax.directives);
        let mut meter = Meter::new(limits);
        meter.memory[Account::Program] = ledger.memory + syntax.sources.memory();
        meter.memory.system = ledger.system_limit;
        let mut load = Load {
            syntax,
            ledger,
            meter,
            files: FxHashMap::default(),
            facts: NewFacts::default(),
            errors: Errors::default(),
            is_deferred: false,
        };
        let result = catch_refusal(|| action(&mut load));
        let Load { files, meter, facts, errors, .. } = load;
        let result = errors.conclude(result);
        let result = result.and_then(|value| syntax.facts.append(facts).map(|()| value));
        if result.is_ok() {
            ledger.files.extend(files);
            ledger.system_limit = meter.memory.system;
            ledger.memory = meter.memory[Account::Program].saturating_sub(syntax.sources.memory());
        } else {
            syntax.statements.truncate(statements);
            syntax.blocks.truncate(blocks);
            syntax.is_incremental = is_incremental;
            syntax.warnings.truncate(warnings);
            syntax.scripts.truncate(scripts);
            syntax.sources.truncate(sources);
            syntax.symbols.rewind(symbols);
            syntax.directives = directives;
        }
        result
    }

    pub fn text(&mut self, name: &str, text: &str) -> Result<()> {
        self.check_size(name, text.len())?;
        expect_room(text.len());
        self.parse(Source::new(name.to_owned(), text.to_owned())?, None)
    }

    pub fn bytes(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        self.check_size(name, bytes.len())?;
        expect_room(bytes.len());
        self.parse(decode(name.to_owned(), bytes.to_vec())?, None)
    }

    /// A file is skipped if it has been loaded with the same contents before.
    pub fn file(&mut self, path: &Path) -> Result<()> {
        let (source, hash) = self.read(path)?;
        let identity = canonical(path);
        if self.ledger.files.get(&identity) == Some(&hash) {
            return Ok(());
        }
        self.files.insert(identity, hash);
        self.parse(source, Some(path.to_owned()))
    }

    pub fn facts(&mut self, atoms: &[Term]) -> Result<()> {
        let mut row = Vec::new();
        for batch in atoms.chunks(1024) {
            for atom in batch {
                let functor = self.import_fact(atom, &mut row)?;
                self.meter.memory[Account::Program] += self.facts.push(functor, &row);
            }
            self.check(0)?;
        }
        Ok(())
    }

    /// Replaces `row` by the arguments.
    fn import_fact(&mut self, atom: &Term, row: &mut Vec<Symbol>) -> Result<Functor> {
        if atom.name().is_none_or(str::is_empty) {
            let message = "a fact must be an atom such as `p(1)`, not a number, a string or a tuple";
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        self.syntax.symbols.import_parts(atom, row)
    }

    /// Removes facts, which are named as they were written or as `resolved` has them, with their constants replaced.
    /// This is not taken back if the load fails.
    pub fn remove_facts<'c>(
        &mut self,
        atoms: &[Term],
        resolved: impl Fn(Signature) -> Option<&'c [Symbol]>,
    ) -> Result<()> {
        let (mut wanted, mut named) = (FxHashMap::<Signature, FxHashMap<Vec<Symbol>, bool>>::default(), Vec::new());
        for atom in atoms {
            let mut row = Vec::new();
            let signature = Signature { functor: self.import_fact(atom, &mut row)?, arity: row.len() };
            wanted.entry(signature).or_default().insert(row.clone(), false);
            named.push((signature, row));
        }
        for (&signature, rows) in &mut wanted {
            let Some(written) = self.syntax.facts.get(signature) else { continue };
            let resolved = resolved(signature).unwrap_or(written);
            let kept = without_rows([written, resolved], signature.arity, rows);
            self.forget(size_of_val(&written[kept.len()..]));
            self.syntax.facts.replace(signature, kept);
            self.check(0)?;
        }
        let missing = atoms.iter().zip(&named).find(|(_, (signature, row))| !wanted[signature][row]);
        missing.map_or(Ok(()), |(atom, _)| {
            let message = format!("`{atom}` is not a fact that was added or written on its own");
            Err(Error::new(ErrorKind::InvalidArgument, message))
        })
    }

    fn forget(&mut self, bytes: usize) {
        self.meter.memory[Account::Program] = self.meter.memory[Account::Program].saturating_sub(bytes);
    }

    pub fn part(&mut self, name: &str, arguments: &[Term], stage: Option<u32>) -> Result<()> {
        self.meter.memory[Account::Program] += self.syntax.instantiate(name, arguments, stage)?;
        self.check(0)
    }

    /// Makes the `base` of the texts that follow wait for [`Self::ground`].
    pub fn defer(&mut self) {
        self.is_deferred = true;
    }

    /// `context` names the host's function for the calls in these parts.
    pub fn ground(&mut self, parts: &[Term], context: Option<&str>) -> Result<()> {
        let context = context.map(|name| self.syntax.symbols.name(name));
        self.meter.memory[Account::Program] += self.syntax.ground(parts, context, &mut self.facts)?;
        self.check(0)
    }

    pub fn has_new_facts(&self) -> bool {
        !self.facts.lists.is_empty()
    }

    /// Adds a group, in place of any other of that name. This is not taken back if the load fails.
    pub fn group(&mut self, name: &str, text: &str) -> Result<()> {
        if self.syntax.has_group(name) {
            self.remove_group(name)?;
        }
        self.check_size(name, text.len())?;
        let mut open = self.open(Source::new(name.to_owned(), text.to_owned())?)?;
        let before = self.meter.memory[Account::Program];
        if let Some((_, span)) = self.statements(&mut open, false)? {
            let message = "`#include` and `#program` are not supported in a group";
            return Err(open.source.error(ErrorKind::Unsupported, span, message));
        }
        self.syntax.sources.mark_as_group(open.id);
        self.syntax.groups.insert(name.to_owned(), (open.id, self.meter.memory[Account::Program] - before));
        Ok(())
    }

    /// This is not taken back if the load fails.
    pub fn remove_group(&mut self, name: &str) -> Result<()> {
        self.syntax.remove_group(name).map(|bytes| self.forget(bytes))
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

    pub fn number_directives_from(&mut self, next: u32) {
        self.syntax.directives = next;
    }

    /// The number that the next text will have.
    pub fn next_source(&self) -> Result<u32> {
        self.syntax.sources.next_id()
    }

    pub fn remove_directive(&mut self, directive: DirectiveId) -> Result<()> {
        let is_wanted = |statement: &Arc<Statement>| match statement.kind {
            StatementKind::Directive(Directive { id, .. }) | StatementKind::Modifier { id, .. } => id == directive,
            _ => false,
        };
        let Some(statement) = self.syntax.statements.extract(is_wanted).pop() else {
            return Err(Error::new(ErrorKind::InvalidArgument, format!("there is no directive {}", directive.0)));
        };
        let source = statement.span.source;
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
        Ok(Open { source, id, path: None, offset: 0, needed: false, part: None })
    }

    fn release(&mut self, source: u32) {
        let before = self.syntax.sources.memory();
        self.syntax.sources.release(source);
        self.meter.memory[Account::Program] -= before - self.syntax.sources.memory();
    }

    fn parse(&mut self, source: Source, path: Option<PathBuf>) -> Result<()> {
        let mut stack = vec![Open { path, ..self.open(source)? }];
        while let Some(mut open) = stack.pop() {
            let Some((reason, span)) = self.statements(&mut open, true)? else {
                if !open.needed {
                    self.release(open.id);
                }
                continue;
            };
            open.offset = span.end as usize;
            let mut included = None;
            match reason {
                Break::Part(part) => open.part = part,
                Break::Script { language, code } => {
                    let Source { name, text, .. } = &*open.source;
                    let line = self.syntax.sources.location(span).line;
                    self.meter.memory[Account::Program] += code.len();
                    let parts = [Term::string(&text[language]), Term::string(&text[code]), Term::string(name)];
                    self.syntax.scripts.push(Term::tuple(parts.into_iter().chain([Term::integer(line.into())])));
                }
                Break::Incmode if std::mem::replace(&mut self.syntax.is_incremental, true) => {}
                Break::Incmode => included = Some(self.open(Source::new("<incmode>".to_owned(), INCMODE.to_owned())?)?),
                // As in clingo, the file goes on with the current part, and `base` follows it.
                Break::Include(path) => {
                    included = self.include(&path, span, &open)?.map(|file| Open { part: open.part.take(), ..file })
                }
            }
            stack.push(open);
            stack.extend(included);
        }
        Ok(())
    }

    /// Reads up to the next break. Only with `lists_facts` do the facts of `base` go to the lists of their predicates.
    fn statements(&mut self, open: &mut Open, lists_facts: bool) -> Result<Option<(Break, Span)>> {
        let Syntax { symbols, statements, directives, blocks, .. } = self.syntax;
        let (before, memory) = (statements.len(), self.meter.memory[Account::Program]);
        let base = || Part { name: symbols.name("base"), parameters: Vec::new() };
        let (part, mut waiting) = (open.part.clone().or(self.is_deferred.then(base)), NewFacts::default());
        let facts = match &part {
            None => lists_facts.then_some(&mut self.facts),
            Some(part) => (self.is_deferred && part.parameters.is_empty()).then_some(&mut waiting),
        };
        let keeps_scripts = self.ledger.keeps_scripts && lists_facts;
        let mut output = Output { statements, facts, directives, errors: &mut self.errors, keeps_scripts };
        let reason = if lists_facts && aspif::is_aspif(&open.source.text) {
            aspif::read(&open.source, open.id, symbols, &mut self.meter, &mut output).map(|()| None)?
        } else {
            Parser::new(&open.source, open.id, symbols, &mut self.meter).statements(open.offset, &mut output)?
        };
        open.needed |= statements.len() > before;
        if let Some(part) = part {
            let (global, own): (Vec<_>, _) =
                statements.from(before).cloned().partition(|statement| is_global(statement));
            statements.truncate(before);
            global.into_iter().for_each(|statement| statements.push(statement));
            blocks.push(Arc::new(Block {
                part,
                statements: own,
                facts: waiting,
                bytes: self.meter.memory[Account::Program] - memory,
            }));
        }
        Ok(reason)
    }

    /// Opens an included file, unless it has been read before.
    fn include(&mut self, path: &str, span: Span, includer: &Open) -> Result<Option<Open>> {
        let refusal = match self.ledger.includes {
            Includes::Nowhere => Some("`#include` is not allowed here"),
            Includes::InFiles if includer.path.is_none() => {
                Some("`#include` is not allowed in a text that is no file, unless the host allows includes")
            }
            Includes::InFiles | Includes::Anywhere => None,
        };
        if let Some(message) = refusal {
            return Err(includer.source.error(ErrorKind::Unsupported, span, message));
        }
        let beside = includer.path.as_deref().unwrap_or(Path::new(&includer.source.name));
        let path = resolve(Path::new(path), beside, &self.ledger.include_path);
        let identity = canonical(&path);
        if self.files.contains_key(&identity) || self.ledger.files.contains_key(&identity) {
            self.warn(span, &format!("`{}` is already included", path.display()));
            return self.check(0).map(|()| None);
        }
        // A device or a pipe could block the host for ever.
        let read = match path.metadata() {
            Ok(metadata) if !metadata.is_file() && !metadata.is_dir() => {
                Err(unreadable(&path, "it is no regular file"))
            }
            _ => self.read(&path),
        };
        let (source, hash) = read.map_err(|error| error.at(self.syntax.sources.excerpt(span)))?;
        self.files.insert(identity, hash);
        Ok(Some(Open { path: Some(path), ..self.open(source)? }))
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

/// Whether a statement counts wherever it stands, as in clingo.
fn is_global(statement: &Statement) -> bool {
    matches!(statement.kind, StatementKind::Const { .. } | StatementKind::ShowSignature(_) | StatementKind::Defined(_))
}

/// Like clingo, looks in the working directory first, then beside the including file, and then in the given folders.
fn resolve(path: &Path, includer: &Path, folders: &[PathBuf]) -> PathBuf {
    let folders = [Path::new("")].into_iter().chain(includer.parent()).chain(folders.iter().map(PathBuf::as_path));
    folders.map(|folder| folder.join(path)).find(|path| path.exists()).unwrap_or_else(|| path.to_owned())
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn unreadable(path: &Path, reason: &str) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read `{}`: {reason}", path.display()))
}
