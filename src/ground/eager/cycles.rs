//! Positive cycles in the ground program, on which completion is not enough.

use super::minimal::{Component, Reduct};
use super::program::{Instance, Kind, Node, Side, is_definition};
use super::translate::Translation;
use crate::compile::{Components, Graph, Tarjan};
use crate::error::Result;
use crate::ground::{Control, Database};
use crate::solve::{Lit, Support, Weights};

/// The weight of a node as a side sees it: one that must stay below its bound counts downwards.
fn signed(side: &Side) -> impl Iterator<Item = (Node, i64)> + Clone {
    side.terms.iter().map(|&(node, weight)| (node, if side.reaches { weight } else { -weight }))
}

impl Translation<'_> {
    /// Hands the cycles to the unfounded-set check, and gives the components for which even that is not enough.
    pub async fn add_cycles(&mut self, db: &mut Database) -> Result<Vec<Component>> {
        let control = db.control.clone();
        let mut tarjan = Tarjan::new(self.graph(&control).await);
        control.repeat(|| tarjan.step()).await;
        let components = tarjan.finish();
        let mut cyclic = Vec::new();
        let is_cyclic = |members: &&[Node]| components.is_cyclic(members[0] as usize);
        control.for_each(components.members(), |members| cyclic.extend(Some(members).filter(is_cyclic))).await;
        let (mut ids, mut hard) = (vec![0; self.ground.atoms.len()], Vec::new());
        for members in cyclic {
            let add_atom = |&node: &Node| ids[node as usize] = self.search.loops.add_atom(self.lit(node));
            control.for_each(members.iter(), add_atom).await;
            let number = components.of(members[0] as usize);
            let mut cycle = Cycle { components: &components, number, ids: &ids, is_hard: false };
            let mut rest = members.iter();
            let work = || {
                for &node in &mut rest {
                    self.add_supports(node, &mut cycle);
                    self.pay(db)?;
                }
                Ok(())
            };
            control.patiently(work).await?;
            hard.extend(cycle.is_hard.then(|| self.component(members, &cycle)));
            db.work += 4;
        }
        Ok(hard)
    }

    async fn graph(&self, control: &Control) -> Graph {
        let mut graph = Graph::new(self.ground.atoms.len());
        let stratum =
            |node: Node| self.ground.atoms[node as usize].map(|atom| self.program.stratum_of[atom.pred.index()]);
        let mut add = |from: Node, to: Node| {
            if from != 0 && stratum(from) == stratum(to) {
                graph.add(from as usize, to as usize);
            }
        };
        let add_body = |&instance: &Instance| {
            let positive = self.ground.body(instance).iter().filter(|premise| premise.is_positive());
            positive.for_each(|premise| add(instance.head, premise.node()));
        };
        control.for_each(self.ground.instances.iter(), add_body).await;
        let add_terms = |node: Node| {
            let terms = self.ground.aggregates.get(&node).into_iter().flatten().flat_map(signed);
            if terms.clone().any(|term| term.1 > 0 && stratum(term.0) == stratum(node)) {
                terms.for_each(|term| add(node, term.0));
            }
        };
        control.for_each(0..self.ground.atoms.len() as Node, add_terms).await;
        graph
    }

    fn add_supports(&mut self, node: Node, cycle: &mut Cycle) {
        let head = cycle.ids[node as usize];
        if let Some(sides) = self.ground.aggregates.get(&node) {
            let inner = sides.iter().flat_map(signed).filter(|term| cycle.contains(term.0));
            let is_convex = inner.clone().all(|term| term.1 > 0) || inner.clone().all(|term| term.1 < 0);
            cycle.is_hard |= !is_convex;
            for side in sides {
                let (inner, weights) = self.weights(side, cycle).filter(|_| is_convex).unzip();
                let body = self.side_lit(side);
                self.search.loops.add_support(Support { head, body, inner: inner.unwrap_or_default(), weights });
            }
            return;
        }
        for instance in self.rules(node).collect::<Vec<_>>() {
            let positive =
                self.ground.body(instance).iter().filter(|premise| premise.is_positive()).map(|premise| premise.node());
            let inner = positive.filter(|&node| cycle.contains(node)).map(|node| cycle.ids[node as usize]).collect();
            let body = match self.heads(instance) {
                heads if heads.iter().filter(|&&head| cycle.contains(head)).count() > 1 => {
                    cycle.is_hard = true;
                    let outer: Vec<Lit> =
                        heads.iter().filter(|&&head| !cycle.contains(head)).map(|&head| !self.lit(head)).collect();
                    let body = self.body_lit(instance);
                    self.gates.all(outer.into_iter().chain([body]), self.search)
                }
                _ => self.support(instance),
            };
            self.search.loops.add_support(Support { head, body, inner, weights: None });
        }
    }

    fn heads(&self, instance: Instance) -> &[Node] {
        if instance.kind == Kind::Disjunct { &self.disjunctions[&self.ground.body(instance)[0].node()] } else { &[] }
    }

    /// The side with positive weights only, if an atom of the cycle can help to satisfy it.
    fn weights(&self, side: &Side, cycle: &Cycle) -> Option<(thin_vec::ThinVec<u32>, Box<Weights>)> {
        let mut bound = if side.reaches { side.bound } else { 1 - side.bound };
        let (mut atoms, mut inner, mut outer) = (thin_vec::ThinVec::new(), Vec::new(), Vec::new());
        for (node, weight) in signed(side) {
            if weight > 0 && cycle.contains(node) {
                atoms.push(cycle.ids[node as usize]);
                inner.push(weight);
            } else {
                bound -= i128::from(weight.min(0));
                outer.push((self.lit(node).with(weight > 0), weight.abs()));
            }
        }
        let bound = bound.clamp(0, i64::MAX.into()) as i64;
        (!atoms.is_empty()).then(|| (atoms, Box::new(Weights { inner, outer, bound })))
    }

    fn component(&mut self, members: &[Node], cycle: &Cycle) -> Component {
        let first = cycle.ids[members[0] as usize];
        let place = |this: &Self, node: Node| {
            (this.lit(node), cycle.contains(node).then(|| (cycle.ids[node as usize] - first) as usize))
        };
        let mut component = Component::default();
        for &node in members {
            let mut reducts = Vec::new();
            if let Some(sides) = self.ground.aggregates.get(&node) {
                for side in sides {
                    let terms = side.terms.iter().map(|&(node, weight)| (place(self, node), weight)).collect();
                    reducts.push(Reduct::Side { terms, bound: side.bound, reaches: side.reaches });
                }
            }
            let rules: Vec<_> = self.rules(node).collect();
            for &instance in &rules {
                let positive = self.ground.body(instance).iter().filter(|premise| premise.is_positive());
                let inner = positive.filter_map(|premise| place(self, premise.node()).1).collect();
                let others =
                    self.heads(instance).iter().filter(|&&head| head != node).map(|&head| place(self, head)).collect();
                reducts.push(Reduct::Rule { body: self.body_lit(instance), inner, others });
            }
            let is_exact = rules.iter().all(|instance| instance.kind == Kind::Normal)
                && self.ground.atoms[node as usize]
                    .is_some_and(|atom| is_definition(self.program.pred(atom.pred).role));
            component.add(self.lit(node), reducts, is_exact);
        }
        component
    }
}

struct Cycle<'a> {
    components: &'a Components,
    number: usize,
    /// The id that the unfounded-set check has for each node.
    ids: &'a [u32],
    /// It has a head cycle, or recursion through an aggregate that is not convex.
    is_hard: bool,
}

impl Cycle<'_> {
    fn contains(&self, node: Node) -> bool {
        self.components.of(node as usize) == self.number
    }
}
