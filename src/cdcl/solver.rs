//! Clauses, the trail and the order of variables, and the steps of conflict-driven search on them.

use std::ops::ControlFlow;
use std::sync::Arc;

use smallvec::SmallVec;

use super::analysis::{Analysis, Graph};
use super::arena::ClauseRef;
use super::clauses::{Clauses, Collection};
use super::gates::{Gates, Inputs};
use super::order::Order;
use super::schedule::Schedule;
use super::simplify::{Formula, eliminate, substitute_equivalents, subsume};
use super::temporaries::Temporaries;
use super::theory::Theory;
use super::trail::{Reason, Tag, Trail};
use crate::base::{Buffer, Lit, MAX_VARS, Tuning, Var, mix};
use crate::error::{Error, ErrorKind, Result};
use crate::options::Restarts;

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

#[derive(Clone)]
pub(crate) struct Cdcl {
    pub trail: Trail,
    pub order: Order,
    pub schedule: Schedule,
    pub tuning: Arc<Tuning>,
    pub conflicts: u64,
    /// The sum of their levels.
    pub conflict_depths: u64,
    pub propagations: u64,
    pub backjumps: u64,
    clauses: Clauses,
    analysis: Analysis,
    late: Buffer<Late>,
    /// The literals of the trail whose watches have been visited.
    propagated: usize,
    /// Good learned clauses, if there are other threads to share them with.
    pub exports: Option<Vec<Arc<[Lit]>>>,
    pub gates: Gates,
    pub temporaries: Temporaries,
    random: u64,
    scratch: Vec<Lit>,
}

impl Default for Cdcl {
    fn default() -> Self {
        Self::new(Schedule::new(Restarts::Auto, 1), 0)
    }
}

impl Cdcl {
    pub fn new(schedule: Schedule, seed: u64) -> Self {
        let mut cdcl = Self {
            trail: Trail::default(),
            order: Order::default(),
            schedule,
            tuning: Arc::default(),
            conflicts: 0,
            conflict_depths: 0,
            propagations: 0,
            backjumps: 0,
            clauses: Clauses::default(),
            analysis: Analysis::default(),
            late: Buffer::default(),
            propagated: 0,
            exports: None,
            gates: Gates::default(),
            temporaries: Temporaries::default(),
            random: seed,
            scratch: Vec::new(),
        };
        cdcl.new_passive_var();
        cdcl.trail.imply(Lit::TRUE, &[]);
        cdcl
    }

    /// Gives a search that is about to begin other settings.
    pub fn start_with(&mut self, schedule: Schedule, seed: u64) {
        self.schedule = schedule;
        self.random = seed;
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

    /// A variable that serves one request, if requests are being served. See [`Temporaries`].
    pub fn new_temporary_var(&mut self) -> Var {
        let recycled = self.temporaries.take_free().inspect(|&var| self.order.revive(var));
        let var = recycled.unwrap_or_else(|| self.new_var());
        self.temporaries.add(var);
        var
    }

    /// A temporary variable that is never decided, and so may stay unassigned in a model. Any model of the other variables must
    /// extend to it.
    pub fn new_auxiliary_var(&mut self) -> Var {
        let var = self.new_temporary_var();
        self.order.make_auxiliary(var);
        var
    }

    /// The same, but it may be decided once conflicts have brought it forward.
    pub fn new_optional_var(&mut self) -> Var {
        let var = self.new_temporary_var();
        self.order.make_optional(var);
        var
    }

    /// Until a backjump goes below the guard's level, learned clauses name the guard in place of all that is assigned up
    /// to there. That keeps them short, and is sound if the guard is only ever assumed on top of the same decisions.
    pub fn summarise(&mut self, guard: Option<Lit>) {
        debug_assert!(guard.is_none_or(|guard| self.trail.is_true(guard)));
        self.analysis.summary = guard.map(|guard| (self.trail.level_of(guard), guard));
    }

    /// The settings that do best when all clauses are known do much worse beside lazy rules.
    pub fn expect_grounding(&mut self, has_lazy_rules: bool) {
        if !has_lazy_rules {
            self.schedule.begin_stable();
        }
        self.order.use_targets = !has_lazy_rules && self.schedule.is_stable();
        self.analysis.bumps_reasons = !has_lazy_rules;
    }

    /// Perturbs the order of the variables, by less than one conflict would.
    pub fn scramble(&mut self, salt: u64) {
        self.random = mix(self.random ^ salt);
        for var in 1..self.trail.vars() as u32 {
            let noise = mix(self.random ^ u64::from(var)) >> 40;
            if self.order.is_decided(Var(var)) {
                self.order.boost(Var(var), noise as f32 / (1 << 25) as f32);
            }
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

    /// The inputs of the gate for a conjunction, or the literal that it comes down to.
    fn inputs(&self, lits: impl IntoIterator<Item = Lit>) -> ControlFlow<Lit, Inputs> {
        let mut lits: Inputs = lits.into_iter().filter(|&lit| !self.trail.is_fixed(lit)).collect();
        lits.sort_unstable();
        lits.dedup();
        if lits.iter().any(|&lit| self.trail.is_fixed(!lit)) || lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            ControlFlow::Break(Lit::FALSE)
        } else if lits.len() < 2 {
            ControlFlow::Break(lits.first().copied().unwrap_or(Lit::TRUE))
        } else {
            ControlFlow::Continue(lits)
        }
    }

    /// What [`Self::all`] would give, unless it would have to make a variable.
    pub fn known_conjunction(&self, lits: impl IntoIterator<Item = Lit>) -> Option<Lit> {
        match self.inputs(lits) {
            ControlFlow::Break(lit) => Some(lit),
            ControlFlow::Continue(inputs) => self.gates.get(&inputs),
        }
    }

    /// A literal that is true exactly if all of these are. Works on any level.
    pub fn all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let lits = match self.inputs(lits) {
            ControlFlow::Break(lit) => return lit,
            ControlFlow::Continue(inputs) => inputs,
        };
        if let Some(gate) = self.gates.find(&lits) {
            return gate;
        }
        let is_temporary = lits.iter().any(|lit| self.temporaries.contains(lit.var()));
        let gate = if is_temporary { self.new_temporary_var() } else { self.new_var() }.lit(true);
        lits.iter().for_each(|&lit| self.add_clause(&[!gate, lit]));
        self.add_clause(&lits.iter().map(|&lit| !lit).chain([gate]).collect::<SmallVec<[Lit; 8]>>());
        self.gates.add(lits, gate);
        gate
    }

    /// A literal that is true exactly if one of these is.
    pub fn any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(lits.into_iter().map(|lit| !lit))
    }

    /// The learned clauses with their glues.
    pub fn learned(&self) -> impl Iterator<Item = (&[Lit], u32)> {
        self.clauses.all_learned()
    }

    /// See [`Clauses::unvivified`].
    pub fn unvivified(&self) -> Vec<ClauseRef> {
        self.clauses.unvivified()
    }

    /// The literals of a learned clause, the most active first, and its glue. It counts as vivified from now on.
    pub fn begin_vivifying(&mut self, clause: ClauseRef) -> (Vec<Lit>, u32) {
        let (mut lits, glue) = self.clauses.begin_vivifying(clause);
        lits.sort_by_key(|lit| std::cmp::Reverse(self.order.activity(lit.var()).to_bits()));
        (lits, glue)
    }

    pub fn discard(&mut self, clause: ClauseRef) {
        self.clauses.discard(clause);
    }

    /// Has the theory told, with the tag and the number, whenever the literal becomes false.
    pub fn watch(&mut self, lit: Lit, tag: Tag, number: u32) {
        self.clauses.watch(lit, tag, number);
    }

    /// Opens a level on which the literal is true. It must not be false.
    pub fn decide(&mut self, lit: Lit) {
        debug_assert!(!self.trail.is_false(lit));
        self.trail.open_level();
        if self.trail.is_unassigned(lit) {
            self.trail.assign(lit, Reason::Decision);
        }
    }

    /// Unit propagation alone. Tells whether there is no conflict.
    #[inline]
    pub fn propagate_units(&mut self, theory: &mut impl Theory) -> bool {
        if self.trail.conflict().is_some() {
            return false;
        }
        while let Some(&lit) = self.trail.lits().get(self.propagated) {
            if !self.propagate_literal(lit, theory) {
                return false;
            }
        }
        true
    }

    /// One step of unit propagation. Tells whether there is more to do.
    pub fn propagate_next(&mut self, theory: &mut impl Theory) -> bool {
        let next = self.trail.lits().get(self.propagated).filter(|_| self.trail.conflict().is_none());
        next.copied().is_some_and(|lit| self.propagate_literal(lit, theory))
    }

    #[inline(always)]
    fn propagate_literal(&mut self, lit: Lit, theory: &mut impl Theory) -> bool {
        self.propagated += 1;
        self.propagations += 1;
        if self.propagated.is_multiple_of(TOUCHED_AHEAD) {
            let ahead = &self.trail.lits()[self.propagated..];
            self.clauses.touch(&ahead[..ahead.len().min(TOUCHED_AHEAD)]);
        }
        self.clauses.propagate(!lit, &mut self.trail, theory)
    }

    /// Whether unit propagation is complete, and has met no conflict.
    #[inline]
    pub fn is_quiet(&self) -> bool {
        self.propagated == self.trail.lits().len() && self.trail.conflict().is_none()
    }

    /// The level on which the conflict arose, if there is one.
    pub fn conflict_level(&self) -> Option<u32> {
        self.trail.conflict().map(|clause| clause.iter().map(|&lit| self.trail.level_of(lit)).max().unwrap_or(0))
    }

    /// How many literals a backjump to this level would have to imply again, at most.
    pub fn late_above(&self, level: u32) -> usize {
        self.late.len() - self.late.partition_point(|late| late.implied_on <= level)
    }

    /// Undoes the levels above this one, and forgets a conflict that arose on them.
    pub fn backjump(&mut self, level: u32, theory: &mut impl Theory) {
        if level >= self.trail.level() {
            return;
        }
        if self.conflict_level() > Some(level) {
            self.trail.take_conflict();
        }
        self.undo(level, theory);
        let undone = self.late.partition_point(|late| late.implied_on <= level);
        let is_spent = |late: &mut Late| {
            if late.level <= level {
                self.trail.imply(late.clause[0], &late.clause[1..]);
            }
            late.implied_on = level;
            late.level >= level
        };
        self.late.remove_from(undone, is_spent);
    }

    fn undo(&mut self, level: u32, theory: &mut impl Theory) {
        if level < self.trail.level() {
            self.trail.backjump(level, |lit| self.order.unassigned(lit));
            self.propagated = self.propagated.min(self.trail.lits().len());
            self.order.in_target = self.order.in_target.min(self.trail.lits().len());
            self.backjumps += 1;
            self.analysis.summary.take_if(|summary| summary.0 > level);
            theory.undo(&self.trail);
        }
    }

    /// Learns from the conflict, which must be above level 0, and jumps back. `choose` is given the level on which
    /// the learned clause asserts a literal, and may pick a higher one below the conflict's.
    pub fn resolve(&mut self, theory: &mut impl Theory, choose: impl FnOnce(u32) -> u32) {
        let level = self.conflict_level().unwrap_or(0);
        let conflict = self.trail.take_conflict();
        self.undo(level, theory);
        self.conflicts += 1;
        self.conflict_depths += u64::from(level);
        self.order.offer_target(&self.trail.lits()[..self.trail.end_of(level - 1)]);
        let graph = Graph { trail: &self.trail, clauses: &self.clauses, theory };
        self.analysis.analyze(&conflict, &graph, &mut self.order);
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
        self.backjump(choose(learned[1..].iter().map(|&lit| self.trail.level_of(lit)).max().unwrap_or(0)), theory);
        self.integrate(&mut learned, glue);
        self.analysis.learned = learned;
    }

    /// The levels whose decisions make all these literals false, from the highest down.
    pub fn blame(&mut self, lits: &[Lit], theory: &impl Theory) -> Vec<u32> {
        self.analysis.blame(lits, &Graph { trail: &self.trail, clauses: &self.clauses, theory })
    }

    /// Does the housekeeping that is due. Propagation must be complete.
    pub fn maintain(&mut self) {
        if self.schedule.reduction_is_due(self.clauses.given, &self.tuning) {
            self.clauses.reduce(&mut self.trail);
        }
    }

    /// Whether to restart now. A yes counts as done.
    #[inline]
    pub fn restart_is_due(&mut self) -> bool {
        self.schedule.restart_is_due(&self.tuning)
    }

    /// Adapts the order to the schedule, after the backjump of a restart.
    pub fn restarted(&mut self) {
        self.order.use_targets = self.schedule.is_stable() && !self.order.is_enumerating;
        // Starting afresh but for the nogoods cuts off a heavy tail. Beside lazy rules, idle variables must stay so.
        let starts_afresh = self.analysis.bumps_reasons && !self.order.is_guided;
        let Some(count) = self.schedule.rephasing(starts_afresh, &self.tuning) else { return };
        self.order.rephase(starts_afresh || count % 4 == 2);
        if starts_afresh {
            self.order.fade();
            self.scramble(count);
        }
    }

    /// Takes a step towards dropping what level 0 satisfies, and tells whether there is more to do. Propagation must be
    /// complete, and nothing learned yet. `place` must be `None` at first.
    pub fn collect(&mut self, place: &mut Option<Collection>) -> bool {
        let collection = place.get_or_insert_with(|| self.clauses.begin_collection());
        let goes_on = self.clauses.collect(collection, &mut self.trail);
        if !goes_on {
            self.clauses.settle();
        }
        goes_on
    }

    /// Rewrites the clauses at one go. Only on level 0, with propagation complete. It may leave a conflict.
    pub fn simplify(&mut self) {
        debug_assert!(self.trail.level() == 0 && self.is_quiet() && self.late.is_empty());
        // A temporary may come to stand for a variable that lasts.
        self.temporaries.keep_all();
        let (mut formula, mut learned, mut clause) = (Formula::default(), Buffer::default(), Vec::new());
        self.clauses.drain(|lits, glue| {
            clause.clear();
            clause.extend(lits.iter().filter(|&&lit| !self.trail.is_false(lit)));
            match glue {
                _ if lits.iter().any(|&lit| self.trail.is_true(lit)) => {}
                0 => formula.add(&mut clause),
                _ => learned.push((clause.clone(), glue)),
            }
        });
        substitute_equivalents(&mut formula, self.trail.vars());
        subsume(&mut formula);
        let is_gone = self.gates.give_up(|var| self.trail.is_unassigned(var.lit(true)) && eliminate(var, &mut formula));
        (0..).zip(&is_gone).filter(|var| *var.1).for_each(|var| self.order.make_auxiliary(Var(var.0)));
        formula.all().for_each(|clause| self.add_clause(clause));
        self.clauses.settle();
        let stays = |lit: &Lit| is_gone.get(lit.var().index()) != Some(&true);
        for (clause, glue) in learned.iter().filter(|learned| learned.0.iter().all(stays)) {
            self.add_learned(clause, *glue);
        }
    }

    /// Frees the temporary variables, with all clauses that have them. Only on level 0, with propagation complete.
    pub fn collect_temporaries(&mut self, theory: &mut impl Theory) {
        debug_assert!(self.trail.level() == 0 && self.is_quiet() && self.late.is_empty());
        let temporaries = &self.temporaries;
        self.clauses.remove_with(temporaries.all(), |var| temporaries.contains(var), &mut self.trail);
        self.gates.remove(|var| temporaries.contains(var));
        self.trail.remove(|var| temporaries.contains(var));
        temporaries.all().iter().for_each(|&var| self.order.forget(var));
        self.propagated = self.trail.lits().len();
        self.order.in_target = 0;
        self.backjumps += 1;
        self.temporaries.free_all();
        theory.undo(&self.trail);
    }

    /// Goes back to the first so many variables, after [`Self::collect_temporaries`] has freed all others. It forgets the
    /// learned clauses but for units and pairs, and counts its work and its conflicts anew.
    pub fn truncate(&mut self, vars: usize) {
        debug_assert!((vars..self.trail.vars()).all(|var| self.order.is_auxiliary(Var(var as u32))));
        self.clauses.forget_learned(&mut self.trail);
        self.trail.truncate(vars);
        self.order.truncate(vars);
        self.gates.truncate(vars);
        self.temporaries.truncate(vars);
        self.exports = None;
        self.conflicts = 0;
        self.conflict_depths = 0;
        self.propagations = 0;
        self.clauses.work = 0;
    }

    /// Fails before the ids run out.
    pub fn check_size(&self) -> Result<()> {
        if self.trail.vars() > MAX_VARS / 2 || self.clauses.is_full() || self.trail.noted_words() > 1 << 30 {
            return Err(Error::new(ErrorKind::SizeLimit, "the search has too many variables or nogoods"));
        }
        Ok(())
    }

    pub fn memory(&self) -> usize {
        let tables = self.analysis.memory() + self.late.memory() + self.gates.memory();
        self.trail.memory() + self.order.memory() + self.clauses.memory() + tables
    }

    /// Accounts for the work of a propagator.
    #[inline]
    pub fn add_work(&mut self, work: u64) {
        self.clauses.work += work;
    }

    /// A machine-independent measure of the time spent.
    pub fn work(&self) -> u64 {
        self.clauses.work + self.propagations
    }

    /// The numbers of permanent and of learned clauses.
    pub fn nogoods(&self) -> (u64, u64) {
        (self.clauses.given, self.clauses.learned)
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{NoTheory, lits};
    use super::*;

    #[test]
    fn a_late_clause_implies_its_literal_again_after_a_backjump() {
        let mut cdcl = Cdcl::default();
        let [a, b, c] = lits(&mut cdcl);
        cdcl.decide(a);
        cdcl.decide(b);
        cdcl.add_clause(&[!a, c]);
        cdcl.backjump(1, &mut NoTheory);
        assert!(cdcl.trail.is_true(c));
        cdcl.backjump(0, &mut NoTheory);
        assert!(cdcl.trail.is_unassigned(c));
    }

    #[test]
    fn equal_conjunctions_share_a_literal() {
        let mut cdcl = Cdcl::default();
        let [a, b] = lits(&mut cdcl);
        let gate = cdcl.all([a, b]);
        assert_eq!([cdcl.all([b, Lit::TRUE, a]), cdcl.all([a, !a]), cdcl.any([!a, !b])], [gate, Lit::FALSE, !gate]);
        cdcl.decide(gate);
        assert!(cdcl.propagate_units(&mut NoTheory) && cdcl.trail.is_true(b));
    }
}
