//! Aggregates on the partial assignment, kept up to date as atoms change.
//!
//! An aggregate is computed for a key when a query first asks for it. After that, each change of an atom leads by a
//! join to the few tuples that it may concern, and only those are looked at again.

use std::collections::VecDeque;
use std::sync::Arc;

use super::premises;
use crate::compile::{Condition, Expr, Operand, Tally, Values, overflow, slots_of};
use crate::error::Result;
use crate::ground::lazy::{Change, Lazy, Moment};
use crate::ground::query::{Faults, Found, Join, Plan, Planner, Premise, is_reluctant};
use crate::ground::{Database, Dispatch, Rows, Tallies, World, total};
use crate::symbol::{Functor, Symbol};
use crate::syntax::ast::Function;

struct Element {
    tuple: Vec<Expr>,
    /// From the key to all tuples, and from the key and a tuple to a witness for it.
    all: Arc<Plan>,
    witness: Arc<Plan>,
}

struct Counted {
    source: Tally,
    elements: Vec<Element>,
    /// The group, the first term and the whole of each tuple that has been seen, and whether it holds now.
    tuples: Rows,
    holds: Vec<bool>,
    /// The tuples of each group, for `#min` and `#max`.
    members: Vec<Vec<u32>>,
}

/// Leads from a changed atom to the tuples of an element.
struct Trigger {
    tally: usize,
    element: usize,
    values: Values,
    plan: Arc<Plan>,
    /// The plan must be given the key, after the atom.
    needs_key: bool,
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
        let (tally, key) = (self.tallies.len(), source.key.iter().map(|&slot| Expr::Var(slot)).collect::<Vec<_>>());
        let mut elements = Vec::new();
        for (tuple, condition) in
            source.elements.iter().filter(|element| !element.0.is_empty() || source.function == Function::Count)
        {
            let outputs = slots_of(|mut visit| key.iter().chain(tuple).for_each(|term| term.each_slot(&mut visit)));
            for literal in &condition.literals {
                let Some((_, values)) = premises::varying(&premises::of_literal(literal, db), db) else { continue };
                // A search for false atoms would miss the keys for which they are ruled out.
                let binders = candidates(condition, db).into_iter().filter(|premise| !is_reluctant(premise)).collect();
                let needs_key =
                    !Planner::new(binders, slots, source.span, db).seeded(&literal.atom.args).bind(&source.key, &[]);
                let seed = literal.atom.args.iter().chain(key.iter().filter(|_| needs_key));
                let plan = Planner::new(candidates(condition, db), slots, source.span, db)
                    .seeded(seed)
                    .finish(Some(&outputs), Faults::Overflows);
                self.dispatch.add(&literal.atom, self.triggers.len() as u32);
                self.triggers.push(Trigger { tally, element: elements.len(), values, plan, needs_key });
            }
            let [all, witness] = [&[][..], tuple].map(|given| {
                let planner = Planner::new(premises::of_condition(condition, db), slots, source.span, db);
                planner.seeded(key.iter().chain(given)).finish(Some(&outputs), Faults::Overflows)
            });
            elements.push(Element { tuple: tuple.clone(), all, witness });
        }
        db.tallies.push(Tallies { keys: Rows::new(key.len()), values: Vec::new() });
        self.tallies.push(Counted {
            source: source.clone(),
            elements,
            tuples: Rows::new(3),
            holds: Vec::new(),
            members: Vec::new(),
        });
        tally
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

/// Premises that every instance of the condition meets that holds now or held earlier on this branch.
fn candidates(condition: &Condition, db: &Database) -> Vec<Premise> {
    let mut premises = premises::of_condition(condition, db);
    premises.retain_mut(|premise| match premise {
        Premise::Atom(wanted) if !db.relation(wanted.atom.pred).is_facts() => {
            wanted.values = wanted.values.or(if wanted.values.meets(Values::M) { Values::T } else { wanted.values });
            if wanted.absent == crate::ground::query::Absent::Ask {
                wanted.absent = crate::ground::query::Absent::Pass;
            }
            wanted.view.is_some()
        }
        Premise::NoAtom(wanted) => db.relation(wanted.atom.pred).is_facts(),
        _ => true,
    });
    premises
}
