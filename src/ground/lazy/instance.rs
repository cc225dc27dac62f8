//! Running the queries that each change sets off, and what is done with an instance once a query has found it.

use smallvec::{SmallVec, smallvec};

use super::counter::{derived_elements, holds};
use super::derivation::Derivation;
use super::naming::{Gate, Lits, name, positives};
use super::probe::Prober;
use super::triggers::{Purpose, Seed, Trigger};
use crate::base::{Account, Lit, Stopwatch};
use crate::cdcl::Cdcl;
use crate::error::Result;
use crate::ground::policy::Effort;
use crate::join::{Join, Running};
use crate::program::{Compiled, Head, Role, Rule, Values};
use crate::store::{AtomRef, Change, Database, Status, View};
use crate::symbol::Symbol;

/// An implicit choice whose falsity a directive reads gets at most this many atoms before they are needed.
const MOST_NAMED_AHEAD: u32 = 1 << 20;

#[derive(Default)]
pub(super) struct Instantiator {
    pub derivation: Derivation,
    /// How many of the start and the changes have had their queries run, and the queries left for the next.
    pub fired: usize,
    agenda: Option<Vec<u32>>,
    pub running: Running,
    /// The instances so far, each as often as it has been found.
    pub found: u64,
    join: Option<Box<Join>>,
    stopwatch: Stopwatch,
    row: Vec<Symbol>,
    spare: Vec<u32>,
}

impl Instantiator {
    /// Goes back to an earlier number of `fired` changes.
    pub fn restore(&mut self, fired: usize) {
        (self.fired, self.agenda, self.running) = (fired, None, Running::No);
    }

    /// Runs the next query of the next change, or moves on to the change after it.
    #[inline]
    pub fn fire(
        &mut self,
        efforts: &mut [Effort],
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<()> {
        let (change, triggers) = (self.fired.checked_sub(1).map(|place| db.changes[place]), &prober.triggers);
        let agenda = self.agenda.get_or_insert_with(|| {
            let mut agenda = std::mem::take(&mut self.spare);
            match change {
                None => agenda.extend(triggers.at_start.iter().rev()),
                Some(Change { new: Values::F, .. }) => {}
                Some(Change { atom, old, new }) => {
                    let args = db.args(atom);
                    agenda.extend(triggers.on_derived.matching(atom.pred, args).rev().filter(|_| new == Values::T));
                    agenda
                        .extend(triggers.on_true.matching(atom.pred, args).rev().filter(|_| old == Values::UNASSIGNED));
                }
            }
            agenda
        });
        let Some(&trigger) = agenda.last() else {
            self.spare = self.agenda.take().unwrap_or_default();
            self.fired += 1;
            return Ok(());
        };
        self.run(trigger, change.map(|change| change.atom), efforts, prober, (program, db), cdcl)?;
        self.agenda.as_mut().and_then(Vec::pop);
        Ok(())
    }

    /// Handles the instances of a query that starts from this atom, or goes on with them.
    #[inline]
    pub fn run(
        &mut self,
        trigger: u32,
        atom: Option<AtomRef>,
        efforts: &mut [Effort],
        prober: &mut Prober,
        (program, db): (&Compiled, &mut Database),
        cdcl: &mut Cdcl,
    ) -> Result<()> {
        let Trigger { rule, seed, .. } = *prober.triggers.get(trigger);
        let started = self.stopwatch.start();
        let mut join = self.join.take().unwrap_or_default();
        if self.running == Running::No {
            self.row.clear();
            self.row.extend(atom.iter().flat_map(|&atom| db.args(atom)));
            join.start(prober.triggers.plan(trigger, program, db), &self.row, db);
            if let (Seed::Positive(place), Some(atom)) = (seed, atom) {
                let length = join.rows.len().max(place + 1);
                join.rows.resize(length, 0);
                join.rows[place] = atom.row;
            }
            self.running = Running::Searching;
        }
        let mut drained = Ok(true);
        while cdcl.trail.conflict().is_none() && matches!(drained, Ok(true)) {
            drained = self.handle_next(trigger, &mut join, prober, program, db, cdcl);
            let found = u64::from(matches!(drained, Ok(true)));
            efforts[rule].instances += found;
            self.found += found;
        }
        self.join = Some(join);
        Stopwatch::stop(started, &mut efforts[rule].time);
        drained?;
        self.running = Running::No;
        Ok(())
    }

    /// Handles the next instance of a query, and tells whether there was one.
    #[inline]
    fn handle_next(
        &mut self,
        trigger: u32,
        join: &mut Join,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<bool> {
        if self.running != Running::Matched && !join.next(db)? {
            return Ok(false);
        }
        self.running = Running::Matched;
        let Trigger { rule, purpose, .. } = *prober.triggers.get(trigger);
        let rule = &program.rules[rule];
        let purpose = if purpose == Purpose::Determined {
            let is_open =
                |&place: &usize| !cdcl.trail.is_true(db.relation(rule.body.positive[place].pred).lit(join.rows[place]));
            let mut open = (0..rule.body.positive.len()).filter(is_open);
            let unit = open.next();
            if open.next().is_some() {
                self.running = Running::Searching;
                return Ok(true);
            }
            Purpose::Propagate(unit)
        } else {
            purpose
        };
        db.record(rule, &join.slots);
        match (purpose, &rule.head) {
            (Purpose::Propagate(unit), _) => {
                let last =
                    unit.map_or(Lit::TRUE, |unit| db.relation(rule.body.positive[unit].pred).lit(join.rows[unit]));
                if !cdcl.trail.is_false(last) {
                    cdcl.trail.imply(!last, &positives(rule, join, unit, db));
                }
            }
            (Purpose::Name, Head::Choice(head)) if db.relation(head.pred).rows.len() < MOST_NAMED_AHEAD => {
                db.instantiate(&head.args, &join.slots, &mut self.row);
                let atom = name(head.pred, &self.row, false, db, cdcl);
                prober.refute(atom, program, db, cdcl)?;
            }
            (Purpose::Name, _) => return Ok(false),
            (_, Head::Aggregate(_)) => self.count(rule, join, prober, program, db, cdcl)?,
            _ => self.instantiate(rule, join, prober, program, db, cdcl)?,
        }
        self.running = Running::Searching;
        if db.meter.tick() {
            db.meter.memory[Account::Lazy] =
                self.derivation.memory() + prober.counters.memory() + prober.triggers.memory();
            db.meter.memory[Account::Cdcl] = cdcl.memory();
            cdcl.check_size()?;
        }
        Ok(true)
    }

    /// Handles an instance whose positive body is derived.
    #[inline]
    fn instantiate(
        &mut self,
        rule: &Rule,
        join: &Join,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<()> {
        let Some(head) = rule.head.atom() else {
            let mut clause = positives(rule, join, None, db);
            match prober.gate(rule, &join.slots, program, db, cdcl)? {
                Gate::Holds(lits) => cdcl.trail.fail(clause.into_iter().chain(lits)),
                Gate::Undecided(gate) => cdcl.trail.imply(!gate, &std::mem::take(&mut clause)),
                Gate::Blocked(_) => {}
            }
            return Ok(());
        };
        let (is_open, passive) = (db.relation(head.pred).status == Status::Open, prober.triggers.is_passive(head.pred));
        let gate = if rule.body.negative.is_empty() {
            Gate::Holds(Lits::new())
        } else {
            prober.gate(rule, &join.slots, program, db, cdcl)?
        };
        if let Gate::Blocked(_) = gate {
            return Ok(());
        }
        db.instantiate(&head.args, &join.slots, &mut self.row);
        let atom =
            if is_open { Some(name(head.pred, &self.row, passive, db, cdcl)) } else { db.find(head.pred, &self.row) };
        let Some(atom) = atom.filter(|atom| db.relation(atom.pred).value(atom.row) != Values::T) else {
            return Ok(());
        };
        let (lit, mut clause) = (db.lit(atom), positives(rule, join, None, db));
        match gate {
            Gate::Holds(lits) => {
                clause.extend_from_slice(&lits);
                self.derivation.derive(atom, &clause, prober, program, db, &mut cdcl.trail)?;
            }
            Gate::Undecided(gate) if cdcl.trail.is_false(lit) => {
                clause.push(lit);
                cdcl.trail.imply(!gate, &clause);
            }
            Gate::Undecided(gate) => {
                let rank = is_open.then(|| program.stratum_of[head.pred.index()]);
                cdcl.order.activate(gate.var());
                self.derivation.waiting.add(atom, lit, gate, &clause, rank);
            }
            Gate::Blocked(_) => {}
        }
        Ok(())
    }

    /// Compares an aggregate whose context is derived with its bound, or with each one that it has generated.
    fn count(
        &mut self,
        rule: &Rule,
        join: &Join,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<()> {
        let Some(head) = rule.head.atom() else { return Ok(()) };
        let (slots, context) = (&join.slots, db.relation(rule.body.positive[0].pred).lit(join.rows[0]));
        let Role::Aggregate(aggregate) = program.pred(head.pred).role else { return Ok(()) };
        let (cells, width) = (&mut self.row, head.args.len() - 1);
        db.instantiate(&head.args[..width + usize::from(!aggregate.generates)], slots, cells);
        let total = prober.counters.total(aggregate, &cells[..width], head.span, db)?;
        cells.extend(aggregate.generates.then(|| total.store(&mut db.symbols)));
        let is_open = db.relation(head.pred).status == Status::Open;
        let Some(atom) =
            (if is_open { Some(name(head.pred, cells, true, db, cdcl)) } else { db.find(head.pred, cells) })
        else {
            return Ok(());
        };
        let rows: SmallVec<[u32; 4]> = if aggregate.generates {
            db.group(head.pred, View::All, &cells[..width]).into()
        } else {
            smallvec![atom.row]
        };
        db.meter.work += rows.len() as u64;
        let mut clause = Lits::new();
        for atom in rows.into_iter().map(|row| AtomRef { pred: head.pred, row }) {
            let lit = db.lit(atom);
            if db.relation(atom.pred).value(atom.row) == Values::T {
            } else if holds(aggregate, total, db.args(atom)[width], db) {
                if clause.is_empty() {
                    clause.push(!context);
                    derived_elements(aggregate.elements, &cells[..width], db, &mut clause);
                }
                self.derivation.derive(atom, &clause, prober, program, db, &mut cdcl.trail)?;
            } else if db.relation(aggregate.elements).is_facts() {
                cdcl.trail.imply(!lit, &[]);
            } else if is_open {
                // A constraint may forbid the bound, which is what lets a probe see that the aggregate is full.
                prober.refute(atom, program, db, cdcl)?;
            }
        }
        Ok(())
    }
}
