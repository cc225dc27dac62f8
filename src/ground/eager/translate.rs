//! Completion: an atom of a closed predicate is true exactly if one of its rules supports it (Clark).
//!
//! An atom with a single normal rule shares the literal of that rule's body. It keeps its own row, so whether it is
//! *derived*, which directives can see, is still its own matter.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::program::{Ground, Instance, Kind, Node, Side, TRUE};
use crate::compile::{Compiled, Role};
use crate::error::Result;
use crate::ground::{AtomRef, Control, Database, Status};
use crate::solve::{Gates, Lit, Search};

/// Up to this many atoms, a disjunction supports each by naming all the others.
const SHORT_DISJUNCTION: usize = 4;

pub(super) struct Translation<'a> {
    pub program: &'a Compiled,
    pub ground: &'a Ground,
    pub search: &'a mut Search,
    pub gates: &'a mut Gates,
    /// The instances of all nodes, and where those of each node start.
    by_head: Vec<u32>,
    starts: Vec<u32>,
    lits: Vec<Option<Lit>>,
    /// The atoms of each disjunction, by the node of its body.
    pub disjunctions: FxHashMap<Node, Vec<Node>>,
    crowds: FxHashMap<Node, Lit>,
    threshold_gates: FxHashMap<(usize, i128), Lit>,
    /// Thresholds are defined last, when it is known which of their gates are fixed.
    thresholds: Vec<(Lit, Side)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    Done,
}

impl<'a> Translation<'a> {
    pub async fn new(
        program: &'a Compiled,
        ground: &'a Ground,
        search: &'a mut Search,
        gates: &'a mut Gates,
        control: &Control,
    ) -> Self {
        let (mut starts, mut disjunctions) = (vec![0; ground.atoms.len() + 2], FxHashMap::<Node, Vec<Node>>::default());
        let count = |&instance: &Instance| {
            starts[instance.head as usize + 2] += u32::from(instance.head != TRUE);
            if instance.kind == Kind::Disjunct {
                disjunctions.entry(ground.body(instance)[0].node()).or_default().push(instance.head);
            }
        };
        control.for_each(ground.instances.iter(), count).await;
        control.for_each(2..starts.len(), |node| starts[node] += starts[node - 1]).await;
        let mut by_head = vec![0; starts[starts.len() - 1] as usize];
        let place = |(number, instance): (u32, &Instance)| {
            if instance.head != TRUE {
                by_head[starts[instance.head as usize + 1] as usize] = number;
                starts[instance.head as usize + 1] += 1;
            }
        };
        control.for_each((0..).zip(&ground.instances), place).await;
        let tidy = |heads: &mut Vec<Node>| {
            heads.sort_unstable();
            heads.dedup();
        };
        control.for_each(disjunctions.values_mut(), tidy).await;
        Self {
            program,
            ground,
            search,
            gates,
            by_head,
            starts,
            lits: Vec::with_capacity(ground.atoms.len()),
            disjunctions,
            crowds: FxHashMap::default(),
            threshold_gates: FxHashMap::default(),
            thresholds: Vec::new(),
        }
    }

    pub fn lit(&self, node: Node) -> Lit {
        self.lits[node as usize].expect("literals are assigned before they are used")
    }

    /// The rules of a node. It is external only if it has no others.
    pub fn rules(&self, node: Node) -> impl Iterator<Item = Instance> + Clone + use<'a, '_> {
        let numbers = &self.by_head[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize];
        let all = numbers.iter().map(|&number| self.ground.instances[number as usize]);
        let is_external = |instance: &Instance| matches!(instance.kind, Kind::External(_));
        let external = all.clone().all(|instance| is_external(&instance)).then(|| all.clone().next_back()).flatten();
        all.filter(move |instance| !is_external(instance)).chain(external)
    }

    /// The nodes whose literals make up that of this node, if it needs no variable of its own.
    fn parts(&self, node: Node) -> Option<SmallVec<[Node; 4]>> {
        if let Some(sides) = self.ground.aggregates.get(&node) {
            return (!sides.is_empty()).then(SmallVec::new);
        }
        let mut rules = self.rules(node);
        match (rules.next(), rules.next()) {
            (None, _) => Some(SmallVec::new()),
            (Some(only), None) if only.kind == Kind::Normal => {
                Some(self.ground.body(only).iter().map(|premise| premise.node()).collect())
            }
            _ => None,
        }
    }

    pub async fn run(&mut self, db: &mut Database) -> Result<()> {
        let (control, nodes) = (db.control.clone(), self.ground.atoms.len() as Node);
        let (mut visits, mut defined, mut stack) = (Vec::new(), Vec::new(), Vec::new());
        let take_given = |&atom: &Option<AtomRef>| {
            let lit = match atom {
                Some(atom) if !db.relation(atom.pred).is_certain(atom.row) => {
                    (db.relation(atom.pred).status == Status::Open).then(|| self.search.new_var().lit(true))
                }
                _ => Some(Lit::TRUE),
            };
            self.lits.push(lit);
            visits.push(if lit.is_some() { Visit::Done } else { Visit::New });
            defined.push(lit.is_some());
        };
        control.for_each(self.ground.atoms.iter(), take_given).await;
        let mut next = (0..nodes).peekable();
        let assign = || {
            while let Some(node) = stack.pop().or_else(|| next.next()) {
                self.visit(node, &mut visits, &mut defined, &mut stack);
                self.pay(db)?;
            }
            Ok(())
        };
        control.patiently(assign).await?;
        let mut constraints = self.ground.instances.iter().filter(|instance| instance.kind == Kind::Constraint);
        let mut undefined = (0..nodes).filter(|&node| !defined[node as usize]);
        let mut clause = Vec::new();
        let complete = || {
            for &instance in &mut constraints {
                clause.clear();
                clause.extend(
                    self.ground.body(instance).iter().map(|premise| self.lit(premise.node()).with(!premise.value())),
                );
                self.search.add_clause(&clause);
                self.pay(db)?;
            }
            for node in &mut undefined {
                self.complete(node);
                self.pay(db)?;
            }
            Ok(())
        };
        control.patiently(complete).await?;
        control.for_each(0..nodes, |node| self.require_disjunction(node)).await;
        control.repeat(|| self.search.propagate_next()).await;
        let mut thresholds = std::mem::take(&mut self.thresholds).into_iter();
        let mut exclusions = self.ground.exclusions.iter();
        let define = || {
            for nodes in &mut exclusions {
                self.search.allow_one(&nodes.iter().map(|&node| self.lit(node)).collect::<Vec<_>>());
                db.work += nodes.len() as u64;
                self.pay(db)?;
            }
            for (gate, side) in &mut thresholds {
                let terms: Vec<_> = side.terms.iter().map(|&(node, weight)| (self.lit(node), weight.into())).collect();
                self.search.define_threshold(gate, &terms, side.bound);
                db.work += terms.len() as u64;
                self.pay(db)?;
            }
            Ok(())
        };
        control.patiently(define).await
    }

    pub fn pay(&self, db: &mut Database) -> Result<()> {
        db.other_memory = self.ground.memory() + self.search.memory() + self.gates.memory();
        crate::ground::check_size(self.search)?;
        db.pay(4, Default::default())
    }

    /// One step of a depth-first walk that gives each node a literal. A node on a cycle gets a variable.
    fn visit(&mut self, node: Node, visits: &mut [Visit], defined: &mut [bool], stack: &mut Vec<Node>) {
        let place = node as usize;
        match (visits[place], self.lits[place]) {
            (Visit::Done, _) => {}
            (Visit::New, _) => match self.parts(node) {
                Some(parts) => {
                    visits[place] = Visit::Open;
                    stack.push(node);
                    for part in parts {
                        match visits[part as usize] {
                            Visit::New => stack.push(part),
                            _ => _ = self.lits[part as usize].get_or_insert_with(|| self.search.new_var().lit(true)),
                        }
                    }
                }
                None => (visits[place], self.lits[place]) = (Visit::Done, Some(self.search.new_var().lit(true))),
            },
            (Visit::Open, Some(_)) => visits[place] = Visit::Done,
            (Visit::Open, None) => {
                let supports = self.supports(node);
                self.lits[place] = Some(self.gates.any(supports.into_iter().map(|support| support.0), self.search));
                (visits[place], defined[place]) = (Visit::Done, true);
            }
        }
    }

    pub fn body_lit(&mut self, instance: Instance) -> Lit {
        let lits = self
            .ground
            .body(instance)
            .iter()
            .map(|premise| self.lits[premise.node() as usize].map(|lit| lit.with(premise.value())));
        self.gates.all(lits.map(|lit| lit.expect("the parts of a body come first")), self.search)
    }

    /// The literal that is true if the rule supports its head.
    pub fn support(&mut self, instance: Instance) -> Lit {
        let body = self.body_lit(instance);
        if instance.kind != Kind::Disjunct {
            return body;
        }
        let group = self.ground.body(instance)[0].node();
        let heads = &self.disjunctions[&group];
        let others: Vec<Lit> = if heads.len() <= SHORT_DISJUNCTION {
            heads.iter().filter(|&&head| head != instance.head).map(|&head| !self.lit(head)).collect()
        } else {
            vec![!*self.crowds.entry(group).or_insert_with(|| {
                let gate = self.search.new_var().lit(true);
                self.thresholds.push((
                    gate,
                    Side { terms: heads.iter().map(|&head| (head, 1)).collect(), bound: 2, reaches: true },
                ));
                gate
            })]
        };
        self.gates.all(others.into_iter().chain([body]), self.search)
    }

    pub fn side_lit(&mut self, side: &Side) -> Lit {
        let gate = self.threshold_gates.entry((side.terms.as_ptr().addr(), side.bound)).or_insert_with(|| {
            let gate = self.search.new_var().lit(true);
            self.thresholds.push((gate, side.clone()));
            gate
        });
        gate.with(side.reaches)
    }

    /// The literal of each support, and whether it forces the node.
    fn supports(&mut self, node: Node) -> SmallVec<[(Lit, bool); 4]> {
        if let Some(sides) = self.ground.aggregates.get(&node) {
            return sides.iter().map(|side| (self.side_lit(side), true)).collect();
        }
        let rules: SmallVec<[Instance; 4]> = self.rules(node).collect();
        rules.into_iter().map(|instance| (self.support(instance), instance.kind == Kind::Normal)).collect()
    }

    fn complete(&mut self, node: Node) {
        let (lit, supports) = (self.lit(node), self.supports(node));
        supports.iter().filter(|support| support.1).for_each(|support| self.search.add_clause(&[!support.0, lit]));
        self.search.add_clause(&supports.iter().map(|support| support.0).chain([!lit]).collect::<SmallVec<[Lit; 8]>>());
    }

    fn require_disjunction(&mut self, node: Node) {
        let atom = self.ground.atoms[node as usize];
        if atom.is_some_and(|atom| self.program.pred(atom.pred).role == Role::Disjunction) {
            let heads = self.disjunctions.get(&node).into_iter().flatten().map(|&head| self.lit(head));
            let clause: Vec<Lit> = heads.chain([!self.lit(node)]).collect();
            self.search.add_clause(&clause);
        }
    }
}
