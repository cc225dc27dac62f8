//! Atoms that are true but not derived: finding a way to derive one, or the reason why there is none.
//!
//! The search works on *patterns*, atoms of which only some arguments are given, so that it covers instances that do
//! not exist yet (after Bogaerts and Weinzierl). To explain a pattern, each of its rules is joined over the derived
//! atoms. Wherever the join looks for a positive atom, the underived atoms that would have done are another pattern.
//! Wherever it reaches an instance, that is either blocked by a false literal, or it can be fired. If none can, then
//! the underived atoms of all patterns are an unfounded set for as long as those literals are false.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::counter::derived_elements;
use super::instance::Gate;
use super::{Lazy, Moment, Proposal, Running};
use crate::compile::{PredId, Role, Rule, Values};
use crate::error::Result;
use crate::ground::query::{Found, Join};
use crate::ground::{AtomRef, Status, World};
use crate::solve::Lit;
use crate::symbol::Symbol;

/// The patterns that a predicate may have beyond one for each of its atoms. After that one general pattern stands for
/// them all, since `p(X) :- p(X+1).` would never run out.
const SPARE_PATTERNS: u32 = 64;

type Pattern = (PredId, Vec<Option<Symbol>>);

/// The search for one goal. A limit may stop it, and it goes on if nothing has changed since.
#[derive(Default)]
pub(super) struct Inquiry {
    moment: Moment,
    todo: VecDeque<Pattern>,
    seen: FxHashSet<Pattern>,
    counts: FxHashMap<PredId, u32>,
    /// The false literals that block instances.
    clause: Vec<Lit>,
    /// The atoms without a row that a probe has refused. They get one only if it comes to a conflict.
    refused: VecDeque<PredId>,
    refused_args: VecDeque<Symbol>,
    /// The current pattern's columns, the rules that are left for it, and the state of the first one's join.
    given: Vec<Option<Symbol>>,
    rules: VecDeque<u32>,
    running: Running,
    join: Option<Box<Join>>,
}

impl Inquiry {
    fn add(&mut self, pred: PredId, given: &[Option<Symbol>], world: &World) {
        let count = self.counts.entry(pred).or_default();
        let is_general = *count > SPARE_PATTERNS + world.db.relation(pred).rows.len();
        let pattern = (pred, given.iter().map(|column| column.filter(|_| !is_general)).collect());
        if self.seen.insert(pattern.clone()) {
            *count += 1;
            self.todo.push_back(pattern);
        }
    }
}

impl Lazy {
    /// A decision towards deriving an atom that is M. If there is none, the trail has changed or has a conflict.
    pub(super) fn justify(&mut self, goal: AtomRef, world: &mut World) -> Result<Option<Proposal>> {
        let stopped = self.inquiry.take().filter(|inquiry| inquiry.moment == self.moment(world));
        let mut inquiry = stopped.unwrap_or_else(|| {
            let mut inquiry = Box::new(Inquiry { clause: vec![!world.db.lit(goal)], ..Inquiry::default() });
            inquiry.add(goal.pred, &world.db.args(goal).iter().copied().map(Some).collect::<Vec<_>>(), world);
            inquiry
        });
        let mut join = inquiry.join.take().or_else(|| self.joins.pop()).unwrap_or_default();
        let found = self.inquire(&mut inquiry, &mut join, world);
        if found.is_err() {
            (inquiry.moment, inquiry.join) = (self.moment(world), Some(join));
            self.inquiry = Some(inquiry);
        } else {
            self.joins.push(join);
        }
        found
    }

    fn inquire(&mut self, inquiry: &mut Inquiry, join: &mut Join, world: &mut World) -> Result<Option<Proposal>> {
        while !inquiry.rules.is_empty() || !inquiry.todo.is_empty() {
            world.db.pay(8, Default::default())?;
            let proposal = match inquiry.rules.front() {
                Some(&rule) => self.follow_rule(rule as usize, inquiry, join, world)?,
                None => self.take_pattern(inquiry, world),
            };
            if proposal.is_some() {
                return Ok(proposal);
            }
        }
        while let Some(&pred) = inquiry.refused.front() {
            let arity = world.program.pred(pred).arity;
            let atom = world.name(pred, &inquiry.refused_args.make_contiguous()[..arity], false);
            self.refute(atom, world)?;
            inquiry.clause.push(world.db.lit(atom));
            inquiry.refused.pop_front();
            inquiry.refused_args.drain(..arity);
        }
        world.search.add_learned(&inquiry.clause, 3);
        Ok(None)
    }

    /// Settles the next pattern, or lists the rules that have to be followed for it.
    fn take_pattern(&mut self, inquiry: &mut Inquiry, world: &mut World) -> Option<Proposal> {
        let (pred, given) = inquiry.todo.pop_front()?;
        let seed: Vec<Symbol> = given.iter().flatten().copied().collect();
        let is_ground = seed.len() == given.len();
        let row = is_ground.then(|| world.db.find(pred, &seed)).flatten().map(|atom| atom.row);
        let relation = world.db.relation(pred);
        if row.is_some_and(|row| relation.value(row) == Values::T)
            || is_ground && row.is_none() && relation.status != Status::Open
        {
            return None;
        }
        if let Some(lit) = row.map(|row| relation.lit(row)).filter(|&lit| world.search.trail.is_false(lit)) {
            inquiry.clause.push(lit);
        } else if !self.rules.traits[pred.index()].tracked {
            return closed_candidate(pred, &given, row, inquiry, world);
        } else if is_ground {
            inquiry.rules.extend(self.rules.by_head.matching(pred, &seed));
        } else {
            inquiry.rules.extend(self.rules.by_head.all(pred));
        }
        inquiry.given = given;
        None
    }

    /// Joins a rule for the current pattern, up to an instance that can be fired.
    fn follow_rule(
        &mut self,
        rule: usize,
        inquiry: &mut Inquiry,
        join: &mut Join,
        world: &mut World,
    ) -> Result<Option<Proposal>> {
        let program = Arc::clone(&world.program);
        if inquiry.running == Running::No {
            let seed: Vec<Symbol> = inquiry.given.iter().flatten().copied().collect();
            join.start(self.rules.explanation(rule, &inquiry.given, world), &seed, &mut world.db);
            inquiry.running = Running::Searching;
        }
        loop {
            match if inquiry.running == Running::Matched { Found::Match } else { join.run(&mut world.db)? } {
                Found::Visit(pred) => inquiry.add(pred, &join.visited, world),
                Found::Match => {
                    inquiry.running = Running::Matched;
                    if let Some(proposal) = self.examine(&program.rules[rule], join, inquiry, world)? {
                        return Ok(Some(proposal));
                    }
                    inquiry.running = Running::Searching;
                }
                _ => break,
            }
        }
        inquiry.running = Running::No;
        inquiry.rules.pop_front();
        Ok(None)
    }

    /// The literal that makes an atom T by an applicable rule, or with `value` false blocks such a rule. Without one,
    /// the atom's own literal.
    pub fn decision_on(&mut self, atom: AtomRef, value: bool, world: &mut World) -> Result<Lit> {
        let (program, args, mut join) = (Arc::clone(&world.program), world.db.args(atom).to_vec(), Join::default());
        let given: Vec<_> = args.iter().copied().map(Some).collect();
        for number in self.rules.by_head.matching(atom.pred, &args).map(|number| number as usize).collect::<Vec<_>>() {
            join.start(self.rules.explanation(number, &given, world), &args, &mut world.db);
            while let found @ (Found::Match | Found::Visit(_)) = join.run(&mut world.db)? {
                let rule = &program.rules[number];
                match (found == Found::Match).then(|| self.gate(rule, &join.slots, world)).transpose()? {
                    Some(Gate::Undecided(gate)) if !value => return Ok(!gate),
                    Some(Gate::Blocked(_)) | None => {}
                    Some(gate) => return Ok(Proposal::fire(atom, rule.head.is_choice(), &gate, world).lit),
                }
            }
        }
        Ok(world.db.lit(atom).with(value))
    }

    /// Whether a rule would derive the atom if all unassigned atoms were false.
    pub fn holds_by_default(&mut self, atom: AtomRef, world: &mut World) -> Result<bool> {
        let lit = self.decision_on(atom, true, world)?;
        Ok(lit != world.db.lit(atom) && !lit.is_positive())
    }

    /// Looks at an instance whose positive body is derived.
    fn examine(
        &mut self,
        rule: &Rule,
        join: &Join,
        inquiry: &mut Inquiry,
        world: &mut World,
    ) -> Result<Option<Proposal>> {
        let Some(head) = rule.head.atom() else { return Ok(None) };
        let mut args = Vec::new();
        if let Role::Aggregate(aggregate) = world.program.pred(head.pred).role {
            world.db.instantiate(&head.args[..head.args.len() - 1], &join.slots, &mut args);
            if !world.db.relation(aggregate.elements).is_facts() {
                let mut given: Vec<_> = args.iter().copied().map(Some).collect();
                given.resize(world.program.pred(aggregate.elements).arity, None);
                inquiry.add(aggregate.elements, &given, world);
            }
            // With fewer elements it would generate other values.
            if aggregate.generates {
                derived_elements(aggregate.elements, &args, &mut world.db, &mut inquiry.clause);
            }
            return Ok(None);
        }
        world.db.instantiate(&head.args, &join.slots, &mut args);
        let found = world.db.find(head.pred, &args);
        match found {
            Some(atom) if world.db.relation(atom.pred).value(atom.row) == Values::T => return Ok(None),
            None if world.db.relation(head.pred).status != Status::Open => return Ok(None),
            Some(atom) if self.refute(atom, world)? => {
                inquiry.clause.push(world.db.lit(atom));
                return Ok(None);
            }
            None if rule.head.is_choice() && self.probe(head.pred, &args, world)?.is_some() => {
                inquiry.refused.push_back(head.pred);
                inquiry.refused_args.extend(args);
                return Ok(None);
            }
            _ => {}
        }
        let gate = self.gate(rule, &join.slots, world)?;
        if let Gate::Blocked(lit) = gate {
            inquiry.clause.push(lit);
            return Ok(None);
        }
        let atom = found.unwrap_or_else(|| world.name(head.pred, &args, self.is_passive(head.pred)));
        let proposal = Proposal::fire(atom, rule.head.is_choice(), &gate, world);
        // A choice and its negative body may be unable to hold together.
        let is_blocked = world.search.trail.is_false(proposal.lit);
        inquiry.clause.extend(is_blocked.then_some(proposal.lit));
        Ok((!is_blocked).then_some(proposal))
    }
}

/// For a closed predicate whose true atoms all count as derived: an atom of the pattern that is still unassigned.
fn closed_candidate(
    pred: PredId,
    given: &[Option<Symbol>],
    row: Option<u32>,
    inquiry: &mut Inquiry,
    world: &mut World,
) -> Option<Proposal> {
    let rows = row.map_or_else(|| world.db.matching(pred, given).to_vec(), |row| vec![row]);
    world.db.work += rows.len() as u64;
    for atom in rows.into_iter().map(|row| AtomRef { pred, row }) {
        let lit = world.db.lit(atom);
        if world.search.trail.is_false(lit) {
            inquiry.clause.push(lit);
        } else if world.db.relation(pred).value(atom.row) != Values::T {
            return Some(Proposal { lit, atom: Some(atom), value: true });
        }
    }
    None
}
