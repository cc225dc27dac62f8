//! All relations, and the meter that every loop over them pays into.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::control::Control;
use super::relation::{AtomRef, Index, Part, Relation, Status, View};
use super::rows::Rows;
use crate::compile::{Compiled, Evaluator, Expr, Fault, Operand, PredId, Run, overflow};
use crate::error::{Error, ErrorKind, Result, Warning, WarningKind};
use crate::solve::Lit;
use crate::symbol::{Name, Symbol, Symbols};
use crate::syntax::{HostFunction, Sources, Span};

/// The work between two looks at the clock.
const CHECK_INTERVAL: u64 = 2048;
const MAX_ROWS: u32 = 1 << 30;

/// The current values of an aggregate in a directive, for the keys that have been asked for.
pub(crate) struct Tallies {
    pub keys: Rows,
    pub values: Vec<Option<Operand>>,
}

pub(crate) struct Database {
    pub symbols: Symbols,
    pub relations: Vec<Relation>,
    pub tallies: Vec<Tallies>,
    pub sources: Sources,
    pub run: Run,
    pub control: Control,
    /// A machine-independent measure of the time spent.
    pub work: u64,
    /// Once `work` is past this, every join ends at once.
    allowance: u64,
    /// Not beyond the end of the allowance, nor the next check.
    horizon: u64,
    /// The bytes that the solver uses outside the database.
    pub other_memory: usize,
    /// The statement that was last worked on.
    pub latest: Span,
    program_memory: usize,
    memory_limit: Option<usize>,
    next_check: u64,
    next_weighing: u64,
    functions: FxHashMap<Name, HostFunction>,
    /// The results of host functions, and where to find those of a call.
    results: Vec<Box<[Symbol]>>,
    calls: FxHashMap<(Name, Box<[Symbol]>), u32>,
    result_memory: usize,
    undefined: FxHashSet<Span>,
    key: Vec<Symbol>,
}

impl Database {
    pub fn new(
        symbols: Symbols,
        functions: FxHashMap<Name, HostFunction>,
        control: Control,
        run: Run,
        memory_limit: Option<usize>,
    ) -> Self {
        Self {
            symbols,
            relations: Vec::new(),
            tallies: Vec::new(),
            sources: Sources::default(),
            run,
            control,
            work: 0,
            allowance: u64::MAX,
            horizon: 0,
            other_memory: 0,
            latest: Span::default(),
            program_memory: 0,
            memory_limit,
            next_check: 0,
            next_weighing: 0,
            functions,
            results: Vec::new(),
            calls: FxHashMap::default(),
            result_memory: 0,
            undefined: FxHashSet::default(),
            key: Vec::new(),
        }
    }

    /// Makes room for the predicates and texts that the program has gained, and passes on its warnings.
    pub fn follow(&mut self, program: &mut Compiled) {
        for pred in self.relations.len()..program.preds.len() {
            let mut relation = Relation::new(program.preds[pred].arity);
            // Only directives mention it.
            if pred >= program.stratum_of.len() {
                (relation.status, relation.is_deterministic) = (Status::Facts, true);
            }
            self.relations.push(relation);
        }
        (self.sources, self.program_memory) = (program.sources.clone(), program.memory);
        program.warnings.drain(..).for_each(|warning| self.control.warn(&warning));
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

    /// Brings an index up to date.
    #[inline]
    pub fn refresh(&mut self, pred: PredId, index: usize, span: Span) -> Result<()> {
        while !self.relation(pred).is_current(index) {
            let taken = self.relations[pred.index()].catch_up(index, &self.symbols, &mut self.key);
            // An index serves many rules, so it is not charged to the one that happens to need it first.
            self.allowance = self.allowance.saturating_add(taken.into());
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

    /// Gives the joins this much more work, or any amount.
    pub fn allow(&mut self, work: Option<u64>) {
        (self.allowance, self.horizon) = (work.map_or(u64::MAX, |work| self.work + work), 0);
    }

    pub fn is_within_allowance(&self) -> bool {
        self.work <= self.allowance
    }

    /// Whether a join can take a step without a look at the allowance or the limits.
    #[inline(always)]
    pub fn is_before_horizon(&self) -> bool {
        self.work < self.horizon
    }

    /// Takes that look, and tells whether the allowance has room for another step.
    #[cold]
    pub fn move_horizon(&mut self, span: Span) -> Result<bool> {
        self.pay(0, span)?;
        self.horizon = self.next_check.min(self.allowance.saturating_add(1));
        Ok(self.is_within_allowance())
    }

    /// Accounts for work on the statement at `span`, and fails if a limit says so.
    #[inline]
    pub fn pay(&mut self, work: u64, span: Span) -> Result<()> {
        self.work += work;
        if self.work < self.next_check { Ok(()) } else { self.check(Some(span)) }
    }

    #[cold]
    pub fn check(&mut self, span: Option<Span>) -> Result<()> {
        self.next_check = self.work + CHECK_INTERVAL;
        if self.work >= self.next_weighing {
            self.next_weighing = self.work + 32 * self.relations.len() as u64;
            let memory = self.memory();
            self.control.lock().statistics.memory = memory as u64;
            if let Some(limit) = self.memory_limit.filter(|&limit| memory > limit) {
                return Err(self.blame(
                    ErrorKind::MemoryLimit,
                    span,
                    format!("the memory limit of {} MB was reached", limit >> 20),
                ));
            }
            if self.symbols.is_full() || self.relations.iter().any(|relation| relation.rows.len() > MAX_ROWS) {
                return Err(self.blame(
                    ErrorKind::SizeLimit,
                    span,
                    format!("there are more than {MAX_ROWS} terms or atoms"),
                ));
            }
        }
        self.control.check()
    }

    pub fn blame(&self, kind: ErrorKind, span: Option<Span>, message: String) -> Error {
        match span.into_iter().chain([self.latest]).find(|&span| span != Span::default()) {
            Some(span) => self.sources.error(kind, span, message + " while grounding this statement"),
            None => Error::new(kind, message),
        }
    }

    pub fn memory(&self) -> usize {
        let tallies = self.tallies.iter().map(|tallies| tallies.keys.memory() + tallies.values.len() * 16);
        let relations = self.relations.iter().map(Relation::memory);
        let rest = self.program_memory + self.result_memory + self.other_memory;
        self.symbols.memory() + rest + relations.chain(tallies).sum::<usize>()
    }

    /// The bytes that are left under the memory limit.
    pub fn spare_memory(&self) -> usize {
        self.memory_limit.map_or(usize::MAX, |limit| limit.saturating_sub(self.memory()))
    }

    /// An overflow is an error. An undefined operation drops the instance, with a warning the first time if `warn`.
    #[cold]
    pub fn fault(&mut self, fault: Fault, warn: bool) -> Result<()> {
        match fault {
            Fault::Overflow(span) => return Err(overflow(&self.sources, span)),
            Fault::Undefined(span) if warn && self.undefined.insert(span) => {
                let message =
                    format!("operation undefined: `{}` has no value in some instance", self.sources.text(span));
                self.control.warn(&Warning::new(WarningKind::UndefinedOperation, message, self.sources.excerpt(span)));
            }
            Fault::Undefined(_) => {}
        }
        Ok(())
    }

    /// Calls a host function, unless it has been called with these arguments before. Gives the place of the results.
    pub fn call(&mut self, name: Name, arguments: &[Symbol], span: Span) -> Result<u32> {
        let call = (name, Box::from(arguments));
        if let Some(&place) = self.calls.get(&call) {
            return Ok(place);
        }
        let terms: Vec<_> = arguments.iter().map(|&argument| self.symbols.export(argument)).collect();
        let results = self.functions[&name](&terms).and_then(|terms| {
            terms.iter().map(|term| self.symbols.import(term).map_err(|error| error.message().to_owned())).collect()
        });
        let results: Box<[Symbol]> = results.map_err(|message| {
            self.sources.error(ErrorKind::Callback, span, format!("`@{}` failed: {message}", self.symbols.text(name)))
        })?;
        // The host may have taken any time, so the clock is due.
        (self.next_check, self.horizon) = (0, 0);
        self.result_memory += 160 + 4 * (arguments.len() + results.len());
        self.results.push(results);
        self.calls.insert(call, self.results.len() as u32 - 1);
        Ok(self.results.len() as u32 - 1)
    }

    pub fn results(&self, place: u32) -> &[Symbol] {
        &self.results[place as usize]
    }
}
