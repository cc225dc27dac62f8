//! Aggregates on the partial assignment, kept up to date as atoms change.
//!
//! An aggregate is computed for a key when a query first asks for it. After that, each change of an atom leads by a
//! join to the few tuples that it may concern, and only those are looked at again.

use std::collections::VecDeque;
use std::sync::Arc;

use super::tally_plans::{Element, Trigger, plan};
use crate::compile::{Operand, Tally, overflow};
use crate::error::Result;
use crate::ground::lazy::{Change, Lazy, Moment};
use crate::ground::query::{Found, Join, Plan};
use crate::ground::{Database, Dispatch, Rows, Tallies, World, total};
use crate::symbol::{Functor, Symbol};
use crate::syntax::ast::Function;

struct Counted {
    source: Tally,
    /// The slots of its directive, and the number of its first trigger.
    slots: usize,
    first_trigger: usize,
    elements: Vec<Element>,
    /// The group, the first term and the whole of each tuple that has been seen, and whether it holds now.
    tuples: Rows,
    holds: Vec<bool>,
    /// The tuples of each group, for `#min` and `#max`.
    members: Vec<Vec<u32>>,
}

enum Undo {
    Value(usize, u32, Option<Operand>),
    Tuple(usize, u32),
}

#[derive(Default)]
pub(super) struct Counts {
    tallies: Vec<Counted>,
    triggers: Vec<Trigger>,
    dispatch: Dispatch,
    undo: Vec<Undo>,
    /// The tallies and groups whose values have changed.
    pub changed: Vec<(usize, u32)>,
    join: Join,
    /// What a limit has stopped, and so what the join is in the middle of.
    stopped: Option<Task>,
}

/// How far the first value of a group, or the following of a change, has got.
#[derive(Default)]
struct Task {
    /// The tally and the key of the first value.
    group: Option<(usize, Vec<Symbol>)>,
    moment: Moment,
    /// The elements that have been joined, or the triggers and the groups of the next one.
    parts: usize,
    groups: u32,
    is_joining: bool,
    /// The tuples that are left to look at, each with its group, and its key before it if a trigger has found it.
    found: VecDeque<(u32, Vec<Symbol>)>,
    /// Once all are found: the elements that have no witness for the first of them.
    tried: Option<usize>,
}

/// Runs a join that may ask for atoms to be named.
pub(super) fn run_naming(join: &mut Join, lazy: &mut Lazy, world: &mut World) -> Result<Found> {
    loop {
        match join.run(&mut world.db)? {
            // Naming the atoms that a variable leads to could go on for ever, as in `F p(X), F p(X+1)`.
            Found::Unnamed { pred, is_written_ground: false } if lazy.is_possible(pred, &join.key, world)? => {
                join.is_unassigned = true
            }
            Found::Unnamed { pred, .. } => {
                if let Some(atom) = lazy.resolve(pred, &join.key, world)? {
                    lazy.refute(atom, world)?;
                }
            }
            found => return Ok(found),
        }
    }
}

impl Counts {
    /// Gives the number of the new tally.
    pub fn add(&mut self, source: &Tally, slots: usize, db: &mut Database) -> usize {
        let (tally, first_trigger) = (self.tallies.len(), self.triggers.len());
        let (elements, triggers) = plan(tally, source, slots, db);
        for (atom, trigger) in triggers {
            self.dispatch.add(atom, self.triggers.len() as u32);
            self.triggers.push(trigger);
        }
        db.tallies.push(Tallies { keys: Rows::new(source.key.len()), values: Vec::new() });
        self.tallies.push(Counted {
            source: source.clone(),
            slots,
            first_trigger,
            elements,
            tuples: Rows::new(3),
            holds: Vec::new(),
            members: Vec::new(),
        });
        tally
    }

    /// Plans a tally again if the relations may have changed much. The trigger is the one that is about to run.
    fn refresh(&mut self, tally: usize, trigger: Option<u32>, db: &mut Database) {
        let counted = &mut self.tallies[tally];
        let own = counted.elements.iter().flat_map(|element| [&element.all, &element.witness]);
        if own.chain(trigger.map(|trigger| &self.triggers[trigger as usize].plan)).any(|plan| plan.is_stale(db)) {
            let (elements, triggers) = plan(tally, &counted.source, counted.slots, db);
            self.triggers[counted.first_trigger..].iter_mut().zip(triggers).for_each(|(old, new)| *old = new.1);
            counted.elements = elements;
        }
    }

    /// Runs a join that may ask for atoms to be named and for aggregates to be computed.
    #[inline]
    pub fn run(&mut self, join: &mut Join, lazy: &mut Lazy, world: &mut World) -> Result<Found> {
        loop {
            match run_naming(join, lazy, world)? {
                Found::Untallied(tally) => self.compute(tally, &join.key, lazy, world)?,
                found => return Ok(found),
            }
        }
    }

    /// Runs work that takes up where it was stopped, if it is for the same group at the same moment.
    fn resume(
        &mut self,
        group: Option<(usize, Vec<Symbol>)>,
        lazy: &mut Lazy,
        world: &mut World,
        work: impl FnOnce(&mut Self, &mut Task, &mut Lazy, &mut World) -> Result<()>,
    ) -> Result<()> {
        let stopped = self.stopped.take().filter(|task| task.group == group && task.moment == lazy.moment(world));
        let mut task = stopped.unwrap_or(Task { group, ..Task::default() });
        let done = work(self, &mut task, lazy, world);
        if done.is_err() {
            self.stopped = Some(Task { moment: lazy.moment(world), ..task });
        }
        done
    }

    /// Starts the join, unless the task is in the middle of it.
    fn start(join: &mut Join, plan: &Arc<Plan>, seed: &[Symbol], task: &mut Task, db: &mut Database) {
        if !std::mem::replace(&mut task.is_joining, true) {
            join.start(plan, seed, db);
        }
    }

    fn compute(&mut self, tally: usize, key: &[Symbol], lazy: &mut Lazy, world: &mut World) -> Result<()> {
        self.refresh(tally, None, &mut world.db);
        self.resume(Some((tally, key.to_vec())), lazy, world, |counts, task, lazy, world| {
            while let Some(element) = counts.tallies[tally].elements.get(task.parts) {
                Self::start(&mut counts.join, &element.all, key, task, &mut world.db);
                while run_naming(&mut counts.join, lazy, world)? == Found::Match {
                    let mut tuple = Vec::new();
                    world.db.instantiate(&element.tuple, &counts.join.slots, &mut tuple);
                    task.found.push_back((0, tuple));
                }
                (task.parts, task.is_joining) = (task.parts + 1, false);
            }
            let (tallies, counted) = (&mut world.db.tallies[tally], &mut counts.tallies[tally]);
            let group = tallies.keys.insert(key).0;
            tallies.values.resize(tallies.keys.len() as usize, None);
            counted.members.resize_with(tallies.values.len(), Vec::new);
            tallies.values[group as usize] = Some(total::empty(counted.source.function));
            counts.undo.push(Undo::Value(tally, group, None));
            let changed = counts.changed.len();
            task.found.iter().try_for_each(|(_, tuple)| counts.set(tally, group, tuple, true, &mut world.db))?;
            counts.changed.truncate(changed);
            Ok(())
        })
    }

    /// Takes account of a changed atom. Doing so twice does no harm.
    #[inline]
    pub fn follow(&mut self, change: Change, lazy: &mut Lazy, world: &mut World) -> Result<()> {
        if self.dispatch.all(change.atom.pred).is_empty() {
            return Ok(());
        }
        let args = world.db.args(change.atom).to_vec();
        let triggers: Vec<u32> = self.dispatch.matching(change.atom.pred, &args).collect();
        self.resume(None, lazy, world, |counts, task, lazy, world| {
            while let Some(&number) = triggers.get(task.parts) {
                let Trigger { tally, values, needs_key, .. } = counts.triggers[number as usize];
                if values.meets(change.old) == values.meets(change.new) {
                } else if needs_key {
                    while task.groups < world.db.tallies[tally].keys.len() {
                        let seed = [&args, world.db.tallies[tally].keys.get(task.groups)].concat();
                        counts.review(number, &seed, task, lazy, world)?;
                        task.groups += 1;
                    }
                } else {
                    counts.review(number, &args, task, lazy, world)?;
                }
                (task.parts, task.groups) = (task.parts + 1, 0);
            }
            Ok(())
        })
    }

    /// Looks again at each tuple that a trigger leads to.
    fn review(
        &mut self,
        trigger: u32,
        seed: &[Symbol],
        task: &mut Task,
        lazy: &mut Lazy,
        world: &mut World,
    ) -> Result<()> {
        self.refresh(self.triggers[trigger as usize].tally, Some(trigger), &mut world.db);
        let Trigger { tally, element, ref plan, .. } = self.triggers[trigger as usize];
        if task.tried.is_none() {
            let (counted, mut tuple) = (&self.tallies[tally], Vec::new());
            Self::start(&mut self.join, plan, seed, task, &mut world.db);
            while self.join.next(&mut world.db)? {
                let mut cells: Vec<_> = counted.source.key.iter().map(|&slot| self.join.slots[slot as usize]).collect();
                let Tallies { keys, values } = &world.db.tallies[tally];
                if let Some(group) = keys.find(&cells).filter(|&group| values[group as usize].is_some()) {
                    world.db.instantiate(&counted.elements[element].tuple, &self.join.slots, &mut tuple);
                    cells.extend(&tuple);
                    task.found.push_back((group, cells));
                }
            }
            (task.tried, task.is_joining) = (Some(0), false);
        }
        while let Some((group, cells)) = task.found.pop_front() {
            match self.has_witness(tally, &cells, task, lazy, world) {
                Ok(holds) => {
                    self.set(tally, group, &cells[self.tallies[tally].source.key.len()..], holds, &mut world.db)?
                }
                Err(error) => {
                    task.found.push_front((group, cells));
                    return Err(error);
                }
            }
        }
        task.tried = None;
        Ok(())
    }

    /// Whether some element holds for a key followed by a tuple.
    fn has_witness(
        &mut self,
        tally: usize,
        cells: &[Symbol],
        task: &mut Task,
        lazy: &mut Lazy,
        world: &mut World,
    ) -> Result<bool> {
        let (counted, mut holds) = (&self.tallies[tally], false);
        for (place, element) in counted.elements.iter().enumerate().skip(task.tried.unwrap_or(0)) {
            if !holds && counted.source.key.len() + element.tuple.len() == cells.len() {
                task.tried = Some(place);
                Self::start(&mut self.join, &element.witness, cells, task, &mut world.db);
                (holds, task.is_joining) = (run_naming(&mut self.join, lazy, world)? == Found::Match, false);
            }
        }
        task.tried = Some(0);
        Ok(holds)
    }

    fn set(&mut self, tally: usize, group: u32, tuple: &[Symbol], holds: bool, db: &mut Database) -> Result<()> {
        let counted = &mut self.tallies[tally];
        let (&Tally { function, span, .. }, weight) = (&counted.source, tuple.first().copied().unwrap_or(Symbol::ZERO));
        let functor = Functor { name: db.symbols.name(""), negated: false };
        let (row, is_new) =
            counted.tuples.insert(&[Symbol::from_bits(group), weight, db.symbols.function(functor, tuple)]);
        counted.holds.extend(is_new.then_some(false));
        counted.members[group as usize].extend(is_new.then_some(row));
        if std::mem::replace(&mut counted.holds[row as usize], holds) == holds {
            return Ok(());
        }
        self.undo.push(Undo::Tuple(tally, row));
        let old = db.tallies[tally].values[group as usize].unwrap_or(total::empty(function));
        let add = |total, weight| total::add(function, total, weight, &db.symbols, span).ok();
        let new = match (function, old) {
            _ if holds => add(old, weight),
            (Function::Count | Function::Sum | Function::SumPlus, Operand::Integer(sum)) => {
                sum.checked_sub(total::addend(function, weight, &db.symbols)).map(Operand::Integer)
            }
            _ => {
                let mut rest = counted.members[group as usize].iter().filter(|&&row| counted.holds[row as usize]);
                rest.try_fold(total::empty(function), |total, &row| add(total, counted.tuples.get(row)[1]))
            }
        };
        let new = new.ok_or_else(|| overflow(&db.sources, span))?;
        if new != old {
            db.tallies[tally].values[group as usize] = Some(new);
            self.undo.push(Undo::Value(tally, group, Some(old)));
            self.changed.push((tally, group));
        }
        Ok(())
    }

    pub fn mark(&self) -> [u32; 2] {
        [self.undo.len() as u32, self.changed.len() as u32]
    }

    pub fn restore(&mut self, [undo, changed]: [u32; 2], db: &mut Database) {
        self.stopped = None;
        self.changed.truncate(changed as usize);
        for undo in self.undo.drain(undo as usize..).rev() {
            match undo {
                Undo::Value(tally, group, old) => db.tallies[tally].values[group as usize] = old,
                Undo::Tuple(tally, row) => self.tallies[tally].holds[row as usize] ^= true,
            }
        }
    }

    pub fn memory(&self) -> usize {
        let tuples = self.tallies.iter().map(|counted| counted.tuples.memory() * 2 + counted.members.len() * 48);
        size_of_val(&*self.undo) + size_of_val(&*self.changed) + tuples.sum::<usize>()
    }
}
