//! Adding all instances of a rule on closed predicates to the ground program.

use std::ops::Range;
use std::time::Instant;

use super::program::{GroundProgram, Instance, Kind, Premise, TRUE};
use super::repetition::{all_rows, old_rows, windows};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::policy::{Due, Effort, INSTANCE_WORK};
use crate::join::{Faults, Join, Match, Planner, rule_outputs, rule_premises};
use crate::program::{Head, Mark, Rule};
use crate::report::Regime;
use crate::store::{Database, Status};
use crate::symbol::Symbol;

pub(super) struct Instantiation {
    join: Join,
    /// If only instances with a new row are wanted: the places of the atoms that are yet to be the first with one.
    first_new: Option<Range<usize>>,
    is_joining: bool,
    budget: Option<u64>,
    /// The instances and premises that the ground program had before.
    before: (usize, usize),
    row: Vec<Symbol>,
    /// The row of the latest head.
    head: u32,
}

impl Instantiation {
    pub fn new(rule: &Rule, budget: Option<u64>, effort: &Effort, ground: &GroundProgram, db: &mut Database) -> Self {
        let (first_new, before) = (
            effort.is_repeated().then_some(0..rule.body.positive.len()),
            (ground.instances.len(), ground.premises.len()),
        );
        let mut instantiation =
            Self { join: Join::default(), first_new, budget, before, row: Vec::new(), head: 0, is_joining: false };
        if !effort.is_repeated() {
            instantiation.start(rule, None, db);
        }
        db.meter.allow(budget);
        instantiation
    }

    fn start(&mut self, rule: &Rule, first_new: Option<usize>, db: &mut Database) {
        let premises = rule_premises(rule, db, |place, atom| {
            let (distinct, windowed) = (!db.relation(atom.pred).is_facts(), first_new.is_some());
            Some(Match { distinct, windowed, leads: first_new == Some(place), ..Match::possible(atom, place) })
        });
        let outputs = rule_outputs(rule, db);
        self.join.start(
            &Planner::new(premises, rule.slots, rule.span, db).finish(Some(&outputs), Faults::All),
            &[],
            db,
        );
        if let Some(place) = first_new {
            self.join.windows = windows(&old_rows(rule, db), &all_rows(rule, db), place).collect();
        }
        self.is_joining = true;
    }

    /// Goes on to the next instance, and tells whether there is one.
    #[inline]
    fn next(&mut self, rule: &Rule, db: &mut Database) -> Result<bool> {
        while !(self.is_joining && self.join.next(db)?) {
            let has_new = |&place: &usize| {
                let relation = db.relation(rule.body.positive[place].pred);
                relation.rows.len() > relation.inherited
            };
            let Some(place) = self.first_new.as_mut().and_then(|places| places.find(has_new)) else { return Ok(false) };
            self.start(rule, Some(place), db);
        }
        Ok(true)
    }

    /// Adds all instances. If that takes more than the budget, it adds none, and the rule becomes lazy.
    pub fn run(
        &mut self,
        rule: &Rule,
        ground: &mut GroundProgram,
        effort: &mut Effort,
        db: &mut Database,
    ) -> Result<()> {
        let started = Instant::now();
        let result = self.add_all(rule, ground, db);
        effort.time += started.elapsed();
        let fits = match result {
            // The search may never come to the instance that overflows.
            Err(error) if error.kind() == ErrorKind::Overflow && self.budget.is_some() => false,
            result => result.map(|()| db.meter.is_within_allowance())?,
        };
        db.meter.allow(None);
        effort.needs = self.budget.filter(|_| !fits).map(|budget| self.join.extrapolate(budget));
        if !fits {
            ground.instances.truncate(self.before.0);
            ground.premises.truncate(self.before.1);
            effort.regime = Regime::Lazy;
        }
        let earlier = if let Due::New(earlier) = effort.due { earlier } else { 0 };
        effort.instances = earlier + (ground.instances.len() - self.before.0) as u64;
        Ok(())
    }

    fn add_all(&mut self, rule: &Rule, ground: &mut GroundProgram, db: &mut Database) -> Result<()> {
        while self.next(rule, db)? {
            db.meter.work += INSTANCE_WORK;
            db.record(rule, &self.join.slots);
            self.add(rule, ground, db)?;
            ground.weigh(db);
        }
        Ok(())
    }

    fn add(&mut self, rule: &Rule, ground: &mut GroundProgram, db: &mut Database) -> Result<()> {
        let (join, row) = (&self.join, &mut self.row);
        let (mut head, start) = (TRUE, ground.premises.len());
        if let Some(atom) = rule.head.atom() {
            db.instantiate(&atom.args, &join.slots, row);
            let Some(found) = db.relation(atom.pred).rows.find_after(self.head, row) else { return Ok(()) };
            (self.head, head) = (found, ground.node(atom.pred, found, db));
        }
        let kind = match &rule.head {
            Head::Constraint => Kind::Constraint,
            Head::Disjunct(_) => {
                // Even a disjunction whose body is certain needs a node of its own.
                let group = &rule.body.positive[0];
                ground.premises.push(Premise::positive(ground.offsets[group.pred.index()] + join.rows[0]));
                ground.instances.push(Instance {
                    kind: Kind::Disjunct,
                    head,
                    start: start as u32,
                    end: start as u32 + 1,
                });
                return Ok(());
            }
            _ if head == TRUE => return Ok(()),
            Head::External(_, value) => {
                db.instantiate(std::slice::from_ref(value), &join.slots, row);
                Kind::External(match db.symbols.constant(row[0]) {
                    Some("free") => None,
                    name => Some(name == Some("true")),
                })
            }
            Head::Choice(_) => Kind::Choice,
            Head::Normal(_) | Head::Aggregate(_) => Kind::Normal,
        };
        if !add_body(ground, rule, join, row, db) {
            ground.premises.truncate(start);
            return Ok(());
        }
        if ground.premises.len().max(ground.atoms.len()) >= 1 << 29 {
            return Err(
                db.blame(&Error::new(ErrorKind::SizeLimit, "the ground program has become too large"), rule.span)
            );
        }
        let end = if matches!(kind, Kind::External(_)) { start } else { ground.premises.len() };
        ground.instances.push(Instance { kind, head, start: start as u32, end: end as u32 });
        Ok(())
    }
}

/// Appends the premises that are not certain. Tells whether the body can hold.
fn add_body(ground: &mut GroundProgram, rule: &Rule, join: &Join, row: &mut Vec<Symbol>, db: &mut Database) -> bool {
    for (atom, &row) in rule.body.positive.iter().zip(&join.rows) {
        let node = ground.premise_node(atom.pred, row, db);
        ground.premises.extend((node != TRUE).then_some(Premise::positive(node)));
    }
    for negative in &rule.body.negative {
        let (pred, status) = (negative.atom.pred, db.relation(negative.atom.pred).status);
        if status == Status::Facts {
            continue;
        }
        db.instantiate(&negative.atom.args, &join.slots, row);
        if ground.test_pred == Some(pred) {
            let test = (row[0] != Mark::TRUE).then(|| ground.test_node(row[0]));
            ground.premises.extend(test.map(|node| Premise::negative(node, true)));
            continue;
        }
        let node = match status {
            Status::Open => Some(ground.open_node(pred, row, db)),
            _ => db.find(pred, row).map(|atom| ground.premise_node(pred, atom.row, db)),
        };
        match node {
            None | Some(TRUE) if node.is_some() != negative.twice => return false,
            None | Some(TRUE) => {}
            Some(node) => ground.premises.push(Premise::negative(node, negative.twice)),
        }
    }
    true
}
