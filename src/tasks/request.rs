//! What the host has asked a search for, and how that has ended. This outlives the grounding that it runs on.

use super::consequences::Consequences;
use super::enumerate::{Enumerate, Project};
use super::minimal_core::MinimalCore;
use super::optimise::{Optimise, Ranking};
use super::preferred::Preferred;
use super::task::Task;
use crate::base::{Buffer, Lit};
use crate::options::{EnumMode, OptMode, Options};
use crate::program::PredId;
use crate::report::Extent;
use crate::symbol::term::Term;

pub(crate) struct Request {
    pub(crate) assumptions: Vec<(Term, bool)>,
    /// Their literals, once they have been named on the current grounding.
    pub(crate) lits: Option<Buffer<Lit>>,
    pub(crate) task: Box<dyn Task>,
    /// The values to try first.
    pub hints: Vec<(Term, bool)>,
    /// What the host has ruled out on the way.
    pub(crate) nogoods: Vec<Vec<(Term, bool)>>,
    /// Whether the search has taken it up.
    pub(crate) is_begun: bool,
    pub(crate) is_exhausted: bool,
    /// If there is no model at all: the places of the assumptions to blame.
    pub(crate) core: Option<Vec<usize>>,
}

impl Request {
    pub(crate) fn new(assumptions: &[(Term, bool)], task: Box<dyn Task>) -> Self {
        Self {
            assumptions: Buffer::from(assumptions).into(),
            lits: None,
            task,
            hints: Vec::new(),
            nogoods: Vec::new(),
            is_begun: false,
            is_exhausted: false,
            core: None,
        }
    }

    /// The answer sets or their consequences, with regard to costs.
    pub fn models(assumptions: &[(Term, bool)], mode: EnumMode, options: &Options) -> Self {
        let goes_on = options.opt_mode == OptMode::OptN || mode != EnumMode::Auto;
        Self::new(assumptions, Box::new(Optimise::new(task_for(mode, options), goes_on, options)))
    }

    /// The consequences of all answer sets, whatever they cost.
    pub fn consequences(assumptions: &[(Term, bool)], mode: EnumMode, options: &Options) -> Self {
        Self::new(assumptions, task_for(mode, options))
    }

    /// The same for the atoms of these predicates, whether they are shown or not.
    pub fn consequences_of(assumptions: &[(Term, bool)], mode: EnumMode, preds: Vec<PredId>) -> Self {
        Self::new(assumptions, Box::new(Consequences::of(mode == EnumMode::Brave, preds)))
    }

    /// Models that are each among the `wanted` best so far.
    pub fn ranking(assumptions: &[(Term, bool)], wanted: usize, options: &Options) -> Self {
        Self::new(assumptions, Box::new(Ranking::new(task_for(EnumMode::Auto, options), wanted, &options.cost_bound)))
    }

    pub fn minimal_core(assumptions: &[(Term, bool)], core: Vec<usize>) -> Self {
        Self::new(assumptions, Box::new(MinimalCore::new(core)))
    }

    /// A search that is known to have no model, because of the assumptions at these places.
    pub fn refuted(core: Vec<usize>) -> Self {
        Self { is_exhausted: true, core: Some(core), ..Self::default() }
    }

    pub fn core(&self) -> Option<&[usize]> {
        self.core.as_deref().or(self.task.core())
    }

    pub fn lower_bounds(&self) -> Vec<i64> {
        self.task.lower_bounds().iter().map(|&bound| bound.clamp(i64::MIN.into(), i64::MAX.into()) as i64).collect()
    }

    pub fn extents(&self) -> Vec<Extent> {
        self.task.extents()
    }

    pub fn is_proven(&self) -> bool {
        self.task.is_proven() == Some(true)
    }
}

impl Default for Request {
    fn default() -> Self {
        Self::new(&[], Box::new(Enumerate::default()))
    }
}

fn task_for(mode: EnumMode, options: &Options) -> Box<dyn Task> {
    match mode {
        EnumMode::Auto if options.records_modified => Box::new(Preferred::new(options.default_modifier)),
        EnumMode::Auto if options.project => Box::new(Project::new(options.projection, options.all_atoms)),
        EnumMode::Auto => Box::new(Enumerate::default()),
        _ => Box::new(Consequences::new(mode == EnumMode::Brave, options.projection, options.all_atoms)),
    }
}
