//! Where a join stands.

use crate::error::Error;
use crate::program::{Fault, PredId};
use crate::symbol::Symbol;

/// The variables of a join. Callers read them, and may save and restore them.
#[derive(Default)]
pub(crate) struct State {
    pub slots: Vec<Symbol>,
    /// The row that each atom has matched.
    pub rows: Vec<u32>,
    pub windows: Vec<(u32, u32)>,
    pub frames: Vec<Frame>,
    pub key: Vec<Symbol>,
    pub visited: Vec<Option<Symbol>>,
    /// If not zero, scans start at a place that depends on it.
    pub shuffle: u64,
    /// The atom that the join has asked about is to count as unassigned.
    pub is_unassigned: bool,
    /// The furthest step that has been tried.
    pub reached: usize,
    pub(super) depth: usize,
    /// The steps before this one are not tried again.
    pub(super) floor: usize,
    pub(super) retry: bool,
    pub(super) done: bool,
    pub(super) halt: Option<Halt>,
    /// For the plan of a step that has one of its own.
    pub(super) inner: Option<Box<State>>,
}

/// How far a step has got through its alternatives.
#[derive(Clone, Copy, Default)]
pub(crate) struct Frame {
    pub(super) bucket: u32,
    pub(super) next: u32,
    pub(super) end: u32,
    /// A scan that began in the middle goes on from the start up to here.
    pub(super) wrap: u32,
    pub(super) row: u32,
}

/// Why a join has returned. It goes on from there when it is called again.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Found {
    Match,
    Done,
    /// It has reached the plan's gap.
    Gap,
    /// It is about to look for the atoms in `visited`.
    Visit(PredId),
    /// The atom in `key` has no row. The caller gives it one, or sets `is_unassigned`.
    Unnamed {
        pred: PredId,
        is_written_ground: bool,
    },
    /// It needs the value of this tally for `key`.
    Untallied(usize),
}

pub(super) enum Halt {
    Return(Found),
    Fault(Fault),
    Error(Error),
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}
