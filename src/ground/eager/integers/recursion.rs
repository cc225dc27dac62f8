//! An aggregate can have a symbolic value only if none of its elements rests on it.

use crate::base::Graph;
use crate::ground::eager::program::{GroundProgram, TRUE};
use crate::program::{Compiled, PredId};
use crate::store::{Database, View};

/// The predicates of the aggregates that the ground program has a positive cycle through.
pub(super) fn recursive_totals(ground: &GroundProgram, program: &Compiled, db: &mut Database) -> Vec<PredId> {
    if program.numbers.recursive.is_empty() {
        return Vec::new();
    }
    let (mut graph, mut edges) = (Graph::new(ground.atoms.len()), Vec::new());
    for &[totals, elements] in &program.numbers.recursive {
        for row in 0..db.relation(totals).rows.len() {
            let (total, cells) = (ground.node(totals, row, db), db.relation(totals).rows.get(row).to_vec());
            let rows = db.group(elements, View::All, &cells[..cells.len() - 1]).to_vec();
            edges.extend(
                rows.into_iter()
                    .map(|row| [total, ground.node(elements, row, db)])
                    .filter(|edge| !edge.contains(&TRUE)),
            );
        }
    }
    edges.iter().for_each(|edge| graph.add(edge[0] as usize, edge[1] as usize));
    for &instance in ground.instances.iter().filter(|instance| instance.head != TRUE) {
        let positive = ground.body(instance).iter().filter(|premise| premise.is_positive());
        positive.for_each(|premise| graph.add(instance.head as usize, premise.node() as usize));
    }
    for (&node, sides) in &ground.aggregates {
        sides.iter().flat_map(|side| side.terms.iter()).for_each(|term| graph.add(node as usize, term.0 as usize));
    }
    let components = graph.components();
    edges.retain(|edge| components.of(edge[0] as usize) == components.of(edge[1] as usize));
    let mut totals: Vec<PredId> = edges.iter().filter_map(|edge| Some(ground.atoms[edge[0] as usize]?.pred)).collect();
    totals.dedup();
    totals
}
