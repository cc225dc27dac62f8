//! Calls into the host: its functions, whose results are remembered, and its callback for warnings.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::base::{Buffer, Callback, Growable, Interrupter, reserve};
use crate::error::{Warning, WarningKind};
use crate::symbol::term::Term;
use crate::symbol::{Name, Symbol, Symbols};
use crate::syntax::HostFunction;

#[derive(Default)]
pub(crate) struct Host {
    pub on_warning: Option<Callback<Warning>>,
    pub functions: FxHashMap<Name, HostFunction>,
    /// The results of functions, and where to find those of a call.
    results: Buffer<Box<[Symbol]>>,
    calls: FxHashMap<(Name, Box<[Symbol]>), u32>,
    /// The bytes of the boxes.
    boxed: usize,
    /// Hashes of the warnings so far, and of those from before the program last changed.
    given: FxHashSet<u64>,
    stale: FxHashSet<u64>,
    /// The predicates and atoms that the host has named although the program does not have them.
    unknown: FxHashSet<String>,
}

impl Host {
    pub fn warn(&mut self, warning: &Warning, interrupter: &Interrupter) {
        let hash = FxBuildHasher.hash_one((warning.message(), warning.location()));
        if self.stale.contains(&hash) {
            return;
        }
        self.given.insert(hash);
        if self.on_warning.as_mut().is_some_and(|callback| callback(warning).is_break()) {
            interrupter.interrupt();
        }
    }

    /// Keeps the warnings so far from being given again for a changed program.
    pub(super) fn repeat_no_warnings(&mut self) {
        self.stale.extend(self.given.drain());
    }

    pub fn has_called(&self) -> bool {
        !self.results.is_empty()
    }

    /// Warns once of each predicate, which is written as in `-p/2`.
    pub fn warn_of_unknown(&mut self, predicate: String, interrupter: &Interrupter) {
        let message = format!("the program has no predicate {predicate}");
        reserve(&mut self.unknown, 1);
        if self.unknown.insert(predicate) {
            self.warn(&Warning::unplaced(WarningKind::UndefinedAtom, message), interrupter);
        }
    }

    /// Warns once of each atom.
    pub fn warn_of_impossible(&mut self, atom: &Term, interrupter: &Interrupter) {
        if self.on_warning.is_none() {
            return;
        }
        let message = format!("`{atom}` is assumed, but the program cannot have it");
        reserve(&mut self.unknown, 1);
        if self.unknown.insert(atom.to_string()) {
            self.warn(&Warning::unplaced(WarningKind::UndefinedAtom, message), interrupter);
        }
    }

    /// Calls a function, unless it has been called with these arguments before. Gives the place of the results and
    /// whether they are new, or the host's message.
    pub(super) fn call(
        &mut self,
        name: Name,
        arguments: &[Symbol],
        symbols: &mut Symbols,
    ) -> Result<(u32, bool), String> {
        let call = (name, Box::from(arguments));
        if let Some(&place) = self.calls.get(&call) {
            return Ok((place, false));
        }
        let terms: Vec<_> = arguments.iter().map(|&argument| symbols.export(argument)).collect();
        let import = |term| symbols.import(term).map_err(|error| error.message().to_owned());
        let results: Box<[Symbol]> = self.functions[&name](&terms)?.iter().map(import).collect::<Result<_, _>>()?;
        let place = self.results.len() as u32;
        self.boxed += size_of_val(arguments) + size_of_val(&*results);
        self.results.push(results);
        reserve(&mut self.calls, 1);
        self.calls.insert(call, place);
        Ok((place, true))
    }

    pub fn results(&self, place: u32) -> &[Symbol] {
        &self.results[place as usize]
    }

    pub(super) fn memory(&self) -> usize {
        self.results.memory() + self.calls.memory() + self.boxed
    }
}
