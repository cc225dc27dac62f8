//! Interned names and hash-consed terms, and the public [`Term`](term::Term).

mod convert;

mod names;
mod sieve;
mod symbols;
mod table;
pub(crate) mod term;

pub(crate) use convert::{Exporter, check_names};

pub(crate) use names::Name;
pub(crate) use sieve::Sieve;
pub(crate) use symbols::{Functor, MAX_ARITY, Shape, Symbol, Symbols, hash_row};
pub(crate) use table::IdTable;
