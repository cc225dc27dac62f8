//! A tour that is guessed as a position for each stop.
//!
//! The choices form a square table, and the costs are on pairs of its cells in neighbouring columns. Any other costs on
//! such a table still make it an order to search through, with nothing to tell a good one but the rules.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::binding::{Guess, StopBinding};
use super::links::Table;
use super::network::{FORBIDDEN, Matrix, Network};
use super::prices::Prices;
use crate::base::Lit;
use crate::problem::data::Problem;
use crate::problem::recognise::choices::Choices;
use crate::problem::recognise::circuit::{Circuit, Kind};

/// Two cells, each by its row and its column, and the literal that says that both are taken.
struct Pair {
    cells: [[usize; 2]; 2],
    both: Lit,
}

/// The lines of one side in the order in which the pairs join them, and whether the last joins the first.
fn chain(pairs: &[Pair], side: usize, size: usize) -> Option<(Vec<usize>, bool)> {
    let mut neighbours = vec![BTreeSet::new(); size];
    for [one, other] in pairs.iter().map(|pair| pair.cells.map(|cell| cell[side])) {
        neighbours[one].insert(other);
        neighbours[other].insert(one);
    }
    let end = neighbours.iter().position(|others| others.len() == 1);
    let mut order = vec![end.unwrap_or(0)];
    while let Some(&next) = neighbours[order[order.len() - 1]].iter().find(|next| !order.contains(next)) {
        order.push(next);
    }
    (order.len() == size && neighbours.iter().all(|others| others.len() <= 2)).then_some((order, end.is_none()))
}

/// The literal, and the disjunctions that it makes true.
fn consequences(problem: &Problem, circuit: &Circuit, lit: Lit) -> Vec<Lit> {
    let mut lits = vec![lit];
    let mut done = 0;
    while let Some(&lit) = lits.get(done).filter(|_| lits.len() < 16) {
        for reader in circuit.readers(lit.var().index()).filter(|&reader| reader < circuit.first_integer) {
            if let Kind::Gate(number) = circuit.kinds[reader] {
                let row = problem.gates.get(number as usize);
                lits.extend(row[1..].binary_search(&!lit).ok().map(|_| !row[0]));
            }
        }
        done += 1;
    }
    lits
}

pub(super) fn recognise(
    problem: &Problem,
    circuit: &Circuit,
    choices: &Choices,
    most_stops: usize,
) -> Option<(Network, StopBinding)> {
    let table = Table::find(choices).filter(|table| table.rows.len() < most_stops && !problem.costs.is_empty())?;
    let size = table.rows.len();
    let mut places: FxHashMap<Lit, [usize; 2]> = FxHashMap::default();
    for (side, lines) in [&table.rows, &table.columns].into_iter().enumerate() {
        for (line, &choice) in lines.iter().enumerate() {
            choices.all[choice].members.iter().for_each(|&lit| places.entry(lit).or_insert([size; 2])[side] = line);
        }
    }
    if places.values().any(|cell| cell.contains(&size)) {
        return None;
    }
    let pair = |both: Lit, one: Lit, other: Lit| {
        let cells = [*places.get(&one)?, *places.get(&other)?];
        (cells[0][0] != cells[1][0] && cells[0][1] != cells[1][1]).then_some(Pair { cells, both })
    };
    let gates = problem.gates.rows().filter(|row| row.len() == 3).filter_map(|row| pair(row[0], row[1], row[2]));
    let mut pairs: Vec<Pair> = gates.collect();
    let chained = (0..2).find_map(|side| Some((side, chain(&pairs, side, size)?)));
    let is_priced = chained.is_some();
    let (side, (order, is_cycle)) = chained.unwrap_or((1, ((0..size).collect(), false)));
    let clauses = problem.clauses.rows().filter(|clause| clause.len() == 2);
    pairs.extend(clauses.filter_map(|clause| pair(Lit::FALSE, !clause[0], !clause[1])));

    // A cycle has its first stop as the depot, and a path a depot of its own before it.
    let shift = usize::from(!is_cycle);
    let stops = size + shift;
    let mut positions = vec![0; size];
    order.iter().enumerate().for_each(|(position, &line)| positions[line] = position + shift);
    let mut cells = Matrix::new(stops, Lit::FALSE);
    cells.set(0, 0, Lit::TRUE);
    places.iter().for_each(|(&lit, cell)| cells.set(cell[1 - side] + shift, positions[cell[side]], lit));

    let mut prices = Prices::new(problem);
    if !is_priced
        && prices.numbers.is_empty()
        && prices.lits().iter().all(|lit| places.contains_key(lit) || places.contains_key(&!*lit))
    {
        return None;
    }
    let mut costs = Matrix::new(stops, 0);
    (0..stops).for_each(|stop| costs.set(stop, stop, FORBIDDEN));
    let mut counted = Vec::new();
    let mut price = |lit: Lit| {
        let lits = consequences(problem, circuit, lit);
        counted.extend_from_slice(&lits);
        if lit == Lit::FALSE { FORBIDDEN } else { lits.into_iter().map(|lit| prices.get(lit)).sum() }
    };
    for pair in pairs.iter_mut().filter(|_| is_priced) {
        pair.cells.sort_unstable_by_key(|cell| positions[cell[side]]);
        let [from, to] = pair.cells.map(|cell| cell[1 - side] + shift);
        let cost = price(pair.both);
        if pair.cells.map(|cell| positions[cell[side]]) == [stops / 2, stops / 2 + 1] {
            costs.set(from, to, cost);
        }
    }
    for stop in (1..stops).filter(|_| is_priced && !is_cycle) {
        costs.set(0, stop, price(cells.get(stop, 1)));
        costs.set(stop, 0, price(cells.get(stop, size)));
    }
    counted.into_iter().for_each(|lit| _ = prices.take(lit));
    let network =
        Network { costs, penalties: vec![FORBIDDEN; stops], quantities: Vec::new(), fewest_routes: 1, most_routes: 1 };
    Some((
        network,
        StopBinding { guess: Guess::Positions(cells), gauges: Vec::new(), other_costs: prices.into_weights() },
    ))
}
