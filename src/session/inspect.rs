//! What a host does between two steps: it reads values, decides atoms, and changes and debugs the directives.

use std::sync::Arc;

use super::lifecycle::Search;
use crate::base::{Account, Limits, Lit, Meter};
use crate::branch::{Pick, obstacles};
use crate::compile::add_directive;
use crate::error::{Error, ErrorKind, Result};
use crate::ground::eager::External;
use crate::ground::lazy::{Proposal, decision_on, holds_by_default};
use crate::program::{Compiled, Directive, PredId, Role, Values};
use crate::report::{Cause, Decision, DirectiveId, Obstacle, ObstacleKind, Value};
use crate::search::locate::{locate, locate_open};
use crate::search::next::Next;
use crate::search::numbers::{self, ways_to};
use crate::store::{Database, Status};
use crate::symbol::term::{Term, TermView};
use crate::syntax::ast::StatementKind;
use crate::syntax::parse_directive;

const CONFLICT: &str = "the next step is a conflict";

pub(super) fn cause(pick: Pick, program: &Compiled) -> Cause {
    let directive = &program.directives[pick.directive];
    Cause {
        directive: directive.id,
        location: program.sources.location(directive.span),
        weight: pick.weight,
        level: pick.level,
    }
}

/// A decision as the host sees it, unless it is on no atom of the program.
pub(super) fn decision(proposal: Proposal, pick: Option<Pick>, program: &Compiled, db: &Database) -> Option<Decision> {
    let sharing = db.atoms.of(proposal.lit.var()).map(|atom| (atom, db.lit(atom) == proposal.lit));
    proposal.atom.map(|atom| (atom, proposal.value)).into_iter().chain(sharing).find_map(|(atom, value)| {
        let Role::User(signature) = program.pred(program.reflected(atom.pred)).role else { return None };
        let atom = db.symbols.exporter().function(signature.functor, db.args(atom));
        Some(Decision { atom, value, cause: pick.map(|pick| cause(pick, program)) })
    })
}

pub(crate) struct Inspector<'a>(pub(super) &'a mut Search);

impl Inspector<'_> {
    /// Makes every predicate observed, and propagation complete.
    fn observe(&mut self, atom: Option<&Term>) -> Result<()> {
        if !self.0.request.is_begun {
            self.0.flatten()?;
        }

        self.0.prepare()?;
        atom.map_or(Ok(()), |atom| self.0.wake_for(atom).map(drop))?;
        if !std::mem::replace(&mut self.0.guidance.is_inspected, true) {
            self.0.subscribe();
        }
        if !matches!(self.0.settle()?, Next::Conflict) {
            self.0.propagate()?;
        }
        Ok(())
    }

    fn read(&mut self, atom: &Term) -> Result<Values> {
        let Search { program, db, state, run, .. } = self.0;
        if let Some(ways) = ways_to(atom, program, db, &state.engine)? {
            return Ok(numbers::value(&ways, matches!(run.next, Some(Next::Leave)), &state.engine));
        }
        let Some((pred, args)) = locate(atom, program, db)? else { return Ok(Values::F) };
        let (prober, cdcl, is_at_model) =
            (&mut state.lazy.prober, &mut state.engine.cdcl, matches!(run.next, Some(Next::Leave)));
        let Some(atom) = db.find(pred, &args) else {
            let is_open = db.relation(pred).status == Status::Open && !is_at_model;
            let is_possible = is_open && prober.is_possible(pred, &args, program, db, cdcl)?;
            return Ok(if is_possible { Values::UNASSIGNED } else { Values::F });
        };
        // After a conflict the rows may lag behind the trail.
        let lit = db.lit(atom);
        Ok(match db.value(atom) {
            // Only waking a dormant predicate leaves anything unassigned in an answer set.
            _ if is_at_model && cdcl.trail.is_unassigned(lit) => {
                if holds_by_default(atom, prober, program, db, cdcl)? {
                    Values::T
                } else {
                    Values::F
                }
            }
            _ if cdcl.trail.is_false(lit) => Values::F,
            Values::UNASSIGNED if cdcl.trail.is_true(lit) => Values::M,
            value => value,
        })
    }

    pub fn value(&mut self, atom: &Term) -> Result<Value> {
        self.observe(Some(atom))?;
        Ok(match self.read(atom)? {
            Values::T => Value::True,
            Values::M => Value::MustBeTrue,
            Values::F => Value::False,
            _ => Value::Unassigned,
        })
    }

    /// The least integer at a position among the true atoms that are otherwise like this one.
    pub fn number(&mut self, atom: &Term, position: usize) -> Result<Option<i64>> {
        if !(self.0.request.is_begun && matches!(self.0.run.next, Some(Next::Leave))) {
            return Err(Error::new(ErrorKind::InvalidState, "a number has a value only right after an answer set"));
        }
        let Some((pred, args)) = locate_open(atom, position, &self.0.program, &mut self.0.db)? else {
            return self.0.wake_for(atom).map(|_| None);
        };
        if self.0.program.numbers.range(pred).is_some() {
            self.0.check_can_start_over()?;
            self.0.keep_as_atoms(&[pred], "the host asks for its atoms")?;
        }
        let is_symbolic = self.0.program.is_symbolic(pred);
        if !is_symbolic {
            self.observe(Some(atom))?;
        }
        let Search { program, db, state, .. } = self.0;
        let ways = numbers::ways(pred, &args, program, db, &state.engine);
        let possible = ways.iter().filter(|way| !is_symbolic || way.holds(&state.engine));
        let mut values: Vec<i64> =
            possible.filter_map(|way| Some(state.engine.propagators.integers.value(way.open?))).collect();
        values.sort_unstable();
        let TermView::Function { name, arguments, negated } = atom.view() else { return Ok(None) };
        for value in values {
            let mut arguments = arguments.to_vec();
            arguments[position] = Term::integer(value);
            if is_symbolic || self.read(&Term::from_parts(name.into(), arguments.into(), negated))? == Values::T {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    pub fn decide(&mut self, term: &Term, value: bool) -> Result<()> {
        let refuse = |reason: &str| {
            Err(Error::new(ErrorKind::InvalidState, format!("`{term}` cannot be decided now: {reason}")))
        };
        self.observe(Some(term))?;
        match self.0.settle()? {
            Next::Conflict | Next::Refuted(_) => return refuse(CONFLICT),
            Next::Leave | Next::Explore(_) | Next::Backtrack => {
                return refuse("the search has to leave an answer set first");
            }
            Next::Exhausted => return refuse("the search is exhausted"),
            _ => {}
        }
        let current = self.read(term)?;
        if current.meets(Values::T.or(Values::F)) {
            return refuse("it is already T or F");
        }
        let lit = self.literal_to_decide(term, value, current)?.or_else(|reason| refuse(reason).map(|()| Lit::TRUE))?;
        // Looking for the rule may have implied something, which belongs on the level below.
        let is_consistent = self.0.propagate()?;
        self.0.run.next = None;
        if is_consistent && self.0.state.engine.cdcl.trail.is_unassigned(lit) {
            self.0.decide(lit, None);
        }
        // The decision stands even if a limit puts off its propagation.
        self.0.settle().map(drop).or_else(|error| if error.is_resumable() { Ok(()) } else { Err(error) })
    }

    /// The literal, or the reason why there is none.
    fn literal_to_decide(
        &mut self,
        term: &Term,
        value: bool,
        current: Values,
    ) -> Result<std::result::Result<Lit, &'static str>> {
        let Search { program, db, state, .. } = self.0;
        if let Some(ways) = ways_to(term, program, db, &state.engine)? {
            return Ok(Ok(numbers::literal(&ways, &mut state.engine).with(value)));
        }
        let Some(atom) = state.name(term, program, db)? else { return Ok(Err("it is already T or F")) };
        let (prober, cdcl, args) = (&mut state.lazy.prober, &mut state.engine.cdcl, db.args(atom).to_vec());
        if value && current == Values::UNASSIGNED && prober.probe(atom.pred, &args, program, db, cdcl)?.is_some() {
            return Ok(Err("a constraint rules it out"));
        }
        let lit = match (current, value) {
            (Values::UNASSIGNED, false) => !db.lit(atom),
            _ => decision_on(atom, value, prober, program, db, cdcl)?,
        };
        if !cdcl.trail.is_unassigned(lit) {
            self.0.reconsider();
            return Ok(Err("it is M, and no applicable rule could derive it"));
        }
        Ok(Ok(lit))
    }

    pub fn best_directives(&mut self, most: usize) -> Result<Vec<Decision>> {
        loop {
            self.observe(None)?;
            if self.halt()?.is_some() || self.0.state.directives.is_empty() {
                return Ok(Vec::new());
            }
            self.0.reconsider();
            let Search { program, db, state, .. } = self.0;
            let picks = state.directives.best(most, &mut state.lazy, program, db, &mut state.engine)?;
            // Naming a head may have shown it to be false, and what follows from that can change the list.
            if state.engine.cdcl.is_quiet() {
                return Ok(picks
                    .into_iter()
                    .filter_map(|pick| decision(pick.proposal, Some(pick), program, db))
                    .collect());
            }
        }
    }

    pub fn why_not(&mut self, atom: &Term) -> Result<Vec<Obstacle>> {
        self.observe(Some(atom))?;
        let value = self.read(atom)?;
        let halt = self.halt()?;
        self.0.reconsider();
        let Search { program, db, state, .. } = self.0;
        let Some((pred, args)) = locate(atom, program, db)? else { return Ok(Vec::new()) };
        state.directives.reflect(&mut state.lazy, program, db, &state.engine);
        let (prober, cdcl) = (&mut state.lazy.prober, &mut state.engine.cdcl);
        let mut found = obstacles(&mut state.directives, (pred, &args), value, prober, program, db, cdcl)?;
        if let Some(halt) = halt.or(cdcl.trail.conflict().map(|_| CONFLICT)) {
            for obstacle in found.iter_mut().filter(|obstacle| obstacle.kind == ObstacleKind::None) {
                obstacle.kind = ObstacleKind::NoApplicableRule;
                obstacle.message = format!("no rule is applicable, since {halt}");
            }
        }
        Ok(found)
    }

    /// Why no directive can be applicable now, if that is so.
    fn halt(&mut self) -> Result<Option<&'static str>> {
        Ok(match self.0.settle()? {
            Next::Conflict | Next::Refuted(_) => Some(CONFLICT),
            Next::Leave => Some("the search stands at an answer set"),
            Next::Exhausted => Some("the search is exhausted"),
            _ => None,
        })
    }

    pub fn add_directive(&mut self, text: &str) -> Result<DirectiveId> {
        if self.0.program.has_layers {
            self.0.check_can_start_over()?;
            self.0.flatten()?;
        }
        self.0.ground()?;
        self.0.report();
        let Search { program, db, guidance, .. } = self.0;
        let (id, program) = (DirectiveId(guidance.next_id), Arc::make_mut(program));
        let statement = parse_directive(text, id, &mut program.sources, &mut db.symbols)?;
        if let StatementKind::Modifier { .. } = statement.kind {
            let message = "adding a directive with a modifier to a solver is not supported: add it to the program";
            return Err(program.sources.error(ErrorKind::Unsupported, statement.span, message));
        }
        // Compiling cannot go on after a stop, so only the memory limit applies.
        let mut meter = Meter::new(&Limits { memory: db.meter.memory.limit, ..Limits::default() });
        meter.memory[Account::Store] = db.meter.memory.used();
        let known = program.preds.len();
        let added = add_directive(program, &statement, &mut db.symbols, &mut meter);
        program.statements.extend(added.is_ok().then(|| Arc::new(statement)));
        db.extend_to(program);
        guidance.add_rows(program);
        guidance.next_id += u32::from(added.is_ok());
        if added.is_ok() || program.preds.len() > known {
            let read: Vec<PredId> = program.directives.iter().flat_map(Directive::preds).collect();
            if let Ok(false) = added {
                self.0.check_can_start_over().inspect_err(|_| _ = self.remove_directive(id))?;
                self.0.fall_back(Vec::new())?;
                self.0.ground()?;
            }
            self.0.subscribe();
            self.0.wake(&read);
        }
        added.map(|_| id)
    }

    pub fn remove_directive(&mut self, id: DirectiveId) -> Result<()> {
        if id.0 >= self.0.guidance.next_id || self.0.guidance.removed.contains(&id) {
            return Err(Error::new(ErrorKind::InvalidArgument, format!("there is no directive number {}", id.0)));
        }
        self.0.ground()?;
        self.0.report();
        self.0.guidance.removed.insert(id);
        self.0.guidance.rows.retain(|row| row.directive != id);
        let program = Arc::make_mut(&mut self.0.program);
        program.directives.retain(|directive| directive.id != id);
        program.statements.remove_from(
            0,
            |statement| matches!(&statement.kind, StatementKind::Directive(directive) if directive.id == id),
        );
        self.0.subscribe();
        Ok(())
    }

    pub fn release_external(&mut self, term: &Term) -> Result<()> {
        self.external(term)?.is_released = true;
        self.0.externals.insert(term.clone(), Some(false));
        self.0.released.insert(term.clone());
        Ok(())
    }

    pub fn set_external(&mut self, term: &Term, value: Option<bool>) -> Result<()> {
        self.external(term)?.set = Some(value);
        self.0.externals.insert(term.clone(), value);
        Ok(())
    }

    fn external(&mut self, term: &Term) -> Result<&mut External> {
        if self.0.released.contains(term) {
            return Err(Error::new(ErrorKind::InvalidArgument, format!("`{term}` has been released")));
        }
        self.0.ground()?;
        let Search { program, db, run, .. } = self.0;
        let atom = locate(term, program, db)?.and_then(|(pred, args)| db.find(pred, &args));
        match atom.and_then(|atom| run.externals.binary_search_by_key(&atom, |external| external.atom).ok()) {
            Some(place) => Ok(&mut run.externals[place]),
            None => Err(Error::new(ErrorKind::InvalidArgument, format!("`{term}` is not an external atom"))),
        }
    }
}
