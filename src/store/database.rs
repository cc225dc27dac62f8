//! All relations, and the meter that every loop over them pays into.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::atoms::{AtomMap, AtomRef};
use super::exchange::Exchange;
use super::host::Host;
use super::index::{Index, Part, View};
use super::instances::Instances;
use super::recording::Recording;
use super::relation::{Relation, Status};
use super::rows::Rows;
use crate::base::{Account, Buffer, Lit, Meter, Stop, Tuning};
use crate::error::{Error, ErrorKind, Result, Warning, WarningKind};
use crate::program::{Compiled, Correspondence, Evaluator, Expr, Fault, Operand, PredId, Rule, Run, Values, overflow};
use crate::symbol::{Name, Symbol, Symbols};
use crate::syntax::{Sources, Span};

const MAX_ROWS: u32 = 1 << 30;

/// The current values of an aggregate in a directive, for the keys that have been asked for.
pub(crate) struct Tallies {
    pub keys: Rows,
    pub values: Buffer<Option<Operand>>,
}

/// A step of an atom from unassigned to F, M or T, or from M to T.
#[derive(Clone, Copy)]
pub(crate) struct Change {
    pub atom: AtomRef,
    pub old: Values,
    pub new: Values,
}

#[derive(Default)]
pub(crate) struct Database {
    pub symbols: Symbols,
    pub relations: Buffer<Relation>,
    pub instances: Instances,
    /// Whether relations may have rows that were possible before a change, and that its facts rule out.
    pub has_surplus: bool,
    pub atoms: AtomMap,
    /// What has happened to the values of the rows, in order.
    pub changes: Buffer<Change>,
    pub tallies: Vec<Tallies>,
    pub sources: Sources,
    pub run: Run,
    pub tuning: Arc<Tuning>,
    /// Whether time is being spent before the search.
    pub is_grounding: bool,
    pub meter: Meter,
    pub host: Host,
    pub exchange: Exchange,
    /// Only in the search that an explanation starts with.
    pub recording: Option<Recording>,
    /// The statement that was last worked on.
    pub latest: Span,
    /// The work at which the relations are next measured.
    next_weighing: u64,
    /// How many of the program's warnings have been passed on, and the operations that have had one.
    warned: usize,
    pub(super) undefined: FxHashSet<Span>,
    key: Vec<Symbol>,
}

impl Database {
    pub fn new(symbols: Symbols, run: Run) -> Self {
        Self { symbols, run, ..Self::default() }
    }

    /// Frees all but the meter, the settings and the callbacks.
    pub fn release(&mut self) {
        let (meter, on_warning) = (std::mem::take(&mut self.meter), self.host.on_warning.take());
        *self = Self { meter, run: self.run, tuning: Arc::clone(&self.tuning), ..Self::default() };
        self.host.on_warning = on_warning;
    }

    /// Makes room for the predicates and texts that the program has gained, and passes on its warnings.
    pub fn extend_to(&mut self, program: &Compiled) {
        self.add_relations(program);
        (self.sources, self.meter.memory[Account::Program]) = (program.sources.clone(), program.memory);
        let new = &program.warnings[std::mem::replace(&mut self.warned, program.warnings.len())..];
        new.iter().for_each(|warning| self.host.warn(warning, &self.meter.interrupter));
    }

    /// Stays in use for a changed program, whose symbols extend its own.
    pub fn keep_for(&mut self, symbols: Symbols) {
        (self.symbols, self.warned, self.exchange) = (symbols, 0, Exchange::default());
        self.host.repeat_no_warnings();
        self.meter.allow(None);
    }

    /// Gives the relations and the instances the numbers that they have in the new program. Predicates that only
    /// directives mention start afresh, and so do those that have lost a rule.
    pub fn renumber(&mut self, [old, new]: [&Compiled; 2], correspondence: &Correspondence) {
        let mut relations = std::mem::take(&mut self.relations);
        self.extend_to(new);
        for (relation, twin) in relations.drain(..).zip(&correspondence.twins).take(old.stratum_of.len()) {
            if let Some(twin) = twin.filter(|twin| twin.index() < new.stratum_of.len()) {
                *self.relation_mut(twin) = relation;
            }
        }
        let unproven = correspondence.unproven.iter().filter(|&&pred| self.relation(pred).has_facts());
        let lost: Vec<PredId> = unproven.chain(&correspondence.reduced).copied().collect();
        for pred in lost.into_iter().filter(|pred| pred.index() < new.stratum_of.len()) {
            self.relation_mut(pred).lose_all();
        }
        self.instances.rearrange(|rule| correspondence.places[rule]);
        self.atoms = AtomMap::default();
        self.meter.memory.forget_search();
        self.meter.memory[Account::Store] = self.memory();
    }

    /// Drops all relations, for a program that has the same statements. The symbols must extend its own.
    pub fn start_over(&mut self, symbols: Symbols) {
        (self.symbols, self.relations, self.exchange) = (symbols, Buffer::default(), Exchange::default());
        self.instances = Instances::default();
        self.has_surplus = false;
        self.meter.allow(None);
    }

    fn add_relations(&mut self, program: &Compiled) {
        for pred in self.relations.len()..program.preds.len() {
            let mut relation = Relation::new(program.preds[pred].arity);
            // Only directives mention it.
            if pred >= program.stratum_of.len() {
                (relation.status, relation.is_deterministic) = (Status::Facts, true);
            }
            self.relations.push(relation);
        }
    }

    #[inline]
    pub fn relation(&self, pred: PredId) -> &Relation {
        &self.relations[pred.index()]
    }

    #[inline]
    pub fn relation_mut(&mut self, pred: PredId) -> &mut Relation {
        &mut self.relations[pred.index()]
    }

    #[inline]
    pub fn args(&self, atom: AtomRef) -> &[Symbol] {
        self.relation(atom.pred).rows.get(atom.row)
    }

    #[inline]
    pub fn lit(&self, atom: AtomRef) -> Lit {
        self.relation(atom.pred).lit(atom.row)
    }

    #[inline]
    pub fn value(&self, atom: AtomRef) -> Values {
        self.relation(atom.pred).value(atom.row)
    }

    /// Takes an atom a step further on the way from unassigned to T or F.
    #[inline]
    pub fn set_value(&mut self, atom: AtomRef, new: Values) {
        let relation = &mut self.relations[atom.pred.index()];
        self.changes.push(Change { atom, old: relation.value(atom.row), new });
        relation.set_value(atom.row, new);
    }

    /// Undoes all but the first so many changes.
    #[inline]
    pub fn undo_changes(&mut self, kept: usize) {
        for Change { atom, old, .. } in self.changes.drain(kept..).rev() {
            self.relations[atom.pred.index()].reset_value(atom.row, old);
        }
    }

    #[inline]
    pub fn find(&self, pred: PredId, args: &[Symbol]) -> Option<AtomRef> {
        self.relation(pred).rows.find(args).map(|row| AtomRef { pred, row })
    }

    #[inline]
    pub fn evaluator<'a>(&'a mut self, slots: &'a [Symbol]) -> Evaluator<'a> {
        Evaluator { symbols: &mut self.symbols, slots, run: self.run }
    }

    /// Replaces `row` by the values of arguments that hold no operations.
    #[inline(always)]
    pub fn instantiate(&mut self, args: &[Expr], slots: &[Symbol], row: &mut Vec<Symbol>) {
        row.clear();
        for arg in args {
            row.push(match *arg {
                Expr::Var(slot) => slots[slot as usize],
                _ => self.evaluator(slots).symbol(arg).expect("only operations can fail"),
            });
        }
    }

    /// To be called with each instance of a constraint that may have an effect on the search.
    #[inline]
    pub fn record(&mut self, rule: &Rule, slots: &[Symbol]) {
        if let Some(recording) = &mut self.recording {
            recording.add(rule, Evaluator { symbols: &mut self.symbols, slots, run: self.run });
        }
    }

    /// Brings an index up to date.
    #[inline]
    pub fn refresh(&mut self, pred: PredId, index: usize, span: Span) -> Result<()> {
        while !self.relation(pred).is_current(index) {
            let taken = self.relations[pred.index()].catch_up(index, &self.symbols, &mut self.key);
            // An index serves many rules, so it is not charged to the one that happens to need it first.
            self.meter.excuse(taken.into());
            self.pay(taken.into(), span)?;
        }
        Ok(())
    }

    /// The rows of a view that begin with the key.
    pub fn group(&mut self, pred: PredId, view: View, key: &[Symbol]) -> &[u32] {
        let columns = (0..self.relation(pred).rows.width()).map(|column| column < key.len());
        self.select(pred, view, columns, key)
    }

    /// The rows that have the given values in some columns.
    pub fn matching(&mut self, pred: PredId, given: &[Option<Symbol>]) -> &[u32] {
        let key: Vec<Symbol> = given.iter().flatten().copied().collect();
        self.select(pred, View::All, given.iter().map(Option::is_some), &key)
    }

    fn select(&mut self, pred: PredId, view: View, is_key: impl Iterator<Item = bool>, key: &[Symbol]) -> &[u32] {
        let parts: SmallVec<[Part; 8]> = is_key.map(|is_key| if is_key { Part::Key } else { Part::Skip }).collect();
        let index = self.relation_mut(pred).index(view, &parts);
        let index = self.completed(pred, index);
        index.find(key).map_or(&[], |bucket| index.bucket(bucket))
    }

    /// An index that is up to date, whatever the limits say.
    pub fn completed(&mut self, pred: PredId, index: usize) -> &Index {
        let relation = &mut self.relations[pred.index()];
        while !relation.is_current(index) {
            relation.catch_up(index, &self.symbols, &mut self.key);
        }
        &relation.indexes[index]
    }

    /// See [`Relation::crowding`].
    pub fn crowding(&mut self, pred: PredId, view: View, parts: &[Part]) -> f64 {
        self.relations[pred.index()].crowding(view, parts, &self.symbols)
    }

    /// Looks at the limits, and tells whether the allowance has room for another step of a join.
    #[cold]
    pub fn move_horizon(&mut self, span: Span) -> Result<bool> {
        self.pay(0, span)?;
        Ok(self.meter.move_horizon())
    }

    /// Accounts for work on the statement at `span`, and fails if a limit says so.
    #[inline]
    pub fn pay(&mut self, work: u64, span: Span) -> Result<()> {
        if self.meter.add(work) { self.check(span) } else { Ok(()) }
    }

    /// The same for a step that is too light to count as work.
    #[inline]
    pub fn tick(&mut self) -> Result<()> {
        if self.meter.tick() { self.check(Span::default()) } else { Ok(()) }
    }

    #[cold]
    fn check(&mut self, span: Span) -> Result<()> {
        if self.meter.work >= self.next_weighing {
            self.next_weighing = self.meter.work + 128 * self.relations.len() as u64;
            self.meter.memory[Account::Store] = self.memory();
            if self.symbols.is_full() || self.relations.iter().any(|relation| relation.rows.len() > MAX_ROWS) {
                let message = format!("there are more than {MAX_ROWS} terms or atoms");
                return Err(self.blame(&Error::new(ErrorKind::SizeLimit, message), span));
            }
        }
        if self.meter.is_progress_due() {
            self.meter.statistics.grounding_at =
                self.culprit(span).filter(|_| self.is_grounding).map(|span| self.sources.location(span));
        }
        self.meter.check().map_err(|stop| match stop {
            Stop::Time if self.is_grounding => self.blame(&stop.into(), span),
            Stop::Memory(_) => self.blame(&stop.into(), span),
            _ => stop.into(),
        })
    }

    /// The error with the place of a statement, or else of the one that was last worked on.
    pub fn blame(&self, error: &Error, span: Span) -> Error {
        let Some(span) = self.culprit(span) else {
            return error.clone();
        };
        self.sources.error(error.kind(), span, format!("{} while grounding this statement", error.message()))
    }

    fn culprit(&self, span: Span) -> Option<Span> {
        [span, self.latest].into_iter().find(|&span| span != Span::default())
    }

    fn memory(&self) -> usize {
        let tallies = self.tallies.iter().map(|tallies| tallies.keys.memory() + tallies.values.memory());
        let tallies = tallies.chain(self.recording.as_ref().map(Recording::memory));
        let tables =
            self.relations.iter().map(Relation::memory).chain(tallies).sum::<usize>() + self.instances.memory();
        tables + self.symbols.memory() + self.atoms.memory() + self.changes.memory() + self.host.memory()
    }

    /// Gives the place of the results of a host function.
    pub fn call(&mut self, name: Name, arguments: &[Symbol], span: Span) -> Result<u32> {
        let (place, is_new) = self.host.call(name, arguments, &mut self.symbols).map_err(|message| {
            self.sources.error(ErrorKind::Callback, span, format!("`@{}` failed: {message}", self.symbols.text(name)))
        })?;
        if is_new {
            self.meter.hasten();
        }
        Ok(place)
    }

    /// An overflow is an error. An undefined operation drops the instance, with a warning the first time if `warn`.
    #[cold]
    pub fn fault(&mut self, fault: Fault, warn: bool) -> Result<()> {
        match fault {
            Fault::Overflow(span) => return Err(overflow(&self.sources, span)),
            Fault::Undefined(span) if warn && self.undefined.insert(span) => {
                let message =
                    format!("operation undefined: `{}` has no value in some instance", self.sources.text(span));
                let warning = Warning::new(WarningKind::UndefinedOperation, message, self.sources.excerpt(span));
                self.host.warn(&warning, &self.meter.interrupter);
            }
            Fault::Undefined(_) => {}
        }
        Ok(())
    }
}
