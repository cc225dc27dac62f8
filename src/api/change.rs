//! Compiling as little as a change allows: only its tables, only its statements, or else the whole program.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::base::Meter;
use crate::compile::{Previous, Settings, changed_tables, compile, compile_layer};
use crate::error::Result;
use crate::program::{ChangedTable, Compiled, Exception};
use crate::session::{Driver, Revised};
use crate::symbol::{Name, Symbols};
use crate::syntax::Syntax;

/// What a change does to the program as it is written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Edit {
    AddsFacts,
    AddsStatements,
    RemovesFacts,
    RemovesStatements,
}

impl Edit {
    fn is_addition(self) -> bool {
        matches!(self, Self::AddsFacts | Self::AddsStatements)
    }
}

/// What a change has been compiled to.
pub(super) enum Changed {
    /// A layer of facts, with the places of the rules to repeat.
    Facts(Vec<ChangedTable>, Vec<usize>),
    Layer(Box<Compiled>),
    Revised(Revised),
}

pub(super) struct Change<'a> {
    pub kind: Edit,
    /// As it is after the change. So many of its warnings are from before.
    pub syntax: &'a Syntax,
    pub known_warnings: usize,
    /// Whether the host has left the directives alone since the last change.
    pub has_same_directives: bool,
    pub driver: &'a Driver,
    /// The program so far, unless an error has freed its symbols.
    pub previous: Option<&'a Compiled>,
}

impl Change<'_> {
    /// `functions` are the names of the host's.
    pub fn compile(&self, functions: FxHashSet<Name>, symbols: &mut Symbols, meter: &mut Meter) -> Result<Changed> {
        let part = match (self.kind, self.previous.filter(|_| self.has_same_directives)) {
            (Edit::AddsFacts | Edit::RemovesFacts, Some(program)) => self.tables(program, symbols, meter)?,
            (Edit::AddsStatements, Some(program)) if self.driver.can_grow() => {
                self.layer(program, functions.clone(), symbols, meter)?
            }
            _ => None,
        };
        part.map_or_else(|| self.whole(functions, symbols, meter), Ok)
    }

    fn tables(&self, program: &Compiled, symbols: &mut Symbols, meter: &mut Meter) -> Result<Option<Changed>> {
        let Some(tables) = changed_tables(self.syntax, program, symbols, meter)? else { return Ok(None) };
        if self.kind.is_addition()
            && self.driver.can_grow()
            && let Some(rules) = program.rules_to_repeat(&tables)
        {
            return Ok(Some(Changed::Facts(tables, rules)));
        }
        // What has ruled out integers may be among the facts that go.
        let may_be_lifted = |exception: &Exception| !self.kind.is_addition() || *exception == Exception::Recompiled;
        let rules_stand = tables.iter().all(|changed| changed.expected.is_some())
            && !program.has_layers
            && !program.numbers.exceptions.iter().any(may_be_lifted);
        Ok(rules_stand.then_some(Changed::Revised(Revised::Tables(tables))))
    }

    fn layer(
        &self,
        program: &Compiled,
        functions: FxHashSet<Name>,
        symbols: &mut Symbols,
        meter: &mut Meter,
    ) -> Result<Option<Changed>> {
        let layer = compile_layer(self.syntax, program, symbols, functions, self.settings(), meter)?;
        let Some(mut layer) = layer.filter(|layer| layer.is_incremental || !self.driver.may_read(layer, symbols))
        else {
            return Ok(None);
        };
        layer.warnings.extend_from_slice(&self.syntax.warnings[self.known_warnings..]);
        Ok(Some(Changed::Layer(Box::new(layer))))
    }

    fn whole(&self, functions: FxHashSet<Name>, symbols: &mut Symbols, meter: &mut Meter) -> Result<Changed> {
        let previous = self.previous.map(|program| Previous { program, is_kept: self.kind.is_addition() });
        let program = compile(self.syntax, previous, symbols, functions, self.settings(), meter)?;
        let is_comparable = |before: &Compiled| before.constants == program.constants && before.numbers.tests.is_none();
        let is_split = program.extended_from.is_some()
            && program.numbers.tests.is_none()
            && self.previous.is_some_and(is_comparable);
        Ok(Changed::Revised(Revised::Whole { program: Arc::new(program), is_split }))
    }

    fn settings(&self) -> Settings {
        Settings::of(self.driver.options())
    }
}
