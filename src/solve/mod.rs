//! Conflict-driven search over Boolean variables. It knows no rule and no term.
//!
//! A nogood is kept as the clause that forbids it. Clauses may be added on any level, since lazy grounding finds them
//! in the middle of the search.

mod analysis;
mod clauses;
mod gates;
mod heap;
mod linear;
mod lit;
mod loops;
mod objective;
mod order;
mod portfolio;
mod schedule;
mod trail;
mod watches;

use std::sync::Arc;

pub(crate) use gates::Gates;
pub(crate) use heap::Heap;
pub(crate) use lit::{Lit, Var};
pub(crate) use loops::{Support, Weights};
pub(crate) use order::{Bias, Order};
pub(crate) use portfolio::{EXCHANGE_INTERVAL, Portfolio};
pub(crate) use schedule::{Schedule, luby};
pub(crate) use trail::Trail;

use crate::options::Restarts;
use crate::symbol::mix;
use analysis::{Analysis, Graph};
use clauses::Clauses;
use linear::Linears;
use loops::Loops;
use objective::Objective;
use trail::Reason;

/// The watches of this many literals are fetched at once, so that their cache misses overlap.
const TOUCHED_AHEAD: usize = 16;

/// A literal that was implied on a higher level than its reason needs, and so is implied again after a backjump.
#[derive(Clone)]
struct Late {
    level: u32,
    /// The level on which it was last implied. The list is in this order.
    implied_on: u32,
    /// The implied literal comes first.
    clause: Box<[Lit]>,
}

/// How a stretch of plain search ended.
pub(crate) enum Outcome {
    Model,
    /// With a clause of negated assumptions.
    Refuted(Vec<Lit>),
    Open,
}

#[derive(Clone)]
pub(crate) struct Search {
    pub trail: Trail,
    pub order: Order,
    pub loops: Loops,
    pub objective: Objective,
    pub schedule: Schedule,
    pub conflicts: u64,
    pub propagations: u64,
    clauses: Clauses,
    linears: Linears,
    analysis: Analysis,
    late: Vec<Late>,
    /// The literals of the trail whose watches have been visited.
    propagated: usize,
    /// Good learned clauses, if there are rivals to share them with.
    exports: Option<Vec<Arc<[Lit]>>>,
    random: u64,
    scratch: Vec<Lit>,
}

impl Default for Search {
    fn default() -> Self {
        Self::new(Schedule::new(Restarts::Auto, 1), 0)
    }
}

impl Search {
    pub fn new(schedule: Schedule, seed: u64) -> Self {
        let mut search = Self {
            trail: Trail::default(),
            order: Order::default(),
            loops: Loops::default(),
            objective: Objective::default(),
            schedule,
            conflicts: 0,
            propagations: 0,
            clauses: Clauses::default(),
            linears: Linears::default(),
            analysis: Analysis::default(),
            late: Vec::new(),
            propagated: 0,
            exports: None,
            random: seed,
            scratch: Vec::new(),
        };
        search.new_passive_var();
        search.trail.imply(Lit::TRUE, &[]);
        search
    }

    pub fn new_var(&mut self) -> Var {
        self.order.new_var(false);
        self.trail.new_var()
    }

    /// A variable whose value is to follow from others.
    pub fn new_passive_var(&mut self) -> Var {
        self.order.new_var(true);
        self.trail.new_var()
    }

    /// Chooses the settings that do best when all clauses are known. Beside lazy rules they do much worse.
    pub fn expect_no_grounding(&mut self) {
        self.schedule.begin_stable();
        self.order.use_targets = self.schedule.is_stable();
        self.analysis.bumps_reasons = true;
    }

    /// Perturbs the order of the variables, by less than one conflict would.
    pub fn scramble(&mut self, salt: u64) {
        self.random = mix(self.random ^ salt);
        for var in 1..self.trail.vars() as u32 {
            let noise = mix(self.random ^ u64::from(var)) >> 40;
            self.order.boost(Var(var), noise as f32 / (1 << 25) as f32);
        }
    }

    /// Adds a permanent clause. It may imply a literal or be a conflict.
    pub fn add_clause(&mut self, lits: &[Lit]) {
        self.add_learned(lits, 0);
    }

    /// Adds a clause that follows from the program, and may be deleted according to its glue.
    pub fn add_learned(&mut self, lits: &[Lit], glue: u32) {
        if lits.iter().any(|&lit| self.trail.is_fixed(lit)) {
            return;
        }
        let mut clause = std::mem::take(&mut self.scratch);
        clause.clear();
        clause.extend(lits.iter().filter(|&&lit| !self.trail.is_fixed(!lit)));
        clause.sort_unstable();
        clause.dedup();
        if !clause.windows(2).any(|pair| pair[0] == !pair[1]) {
            self.integrate(&mut clause, glue);
        }
        self.scratch = clause;
    }

    fn integrate(&mut self, clause: &mut [Lit], glue: u32) {
        let trail = &self.trail;
        let falsified_at = |lit: Lit| if trail.is_false(lit) { trail.level_of(lit) } else { u32::MAX };
        for watched in 0..clause.len().min(2) {
            let best = (watched..clause.len()).rev().max_by_key(|&place| falsified_at(clause[place]));
            clause.swap(watched, best.unwrap_or(watched));
        }
        let level = clause.get(1).map_or(0, |&second| falsified_at(second));
        let reason = if clause.len() > 1 { self.clauses.attach(clause, glue) } else { Reason::Binary(Lit::FALSE) };
        let Some(&first) = clause.first().filter(|_| level != u32::MAX) else {
            return if clause.is_empty() {
                self.trail.fail([])
            };
        };
        if self.trail.is_unassigned(first) {
            self.trail.assign(first, reason);
        } else if self.trail.is_false(first) {
            self.trail.fail(clause.iter().copied());
        }
        if self.trail.level_of(first) > level {
            self.late.push(Late { level, implied_on: self.trail.level(), clause: (*clause).into() });
        }
    }

    /// Adds a linear constraint over unassigned literals, heaviest first, on level 0.
    fn add_linear(&mut self, terms: &[(Lit, i128)], slack: i128) {
        let narrow = |weight: i128| i64::try_from(weight).expect("the weights add up to 64 bits");
        let forced = terms.partition_point(|term| term.1 > slack);
        terms[..forced].iter().for_each(|term| self.add_clause(&[term.0]));
        if slack < 0 {
            return self.add_clause(&[]);
        }
        let terms: Vec<_> = terms[forced..].iter().map(|&(lit, weight)| (lit, narrow(weight))).collect();
        let id = self.linears.add(&terms, narrow(slack));
        (0..).zip(&terms).for_each(|(place, term)| self.clauses.watch_linear(term.0, id, place));
    }

    /// Opens a level on which the literal is true. It must not be false.
    pub fn decide(&mut self, lit: Lit) {
        self.trail.open_level();
        if self.trail.is_unassigned(lit) {
            self.trail.assign(lit, Reason::Decision);
        }
    }

    /// Unit propagation alone. Tells whether there is no conflict.
    #[inline]
    pub fn propagate_units(&mut self) -> bool {
        if self.trail.conflict().is_some() {
            return false;
        }
        while let Some(&lit) = self.trail.lits().get(self.propagated) {
            if !self.propagate_literal(lit) {
                return false;
            }
        }
        true
    }

    /// One step of unit propagation. Tells whether there is more to do.
    pub fn propagate_next(&mut self) -> bool {
        let next = self.trail.lits().get(self.propagated).filter(|_| self.trail.conflict().is_none());
        next.copied().is_some_and(|lit| self.propagate_literal(lit))
    }

    #[inline(always)]
    fn propagate_literal(&mut self, lit: Lit) -> bool {
        self.propagated += 1;
        self.propagations += 1;
        if self.propagated.is_multiple_of(TOUCHED_AHEAD) {
            let ahead = &self.trail.lits()[self.propagated..];
            self.clauses.touch(&ahead[..ahead.len().min(TOUCHED_AHEAD)]);
        }
        self.clauses.propagate(!lit, &mut self.trail, &mut self.linears)
    }

    /// Propagates until nothing more follows. Tells whether there is no conflict.
    pub fn propagate(&mut self) -> bool {
        while self.propagate_units() {
            self.objective.propagate(&mut self.trail);
            if self.is_quiet() {
                self.loops.propagate(&mut self.trail);
            }
            if self.is_quiet() {
                return true;
            }
        }
        false
    }

    fn is_quiet(&self) -> bool {
        self.propagated == self.trail.lits().len() && self.trail.conflict().is_none()
    }

    /// The level on which the conflict arose, if there is one.
    pub fn conflict_level(&self) -> Option<u32> {
        self.trail.conflict().map(|clause| clause.iter().map(|&lit| self.trail.level_of(lit)).max().unwrap_or(0))
    }

    /// Undoes the levels above this one, and forgets a conflict that arose on them.
    pub fn backjump(&mut self, level: u32) {
        if level >= self.trail.level() {
            return;
        }
        if self.conflict_level() > Some(level) {
            self.trail.take_conflict();
        }
        self.undo(level);
        let undone = self.late.partition_point(|late| late.implied_on <= level);
        let is_spent = |late: &mut Late| {
            if late.level <= level {
                self.trail.imply(late.clause[0], &late.clause[1..]);
            }
            late.implied_on = level;
            late.level >= level
        };
        self.late.extract_if(undone.., is_spent).for_each(drop);
    }

    fn undo(&mut self, level: u32) {
        if level < self.trail.level() {
            self.trail.backjump(level, |lit| self.order.unassigned(lit));
            self.propagated = self.propagated.min(self.trail.lits().len());
            self.order.in_target = self.order.in_target.min(self.trail.lits().len());
            self.linears.restore(&self.trail);
            self.loops.restore(&self.trail);
            self.objective.restore(&self.trail);
        }
    }

    /// Learns from the conflict, which must be above level 0, and jumps back. `choose` is given the level on which
    /// the learned clause asserts a literal, and may pick a higher one below the conflict's.
    pub fn resolve(&mut self, choose: impl FnOnce(u32) -> u32) {
        let level = self.conflict_level().unwrap_or(0);
        let conflict = self.trail.take_conflict();
        self.undo(level);
        self.conflicts += 1;
        self.order.offer_target(&self.trail.lits()[..self.trail.end_of(level - 1)]);
        let graph = Graph { trail: &self.trail, clauses: &self.clauses, linears: &self.linears };
        self.analysis.analyze(&conflict, graph, &mut self.order);
        self.order.decay();
        for place in 0..self.analysis.used.len() {
            self.clauses.reward(self.analysis.used[place], |lits| self.analysis.glue(lits, &self.trail));
        }
        let mut learned = std::mem::take(&mut self.analysis.learned);
        let glue = self.analysis.glue(&learned, &self.trail);
        self.schedule.conflict(glue);
        if let Some(exports) = self.exports.as_mut().filter(|_| glue <= 3 && learned.len() <= 30) {
            exports.push(learned.as_slice().into());
        }
        self.backjump(choose(learned[1..].iter().map(|&lit| self.trail.level_of(lit)).max().unwrap_or(0)));
        self.integrate(&mut learned, glue);
        self.analysis.learned = learned;
    }

    /// The levels whose decisions make all these literals false, from the highest down.
    pub fn blame(&mut self, lits: &[Lit]) -> Vec<u32> {
        self.analysis.blame(lits, Graph { trail: &self.trail, clauses: &self.clauses, linears: &self.linears })
    }

    /// Does the housekeeping that is due. Propagation must be complete.
    pub fn maintain(&mut self) {
        if self.schedule.reduction_is_due() {
            self.clauses.reduce(&mut self.trail);
        }
    }

    /// Adapts the order to the schedule, after the backjump of a restart.
    pub fn restarted(&mut self) {
        self.order.use_targets = self.schedule.is_stable();
        if let Some(count) = self.schedule.rephasing() {
            self.order.rephase(|| (count % 4 == 2).then_some(false));
        }
    }

    /// Drops what level 0 satisfies, a step for each call of the result, which tells whether there is more to do.
    /// Propagation must be complete, and nothing learned yet.
    pub fn simplify(&mut self) -> impl FnMut() -> bool {
        let mut sweep = self.clauses.begin_sweep();
        move || {
            let goes_on = self.clauses.sweep(&mut sweep, &mut self.trail);
            if !goes_on {
                self.clauses.settle();
            }
            goes_on
        }
    }

    fn adopt_bound(&mut self, other: &Self) {
        if let Some((guard, bound)) =
            other.objective.bound().filter(|(guard, _)| guard.var().index() < self.trail.vars())
        {
            self.objective.set_bound(guard, &bound);
        }
    }

    /// Searches on its own, without grounding or directives, for about this much work.
    pub fn run(&mut self, assumptions: &[Lit], work: u64) -> Outcome {
        let limit = self.work() + work;
        while self.work() < limit {
            self.clauses.work += 1;
            if !self.propagate() {
                if self.conflict_level() == Some(0) {
                    return Outcome::Refuted(Vec::new());
                }
                self.resolve(|level| level);
            } else if let Some(&next) = assumptions.get(self.trail.level() as usize) {
                if self.trail.is_false(next) {
                    let blamed = self.blame(&[next]).into_iter().map(|level| !assumptions[level as usize - 1]);
                    return Outcome::Refuted(blamed.chain([!next]).collect());
                }
                self.decide(next);
            } else if self.schedule.restart_is_due() {
                self.backjump(assumptions.len() as u32);
                self.restarted();
            } else {
                self.maintain();
                match self.order.active(&self.trail).or_else(|| self.order.idle(&self.trail)) {
                    Some(lit) => self.decide(lit),
                    None => return Outcome::Model,
                }
            }
        }
        Outcome::Open
    }

    /// A machine-independent measure of the time spent.
    pub fn work(&self) -> u64 {
        self.clauses.work + self.propagations
    }

    /// The numbers of permanent and of learned constraints.
    pub fn nogoods(&self) -> (u64, u64) {
        (self.clauses.given + self.linears.len() as u64, self.clauses.learned)
    }

    /// Whether the ids are about to run out.
    pub fn is_full(&self) -> bool {
        self.trail.vars() > lit::MAX_VARS / 2 || self.clauses.words().max(self.trail.notes()) > 1 << 30
    }

    pub fn memory(&self) -> usize {
        self.trail.memory()
            + self.order.memory()
            + self.clauses.memory()
            + self.linears.memory()
            + self.loops.memory()
            + self.objective.memory()
    }
}
