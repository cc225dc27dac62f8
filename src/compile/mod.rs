//! From the syntax tree to rules that can be grounded: rewriting, safety, and the order of the predicates.

mod aggregate;
mod compiler;
mod constants;
mod directive;
mod draft;
mod even_loop;
mod graph;
mod head;
mod safety;
mod scope;
mod strata;
mod survey;
mod unpool;
mod uses;

pub(crate) use compiler::{Settings, add_directive, compile};
pub(crate) use graph::{Components, Graph, Tarjan};
