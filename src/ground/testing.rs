//! A program with relations that a unit test fills by hand.

use crate::compile::testing::compiled_with_symbols;
use crate::program::{Compiled, PredId, Run};
use crate::store::{Database, Status};
use crate::symbol::{Functor, Symbol};
use crate::syntax::ast::Signature;

pub(crate) struct Fixture {
    pub program: Compiled,
    pub db: Database,
}

pub(crate) fn integer(value: i64) -> Symbol {
    Symbol::from_small(value).unwrap()
}

impl Fixture {
    /// All relations are open, and have no rows.
    pub fn new(text: &str) -> Self {
        let (program, symbols) = compiled_with_symbols(text);
        let mut db = Database::new(symbols, Run::default());
        db.extend_to(&program);
        db.relations.iter_mut().for_each(|relation| relation.status = Status::Open);
        Self { program, db }
    }

    pub fn pred(&mut self, name: &str, arity: usize) -> PredId {
        let functor = Functor { name: self.db.symbols.name(name), negated: false };
        self.program.find_pred(Signature { functor, arity }).unwrap()
    }

    /// Makes these the facts of a predicate with one argument.
    pub fn set_facts(&mut self, name: &str, values: &[i64]) -> PredId {
        let pred = self.pred(name, 1);
        let relation = self.db.relation_mut(pred);
        relation.status = Status::Facts;
        for &value in values {
            relation.rows.insert(&[integer(value)]);
        }
        pred
    }
}
