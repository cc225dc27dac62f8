//! A solver's own version of its program, from which the next one is compiled.

use std::sync::Arc;

use crate::base::{Account, Limits, Meter, Stop, catch_refusal};
use crate::compile::{Settings, compile};
use crate::error::Result;
use crate::program::Compiled;
use crate::report::DirectiveId;
use crate::search::Model;
use crate::session::{Driver, Successor};
use crate::syntax::{HostFunction, Ledger, Load, Syntax};

pub(super) struct Revision {
    syntax: Arc<Syntax>,
    functions: Vec<(String, HostFunction)>,
    /// The bytes of the statements and facts.
    memory: usize,
    /// The directives that the solver has got and lost since, in order, and the number of its next one.
    added: Vec<(DirectiveId, String)>,
    removed: Vec<DirectiveId>,
    next_directive: u32,
}

impl Revision {
    pub fn new(syntax: Arc<Syntax>, functions: Vec<(String, HostFunction)>, memory: usize) -> Self {
        Self { next_directive: syntax.directives, syntax, functions, memory, added: Vec::new(), removed: Vec::new() }
    }

    pub fn syntax(&self) -> &Syntax {
        &self.syntax
    }

    pub fn note_added(&mut self, directive: DirectiveId, text: &str) {
        self.added.push((directive, text.to_owned()));
        self.next_directive = directive.0 + 1;
    }

    pub fn note_removed(&mut self, directive: DirectiveId) {
        match self.added.binary_search_by_key(&directive, |added| added.0) {
            Ok(place) => _ = self.added.remove(place),
            Err(_) => self.removed.push(directive),
        }
    }

    /// Edits a copy of the program and compiles it. Only if all that succeeds do this and the driver change. The edit
    /// is given the compiled program so far, and `only_adds` says that it removes no statement.
    pub fn change(
        &mut self,
        driver: &mut Driver,
        limits: &Limits,
        reported: Option<&Model>,
        only_adds: bool,
        edit: impl FnOnce(&mut Load, Option<&Compiled>) -> Result<()>,
    ) -> Result<()> {
        let limits = Limits { interrupter: driver.db().meter.interrupter.clone(), ..limits.clone() };
        if limits.interrupter.clear() {
            return Err(Stop::Interrupt.into());
        }
        let mut meter = Meter::new(&limits);
        let mut ledger = Ledger::with_memory(self.memory);
        let (syntax, program, mut symbols, is_extension) = catch_refusal(|| {
            let shared = driver.share_symbols();
            let previous = shared.is_some().then(|| driver.program());
            let mut syntax = self.syntax.with_symbols(shared.unwrap_or_else(|| self.syntax.symbols.clone()));
            let first_source = Load::run(&mut syntax, &mut ledger, &limits, |load| {
                self.removed.iter().try_for_each(|&directive| load.remove_directive(directive))?;
                for (directive, text) in &self.added {
                    load.number_directives_from(directive.0);
                    load.directive(text)?;
                }
                load.number_directives_from(self.next_directive);
                let first_source = load.next_source()?;
                edit(load, previous).map(|()| first_source)
            })?;
            syntax.added_from = only_adds.then_some(first_source);
            meter.memory[Account::Program] = ledger.memory + syntax.sources.memory();
            meter.memory[Account::Store] = syntax.symbols.memory();
            let mut symbols = syntax.symbols.share();
            let names = self.functions.iter().map(|(name, _)| symbols.name(name)).collect();
            let program = compile(&syntax, previous, &mut symbols, names, Settings::of(driver.options()), &mut meter)?;
            let is_extension = program.extended_from.is_some()
                && program.numbers.tests.is_none()
                && previous
                    .is_some_and(|before| before.constants == program.constants && before.numbers.tests.is_none());
            Ok((syntax, program, symbols, is_extension))
        })?;
        let functions = self.functions.iter().map(|(name, function)| (symbols.name(name), Arc::clone(function)));
        let functions = functions.collect();
        driver.succeed(Successor { program: Arc::new(program), syntax: &syntax, symbols, is_extension }, reported);
        driver.db_mut().host.functions = functions;
        *self = Self::new(Arc::new(syntax), std::mem::take(&mut self.functions), ledger.memory);
        Ok(())
    }
}
