//! Completion on demand, for the open atoms of a search that keeps failing.
//!
//! The nogood of a failed goal speaks of one assignment. Completion says once and for all that the atom needs one of
//! its bodies and follows from each, so that failure is seen by propagation and analysed step by step.
//!
//! The atoms of failed goals are completed at once. Without directives or a promotion to come, a [`Sweep`]
//! also goes through all atoms that have
//! been named, and stores their constraints too. So a hard search ends up with the clauses for just the part of the
//! program that it has met.

use rustc_hash::FxHashSet;

use super::candidates::{Candidates, Instance, Rules};
use super::counter::holds;
use super::diagram::diagram;
use super::generations::Generations;
use super::naming::{Lits, Pattern, positives};
use super::sweep::{FIRST_ALLOWANCE, Sweep, Turn, earnings};
use super::triggers::{Seed, Trigger};
use crate::base::{Growable, Lit, reserve};
use crate::error::Result;
use crate::join::Join;
use crate::program::{Aggregate, Role, total};
use crate::store::{AtomRef, Database, Status};
use crate::symbol::Symbol;
use crate::syntax::Span;

/// How many atoms of one failed search are completed, starting from the goal.
const MOST_NOTED: usize = 256;
/// The activity, in conflicts' worth, that puts an atom of the sweep before the goals.
const FIRST_ACTIVITY: f32 = 0.01;

#[derive(Default)]
pub(super) struct Completion {
    due: Vec<AtomRef>,
    noted: FxHashSet<AtomRef>,
    done: FxHashSet<AtomRef>,
    candidates: Candidates,
    generations: Generations,
    sweeps: bool,
    sweep: Sweep,
    /// The conflicts and the work when the search began.
    began: (u64, u64),
}

impl Completion {
    pub fn new(sweeps: bool, db: &Database) -> Self {
        Self {
            sweeps,
            generations: Generations::new(db),
            began: (db.meter.statistics.conflicts, db.meter.work),
            ..Self::default()
        }
    }

    pub fn memory(&self) -> usize {
        let atoms = self.due.memory() + self.noted.memory() + self.done.memory();
        atoms + self.candidates.memory() + self.generations.memory() + self.sweep.memory()
    }

    /// Takes note of the open atoms among the patterns of a failed search.
    pub fn note<'a>(&mut self, patterns: impl Iterator<Item = &'a Pattern>, db: &Database) {
        for (pred, given) in patterns.take(MOST_NOTED).filter(|pattern| db.relation(pattern.0).status == Status::Open) {
            let args: Option<Vec<Symbol>> = given.iter().copied().collect();
            reserve(&mut self.noted, 1);
            self.due.extend(args.and_then(|args| db.find(*pred, &args)).filter(|&atom| self.noted.insert(atom)));
        }
    }

    /// Completes the atoms that are due, until that has assigned something. One that a limit interrupts is left out.
    #[inline]
    pub fn run(&mut self, rules: &mut Rules) -> Result<()> {
        while let Some(atom) = self.due.pop_if(|_| rules.cdcl.is_quiet()) {
            self.candidates.allowance = FIRST_ALLOWANCE;
            self.admit(atom, false, rules, |completion, rules| completion.complete(atom, rules))?;
        }
        let (meter, (conflicts, work)) = (&rules.db.meter, self.began);
        let earned =
            earnings(meter.statistics.conflicts.saturating_sub(conflicts), meter.work - work, &rules.db.tuning);
        while self.sweeps
            && rules.cdcl.is_quiet()
            && let Some(turn) = self.sweep.next(earned, rules.cdcl.trail.vars())
        {
            self.take_turn(turn, rules)?;
        }
        Ok(())
    }

    fn take_turn(&mut self, turn: Turn, rules: &mut Rules) -> Result<()> {
        let (Turn::First(var) | Turn::Again(var)) = turn else {
            self.candidates.forget_failures();
            return Ok(());
        };
        rules.db.tick()?;
        let is_open = |atom: &AtomRef| rules.db.relation(atom.pred).status == Status::Open;
        let Some(atom) = rules.db.atoms.of(var).find(is_open) else { return Ok(()) };
        self.admit(atom, rules.db.tuning.sweeps_thoroughly > 0, rules, |completion, rules| {
            if matches!(turn, Turn::First(_)) {
                completion.sweep.spent += store_constraints(atom, rules)?;
            }
            completion.candidates.allowance = completion.sweep.allowance();
            completion.complete(atom, rules)?;
            completion.sweep.spent += 1 + completion.sweep.allowance() - completion.candidates.allowance;
            if completion.done.contains(&atom) {
                // Clauses now guard it, so it is decided as an eager atom would be.
                rules.cdcl.order.activate(var);
                rules.cdcl.order.boost(var, FIRST_ACTIVITY);
            } else {
                completion.sweep.put_off(var);
            }
            Ok(())
        })
    }

    /// Does the work for an atom, unless the atoms that such work names seem to have no end.
    fn admit(
        &mut self,
        atom: AtomRef,
        is_thorough: bool,
        rules: &mut Rules,
        work: impl FnOnce(&mut Self, &mut Rules) -> Result<()>,
    ) -> Result<()> {
        let var = rules.db.lit(atom).var();
        if self.generations.admit(var, rules.cdcl.trail.vars(), is_thorough) {
            work(self, rules)?;
            self.generations.beget(var, rules.cdcl.trail.vars());
        }
        Ok(())
    }

    fn complete(&mut self, atom: AtomRef, rules: &mut Rules) -> Result<()> {
        if self.done.contains(&atom) || rules.db.relation(atom.pred).is_certain(atom.row) {
            return Ok(());
        }
        let (head, pattern) =
            (rules.db.lit(atom), (atom.pred, rules.db.args(atom).iter().copied().map(Some).collect()));
        let reaches = match rules.program.pred(atom.pred).role {
            Role::Aggregate(aggregate) => self.aggregate(aggregate, atom, rules)?,
            _ => Some(Lit::TRUE),
        };
        let Some(reaches) = reaches else { return Ok(()) };
        let Some(instances) = self.candidates.all(&pattern, rules)? else { return Ok(()) };
        let mut supports = vec![!head];
        for instance in instances {
            let body = rules.body(&instance)?;
            let body = rules.cdcl.all(body);
            if !rules.program.rules[instance.rule].head.is_choice() {
                rules.cdcl.add_clause(&[!body, !reaches, head]);
            }
            supports.push(body);
        }
        rules.cdcl.add_clause(&supports);
        reserve(&mut self.done, 1);
        self.done.insert(atom);
        Ok(())
    }

    /// Says what the atom of an aggregate needs of the elements. If the atom follows from that and its context, gives the
    /// literal for it.
    fn aggregate(&mut self, aggregate: Aggregate, atom: AtomRef, rules: &mut Rules) -> Result<Option<Lit>> {
        let (Some((&bound, key)), head) = (rules.db.args(atom).split_last(), rules.db.lit(atom)) else {
            return Ok(None);
        };
        let (weight, mut pattern): (_, Pattern) =
            (key.len(), (aggregate.elements, key.iter().copied().map(Some).collect()));
        pattern.1.resize(rules.program.pred(aggregate.elements).arity, None);
        if !aggregate.is_monotone() || !self.candidates.name_all(pattern.clone(), rules)? {
            return Ok(None);
        }
        let Rules { db, cdcl, .. } = rules;
        let (rows, relation) = (db.matching(pattern.0, &pattern.1).to_vec(), db.relation(pattern.0));
        let terms: Vec<_> = rows.into_iter().map(|row| (relation.lit(row), relation.rows.get(row)[weight])).collect();
        let add = |value, weight| total::add(aggregate.function, value, weight, &db.symbols, Span::default()).ok();
        let gate =
            diagram(&terms, total::empty(aggregate.function), add, |value| holds(aggregate, value, bound, db), cdcl);
        match gate {
            Some(gate) => cdcl.add_clause(&[!head, gate]),
            None => cdcl.add_clause(&terms.iter().map(|term| term.0).chain([!head]).collect::<Vec<_>>()),
        }
        Ok(gate.filter(|_| !aggregate.generates))
    }
}

/// Stores some instances of constraints whose positive atoms have been named, this one last. Tells how many it has
/// looked at.
fn store_constraints(atom: AtomRef, rules: &mut Rules) -> Result<u64> {
    let (args, lit, program) = (rules.db.args(atom).to_vec(), rules.db.lit(atom), rules.program);
    let (mut join, mut seen) = (Join::default(), 0);
    for trigger in rules.prober.triggers.constraints.matching(atom.pred, &args).collect::<Vec<_>>() {
        let Trigger { rule, seed: Seed::Positive(place), .. } = *rules.prober.triggers.get(trigger) else { continue };
        join.start(rules.prober.triggers.plan(trigger, program, rules.db), &args, rules.db);
        while seen < FIRST_ALLOWANCE && join.next(rules.db)? {
            seen += 1;
            let positives = positives(&program.rules[rule], &join, Some(place), rules.db);
            if positives.iter().all(|other| other.var() <= lit.var()) {
                rules.db.record(&program.rules[rule], &join.slots);
                let body = rules.body(&Instance { rule, slots: join.slots.clone(), positives })?;
                rules.cdcl.add_clause(&body.into_iter().chain([lit]).map(|lit| !lit).collect::<Lits>());
            }
        }
    }
    Ok(seen)
}
