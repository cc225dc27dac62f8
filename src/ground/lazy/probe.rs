//! Questions about one atom, which need not have a row: could it ever be true, and can it be now?

use smallvec::SmallVec;

use super::counter::{Counters, derived_elements, holds};
use super::naming::{Gate, Lits, Moment, moment, name, positives, rule_out};
use super::triggers::{Seed, Trigger, Triggers};
use crate::base::{Lit, Stopped};
use crate::cdcl::Cdcl;
use crate::error::Result;
use crate::join::Join;
use crate::program::{Atom, Compiled, PredId, Role, Rule, Values, total};
use crate::store::{AtomRef, Database, Status, View};
use crate::symbol::Symbol;

/// A query that has been started.
struct Query {
    join: Box<Join>,
    /// The join stands at an instance that has not been turned down.
    is_matched: bool,
}

#[derive(Default)]
pub(crate) struct Prober {
    pub(super) triggers: Triggers,
    pub(super) counters: Counters,
    /// By trigger and arguments. Whoever asked will ask again, and must get further each time.
    stopped: Stopped<Moment, (u32, Box<[Symbol]>), Query>,
    /// Spare joins, boxed so that they are cheap to take.
    #[expect(clippy::vec_box)]
    joins: Vec<Box<Join>>,
    row: Vec<Symbol>,
}

impl Prober {
    pub(super) fn new(triggers: Triggers) -> Self {
        Self { triggers, ..Self::default() }
    }

    /// Forgets the queries that were stopped, after a backjump.
    #[inline]
    pub(super) fn undo(&mut self) {
        self.stopped.clear();
    }

    /// Whether the values of the predicate's atoms follow from others.
    pub fn is_passive(&self, pred: PredId) -> bool {
        self.triggers.is_passive(pred)
    }

    pub fn has_implicit_choices(&self) -> bool {
        !self.triggers.choices.is_empty()
    }

    /// What `judge` makes of the first instance of a trigger's query that it does not turn down.
    #[inline]
    fn ask<T>(
        &mut self,
        trigger: u32,
        args: &[Symbol],
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
        mut judge: impl FnMut(&mut Self, &Join, &mut Database, &mut Cdcl) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let stopped = self.stopped.take(moment(db, &cdcl.trail), || (trigger, args.into()));
        let was_stopped = stopped.is_some();
        let mut query = stopped.unwrap_or_else(|| {
            let mut join = self.joins.pop().unwrap_or_default();
            join.start(self.triggers.plan(trigger, program, db), args, db);
            Query { join, is_matched: false }
        });
        let mut run = || {
            while query.is_matched || query.join.next(db)? {
                query.is_matched = true;
                if let Some(answer) = judge(self, &query.join, db, cdcl)? {
                    return Ok(Some(answer));
                }
                query.is_matched = false;
            }
            Ok(None)
        };
        let answer = run();
        if was_stopped || answer.is_err() {
            self.stopped.keep(moment(db, &cdcl.trail), (trigger, args.into()), query);
        } else {
            self.joins.push(query.join);
        }
        answer
    }

    /// Whether the closed predicates allow some rule to derive an open atom.
    pub fn is_possible(
        &mut self,
        pred: PredId,
        args: &[Symbol],
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<bool> {
        for place in 0.. {
            let Some(trigger) = self.triggers.allowances.matching(pred, args).nth(place) else { break };
            if self.ask(trigger, args, program, db, cdcl, |_, _, _, _| Ok(Some(())))?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Makes an unassigned atom false if a probe says that it must be. Tells whether it is false afterwards.
    ///
    /// A lazy constraint implies nothing about an atom that has no row yet. This makes up for it.
    pub fn refute(&mut self, atom: AtomRef, program: &Compiled, db: &mut Database, cdcl: &mut Cdcl) -> Result<bool> {
        let lit = db.lit(atom);
        if cdcl.trail.is_unassigned(lit) && !self.triggers.probes.all(atom.pred).is_empty() {
            let args: SmallVec<[Symbol; 8]> = db.args(atom).into();
            if let Some(clause) = self.probe(atom.pred, &args, program, db, cdcl)? {
                cdcl.trail.imply(!lit, &clause);
            }
        }
        Ok(cdcl.trail.is_false(lit))
    }

    /// The false literals that keep an atom from being true, if a constraint or a full aggregate does.
    pub fn probe(
        &mut self,
        pred: PredId,
        args: &[Symbol],
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<Option<Lits>> {
        for trigger in self.triggers.probes.matching(pred, args).collect::<SmallVec<[u32; 16]>>() {
            let Trigger { rule, seed: Seed::Positive(place), .. } = *self.triggers.get(trigger) else {
                continue;
            };
            let rule = &program.rules[rule];
            let lacks_atoms = |(other, atom): (usize, &Atom)| {
                let relation = db.relation(atom.pred);
                other != place && !relation.is_facts() && relation.size(View::True) == 0
            };
            if !rule.body.positive.iter().enumerate().any(lacks_atoms)
                && let Some(clause) = self.ask(trigger, args, program, db, cdcl, |prober, join, db, cdcl| {
                    prober.violation(rule, place, join, program, db, cdcl)
                })?
            {
                return Ok(Some(clause));
            }
        }
        Ok(None)
    }

    /// The false literals that forbid the positive atom at `place` of an instance whose others hold, if there are such.
    fn violation(
        &mut self,
        rule: &Rule,
        place: usize,
        join: &Join,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<Option<Lits>> {
        let (mut clause, row) = (positives(rule, join, Some(place), db), &mut self.row);
        for negative in &rule.body.negative {
            db.instantiate(&negative.atom.args, &join.slots, row);
            let absent = (db.relation(negative.atom.pred).status != Status::Open).then_some(Lit::FALSE);
            let lit = db.find(negative.atom.pred, row).map(|atom| db.lit(atom)).or(absent);
            match lit.map(|lit| !lit.with(negative.twice)) {
                Some(lit) if cdcl.trail.is_false(lit) => clause.push(lit),
                _ => return Ok(None),
            }
        }
        db.record(rule, &join.slots);
        let Some(element) = rule.head.atom() else { return Ok(Some(clause)) };
        db.instantiate(&element.args, &join.slots, row);
        let cells = SmallVec::<[Symbol; 8]>::from_slice(row);
        Ok(self.overflows(element.pred, &cells, &mut clause, program, db, cdcl)?.then_some(clause))
    }

    /// Whether one more element would make an aggregate hold that is false. If so, appends the reason to the clause.
    fn overflows(
        &mut self,
        element: PredId,
        cells: &[Symbol],
        clause: &mut Lits,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<bool> {
        if db.find(element, cells).is_some_and(|atom| db.relation(element).value(atom.row) == Values::T) {
            return Ok(false);
        }
        let mut join = self.joins.pop().unwrap_or_default();
        let mut overflows = false;
        for trigger in SmallVec::<[u32; 4]>::from_slice(self.triggers.on_derived.general(element)) {
            let rule = &program.rules[self.triggers.get(trigger).rule];
            let Some((head, Role::Aggregate(aggregate))) =
                rule.head.atom().map(|head| (head, program.pred(head.pred).role))
            else {
                continue;
            };
            let (key, weight) = (&cells[..head.args.len() - 1], cells[head.args.len() - 1]);
            let before = self.counters.total(aggregate, key, head.span, db)?;
            let Ok(total) = total::add(aggregate.function, before, weight, &db.symbols, head.span) else {
                continue;
            };
            join.start(self.triggers.plan(trigger, program, db), key, db);
            while !overflows && !aggregate.generates && join.next(db)? {
                db.instantiate(&head.args, &join.slots, &mut self.row);
                let Some(lit) = db.find(head.pred, &self.row).map(|atom| db.lit(atom)) else { continue };
                if cdcl.trail.is_false(lit) && holds(aggregate, total, self.row[key.len()], db) {
                    clause.extend([lit, !db.lit(AtomRef { pred: rule.body.positive[0].pred, row: join.rows[0] })]);
                    derived_elements(element, key, db, clause);
                    overflows = true;
                }
            }
        }
        self.joins.push(join);
        Ok(overflows)
    }

    /// Evaluates the negative body of an instance, naming its atoms.
    pub fn gate(
        &mut self,
        rule: &Rule,
        slots: &[Symbol],
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<Gate> {
        let (mut lits, mut row) = (Lits::new(), std::mem::take(&mut self.row));
        for negative in &rule.body.negative {
            if !db.relation(negative.atom.pred).is_facts() {
                db.instantiate(&negative.atom.args, slots, &mut row);
                let lit = self.literal(negative.atom.pred, &row, program, db, cdcl)?.with(negative.twice);
                if cdcl.trail.is_false(lit) {
                    self.row = row;
                    return Ok(Gate::Blocked(lit));
                }
                lits.push(lit);
            }
        }
        self.row = row;
        if lits.iter().all(|&lit| cdcl.trail.is_true(lit)) {
            lits.iter_mut().for_each(|lit| *lit = !*lit);
            return Ok(Gate::Holds(lits));
        }
        let gate = if let [only] = *lits { only } else { cdcl.all(lits) };
        Ok(match gate {
            _ if cdcl.trail.is_true(gate) => Gate::Holds(Lits::from_slice(&[!gate])),
            _ if cdcl.trail.is_false(gate) => Gate::Blocked(gate),
            _ => Gate::Undecided(gate),
        })
    }

    /// The literal of any atom. One of an open predicate is named, or else ruled out if no rule could ever derive it.
    pub fn literal(
        &mut self,
        pred: PredId,
        args: &[Symbol],
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<Lit> {
        Ok(self.resolve(pred, args, program, db, cdcl)?.map_or(Lit::FALSE, |atom| db.lit(atom)))
    }

    /// The row of an atom, which it gets now if its predicate is open.
    pub fn resolve(
        &mut self,
        pred: PredId,
        args: &[Symbol],
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<Option<AtomRef>> {
        let found = db.find(pred, args);
        if found.is_some() || db.relation(pred).status != Status::Open {
            return Ok(found);
        }
        let is_possible = self.is_possible(pred, args, program, db, cdcl)?;
        Ok(Some(if is_possible {
            name(pred, args, self.triggers.is_passive(pred), db, cdcl)
        } else {
            rule_out(pred, args, db)
        }))
    }
}
