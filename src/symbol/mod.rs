//! Interned names and hash-consed terms, and the public [`Term`](term::Term).

mod convert;
mod hash;
mod symbols;
mod table;
pub(crate) mod term;

pub(crate) use convert::check_names;
pub(crate) use hash::{hash_words, mix};
pub(crate) use symbols::{Functor, MAX_ARITY, Name, Shape, Symbol, Symbols, hash_row};
pub(crate) use table::IdTable;
