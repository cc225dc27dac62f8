//! What the solvers of a program keep for each other.

use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use crate::ground::Policy;
use crate::ground::eager::Grounding;
use crate::options;
use crate::program::{Compiled, PredId};
use crate::store::Snapshot;

/// All that makes a difference to the first grounding of one compiled program.
#[derive(Clone, PartialEq)]
pub(super) struct Conditions {
    pub regime: options::Grounding,
    pub listed: Vec<PredId>,
    /// The seed, if the tuning table is drawn from it.
    pub drawn_from: Option<u64>,
}

pub(super) struct Kept {
    pub conditions: Conditions,
    pub program: Arc<Compiled>,
    pub snapshot: Snapshot,
    pub grounding: Grounding,
    pub policy: Policy,
    pub work: u64,
}

/// Where the solvers of a compiled program look.
#[derive(Default)]
pub(crate) struct SharedGrounding(pub(super) Mutex<Option<Kept>>);

/// A solver's part in that, until its first grounding is complete.
#[derive(Default)]
pub(super) struct Sharing {
    pub place: Weak<SharedGrounding>,
    /// With the meter's reading, once it has found nothing to take.
    pub offered: Option<(Conditions, u64)>,
}
