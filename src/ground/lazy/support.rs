//! Atoms that are true but not derived: finding a way to derive one, or the reason why there is none.
//!
//! The search works on *patterns*, atoms of which only some arguments are given, so that it covers instances that do
//! not exist yet (after Bogaerts and Weinzierl). To explain a pattern, each of its rules is joined over the derived
//! atoms. Wherever the join looks for a positive atom, the underived atoms that would have done are another pattern.
//! Wherever it reaches an instance, that is either blocked by a false literal, or it can be fired. If none can, then
//! the underived atoms of all patterns are an unfounded set for as long as those literals are false.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::counter::derived_elements;
use super::naming::{Gate, Pattern, Proposal, name};
use super::probe::Prober;
use super::screen::Screen;
use crate::base::{Buffer, Lit, reserve};
use crate::cdcl::{Cdcl, Trail};
use crate::error::Result;
use crate::join::{Found, Join, Running};
use crate::program::{Compiled, PredId, Role, Rule, Values};
use crate::store::{AtomRef, Database, Status};
use crate::symbol::Symbol;

/// The patterns that a predicate may have beyond one for each of its atoms and of those that its rules read. After that one general pattern stands for
/// them all, since `p(X) :- p(X+1).` would never run out.
const SPARE_PATTERNS: u32 = 64;

/// How a search goes on.
pub(super) enum Support {
    Found(Proposal),
    /// Nothing can be fired. Unless the assignment has grown during the search, its `clause` is a nogood.
    Missing,
}

/// The search for one goal. It goes on after an instance that it has found has been fired: first with the same
/// pattern, and then again with the one that led to it, which may have become derivable.
#[derive(Default)]
pub(super) struct SupportSearch {
    /// Each with the place of the one that led to it.
    pub patterns: Buffer<(Pattern, Option<u32>)>,
    todo: VecDeque<u32>,
    current: Option<u32>,
    /// Whether it has found an instance at all, and whether the current pattern may have gained a derived atom.
    pub has_found: bool,
    has_gained: bool,
    /// Whether it passes over the rules that a [`Screen`] turns down.
    screens: bool,
    seen: FxHashSet<Pattern>,
    /// How many more patterns each predicate may have.
    spare: FxHashMap<PredId, u32>,
    /// The false literals that block instances.
    clause: Vec<Lit>,
    /// The rows of closed atoms that are left for the current pattern.
    candidates: Vec<AtomRef>,
    /// The atoms without a row that a probe has refused. They get one only if it comes to a conflict.
    refused: VecDeque<PredId>,
    refused_args: VecDeque<Symbol>,
    /// The current pattern's columns, the rules that are left for it, and the state of the first one's join.
    given: SmallVec<[Option<Symbol>; 3]>,
    rules: VecDeque<u32>,
    running: Running,
    join: Join,
}

impl SupportSearch {
    pub fn new(goal: AtomRef, screens: bool, prober: &Prober, program: &Compiled, db: &Database) -> Self {
        let mut search = Self { clause: vec![!db.lit(goal)], screens, ..Self::default() };
        search.add((goal.pred, db.args(goal).iter().copied().map(Some).collect()), prober, program, db);
        search
    }

    fn add(&mut self, mut pattern: Pattern, prober: &Prober, program: &Compiled, db: &Database) {
        let spare = self.spare.entry(pattern.0).or_insert_with(|| {
            let rules = prober.triggers.by_head.general(pattern.0).iter().map(|&rule| &program.rules[rule as usize]);
            let read = rules.flat_map(|rule| &rule.body.positive).map(|atom| atom.pred);
            SPARE_PATTERNS + read.chain([pattern.0]).map(|pred| db.relation(pred).rows.len()).max().unwrap_or(0)
        });
        if *spare == 0 {
            pattern.1.fill(None);
        }
        reserve(&mut self.seen, 1);
        if self.seen.insert(pattern.clone()) {
            *spare = spare.saturating_sub(1);
            let place = self.patterns.len() as u32;
            self.patterns.push((pattern, self.current));
            // Once a path to the goal is under way, what it needs next goes first.
            if self.has_found { self.todo.push_front(place) } else { self.todo.push_back(place) }
        }
    }

    pub fn run(
        &mut self,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<Support> {
        loop {
            db.pay(8, Default::default())?;
            let proposal = if let Some(&rule) = self.rules.front() {
                self.join_rule(rule as usize, prober, program, db, cdcl)?
            } else if let Some(atom) = self.candidates.pop() {
                self.closed_candidate(atom, db, &cdcl.trail)
            } else if let Some(place) = self.next_pattern() {
                self.take_pattern(place, prober, db, &cdcl.trail);
                None
            } else {
                return Ok(Support::Missing);
            };
            if let Some(proposal) = proposal {
                (self.has_found, self.has_gained) = (true, true);
                return Ok(Support::Found(proposal));
            }
        }
    }

    fn next_pattern(&mut self) -> Option<u32> {
        let parent = self
            .current
            .filter(|_| std::mem::take(&mut self.has_gained))
            .and_then(|place| self.patterns[place as usize].1);
        self.current = parent.or_else(|| self.todo.pop_front());
        self.current
    }

    /// Adds the nogood of a search that has found nothing.
    pub fn learn(&mut self, prober: &mut Prober, program: &Compiled, db: &mut Database, cdcl: &mut Cdcl) -> Result<()> {
        debug_assert!(!self.has_found);
        while let Some(&pred) = self.refused.front() {
            let arity = program.pred(pred).arity;
            let atom = name(pred, &self.refused_args.make_contiguous()[..arity], false, db, cdcl);
            prober.refute(atom, program, db, cdcl)?;
            self.clause.push(db.lit(atom));
            self.refused.pop_front();
            self.refused_args.drain(..arity);
        }
        cdcl.add_learned(&self.clause, 3);
        Ok(())
    }

    /// Settles a pattern, or lists the rules or the closed atoms that have to be looked at for it.
    fn take_pattern(&mut self, place: u32, prober: &Prober, db: &mut Database, trail: &Trail) {
        let (pred, given) = self.patterns[place as usize].0.clone();
        let seed: SmallVec<[Symbol; 4]> = given.iter().flatten().copied().collect();
        let is_ground = seed.len() == given.len();
        let atom = is_ground.then(|| db.find(pred, &seed)).flatten();
        if atom.is_some_and(|atom| db.value(atom) == Values::T) {
            self.has_gained = self.has_found;
        } else if let Some(lit) = atom.map(|atom| db.lit(atom)).filter(|&lit| trail.is_false(lit)) {
            self.clause.push(lit);
        } else if is_ground && atom.is_none() && db.relation(pred).status != Status::Open {
        } else if !prober.triggers.traits[pred.index()].tracked {
            let rows = if is_ground { &[] } else { db.matching(pred, &given) };
            self.candidates.extend(rows.iter().rev().map(|&row| AtomRef { pred, row }).chain(atom));
        } else if is_ground {
            self.rules.extend(prober.triggers.by_head.matching(pred, &seed));
        } else {
            self.rules.extend(prober.triggers.by_head.all(pred));
        }
        self.given = given;
    }

    /// Joins a rule for the current pattern, up to an instance that can be fired.
    fn join_rule(
        &mut self,
        rule: usize,

        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<Option<Proposal>> {
        if self.running == Running::No {
            if self.screens
                && !Screen::new(&prober.triggers.by_head, program, db).may_derive(&program.rules[rule], &self.given)
            {
                self.rules.pop_front();
                return Ok(None);
            }
            let seed: Vec<Symbol> = self.given.iter().flatten().copied().collect();
            self.join.start(prober.triggers.explanation(rule, &self.given, Values::T, program, db), &seed, db);
            self.running = Running::Searching;
        }
        loop {
            match if self.running == Running::Matched { Found::Match } else { self.join.run(db)? } {
                Found::Visit(pred) => self.add((pred, self.join.visited.as_slice().into()), prober, program, db),
                Found::Match => {
                    self.running = Running::Matched;
                    let proposal = self.examine(&program.rules[rule], prober, program, db, cdcl)?;
                    self.running = Running::Searching;
                    if proposal.is_some() {
                        return Ok(proposal);
                    }
                }
                _ => break,
            }
        }
        self.running = Running::No;
        self.rules.pop_front();
        Ok(None)
    }

    /// Looks at an instance whose positive body is derived.
    fn examine(
        &mut self,
        rule: &Rule,

        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<Option<Proposal>> {
        let Some(head) = rule.head.atom() else { return Ok(None) };
        let mut args = Vec::new();
        if let Role::Aggregate(aggregate) = program.pred(head.pred).role {
            db.instantiate(&head.args[..head.args.len() - 1], &self.join.slots, &mut args);
            if !db.relation(aggregate.elements).is_facts() {
                let mut given: Vec<_> = args.iter().copied().map(Some).collect();
                given.resize(program.pred(aggregate.elements).arity, None);
                self.add((aggregate.elements, given.into()), prober, program, db);
            }
            // With fewer elements it would generate other values.
            if aggregate.generates {
                derived_elements(aggregate.elements, &args, db, &mut self.clause);
            }
            return Ok(None);
        }
        db.instantiate(&head.args, &self.join.slots, &mut args);
        let found = db.find(head.pred, &args);
        match found {
            Some(atom) if db.relation(atom.pred).value(atom.row) == Values::T => return Ok(None),
            None if db.relation(head.pred).status != Status::Open => return Ok(None),
            Some(atom) if prober.refute(atom, program, db, cdcl)? => {
                self.clause.push(db.lit(atom));
                return Ok(None);
            }
            None if rule.head.is_choice() && prober.probe(head.pred, &args, program, db, cdcl)?.is_some() => {
                self.refused.push_back(head.pred);
                self.refused_args.extend(args);
                return Ok(None);
            }
            _ => {}
        }
        let gate = prober.gate(rule, &self.join.slots, program, db, cdcl)?;
        if let Gate::Blocked(lit) = gate {
            self.clause.push(lit);
            return Ok(None);
        }
        let atom = found.unwrap_or_else(|| name(head.pred, &args, prober.triggers.is_passive(head.pred), db, cdcl));
        let proposal = Proposal::fire(atom, rule.head.is_choice(), &gate, db, cdcl);
        // A choice and its negative body may be unable to hold together.
        let is_blocked = cdcl.trail.is_false(proposal.lit);
        self.clause.extend(is_blocked.then_some(proposal.lit));
        Ok((!is_blocked).then_some(proposal))
    }

    /// For a closed predicate whose true atoms all count as derived: the atom, if it is still unassigned.
    fn closed_candidate(&mut self, atom: AtomRef, db: &Database, trail: &Trail) -> Option<Proposal> {
        let lit = db.lit(atom);
        self.clause.extend(trail.is_false(lit).then_some(lit));
        (!trail.is_false(lit) && db.value(atom) != Values::T).then_some(Proposal { lit, atom: Some(atom), value: true })
    }
}
