//! From rules to nogoods: relations, the join, and the eager and the lazy regime.

mod control;
mod database;
mod dispatch;
pub(crate) mod eager;
mod grid;
pub(crate) mod lazy;
pub(crate) mod query;
mod relation;
mod rows;
pub(crate) mod total;
mod world;

pub(crate) use control::Control;
pub(crate) use database::{Database, Tallies};
pub(crate) use dispatch::Dispatch;
pub(crate) use relation::{AtomRef, Relation, Status, View};
pub(crate) use rows::Rows;
pub(crate) use world::{Effort, External, Stopwatch, World, check_size};
