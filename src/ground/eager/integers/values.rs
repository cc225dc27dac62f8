//! The numbers that a symbolic term may stand for, for the statements that need its atoms.
//!
//! They are worked out before there are variables, and without the tests of the rules. So there may be more of them than
//! any answer set has. Those become atoms that are false.

use rustc_hash::{FxHashMap, FxHashSet};

use super::offered::{conjuncts, limits, lookup, numbered, table_of};
use super::runs::Runs;
use crate::error::Result;
use crate::program::{Compiled, DEEPEST, Mark, Operation, PredId, Rule, Spelling};
use crate::store::{Database, View};
use crate::symbol::Symbol;
use crate::syntax::ast::{BinaryOp, Comparison, Function};

/// A term may have this many values, and working them out may take this many steps.
const MOST_VALUES: u128 = 1 << 20;

/// Fills the relations of values. A limit may stop it, and it goes on afterwards.
#[derive(Default)]
pub(in crate::ground::eager) struct Lister {
    known: FxHashMap<Symbol, Runs>,
    /// The term at hand, and its values that have no rows yet.
    pending: Option<(Symbol, Runs)>,
    has_warned: bool,
}

impl Lister {
    /// Takes up a term. Tells whether its values can be listed.
    pub fn begin(
        &mut self,
        term: Symbol,
        spelling: Spelling,
        rule: &Rule,
        program: &Compiled,
        db: &mut Database,
    ) -> bool {
        let Some((mark, _)) = program.numbers.tests.filter(|(mark, _)| mark.is_open(term, &db.symbols)) else {
            db.relation_mut(spelling.values).add_possible(&[term; 2], true, false);
            return true;
        };
        let mut reach = Reach { mark, known: &mut self.known, program, db, steps: 0 };
        let (values, steps) = (reach.of(term).filter(|runs| runs.count() <= MOST_VALUES), reach.steps);
        db.meter.work += steps.min(MOST_VALUES) as u64;
        let Some(values) = values else { return false };
        let warning =
            program.grounded_by_value(spelling.pred, values.count() as u64, spelling.reason, rule.span, &db.symbols);
        if let Some(warning) = warning.filter(|_| !self.has_warned) {
            db.host.warn(&warning, &db.meter.interrupter);
            self.has_warned = true;
        }
        self.pending = Some((term, values));
        true
    }

    /// Finishes the term that was begun, if there is one.
    pub fn emit(&mut self, pred: PredId, rule: &Rule, db: &mut Database) -> Result<()> {
        let Some((term, Runs(runs))) = &mut self.pending else { return Ok(()) };
        while let Some([low, high]) = runs.first_mut() {
            db.pay(1, rule.span)?;
            let value = db.symbols.integer(*low as i64);
            db.relation_mut(pred).add_possible(&[*term, value], true, false);
            *low += 1;
            if low > high {
                runs.swap_remove(0);
            }
        }
        self.pending = None;
        Ok(())
    }
}

struct Reach<'a> {
    mark: Mark,
    known: &'a mut FxHashMap<Symbol, Runs>,
    program: &'a Compiled,
    db: &'a mut Database,
    steps: u128,
}

impl Reach<'_> {
    /// `None` if that takes too long, or if the term is in a cycle.
    fn of(&mut self, root: Symbol) -> Option<Runs> {
        let (mut stack, mut entered) = (vec![root], FxHashSet::default());
        while let Some(&term) = stack.last() {
            if self.known.contains_key(&term) {
                stack.pop();
                continue;
            }
            let mut missing = self.operands(term);
            missing.retain(|&part| self.mark.is_open(part, &self.db.symbols) && !self.known.contains_key(&part));
            if missing.is_empty() {
                let runs = self.compute(term)?;
                self.known.insert(term, runs);
            } else if !entered.insert(term) {
                return None;
            }
            stack.append(&mut missing);
        }
        Some(self.values(root))
    }

    /// For a term whose values are known, or that is not symbolic.
    fn values(&self, term: Symbol) -> Runs {
        let plain = self.db.symbols.as_integer(term).map(|value| Runs::of([value.into(); 2]));
        plain.or_else(|| self.known.get(&term).cloned()).unwrap_or_default()
    }

    /// The rows that begin with the key: the cells after that, and whether the row is certain.
    fn rows(&mut self, pred: PredId, key: &[Symbol]) -> Vec<(Vec<Symbol>, bool)> {
        let (rows, relation) = (self.db.group(pred, View::All, key).to_vec(), self.db.relation(pred));
        self.steps += rows.len() as u128;
        rows.into_iter().map(|row| (relation.rows.get(row)[key.len()..].to_vec(), relation.is_certain(row))).collect()
    }

    /// The sources of a key, and the tests of its offers.
    fn ways(&mut self, operands: &[Symbol]) -> [Vec<Symbol>; 2] {
        let merged =
            self.program.numbers.preds[numbered(operands[0])].merged.expect("only a merged predicate has keys");
        [merged.sources, merged.offers]
            .map(|pred| self.rows(pred, &operands[1..]).into_iter().map(|(cells, _)| cells[0]).collect())
    }

    fn parse(&self, term: Symbol) -> (Operation, Vec<Symbol>) {
        let (operation, operands) = self.mark.parse(term, &self.db.symbols).expect("the term is symbolic");
        (operation, operands.to_vec())
    }

    fn operands(&mut self, term: Symbol) -> Vec<Symbol> {
        match self.parse(term) {
            (Operation::Key, operands) => {
                let [mut needed, offers] = self.ways(&operands);
                let bounds = offers.into_iter().flat_map(|test| limits(self.mark, term, test, &self.db.symbols));
                needed.extend(bounds.map(|(_, bound)| bound));
                needed
            }
            (Operation::Total(Function::Count), _) => Vec::new(),
            (Operation::Total(_), operands) => {
                let elements = self.rows(table_of(&operands, self.program), &operands[1..]);
                elements.into_iter().map(|(cells, _)| cells[0]).collect()
            }
            (_, operands) => operands,
        }
    }

    fn compute(&mut self, term: Symbol) -> Option<Runs> {
        match self.parse(term) {
            (Operation::Key, operands) => {
                let [sources, offers] = self.ways(&operands);
                let mut all: Vec<Runs> = sources.into_iter().map(|source| self.values(source)).collect();
                all.extend(offers.into_iter().map(|test| self.offered(term, test)));
                Some(all.iter().flat_map(Runs::iter).collect())
            }
            (Operation::Total(function), operands) => self.total(function, &operands),
            (Operation::Unary(op), operands) => Some(self.values(operands[0]).unary(op)),
            (Operation::Binary(op), operands) => self.combine(op, &self.values(operands[0]), &self.values(operands[1])),
            _ => unreachable!("a test is no number"),
        }
    }

    fn combine(&mut self, op: BinaryOp, left: &Runs, right: &Runs) -> Option<Runs> {
        self.steps = self.steps.saturating_add(left.pairs(op, right));
        (self.steps <= MOST_VALUES).then(|| left.binary(op, right))
    }

    fn offered(&mut self, key: Symbol, test: Symbol) -> Runs {
        let mut runs = Runs::of([i128::MIN, i128::MAX]);
        for (operation, operands) in conjuncts(self.mark, test, &self.db.symbols) {
            if operation == Operation::Member && operands.contains(&key) {
                let table = lookup(self.mark, &operands, self.program, &self.db.symbols);
                let listed = self.db.runs(table.pred, &table.given, table.column.unwrap_or(0), self.program);
                runs = listed.into_iter().collect();
            }
        }
        for (comparison, bound) in limits(self.mark, key, test, &self.db.symbols) {
            let Some([low, high]) = self.values(bound).hull() else { return Runs::default() };
            let allowed = match comparison {
                Comparison::Less => [i128::MIN, high - 1],
                Comparison::LessEqual => [i128::MIN, high],
                Comparison::Greater => [low + 1, i128::MAX],
                Comparison::GreaterEqual => [low, i128::MAX],
                Comparison::Equal => [low, high],
                Comparison::NotEqual => continue,
            };
            runs = runs.within(allowed).collect();
        }
        runs
    }

    fn total(&mut self, function: Function, operands: &[Symbol]) -> Option<Runs> {
        let elements = self.rows(table_of(operands, self.program), &operands[1..]);
        if matches!(function, Function::Min | Function::Max) {
            return Some(elements.iter().flat_map(|(cells, _)| self.values(cells[0]).0).collect());
        }
        let mut sums = Runs::of([0, 0]);
        for (cells, is_certain) in elements {
            let weights = match function {
                Function::Count => Runs::of([1, 1]),
                Function::SumPlus => self.values(cells[0]).within([1, i128::MAX]).collect(),
                _ => self.values(cells[0]),
            };
            // A tuple with a symbolic part may turn out to be the same as another.
            let mut counts = is_certain && !weights.0.is_empty();
            for cell in cells {
                let symbols = &self.db.symbols;
                self.mark.walk(cell, DEEPEST + 1, symbols, &mut |part, _| counts &= !self.mark.is_open(part, symbols));
            }
            let added = weights.iter().chain((!counts).then_some([0, 0])).collect();
            sums = self.combine(BinaryOp::Add, &sums, &added)?;
        }
        Some(sums)
    }
}
