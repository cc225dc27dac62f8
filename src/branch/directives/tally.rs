//! Aggregates on the partial assignment, kept up to date as atoms change.
//!
//! An aggregate is computed for a key when a query first asks for it. After that, each change of an atom leads by a
//! join to the few tuples that it may concern, and only those are looked at again.

use std::cmp::Ordering;
use std::collections::VecDeque;
use std::sync::Arc;

use smallvec::SmallVec;

use super::tally_plans::{Element, Trigger, plan};
use crate::base::{Buffer, Lists, Stopped};
use crate::cdcl::Cdcl;
use crate::error::Result;
use crate::ground::lazy::{Moment, Prober, moment};
use crate::join::{Found, Join, Plan};
use crate::program::{Compiled, Operand, Tally, overflow, total};
use crate::store::{Change, Database, Dispatch, Rows, Tallies};
use crate::symbol::{Functor, Symbol};
use crate::syntax::ast::{Comparison, Function};

struct Counted {
    source: Tally,
    /// The slots of its directive, and the number of its first trigger.
    slots: usize,
    first_trigger: usize,
    elements: Vec<Element>,
    /// Makes one term of a tuple.
    functor: Functor,
    /// The group, the first term and the whole of each tuple that has been seen, and whether it holds now.
    tuples: Rows,
    holds: Buffer<bool>,
    /// The tuples of each group, for `#min` and `#max`.
    members: Lists<u32>,
}

type Cells = SmallVec<[Symbol; 8]>;

/// The tally and the key whose first value is computed, or `None` for an update after a change.
type Group = Option<(usize, Vec<Symbol>)>;

/// A change in the value of a group.
#[derive(Clone, Copy)]
pub(super) struct Shift {
    pub tally: usize,
    pub group: u32,
    /// The new value against the old one.
    order: Ordering,
}

impl Shift {
    /// Whether a comparison of the total that has failed may hold now.
    pub fn may_satisfy(self, comparison: Comparison) -> bool {
        comparison == Comparison::Equal || comparison.holds(self.order)
    }
}

enum Undo {
    Value(usize, u32, Option<Operand>),
    Tuple(usize, u32),
}

#[derive(Default)]
pub(super) struct Totals {
    tallies: Vec<Counted>,
    triggers: Vec<Trigger>,
    dispatch: Dispatch,
    undo: Buffer<Undo>,
    pub changed: Buffer<Shift>,
    join: Join,
    tuple: Vec<Symbol>,
    /// What a limit has stopped, and so what the join is in the middle of.
    stopped: Stopped<Moment, Group, Update>,
}

/// How far the first value of a group, or the update for a change, has got.
#[derive(Default)]
struct Update {
    /// The elements that have been joined, or the triggers and the groups of the next one.
    parts: usize,
    groups: u32,
    is_joining: bool,
    /// The tuples that are left to look at, each with its group, and its key before it if a trigger has found it.
    found: VecDeque<(u32, Cells)>,
    /// Once all are found: the elements that have no witness for the first of them.
    tried: Option<usize>,
}

/// Runs a join that may ask for atoms to be named.
pub(super) fn run_naming(
    join: &mut Join,
    prober: &mut Prober,
    program: &Compiled,
    db: &mut Database,
    cdcl: &mut Cdcl,
) -> Result<Found> {
    loop {
        match join.run(db)? {
            // Naming the atoms that a variable leads to could go on for ever, as in `F p(X), F p(X+1)`.
            Found::Unnamed { pred, is_written_ground: false }
                if prober.is_possible(pred, &join.key, program, db, cdcl)? =>
            {
                join.is_unassigned = true
            }
            Found::Unnamed { pred, .. } => {
                if let Some(atom) = prober.resolve(pred, &join.key, program, db, cdcl)? {
                    prober.refute(atom, program, db, cdcl)?;
                }
            }
            found => return Ok(found),
        }
    }
}

impl Totals {
    /// Gives the number of the new tally.
    pub fn add(&mut self, source: &Tally, slots: usize, db: &mut Database) -> usize {
        let (tally, first_trigger) = (self.tallies.len(), self.triggers.len());
        let (elements, triggers) = plan(tally, source, slots, db);
        for (atom, trigger) in triggers {
            self.dispatch.add(atom, self.triggers.len() as u32);
            self.triggers.push(trigger);
        }
        db.tallies.push(Tallies { keys: Rows::new(source.key.len()), values: Buffer::default() });
        self.tallies.push(Counted {
            source: source.clone(),
            slots,
            first_trigger,
            elements,
            functor: Functor { name: db.symbols.name(""), negated: false },
            tuples: Rows::new(3),
            holds: Buffer::default(),
            members: Lists::default(),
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
    pub fn run(
        &mut self,
        join: &mut Join,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<Found> {
        loop {
            match run_naming(join, prober, program, db, cdcl)? {
                Found::Untallied(tally) => self.compute(tally, &join.key, prober, program, db, cdcl)?,
                found => return Ok(found),
            }
        }
    }

    /// Runs work that takes up where it was stopped, if it is for the same group at the same moment.
    fn resume(
        &mut self,
        group: Group,
        prober: &mut Prober,
        db: &mut Database,
        cdcl: &mut Cdcl,
        work: impl FnOnce(&mut Self, &mut Update, &mut Prober, &mut Database, &mut Cdcl) -> Result<()>,
    ) -> Result<()> {
        let mut update = self.stopped.take(moment(db, &cdcl.trail), || group.clone()).unwrap_or_default();
        self.stopped.clear();
        let done = work(self, &mut update, prober, db, cdcl);
        if done.is_err() {
            self.stopped.keep(moment(db, &cdcl.trail), group, update);
        }
        done
    }

    /// Starts the join, unless the update is in the middle of it.
    fn start(join: &mut Join, plan: &Arc<Plan>, seed: &[Symbol], update: &mut Update, db: &mut Database) {
        if !std::mem::replace(&mut update.is_joining, true) {
            join.start(plan, seed, db);
        }
    }

    fn compute(
        &mut self,
        tally: usize,
        key: &[Symbol],
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<()> {
        self.refresh(tally, None, db);
        self.resume(Some((tally, key.to_vec())), prober, db, cdcl, |totals, update, prober, db, cdcl| {
            while let Some(element) = totals.tallies[tally].elements.get(update.parts) {
                Self::start(&mut totals.join, &element.all, key, update, db);
                while run_naming(&mut totals.join, prober, program, db, cdcl)? == Found::Match {
                    db.instantiate(&element.tuple, &totals.join.slots, &mut totals.tuple);
                    update.found.push_back((0, Cells::from_slice(&totals.tuple)));
                }
                (update.parts, update.is_joining) = (update.parts + 1, false);
            }
            let (tallies, counted) = (&mut db.tallies[tally], &mut totals.tallies[tally]);
            let group = tallies.keys.insert(key).0;
            tallies.values.resize(tallies.keys.len() as usize, None);

            tallies.values[group as usize] = Some(total::empty(counted.source.function));
            totals.undo.push(Undo::Value(tally, group, None));
            let changed = totals.changed.len();
            update.found.iter().try_for_each(|(_, tuple)| totals.set(tally, group, tuple, true, db))?;
            totals.changed.truncate(changed);
            Ok(())
        })
    }

    /// Takes account of a changed atom. Doing so twice does no harm.
    #[inline]
    pub fn update(
        &mut self,
        change: Change,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<()> {
        if self.dispatch.all(change.atom.pred).is_empty() {
            return Ok(());
        }
        let is_concerned = |&number: &u32| {
            let values = self.triggers[number as usize].values;
            values.meets(change.old) != values.meets(change.new)
        };
        let args = Cells::from_slice(db.args(change.atom));
        let triggers: SmallVec<[u32; 8]> =
            self.dispatch.matching(change.atom.pred, &args).filter(is_concerned).collect();
        if triggers.is_empty() {
            return Ok(());
        }
        self.resume(None, prober, db, cdcl, |totals, update, prober, db, cdcl| {
            while let Some(&number) = triggers.get(update.parts) {
                let Trigger { tally, needs_key, .. } = totals.triggers[number as usize];
                if needs_key {
                    while update.groups < db.tallies[tally].keys.len() {
                        let seed = [&args[..], db.tallies[tally].keys.get(update.groups)].concat();
                        totals.review((number, &seed), update, prober, program, db, cdcl)?;
                        update.groups += 1;
                    }
                } else {
                    totals.review((number, &args), update, prober, program, db, cdcl)?;
                }
                (update.parts, update.groups) = (update.parts + 1, 0);
            }
            Ok(())
        })
    }

    /// Looks again at each tuple that a trigger leads to.
    fn review(
        &mut self,
        (trigger, seed): (u32, &[Symbol]),
        update: &mut Update,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<()> {
        self.refresh(self.triggers[trigger as usize].tally, Some(trigger), db);
        let Trigger { tally, element, ref plan, .. } = self.triggers[trigger as usize];
        if update.tried.is_none() {
            let counted = &self.tallies[tally];
            Self::start(&mut self.join, plan, seed, update, db);
            while self.join.next(db)? {
                let mut cells: Cells = counted.source.key.iter().map(|&slot| self.join.slots[slot as usize]).collect();
                let Tallies { keys, values } = &db.tallies[tally];
                if let Some(group) = keys.find(&cells).filter(|&group| values[group as usize].is_some()) {
                    db.instantiate(&counted.elements[element].tuple, &self.join.slots, &mut self.tuple);
                    cells.extend_from_slice(&self.tuple);
                    update.found.push_back((group, cells));
                }
            }
            (update.tried, update.is_joining) = (Some(0), false);
        }
        while let Some((group, cells)) = update.found.pop_front() {
            match self.has_witness((tally, &cells), update, prober, program, db, cdcl) {
                Ok(holds) => self.set(tally, group, &cells[self.tallies[tally].source.key.len()..], holds, db)?,
                Err(error) => {
                    update.found.push_front((group, cells));
                    return Err(error);
                }
            }
        }
        update.tried = None;
        Ok(())
    }

    /// Whether some element holds for a key followed by a tuple.
    fn has_witness(
        &mut self,
        (tally, cells): (usize, &[Symbol]),
        update: &mut Update,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<bool> {
        let (counted, mut holds) = (&self.tallies[tally], false);
        for (place, element) in counted.elements.iter().enumerate().skip(update.tried.unwrap_or(0)) {
            if !holds && counted.source.key.len() + element.tuple.len() == cells.len() {
                update.tried = Some(place);
                Self::start(&mut self.join, &element.witness, cells, update, db);
                (holds, update.is_joining) =
                    (run_naming(&mut self.join, prober, program, db, cdcl)? == Found::Match, false);
            }
        }
        update.tried = Some(0);
        Ok(holds)
    }

    fn set(&mut self, tally: usize, group: u32, tuple: &[Symbol], holds: bool, db: &mut Database) -> Result<()> {
        let counted = &mut self.tallies[tally];
        let (&Tally { function, span, .. }, weight) = (&counted.source, tuple.first().copied().unwrap_or(Symbol::ZERO));
        let (row, is_new) =
            counted.tuples.insert(&[Symbol::from_bits(group), weight, db.symbols.function(counted.functor, tuple)]);
        counted.holds.extend(is_new.then_some(false));
        if is_new {
            counted.members.push(group as usize, row);
        }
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
                let mut rest = counted.members.get(group as usize).iter().filter(|&&row| counted.holds[row as usize]);
                rest.try_fold(total::empty(function), |total, &row| add(total, counted.tuples.get(row)[1]))
            }
        };
        let new = new.ok_or_else(|| overflow(&db.sources, span))?;
        if new != old {
            db.tallies[tally].values[group as usize] = Some(new);
            self.undo.push(Undo::Value(tally, group, Some(old)));
            self.changed.push(Shift { tally, group, order: new.compare(old, &mut db.symbols) });
        }
        Ok(())
    }

    pub fn mark(&self) -> [u32; 2] {
        [self.undo.len() as u32, self.changed.len() as u32]
    }

    pub fn restore(&mut self, [undo, changed]: [u32; 2], db: &mut Database) {
        self.stopped.clear();
        self.changed.truncate(changed as usize);
        for undo in self.undo.drain(undo as usize..).rev() {
            match undo {
                Undo::Value(tally, group, old) => db.tallies[tally].values[group as usize] = old,
                Undo::Tuple(tally, row) => self.tallies[tally].holds[row as usize] ^= true,
            }
        }
    }

    pub fn memory(&self) -> usize {
        let tuples = self
            .tallies
            .iter()
            .map(|counted| counted.tuples.memory() + counted.holds.memory() + counted.members.memory());
        self.undo.memory() + self.changed.memory() + tuples.sum::<usize>()
    }
}
