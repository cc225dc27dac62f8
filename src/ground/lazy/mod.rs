//! Grounding during the search.
//!
//! The trail is two-valued. This module follows it, and adds a second mark: an atom is *derived* once a rule with a
//! derived positive body and a false negative body says so. Each newly derived atom sets off the joins of the rules
//! that read it. An instance is not stored as a nogood: it implies its head with a reason that lasts for one level,
//! and after a backjump the join finds it again. So memory follows the assignment, not the grounding.

mod counter;
mod instance;
mod justify;
mod marks;
mod probe;
mod rules;
mod waiting;

use std::sync::Arc;

pub(crate) use instance::Gate;
pub(crate) use marks::Marks;
pub(crate) use rules::Interest;

use super::query::Join;
use super::{AtomRef, Status, Stopwatch, World, check_size};
use crate::compile::{Role, Values};
use crate::error::Result;
use crate::solve::Lit;
use crate::symbol::Symbol;
use counter::Counters;
use justify::Inquiry;
use probe::Bookmarks;
use rules::{Rules, Seed};
use waiting::Waiting;

/// A step of an atom from unassigned to F, M or T, or from M to T.
#[derive(Clone, Copy)]
pub(crate) struct Change {
    pub atom: AtomRef,
    pub old: Values,
    pub new: Values,
}

/// A literal to decide, and what that means for an atom. If the literal is already assigned, propagation comes first.
#[derive(Clone, Copy)]
pub(crate) struct Proposal {
    pub lit: Lit,
    pub atom: Option<AtomRef>,
    pub value: bool,
}

impl Proposal {
    /// Fires an instance that is not blocked, so that its head becomes T.
    pub fn fire(atom: AtomRef, is_choice: bool, gate: &Gate, world: &mut World) -> Self {
        let head = world.db.lit(atom);
        let lit = match *gate {
            Gate::Undecided(gate) if is_choice && !world.search.trail.is_true(head) => {
                world.gates.all([gate, head], &mut world.search)
            }
            Gate::Undecided(gate) => gate,
            _ => head,
        };
        Self { lit, atom: Some(atom), value: true }
    }
}

#[derive(Clone, Copy, Default)]
struct Mark {
    seen: u32,
    changes: u32,
    fired: u32,
    goals: u32,
    goals_met: u32,
    counts: u32,
    waiting: waiting::Mark,
}

/// Tells the states of one branch apart: the lengths of the trail and of the changes.
pub(crate) type Moment = (usize, usize);

/// The state of a query that may have been stopped.
#[derive(Clone, Copy, Default, PartialEq)]
enum Running {
    #[default]
    No,
    Searching,
    /// It has an instance that has not been handled in full.
    Matched,
}

/// A place in the list of all instances of implicit choices.
#[derive(Default)]
pub(crate) struct ChoiceCursor {
    rule: usize,
    join: Option<Join>,
    /// The join has an instance that has not been handled in full.
    matched: bool,
}

#[derive(Default)]
pub(crate) struct Lazy {
    rules: Rules,
    is_active: bool,
    /// How much of the trail has been observed.
    seen: usize,
    /// What has happened to the observed atoms, in order.
    pub changes: Vec<Change>,
    /// How many of the start and the changes have had their queries run, and the queries left for the next.
    fired: usize,
    agenda: Option<Vec<u32>>,
    running: Running,
    join: Option<Box<Join>>,
    /// The open atoms that have been M, of which the first few are T by now.
    goals: Vec<AtomRef>,
    goals_met: usize,
    waiting: Waiting,
    counters: Counters,
    marks: Marks<Mark>,
    /// What a limit has stopped. Neither outlasts a backjump.
    bookmarks: Bookmarks,
    inquiry: Option<Box<Inquiry>>,
    stopwatch: Stopwatch,
    weighed: u32,
    /// The bytes that those who use this module have in use.
    pub other_memory: usize,
    /// Spare joins, boxed so that they are cheap to take.
    #[expect(clippy::vec_box)]
    joins: Vec<Box<Join>>,
    row: Vec<Symbol>,
    spare: Vec<u32>,
}

impl Lazy {
    /// Starts over with these interests, one for each predicate. The whole trail is observed again.
    pub fn reset(&mut self, interests: &[Interest], world: &mut World) {
        self.restore(Mark::default(), world);
        *self = Self { rules: Rules::new(world, interests), ..Self::default() };
        let mut observed = self.rules.traits.iter().zip(&world.db.relations).filter(|(traits, _)| traits.observed);
        self.is_active = !self.rules.at_start.is_empty() || observed.any(|(_, relation)| !relation.is_facts());
    }

    #[inline]
    fn enter(&mut self, world: &World) {
        let state = || Mark {
            seen: self.seen as u32,
            changes: self.changes.len() as u32,
            fired: self.fired as u32,
            goals: self.goals.len() as u32,
            goals_met: self.goals_met as u32,
            counts: self.counters.undo.len() as u32,
            waiting: self.waiting.mark(),
        };
        self.marks.enter(world.search.trail.level(), state);
    }

    #[inline]
    pub fn moment(&self, world: &World) -> Moment {
        (world.search.trail.lits().len(), self.changes.len())
    }

    /// Follows a backjump of the search.
    pub fn backjump(&mut self, world: &mut World) {
        self.bookmarks.clear();
        self.inquiry = None;
        if let Some(mark) = self.marks.leave(world.search.trail.level()) {
            self.restore(mark, world);
        }
    }

    fn restore(&mut self, mark: Mark, world: &mut World) {
        for Change { atom, old, .. } in self.changes.drain(mark.changes as usize..).rev() {
            world.db.relation_mut(atom.pred).reset_value(atom.row, old);
        }
        (self.seen, self.fired, self.goals_met) = (mark.seen as usize, mark.fired as usize, mark.goals_met as usize);
        (self.agenda, self.running) = (None, Running::No);
        self.goals.truncate(mark.goals as usize);
        self.counters.restore(mark.counts as usize);
        self.waiting.restore(mark.waiting);
    }

    /// Propagates nogoods and rules until nothing more follows. Tells whether there is no conflict.
    #[inline]
    pub fn propagate(&mut self, world: &mut World) -> Result<bool> {
        while world.search.propagate() {
            if !self.is_active || self.seen == world.search.trail.lits().len() && self.fired > self.changes.len() {
                return Ok(true);
            }
            self.catch_up(world)?;
        }
        Ok(false)
    }

    fn catch_up(&mut self, world: &mut World) -> Result<()> {
        self.enter(world);
        let program = Arc::clone(&world.program);
        while world.search.propagate_units() {
            if let Some(&lit) = world.search.trail.lits().get(self.seen).filter(|_| self.running == Running::No) {
                world.db.pay(1, Default::default())?;
                self.observe(lit, world)?;
                self.seen += 1;
            } else if self.fired <= self.changes.len() {
                self.fire(&program, world)?;
            } else {
                break;
            }
        }
        Ok(())
    }

    /// Passes a literal of the trail on to its atoms, and to the instances that wait for it.
    #[inline]
    fn observe(&mut self, lit: Lit, world: &mut World) -> Result<()> {
        let mut link = world.first_link(lit.var());
        while let Some((atom, next)) = world.follow(link) {
            let (traits, relation) = (self.rules.traits[atom.pred.index()], world.db.relation(atom.pred));
            if traits.observed && relation.value(atom.row) == Values::UNASSIGNED {
                let value = match relation.lit(atom.row) == lit {
                    false => Values::F,
                    true if traits.tracked && !relation.is_certain(atom.row) => Values::M,
                    true => Values::T,
                };
                self.change(atom, value, world)?;
            }
            link = next;
        }
        let mut watch = self.waiting.first_watch(lit);
        while let Some((instance, positives, next)) = self.waiting.follow(watch) {
            let mut clause = instance::Lits::from_slice(positives);
            clause.push(!lit);
            if instance.gate == lit {
                self.derive(instance.head, &clause, world)?;
            } else {
                world.search.trail.imply(!instance.gate, &clause);
            }
            watch = next;
        }
        Ok(())
    }

    /// Makes an atom T, because the other literals of a clause are false.
    #[inline]
    fn derive(&mut self, atom: AtomRef, others: &[Lit], world: &mut World) -> Result<()> {
        let lit = world.db.lit(atom);
        world.search.trail.imply(lit, others);
        if world.search.trail.is_true(lit) && world.db.relation(atom.pred).value(atom.row) != Values::T {
            self.change(atom, Values::T, world)?;
        }
        Ok(())
    }

    #[inline]
    fn change(&mut self, atom: AtomRef, new: Values, world: &mut World) -> Result<()> {
        let relation = world.db.relation_mut(atom.pred);
        self.changes.push(Change { atom, old: relation.value(atom.row), new });
        relation.set_value(atom.row, new);
        if new == Values::M && relation.status == Status::Open {
            self.goals.push(atom);
        }
        if let (Values::T, Role::Elements { key, function }) = (new, world.program.pred(atom.pred).role) {
            let rule =
                self.rules.on_derived.all(atom.pred).first().map(|&trigger| self.rules.triggers[trigger as usize].rule);
            let span = rule.map(|rule| world.program.rules[rule].span).unwrap_or_default();
            self.counters.add(atom, key, function, span, &mut world.db)?;
        }
        Ok(())
    }

    /// Runs the next query of the next change, or moves on to the change after it.
    #[inline]
    fn fire(&mut self, program: &crate::compile::Compiled, world: &mut World) -> Result<()> {
        let change = self.fired.checked_sub(1).map(|place| self.changes[place]);
        let agenda = self.agenda.get_or_insert_with(|| {
            let mut agenda = std::mem::take(&mut self.spare);
            match change {
                None => agenda.extend(self.rules.at_start.iter().rev()),
                Some(Change { new: Values::F, .. }) => {}
                Some(Change { atom, old, new }) => {
                    let args = world.db.args(atom);
                    agenda.extend(self.rules.on_derived.matching(atom.pred, args).rev().filter(|_| new == Values::T));
                    agenda.extend(
                        self.rules.on_true.matching(atom.pred, args).rev().filter(|_| old == Values::UNASSIGNED),
                    );
                }
            }
            agenda
        });
        let Some(&trigger) = agenda.last() else {
            self.spare = self.agenda.take().unwrap_or_default();
            self.fired += 1;
            return Ok(());
        };
        let rules::Trigger { rule: number, seed, purpose, .. } = self.rules.triggers[trigger as usize];
        let started = self.stopwatch.start();
        let mut join = self.join.take().unwrap_or_default();
        if self.running == Running::No {
            self.row.clear();
            self.row.extend(change.iter().flat_map(|change| world.db.args(change.atom)));
            join.start(self.rules.plan(trigger, world), &self.row, &mut world.db);
            if let (Seed::Positive(place), Some(change)) = (seed, change) {
                let length = join.rows.len().max(place + 1);
                join.rows.resize(length, 0);
                join.rows[place] = change.atom.row;
            }
            self.running = Running::Searching;
        }
        let drained = self.drain(&program.rules[number], number, purpose, &mut join, world);
        self.join = Some(join);
        Stopwatch::stop(started, &mut world.efforts[number].time);
        drained?;
        self.running = Running::No;
        self.agenda.as_mut().and_then(Vec::pop);
        Ok(())
    }

    /// Now and then tells the database how much memory is in use outside it.
    #[inline]
    fn weigh(&mut self, world: &mut World) -> Result<()> {
        self.weighed = self.weighed.wrapping_add(1);
        if self.weighed.is_multiple_of(256) {
            world.db.other_memory = world.memory() + self.memory() + self.other_memory;
            check_size(&world.search)?;
        }
        Ok(())
    }

    pub fn memory(&self) -> usize {
        size_of_val(&*self.changes)
            + size_of_val(&*self.goals)
            + self.waiting.memory()
            + self.counters.memory()
            + self.marks.memory()
    }

    /// Whether some open atom is still M.
    pub fn has_goal(&mut self, world: &World) -> bool {
        while let Some(goal) = self.goals.get(self.goals_met) {
            if world.db.relation(goal.pred).value(goal.row) != Values::T {
                return true;
            }
            self.enter(world);
            self.goals_met += 1;
        }
        false
    }

    /// A decision towards deriving the first atom that is M, which must exist. If there is none, there is a conflict.
    pub fn pursue_goal(&mut self, world: &mut World) -> Result<Option<Proposal>> {
        self.justify(self.goals[self.goals_met], world)
    }

    /// Fires an applicable rule of an open predicate, from the lowest stratum that has one.
    pub fn fire_applicable(&mut self, world: &mut World) -> Result<Option<Proposal>> {
        if !self.is_active {
            return Ok(None);
        }
        self.enter(world);
        let Some(instance) = self.waiting.undecided(&world.search.trail) else { return Ok(None) };
        let lit = if self.refute(instance.head, world)? { world.db.lit(instance.head) } else { instance.gate };
        Ok(Some(Proposal { lit, atom: Some(instance.head), value: true }))
    }

    pub fn has_implicit_choices(&self) -> bool {
        !self.rules.choices.is_empty()
    }

    /// The next unassigned atom that an implicit choice could derive. The true atoms must not change between calls.
    pub fn next_choice(&mut self, cursor: &mut ChoiceCursor, world: &mut World) -> Result<Option<AtomRef>> {
        let (program, mut args) = (Arc::clone(&world.program), Vec::new());
        while let Some(&trigger) = self.rules.choices.get(cursor.rule) {
            let join = cursor.join.get_or_insert_with(|| {
                let mut join = Join::default();
                join.start(self.rules.plan(trigger, world), &[], &mut world.db);
                join
            });
            let head = program.rules[self.rules.triggers[trigger as usize].rule].head.atom();
            while let Some(head) = head
                && (cursor.matched || join.next(&mut world.db)?)
            {
                cursor.matched = true;
                world.db.instantiate(&head.args, &join.slots, &mut args);
                let is_free = world
                    .db
                    .find(head.pred, &args)
                    .is_none_or(|atom| world.search.trail.is_unassigned(world.db.lit(atom)))
                    && self.probe(head.pred, &args, world)?.is_none();
                cursor.matched = false;
                if is_free {
                    return Ok(Some(world.name(head.pred, &args, false)));
                }
            }
            (cursor.rule, cursor.join) = (cursor.rule + 1, None);
        }
        Ok(None)
    }
}
