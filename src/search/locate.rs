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

/// A predicate and arguments, of which one is left open.
pub(crate) type OpenAtom = (PredId, Vec<Option<Symbol>>);

/// The same, without the argument at one position.
pub(crate) fn locate_open(
    atom: &Term,
    position: usize,
    program: &Compiled,
    db: &mut Database,
) -> Result<Option<OpenAtom>> {
    let open = |args: Vec<Symbol>| (0..).zip(args).map(|(place, arg)| (place != position).then_some(arg)).collect();
    Ok(locate(atom, program, db)?.map(|(pred, args)| (pred, open(args))))
}
