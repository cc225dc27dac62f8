//! Finding routes in a problem.

use super::binding::StopBinding;
use super::network::Network;
use super::{positions, successors};
use crate::problem::recognise::choices::Choices;
use crate::problem::recognise::evaluator::Evaluator;

/// A network has a cost for each pair of stops, which for more would outweigh a sparse problem.
const MOST_STOPS: usize = 2000;

pub(in crate::problem::recognise) fn recognise_routes(
    mut evaluator: Evaluator,
    work: &mut u64,
) -> Option<(Network, StopBinding)> {
    let choices = Choices::new(&evaluator.problem, &evaluator.circuit);
    let found = successors::recognise(&mut evaluator, &choices, MOST_STOPS, work)
        .or_else(|| positions::recognise(&evaluator.problem, &evaluator.circuit, &choices, MOST_STOPS));
    *work += evaluator.take_work() + evaluator.circuit.size() as u64;
    found
}
