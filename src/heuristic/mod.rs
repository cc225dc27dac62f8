//! Directives as queries on the partial assignment.
//!
//! No ground directive is stored. Each directive is a join that yields its instances best first: the variables that fix
//! the priority are bound first, and the rest are searched only for a witness. One cursor covers the instances that
//! the assignment allows at the start, and each atom or aggregate that changes opens cursors for those that it adds.

mod bulk;
mod cursors;
mod debug;
mod merges;
mod modifiers;
mod opening;
mod orders;
mod premises;
mod queries;
mod ranking;
mod tally;
mod tally_plans;
mod variant;

use std::time::Duration;

pub(crate) use modifiers::Modifiers;
pub(crate) use queries::add_interests;

use crate::compile::{Expr, Operand};
use crate::error::Result;
use crate::ground::lazy::{Gate, Interest, Lazy, Marks, Proposal};
use crate::ground::query::{Found, Join};
use crate::ground::{Status, Stopwatch, World};
use crate::solve::Lit;
use crate::symbol::{Symbol, mix};
use bulk::Closure;
use cursors::{Cursor, Cursors, Key};
use merges::Merges;
use opening::Progress;
use orders::Orders;
use queries::{Plans, Queries};
use tally::Counts;

/// A cursor goes on past this many heads that constraints make false before it lets that be propagated.
const MOST_REFUTED: usize = 4096;

/// An applicable instance of a directive.
#[derive(Clone, Copy)]
pub(crate) struct Pick {
    pub proposal: Proposal,
    /// Its place among the program's directives.
    pub directive: usize,
    pub level: i64,
    pub weight: i64,
    variant: usize,
}

/// What the directives want next.
pub(crate) enum Next {
    Decide(Pick),
    /// To make the rest of an implicit choice false, by [`Heuristic::close`].
    Bulk(Pick),
    /// Looking has assigned something, so propagation comes first.
    Propagate,
    Nothing,
}

#[derive(Clone, Copy, Default)]
struct Mark {
    progress: Progress,
    cursors: cursors::Mark,
    counts: [u32; 2],
    starts: u32,
    closures: u32,
    merges: u32,
    orders: u32,
}

#[derive(Default)]
pub(crate) struct Heuristic {
    queries: Queries,
    counts: Counts,
    cursors: Cursors,
    orders: Orders,
    progress: Progress,
    /// The rankings whose start has moved on by one, in order.
    starts: Vec<usize>,
    closures: Vec<Closure>,
    merges: Merges,
    marks: Marks<Mark>,
    /// The queries that the current event has yet to start, and its values.
    agenda: Vec<u32>,
    seed: Vec<Symbol>,
    /// The main join is in the middle of these plans for the last query of the agenda, or of this cursor.
    opening: Option<u32>,
    active: Option<u32>,
    join: Join,
    side_join: Join,
    /// The side join is in the middle of the active cursor's residue.
    is_doubting: bool,
    row: Vec<Symbol>,
    random_ties: bool,
    /// The instances depend on the number of restarts.
    pub is_volatile: bool,
    stopwatch: Stopwatch,
    /// For each of the program's directives.
    pub times: Vec<Duration>,
}

impl Heuristic {
    pub fn new(interests: &[Interest], random_ties: bool, world: &mut World) -> Self {
        let mut counts = Counts::default();
        let queries = Queries::new(&world.program, interests, &mut counts, &mut world.db);
        let changes = |expr: &Expr| expr.contains(&|part| matches!(part, Expr::Random(..) | Expr::Restarts));
        let is_volatile = world.program.directives.iter().any(|directive| {
            let builtins = directive.conditions().flat_map(|condition| condition.builtins.clone());
            random_ties
                || directive.priority.iter().any(changes)
                || builtins.into_iter().any(|mut builtin| builtin.exprs_mut().into_iter().any(|expr| changes(expr)))
        });
        Self {
            merges: Merges::new(queries.variants.len()),
            queries,
            counts,
            random_ties,
            is_volatile,
            times: vec![Duration::ZERO; world.program.directives.len()],
            ..Self::default()
        }
    }

    pub fn is_empty(&self) -> bool {
        self.queries.variants.is_empty()
    }

    fn mark(&self) -> Mark {
        let (starts, closures) = (self.starts.len() as u32, self.closures.len() as u32);
        Mark {
            progress: self.progress,
            cursors: self.cursors.mark(),
            counts: self.counts.mark(),
            starts,
            closures,
            merges: self.merges.mark(),
            orders: self.orders.mark(),
        }
    }

    #[inline]
    fn enter(&mut self, world: &World) {
        let mark = self.mark();
        if self.marks.enter(world.search.trail.level(), || mark) {
            self.cursors.next_epoch();
        }
    }

    /// Follows a backjump of the search.
    pub fn backjump(&mut self, world: &mut World) {
        if let Some(mark) = self.marks.leave(world.search.trail.level()) {
            self.restore(mark, world);
        }
    }

    /// Drops all cursors, since the number of restarts has changed.
    pub fn start_over(&mut self, world: &mut World) {
        self.restore(Mark::default(), world);
        self.marks = Marks::default();
        self.queries.forget_rankings();
    }

    fn restore(&mut self, mark: Mark, world: &mut World) {
        (self.progress, self.opening, self.active) = (mark.progress, None, None);
        self.is_doubting = false;
        self.agenda.clear();
        self.cursors.restore(mark.cursors);
        self.counts.restore(mark.counts, &mut world.db);
        self.starts.drain(mark.starts as usize..).for_each(|ranking| self.queries.rankings[ranking].start -= 1);
        self.closures.truncate(mark.closures as usize);
        self.merges.restore(mark.merges);
        self.orders.restore(mark.orders);
    }

    /// An applicable directive of the highest priority. Propagation must be complete.
    pub fn next(&mut self, lazy: &mut Lazy, world: &mut World) -> Result<Next> {
        let assigned = world.search.trail.lits().len();
        self.catch_up(lazy, world)?;
        let next = self.peek(lazy, world)?;
        let is_quiet = world.search.trail.lits().len() == assigned && world.search.trail.conflict().is_none();
        Ok(if is_quiet { next } else { Next::Propagate })
    }

    fn shuffle(&self, world: &World) -> u64 {
        if self.random_ties { mix(mix(world.db.run.seed) ^ world.db.run.restarts) | 1 } else { 0 }
    }

    /// Binds the join's ranked variables to the first entry from `place` on that has a priority. Gives its place and key.
    #[inline]
    fn seek(&mut self, plans: u32, order: u32, tie: u64, place: u32, world: &mut World) -> Result<Option<(u32, Key)>> {
        let (variant, ranking) = self.queries.ranked(plans);
        let (mut place, shuffle) = (place.max(ranking.map_or(0, |ranking| ranking.start)), self.shuffle(world));
        loop {
            let has_entry = ranking.map_or(place == 0, |ranking| {
                let place = if ranking.is_mixed { self.orders.place(order, place) } else { Some(place) };
                place.is_some_and(|place| ranking.bind(place, &mut self.join.slots))
            });
            if !has_entry {
                return Ok(None);
            }
            let mut evaluator = world.db.evaluator(&self.join.slots);
            match [&variant.expanded[0], &variant.expanded[1]].map(|expr| evaluator.operand(expr)) {
                [Ok(Operand::Integer(level)), Ok(Operand::Integer(weight))] => {
                    let tie = if shuffle == 0 { tie } else { mix(shuffle ^ tie ^ u64::from(place)) };
                    return Ok(Some((place, (level, weight, tie))));
                }
                [Err(fault), _] | [_, Err(fault)] => world.db.fault(fault, false)?,
                _ => {}
            }
            place += 1;
        }
    }

    /// Moves the best cursor on until it stands at an applicable instance.
    fn peek(&mut self, lazy: &mut Lazy, world: &mut World) -> Result<Next> {
        while let Some(((level, weight, _), id)) = self.cursors.heap.top() {
            let cursor = self.cursors.get(id);
            let Plans { variant, is_root, .. } = self.queries.plans[cursor.plans as usize];
            let (directive, started) = (self.queries.variants[variant].directive, self.stopwatch.start());
            let pick = Pick {
                proposal: Proposal { lit: Lit::TRUE, atom: None, value: false },
                directive,
                level,
                weight,
                variant,
            };
            if self.queries.variants[variant].is_bulk
                && self.latest_closure(variant).is_none_or(|closure| closure.cursors <= id)
            {
                return Ok(Next::Bulk(pick));
            }
            let work = world.db.work;
            let next = self.advance(id, cursor, pick, lazy, world);
            Stopwatch::stop(started, &mut self.times[directive]);
            self.merges.charge(variant, is_root, world.db.work - work);
            if let Some(next) = next? {
                return Ok(next);
            }
            if self.merge_if_due(variant) {
                self.catch_up(lazy, world)?;
            }
        }
        Ok(Next::Nothing)
    }

    /// Looks for a witness at the cursor's priority. If there is none, moves the cursor to its next priority.
    #[inline]
    fn advance(
        &mut self,
        id: u32,
        mut cursor: Cursor,
        pick: Pick,
        lazy: &mut Lazy,
        world: &mut World,
    ) -> Result<Option<Next>> {
        if self.active != Some(id) && (!self.take_up(id, cursor, world) || id < self.merges.cover(pick.variant).cursors)
        {
            self.cursors.put_aside(id, cursor, None, &self.join);
            return Ok(None);
        }
        self.is_doubting &= self.active.replace(id) == Some(id);
        let assigned = world.search.trail.lits().len();
        while self.counts.run(&mut self.join, lazy, world)? == Found::Match {
            (cursor.has_match, cursor.misses) = (true, 0);
            let refuted = world.search.trail.lits().len() - assigned;
            let next = if refuted < MOST_REFUTED { self.propose(pick, lazy, world) } else { Ok(Some(Next::Propagate)) };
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
        let is_hopeless = self.is_hopeless(cursor, lazy, world)?;
        let next =
            if is_hopeless { None } else { self.seek(cursor.plans, cursor.order, tie, cursor.place + 1, world)? };
        (cursor.place, cursor.has_match, cursor.misses) = (next.map_or(0, |next| next.0), false, cursor.misses + 1);
        self.cursors.put_aside(id, cursor, next.map(|next| next.1), &self.join);
        self.active = None;
        Ok((world.search.trail.lits().len() > assigned).then_some(Next::Propagate))
    }

    /// Loads a cursor into the join. Tells whether what it was opened for still holds.
    #[inline]
    fn take_up(&mut self, id: u32, cursor: Cursor, world: &mut World) -> bool {
        self.join.load(&self.queries.plans[cursor.plans as usize].main);
        self.cursors.take_up(id, &mut self.join);
        self.join.shuffle = if self.random_ties { mix(self.shuffle(world) ^ world.db.work) | 1 } else { 0 };
        if !self.join.prefix_holds(&mut world.db) {
            return false;
        }
        if cursor.has_match {
            self.join.revisit(&mut world.db)
        } else {
            self.join.leap()
        }
        true
    }

    /// Makes the best cursor, which stands at a match, go on behind it.
    fn pass_over(&mut self, world: &mut World) -> Result<()> {
        if let Some((_, id)) = self.cursors.heap.top()
            && self.take_up(id, self.cursors.get(id), world)
        {
            self.join.run(&mut world.db)?;
            self.active = Some(id);
        }
        Ok(())
    }

    /// After an entry of the ranking has had no witness: whether the same is sure for all that follow.
    fn is_hopeless(&mut self, cursor: Cursor, lazy: &mut Lazy, world: &mut World) -> Result<bool> {
        let plans = &self.queries.plans[cursor.plans as usize];
        let (Some(number), Some(residue)) = (plans.ranking, &plans.residue) else { return Ok(true) };
        if !self.is_doubting {
            let ranking = &mut self.queries.rankings[number];
            if cursor.place == ranking.start && ranking.first_is_spent(&mut self.side_join, &mut world.db)? {
                ranking.start += 1;
                self.starts.push(number);
            }
            // Asking after ever longer runs of misses costs little more than the misses do.
            if cursor.misses < 4 || !cursor.misses.is_power_of_two() {
                return Ok(false);
            }
            self.side_join.load(residue);
            self.side_join.slots.copy_from_slice(&self.join.slots);
            self.side_join.leap();
            self.is_doubting = true;
        }
        let found = self.counts.run(&mut self.side_join, lazy, world)?;
        self.is_doubting = false;
        Ok(found != Found::Match)
    }

    /// The decision for the instance that the join stands at, or `None` if its head is refuted or its rule blocked.
    fn propose(&mut self, pick: Pick, lazy: &mut Lazy, world: &mut World) -> Result<Option<Next>> {
        let (variant, program) = (&self.queries.variants[pick.variant], std::sync::Arc::clone(&world.program));
        let (rule, value, pred) =
            (&program.rules[variant.rule], program.directives[pick.directive].value, variant.head.pred);
        world.db.instantiate(&variant.head.args, &self.join.slots, &mut self.row);
        let is_open = world.db.relation(pred).status == Status::Open;
        let Some(atom) =
            (if is_open { Some(world.name(pred, &self.row, false)) } else { world.db.find(pred, &self.row) })
        else {
            return Ok(None);
        };
        if lazy.refute(atom, world)? {
            return Ok(None);
        }
        let mut proposal = Proposal { lit: !world.db.lit(atom), atom: Some(atom), value };
        if value || world.search.trail.is_false(proposal.lit) {
            world.db.instantiate(&variant.rule_slots, &self.join.slots, &mut self.row);
            proposal.lit = match lazy.gate(rule, &self.row, world)? {
                Gate::Blocked(_) => return Ok(None),
                Gate::Undecided(gate) if !value => !gate,
                gate => Proposal::fire(atom, rule.head.is_choice(), &gate, world).lit,
            };
        }
        Ok(world.search.trail.is_unassigned(proposal.lit).then_some(Next::Decide(Pick { proposal, ..pick })))
    }

    pub fn memory(&self) -> usize {
        let rankings = self.queries.rankings.iter().map(ranking::Ranking::memory);
        self.cursors.memory()
            + self.orders.memory()
            + self.counts.memory()
            + self.marks.memory()
            + rankings.sum::<usize>()
    }
}
