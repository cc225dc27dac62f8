//! Routes that are guessed arc by arc.

use std::collections::BTreeMap;

use super::arcs::{Arc, Arcs, ties};
use super::binding::{Guess, StopBinding};
use super::flows::flows;
use super::links::{by_diagonal, by_edges, by_numbers, by_reachability};
use super::network::{FORBIDDEN, Matrix, Network};
use super::prices::Prices;
use super::quantities::{add_carried, add_summed};
use crate::base::Lit;
use crate::problem::data::Problem;
use crate::problem::recognise::choices::Choices;
use crate::problem::recognise::costs::Weights;
use crate::problem::recognise::evaluator::Evaluator;
use crate::problem::recognise::scopes::{Scope, scopes};

/// Moves onto the arcs the costs that depend only on how one stop is left or entered, or on the two ways between two.
fn price_arcs(arcs: &Arcs, prices: &mut Prices, evaluator: &mut Evaluator, work: &mut u64) {
    let circuit = evaluator.circuit.clone();
    let keys: [fn(&Arc) -> usize; 3] = [
        |arc| arc.ends[0],
        |arc| arc.ends[1],
        |arc| arc.ends[0].max(arc.ends[1]).pow(2) + arc.ends[0].min(arc.ends[1]),
    ];
    for (side, key) in keys.into_iter().enumerate() {
        let others: Vec<Lit> =
            prices.lits().into_iter().filter(|&lit| arcs.find(lit).or(arcs.find(!lit)).is_none()).collect();
        if others.is_empty() && prices.numbers.is_empty() {
            return;
        }
        let guesses = (0..circuit.first_constraint).filter(|&node| circuit.inputs(node).len() == 0);
        let seeds = arcs.all.iter().map(|arc| (arc.lit.var().index(), Scope::One(key(arc) as u32)));
        let scopes = scopes(&circuit, guesses.map(|node| (node, Scope::Many)).chain(seeds), work);
        // Several arcs may leave the depot, or enter it.
        let owner = |node: usize| match scopes[node] {
            Scope::One(owner) if owner > 0 || side == 2 || arcs.is_exact[0][side] => Some(owner as usize),
            _ => None,
        };
        let mut local: BTreeMap<usize, Weights> = BTreeMap::new();
        for (lit, owner) in others.into_iter().filter_map(|lit| Some((lit, owner(lit.var().index())?))) {
            local.entry(owner).or_default().lits.push((lit, prices.take(lit)));
        }
        prices.numbers.retain(|&term| {
            owner(circuit.node_of(term.0)).map(|owner| local.entry(owner).or_default().numbers.push(term)).is_none()
        });
        let mut bases = BTreeMap::new();
        for (arc, weights) in arcs.all.iter().filter_map(|arc| Some((arc, local.get(&key(arc))?))) {
            evaluator.clear();
            let base = *bases.entry(key(arc)).or_insert_with(|| weights.sum(evaluator));
            evaluator.clear();
            evaluator.set(arc.lit);
            prices.add(arc.lit, weights.sum(evaluator) - base);
        }
    }
}

/// A stop may be left out if it need not be entered or left, and some cost tells whether it is made.
fn penalties(arcs: &Arcs, ties: &[Scope], prices: &mut Prices, evaluator: &mut Evaluator) -> Vec<i64> {
    let mut penalties = vec![FORBIDDEN; arcs.stops];
    let mut ways = vec![[Lit::TRUE; 2]; arcs.stops];
    arcs.all.iter().for_each(|arc| (0..2).for_each(|end| ways[arc.ends[end]][end] = arc.lit));
    for lit in prices.lits() {
        let Scope::One(stop @ 1..) = ties[lit.var().index()] else { continue };
        let stop = stop as usize;
        evaluator.clear();
        let unmade = evaluator.truth(lit);
        evaluator.clear();
        ways[stop].into_iter().for_each(|way| evaluator.set(way));
        let made = evaluator.truth(lit).or(unmade.map(|truth| !truth));
        if let Some(truth) = made.filter(|_| made != unmade && arcs.is_exact[stop] == [false; 2]) {
            penalties[stop] = penalties[stop] % FORBIDDEN + prices.take(lit.with(!truth));
        }
    }
    penalties
}

/// Limits the number of routes by the bounds on how many arcs leave or enter the depot.
fn limit_fleet(problem: &Problem, arcs: &Arcs, network: &mut Network) {
    for end in 0..2 {
        let is_at_depot = |lit: Lit| arcs.find(lit).is_some_and(|arc| arc.ends[end] == 0);
        let count = arcs.all.iter().filter(|arc| arc.ends[end] == 0).count();
        for threshold in problem.thresholds.iter().filter(|threshold| threshold.terms.len() == count && count > 0) {
            let bound = threshold.bound.clamp(1, arcs.stops as i128) as usize;
            match threshold.gate {
                _ if !threshold.terms.iter().all(|&(lit, weight)| weight == 1 && is_at_depot(lit)) => {}
                Lit::TRUE => network.fewest_routes = network.fewest_routes.max(bound),
                Lit::FALSE => network.most_routes = network.most_routes.min(bound - 1).max(1),
                _ => {}
            }
        }
    }
    if arcs.layers > 1 {
        network.most_routes = network.most_routes.min(arcs.layers);
    } else if arcs.is_exact[0] != [false; 2] || arcs.all.iter().all(|arc| !arc.ends.contains(&0)) {
        network.most_routes = 1;
    }
}

pub(super) fn recognise(
    evaluator: &mut Evaluator,
    choices: &Choices,
    most_stops: usize,
    work: &mut u64,
) -> Option<(Network, StopBinding)> {
    let (problem, circuit) = (&*evaluator.problem.clone(), &*evaluator.circuit.clone());
    let flows = flows(problem, circuit, |lit| choices.has(lit));
    let graph = |links: &[_]| Arcs::new(circuit, choices, links, most_stops);
    let arcs = graph(&by_reachability(problem, circuit, choices))
        .or_else(|| graph(&by_edges(problem, choices)))
        .or_else(|| graph(&by_numbers(&flows)))
        .or_else(|| graph(&by_diagonal(choices)?))?;
    arcs.all.iter().for_each(|arc| evaluator.set_default(!arc.lit));
    let mut prices = Prices::new(problem);
    price_arcs(&arcs, &mut prices, evaluator, work);
    let mut layers = vec![Matrix::new(arcs.stops, Lit::FALSE); arcs.layers];
    let mut costs = Matrix::new(arcs.stops, FORBIDDEN);
    for &Arc { lit, ends: [tail, head], layer } in &arcs.all {
        layers[layer].set(tail, head, lit);
        costs.set(tail, head, costs.get(tail, head).min(prices.take(lit)));
    }
    // Without arcs from the depot or to it, a route begins or ends wherever it may.
    for end in (0..2).filter(|&end| arcs.all.iter().all(|arc| arc.ends[end] != 0)) {
        for stop in (1..arcs.stops).filter(|&stop| !arcs.is_exact[stop][1 - end]) {
            let (tail, head) = if end == 0 { (0, stop) } else { (stop, 0) };
            layers.iter_mut().for_each(|layer| layer.set(tail, head, Lit::TRUE));
            costs.set(tail, head, 0);
        }
    }
    let ties = ties(circuit, arcs.all.iter().map(|arc| (arc.lit, arc.ends)));
    let penalties = penalties(&arcs, &ties, &mut prices, evaluator);
    let mut network = Network { costs, penalties, quantities: Vec::new(), fewest_routes: 0, most_routes: arcs.stops };
    limit_fleet(problem, &arcs, &mut network);
    let other_costs = prices.into_weights();
    let gauges = add_carried(problem, circuit, (&arcs, &flows), !other_costs.is_empty(), &mut network);
    add_summed(problem, &ties, &mut network);
    Some((network, StopBinding { guess: Guess::Successors(layers), gauges, other_costs }))
}
