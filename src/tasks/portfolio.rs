//! The portfolio: copies of the engine that run on other threads with other settings.
//!
//! A worker knows the clauses that the engine had when it was copied, and nothing of rules, directives or enumeration.
//! So all that it learns is valid for the main search, which stays in charge: a worker's model is only a hint for
//! phases, and its refutation is a clause like any other. If the engine has every constraint, workers also optimise,
//! each by one method.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;

use parking_lot::Mutex;

use super::optimise::{Improver, Optimiser};
use crate::base::Lit;
use crate::cdcl::{Cdcl, Schedule};
use crate::engine::{Engine, Outcome};
use crate::error::Result;
use crate::options::{Options, Restarts};

/// The conflicts between two exchanges of clauses.
const EXCHANGE_INTERVAL: u64 = 200;
/// The work between two looks at whether to stop.
const STRETCH: u64 = 2000;
const MOST_WAITING: usize = 10_000;

/// What one thread has yet to import.
#[derive(Default)]
struct Imports {
    clauses: Vec<Arc<[Lit]>>,
    model: Option<Vec<Lit>>,
}

struct Exchange {
    /// The main search comes first.
    imports: Vec<Mutex<Imports>>,
    /// The variables that everyone has.
    vars: usize,
    stop: AtomicBool,
}

impl Exchange {
    /// Tells whether the thread has been given a model, as its phases.
    fn share(&self, thread: usize, cdcl: &mut Cdcl) -> bool {
        let mut clauses = cdcl.exports.replace(Vec::new()).unwrap_or_default();
        clauses.retain(|clause| self.knows(clause));
        for (_, imports) in self.imports.iter().enumerate().filter(|other| other.0 != thread) {
            let waiting = &mut imports.lock().clauses;
            waiting.extend(clauses.iter().rev().take(MOST_WAITING.saturating_sub(waiting.len())).cloned());
        }
        let own = std::mem::take(&mut *self.imports[thread].lock());
        own.clauses.iter().for_each(|clause| cdcl.add_learned(clause, 3));
        own.model.iter().flatten().filter(|&&lit| self.knows(&[lit])).for_each(|&lit| cdcl.order.set_phase(lit));
        own.model.is_some()
    }

    fn knows(&self, lits: &[Lit]) -> bool {
        lits.iter().all(|lit| lit.var().index() < self.vars)
    }
}

struct Worker {
    number: usize,
    engine: Engine,
    /// If it optimises on its own.
    improver: Option<Improver>,
}

impl Worker {
    fn new(number: usize, original: &Engine) -> Self {
        let mut engine = original.fork();
        let policy = [Restarts::Auto, Restarts::Geometric, Restarts::Adaptive, Restarts::Luby][number % 4];
        engine.cdcl.schedule = Schedule::new(policy, 100);
        engine.cdcl.scramble(number as u64);
        // The free variables are the main search's to give a meaning, since clauses on them are shared.
        while engine.cdcl.temporaries.take_free().is_some() {}
        Self { number, engine, improver: None }
    }

    fn run(mut self, exchange: &Exchange, assumptions: &[Lit]) -> Result<Self> {
        if self.improver.is_none() {
            self.engine.backjump(0);
        }
        let mut shared_at = self.engine.cdcl.conflicts;
        while !exchange.stop.load(Ordering::Relaxed) {
            let outcome = match &mut self.improver {
                None => self.engine.run(assumptions, STRETCH)?,
                Some(improver) => {
                    if improver.run(assumptions, STRETCH, &mut self.engine)? {
                        Outcome::Open
                    } else {
                        break;
                    }
                }
            };
            match outcome {
                Outcome::Model => exchange.imports[0].lock().model = Some(self.engine.cdcl.trail.lits().to_vec()),
                Outcome::Refuted(clause) => exchange.imports[0].lock().clauses.push(clause.into()),
                Outcome::Open if self.engine.cdcl.conflicts < shared_at + EXCHANGE_INTERVAL => continue,
                Outcome::Open => {
                    shared_at = self.engine.cdcl.conflicts;
                    exchange.share(self.number, &mut self.engine.cdcl);
                    continue;
                }
            }
            break;
        }
        Ok(self)
    }
}

#[derive(Default)]
pub(crate) struct Portfolio {
    /// How many workers the host allows.
    size: usize,
    exchange: Option<Arc<Exchange>>,
    resting: Vec<Worker>,
    /// One that fails is dropped.
    running: Vec<JoinHandle<Result<Worker>>>,
    /// The conflicts of the main search at which it last started them.
    started_at: u64,
    /// The conflicts after which it starts them again.
    patience: u64,
    is_optimising: bool,
}

impl Portfolio {
    pub fn new(options: &Options) -> Self {
        let size = options.threads as usize - 1;
        let patience = options.tuning().conflicts_before_threads;
        Self {
            size,
            exchange: None,
            resting: Vec::new(),
            running: Vec::new(),
            started_at: 0,
            patience,
            is_optimising: false,
        }
    }

    /// How many copies of the engine there are.
    pub fn workers(&self) -> usize {
        self.resting.len() + self.running.len()
    }

    /// Whether the search has shown that it is hard, so that the workers that are not running should be.
    #[inline]
    pub fn is_due(&self, cdcl: &Cdcl) -> bool {
        self.size > 0 && cdcl.conflicts >= self.started_at + self.patience && cdcl.trail.conflict().is_none()
    }

    /// Starts the workers, if they fit in the spare bytes. One for which the system has no thread is dropped.
    /// With an optimiser, each runs one of its methods.
    pub fn start(&mut self, engine: &mut Engine, assumptions: &[Lit], optimiser: Option<&mut Optimiser>, spare: usize) {
        self.started_at = engine.cdcl.conflicts;
        let was_optimising = std::mem::replace(&mut self.is_optimising, optimiser.is_some());
        // Lazy rules keep adding clauses, without which the workers learn little.
        let is_outdated =
            self.exchange.as_ref().is_some_and(|exchange| engine.cdcl.trail.vars() > exchange.vars / 2 * 3);
        if is_outdated && !self.is_optimising
            || was_optimising != self.is_optimising
            || !self.exchange.as_ref().is_some_and(|exchange| exchange.knows(assumptions))
        {
            self.stop();
            (self.exchange, self.resting) = (None, Vec::new());
            if engine.memory().saturating_mul(2 * self.size) < spare {
                engine.cdcl.exports = Some(Vec::new());
                let imports = (0..=self.size).map(|_| Mutex::default()).collect();
                self.exchange =
                    Some(Arc::new(Exchange { imports, vars: engine.cdcl.trail.vars(), stop: false.into() }));
                self.resting = (1..=self.size).map(|number| Worker::new(number, engine)).collect();
                if let Some(optimiser) = optimiser {
                    optimiser.share(engine.cdcl.trail.vars());
                    for worker in &mut self.resting {
                        worker.improver = Some(Improver::new(worker.number, optimiser, &mut worker.engine));
                    }
                }
            }
        }
        let Some(exchange) = &self.exchange else { return };
        for mut worker in self.resting.drain(..) {
            let limits = engine.propagators.objective.limits().iter().filter(|limit| exchange.knows(&[limit.guard]));
            limits.for_each(|limit| worker.engine.set_limit(limit.clone()));
            let (exchange, assumptions) = (Arc::clone(exchange), assumptions.to_vec());
            let thread = std::thread::Builder::new().name("hunch".into());
            self.running.extend(thread.spawn(move || worker.run(&exchange, &assumptions)).ok());
        }
    }

    /// Waits for the workers to stop.
    pub fn stop(&mut self) {
        if let Some(exchange) = &self.exchange {
            exchange.stop.store(true, Ordering::Relaxed);
            self.resting.extend(self.running.drain(..).filter_map(|thread| thread.join().ok()?.ok()));
            exchange.stop.store(false, Ordering::Relaxed);
        }
    }

    /// The same, before another request. Workers that optimise are of no use for that.
    pub fn end_request(&mut self) {
        self.stop();
        if std::mem::take(&mut self.is_optimising) {
            self.dismiss();
        }
    }

    /// Drops the workers, which must have stopped.
    pub fn dismiss(&mut self) {
        self.exchange = None;
        self.resting.clear();
    }

    /// Whether a worker has come to an end, so that the search should restart and import what it has found.
    pub fn has_news(&self) -> bool {
        self.running.iter().any(JoinHandle::is_finished)
    }

    /// Trades clauses with the workers. Just after a restart, few of them are unit or violated. Tells whether one has
    /// found a model.
    pub fn share(&mut self, cdcl: &mut Cdcl) -> bool {
        let finished = self.running.extract_if(.., |thread| thread.is_finished());
        self.resting.extend(finished.filter_map(|thread| thread.join().ok()?.ok()));
        self.exchange.as_ref().is_some_and(|exchange| exchange.share(0, cdcl))
    }
}

impl Drop for Portfolio {
    fn drop(&mut self) {
        self.stop();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_worker_reuses_no_variable_that_others_know() {
        let mut engine = Engine::default();
        engine.cdcl.temporaries.are_wanted = true;
        let freed = engine.cdcl.new_temporary_var();
        assert!(engine.propagate().unwrap());
        engine.cdcl.collect_temporaries(&mut engine.propagators);
        assert_ne!(Worker::new(1, &engine).engine.cdcl.new_temporary_var(), freed);
        assert_eq!(engine.cdcl.new_temporary_var(), freed);
    }
}
