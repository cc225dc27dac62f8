//! Acyclicity: the edges whose literals are true must form no cycle.
//!
//! The nodes are kept in a topological order (Pearce and Kelly), so an edge that agrees with it costs nothing, and any
//! other only a search between its ends. A backjump removes edges, which leaves the order valid.

use crate::base::{Buffer, Graph, Lists, Lit};
use crate::cdcl::Trail;
use crate::engine::{Context, Event, Fact, Inference, Propagator};
use crate::error::Result;

/// How many nodes behind a new edge are looked at for edges that would close a cycle with it.
const MOST_AHEAD: usize = 64;
/// The cell that says how many of the inserted edges still hold.
const INSERTED: usize = 0;
const FORWARDS: usize = 0;
const BACKWARDS: usize = 1;

#[derive(Clone, Copy)]
struct Edge {
    /// Its source and its target.
    ends: [u32; 2],
    lit: Lit,
}

#[derive(Clone, Default)]
pub(crate) struct Acyclic {
    edges: Buffer<Edge>,

    /// For each node: all edges that could end in it, and in each direction the true ones.
    possible: Lists<u32>,
    adjacent: [Lists<u32>; 2],
    /// The true edges, in the order of the trail.
    inserted: Buffer<u32>,

    ranks: Buffer<u32>,
    /// For each node, the last search that has reached it, and through which edge.
    reached: Buffer<(u64, u32)>,
    searches: u64,
    /// Whether the ranks have been fitted to the possible edges.
    is_ranked: bool,
}

impl Acyclic {
    /// Nodes are numbered from 0.
    pub fn add(&mut self, ends: [u32; 2], lit: Lit) {
        self.ranks.extend(self.ranks.len() as u32..=ends[0].max(ends[1]));
        self.reached.resize(self.ranks.len(), (0, 0));

        self.possible.push(ends[1] as usize, self.edges.len() as u32);
        self.edges.push(Edge { ends, lit });
    }

    /// Starts from an order that as many possible edges as a depth-first search can tell agree with. Otherwise each edge
    /// of a chain that is numbered backwards would move all of it.
    fn rank(&mut self) {
        let mut graph = Graph::new(self.ranks.len());
        self.edges.iter().for_each(|edge| graph.add(edge.ends[0] as usize, edge.ends[1] as usize));
        let components = graph.components();
        let groups =
            components.nodes().chunk_by(|&one, &other| components.of(one as usize) == components.of(other as usize));
        (0..).zip(groups.rev().flatten()).for_each(|(rank, &node)| self.ranks[node as usize] = rank);
    }

    /// Up to `most` nodes that true edges lead to from `start`, nearest first, without leaving the ranks given.
    fn search(&mut self, start: u32, direction: usize, ranks: [u32; 2], most: usize) -> Vec<u32> {
        self.searches += 1;
        self.reached[start as usize].0 = self.searches;
        let (mut nodes, mut done) = (vec![start], 0);
        while done < nodes.len() && nodes.len() < most {
            for &edge in self.adjacent[direction].get(nodes[done] as usize) {
                let next = self.edges[edge as usize].ends[1 - direction] as usize;
                if self.reached[next].0 != self.searches && (ranks[0]..=ranks[1]).contains(&self.ranks[next]) {
                    self.reached[next] = (self.searches, edge);
                    nodes.push(next as u32);
                }
            }
            done += 1;
        }
        nodes
    }

    /// That an edge holds, and the path by which the last search came from its target to a node.
    fn path(&self, first: Edge, mut node: u32) -> Vec<Fact> {
        let mut facts = vec![Fact::Holds(first.lit)];
        while node != first.ends[1] {
            let edge = self.edges[self.reached[node as usize].1 as usize];
            facts.push(Fact::Holds(edge.lit));
            node = edge.ends[0];
        }
        facts
    }

    /// Tells whether the edge closes no cycle.
    fn insert(&mut self, number: u32, context: &mut Context) -> bool {
        let edge @ Edge { ends: [from, to], .. } = self.edges[number as usize];
        let between = [to, from].map(|node| self.ranks[node as usize]);
        if between[0] <= between[1] {
            let mut later = self.search(to, FORWARDS, between, usize::MAX);
            if self.reached[from as usize].0 == self.searches {
                context.fail(&self.path(edge, from));
                return false;
            }
            let mut nodes = self.search(from, BACKWARDS, between, usize::MAX);
            for part in [&mut nodes, &mut later] {
                part.sort_unstable_by_key(|&node| self.ranks[node as usize]);
            }
            nodes.append(&mut later);
            let mut ranks: Vec<u32> = nodes.iter().map(|&node| self.ranks[node as usize]).collect();
            ranks.sort_unstable();
            nodes.iter().zip(ranks).for_each(|(&node, rank)| self.ranks[node as usize] = rank);
            context.cdcl.add_work(nodes.len() as u64);
        }
        debug_assert!(self.ranks[from as usize] < self.ranks[to as usize]);
        self.adjacent[FORWARDS].push(from as usize, number);
        self.adjacent[BACKWARDS].push(to as usize, number);
        self.inserted.push(number);
        self.forbid_returns(edge, context);
        true
    }

    fn forbid_returns(&mut self, edge: Edge, context: &mut Context) {
        let returns = |graph: &Self, trail: &Trail| -> Vec<Edge> {
            let all = graph.possible.get(edge.ends[0] as usize).iter().map(|&other| graph.edges[other as usize]);
            all.filter(|other| trail.is_unassigned(other.lit)).collect()
        };
        let open = returns(self, &context.cdcl.trail);
        if !open.is_empty() {
            context.cdcl.add_work(self.search(edge.ends[1], FORWARDS, [0, u32::MAX], MOST_AHEAD).len() as u64);
        }
        for other in open.into_iter().filter(|other| self.reached[other.ends[0] as usize].0 == self.searches) {
            context.infer(Fact::Holds(!other.lit), &self.path(edge, other.ends[0]));
        }
    }

    fn remove_last(&mut self) {
        let Some(edge) = self.inserted.pop() else { return };
        for (lists, node) in self.adjacent.iter_mut().zip(self.edges[edge as usize].ends) {
            lists.pop(node as usize);
        }
    }
}

impl Propagator for Acyclic {
    fn events(&self) -> Option<Vec<Event>> {
        Some(self.edges.iter().map(|edge| Event::BecomesTrue(edge.lit)).collect())
    }

    fn propagate(&mut self, context: &mut Context) -> Result<()> {
        if !std::mem::replace(&mut self.is_ranked, true) {
            self.rank();
        }
        (context.cell(INSERTED) as usize..self.inserted.len()).for_each(|_| self.remove_last());
        for &edge in context.events {
            let holds = context.cdcl.trail.is_true(self.edges[edge as usize].lit);
            if context.cdcl.trail.conflict().is_some() || holds && !self.insert(edge, context) {
                break;
            }
        }
        context.set_cell(INSERTED, self.inserted.len() as i64);
        Ok(())
    }

    /// The edges of the facts, with those that the conclusion denies, have a cycle.
    fn confirms(&self, inference: &Inference) -> bool {
        let Fact::Holds(conclusion) = inference.conclusion else { return false };
        let mut graph = Graph::new(self.ranks.len());
        for edge in
            self.edges.iter().filter(|edge| edge.lit == !conclusion || inference.facts.contains(&Fact::Holds(edge.lit)))
        {
            graph.add(edge.ends[0] as usize, edge.ends[1] as usize);
        }
        let components = graph.components();
        (0..self.ranks.len()).any(|node| components.is_cyclic(node))
    }

    fn can_be_copied(&self) -> bool {
        true
    }

    fn fork(&self) -> Option<Box<dyn Propagator>> {
        Some(Box::new(self.clone()))
    }

    fn memory(&self) -> usize {
        let lists = self.possible.memory() + self.adjacent.iter().map(Lists::memory).sum::<usize>();
        lists + self.edges.memory() + self.inserted.memory() + self.ranks.memory() + self.reached.memory()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::lits;
    use crate::engine::Engine;

    fn triangle() -> (Engine, [Lit; 3]) {
        let (mut engine, mut graph) = (Engine::default(), Acyclic::default());
        let edges = lits(&mut engine.cdcl);
        [[2, 1], [1, 0], [0, 2]].into_iter().zip(edges).for_each(|(ends, lit)| graph.add(ends, lit));
        engine.propagators.add(graph);
        (engine, edges)
    }

    #[test]
    fn the_edge_that_would_close_a_cycle_is_false_until_a_backjump() {
        let (mut engine, [a, b, c]) = triangle();
        for lit in [b, a] {
            engine.cdcl.decide(lit);
            assert!(engine.propagate().unwrap());
        }
        assert!(engine.cdcl.trail.is_false(c));
        engine.backjump(1);
        engine.cdcl.decide(c);
        assert!(engine.propagate().unwrap() && engine.cdcl.trail.is_true(c));
    }

    #[test]
    fn a_cycle_is_a_conflict() {
        let (mut engine, edges) = triangle();
        edges.iter().for_each(|&lit| engine.cdcl.add_clause(&[lit]));
        assert!(!engine.propagate().unwrap());
    }
}
