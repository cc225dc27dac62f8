//! From the syntax tree to rules that can be grounded: rewriting, safety, and the order of the predicates.

mod aggregate;
mod compiler;
mod constants;
mod decompose;
mod directive;
mod draft;
mod equations;
mod even_loop;
mod facts;

mod head;
mod helpers;
mod integers;
mod layers;
mod readers;
mod relax;
mod safety;
mod scope;
mod sizes;
mod stages;
mod strata;
mod survey;
#[cfg(test)]
pub(crate) mod testing;
mod unpool;
mod uses;
mod weights;

pub(crate) use compiler::{Previous, Settings, add_directive, add_statements, compile, compile_layer};
pub(crate) use constants::constant_values;
pub(crate) use facts::changed_tables;
pub(crate) use readers::Readers;
