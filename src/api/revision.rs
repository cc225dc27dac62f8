//! A solver's own version of its program, from which the next one is compiled.

use std::sync::Arc;

use super::change::{Change, Changed, Edit};
use crate::base::{Account, Limits, Meter, Stop, catch_refusal};
use crate::error::Result;
use crate::program::Compiled;
use crate::report::DirectiveId;
use crate::search::Model;
use crate::session::{Driver, Successor};
use crate::store::Exchange;
use crate::syntax::{HostFunction, Ledger, Load, Syntax};

pub(super) struct Revision {
    syntax: Arc<Syntax>,
    pub functions: Vec<(String, HostFunction)>,
    /// The name among them of the context for the parts that are grounded next.
    pub context: Option<String>,
    ledger: Ledger,
    /// The directives that the solver has got and lost since, in order, and the number of its next one.
    added: Vec<(DirectiveId, String)>,
    removed: Vec<DirectiveId>,
    next_directive: u32,
}

impl Revision {
    pub fn new(syntax: Arc<Syntax>, functions: Vec<(String, HostFunction)>, ledger: Ledger) -> Self {
        let next_directive = syntax.directives;
        Self { syntax, functions, context: None, ledger, added: Vec::new(), removed: Vec::new(), next_directive }
    }

    /// Earlier contexts stay, since the rules of their parts may still be instantiated.
    pub fn set_context(&mut self, function: HostFunction) {
        let name = self.context.insert(format!("<context {}>", self.functions.len() + 1));
        self.functions.push((name.clone(), function));
    }

    /// Loads statements that count only from a later change on, so that nothing has to be compiled.
    pub fn declare(
        &mut self,
        driver: &mut Driver,
        limits: &Limits,
        edit: impl FnOnce(&mut Load) -> Result<()>,
    ) -> Result<()> {
        let limits = limits_of_change(driver, limits)?;
        catch_refusal(|| {
            // The driver's table has to stay an extension of this one, unless an error has freed it.
            let syntax = Arc::make_mut(&mut self.syntax);
            if driver.db().symbols.count() > syntax.symbols.count()
                && let Some(symbols) = driver.share_symbols()
            {
                syntax.symbols = symbols;
            }
            let directives = syntax.directives;
            Load::run(syntax, &mut self.ledger, &limits, |load| {
                load.defer();
                edit(load)
            })?;
            // A directive in a part gets its number when that is added.
            syntax.directives = directives;
            if syntax.symbols.count() > driver.db().symbols.count() {
                let db = driver.db_mut();
                db.symbols = syntax.symbols.share();
                db.exchange = Exchange::default();
            }
            Ok(())
        })
    }

    /// What a program of its own would hold.
    pub fn snapshot(&self) -> Result<(Syntax, Ledger)> {
        catch_refusal(|| {
            let (mut syntax, mut ledger) = (Syntax::clone(&self.syntax), self.ledger.clone());
            Load::run(&mut syntax, &mut ledger, &Limits::default(), |load| self.update_directives(load))?;
            syntax.added_from = None;
            Ok((syntax, ledger))
        })
    }

    fn update_directives(&self, load: &mut Load) -> Result<()> {
        self.removed.iter().try_for_each(|&directive| load.remove_directive(directive))?;
        for (directive, text) in &self.added {
            load.number_directives_from(directive.0);
            load.directive(text)?;
        }
        load.number_directives_from(self.next_directive);
        Ok(())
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
    /// is given the compiled program so far.
    pub fn change(
        &mut self,
        driver: &mut Driver,
        limits: &Limits,
        reported: Option<&Model>,
        kind: Edit,
        edit: impl FnOnce(&mut Load, Option<&Compiled>) -> Result<()>,
    ) -> Result<()> {
        let limits = limits_of_change(driver, limits)?;
        let mut meter = Meter::new(&limits);
        let mut ledger = self.ledger.clone();
        let has_same_directives = self.added.is_empty() && self.removed.is_empty();
        let (syntax, changed, mut symbols) = catch_refusal(|| {
            let shared = driver.share_symbols();
            let previous = shared.is_some().then(|| driver.program());
            let mut syntax = self.syntax.with_symbols(shared.unwrap_or_else(|| self.syntax.symbols.clone()));
            let added_from = Load::run(&mut syntax, &mut ledger, &limits, |load| {
                self.update_directives(load)?;
                let first_source = load.next_source()?;
                edit(load, previous)?;
                Ok((kind == Edit::AddsStatements && !load.has_new_facts()).then_some(first_source))
            })?;
            syntax.added_from = added_from;
            meter.memory[Account::Program] = ledger.memory + syntax.sources.memory();
            meter.memory[Account::Store] = syntax.symbols.memory();
            let mut symbols = syntax.symbols.share();
            let names = self.functions.iter().map(|(name, _)| symbols.name(name)).collect();
            let change = Change {
                kind,
                syntax: &syntax,
                known_warnings: self.syntax.warnings.len(),
                has_same_directives,
                driver,
                previous,
            };
            let changed = change.compile(names, &mut symbols, &mut meter)?;
            Ok((syntax, changed, symbols))
        })?;
        let functions = self.functions.iter().map(|(name, function)| (symbols.name(name), Arc::clone(function)));
        let functions = functions.collect();
        match changed {
            Changed::Facts(tables, rules) => {
                driver.grow(|program| program.add_facts(tables, rules), symbols, syntax.directives)
            }
            Changed::Layer(layer) => driver.grow(|program| program.extend(*layer), symbols, syntax.directives),
            Changed::Revised(revised) => driver.succeed(Successor { revised, syntax: &syntax, symbols }, reported),
        }
        driver.db_mut().host.functions = functions;
        let next = Self::new(Arc::new(syntax), std::mem::take(&mut self.functions), ledger);
        *self = Self { context: self.context.take(), ..next };
        Ok(())
    }
}

/// Fails if an interrupt is waiting.
fn limits_of_change(driver: &Driver, limits: &Limits) -> Result<Limits> {
    let limits = Limits { interrupter: driver.db().meter.interrupter.clone(), ..limits.clone() };
    if limits.interrupter.clear() { Err(Stop::Interrupt.into()) } else { Ok(limits) }
}
