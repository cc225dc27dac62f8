//! The program that a host puts together.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::compilation::Compilations;
use super::revision::Revision;
use crate::base::{Account, Interrupter, Limits, Meter, catch_refusal};
use crate::compile::Settings;
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;
use crate::program::Run;
use crate::report::DirectiveId;
use crate::session::Driver;
use crate::store::Database;
use crate::symbol::term::{Term, is_identifier};
use crate::syntax::{self, HostFunction, Includes, Ledger, Load, Syntax};

/// Rules, facts, constants and directives, parsed and compiled once for any number of solvers on any number of threads.
///
/// A call that fails leaves the program as it was. Loading checks the syntax alone: unsafe variables and the like are
/// reported by [`Solver::new`](crate::Solver::new), when the whole program is known.
///
/// ```
/// use hunch::{ErrorKind, Program, Term};
///
/// let mut program = Program::new();
/// program.add_text("colour.lp", "1 { colour(N,1..k) } 1 :- node(N).")?;
/// program.add_fact(&Term::function("node", ["kitchen".into()]))?;
/// program.set_constant("k", &3.into())?;
///
/// let error = program.add_text("more.lp", "edge(1,2).\nedge(2,).").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Syntax);
/// assert_eq!(error.location().unwrap().to_string(), "more.lp:2:8");
/// # Ok::<(), hunch::Error>(())
/// ```
///
/// Every call that adds something can fail with [`ErrorKind::SizeLimit`], [`ErrorKind::MemoryLimit`],
/// [`ErrorKind::TimeLimit`] or [`ErrorKind::Interrupted`]. Repeating it starts it over.
#[derive(Default)]
pub struct Program {
    pub(super) syntax: Arc<Syntax>,
    functions: Vec<(String, HostFunction)>,
    ledger: Ledger,
    limits: Limits,
    compilations: Compilations,
}

impl Program {
    /// An empty program.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the statements of a text. The name stands for it in locations.
    ///
    /// `#include` is refused unless it has been [allowed](Self::allow_includes). It then looks for a file in the
    /// working directory, and in the folder that the name points to. A file is included only once.
    ///
    /// # Errors
    /// [`ErrorKind::Syntax`], [`ErrorKind::Unsupported`], [`ErrorKind::Overflow`] for a number that is too large, and
    /// [`ErrorKind::Io`] for an included file.
    pub fn add_text(&mut self, name: &str, text: &str) -> Result<()> {
        self.load(|load| load.text(name, text))
    }

    /// Like [`add_text`](Self::add_text), for the contents of a file. They may be UTF-8, or UTF-16 with a
    /// byte-order mark. Other bytes are a syntax error, except in a comment.
    pub fn add_bytes(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        self.load(|load| load.bytes(name, bytes))
    }

    /// Like [`add_bytes`](Self::add_bytes), for the file at a path, which may `#include` others. Does nothing if the
    /// file has been added or included before, and has not changed since.
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.load(|load| load.file(path.as_ref()))
    }

    /// Adds a fact. Its strings stay text, whatever they hold.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidArgument`] if the term is no atom, or has a name that a program could not write.
    pub fn add_fact(&mut self, atom: &Term) -> Result<()> {
        self.add_facts(std::slice::from_ref(atom))
    }

    /// Adds all of these facts, or none.
    pub fn add_facts(&mut self, atoms: &[Term]) -> Result<()> {
        self.load(|load| load.facts(atoms))
    }

    /// Sets a constant, like `-c name=value`. This replaces an earlier value, and that of a `#const`.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidArgument`] for a name that a program could not write.
    pub fn set_constant(&mut self, name: &str, value: &Term) -> Result<()> {
        check_name(name)?;
        self.load(|load| load.constant(name, value))
    }

    /// The same for a term written as in a program, which may use arithmetic and other constants.
    pub fn set_constant_text(&mut self, name: &str, value: &str) -> Result<()> {
        check_name(name)?;
        self.load(|load| load.constant_text(name, value))
    }

    /// Adds one `#heuristic` statement.
    ///
    /// ```
    /// let mut program = hunch::Program::new();
    /// program.add_text("pick.lp", "{ pick(1..3) }.")?;
    /// let largest_first = program.add_directive("#heuristic pick(X) : X = 1..3. [X]")?;
    /// program.remove_directive(largest_first)?;
    /// assert!(program.remove_directive(largest_first).is_err());
    /// # Ok::<(), hunch::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::Syntax`] if the text is anything but one directive.
    pub fn add_directive(&mut self, text: &str) -> Result<DirectiveId> {
        self.load(|load| load.directive(text))
    }

    /// Removes a directive, whether it was added on its own or as part of a text. Existing solvers keep it.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidArgument`] if the program has no such directive.
    pub fn remove_directive(&mut self, directive: DirectiveId) -> Result<()> {
        self.load(|load| load.remove_directive(directive))
    }

    /// Defines `@name(...)`, or replaces its definition. It gives any number of terms (none drops the instance), or a
    /// message that ends the running call with [`ErrorKind::Callback`]. A solver remembers each result, and calls the
    /// function only on the thread that called the solver.
    ///
    /// ```
    /// let mut program = hunch::Program::new();
    /// program.define_function("words", |arguments| match arguments.first().and_then(|text| text.as_string()) {
    ///     Some(text) => Ok(text.split_whitespace().map(hunch::Term::string).collect()),
    ///     None => Err("expected a string".to_owned()),
    /// })?;
    /// program.add_text("words.lp", r#"word(@words("to be or not to be"))."#)?;
    /// # Ok::<(), hunch::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::InvalidArgument`] for a name that a program could not write.
    pub fn define_function(
        &mut self,
        name: &str,
        function: impl Fn(&[Term]) -> std::result::Result<Vec<Term>, String> + Send + Sync + 'static,
    ) -> Result<()> {
        check_name(name)?;
        self.compilations.clear();
        self.functions.retain(|(known, _)| known != name);
        self.functions.push((name.to_owned(), Arc::new(function)));
        Ok(())
    }

    /// Allows `#include` in all later loads, or makes it fail with [`ErrorKind::Unsupported`]. Until this is called,
    /// files may include, and texts and bytes may not. Whoever writes an `#include` can read the host's files.
    pub fn allow_includes(&mut self, allowed: bool) {
        self.ledger.includes = if allowed { Includes::Anywhere } else { Includes::Nowhere };
    }

    /// Limits the time of each later load, and of making each solver.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.limits.time = limit;
    }

    /// Limits the bytes that the program takes. A solver has [a limit of its own](crate::Options::memory_limit).
    pub fn set_memory_limit(&mut self, limit: Option<usize>) {
        self.limits.memory = limit;
    }

    /// A handle that stops this program's loads, and the making of a solver from it, from any thread.
    pub fn interrupter(&self) -> Interrupter {
        self.limits.interrupter.clone()
    }

    /// What a new solver runs on. It shares all that does not change.
    pub(super) fn driver(&self, options: &Options) -> Result<Driver> {
        let mut meter = Meter::new(&Limits { memory: options.memory_limit, ..self.limits.clone() });
        meter.memory[Account::Program] = self.ledger.memory + self.syntax.sources.memory();
        meter.memory[Account::Store] = 2 * self.syntax.symbols.memory();
        catch_refusal(|| {
            let compilation =
                self.compilations.get(&self.syntax, &self.functions, Settings::of(options), &mut meter)?;
            let mut db = Database::new(compilation.symbols.clone(), Run { seed: options.seed, restarts: 0 });
            db.tuning = options.tuning();
            db.exchange = compilation.exchange();
            db.host.functions =
                self.functions.iter().map(|(name, function)| (db.symbols.name(name), Arc::clone(function))).collect();
            let mut driver = Driver::new(Arc::clone(&compilation.program), &self.syntax, db, options);
            driver.share_grounding(Arc::downgrade(&compilation.grounding));
            Ok(driver)
        })
    }

    /// What a solver keeps in order to change its program.
    pub(super) fn revision(&self, options: &Options) -> Revision {
        let mut ledger = self.ledger.clone();
        ledger.keeps_scripts = options.keeps_scripts;
        Revision::new(Arc::clone(&self.syntax), self.functions.clone(), ledger)
    }

    pub(super) fn from_parts(syntax: Syntax, functions: Vec<(String, HostFunction)>, mut ledger: Ledger) -> Self {
        ledger.keeps_scripts = false;
        Self { syntax: Arc::new(syntax), functions, ledger, ..Self::default() }
    }

    /// For the command: keeps each `#script` from now on, rather than refuse it.
    #[doc(hidden)]
    pub fn keep_scripts(&mut self) {
        self.ledger.keeps_scripts = true;
    }

    /// For the command: those, as in [`Listing::Scripts`](crate::Listing::Scripts).
    #[doc(hidden)]
    pub fn scripts(&self) -> &[Term] {
        &self.syntax.scripts
    }

    /// For the command: whether the program has `#include <incmode>.`
    #[doc(hidden)]
    pub fn is_incremental(&self) -> bool {
        self.syntax.is_incremental
    }

    /// For the command: the folders in which `#include` looks last.
    #[doc(hidden)]
    pub fn set_include_path(&mut self, folders: Vec<PathBuf>) {
        self.ledger.include_path = folders;
    }

    pub(super) fn load<T>(&mut self, action: impl FnOnce(&mut Load) -> Result<T>) -> Result<T> {
        self.compilations.clear();
        catch_refusal(|| Load::run(Arc::make_mut(&mut self.syntax), &mut self.ledger, &self.limits, action))
    }
}

fn check_name(name: &str) -> Result<()> {
    if is_identifier(name) {
        return Ok(());
    }
    let message = format!("{name:?} is not a name: one starts with a lower-case letter, as in `size_1`");
    Err(Error::new(ErrorKind::InvalidArgument, message))
}

impl Clone for Program {
    /// The copy has an interrupter of its own.
    fn clone(&self) -> Self {
        Self {
            syntax: Arc::clone(&self.syntax),
            functions: self.functions.clone(),
            ledger: self.ledger.clone(),
            limits: Limits { interrupter: Interrupter::default(), ..self.limits },
            compilations: Compilations::default(),
        }
    }
}

impl std::str::FromStr for Term {
    type Err = Error;

    /// Parses a ground term without arithmetic, as `Display` prints it.
    ///
    /// ```
    /// let term: hunch::Term = r#"-owns(ada, ("lamp", -2))"#.parse()?;
    /// assert_eq!(term.to_string(), r#"-owns(ada,("lamp",-2))"#);
    /// assert!("1+2".parse::<hunch::Term>().is_err());
    /// # Ok::<(), hunch::Error>(())
    /// ```
    fn from_str(text: &str) -> Result<Self> {
        syntax::parse_value(text)
    }
}
