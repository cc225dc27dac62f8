//! What is done with an instance once a query has found it.

use smallvec::SmallVec;

use super::Lazy;
use super::rules::Purpose;
use crate::compile::{Head, PredId, Rule, Values};
use crate::error::Result;
use crate::ground::query::Join;
use crate::ground::{AtomRef, Status, World};
use crate::solve::Lit;
use crate::symbol::Symbol;

/// An implicit choice whose falsity a directive reads gets at most this many atoms before they are needed.
const MOST_NAMED_AHEAD: u32 = 1 << 20;

pub(super) type Lits = SmallVec<[Lit; 8]>;

/// The state of a negative body.
pub(crate) enum Gate {
    /// With its literals, negated.
    Holds(Lits),
    /// With a literal of it that is false.
    Blocked(Lit),
    Undecided(Lit),
}

/// The negated literals of the positive atoms that are not facts, but for one.
#[inline]
pub(super) fn positives(rule: &Rule, join: &Join, except: Option<usize>, world: &World) -> Lits {
    let mut lits = Lits::new();
    for (place, (atom, &row)) in rule.body.positive.iter().zip(&join.rows).enumerate() {
        let lit = world.db.relation(atom.pred).lit(row);
        if lit != Lit::TRUE && except != Some(place) {
            lits.push(!lit);
        }
    }
    lits
}

impl Lazy {
    /// Runs a query to its end, or to a conflict. After an error it can be taken up again.
    pub(super) fn drain(
        &mut self,
        rule: &Rule,
        number: usize,
        purpose: Purpose,
        join: &mut Join,
        world: &mut World,
    ) -> Result<()> {
        while world.search.trail.conflict().is_none() {
            if self.running != super::Running::Matched && !join.next(&mut world.db)? {
                break;
            }
            self.running = super::Running::Matched;
            world.efforts[number].instances += 1;
            match (purpose, &rule.head) {
                (Purpose::Propagate(unit), _) => {
                    let last = unit.map_or(Lit::TRUE, |unit| {
                        world.db.relation(rule.body.positive[unit].pred).lit(join.rows[unit])
                    });
                    if !world.search.trail.is_false(last) {
                        let others = positives(rule, join, unit, world);
                        world.search.trail.imply(!last, &others);
                    }
                }
                (Purpose::Name, Head::Choice(head)) if world.db.relation(head.pred).rows.len() < MOST_NAMED_AHEAD => {
                    world.db.instantiate(&head.args, &join.slots, &mut self.row);
                    let atom = world.name(head.pred, &self.row, false);
                    self.refute(atom, world)?;
                }
                (Purpose::Name, _) => break,
                (_, Head::Aggregate(head)) => {
                    let context = world.db.relation(rule.body.positive[0].pred).lit(join.rows[0]);
                    self.count(head, &join.slots, context, world)?;
                }
                _ => self.instantiate(rule, join, world)?,
            }
            self.running = super::Running::Searching;
            self.weigh(world)?;
        }
        Ok(())
    }

    /// Handles an instance whose positive body is derived.
    #[inline]
    fn instantiate(&mut self, rule: &Rule, join: &Join, world: &mut World) -> Result<()> {
        let Some(head) = rule.head.atom() else {
            let mut clause = positives(rule, join, None, world);
            match self.gate(rule, &join.slots, world)? {
                Gate::Holds(lits) => world.search.trail.fail(clause.into_iter().chain(lits)),
                Gate::Undecided(gate) => world.search.trail.imply(!gate, &std::mem::take(&mut clause)),
                Gate::Blocked(_) => {}
            }
            return Ok(());
        };
        let (is_open, passive) = (world.db.relation(head.pred).status == Status::Open, self.is_passive(head.pred));
        let gate =
            if rule.body.negative.is_empty() { Gate::Holds(Lits::new()) } else { self.gate(rule, &join.slots, world)? };
        if let Gate::Blocked(_) = gate {
            return Ok(());
        }
        world.db.instantiate(&head.args, &join.slots, &mut self.row);
        let atom =
            if is_open { Some(world.name(head.pred, &self.row, passive)) } else { world.db.find(head.pred, &self.row) };
        let Some(atom) = atom.filter(|atom| world.db.relation(atom.pred).value(atom.row) != Values::T) else {
            return Ok(());
        };
        let (lit, mut clause) = (world.db.lit(atom), positives(rule, join, None, world));
        match gate {
            Gate::Holds(lits) => {
                clause.extend_from_slice(&lits);
                self.derive(atom, &clause, world)?;
            }
            Gate::Undecided(gate) if world.search.trail.is_false(lit) => {
                clause.push(lit);
                world.search.trail.imply(!gate, &clause);
            }
            Gate::Undecided(gate) => {
                let rank = is_open.then(|| world.program.stratum_of[head.pred.index()]);
                world.search.order.activate(gate.var());
                self.waiting.add(atom, lit, gate, &clause, rank);
            }
            Gate::Blocked(_) => {}
        }
        Ok(())
    }

    pub(super) fn is_passive(&self, pred: PredId) -> bool {
        !self.rules.traits[pred.index()].has_choice
    }

    /// Evaluates the negative body of an instance, naming its atoms.
    pub fn gate(&mut self, rule: &Rule, slots: &[Symbol], world: &mut World) -> Result<Gate> {
        let (mut lits, mut row) = (Lits::new(), std::mem::take(&mut self.row));
        for negative in &rule.body.negative {
            if !world.db.relation(negative.atom.pred).is_facts() {
                world.db.instantiate(&negative.atom.args, slots, &mut row);
                let lit = self.literal(negative.atom.pred, &row, world)?.with(negative.twice);
                if world.search.trail.is_false(lit) {
                    self.row = row;
                    return Ok(Gate::Blocked(lit));
                }
                lits.push(lit);
            }
        }
        self.row = row;
        if lits.iter().all(|&lit| world.search.trail.is_true(lit)) {
            lits.iter_mut().for_each(|lit| *lit = !*lit);
            return Ok(Gate::Holds(lits));
        }
        let gate = if let [only] = *lits { only } else { world.gates.all(lits, &mut world.search) };
        Ok(match gate {
            _ if world.search.trail.is_true(gate) => Gate::Holds(Lits::from_slice(&[!gate])),
            _ if world.search.trail.is_false(gate) => Gate::Blocked(gate),
            _ => Gate::Undecided(gate),
        })
    }

    /// The literal of any atom. One of an open predicate is named, or else ruled out if no rule could ever derive it.
    pub fn literal(&mut self, pred: PredId, args: &[Symbol], world: &mut World) -> Result<Lit> {
        Ok(self.resolve(pred, args, world)?.map_or(Lit::FALSE, |atom| world.db.lit(atom)))
    }

    /// The row of an atom, which it gets now if its predicate is open.
    pub fn resolve(&mut self, pred: PredId, args: &[Symbol], world: &mut World) -> Result<Option<AtomRef>> {
        let found = world.db.find(pred, args);
        if found.is_some() || world.db.relation(pred).status != Status::Open {
            return Ok(found);
        }
        let is_possible = self.is_possible(pred, args, world)?;
        Ok(Some(if is_possible { world.name(pred, args, self.is_passive(pred)) } else { world.rule_out(pred, args) }))
    }
}
