//! Updating the relations of facts after some facts of the program have changed (incremental view maintenance).
//!
//! Stratum by stratum, the rows that have come or gone lead to the heads that may have, and each of those is derived
//! afresh. Rows that are gone stay in their relations until the end, so that joins still find what rested on them. A
//! stratum with too many changes is left to be evaluated again, and so is all that reads it.

use std::sync::Arc;

use super::delta::{Delta, Deltas, each, rows_of};
use crate::error::{ErrorKind, Result};
use crate::join::{Faults, Join, Match, Plan, Planner, Premise};
use crate::program::{Aggregate, Atom, Compiled, Expr, FactTable, Head, Operand, PredId, Role, Rule, Stratum, total};
use crate::store::{Database, Relation, Rows, View};
use crate::symbol::{Sieve, Symbol};

/// The work that an update may take, beside one unit for each row of the relations.
const LEAST_ALLOWANCE: u64 = 10_000;
/// What a row that may have changed counts for.
const ROW_WORK: u64 = 16;

/// Gives the changes, if every relation could be updated. A limit ends it with the relations that are done.
pub(crate) fn update_outdated(program: &Compiled, db: &mut Database) -> Result<Option<Deltas>> {
    let mut outdated = std::mem::take(&mut db.outdated);
    if outdated.is_empty() {
        return Ok(Some(Deltas::default()));
    }
    let waiting: Vec<PredId> = outdated.keys().copied().collect();
    let allowance = LEAST_ALLOWANCE + outdated.values().map(|old| u64::from(old.relation.rows.len())).sum::<u64>();
    let mut update = Update { program, db, deltas: Deltas::default(), most: (allowance / ROW_WORK) as u32 };
    update.db.meter.allow(Some(allowance));
    let result = program.strata.iter().try_for_each(|stratum| {
        let taken = stratum.preds.iter().map(|pred| outdated.remove(pred));
        let Some(taken) = taken.collect::<Option<Vec<_>>>() else { return Ok(()) };
        let mut facts = Vec::new();
        for (&pred, old) in stratum.preds.iter().zip(taken) {
            *update.db.relation_mut(pred) = old.relation;
            facts.push(old.facts);
        }
        let is_done = update.stratum(stratum, &facts);
        if !matches!(is_done, Ok(true)) {
            stratum
                .preds
                .iter()
                .for_each(|&pred| *update.db.relation_mut(pred) = Relation::new(program.pred(pred).arity));
        }
        // Whether an overflow counts is for the evaluation to say.
        is_done.map(drop).or_else(|error| if error.kind() == ErrorKind::Overflow { Ok(()) } else { Err(error) })
    });
    let deltas = update.deltas;
    for (pred, delta) in &deltas {
        each(&delta.removed).for_each(|row| db.relations[pred.index()].remove(row, &db.symbols));
    }
    db.meter.allow(None);
    result.map(|()| waiting.iter().all(|&pred| db.relation(pred).is_deterministic).then_some(deltas))
}

pub(super) struct Update<'a> {
    pub program: &'a Compiled,
    pub db: &'a mut Database,
    /// Of the relations that are done and have changed.
    pub deltas: Deltas,
    /// The rows of facts that may change.
    most: u32,
}

impl Update<'_> {
    /// Tells whether the stratum is up to date afterwards. `facts` are those that its predicates had.
    fn stratum(&mut self, stratum: &Stratum, facts: &[Option<Arc<FactTable>>]) -> Result<bool> {
        let program = self.program;
        let rules: Vec<&Rule> = stratum.rules.iter().map(|&rule| &program.rules[rule]).collect();
        let read: Vec<PredId> = rules.iter().flat_map(|rule| program.read_by(rule)).collect();
        let table = |pred: PredId| program.facts.get(&pred);
        if !read.iter().all(|&pred| self.db.relation(pred).is_deterministic && self.db.relation(pred).is_facts()) {
            return Ok(false);
        } else if stratum
            .preds
            .iter()
            .zip(facts)
            .all(|(&pred, old)| table(pred).map(Arc::as_ptr) == old.as_ref().map(Arc::as_ptr))
            && !read.iter().any(|pred| self.deltas.contains_key(pred))
        {
            return Ok(true);
        }
        let mut written = Deltas::default();
        for (&pred, old) in stratum.preds.iter().zip(facts) {
            let tables = [old.as_deref(), table(pred).map(Arc::as_ref)];
            let Some(delta) = Delta::between(tables, program.pred(pred).arity, self.most) else { return Ok(false) };
            written.insert(pred, delta);
        }
        if read.iter().any(|pred| stratum.preds.contains(pred)) {
            return self.recursive(&rules, &written);
        }
        let pred = stratum.preds[0];
        let (suspects, holding) = match program.pred(pred).role {
            Role::Aggregate(aggregate) => self.aggregate(pred, aggregate, &rules)?,
            _ => self.plain(&rules, &written[&pred], table(pred).map(Arc::as_ref))?,
        };
        if self.db.meter.is_within_allowance() {
            self.apply(pred, &suspects, &holding);
        }
        Ok(self.db.meter.is_within_allowance())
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
