//! The list of local searches.

use super::jump::Jump;
use super::seam::LocalSearch;
use super::sequences::Sequences;
use crate::engine::Engine;

/// Those that suit a problem. They should put off all that takes long until their first run.
pub(crate) fn local_searches(engine: &Engine, seed: u64) -> Vec<Box<dyn LocalSearch>> {
    let mut searches: Vec<Box<dyn LocalSearch>> = Vec::new();
    let Some(problem) = engine.problem() else { return searches };
    if let Some(sequences) = Sequences::new(problem, &engine.patterns, &engine.cdcl.tuning, seed) {
        searches.push(Box::new(sequences));
    }
    if let Some(jump) = Jump::new(problem, &engine.cdcl.tuning, seed) {
        searches.push(Box::new(jump));
    }
    searches
}
