//! The list of the methods of optimisation.

use super::cores::Cores;
use super::descent::Descent;
use super::method::Method;
use super::neighbourhood::Neighbourhoods;
use super::proposals::Proposals;
use super::relaxation::Relaxation;
use crate::engine::Engine;
use crate::local::local_searches;
use crate::options::Strategy;
use crate::propagate::SumRelaxation;

/// Which methods an optimiser runs.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Selected {
    Strategy(Strategy),
    /// One of all that there are, by the number of a thread.
    Thread(usize),
}

/// Where others come to an end without a proof, descent has to give it. So it is in every list.
pub(super) fn methods(selected: Selected, seed: u64, now: u64, engine: &mut Engine) -> Vec<Box<dyn Method>> {
    if let Some(relaxation) = engine.propagators.find::<SumRelaxation>() {
        relaxation.retire();
    }
    let descent = Box::<Descent>::default();
    match selected {
        Selected::Strategy(Strategy::Auto) => all(seed, now, engine),
        Selected::Strategy(Strategy::Descent) => vec![descent],
        Selected::Strategy(Strategy::Cores) => vec![Box::<Cores>::default(), descent],
        Selected::Strategy(Strategy::Neighbourhoods) => vec![Box::<Neighbourhoods>::default(), descent],
        Selected::Strategy(Strategy::Relaxation) => match Relaxation::new(engine, now) {
            Some(relaxation) => vec![Box::new(relaxation), descent],
            None => vec![descent],
        },
        Selected::Thread(number) => {
            let mut all = all(seed, now, engine);
            all.reverse();
            vec![all.swap_remove((number - 1) % all.len()), descent]
        }
    }
}

/// Threads take them from the last to the first.
fn all(seed: u64, now: u64, engine: &mut Engine) -> Vec<Box<dyn Method>> {
    let searches = local_searches(engine, seed);
    let (constructive, general): (Vec<_>, Vec<_>) = searches.into_iter().partition(|search| search.is_constructive());
    let proposals = |search| -> Box<dyn Method> { Box::new(Proposals::new(search)) };
    let mut all: Vec<Box<dyn Method>> = vec![Box::<Cores>::default(), Box::<Descent>::default()];
    all.extend(general.into_iter().map(proposals));
    if let Some(relaxation) = Relaxation::new(engine, now) {
        all.push(Box::new(relaxation));
    }
    all.push(Box::<Neighbourhoods>::default());
    all.extend(constructive.into_iter().map(proposals));
    all
}
