//! The loads and times along routes: integers that flow along the arcs, and bounded sums over the stops of a vehicle.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::arcs::{Arc, Arcs};
use super::binding::Gauge;
use super::flows::{Difference, Flow, LARGEST, difference_of, source_of};
use super::network::{FORBIDDEN, Matrix, Network, Quantity};
use crate::base::{Lit, Partition};
use crate::problem::data::Problem;
use crate::problem::form::IntVar;
use crate::problem::recognise::circuit::Circuit;
use crate::problem::recognise::scopes::Scope;

/// The step of a way on which a quantity is not bound.
const UNBOUND: i64 = -4 * LARGEST;
/// How many variables may lie between the arrival at a stop and the departure.
const DEEPEST: usize = 4;
/// Each takes a matrix, so no more are kept.
const MOST_QUANTITIES: usize = 8;

/// A departure is the arrival plus a stay. It waits until the arrival is at least `least`, and needs it at most `most`.
#[derive(Clone, Copy)]
struct Stay {
    arrival: IntVar,
    length: i64,
    least: i64,
    most: i64,
}

/// A flow in the direction of its arc. The variables may be negations.
#[derive(Clone, Copy)]
struct Step {
    ends: [usize; 2],
    from: Option<Stay>,
    to: Option<IntVar>,
    step: i64,
    /// The greatest value of the arrival at the tail that it allows.
    most: i64,
    is_computed: bool,
}

struct Reader<'a> {
    problem: &'a Problem,
    circuit: &'a Circuit,
    /// For each integer, the stops that all its flows have in common, and whether an arc computes it.
    stops: Vec<Scope>,
    is_arrival: Vec<bool>,
    /// For each integer and its negation, the least value that it may have where it has one.
    lows: Vec<i64>,
}

/// The domains, narrowed by the bounds that only need a number to have been derived.
fn lows(problem: &Problem, circuit: &Circuit) -> Vec<i64> {
    let vars = (0..problem.domains.len()).map(IntVar::numbered).flat_map(|var| [var, !var]);
    let mut lows: Vec<i64> = vars.map(|var| problem.low(var).max(-LARGEST)).collect();
    let mut derived: Vec<Lit> = problem.cyclic.to_vec();
    derived.sort_unstable();
    let is_computed = |lit: Lit| circuit.conjuncts(problem, !lit).is_some() && derived.binary_search(&lit).is_ok();
    for clause in problem.clauses.rows().filter(|clause| clause.len() == 2) {
        let bound = (0..2).filter(|&place| is_computed(!clause[1 - place]));
        match bound.filter_map(|place| difference_of(problem, circuit, clause[place])).next() {
            Some(Difference { to: Some(var), from: None, step }) => lows[var.index()] = lows[var.index()].max(step),
            Some(Difference { to: None, from: Some(var), step }) => {
                lows[(!var).index()] = lows[(!var).index()].max(step)
            }
            _ => {}
        }
    }
    lows
}

impl Reader<'_> {
    fn stay(&self, var: IntVar, depth: usize) -> Stay {
        let plain = Stay { arrival: var, length: 0, least: -LARGEST, most: LARGEST };
        if depth == 0 || !var.is_positive() || self.is_arrival[var.number()] {
            return plain;
        }
        let sources = self
            .circuit
            .sources(var)
            .iter()
            .filter_map(|&number| source_of(self.problem, self.circuit, number as usize));
        let sources: Vec<_> = sources.map(|(difference, _, allowed)| (difference, allowed)).collect();
        let Some((from, step, allowed)) =
            sources.iter().find_map(|(own, allowed)| Some((own.from?, own.step, allowed)))
        else {
            return plain;
        };
        let inner = self.stay(from, depth - 1);
        let length = inner.length + step;
        let floor = sources.iter().filter(|source| source.0.from.is_none()).map(|source| source.0.step - length).max();
        let most = inner.most.min(allowed[1] - inner.length).min(-self.lows[(!var).index()] - length);
        Stay { arrival: inner.arrival, length, least: inner.least.max(floor.unwrap_or(-LARGEST)), most }
    }

    /// An equation gives a step for the variables and one for their negations.
    fn steps(&self, flow: &Flow, arc: &Arc) -> impl Iterator<Item = Step> {
        let Difference { to, from, step } = flow.difference;
        let is_at = |var: Option<IntVar>, stop: usize| {
            var.is_some_and(|var| self.stops[var.number()] == Scope::One(stop as u32))
        };
        let is_backwards = is_at(to, arc.ends[0]) || is_at(from, arc.ends[1]);
        let negated = |var: Option<IntVar>| var.map(|var| !var);
        let oriented = |from: Option<IntVar>, to: Option<IntVar>, step: i64, most: i64| {
            let from = from.map(|var| self.stay(var, DEEPEST));
            let length = from.map_or(0, |stay| stay.length);
            Step {
                ends: arc.ends,
                from,
                to,
                step: step + length,
                most: most - length,
                is_computed: flow.computed_for.is_some(),
            }
        };
        let steps = match flow.computed_for {
            Some(_) if is_backwards => [None, None],
            Some([least, most]) => {
                [Some(oriented(from, to, step, most)), Some(oriented(negated(from), negated(to), -step, -least))]
            }
            None if is_backwards => [Some(oriented(negated(to), negated(from), step, LARGEST)), None],
            None => [Some(oriented(from, to, step, LARGEST)), None],
        };
        steps.into_iter().flatten()
    }

    fn quantity(&self, stops: usize, steps: &[Step]) -> (Quantity, Vec<Option<Gauge>>) {
        let low = |var: IntVar| self.lows[var.index()];
        let high = |var: IntVar| -self.lows[(!var).index()];
        let mut quantity =
            Quantity { steps: Matrix::new(stops, UNBOUND), least: vec![-LARGEST; stops], most: vec![LARGEST; stops] };
        let mut gauges: Vec<Option<Gauge>> = vec![None; stops];
        let mut tested = vec![None; stops];
        let Quantity { steps: lengths, least, most } = &mut quantity;
        for &Step { ends: [tail, head], from, to, step, most: limit, is_computed } in steps {
            let mut length = Some(step);
            if let Some(stay) = from {
                least[tail] = least[tail].max(stay.least).max(low(stay.arrival));
                most[tail] = most[tail].min(stay.most).min(high(stay.arrival));
                gauges[tail].get_or_insert(Gauge { var: stay.arrival, has_waited: !is_computed });
                length = Some(step + if tail == 0 { low(stay.arrival) } else { 0 });
            }
            match (to, from) {
                // The depot allows 0, so the step back to it is minus what the last stop may have.
                (_, Some(_)) if head == 0 => length = Some((step - to.map_or(0, high)).max(-limit)),
                (Some(var), _) if head > 0 => {
                    least[head] = least[head].max(low(var));
                    most[head] = most[head].min(high(var));
                    let gauge = gauges[head].get_or_insert(Gauge { var, has_waited: !is_computed });
                    if from.is_none() && tail > 0 {
                        gauge.has_waited = true;
                        least[head] = least[head].max(if is_computed { step } else { -LARGEST });
                        length = None;
                    } else if limit < LARGEST / 2 {
                        tested[head] = tested[head].max(Some(limit + step));
                    }
                }
                _ => length = None,
            }
            lengths.set(tail, head, lengths.get(tail, head).max(length.unwrap_or(UNBOUND)));
        }
        for (most, tested) in most.iter_mut().zip(tested) {
            *most = tested.unwrap_or(LARGEST).min(*most);
        }
        least[0] = UNBOUND;
        most[0] = 0;
        (quantity, gauges)
    }
}

/// Whether some route could take it past a limit.
fn can_bind(quantity: &Quantity, network: &Network) -> bool {
    let stops = network.stops();
    let longest_into = |to: usize| {
        let ways = (1..stops).filter(|&from| network.costs.get(from, to) != FORBIDDEN);
        ways.map(|from| quantity.steps.get(from, to)).max().unwrap_or(UNBOUND)
    };
    let steps = (1..stops).map(|to| longest_into(to).max(0));
    let first = |to: usize| quantity.steps.get(0, to).max(quantity.least[to]) - longest_into(to).max(0);
    let greatest = steps.sum::<i64>() + (1..stops).map(first).max().unwrap_or(0);
    quantity.most[1..].iter().any(|&most| most < greatest) || greatest + longest_into(0) > 0
}

/// Adds the quantities that integers carry, and gives their gauges. Those that cannot bind are kept only if `are_read`.
pub(super) fn add_carried(
    problem: &Problem,
    circuit: &Circuit,
    (arcs, flows): (&Arcs, &[Flow]),
    are_read: bool,
    network: &mut Network,
) -> Vec<Vec<Option<Gauge>>> {
    let vars = problem.domains.len();
    let mut reader = Reader {
        problem,
        circuit,
        stops: vec![Scope::Many; vars],
        is_arrival: vec![false; vars],
        lows: lows(problem, circuit),
    };
    let flows: Vec<(&Flow, &Arc)> = flows.iter().filter_map(|flow| Some((flow, arcs.find(flow.arc)?))).collect();
    for (flow, arc) in &flows {
        let ends = Scope::One(arc.ends[0] as u32).union(Scope::One(arc.ends[1] as u32));
        for var in flow.difference.to.into_iter().chain(flow.difference.from) {
            reader.stops[var.number()] = reader.stops[var.number()].intersection(ends);
        }
        if let Some(var) = flow.difference.to.filter(|_| flow.computed_for.is_some()) {
            reader.is_arrival[var.number()] = true;
        }
    }
    let steps: Vec<Step> = flows.iter().flat_map(|(flow, arc)| reader.steps(flow, arc)).collect();
    let mut partition = Partition::new(2 * vars);
    for (from, to) in steps.iter().filter_map(|step| step.from.zip(step.to)) {
        partition.unite(from.arrival.index(), to.index());
    }
    let mut families: BTreeMap<usize, Vec<Step>> = BTreeMap::new();
    for step in steps {
        if let Some(var) = step.to.or(step.from.map(|stay| stay.arrival)) {
            families.entry(partition.find(var.index())).or_default().push(step);
        }
    }
    let grows = |steps: &&Vec<Step>| {
        let inner = steps.iter().filter(|step| step.from.is_some() && step.to.is_some());
        inner.map(|step| step.step.signum()).sum::<i64>() > 0
    };
    let mut all_gauges = Vec::new();
    for steps in families.values().filter(grows).take(MOST_QUANTITIES * arcs.layers) {
        let (quantity, gauges) = reader.quantity(arcs.stops, steps);
        let is_new = network.quantities.len() < MOST_QUANTITIES && !network.quantities.contains(&quantity);
        if is_new && (are_read || can_bind(&quantity, network)) {
            network.quantities.push(quantity);
            all_gauges.extend((arcs.layers == 1).then_some(gauges));
        }
    }
    all_gauges
}

/// Adds a load for the sums that weigh the same stops alike, each of which is then about one vehicle.
pub(super) fn add_summed(problem: &Problem, ties: &[Scope], network: &mut Network) {
    let stops = network.stops();
    // The amounts so far, and the limit of each sum that agrees with them.
    let mut loads: Vec<(Vec<i64>, Vec<i64>)> = Vec::new();
    for threshold in problem.thresholds.iter().filter(|threshold| threshold.gate != Lit::TRUE && threshold.bound > 2) {
        let amount = |&(lit, weight): &(Lit, i128)| match ties[lit.var().index()] {
            Scope::One(stop @ 1..) if (1..LARGEST.into()).contains(&weight) => Some((stop as usize, weight as i64)),
            _ => None,
        };
        let amounts: FxHashMap<usize, i64> = threshold.terms.iter().filter_map(amount).collect();
        if 2 * amounts.len() < stops || threshold.bound > LARGEST.into() {
            continue;
        }
        let agrees =
            |load: &(Vec<i64>, Vec<i64>)| amounts.iter().all(|(&stop, &amount)| [0, amount].contains(&load.0[stop]));
        let place = loads.iter().position(agrees).unwrap_or(loads.len());
        if place == loads.len() && place < MOST_QUANTITIES {
            loads.push((vec![0; stops], Vec::new()));
        }
        if let Some((known, limits)) = loads.get_mut(place) {
            amounts.iter().for_each(|(&stop, &amount)| known[stop] = amount);
            limits.push(threshold.bound as i64 - 1);
        }
    }
    for (amounts, limits) in loads.into_iter().filter(|load| load.1.len() > 1 || network.most_routes == 1) {
        let mut steps = Matrix::new(stops, 0);
        (0..stops).for_each(|from| (0..stops).for_each(|to| steps.set(from, to, amounts[to])));
        let capacity = limits.iter().copied().max().unwrap_or(0);
        network.quantities.push(Quantity { steps, least: vec![0; stops], most: vec![capacity; stops] });
    }
}
