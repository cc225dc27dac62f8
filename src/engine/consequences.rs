//! Brave and cautious consequences: each model must settle at least one term that is still in doubt.

use crate::solve::{Lit, Trail};
use crate::symbol::term::Term;

/// The conflicts after which the search stops trying to settle many terms with one model.
const PATIENCE: u64 = 50;

#[derive(Default)]
pub(super) struct Consequences {
    /// Everything that can be shown. Empty until it is first needed.
    pub terms: Vec<(Term, Lit)>,
    is_brave: bool,
    /// The place of each term in doubt, and the literal that would settle it.
    doubts: Vec<(usize, Lit)>,
    /// No doubt before this one has an unassigned literal, unless there has been a backjump.
    pub next: usize,
    conflicts: u64,
}

impl Consequences {
    pub fn begin(&mut self, is_brave: bool, conflicts: u64) {
        (self.is_brave, self.conflicts) = (is_brave, conflicts);
        self.doubts = self.terms.iter().enumerate().map(|(place, term)| (place, term.1.with(is_brave))).collect();
        self.next = 0;
    }

    pub fn end(&mut self) {
        self.doubts.clear();
    }

    pub fn take_in(&mut self, model: &Trail, conflicts: u64) {
        self.doubts.retain(|doubt| !model.is_true(doubt.1));
        self.conflicts = conflicts;
    }

    /// The next model must make one of these true.
    pub fn demand(&self) -> impl Iterator<Item = Lit> {
        self.doubts.iter().map(|doubt| doubt.1)
    }

    /// A decision that would settle a term.
    pub fn suggest(&mut self, trail: &Trail, conflicts: u64) -> Option<Lit> {
        while let Some(&(_, lit)) = self.doubts.get(self.next).filter(|_| conflicts < self.conflicts + PATIENCE) {
            if trail.is_unassigned(lit) {
                return Some(lit);
            }
            self.next += 1;
        }
        None
    }

    /// The terms that were in some model so far, or in all of them.
    pub fn so_far(&self) -> Vec<Term> {
        let mut is_included = vec![self.is_brave; self.terms.len()];
        self.doubts.iter().for_each(|doubt| is_included[doubt.0] = !self.is_brave);
        self.terms.iter().zip(is_included).filter(|entry| entry.1).map(|entry| entry.0.0.clone()).collect()
    }
}
