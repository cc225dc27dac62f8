//! Completion: an atom of a closed predicate is true exactly if one of its rules supports it (Clark).
//!
//! An atom with a single normal rule shares the literal of that rule's body. It keeps its own row, so whether it is
//! *derived*, which directives can see, is still its own matter.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::program::{GroundProgram, Instance, Kind, Node, Side};
use super::program::{TRUE, Terms};
use super::thresholds::{are_many, define_all, order_gates};
use super::wide::WideDefinitions;
use crate::base::{Account, Buffer, Checkpoint, Growable, Lit, expect_room, reserve};
use crate::engine::Engine;
use crate::error::Result;
use crate::problem::Threshold;
use crate::program::{Compiled, Role};
use crate::propagate::{allow_one, define_threshold};
use crate::store::{AtomRef, Database, Status};
use crate::syntax::Span;

/// Up to this many atoms, a disjunction supports each by naming all the others.
const SHORT_DISJUNCTION: usize = 4;

#[derive(Default)]
pub(super) struct Translation {
    pub engine: Engine,
    /// The atoms that have a variable from before a promotion.
    pub anchored: FxHashMap<AtomRef, Lit>,
    /// The groups that the engine had before.
    old_groups: u32,
    checkpoint: Checkpoint,
    lits: Buffer<Option<Lit>>,
    visits: Buffer<Visit>,
    stack: Buffer<Node>,
    /// For each long disjunction, the literal that says that two of its atoms are true.
    doubles: FxHashMap<Node, Lit>,
    threshold_gates: FxHashMap<(usize, i128), Lit>,
    /// Thresholds are defined last, when it is known which of their gates are fixed.
    thresholds: Buffer<(Terms, Vec<(Lit, i128)>)>,
    /// The place of each sum among those, by its address.
    sums: FxHashMap<usize, usize>,
    /// And these after them, when the groups are known.
    wide: WideDefinitions,
}

/// How far the depth-first search that gives out the literals has got with a node.
#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    /// It has a variable, which completion has yet to define.
    Named,
    Defined,
}

impl Translation {
    pub fn new(engine: Engine) -> Self {
        Self { old_groups: engine.groups.len(), engine, ..Self::default() }
    }

    pub fn lit(&self, node: Node) -> Lit {
        self.lits[node as usize].expect("literals are assigned before they are used")
    }

    fn new_lit(&mut self) -> Lit {
        self.engine.cdcl.new_var().lit(true)
    }

    pub fn run(&mut self, ground: &GroundProgram, program: &Compiled, db: &mut Database) -> Result<()> {
        let mut checkpoint = self.checkpoint;
        let result = self.resume(&mut checkpoint, ground, program, db);
        self.checkpoint = checkpoint;
        result
    }

    fn resume(
        &mut self,
        checkpoint: &mut Checkpoint,
        ground: &GroundProgram,
        program: &Compiled,
        db: &mut Database,
    ) -> Result<()> {
        let (mut passes, nodes) = (checkpoint.resume(), ground.atoms.len());
        passes.each(nodes, |node| {
            db.tick()?;
            let (lit, visit) = self.start_of(node as Node, ground, db);
            self.lits.push(lit);
            self.visits.push(visit);
            Ok(())
        })?;
        passes.each(nodes, |root| {
            self.stack.extend(self.stack.is_empty().then_some(root as Node));
            while let Some(&node) = self.stack.last() {
                self.pay(0, ground, db)?;
                self.stack.pop();
                self.visit(node, ground);
            }
            Ok(())
        })?;
        let mut clause = Vec::new();
        passes.each(ground.instances.len(), |number| {
            let instance = ground.instances[number];
            if instance.kind == Kind::Constraint {
                self.pay(0, ground, db)?;
                clause.clear();
                clause.extend(
                    ground.body(instance).iter().map(|premise| self.lit(premise.node()).with(!premise.value())),
                );
                self.engine.clause(&clause);
            }
            Ok(())
        })?;
        passes.each(nodes, |node| {
            if self.visits[node] == Visit::Named {
                self.pay(0, ground, db)?;
                self.complete(node as Node, db.tuning.fewest_wide_alternatives, ground);
            }
            Ok(())
        })?;
        passes.each(nodes, |node| db.tick().map(|()| self.require_disjunction(node as Node, ground, program)))?;
        passes.repeat(|_| db.tick().map(|()| self.engine.propagate_next()))?;
        passes.each(ground.exclusions.len(), |group| {
            let nodes = ground.exclusions.get(group);
            self.pay(nodes.len(), ground, db)?;
            allow_one(&nodes.iter().map(|&node| self.lit(node)).collect::<Vec<_>>(), &mut self.engine);
            Ok(())
        })?;
        passes.each(self.thresholds.len(), |number| {
            self.thresholds[number].1.sort_unstable_by_key(|gate| gate.1);
            let (terms, gates) = &self.thresholds[number];
            let is_shared = are_many(gates.len(), terms.len(), &db.tuning);
            self.pay(if is_shared { terms.len() + gates.len() } else { terms.len() * gates.len() }, ground, db)?;
            expect_room(12 * terms.len() * size_of::<(Lit, i128)>());
            let terms: Arc<[_]> = terms.iter().map(|&(node, weight)| (self.lit(node), weight.into())).collect();
            let threshold = |&(gate, bound): &(Lit, i128)| Threshold { gate, terms: Arc::clone(&terms), bound };
            self.engine.state(|problem| problem.thresholds.extend(gates.iter().map(threshold)));
            if !is_shared || define_all(gates, &terms, &mut self.engine).is_err() {
                gates.iter().for_each(|&(gate, bound)| define_threshold(gate, &terms, bound, &mut self.engine));
            }
            order_gates(gates, &mut self.engine);
            Ok(())
        })?;
        passes.each(self.wide.len(), |number| db.tick().map(|()| self.wide.note_if_true(number, &mut self.engine)))?;
        passes.once(|| {
            let Engine { groups, cdcl, .. } = &mut self.engine;
            groups.find_exact(&cdcl.trail);
            groups.prefer_members(self.old_groups, cdcl);
            Ok(())
        })?;
        passes.each(self.wide.len(), |number| {
            self.pay(self.wide.alternatives(number).len() / 4, ground, db)?;
            self.wide.define(number, &mut self.engine);
            Ok(())
        })
    }

    /// What is known of a node's literal before the search that gives those out.
    fn start_of(&mut self, node: Node, ground: &GroundProgram, db: &Database) -> (Option<Lit>, Visit) {
        let known = match ground.atoms[node as usize] {
            Some(atom) if db.relation(atom.pred).is_certain(atom.row) => Some(Lit::TRUE),
            Some(atom) if db.relation(atom.pred).status == Status::Open => self.anchored.get(&atom).copied(),
            Some(atom) => return self.anchored.get(&atom).map_or((None, Visit::New), |&lit| (Some(lit), Visit::Named)),
            None if node == TRUE => Some(Lit::TRUE),
            None => ground.imported.get(&node).copied(),
        };
        (Some(known.unwrap_or_else(|| self.new_lit())), Visit::Defined)
    }

    /// Pays for a step that handles this many terms.
    #[inline]
    pub fn pay(&self, terms: usize, ground: &GroundProgram, db: &mut Database) -> Result<()> {
        if db.meter.add(4 + terms as u64) {
            let own =
                self.lits.memory() + self.visits.memory() + self.threshold_gates.memory() + self.thresholds.memory();
            db.meter.memory[Account::Eager] = ground.memory() + self.wide.memory() + own;
            self.engine.weigh(&mut db.meter)?;
        }
        db.pay(0, Span::default())
    }

    /// One step of a depth-first search that gives each node a literal. A node on a cycle gets a variable.
    fn visit(&mut self, node: Node, ground: &GroundProgram) {
        let place = node as usize;
        match (self.visits[place], self.lits[place]) {
            (Visit::Named | Visit::Defined, _) => {}
            (Visit::New, _) => match parts(node, ground) {
                Some(parts) => {
                    self.visits[place] = Visit::Open;
                    self.stack.push(node);
                    for part in parts {
                        match (self.visits[part as usize], self.lits[part as usize]) {
                            (Visit::New, _) => self.stack.push(part),
                            (_, None) => self.lits[part as usize] = Some(self.new_lit()),
                            (_, Some(_)) => {}
                        }
                    }
                }
                None => (self.visits[place], self.lits[place]) = (Visit::Named, Some(self.new_lit())),
            },
            (Visit::Open, Some(_)) => self.visits[place] = Visit::Named,
            (Visit::Open, None) => {
                let supports = self.supports(node, ground);
                self.lits[place] = Some(self.engine.any(supports.into_iter().map(|support| support.0)));
                self.visits[place] = Visit::Defined;
            }
        }
    }

    pub fn body_lit(&mut self, instance: Instance, ground: &GroundProgram) -> Lit {
        let lits = ground.body(instance).iter().map(|premise| {
            self.lits[premise.node() as usize].expect("the parts of a body come first").with(premise.value())
        });
        self.engine.all(lits)
    }

    /// The literal that is true if the rule supports its head.
    pub fn support(&mut self, instance: Instance, ground: &GroundProgram) -> Lit {
        let body = self.body_lit(instance, ground);
        if instance.kind != Kind::Disjunct {
            return body;
        }
        let heads = ground.disjuncts(instance);
        let others: Vec<Lit> = if heads.len() <= SHORT_DISJUNCTION {
            heads.iter().filter(|&&head| head != instance.head).map(|&head| !self.lit(head)).collect()
        } else {
            vec![!*self.doubles.entry(ground.body(instance)[0].node()).or_insert_with(|| {
                let gate = self.engine.cdcl.new_var().lit(true);
                let terms = heads.iter().map(|&head| (head, 1)).collect();
                self.thresholds.push((terms, vec![(gate, 2)]));
                gate
            })]
        };
        self.engine.all(others.into_iter().chain([body]))
    }

    pub fn side_lit(&mut self, side: &Side) -> Lit {
        reserve(&mut self.threshold_gates, 1);
        let gate = self.threshold_gates.entry((side.terms.as_ptr().addr(), side.bound)).or_insert_with(|| {
            let gate = self.engine.cdcl.new_var().lit(true);
            reserve(&mut self.sums, 1);
            let place = *self.sums.entry(side.terms.as_ptr().addr()).or_insert(self.thresholds.len());
            self.thresholds.extend((place == self.thresholds.len()).then(|| (Arc::clone(&side.terms), Vec::new())));
            self.thresholds[place].1.push((gate, side.bound));
            gate
        });
        gate.with(side.reaches)
    }

    /// The literal of each support, and whether it forces the node.
    fn supports(&mut self, node: Node, ground: &GroundProgram) -> SmallVec<[(Lit, bool); 4]> {
        if let Some(sides) = ground.aggregates.get(&node) {
            return sides.iter().map(|side| (self.side_lit(side), true)).collect();
        }
        ground.rules(node).map(|instance| (self.support(instance, ground), instance.kind == Kind::Normal)).collect()
    }

    fn complete(&mut self, node: Node, fewest_wide: usize, ground: &GroundProgram) {
        self.engine.cdcl.gates.are_private = true;
        let supports = self.supports(node, ground);
        self.engine.cdcl.gates.are_private = false;
        let lit = self.lit(node);
        let mut bodies: SmallVec<[Lit; 8]> = supports.iter().map(|support| support.0).collect();
        if !supports.iter().all(|support| support.1) {
            supports.iter().filter(|support| support.1).for_each(|support| self.engine.clause(&[!support.0, lit]));
            bodies.push(!lit);
            self.engine.clause(&bodies);
        } else if bodies.len() >= fewest_wide {
            self.wide.add(lit, bodies.into_vec());
        } else {
            self.engine.define(lit, &bodies);
        }
    }

    fn require_disjunction(&mut self, node: Node, ground: &GroundProgram, program: &Compiled) {
        if ground.atoms[node as usize].is_some_and(|atom| program.pred(atom.pred).role == Role::Disjunction) {
            let heads = ground.disjunctions.get(&node).into_iter().flatten().map(|&head| self.lit(head));
            let clause: Vec<Lit> = heads.chain([!self.lit(node)]).collect();
            self.engine.clause(&clause);
        }
    }
}

/// The nodes whose literals make up that of this node, if it needs no variable of its own.
fn parts(node: Node, ground: &GroundProgram) -> Option<SmallVec<[Node; 4]>> {
    if let Some(sides) = ground.aggregates.get(&node) {
        return (!sides.is_empty()).then(SmallVec::new);
    }
    let mut rules = ground.rules(node);
    match (rules.next(), rules.next()) {
        (None, _) => Some(SmallVec::new()),
        (Some(only), None) if only.kind == Kind::Normal => {
            Some(ground.body(only).iter().map(|premise| premise.node()).collect())
        }
        _ => None,
    }
}
