//! Atoms that are true but not derived: finding a way to derive one, or the reason why there is none.
//!
//! The search works on *patterns*, atoms of which only some arguments are given, so that it covers instances that do
//! not exist yet (after Bogaerts and Weinzierl). To explain a pattern, each of its rules is joined over the derived
//! atoms. Wherever the join looks for a positive atom, the underived atoms that would have done are another pattern.
//! Wherever it reaches an instance, that is either blocked by a false literal, or it can be fired. If none can, then
//! the underived atoms of all patterns are an unfounded set for as long as those literals are false.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::counter::derived_elements;
use super::naming::{Gate, Moment, Proposal, moment, name};
use super::probe::Prober;
use crate::cdcl::{Cdcl, Trail};
use crate::error::Result;
use crate::join::{Found, Join, Running};
use crate::limits::Stopped;
use crate::program::{Compiled, PredId, Role, Rule, Values};
use crate::store::{AtomRef, Database, Lit, Status};
use crate::symbol::Symbol;

/// The patterns that a predicate may have beyond one for each of its atoms. After that one general pattern stands for
/// them all, since `p(X) :- p(X+1).` would never run out.
const SPARE_PATTERNS: u32 = 64;

type Pattern = (PredId, Vec<Option<Symbol>>);

/// The search for one goal. A limit may stop it, and it goes on if nothing has changed since.
#[derive(Default)]
struct SupportSearch {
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
    join: Join,
}

impl SupportSearch {
    fn add(&mut self, pred: PredId, given: &[Option<Symbol>], db: &Database) {
        let count = self.counts.entry(pred).or_default();
        let is_general = *count > SPARE_PATTERNS + db.relation(pred).rows.len();
        let pattern = (pred, given.iter().map(|column| column.filter(|_| !is_general)).collect());
        if self.seen.insert(pattern.clone()) {
            *count += 1;
            self.todo.push_back(pattern);
        }
    }

    fn run(
        &mut self,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<Option<Proposal>> {
        while !self.rules.is_empty() || !self.todo.is_empty() {
            db.pay(8, Default::default())?;
            let proposal = match self.rules.front() {
                Some(&rule) => self.join_rule(rule as usize, prober, program, db, cdcl)?,
                None => self.take_pattern(prober, db, &cdcl.trail),
            };
            if proposal.is_some() {
                return Ok(proposal);
            }
        }
        while let Some(&pred) = self.refused.front() {
            let arity = program.pred(pred).arity;
            let atom = name(pred, &self.refused_args.make_contiguous()[..arity], false, db, cdcl);
            prober.refute(atom, program, db, cdcl)?;
            self.clause.push(db.lit(atom));
            self.refused.pop_front();
            self.refused_args.drain(..arity);
        }
        cdcl.add_learned(&self.clause, 3);
        Ok(None)
    }

    /// Settles the next pattern, or lists the rules that have to be followed for it.
    fn take_pattern(&mut self, prober: &Prober, db: &mut Database, trail: &Trail) -> Option<Proposal> {
        let (pred, given) = self.todo.pop_front()?;
        let seed: Vec<Symbol> = given.iter().flatten().copied().collect();
        let is_ground = seed.len() == given.len();
        let row = is_ground.then(|| db.find(pred, &seed)).flatten().map(|atom| atom.row);
        let relation = db.relation(pred);
        if row.is_some_and(|row| relation.value(row) == Values::T)
            || is_ground && row.is_none() && relation.status != Status::Open
        {
            return None;
        }
        if let Some(lit) = row.map(|row| relation.lit(row)).filter(|&lit| trail.is_false(lit)) {
            self.clause.push(lit);
        } else if !prober.triggers.traits[pred.index()].tracked {
            return self.closed_candidate(pred, &given, row, db, trail);
        } else if is_ground {
            self.rules.extend(prober.triggers.by_head.matching(pred, &seed));
        } else {
            self.rules.extend(prober.triggers.by_head.all(pred));
        }
        self.given = given;
        None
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
            let seed: Vec<Symbol> = self.given.iter().flatten().copied().collect();
            self.join.start(prober.triggers.explanation(rule, &self.given, program, db), &seed, db);
            self.running = Running::Searching;
        }
        loop {
            match if self.running == Running::Matched { Found::Match } else { self.join.run(db)? } {
                Found::Visit(pred) => self.add(pred, &self.join.visited.clone(), db),
                Found::Match => {
                    self.running = Running::Matched;
                    if let Some(proposal) = self.examine(&program.rules[rule], prober, program, db, cdcl)? {
                        return Ok(Some(proposal));
                    }
                    self.running = Running::Searching;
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
                self.add(aggregate.elements, &given, db);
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

    /// For a closed predicate whose true atoms all count as derived: an atom of the pattern that is still unassigned.
    fn closed_candidate(
        &mut self,
        pred: PredId,
        given: &[Option<Symbol>],
        row: Option<u32>,

        db: &mut Database,
        trail: &Trail,
    ) -> Option<Proposal> {
        let rows = row.map_or_else(|| db.matching(pred, given).to_vec(), |row| vec![row]);
        db.meter.work += rows.len() as u64;
        for atom in rows.into_iter().map(|row| AtomRef { pred, row }) {
            let lit = db.lit(atom);
            if trail.is_false(lit) {
                self.clause.push(lit);
            } else if db.relation(pred).value(atom.row) != Values::T {
                return Some(Proposal { lit, atom: Some(atom), value: true });
            }
        }
        None
    }
}

#[derive(Default)]
pub(super) struct Justifier {
    stopped: Stopped<Moment, AtomRef, SupportSearch>,
}

impl Justifier {
    pub fn justify(
        &mut self,
        goal: AtomRef,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<Option<Proposal>> {
        let mut search = self.stopped.take(moment(db, &cdcl.trail), || goal).unwrap_or_else(|| {
            let mut search = SupportSearch { clause: vec![!db.lit(goal)], ..SupportSearch::default() };
            search.add(goal.pred, &db.args(goal).iter().copied().map(Some).collect::<Vec<_>>(), db);
            search
        });
        let found = search.run(prober, program, db, cdcl);
        if found.is_err() {
            self.stopped.keep(moment(db, &cdcl.trail), goal, search);
        }
        found
    }

    #[inline]
    pub fn undo(&mut self) {
        self.stopped.clear();
    }
}

/// The literal that makes an atom T by an applicable rule, or with `value` false blocks such a rule. Without one,
/// the atom's own literal.
pub(crate) fn decision_on(
    atom: AtomRef,
    value: bool,
    prober: &mut Prober,
    program: &Compiled,
    db: &mut Database,
    cdcl: &mut Cdcl,
) -> Result<Lit> {
    let (args, mut join) = (db.args(atom).to_vec(), Join::default());
    let given: Vec<_> = args.iter().copied().map(Some).collect();
    for number in prober.triggers.by_head.matching(atom.pred, &args).map(|number| number as usize).collect::<Vec<_>>() {
        join.start(prober.triggers.explanation(number, &given, program, db), &args, db);
        while let found @ (Found::Match | Found::Visit(_)) = join.run(db)? {
            let rule = &program.rules[number];
            match (found == Found::Match).then(|| prober.gate(rule, &join.slots, program, db, cdcl)).transpose()? {
                Some(Gate::Undecided(gate)) if !value => return Ok(!gate),
                Some(Gate::Blocked(_)) | None => {}
                Some(gate) => return Ok(Proposal::fire(atom, rule.head.is_choice(), &gate, db, cdcl).lit),
            }
        }
    }
    Ok(db.lit(atom).with(value))
}

/// Whether a rule would derive the atom if all unassigned atoms were false.
pub(crate) fn holds_by_default(
    atom: AtomRef,
    prober: &mut Prober,
    program: &Compiled,
    db: &mut Database,
    cdcl: &mut Cdcl,
) -> Result<bool> {
    let lit = decision_on(atom, true, prober, program, db, cdcl)?;
    Ok(lit != db.lit(atom) && !lit.is_positive())
}
