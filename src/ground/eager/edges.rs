//! Handing the atoms of `#edge` statements to the acyclicity propagator.

use crate::engine::Engine;
use crate::program::Compiled;
use crate::propagate::Acyclic;
use crate::store::{Database, Rows};

pub(super) fn add_edges(program: &Compiled, db: &Database, engine: &mut Engine) {
    let Some(relation) = program.edges.map(|pred| db.relation(pred)) else { return };
    let (mut graph, mut nodes) = (Acyclic::default(), Rows::new(1));
    for row in 0..relation.rows.len() {
        let ends = [0, 1].map(|column| nodes.insert(&[relation.rows.get(row)[column]]).0);
        engine.state(|problem| problem.edges.push((ends, relation.lit(row))));
        graph.add(ends, relation.lit(row));
    }
    engine.propagators.add(graph);
}
