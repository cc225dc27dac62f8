//! Rivals: copies of a search that run on other threads with other settings.
//!
//! A rival knows the clauses that the search had when it was copied, and nothing of rules, directives or enumeration.
//! So all that it learns is valid for the search, which stays in charge: a rival's model is only a hint for phases,
//! and its refutation is a clause like any other.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;

use super::{Lit, Outcome, Schedule, Search};
use crate::options::Restarts;

/// The conflicts between two exchanges of clauses.
pub(crate) const EXCHANGE_INTERVAL: u64 = 200;
const MAX_WAITING: usize = 10_000;

#[derive(Default)]
struct Mail {
    clauses: Vec<Arc<[Lit]>>,
    model: Option<Vec<Lit>>,
}

struct Post {
    /// The search's box comes first.
    boxes: Vec<Mutex<Mail>>,
    /// The variables that everyone has.
    vars: usize,
    stop: AtomicBool,
}

impl Post {
    fn open(&self, owner: usize) -> std::sync::MutexGuard<'_, Mail> {
        self.boxes[owner].lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn send(&self, sender: usize, search: &mut Search) {
        let mut clauses = search.exports.replace(Vec::new()).unwrap_or_default();
        clauses.retain(|clause| clause.iter().all(|lit| lit.var().index() < self.vars));
        for owner in (0..self.boxes.len()).filter(|&owner| owner != sender) {
            let mut mail = self.open(owner);
            let room = MAX_WAITING.saturating_sub(mail.clauses.len());
            mail.clauses.extend(clauses.iter().rev().take(room).cloned());
        }
    }

    fn receive(&self, owner: usize, search: &mut Search) {
        let mail = std::mem::take(&mut *self.open(owner));
        mail.clauses.iter().for_each(|clause| search.add_learned(clause, 3));
        mail.model.iter().flatten().for_each(|&lit| search.order.set_phase(lit));
    }
}

pub(crate) struct Portfolio {
    post: Arc<Post>,
    resting: Vec<(usize, Search)>,
    running: Vec<JoinHandle<(usize, Search)>>,
}

impl Portfolio {
    pub fn new(search: &mut Search, rivals: usize) -> Self {
        search.exports = Some(Vec::new());
        let boxes = (0..=rivals).map(|_| Mutex::default()).collect();
        let resting = (1..=rivals).map(|number| (number, rival(search, number))).collect();
        Self {
            post: Arc::new(Post { boxes, vars: search.trail.vars(), stop: false.into() }),
            resting,
            running: Vec::new(),
        }
    }

    /// Starts the rivals that are not running. One for which the system has no thread is dropped.
    pub fn start(&mut self, search: &Search, assumptions: &[Lit]) {
        for (number, mut rival) in self.resting.drain(..) {
            let (post, assumptions) = (Arc::clone(&self.post), assumptions.to_vec());
            if search.trail.vars() >= post.vars {
                rival.adopt_bound(search);
            }
            let thread = std::thread::Builder::new().name("hunch".into()).spawn(move || {
                compete(&mut rival, number, &post, &assumptions);
                (number, rival)
            });
            self.running.extend(thread.ok());
        }
    }

    /// Waits for the rivals to stop.
    pub fn stop(&mut self) {
        self.post.stop.store(true, Ordering::Relaxed);
        self.resting.extend(self.running.drain(..).filter_map(|thread| thread.join().ok()));
        self.post.stop.store(false, Ordering::Relaxed);
    }

    /// Whether a rival has come to an end, so that the search should restart and read its mail.
    pub fn has_news(&self) -> bool {
        self.running.iter().any(JoinHandle::is_finished)
    }

    pub fn exchange(&mut self, search: &mut Search) {
        let finished = self.running.extract_if(.., |thread| thread.is_finished());
        self.resting.extend(finished.filter_map(|thread| thread.join().ok()));
        self.post.send(0, search);
        self.post.receive(0, search);
    }

    /// Whether the rivals know all these literals.
    pub fn knows(&self, lits: &[Lit]) -> bool {
        lits.iter().all(|lit| lit.var().index() < self.post.vars)
    }
}

impl Drop for Portfolio {
    fn drop(&mut self) {
        self.stop();
    }
}

fn rival(search: &Search, number: usize) -> Search {
    let mut rival = search.clone();
    rival.backjump(0);
    let policy = [Restarts::Auto, Restarts::Geometric, Restarts::Adaptive, Restarts::Luby][number % 4];
    rival.schedule = Schedule::new(policy, 100);
    rival.scramble(number as u64);
    rival
}

fn compete(rival: &mut Search, number: usize, post: &Post, assumptions: &[Lit]) {
    rival.backjump(0);
    let mut exchanged = rival.conflicts;
    while !post.stop.load(Ordering::Relaxed) {
        match rival.run(assumptions, 2000) {
            Outcome::Model => return post.open(0).model = Some(rival.trail.lits().to_vec()),
            Outcome::Refuted(clause) => return post.open(0).clauses.push(clause.into()),
            Outcome::Open if rival.conflicts >= exchanged + EXCHANGE_INTERVAL => {
                exchanged = rival.conflicts;
                post.send(number, rival);
                post.receive(number, rival);
            }
            Outcome::Open => {}
        }
    }
}
