//! Updating the relations of facts after some facts of the program have changed (incremental view maintenance).
//!
//! Stratum by stratum, the rows that have come or gone lead to the heads that may have, and each of those is derived
//! afresh. Rows that are gone stay in their relations until the end, so that joins still find what rested on them. A
//! stratum with too many changes is unsealed instead, and so is all that reads it.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::delta::{Delta, Deltas, each, rows_of};
use super::reopen::unseal;
use crate::error::{ErrorKind, Result};
use crate::join::{Faults, Join, Match, Plan, Planner, Premise};
use crate::program::{Aggregate, Atom, Compiled, Expr, FactTable, Head, Operand, PredId, Role, Rule, Stratum, total};
use crate::store::{Database, Rows, View};
use crate::symbol::{Sieve, Symbol};

/// The work that a stratum may take, beside one unit for each row that it has or reads.
const LEAST_ALLOWANCE: u64 = 10_000;
/// What a row that may have changed counts for.
const ROW_WORK: u64 = 16;

/// Gives the changes, if every relation could be updated. A limit ends it with the relations that are done.
pub(crate) fn update_facts(program: &Compiled, db: &mut Database) -> Result<Option<Deltas>> {
    let mut update = Update { program, db, deltas: Deltas::default() };
    let (mut is_whole, mut result) = (true, Ok(()));
    for stratum in &program.strata {
        if !update.is_outdated(stratum) {
            continue;
        }
        match result.is_ok().then(|| update.stratum(stratum)) {
            Some(Ok(true)) => continue,
            // Whether an overflow counts is for the evaluation to say.
            Some(Err(error)) if error.kind() != ErrorKind::Overflow => result = Err(error),
            _ => {}
        }
        update.give_up(stratum);
        is_whole = false;
    }
    let deltas = update.deltas;
    for (pred, delta) in &deltas {
        each(&delta.removed).for_each(|row| db.relations[pred.index()].remove(row, &db.symbols));
    }
    db.meter.allow(None);
    result.map(|()| is_whole.then_some(deltas))
}

pub(super) struct Update<'a> {
    pub program: &'a Compiled,
    pub db: &'a mut Database,
    /// Of the relations that are done and have changed.
    pub deltas: Deltas,
}

impl Update<'_> {
    fn is_outdated(&self, stratum: &Stratum) -> bool {
        let Self { program, db, deltas } = self;
        let mut read = stratum.rules.iter().flat_map(|&rule| program.read_by(&program.rules[rule]));
        stratum.preds.iter().any(|&pred| db.relation(pred).is_deterministic)
            && (stratum.preds.iter().any(|pred| !db.relation(*pred).has_table(program.facts.get(pred)))
                || read.any(|pred| deltas.contains_key(&pred) || !self.is_ready(pred, stratum)))
    }

    /// Whether a predicate that a stratum reads is up to date. One that comes later is on a new cycle through negation.
    fn is_ready(&self, pred: PredId, stratum: &Stratum) -> bool {
        self.db.relation(pred).is_deterministic && !self.program.is_before(stratum.preds[0], pred)
    }

    /// Leaves a stratum to evaluation. It keeps its rows unless some are known to be gone.
    fn give_up(&mut self, stratum: &Stratum) {
        unseal(stratum, self.program, self.db);
        for pred in &stratum.preds {
            let has_removed = self.deltas.remove(pred).is_some_and(|delta| delta.removed.len() > 0);
            if has_removed || !self.db.relation(*pred).is_covered_by(self.program.facts.get(pred)) {
                self.db.relation_mut(*pred).lose_all();
            }
        }
    }

    /// Tells whether the stratum is up to date afterwards.
    fn stratum(&mut self, stratum: &Stratum) -> Result<bool> {
        let program = self.program;
        let rules: Vec<&Rule> = stratum.rules.iter().map(|&rule| &program.rules[rule]).collect();
        let read: BTreeSet<PredId> = rules.iter().flat_map(|rule| program.read_by(rule)).collect();
        let preds = || read.iter().chain(&stratum.preds).copied();
        if !preds().all(|pred| self.is_ready(pred, stratum) && self.db.relation(pred).is_facts()) {
            return Ok(false);
        }
        let allowance = LEAST_ALLOWANCE + preds().map(|pred| u64::from(self.db.relation(pred).rows.len())).sum::<u64>();
        self.db.meter.allow(Some(allowance));
        let (mut written, table) = (Deltas::default(), |pred: PredId| program.facts.get(&pred));
        for &pred in &stratum.preds {
            let tables = [self.db.relation(pred).table.as_deref(), table(pred).map(Arc::as_ref)];
            let delta = Delta::between(tables, program.pred(pred).arity, (allowance / ROW_WORK) as u32);
            let Some(delta) = delta else { return Ok(false) };
            written.insert(pred, delta);
        }
        let is_done = if stratum.preds.iter().any(|pred| read.contains(pred)) {
            self.recursive(&rules, &written)?
        } else {
            self.single(stratum.preds[0], &rules, &written)?
        };
        for &pred in stratum.preds.iter().filter(|_| is_done) {
            let relation = self.db.relation_mut(pred);
            relation.table = table(pred).cloned();
            relation.loaded = table(pred).map_or(0, |table| table.count(program.pred(pred).arity));
        }
        Ok(is_done)
    }

    /// The same for a predicate that does not depend on itself.
    fn single(&mut self, pred: PredId, rules: &[&Rule], written: &Deltas) -> Result<bool> {
        let (suspects, holding) = match self.program.pred(pred).role {
            Role::Aggregate(aggregate) => self.aggregate(pred, aggregate, rules)?,
            _ => self.plain(rules, &written[&pred], self.program.facts.get(&pred).map(Arc::as_ref))?,
        };
        let is_done = self.db.meter.is_within_allowance();
        if is_done {
            self.apply(pred, &suspects, &holding);
        }
        Ok(is_done)
    }

    fn apply(&mut self, pred: PredId, suspects: &Rows, holding: &Rows) {
        let relation = &mut self.db.relations[pred.index()];
        let mut delta = Delta::new(suspects.width());
        for row in each(holding).filter(|row| relation.rows.find(row).is_none()) {
            delta.added.insert(row);
        }
        for row in each(suspects).filter(|row| holding.find(row).is_none() && relation.rows.find(row).is_some()) {
            delta.removed.insert(row);
        }
        if !delta.is_empty() {
            relation.reopen(&self.db.tuning);
            each(&delta.added).for_each(|row| relation.add_possible(row, true, true));
            self.deltas.insert(pred, delta);
        }
    }

    /// The rows that may have changed, and those of them that hold now.
    fn plain(&mut self, rules: &[&Rule], written: &Delta, facts: Option<&FactTable>) -> Result<(Rows, Rows)> {
        let (mut suspects, mut holding) = (written.removed.clone(), written.added.clone());
        rules.iter().try_for_each(|rule| self.affected(rule, head_args(rule), &mut suspects))?;
        rules.iter().try_for_each(|rule| self.derive(rule, &suspects, &mut holding))?;
        add_given(facts, &suspects, &mut holding);
        Ok((suspects, holding))
    }

    /// Adds those of the suspects that the rule derives now.
    pub fn derive(&mut self, rule: &Rule, suspects: &Rows, holding: &mut Rows) -> Result<()> {
        let (plan, mut join) = (plan(rule, head_args(rule), None, self.db), Join::default());
        for row in each(suspects) {
            join.start(&plan, row, self.db);
            if holding.find(row).is_none() && self.next_holding(rule, &mut join)? {
                holding.insert(row);
            }
        }
        Ok(())
    }

    /// The same for an aggregate, which is computed afresh for each key that may have changed.
    fn aggregate(&mut self, pred: PredId, aggregate: Aggregate, rules: &[&Rule]) -> Result<(Rows, Rows)> {
        let width = self.program.pred(pred).arity - 1;
        let (mut keys, mut suspects, mut holding) = (Rows::new(width), Rows::new(width + 1), Rows::new(width + 1));
        self.deltas
            .get(&aggregate.elements)
            .into_iter()
            .flat_map(Delta::rows)
            .for_each(|row| _ = keys.insert(&row[..width]));
        rules.iter().try_for_each(|rule| self.affected(rule, &head_args(rule)[..width], &mut keys))?;
        let (mut join, mut row) = (Join::default(), Vec::new());
        for rule in rules {
            let (args, plan) = (head_args(rule), plan(rule, &head_args(rule)[..width], None, self.db));
            for key in each(&keys) {
                let old = self.db.group(pred, View::All, key).to_vec();
                old.into_iter().for_each(|old| _ = suspects.insert(self.db.relation(pred).rows.get(old)));
                let value = self.total(aggregate, key, rule)?;
                join.start(&plan, key, self.db);
                while self.next_holding(rule, &mut join)? {
                    self.db.instantiate(&args[..width + usize::from(!aggregate.generates)], &join.slots, &mut row);
                    row.extend(aggregate.generates.then(|| value.store(&mut self.db.symbols)));
                    let symbols = &self.db.symbols;
                    if aggregate.comparison.holds(total::order(value, total::operand(row[width], symbols), symbols)) {
                        holding.insert(&row);
                    }
                }
            }
        }
        Ok((suspects, holding))
    }

    fn total(&mut self, aggregate: Aggregate, key: &[Symbol], rule: &Rule) -> Result<Operand> {
        let (rows, mut value) =
            (self.db.group(aggregate.elements, View::All, key).to_vec(), total::empty(aggregate.function));
        self.db.pay(rows.len() as u64 / 4, rule.span)?;
        for row in rows {
            let cells = self.db.relation(aggregate.elements).rows.get(row);
            if !self.is_removed(aggregate.elements, cells) {
                match total::add(aggregate.function, value, cells[key.len()], &self.db.symbols, rule.span) {
                    Ok(next) => value = next,
                    Err(fault) => self.db.fault(fault, true)?,
                }
            }
        }
        Ok(value)
    }

    /// Adds the values of these terms in each instance, old or new, that has an atom which has changed.
    fn affected(&mut self, rule: &Rule, terms: &[Expr], found: &mut Rows) -> Result<()> {
        for (place, atom) in rule.body.atoms().enumerate() {
            for changed in self.deltas.get(&atom.pred).into_iter().flat_map(|delta| [&delta.added, &delta.removed]) {
                reach((rule, place), changed, terms, found, self.db)?;
            }
        }
        Ok(())
    }

    /// Runs to the next instance whose body holds now.
    fn next_holding(&mut self, rule: &Rule, join: &mut Join) -> Result<bool> {
        let mut cells = Vec::new();
        while join.next(self.db)? {
            let is_gone =
                |(atom, &row): (&Atom, &u32)| self.is_removed(atom.pred, self.db.relation(atom.pred).rows.get(row));
            if !rule.body.positive.iter().zip(&join.rows).any(is_gone)
                && rule.body.negative.iter().all(|negative| {
                    let pred = negative.atom.pred;
                    self.db.instantiate(&negative.atom.args, &join.slots, &mut cells);
                    negative.twice == (self.db.find(pred, &cells).is_some() && !self.is_removed(pred, &cells))
                })
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn is_removed(&self, pred: PredId, cells: &[Symbol]) -> bool {
        self.deltas.get(&pred).is_some_and(|delta| delta.removed.find(cells).is_some())
    }
}

/// Adds the values of these terms in each instance of a rule, old or new, that has one of the rows at a place.
pub(super) fn reach(
    (rule, place): (&Rule, usize),
    rows: &Rows,
    terms: &[Expr],
    found: &mut Rows,
    db: &mut Database,
) -> Result<()> {
    let Some(atom) = rule.body.atoms().nth(place).filter(|_| rows.len() > 0) else { return Ok(()) };
    let (plan, mut join, mut row) = (plan(rule, &atom.args, Some(place), db), Join::default(), Vec::new());
    for changed in each(rows) {
        join.start(&plan, changed, db);
        while join.next(db)? {
            db.instantiate(terms, &join.slots, &mut row);
            db.meter.work += if found.insert(&row).1 { ROW_WORK } else { 0 };
        }
    }
    Ok(())
}

/// The join of a rule's positive atoms, given the values of some terms. These are the atom at a place, or else the
/// head's, and then each match is found, since any may have a row that is gone.
fn plan(rule: &Rule, seed: &[Expr], place: Option<usize>, db: &mut Database) -> Arc<Plan> {
    let atoms = rule.body.positive.iter().enumerate().filter(|atom| Some(atom.0) != place);
    let atoms =
        atoms.map(|(output, atom)| Premise::Atom(Match { distinct: place.is_none(), ..Match::possible(atom, output) }));
    let premises = rule.body.builtins.iter().cloned().map(Premise::Builtin).chain(atoms).collect();
    let faults = if place.is_some() { Faults::All } else { Faults::Overflows };
    Planner::new(premises, rule.slots, rule.span, db).brief().seeded(seed).finish(None, faults)
}

/// Adds those of the suspects that are written as facts.
pub(super) fn add_given(facts: Option<&FactTable>, suspects: &Rows, holding: &mut Rows) {
    if each(suspects).any(|row| holding.find(row).is_none()) {
        let sieve = Sieve::new(each(suspects));
        let given = rows_of(facts, suspects.width()).filter(|row| sieve.passes(row) && suspects.find(row).is_some());
        given.for_each(|row| _ = holding.insert(row));
    }
}

pub(super) fn head_args(rule: &Rule) -> &[Expr] {
    debug_assert!(matches!(rule.head, Head::Normal(_) | Head::Aggregate(_)));
    rule.head.atom().map_or(&[], |head| &head.args)
}
