//! Relations, their indexes, and the map between atoms and variables.

mod atoms;
mod database;
mod dispatch;
mod evaluated;
mod exchange;
mod grid;
mod host;
mod index;
mod instances;
mod recording;
mod relation;
mod rows;
mod runs;
mod shared;
mod snapshot;

pub(crate) use atoms::AtomRef;
pub(crate) use database::{Change, Database, Tallies};
pub(crate) use dispatch::Dispatch;
pub(crate) use exchange::{Evaluated, Exchange};
pub(crate) use index::{Part, View};
pub(crate) use instances::{Packer, Unpacker};
pub(crate) use recording::Recording;
pub(crate) use relation::{Relation, Status};
pub(crate) use rows::Rows;
pub(crate) use snapshot::Snapshot;
