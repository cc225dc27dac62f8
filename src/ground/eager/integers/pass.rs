//! Giving all symbolic terms their meanings, operands first.
//!
//! That a key has one number may follow only from tests on other keys. So what cannot be shown is put off to a further
//! round, until a round gains nothing. What is left then may be in [`Chains`].

use rustc_hash::{FxHashMap, FxHashSet};

use super::apart::widened;
use super::blame::statement_of;
use super::chains::{Chains, Progress};
use super::offered::numbered;
use super::recursion::recursive_totals;
use super::terms::{Meanings, Obstacle, Outcome, Terms};
use crate::base::{Buffer, reserve};
use crate::engine::Engine;
use crate::error::Result;
use crate::ground::eager::program::{GroundProgram, Node};
use crate::ground::eager::translate::Translation;
use crate::program::{Compiled, Exception, Mark, Operation, Values};
use crate::store::{AtomRef, Database, Relation, Status};
use crate::symbol::Symbol;
use crate::syntax::Span;
use crate::syntax::ast::Function;

/// A term whose operands are being given their meanings.
struct Visit {
    term: Symbol,
    /// The first `needed` must have meanings. The others are tests that may help to show that a key has one number.
    operands: Vec<Symbol>,
    needed: usize,
    next: usize,
}

#[derive(Default)]
pub(in crate::ground::eager) struct IntegerPass {
    meanings: Meanings,
    /// Whether the engine has been through this before, and has the costs.
    is_repeated: bool,
    is_begun: bool,
    /// The terms that the host can see, and all that this round has yet to start from, or has left without a meaning.
    shown: Vec<Symbol>,
    todo: Vec<Symbol>,
    left: Vec<Symbol>,
    stack: Buffer<Visit>,
    entered: FxHashSet<Symbol>,
    /// The nodes of each test.
    tests: FxHashMap<Symbol, Vec<Node>>,
    has_gained: bool,
    unproven: Vec<Exception>,
    /// What is tried after a round that has gained nothing.
    chains: Option<Chains>,
}

/// Gives each test a row with its literal, so that the rules can also run during the search, to tell M from T.
fn add_test_rows(terms: &mut Terms) {
    let Some(pred) = terms.ground.test_pred else { return };
    let mut relation = std::mem::replace(terms.db.relation_mut(pred), Relation::new(1));
    for test in terms.ground.tests.iter().map(|test| test.1).chain([Mark::TRUE]) {
        if let (row, true) = relation.rows.insert(&[test]) {
            relation.complete_row(terms.truth(test), Values::UNASSIGNED);
            terms.db.atoms.add(terms.truth(test).var(), AtomRef { pred, row });
        }
    }
    relation.status = Status::Closed;
    *terms.db.relation_mut(pred) = relation;
}

impl IntegerPass {
    /// For more rules on top of those that the engine has.
    pub fn on_top_of(engine: &Engine) -> Self {
        let mut pass = Self { is_repeated: true, ..Self::default() };
        let views = &engine.propagators.integers.views;
        reserve(&mut pass.meanings.numbers, views.len());
        pass.meanings.numbers.extend(views.iter().map(|(&term, view)| (term, view.form())));
        pass
    }

    /// Gives what stands in the way, if anything does.
    pub fn run(
        &mut self,
        translation: &mut Translation,
        ground: &GroundProgram,
        program: &Compiled,
        db: &mut Database,
    ) -> Result<Vec<Exception>> {
        let Some((mark, _)) = program.numbers.tests else { return Ok(Vec::new()) };
        let mut meanings = std::mem::take(&mut self.meanings);
        let result = self.resume(&mut Terms { mark, meanings: &mut meanings, translation, ground, program, db });
        self.meanings = meanings;
        result
    }

    fn resume(&mut self, terms: &mut Terms) -> Result<Vec<Exception>> {
        if !std::mem::replace(&mut self.is_begun, true) {
            // What comes on top has no recursive total.
            let recursive =
                if self.is_repeated { Vec::new() } else { recursive_totals(terms.ground, terms.program, terms.db) };
            if !recursive.is_empty() {
                let reason = "an aggregate depends on its own value";
                return Ok(recursive.into_iter().map(|total| statement_of(total, reason, terms.program)).collect());
            }
            self.find_roots(terms);
        }
        loop {
            let work = terms.engine().cdcl.work();
            terms.pay(0)?;
            match self.step(terms) {
                Ok(true) => {}
                Ok(false) if self.chains.is_some() => return Ok(self.obstacles(terms)),
                Ok(false) if self.left.is_empty() => break,
                Ok(false) if std::mem::take(&mut self.has_gained) => {
                    (self.todo, self.entered, self.unproven) =
                        (std::mem::take(&mut self.left), FxHashSet::default(), Vec::new());
                }
                Ok(false) => match Chains::find(&self.left, terms) {
                    None => return Ok(self.obstacles(terms)),
                    chains => self.chains = chains,
                },
                Err(Obstacle::Unproven(exception)) => self.unproven.push(exception),
                Err(Obstacle::Fatal(exception)) => return Ok(vec![exception]),
                Err(Obstacle::Stopped(error)) => return Err(error),
            }
            let work = terms.engine().cdcl.work() - work;
            terms.db.pay(work, Span::default())?;
        }
        Ok(match self.finish(terms) {
            Ok(()) => Vec::new(),
            Err(Obstacle::Fatal(exception) | Obstacle::Unproven(exception)) => vec![exception],
            Err(Obstacle::Stopped(error)) => return Err(error),
        })
    }

    fn find_roots(&mut self, terms: &Terms) {
        let Terms { program, db, ground, .. } = terms;
        let visible = program
            .numbers
            .preds
            .iter()
            .map(|integer| integer.rows)
            .chain(program.numbers.has_shown_terms.then_some(program.shown_terms));
        let costs = (program.numbers.has_costs && !self.is_repeated).then_some(program.costs);
        for (pred, is_visible) in visible.map(|pred| (pred, true)).chain(costs.map(|pred| (pred, false))) {
            for &cell in (0..db.relation(pred).rows.len()).flat_map(|row| db.relation(pred).rows.get(row)) {
                terms.open_parts(cell, if is_visible { &mut self.shown } else { &mut self.todo });
            }
        }
        for &(node, test) in &ground.tests {
            reserve(&mut self.tests, 1);
            self.tests.entry(test).or_default().push(node);
        }
        self.todo =
            self.shown.iter().chain(ground.tests.iter().map(|test| &test.1)).chain(&self.todo).rev().copied().collect();
    }

    /// Tells whether the round goes on.
    fn step(&mut self, terms: &mut Terms) -> Outcome<bool> {
        if let Some(chains) = &mut self.chains {
            let progress = chains.step(terms)?;
            if let Some(chains) = self.chains.take_if(|_| progress == Progress::Done) {
                chains.defined.into_iter().for_each(|term| self.link(term, terms));
                self.has_gained = true;
            }
            return Ok(progress == Progress::Going);
        }
        let Some(visit) = self.stack.last_mut() else {
            let Some(&root) = self.todo.last() else {
                self.left.reverse();
                return Ok(false);
            };
            if !self.enter(root, terms) {
                self.left.extend(self.todo.pop().filter(|&root| !terms.meanings.has(root)));
            }
            return Ok(true);
        };
        if let Some(&operand) = visit.operands.get(visit.next) {
            visit.next += 1;
            self.enter(operand, terms);
        } else if let Some(visit) = self.stack.pop()
            && visit.operands[..visit.needed].iter().all(|&operand| terms.meanings.has(operand))
        {
            let computed = self.compute(visit.term, terms);
            if let Err(Obstacle::Stopped(_)) = computed {
                self.stack.push(visit);
            }
            computed?;
            self.has_gained = true;
        }
        Ok(true)
    }

    /// Tells whether it has begun a visit.
    fn enter(&mut self, term: Symbol, terms: &mut Terms) -> bool {
        reserve(&mut self.entered, 1);
        if !terms.mark.is_open(term, &terms.db.symbols) || terms.meanings.has(term) || !self.entered.insert(term) {
            return false;
        }
        let (mut operands, mut helpful) = terms.operands(term);
        let needed = operands.len();
        operands.append(&mut helpful);
        self.stack.push(Visit { term, operands, needed, next: 0 });
        true
    }

    fn compute(&mut self, term: Symbol, terms: &mut Terms) -> Outcome<()> {
        let Some((operation, operands)) = terms.parse(term) else { return Ok(()) };
        match operation {
            Operation::Key => {
                let key = terms.key(term);
                let (form, free) = terms.merge(term, &key)?;
                terms.engine().propagators.integers.chosen.extend(free);
                terms.define(term, form, 1)?;
                // Only with its domain is a choice seen to be certain, which saves a variable in each aggregate over it.
                key.offers.iter().for_each(|offer| _ = self.enter(offer.last, terms));
            }
            Operation::Total(function) => {
                _ = terms.engine().propagate();
                let form = if matches!(function, Function::Min | Function::Max) {
                    terms.extreme(function, &operands)?
                } else {
                    let elements = terms.elements_of(&operands);
                    terms.sum(function, elements, false)?
                };
                terms.define(term, form, 1)?;
            }
            _ => terms.compute(term, operation, &operands)?,
        }
        self.link(term, terms);
        Ok(())
    }

    /// Makes the nodes of a test say what it means.
    fn link(&mut self, term: Symbol, terms: &mut Terms) {
        for node in self.tests.remove(&term).into_iter().flatten() {
            let (own, meant) = (terms.translation.lit(node), terms.truth(term));
            terms.engine().define(own, &[meant]);
        }
    }

    /// The keys that may have two numbers, or else a predicate whose keys are defined by each other.
    fn obstacles(&mut self, terms: &mut Terms) -> Vec<Exception> {
        if !self.unproven.is_empty() {
            return widened(std::mem::take(&mut self.unproven), terms.program, terms.db);
        }
        let keys = self.left.iter().filter_map(|&term| terms.parse(term)).filter(|parsed| parsed.0 == Operation::Key);
        let (pred, reason) = (
            keys.map(|key| terms.program.numbers.preds[numbered(key.1[0])].pred).next(),
            "a value is computed from itself",
        );
        debug_assert!(pred.is_some(), "each cycle of terms has a key");
        vec![pred.map_or(Exception::Everything(reason), |pred| Exception::Atoms(pred, reason))]
    }

    fn finish(&mut self, terms: &mut Terms) -> Outcome<()> {
        if terms.program.numbers.has_costs && !self.is_repeated {
            terms.add_costs()?;
        }
        for term in std::mem::take(&mut self.shown) {
            let form = terms.number(term).unwrap_or_default();
            let (encoder, engine) = terms.encode();
            let view = encoder.view(form, engine)?;
            reserve(&mut engine.propagators.integers.views, 1);
            engine.propagators.integers.views.insert(term, view);
        }
        add_test_rows(terms);
        let (encoder, engine) = terms.encode();
        engine.propagators.integers.orders.append(&mut encoder.orders());
        Ok(())
    }
}
