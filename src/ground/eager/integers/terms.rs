//! What each symbolic term stands for, once its operands do.

use rustc_hash::FxHashMap;

use super::offered::{Lookup, lookup, table_of};
use crate::base::{Account, Growable, Lit, reserve};
use crate::engine::Engine;
use crate::error::Error;
use crate::ground::eager::program::GroundProgram;
use crate::ground::eager::translate::Translation;
use crate::problem::Form;
use crate::program::{Compiled, Exception, Mark, Operation, PredId};
use crate::propagate::{Encoder, TooLarge};
use crate::store::Database;
use crate::symbol::Symbol;
use crate::syntax::ast::{BinaryOp, Comparison, UnaryOp};

/// A longer sum gets a variable of its own.
const LONGEST_FORM: usize = 4;

/// Why a term has got no meaning.
pub(super) enum Obstacle {
    /// It is not shown yet that a key has only one number. With what to do if that stays so.
    Unproven(Exception),
    Fatal(Exception),
    /// A limit has stopped it, and it is to be asked again.
    Stopped(Error),
}

impl From<TooLarge> for Obstacle {
    fn from(_: TooLarge) -> Self {
        Self::Fatal(Exception::Everything("a value could come near the limit of 64 bits"))
    }
}

pub(super) type Outcome<T> = Result<T, Obstacle>;

/// A predicate of facts, the values that they must have, and one of their other columns.
type Column = (PredId, Vec<Option<Symbol>>, usize);

#[derive(Default)]
pub(super) struct Meanings {
    pub numbers: FxHashMap<Symbol, Form>,
    pub truths: FxHashMap<Symbol, Lit>,
    pub encoder: Encoder,
    /// What a stopped sum has so far: for each element with rivals that it has passed, the literal under which it counts.
    pub counted: Vec<Lit>,
    /// The sums of the levels of the costs so far.
    pub costs: Vec<Form>,
    /// The runs of consecutive numbers in a column of some facts.
    runs: FxHashMap<Column, Vec<[i128; 2]>>,
}

impl Meanings {
    pub fn has(&self, term: Symbol) -> bool {
        self.numbers.contains_key(&term) || self.truths.contains_key(&term)
    }
}

/// All that giving a term its meaning touches.
pub(super) struct Terms<'a> {
    pub mark: Mark,
    pub meanings: &'a mut Meanings,
    pub translation: &'a mut Translation,
    pub ground: &'a GroundProgram,
    pub program: &'a Compiled,
    pub db: &'a mut Database,
}

impl Terms<'_> {
    /// Pays for a step of so much work.
    pub fn pay(&mut self, work: u64) -> crate::error::Result<()> {
        let Meanings { numbers, truths, encoder, .. } = &*self.meanings;
        self.db.meter.memory[Account::Scratch] = numbers.memory() + truths.memory() + encoder.memory();
        let paid = self.translation.pay(work as usize, self.ground, self.db);
        self.db.meter.memory[Account::Scratch] = 0;
        paid
    }

    pub fn engine(&mut self) -> &mut Engine {
        &mut self.translation.engine
    }

    pub fn encode(&mut self) -> (&mut Encoder, &mut Engine) {
        (&mut self.meanings.encoder, &mut self.translation.engine)
    }

    pub fn parse(&self, term: Symbol) -> Option<(Operation, Vec<Symbol>)> {
        self.mark.parse(term, &self.db.symbols).map(|(operation, operands)| (operation, operands.to_vec()))
    }

    pub fn lit(&self, pred: PredId, row: u32) -> Lit {
        self.db.relation(pred).lit(row)
    }

    /// `None` unless it is an integer, or a symbolic one with a meaning.
    pub fn number(&self, term: Symbol) -> Option<Form> {
        self.db
            .symbols
            .as_integer(term)
            .map(|value| Form::constant(value.into()))
            .or_else(|| self.meanings.numbers.get(&term).cloned())
    }

    pub fn truth(&self, test: Symbol) -> Lit {
        self.meanings.truths.get(&test).copied().unwrap_or(Lit::TRUE.with(test == Mark::TRUE))
    }

    /// The operands must have their meanings, and the operation must be neither a key nor a total.
    pub fn compute(&mut self, term: Symbol, operation: Operation, operands: &[Symbol]) -> Outcome<()> {
        let numbers: Vec<Form> = operands.iter().filter_map(|&operand| self.number(operand)).collect();
        let truths: Vec<Lit> = operands.iter().map(|&operand| self.truth(operand)).collect();
        let (encoder, engine) = self.encode();
        let truth = match (operation, &numbers[..]) {
            (Operation::Compare(comparison), [left, right]) => {
                compare(comparison, left.plus(-1, right), encoder, engine)?
            }
            (Operation::All | Operation::Not, _) => engine.all(truths).with(operation == Operation::All),
            (Operation::Known, _) => Lit::TRUE,
            (Operation::Member, _) => self.member(operands)?,
            _ => {
                let form = arithmetic(operation, &numbers, encoder, engine)?;
                return self.define(term, form, LONGEST_FORM);
            }
        };
        reserve(&mut self.meanings.truths, 1);
        self.meanings.truths.insert(term, truth);
        Ok(())
    }

    /// Gives a term a form of at most so many variables.
    pub fn define(&mut self, term: Symbol, form: Form, longest: usize) -> Outcome<()> {
        let (encoder, engine) = self.encode();
        let form = Encoder::tidy(form, engine)?;
        let form = if form.terms.len() > longest { encoder.view(form, engine)?.form() } else { form };
        reserve(&mut self.meanings.numbers, 1);
        self.meanings.numbers.insert(term, form);
        Ok(())
    }

    /// What a membership asks, if its predicate has only facts.
    pub fn table(&mut self, operands: &[Symbol]) -> Outcome<Lookup> {
        let pred = table_of(operands, self.program);
        if !self.db.relation(self.program.numbers.range(pred).map_or(pred, |range| range.ends)).is_facts() {
            return Err(Obstacle::Fatal(Exception::NoTable(pred)));
        }
        Ok(lookup(self.mark, operands, self.program, &self.db.symbols))
    }

    /// The runs of numbers in a column of the matching facts. One that is empty stands for any other term.
    pub fn runs(&mut self, pred: PredId, given: Vec<Option<Symbol>>, column: usize) -> Vec<[i128; 2]> {
        let runs = self
            .meanings
            .runs
            .entry((pred, given, column))
            .or_insert_with_key(|(_, given, _)| self.db.runs(pred, given, column, self.program));
        self.db.meter.work += runs.len() as u64;
        runs.clone()
    }

    fn member(&mut self, operands: &[Symbol]) -> Outcome<Lit> {
        let Lookup { pred, given, column } = self.table(operands)?;
        let Some((column, value)) = column.and_then(|column| Some((column, self.number(operands[1 + column])?))) else {
            return Ok(Lit::TRUE.with(self.db.has_fact(pred, &given, self.program)));
        };
        let runs = self.runs(pred, given, column);
        let (encoder, engine) = self.encode();
        let view = encoder.view(value, engine)?;

        let bounds = runs.into_iter().filter(|run| run[0] <= run[1]).flat_map(|[low, high]| [low, high + 1]);
        let ends: Vec<Lit> =
            bounds.map(|bound| engine.propagators.integers.at_least(view, bound, &mut engine.cdcl)).collect();
        if ends.len() <= 2 {
            return Ok(ends.first_chunk().map_or(Lit::FALSE, |&[first, beyond]| engine.all([first, !beyond])));
        }
        // The stretches between the ends are outside and inside in turns. A clause for each lets a bound leap over it.
        let (is_member, mut reaches) = (engine.cdcl.new_var().lit(true), Lit::TRUE);
        for (place, passes) in ends.into_iter().chain([Lit::FALSE]).enumerate() {
            engine.clause(&[!reaches, passes, is_member.with(place % 2 == 1)]);
            reaches = passes;
        }
        Ok(is_member)
    }
}

/// Compares a difference with 0.
fn compare(
    comparison: Comparison,
    difference: Form,
    encoder: &mut Encoder,
    engine: &mut Engine,
) -> Result<Lit, TooLarge> {
    Ok(match comparison {
        Comparison::LessEqual | Comparison::Greater => {
            encoder.is_at_most_zero(difference, engine)?.with(comparison == Comparison::LessEqual)
        }
        Comparison::Less | Comparison::GreaterEqual => {
            encoder.is_at_most_zero(difference.shifted(1), engine)?.with(comparison == Comparison::Less)
        }
        Comparison::Equal | Comparison::NotEqual => {
            encoder.is_zero(difference, engine)?.with(comparison == Comparison::Equal)
        }
    })
}

fn arithmetic(
    operation: Operation,
    operands: &[Form],
    encoder: &mut Encoder,
    engine: &mut Engine,
) -> Result<Form, TooLarge> {
    Ok(match (operation, operands) {
        (Operation::Binary(BinaryOp::Add), [left, right]) => left.plus(1, right),
        (Operation::Binary(BinaryOp::Subtract), [left, right]) => left.plus(-1, right),
        (Operation::Binary(BinaryOp::Multiply), [left, right]) => encoder.product(left, right, engine)?,
        (Operation::Binary(BinaryOp::Power), [base, exponent]) => {
            debug_assert!(exponent.terms.is_empty() && exponent.constant > 0);
            (1..exponent.constant).try_fold(base.clone(), |power, _| encoder.product(&power, base, engine))?
        }
        (Operation::Binary(op), [left, right]) => {
            encoder.divide(left, right, engine)?[usize::from(op == BinaryOp::Modulo)].clone()
        }
        (Operation::Unary(UnaryOp::Minus), [only]) => only.times(-1),
        (Operation::Unary(UnaryOp::Complement), [only]) => only.times(-1).shifted(-1),
        (Operation::Unary(UnaryOp::Absolute), [only]) => encoder.absolute(only, engine)?,
        _ => unreachable!("arithmetic is deferred only on numbers"),
    })
}
