//! Trips as values of the problem's variables, and back.

use std::sync::Arc;

use super::ruin::Ruin;
use super::tour::Tour;
use super::trips::Trips;
use crate::base::Lit;
use crate::local::referee::Reading;
use crate::local::score::{Mover, Score};
use crate::local::seam::Candidate;
use crate::problem::Solution;
use crate::problem::recognise::{Evaluator, Network, Pattern, StopBinding, Weights};

pub(in crate::local) struct RouteReading(pub Arc<Pattern<Network, StopBinding>>);

impl Reading for RouteReading {
    type Draft = Trips;

    fn movers(&self, work: &mut u64) -> Vec<Box<dyn Mover<Trips>>> {
        let network = &self.0.model;
        let mut movers: Vec<Box<dyn Mover<Trips>>> = Vec::new();
        if network.is_tour() && (network.is_priced() || self.0.binding.other_costs.is_empty()) {
            movers.push(Box::new(Tour::new(network.clone(), work)));
        }
        movers.push(Box::new(Ruin::new(network.clone(), work)));
        movers
    }

    fn prepare(&self, evaluator: &mut Evaluator) -> Weights {
        self.0.binding.all_lits().for_each(|lit| evaluator.set_default(!lit));
        // Along arcs the gauges give the integers their values.
        evaluator.takes_least = !self.0.binding.has_arcs();
        self.0.binding.other_costs.clone()
    }

    fn own_score(&self, trips: &Trips) -> Score {
        trips.own_score(&self.0.model)
    }

    fn set(&self, trips: &Trips, evaluator: &mut Evaluator) -> i64 {
        let mut impossible = 0;
        self.0
            .binding
            .for_each_lit(trips.stops(), |lit| if lit == Lit::FALSE { impossible += 1 } else { evaluator.set(lit) });
        trips.stops().for_each(|stops| self.0.binding.set_gauges(&self.0.model, stops, evaluator));
        impossible
    }

    fn candidate(&self, trips: &Trips, evaluator: &Evaluator, _: bool) -> Candidate {
        let mut lits = Vec::new();
        self.0.binding.for_each_lit(trips.stops(), |lit| lits.push(lit));
        lits.retain(|lit| lit.var() != Lit::TRUE.var());
        lits.extend(self.0.binding.all_lits().map(|lit| !lit).filter(|&lit| evaluator.truth(lit) == Some(true)));
        Candidate { lits, values: Vec::new() }
    }

    fn read(&self, solution: &Solution) -> Option<Trips> {
        let network = &self.0.model;
        Some(Trips::new(network, self.0.binding.routes(network.stops(), |lit| solution.holds(lit))))
    }
}
