//! Positive cycles in the ground program, on which completion is not enough.
//!
//! They go to the unfounded-set check. The components for which even that is not enough also get a minimality check.

use super::program::{GroundProgram, Instance, Kind, Node, Side, TRUE, is_definition};
use super::translate::Translation;
use crate::base::{Buffer, Checkpoint, Components, Graph, Headroom, Lit, Tarjan, reserve};
use crate::error::Result;
use crate::problem::Support;
use crate::program::Compiled;
use crate::propagate::{Component, Minimality, Reduct, UnfoundedSets, Weights};
use crate::store::Database;

/// About what an atom takes in a component for the minimality check.
const BYTES_PER_MEMBER: usize = 1024;

#[derive(Default)]
pub(super) struct Cycles {
    checkpoint: Checkpoint,
    /// For each node, whether a choice supports it in every model.
    is_free: Buffer<bool>,
    graph: Option<Graph>,
    tarjan: Option<Tarjan>,
    components: Components,
    /// The nodes on cycles, by component. The place of each is its id in the unfounded-set check.
    cyclic: Buffer<Node>,
    ids: Buffer<u32>,
    sets: UnfoundedSets,
    /// The current component has a head cycle, or recursion through an aggregate that is not convex.
    is_hard: bool,
    hard: Vec<Component>,
    room: Headroom,
}

impl Cycles {
    pub fn run(
        &mut self,
        translation: &mut Translation,
        ground: &GroundProgram,
        program: &Compiled,
        db: &mut Database,
    ) -> Result<()> {
        let Self { checkpoint, is_free, graph, tarjan, components, cyclic, ids, sets, is_hard, hard, room } = self;
        let (mut passes, nodes) = (checkpoint.resume(), ground.atoms.len());
        let stratum = |node: Node| ground.atoms[node as usize].map(|atom| program.stratum_of[atom.pred.index()]);
        let is_fixed =
            |node: Node, value: bool| translation.engine.cdcl.trail.is_fixed(translation.lit(node).with(value));
        passes.each(ground.instances.len(), |number| {
            db.tick()?;
            let instance = ground.instances[number];
            if instance.kind == Kind::Choice
                && ground.body(instance).iter().all(|premise| is_fixed(premise.node(), premise.value()))
                && positive(instance, ground).all(|node| stratum(node) != stratum(instance.head))
            {
                is_free.resize(nodes, false);
                is_free[instance.head as usize] = true;
            }
            Ok(())
        })?;
        let mut depend = |from: Node, to: Node| {
            // An atom that is free, or false for good, is in no unfounded set. So no cycle through it matters.
            let may_be_unfounded = || is_free.get(from as usize) != Some(&true) && !is_fixed(from, false);
            if from != TRUE && stratum(from) == stratum(to) && may_be_unfounded() {
                graph.get_or_insert_with(|| Graph::new(nodes)).add(from as usize, to as usize);
            }
        };
        passes.each(ground.instances.len(), |number| {
            db.tick()?;
            let instance = ground.instances[number];
            positive(instance, ground).for_each(|node| depend(instance.head, node));
            Ok(())
        })?;
        passes.each(nodes, |node| {
            db.tick()?;
            let node = node as Node;
            let terms = ground.aggregates.get(&node).into_iter().flatten().flat_map(signed);
            // All elements but the certain and the imported ones are in one stratum.
            let is_inner = terms
                .clone()
                .find(|term| stratum(term.0).is_some())
                .is_some_and(|term| stratum(term.0) == stratum(node));
            if is_inner && terms.clone().any(|term| term.1 > 0 && term.0 != TRUE) {
                terms.for_each(|term| depend(node, term.0));
            }
            Ok(())
        })?;
        *tarjan = tarjan.take().or_else(|| graph.take().map(Tarjan::new));
        passes.repeat(|_| db.tick().map(|()| tarjan.as_mut().is_some_and(Tarjan::step)))?;
        if let Some(finished) = tarjan.take() {
            *components = finished.finish();
            *ids = Buffer::filled(0, nodes);
            *sets = translation.engine.propagators.find().map(std::mem::take).unwrap_or_default();
        }
        passes.each(ids.len(), |place| {
            db.tick()?;
            let node = components.nodes()[place];
            if components.is_cyclic(node as usize) {
                ids[node as usize] = sets.add_atom(translation.lit(node));
                cyclic.push(node);
                let lit = translation.lit(node);
                translation.engine.state(|problem| problem.cyclic.push(lit));
            }
            Ok(())
        })?;
        passes.each(cyclic.len(), |place| {
            let cycle = Cycle { components, number: components.of(cyclic[place] as usize), ids, ground };
            translation.pay(0, ground, db)?;
            *is_hard |= cycle.add_supports(cyclic[place], sets, translation);
            if !cyclic.get(place + 1).is_some_and(|&next| cycle.contains(next)) {
                if std::mem::take(is_hard) {
                    let first =
                        cyclic[..place].iter().rposition(|&node| !cycle.contains(node)).map_or(0, |last| last + 1);
                    room.allocate((place + 1 - first) * BYTES_PER_MEMBER);
                    reserve(hard, 1);
                    hard.push(cycle.component(&cyclic[first..=place], translation, program));
                }
                db.meter.work += 4;
            }
            Ok(())
        })?;
        let propagators = &mut translation.engine.propagators;
        if !sets.is_empty() {
            propagators.replace(std::mem::take(sets));
        }
        if !hard.is_empty() {
            propagators.add(Minimality::new(std::mem::take(hard)));
        }
        Ok(())
    }
}

/// The weight of a node as a side sees it: one that must stay below its bound counts downwards.
fn signed(side: &Side) -> impl Iterator<Item = (Node, i64)> + Clone {
    side.terms.iter().map(|&(node, weight)| (node, if side.reaches { weight } else { -weight }))
}

fn positive(instance: Instance, ground: &GroundProgram) -> impl Iterator<Item = Node> {
    ground.body(instance).iter().filter(|premise| premise.is_positive()).map(|premise| premise.node())
}

/// One strongly connected component.
struct Cycle<'a> {
    components: &'a Components,
    number: usize,
    ids: &'a [u32],
    ground: &'a GroundProgram,
}

impl Cycle<'_> {
    fn contains(&self, node: Node) -> bool {
        self.components.of(node as usize) == self.number
    }

    /// Tells whether the node needs a minimality check.
    fn add_supports(&self, node: Node, sets: &mut UnfoundedSets, translation: &mut Translation) -> bool {
        let head = self.ids[node as usize];
        if let Some(sides) = self.ground.aggregates.get(&node) {
            let inner = sides.iter().flat_map(signed).filter(|term| self.contains(term.0));
            let is_convex = inner.clone().all(|term| term.1 > 0) || inner.clone().all(|term| term.1 < 0);
            for side in sides {
                let (inner, weights) = self.weights(side, translation).filter(|_| is_convex).unzip();
                let body = translation.side_lit(side);
                translation
                    .engine
                    .state(|problem| problem.supports.push(Support { head, body, inner: Box::default() }));
                sets.add_support(head, body, &inner.unwrap_or_default(), weights);
            }
            return !is_convex;
        }
        let (mut is_hard, mut inner) = (false, Vec::new());
        for instance in self.ground.rules(node) {
            inner.clear();
            inner.extend(
                positive(instance, self.ground).filter(|&node| self.contains(node)).map(|node| self.ids[node as usize]),
            );
            let heads = self.ground.disjuncts(instance);
            let body = if heads.iter().filter(|&&head| self.contains(head)).count() > 1 {
                is_hard = true;
                let outer = heads.iter().filter(|&&head| !self.contains(head));
                let mut lits: Vec<Lit> = outer.map(|&head| !translation.lit(head)).collect();
                lits.push(translation.body_lit(instance, self.ground));
                translation.engine.all(lits)
            } else {
                translation.support(instance, self.ground)
            };
            translation.engine.state(|problem| problem.supports.push(Support { head, body, inner: inner[..].into() }));
            sets.add_support(head, body, &inner, None);
        }
        is_hard
    }

    /// The side with positive weights only, if an atom of the cycle can help to satisfy it.
    fn weights(&self, side: &Side, translation: &Translation) -> Option<(Vec<u32>, Weights)> {
        let mut bound = if side.reaches { side.bound } else { 1 - side.bound };
        let (mut atoms, mut inner, mut outer) = (Vec::new(), Vec::new(), Vec::new());
        for (node, weight) in signed(side) {
            if weight > 0 && self.contains(node) {
                atoms.push(self.ids[node as usize]);
                inner.push(weight);
            } else {
                bound -= i128::from(weight.min(0));
                outer.push((translation.lit(node).with(weight > 0), weight.abs()));
            }
        }
        let bound = bound.clamp(0, i64::MAX.into()) as i64;
        (!atoms.is_empty()).then_some((atoms, Weights { inner, outer, bound }))
    }

    fn component(&self, members: &[Node], translation: &mut Translation, program: &Compiled) -> Component {
        let (ground, first) = (self.ground, self.ids[members[0] as usize]);
        let place = |node: Node| self.contains(node).then(|| (self.ids[node as usize] - first) as usize);
        let mut component = Component::default();
        for &node in members {
            let mut reducts = Vec::new();
            for side in ground.aggregates.get(&node).into_iter().flatten() {
                let terms = side.terms.iter().map(|&(node, weight)| ((translation.lit(node), place(node)), weight));
                reducts.push(Reduct::Side { terms: terms.collect(), bound: side.bound, reaches: side.reaches });
            }
            for instance in ground.rules(node) {
                let inner = positive(instance, ground).filter_map(place).collect();
                let others = ground.disjuncts(instance).iter().filter(|&&head| head != node);
                let others = others.map(|&head| (translation.lit(head), place(head))).collect();
                reducts.push(Reduct::Rule { body: translation.body_lit(instance, ground), inner, others });
            }
            let is_exact = ground.rules(node).all(|instance| instance.kind == Kind::Normal)
                && ground.atoms[node as usize].is_some_and(|atom| is_definition(program.pred(atom.pred).role));
            component.add(translation.lit(node), reducts, is_exact);
        }
        component
    }
}
