//! The applicable instances of all directives, best first. This is where a directive is judged applicable.
//!
//! A cursor's join has a match if the condition holds, the head is neither T nor F, and the positive body of a rule for
//! the head is derived: those are the premises of its [`Variant`](super::variant::Variant). [`Instances::propose`]
//! then asks that no constraint refutes the head, and that the rule's negative body is not contradicted.

use std::time::Duration;

use super::cursors::{self, Cursor, Cursors, Key};
use super::frontiers::{Frontiers, Origin};
use super::merges::Merges;
use super::orders::Orders;
use super::queries::Queries;
use super::ranking::Ranking;
use super::reflections::name_reflected;
use super::tally::Totals;
use crate::base::{Buffer, Lit, Stopwatch, mix};
use crate::branch::brancher::{Branch, Pick};
use crate::cdcl::Cdcl;
use crate::engine::Engine;
use crate::error::Result;
use crate::ground::lazy::{Gate, Interest, Prober, Proposal, name};
use crate::join::{Found, Join};
use crate::program::{Compiled, Operand};
use crate::store::{Database, Status};
use crate::symbol::Symbol;

/// A cursor goes on past this many heads that constraints make false before it lets that be propagated.
const MOST_REFUTED: usize = 4096;

#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    cursors: cursors::Mark,
    totals: [u32; 2],
    starts: u32,
    frontiers: u32,
    merges: u32,
    orders: u32,
}

#[derive(Default)]
pub(super) struct Instances {
    pub queries: Queries,
    pub totals: Totals,
    pub cursors: Cursors,
    pub orders: Orders,
    pub merges: Merges,
    /// The rankings whose start has moved on by one, in order.
    starts: Buffer<usize>,
    pub frontiers: Frontiers,
    pub join: Join,
    /// The cursor that the join is in the middle of.
    pub active: Option<u32>,
    side_join: Join,
    /// The side join is in the middle of the active cursor's residue.
    is_in_residue: bool,
    row: Vec<Symbol>,
    random_ties: bool,
    pub stopwatch: Stopwatch,
    /// For each of the program's directives.
    pub times: Vec<Duration>,
}

impl Instances {
    pub fn new(
        interests: &[Interest],
        random_ties: bool,
        is_awake: bool,
        program: &Compiled,
        db: &mut Database,
    ) -> Self {
        let mut totals = Totals::default();
        let queries = Queries::new(program, interests, is_awake, &mut totals, db);
        let (merges, times) = (Merges::new(queries.variants.len()), vec![Duration::ZERO; program.directives.len()]);
        Self { queries, totals, merges, random_ties, times, ..Self::default() }
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            cursors: self.cursors.mark(),
            totals: self.totals.mark(),
            starts: self.starts.len() as u32,
            frontiers: self.frontiers.mark(),
            merges: self.merges.mark(),
            orders: self.orders.mark(),
        }
    }

    pub fn restore(&mut self, mark: Mark, db: &mut Database) {
        (self.active, self.is_in_residue) = (None, false);
        self.cursors.restore(mark.cursors);
        self.totals.restore(mark.totals, db);
        self.starts.drain(mark.starts as usize..).for_each(|ranking| self.queries.rankings[ranking].start -= 1);
        self.frontiers.restore(mark.frontiers);
        self.merges.restore(mark.merges);
        self.orders.restore(mark.orders);
    }

    pub fn shuffle(&self, db: &Database) -> u64 {
        if self.random_ties { mix(mix(db.run.seed) ^ db.run.restarts) | 1 } else { 0 }
    }

    /// Moves a frontier past the entries that are spent for its key.
    #[inline]
    pub fn move_frontier(&mut self, origin: Origin, key: &[Symbol], db: &mut Database) -> Result<()> {
        let plan = &self.queries.plans[origin.plans as usize].frontier;
        let Some((plan, ranking)) = plan.as_ref().zip(self.queries.ranked(origin.plans).1) else { return Ok(()) };
        let mut place = self.frontiers.get(origin).max(ranking.start);
        while let Some(entry) = ranking.entry(place) {
            self.row.clear();
            self.row.extend(key.iter().chain(entry));
            self.side_join.start(plan, &self.row, db);
            if self.side_join.next(db)? {
                break;
            }
            place += 1;
            self.frontiers.advance(origin, place);
        }
        Ok(())
    }

    /// Binds the join's ranked variables to the first entry from `place` on that has a priority. Gives its place and key.
    #[inline]
    pub fn seek(
        &mut self,
        plans: u32,
        order: u32,
        tie: u64,
        place: u32,
        db: &mut Database,
    ) -> Result<Option<(u32, Key)>> {
        let (variant, ranking) = self.queries.ranked(plans);
        let (mut place, shuffle) = (place.max(ranking.map_or(0, |ranking| ranking.start)), self.shuffle(db));
        loop {
            let has_entry = match (ranking, variant.walk.as_ref().filter(|_| self.queries.plans[plans as usize].walks))
            {
                (Some(ranking), _) => {
                    let place = if ranking.is_mixed { self.orders.place(order, place) } else { Some(place) };
                    place.is_some_and(|place| ranking.bind(place, &mut self.join.slots))
                }
                (None, Some(walk)) => walk.bind(place.into(), &mut self.join.slots, db),
                (None, None) => place == 0,
            };
            if !has_entry {
                return Ok(None);
            }
            let mut evaluator = db.evaluator(&self.join.slots);
            match [&variant.expanded[0], &variant.expanded[1]].map(|expr| evaluator.operand(expr)) {
                [Ok(Operand::Integer(level)), Ok(Operand::Integer(weight))] => {
                    let tie = if shuffle == 0 { tie } else { mix(shuffle ^ tie ^ u64::from(place)) };
                    return Ok(Some((place, (level, weight, tie))));
                }
                [Err(fault), _] | [_, Err(fault)] => db.fault(fault, false)?,
                _ => {}
            }
            // A priority that is linear in a value is undefined for all values or for none.
            if self.queries.plans[plans as usize].walks {
                return Ok(None);
            }
            place += 1;
        }
    }

    /// Looks for a witness at the cursor's priority. If there is none, moves the cursor to its next priority.
    #[inline]
    pub fn advance(
        &mut self,
        id: u32,
        pick: Pick,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        engine: &mut Engine,
    ) -> Result<Option<Branch>> {
        let mut cursor = self.cursors.get(id);
        if self.active != Some(id) && (!self.take_up(id, cursor, db) || id < self.merges.cover(pick.variant).cursors) {
            self.cursors.put_aside(id, cursor, None, &self.join);
            return Ok(None);
        }
        self.is_in_residue &= self.active.replace(id) == Some(id);
        let assigned = engine.cdcl.trail.lits().len();
        while self.totals.run(&mut self.join, prober, program, db, &mut engine.cdcl)? == Found::Match {
            (cursor.has_match, cursor.misses) = (true, 0);
            let refuted = engine.cdcl.trail.lits().len() - assigned;
            let next = if refuted < MOST_REFUTED {
                self.propose(pick, prober, program, db, engine)
            } else {
                Ok(Some(Branch::Propagate))
            };
            let is_over = !matches!(next, Ok(None));
            // After a stop, the cursor goes on from the match at which it was last put aside.
            if is_over || refuted.is_multiple_of(32) {
                self.cursors.put_aside(id, cursor, self.cursors.heap.key(id), &self.join);
            }
            if is_over {
                self.active = None;
                return next;
            }
        }
        let tie = self.cursors.heap.key(id).map_or(0, |key| key.2);
        let place = match self.is_hopeless(cursor, prober, program, db, &mut engine.cdcl)? {
            true => None,
            false => self.next_place(cursor, pick, program, db, engine),
        };
        let next = place.map(|place| self.seek(cursor.plans, cursor.order, tie, place, db)).transpose()?.flatten();
        (cursor.place, cursor.has_match, cursor.misses) = (next.map_or(0, |next| next.0), false, cursor.misses + 1);
        self.cursors.put_aside(id, cursor, next.map(|next| next.1), &self.join);
        self.active = None;
        Ok((engine.cdcl.trail.lits().len() > assigned).then_some(Branch::Propagate))
    }

    /// Where a cursor that has had no witness goes on.
    #[inline]
    fn next_place(
        &mut self,
        cursor: Cursor,
        pick: Pick,
        program: &Compiled,
        db: &mut Database,
        engine: &Engine,
    ) -> Option<u32> {
        let variant = &self.queries.variants[pick.variant];
        let Some(walk) = variant.walk.as_ref().filter(|_| self.queries.plans[cursor.plans as usize].walks) else {
            return Some(cursor.place + 1);
        };
        let (integers, column) = (&engine.propagators.integers, program.directives[pick.directive].value_column?);
        db.instantiate(&variant.head.args, &self.join.slots, &mut self.row);
        let range = integers.range(*integers.views.get(&self.row[column])?);
        walk.next_within(cursor.place.into(), range, &self.join.slots, db)?.try_into().ok()
    }

    /// Loads a cursor into the join. Tells whether what it was opened for still holds.
    #[inline]
    fn take_up(&mut self, id: u32, cursor: Cursor, db: &mut Database) -> bool {
        self.join.load(&self.queries.plans[cursor.plans as usize].main);
        self.cursors.take_up(id, &mut self.join);
        self.join.shuffle = if self.random_ties { mix(self.shuffle(db) ^ db.meter.work) | 1 } else { 0 };
        if !self.join.prefix_holds(db) {
            return false;
        }
        if cursor.has_match {
            self.join.revisit(db)
        } else {
            self.join.leap()
        }
        true
    }

    /// Makes the best cursor, which stands at a match, go on behind it.
    pub fn pass_over(&mut self, db: &mut Database) -> Result<()> {
        if let Some((_, id)) = self.cursors.heap.top()
            && self.take_up(id, self.cursors.get(id), db)
        {
            self.join.run(db)?;
            self.active = Some(id);
        }
        Ok(())
    }

    /// After an entry of the ranking has had no witness: whether the same is sure for all that follow.
    fn is_hopeless(
        &mut self,
        cursor: Cursor,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<bool> {
        let plans = &self.queries.plans[cursor.plans as usize];
        let Some(residue) = &plans.residue else { return Ok(true) };
        if !self.is_in_residue {
            if let Some(number) = plans.ranking {
                let ranking = &mut self.queries.rankings[number];
                if cursor.place == ranking.start && ranking.first_is_spent(&mut self.side_join, db)? {
                    ranking.start += 1;
                    self.starts.push(number);
                }
            }
            // Asking after ever longer runs of misses costs little more than the misses do.
            if cursor.misses < 4 || !cursor.misses.is_power_of_two() {
                return Ok(false);
            }
            self.side_join.load(residue);
            self.side_join.slots.copy_from_slice(&self.join.slots);
            self.side_join.leap();
            self.is_in_residue = true;
        }
        let found = self.totals.run(&mut self.side_join, prober, program, db, cdcl)?;
        self.is_in_residue = false;
        Ok(found != Found::Match)
    }

    /// The decision for the instance that the join stands at, or `None` if its head is refuted or its rule blocked.
    fn propose(
        &mut self,
        pick: Pick,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        engine: &mut Engine,
    ) -> Result<Option<Branch>> {
        if let Some(column) = program.directives[pick.directive].value_column {
            return self.propose_value(pick, column, prober, program, db, engine);
        }
        let cdcl = &mut engine.cdcl;
        let variant = &self.queries.variants[pick.variant];
        let (rule, value, pred) =
            (&program.rules[variant.rule], program.directives[pick.directive].value, variant.head.pred);
        db.instantiate(&variant.head.args, &self.join.slots, &mut self.row);
        let is_open = db.relation(pred).status == Status::Open;
        let Some(atom) =
            (if is_open { Some(name(pred, &self.row, false, db, cdcl)) } else { db.find(pred, &self.row) })
        else {
            return Ok(None);
        };
        if prober.refute(atom, program, db, cdcl)? {
            return Ok(None);
        }
        let mut proposal = Proposal { lit: !db.lit(atom), atom: Some(atom), value };
        if value || cdcl.trail.is_false(proposal.lit) {
            db.instantiate(&variant.rule_slots, &self.join.slots, &mut self.row);
            proposal.lit = match prober.gate(rule, &self.row, program, db, cdcl)? {
                Gate::Blocked(_) => return Ok(None),
                Gate::Undecided(gate) if !value => !gate,
                gate => Proposal::fire(atom, rule.head.is_choice(), &gate, db, cdcl).lit,
            };
        }
        if variant.written.pred != pred {
            db.instantiate(&variant.written.args, &self.join.slots, &mut self.row);
            proposal.atom = Some(name_reflected(variant.written.pred, &self.row, db));
        }
        Ok(cdcl.trail.is_unassigned(proposal.lit).then_some(Branch::Decide(proposal, Some(Pick { proposal, ..pick }))))
    }

    /// The same for a head that gives the variable of a key a value.
    fn propose_value(
        &mut self,
        pick: Pick,
        column: usize,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        Engine { cdcl, propagators, .. }: &mut Engine,
    ) -> Result<Option<Branch>> {
        let (variant, integers) = (&self.queries.variants[pick.variant], &mut propagators.integers);
        db.instantiate(&variant.head.args, &self.join.slots, &mut self.row);
        let (Some(row), Some(&view)) = (db.find(variant.head.pred, &self.row), integers.views.get(&self.row[column]))
        else {
            return Ok(None);
        };
        db.instantiate(&variant.written.args, &self.join.slots, &mut self.row);
        let [low, high] = integers.range(view);
        let Some(number) = db.symbols.as_integer(self.row[column]).filter(|number| (low..=high).contains(number))
        else {
            return Ok(None);
        };
        let atom = name_reflected(variant.written.pred, &self.row, db);
        db.instantiate(&variant.rule_slots, &self.join.slots, &mut self.row);
        if let Gate::Blocked(_) = prober.gate(&program.rules[variant.rule], &self.row, program, db, cdcl)? {
            return Ok(None);
        }
        let holds = match program.numbers.spelled(program.reflected(atom.pred)) {
            Some(atoms) => db.find(atoms, db.args(atom)).map_or(Lit::FALSE, |spelled| db.lit(spelled)),
            None => {
                let [reaches, passes] =
                    [0, 1].map(|beyond| integers.settled_at_least(view, i128::from(number) + beyond, cdcl));
                cdcl.all([db.lit(row), reaches, !passes])
            }
        };
        let value = program.directives[pick.directive].value;
        let proposal = Proposal { lit: holds.with(value), atom: Some(atom), value };
        Ok(cdcl.trail.is_unassigned(holds).then_some(Branch::Decide(proposal, Some(Pick { proposal, ..pick }))))
    }

    pub fn memory(&self) -> usize {
        let rankings: usize = self.queries.rankings.iter().map(Ranking::memory).sum();
        self.cursors.memory()
            + self.orders.memory()
            + self.totals.memory()
            + self.starts.memory()
            + self.frontiers.memory()
            + rankings
    }
}
