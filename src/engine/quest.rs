//! What a search is after, and how far it has got. This outlives the grounding that it runs on.

use crate::options::EnumMode;
use crate::symbol::term::Term;

/// How a search moves on from one model to the next.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Phase {
    /// Each model bounds the costs of the next.
    Improve,
    /// By taking the other branch of a decision.
    Enumerate,
    /// Each model forbids its projection.
    Project,
    /// Each model asks for one that adds to the consequences, or that takes from them.
    Brave,
    Cautious,
}

#[derive(Clone, Default)]
pub(crate) struct Quest {
    pub assumptions: Vec<(Term, bool)>,
    pub mode: EnumMode,
    pub ignores_costs: bool,
    /// The least costs so far, and whether there are none lower.
    pub(super) best: Option<Vec<i128>>,
    pub(super) is_proven: bool,
    /// The models of the current phase.
    pub(super) models: u64,
    pub(super) is_exhausted: bool,
    /// If there is no model at all: the places of the assumptions to blame.
    pub(super) core: Option<Vec<usize>>,
}

impl Quest {
    pub fn new(assumptions: Vec<(Term, bool)>, mode: EnumMode, ignores_costs: bool) -> Self {
        Self { assumptions, mode, ignores_costs, ..Self::default() }
    }

    /// A search that is known to have no model, because of the assumptions at these places.
    pub fn refuted(core: Vec<usize>) -> Self {
        Self { is_exhausted: true, core: Some(core), ..Self::default() }
    }

    pub fn core(&self) -> Option<&[usize]> {
        self.core.as_deref()
    }

    pub fn is_proven(&self) -> bool {
        self.is_proven
    }

    pub(super) fn phase(&self, has_costs: bool, projects: bool) -> Phase {
        match self.mode {
            _ if has_costs && !self.ignores_costs && !self.is_proven => Phase::Improve,
            EnumMode::Brave => Phase::Brave,
            EnumMode::Cautious => Phase::Cautious,
            EnumMode::Auto if projects => Phase::Project,
            EnumMode::Auto => Phase::Enumerate,
        }
    }
}
