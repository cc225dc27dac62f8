//! From an atom of the host to the terms of a solver.

use crate::error::Result;
use crate::program::{Compiled, PredId};
use crate::store::Database;
use crate::symbol::term::Term;
use crate::symbol::{Shape, Symbol};
use crate::syntax::ast::Signature;

/// The predicate and the arguments of an atom, unless the program has no such predicate.
pub(crate) fn locate(atom: &Term, program: &Compiled, db: &mut Database) -> Result<Option<(PredId, Vec<Symbol>)>> {
    let symbol = db.symbols.import(atom)?;
    let Shape::Function(functor, args) = db.symbols.shape(symbol) else { return Ok(None) };
    Ok(program.find_pred(Signature { functor, arity: args.len() }).map(|pred| (pred, args.to_vec())))
}
