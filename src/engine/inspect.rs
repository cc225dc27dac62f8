//! What a host does between two steps: it reads values, decides atoms, and changes and debugs the directives.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::path::Origin;
use super::walk::{Next, Walk};
use super::{Engine, Session, Stage};
use crate::compile::{Meter, Role, Values};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::Status;
use crate::ground::lazy::Proposal;
use crate::heuristic::Pick;
use crate::report::{Cause, Decision, DirectiveId, DirectiveStatistics, Obstacle, RuleStatistics, Value};
use crate::symbol::term::Term;
use crate::syntax::Limits;
use crate::syntax::ast::StatementKind;

impl Walk {
    pub(super) fn cause(&self, pick: Pick) -> Cause {
        let directive = &self.world.program.directives[pick.directive];
        Cause {
            directive: directive.id,
            location: self.world.program.sources.location(directive.span),
            weight: pick.weight,
            level: pick.level,
        }
    }

    /// A decision as the host sees it, unless it is on no atom of the program.
    pub(super) fn decision(&self, proposal: Proposal, pick: Option<Pick>) -> Option<Decision> {
        let world = &self.world;
        let sharing = world.atoms_of(proposal.lit.var()).map(|atom| (atom, world.db.lit(atom) == proposal.lit));
        let mut candidates = proposal.atom.map(|atom| (atom, proposal.value)).into_iter().chain(sharing);
        let (atom, value) =
            candidates.find_map(|(atom, value)| Some((world.term(atom.pred, world.db.args(atom))?, value)))?;
        Some(Decision { atom, value, cause: pick.map(|pick| self.cause(pick)) })
    }

    /// Lets the rules of dormant predicates run, if the atom is of one. Without an atom, if a directive reads one.
    pub(super) fn wake(&mut self, atom: Option<&Term>, session: &mut Session) -> Result<()> {
        let located = atom.map(|atom| self.locate(atom)).transpose()?.flatten().map(|found| found.0);
        let program = Arc::get_mut(&mut self.world.program).expect("only the world keeps the program");
        let read = program.directives.iter().filter(|_| atom.is_none()).flat_map(crate::compile::Directive::preds);
        if read.chain(located).any(|pred| program.pred(pred).is_dormant) {
            program.preds.iter_mut().for_each(|pred| pred.is_dormant = false);
            self.attend(session);
        }
        Ok(())
    }

    fn value(&mut self, atom: &Term) -> Result<Values> {
        let Some((pred, args)) = self.locate(atom)? else { return Ok(Values::F) };
        if let Some(atom) = self.world.db.find(pred, &args) {
            // After a conflict the rows may lag behind the trail.
            let (lit, value) = (self.world.db.lit(atom), self.world.db.relation(pred).value(atom.row));
            let is_at_model = matches!(self.next, Some(Next::Leave));
            return Ok(match value {
                // Only waking a dormant predicate leaves anything unassigned in an answer set.
                _ if is_at_model && self.world.search.trail.is_unassigned(lit) => {
                    if self.lazy.holds_by_default(atom, &mut self.world)? { Values::T } else { Values::F }
                }
                _ if self.world.search.trail.is_false(lit) => Values::F,
                Values::UNASSIGNED if self.world.search.trail.is_true(lit) => Values::M,
                value => value,
            });
        }
        let is_open = self.world.db.relation(pred).status == Status::Open && !matches!(self.next, Some(Next::Leave));
        Ok(if is_open && self.lazy.is_possible(pred, &args, &mut self.world)? { Values::UNASSIGNED } else { Values::F })
    }
}

impl Engine {
    /// The walk, with every predicate observed and propagation complete.
    fn inspected(&mut self, atom: Option<&Term>) -> Result<(&mut Walk, &mut Session)> {
        let (walk, session) = self.ready()?;
        walk.wake(atom, session)?;
        if !std::mem::replace(&mut session.is_inspected, true) {
            walk.attend(session);
        }
        if !matches!(walk.settle(session)?, Next::Conflict) {
            walk.lazy.propagate(&mut walk.world)?;
        }
        Ok((walk, session))
    }

    pub fn value(&mut self, atom: &Term) -> Result<Value> {
        Ok(match self.inspected(Some(atom))?.0.value(atom)? {
            Values::T => Value::True,
            Values::M => Value::MustBeTrue,
            Values::F => Value::False,
            _ => Value::Unassigned,
        })
    }

    pub fn decide(&mut self, term: &Term, value: bool) -> Result<()> {
        let refuse = |reason: &str| {
            Err(Error::new(ErrorKind::InvalidState, format!("`{term}` cannot be decided now: {reason}")))
        };
        let (walk, session) = self.inspected(Some(term))?;
        match walk.settle(session)? {
            Next::Conflict | Next::Refuted(_) => return refuse("the next step is a conflict"),
            Next::Leave | Next::Explore(_) | Next::Backtrack => {
                return refuse("the search has to leave an answer set first");
            }
            Next::Exhausted => return refuse("the search is exhausted"),
            _ => {}
        }
        let current = walk.value(term)?;
        let Some(atom) = walk.name(term)?.filter(|_| !current.meets(Values::T.or(Values::F))) else {
            return refuse("it is already T or F");
        };
        let args = walk.world.db.args(atom).to_vec();
        if value && current == Values::UNASSIGNED && walk.lazy.probe(atom.pred, &args, &mut walk.world)?.is_some() {
            return refuse("a constraint rules it out");
        }
        let lit = match (current, value) {
            (Values::UNASSIGNED, false) => !walk.world.db.lit(atom),
            _ => walk.lazy.decision_on(atom, value, &mut walk.world)?,
        };
        if !walk.world.search.trail.is_unassigned(lit) {
            walk.reconsider();
            return refuse("it is M, and no applicable rule could derive it");
        }
        // Looking for the rule may have implied something, which belongs on the level below.
        let is_consistent = walk.lazy.propagate(&mut walk.world)?;
        walk.next = None;
        if is_consistent && walk.world.search.trail.is_unassigned(lit) {
            walk.decide(lit, Origin::Free);
            session.statistics.decisions += 1;
        }
        // The decision stands even if a limit puts off its propagation.
        walk.settle(session).map(drop).or_else(|error| if error.is_resumable() { Ok(()) } else { Err(error) })
    }

    pub fn best_directives(&mut self, most: usize) -> Result<Vec<Decision>> {
        loop {
            let (walk, session) = self.inspected(None)?;
            let is_over =
                matches!(walk.settle(session)?, Next::Conflict | Next::Refuted(_) | Next::Leave | Next::Exhausted);
            if is_over || walk.heuristic.is_empty() {
                return Ok(Vec::new());
            }
            let assigned = walk.world.search.trail.lits().len();
            let picks = walk.heuristic.best(most, &mut walk.lazy, &mut walk.world);
            walk.reconsider();
            // Naming a head may have shown it to be false, and what follows from that can change the list.
            let picks = picks?;
            if walk.world.search.trail.lits().len() == assigned && walk.world.search.trail.conflict().is_none() {
                return Ok(picks.into_iter().filter_map(|pick| walk.decision(pick.proposal, Some(pick))).collect());
            }
        }
    }

    pub fn why_not(&mut self, atom: &Term) -> Result<Vec<Obstacle>> {
        let (walk, _) = self.inspected(Some(atom))?;
        let (value, Some((pred, args))) = (walk.value(atom)?, walk.locate(atom)?) else { return Ok(Vec::new()) };
        let obstacles = walk.heuristic.why_not(pred, &args, value, &mut walk.lazy, &mut walk.world);
        walk.reconsider();
        obstacles
    }

    pub fn add_directive(&mut self, text: &str) -> Result<DirectiveId> {
        let id = DirectiveId(self.directives);
        let (walk, session) = self.grounded()?;
        session.collect_times(walk);
        let (program, db) =
            (Arc::get_mut(&mut walk.world.program).expect("only the world keeps the program"), &mut walk.world.db);
        let statement = crate::syntax::parse_directive(text, id, &mut program.sources, &mut db.symbols)?;
        if let StatementKind::Modifier { .. } = statement.kind {
            let message = "adding a directive with a modifier to a solver is not supported: add it to the program";
            return Err(program.sources.error(ErrorKind::Unsupported, statement.span, message));
        }
        let known = program.preds.len();
        let limits = Limits { memory: session.options.memory_limit, ..Limits::default() };
        let mut meter = Meter::new(&limits, db.memory());
        let added = program.add_directive(&statement, &mut db.symbols, &mut meter);
        db.follow(program);
        session.add_rows(program);
        if added.is_ok() || program.preds.len() > known {
            walk.attend(session);
            walk.wake(None, session)?;
        }
        added?;
        self.directives += 1;
        Ok(id)
    }

    pub fn remove_directive(&mut self, id: DirectiveId) -> Result<()> {
        let is_known = id.0 < self.directives && !self.session.removed.contains(&id);
        if !is_known {
            return Err(Error::new(ErrorKind::InvalidArgument, format!("there is no directive number {}", id.0)));
        }
        let (walk, session) = self.grounded()?;
        session.collect_times(walk);
        session.removed.insert(id);
        session.rows.retain(|row| row.directive != id);
        let program = Arc::get_mut(&mut walk.world.program).expect("only the world keeps the program");
        program.directives.retain(|directive| directive.id != id);
        walk.attend(session);
        Ok(())
    }

    pub fn set_external(&mut self, term: &Term, value: Option<bool>) -> Result<()> {
        let (walk, session) = self.grounded()?;
        let atom = walk.locate(term)?.and_then(|(pred, args)| walk.world.db.find(pred, &args));
        if atom.is_none_or(|atom| walk.world.externals.binary_search_by_key(&atom, |external| external.atom).is_err()) {
            return Err(Error::new(ErrorKind::InvalidArgument, format!("`{term}` is not an external atom")));
        }
        session.externals.insert(term.clone(), value);
        Ok(())
    }

    pub fn directive_statistics(&self) -> Vec<DirectiveStatistics> {
        self.session.rows.clone()
    }

    pub fn rule_statistics(&self) -> Vec<RuleStatistics> {
        let Stage::Ready(walk) = &self.stage else { return Vec::new() };
        let (program, mut rows) = (&walk.world.program, BTreeMap::new());
        for (rule, effort) in
            program.rules.iter().zip(&walk.world.efforts).filter(|(rule, _)| rule.span != Default::default())
        {
            let row = rows.entry(rule.span).or_insert_with(|| RuleStatistics {
                location: program.sources.location(rule.span),
                regime: effort.regime,
                instances: 0,
                time: Default::default(),
            });
            let is_own = rule.head.atom().is_none_or(|head| program.pred(head.pred).role != Role::Context);
            row.regime = row.regime.max(effort.regime);
            row.instances += if is_own { effort.instances } else { 0 };
            row.time += effort.time;
        }
        rows.into_values().collect()
    }
}
