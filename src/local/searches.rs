//! The list of local searches.

use std::sync::Arc;

use super::seam::LocalSearch;
use crate::base::Tuning;
use crate::problem::Problem;

/// Those that suit a problem. They should put off all that takes long until their first run.
pub(crate) fn local_searches(_problem: &Arc<Problem>, _tuning: &Arc<Tuning>, _seed: u64) -> Vec<Box<dyn LocalSearch>> {
    Vec::new()
}
