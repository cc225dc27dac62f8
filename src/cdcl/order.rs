//! Which variable to decide next, and which way.
//!
//! Variables that took part in recent conflicts come first (VSIDS). Those that never did are *idle*: they are in no
//! heap, and are taken in the order in which they were made. A variable gets the value that it had last, or the one
//! from the longest trail without a conflict (Biere and Fleury's target phases).

use rustc_hash::FxHashMap;

use super::trail::Trail;
use crate::base::{Buffer, Growable, Heap, Lit, Var};

/// What clingo's `#heuristic` modifiers say about a variable.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Bias {
    pub level: i16,
    pub sign: Option<bool>,
    pub factor: f64,
}

impl Default for Bias {
    fn default() -> Self {
        Self { level: 0, sign: None, factor: 1.0 }
    }
}

/// A variable's activity in conflicts' worth, and its phase.
#[derive(Clone, Copy)]
pub(crate) struct Preference(f32, bool);

#[derive(Clone, Copy, Default)]
struct Entry {
    activity: f32,
    phase: bool,
    target: Option<bool>,
    role: Role,
    biased: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Role {
    #[default]
    Active,
    /// Its value follows from others, so it is decided only when nothing else is left, and then false.
    Passive,
    /// It is decided only for its activity.
    Optional,
    /// It is never decided.
    Auxiliary,
}

impl Entry {
    fn is_active(&self) -> bool {
        matches!(self.role, Role::Active | Role::Optional)
    }
}

#[derive(Clone)]
pub(crate) struct Order {
    entries: Buffer<Entry>,
    heap: Heap<u64>,
    biases: FxHashMap<Var, Bias>,
    increment: f32,
    growth: f32,
    /// No idle variable before this one is unassigned.
    next_idle: u32,
    pub(super) use_targets: bool,
    /// A target would lead back to a model that has been left, so there is none.
    pub(super) is_enumerating: bool,
    target_length: usize,
    /// The beginning of the trail that is in the target already.
    pub(super) in_target: usize,
    /// Values that go before phases and targets, while `is_guided` says so.
    pub guide: Buffer<Option<bool>>,
    pub is_guided: bool,
}

impl Default for Order {
    fn default() -> Self {
        Self {
            entries: Buffer::default(),
            heap: Heap::default(),
            biases: FxHashMap::default(),
            increment: 1.0,
            growth: 1.0 / 0.95,
            next_idle: 0,
            use_targets: false,
            is_enumerating: false,
            target_length: 0,
            in_target: 0,
            guide: Buffer::default(),
            is_guided: false,
        }
    }
}

const LEVEL_ZERO: u64 = 1 << 47;
const RESCALE: f32 = 1e30;

fn key(var: Var, entry: Entry, biases: &FxHashMap<Var, Bias>) -> u64 {
    let level = if entry.biased { biases[&var].level } else { 0 };
    LEVEL_ZERO.wrapping_add_signed(i64::from(level) << 32) | u64::from(entry.activity.to_bits())
}

impl Order {
    pub(super) fn new_var(&mut self, passive: bool) {
        self.entries.push(Entry { role: if passive { Role::Passive } else { Role::Active }, ..Entry::default() });
    }

    /// Keeps a variable from being decided until it is revived.
    pub(super) fn forget(&mut self, var: Var) {
        self.entries[var.index()] = Entry { role: Role::Auxiliary, ..Entry::default() };
        self.heap.remove(var.0);
        self.biases.remove(&var);
        self.guide.get_mut(var.index()).map(Option::take);
    }

    /// Drops all but the first so many variables. The others have been forgotten.
    pub(super) fn truncate(&mut self, vars: usize) {
        self.entries.truncate(vars);
        self.guide.clear();
        self.next_idle = 0;
        self.target_length = 0;
    }

    pub(super) fn revive(&mut self, var: Var) {
        self.entries[var.index()] = Entry::default();
        self.next_idle = self.next_idle.min(var.0);
    }

    /// Lets a variable be decided for its activity, even if it was made passive.
    pub fn activate(&mut self, var: Var) {
        self.entries[var.index()].role = Role::Active;
    }

    /// Keeps a variable from being decided for its activity.
    pub fn make_passive(&mut self, var: Var) {
        self.entries[var.index()].role = Role::Passive;
    }

    pub(super) fn make_auxiliary(&mut self, var: Var) {
        self.entries[var.index()].role = Role::Auxiliary;
    }

    pub fn is_auxiliary(&self, var: Var) -> bool {
        self.entries[var.index()].role == Role::Auxiliary
    }

    /// Whether every model has to assign it.
    pub fn is_decided(&self, var: Var) -> bool {
        matches!(self.entries[var.index()].role, Role::Active | Role::Passive)
    }

    pub fn make_optional(&mut self, var: Var) {
        self.entries[var.index()].role = Role::Optional;
    }

    /// Makes an optional variable one that every model must assign.
    pub fn require(&mut self, var: Var) {
        if self.entries[var.index()].role == Role::Optional {
            self.activate(var);
            self.next_idle = self.next_idle.min(var.0);
        }
    }

    pub fn set_phase(&mut self, lit: Lit) {
        let entry = &mut self.entries[lit.var().index()];
        (entry.phase, entry.target, self.in_target) = (lit.is_positive(), None, 0);
    }

    /// The same, unless its value is to follow from others.
    pub fn prefer(&mut self, lit: Lit) {
        if self.entries[lit.var().index()].is_active() {
            self.set_phase(lit);
        }
    }

    pub fn phases(&self) -> Buffer<bool> {
        self.entries.iter().map(|entry| entry.phase).collect()
    }

    pub fn restore_phases(&mut self, phases: &[bool]) {
        self.entries.iter_mut().zip(phases).for_each(|(entry, &phase)| entry.phase = phase);
    }

    pub fn activity(&self, var: Var) -> f32 {
        self.entries[var.index()].activity
    }

    pub fn preference(&self, var: Var) -> Preference {
        let entry = self.entries[var.index()];
        Preference(entry.activity / self.increment, entry.phase)
    }

    /// Gives a literal the preference that the positive literal of another variable had.
    pub fn adopt(&mut self, lit: Lit, Preference(activity, phase): Preference) {
        if activity > 0.0 && self.entries[lit.var().index()].is_active() {
            self.boost(lit.var(), activity);
            self.set_phase(lit.with(phase));
        }
    }

    pub fn has_biases(&self) -> bool {
        !self.biases.is_empty()
    }

    pub fn set_bias(&mut self, var: Var, bias: Bias) {
        self.biases.insert(var, bias);
        let entry = &mut self.entries[var.index()];
        // As in clingo, a modifier without a sign has its atom decided false at first.
        entry.phase &= entry.biased;
        entry.biased = true;
        self.enqueue(var);
    }

    /// Raises the activity by this many conflicts' worth.
    pub fn boost(&mut self, var: Var, amount: f32) {
        let entry = &mut self.entries[var.index()];
        entry.activity = (entry.activity + self.increment * amount).clamp(0.0, f32::MAX);
        if entry.activity > RESCALE {
            self.rescale();
        }
        self.enqueue(var);
    }

    #[inline]
    pub(super) fn bump(&mut self, var: Var) {
        let entry = &mut self.entries[var.index()];
        if entry.biased {
            self.boost(var, self.biases[&var].factor as f32);
        } else if entry.is_active() {
            entry.activity += self.increment;
            if self.heap.contains(var.0) {
                self.enqueue(var);
            }
        }
    }

    pub(super) fn decay(&mut self) {
        self.increment *= self.growth;
        if self.increment > RESCALE {
            self.rescale();
        }
    }

    fn rescale(&mut self) {
        self.increment = (self.increment / RESCALE).max(f32::MIN_POSITIVE);
        for entry in self.entries.iter_mut().filter(|entry| entry.activity > 0.0) {
            entry.activity = (entry.activity / RESCALE).max(f32::MIN_POSITIVE);
        }
        self.heap.rekey(|var| key(Var(var), self.entries[var as usize], &self.biases));
    }

    #[inline]
    fn enqueue(&mut self, var: Var) {
        self.heap.set(var.0, key(var, self.entries[var.index()], &self.biases));
    }

    #[inline]
    pub(super) fn unassigned(&mut self, lit: Lit) {
        let var = lit.var();
        let entry = &mut self.entries[var.index()];
        entry.phase = lit.is_positive() && entry.is_active();
        if entry.activity == 0.0 && !entry.biased {
            self.next_idle = self.next_idle.min(var.0);
        } else if !self.heap.contains(var.0) {
            self.enqueue(var);
        }
    }

    pub fn set_enumerating(&mut self, is_enumerating: bool) {
        self.is_enumerating = is_enumerating;
        self.use_targets &= !is_enumerating;
    }

    /// Makes a part of the trail that has no conflict the target, if it is the longest so far.
    pub(super) fn offer_target(&mut self, lits: &[Lit]) {
        if self.use_targets && lits.len() > self.target_length {
            self.target_length = lits.len();
            for lit in &lits[std::mem::replace(&mut self.in_target, lits.len())..] {
                let entry = &mut self.entries[lit.var().index()];
                entry.target = Some(lit.is_positive() && entry.is_active());
            }
        }
    }

    /// Forgets the target. Each phase becomes false if `is_reset`, and otherwise what the target was.
    pub(super) fn rephase(&mut self, is_reset: bool) {
        (self.target_length, self.in_target) = (0, 0);
        for entry in self.entries.iter_mut().filter(|entry| entry.is_active()) {
            entry.phase = entry.target.take().unwrap_or(entry.phase) && !is_reset;
        }
    }

    /// Lets all activities count for less than one conflict.
    pub(super) fn fade(&mut self) {
        self.increment *= 1e4;
        if self.increment > RESCALE {
            self.rescale();
        }
    }

    fn preferred(&self, var: Var) -> Lit {
        let entry = self.entries[var.index()];
        let sign = if entry.biased { self.biases[&var].sign } else { None };
        let guide = self.guide.get(var.index()).copied().flatten().filter(|_| self.is_guided && entry.is_active());
        var.lit(sign.or(guide).or(entry.target.filter(|_| self.use_targets)).unwrap_or(entry.phase))
    }

    #[inline]
    fn top(&mut self, trail: &Trail) -> Option<(u64, Var)> {
        loop {
            let (key, var) = self.heap.top()?;
            if trail.is_unassigned(Var(var).lit(true)) && self.entries[var as usize].role != Role::Auxiliary {
                return Some((key, Var(var)));
            }
            self.heap.remove(var);
        }
    }

    /// The best of the variables that conflicts or modifiers have brought forward.
    #[inline]
    pub fn active(&mut self, trail: &Trail) -> Option<Lit> {
        self.top(trail).filter(|&(key, _)| key >= LEVEL_ZERO).map(|(_, var)| self.preferred(var))
    }

    /// The best of the other variables, once there is no active one.
    pub fn idle(&mut self, trail: &Trail) -> Option<Lit> {
        while (self.next_idle as usize) < self.entries.len() && trail.lits().len() < trail.vars() {
            let var = Var(self.next_idle);
            if trail.is_unassigned(var.lit(true)) && !self.heap.contains(var.0) && self.is_decided(var) {
                return Some(self.preferred(var));
            }
            self.next_idle += 1;
        }
        self.top(trail).map(|(_, var)| self.preferred(var))
    }

    pub(super) fn memory(&self) -> usize {
        self.guide.memory() + self.entries.memory() + self.heap.memory() + self.biases.memory()
    }
}

#[cfg(test)]
mod tests {
    use super::super::Cdcl;
    use super::super::testing::lits;
    use super::*;

    #[test]
    fn levels_come_before_activity_and_activity_before_age() {
        let mut cdcl = Cdcl::default();
        let [old, active, biased] = lits(&mut cdcl);
        cdcl.order.boost(active.var(), 5.0);
        cdcl.order.set_bias(biased.var(), Bias { level: 1, sign: Some(true), factor: 1.0 });
        for expected in [biased, !active, !old] {
            let next = cdcl.order.active(&cdcl.trail).or_else(|| cdcl.order.idle(&cdcl.trail));
            assert_eq!(next, Some(expected));
            cdcl.decide(expected);
        }
    }
}
