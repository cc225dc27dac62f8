//! The ground program of the closed predicates, before it becomes clauses.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::{Account, Buffer, Checkpoint, Growable, Lists, Lit, reserve};
use crate::error::Result;
use crate::program::{Compiled, PredId, Role};
use crate::store::{AtomRef, Database, Status};
use crate::symbol::Symbol;
use crate::syntax::ast::Function;

/// An atom of the ground program. The first is always true.
pub(super) type Node = u32;
pub(super) const TRUE: Node = 0;

/// A node in a body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Premise(u32);

impl Premise {
    pub fn positive(node: Node) -> Self {
        Self(node << 2)
    }

    pub fn negative(node: Node, twice: bool) -> Self {
        Self(node << 2 | 2 | u32::from(!twice))
    }

    pub fn node(self) -> Node {
        self.0 >> 2
    }

    /// Whether the node has to be derived first.
    pub fn is_positive(self) -> bool {
        self.0 & 2 == 0
    }

    /// The value that the node must have.
    pub fn value(self) -> bool {
        self.0 & 1 == 0
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Kind {
    Constraint,
    Normal,
    Choice,
    /// The body is the one node that stands for the disjunction.
    Disjunct,
    /// With the value that it has until the host sets one, or `None` if it is free.
    External(Option<bool>),
}

#[derive(Clone, Copy)]
pub(super) struct Instance {
    pub kind: Kind,
    pub head: Node,
    pub start: u32,
    pub end: u32,
}

/// Nodes with their weights, shared by all bounds on one sum.
pub(super) type Terms = Arc<[(Node, i64)]>;

/// The weights of the true nodes reach the bound, or with `reaches` false they stay below it.
#[derive(Clone)]
pub(super) struct Side {
    pub terms: Terms,
    pub bound: i128,
    pub reaches: bool,
}

#[derive(Default)]
pub(super) struct GroundProgram {
    /// The node of the first row of each closed predicate.
    pub offsets: Vec<Node>,
    /// The predicate that stands for a test.
    pub test_pred: Option<PredId>,
    /// The atom of each node.
    pub atoms: Buffer<Option<AtomRef>>,
    /// The nodes of open atoms in negative literals.
    open: FxHashMap<AtomRef, Node>,
    /// The literals of atoms from below a layer, by their nodes and the other way round. Such a node has no atom.
    pub imported: FxHashMap<Node, Lit>,
    imported_nodes: FxHashMap<Lit, Node>,
    /// The node of each test in a body, in ascending order. It has no atom.
    pub tests: Buffer<(Node, Symbol)>,
    pub instances: Buffer<Instance>,
    pub premises: Buffer<Premise>,
    /// An aggregate's node is true if one of its sides holds.
    pub aggregates: FxHashMap<Node, Vec<Side>>,
    /// The terms of each sum, by its elements and its key.
    pub sums: FxHashMap<(PredId, Function, SmallVec<[Symbol; 4]>), Terms>,
    /// Groups of nodes of which at most one may be true.
    pub exclusions: Lists<Node>,
    /// The bytes of the aggregates' sides and terms.
    pub term_memory: usize,
    /// The instances of all nodes, and where those of each node start.
    by_head: Buffer<u32>,
    starts: Buffer<u32>,
    /// The atoms of each disjunction, by the node of its body.
    pub disjunctions: FxHashMap<Node, Vec<Node>>,
    checkpoints: [Checkpoint; 2],
}

impl GroundProgram {
    /// Gives a node to each possible atom of the closed predicates.
    pub fn add_nodes(&mut self, program: &Compiled, db: &mut Database) -> Result<()> {
        self.test_pred = program.numbers.tests.map(|tests| tests.1);
        self.offsets.resize(program.preds.len(), TRUE);
        self.atoms.extend(self.atoms.is_empty().then_some(None));
        let mut passes = self.checkpoints[0].resume();
        for &pred in program.strata.iter().flat_map(|stratum| &stratum.preds) {
            let rows = if db.relation(pred).status == Status::Closed { db.relation(pred).rows.len() } else { 0 };
            let first = db.relation(pred).lits.len();
            passes.each((rows as usize).saturating_sub(first), |place| {
                db.tick()?;
                let row = first + place;
                self.offsets[pred.index()] = self.atoms.len().wrapping_sub(row) as Node;
                self.atoms.push(Some(AtomRef { pred, row: row as u32 }));
                Ok(())
            })?;
        }
        Ok(())
    }

    /// To be called once all instances are there.
    pub fn sort_by_head(&mut self, db: &mut Database) -> Result<()> {
        let Self { instances, premises, by_head, starts, disjunctions, checkpoints, atoms, .. } = self;
        starts.resize(atoms.len() + 2, 0);
        by_head.resize(instances.len(), 0);
        let mut passes = checkpoints[1].resume();
        passes.each(instances.len(), |number| {
            db.tick()?;
            let instance = instances[number];
            starts[instance.head as usize + 2] += u32::from(instance.head != TRUE);
            if instance.kind == Kind::Disjunct {
                reserve(disjunctions, 1);
                disjunctions.entry(premises[instance.start as usize].node()).or_default().push(instance.head);
            }
            Ok(())
        })?;
        passes.each(atoms.len(), |node| {
            db.tick()?;
            starts[node + 2] += starts[node + 1];
            if let Some(heads) = disjunctions.get_mut(&(node as Node)) {
                heads.sort_unstable();
                heads.dedup();
            }
            Ok(())
        })?;
        passes.each(instances.len(), |number| {
            db.tick()?;
            let head = instances[number].head as usize;
            if head != TRUE as usize {
                by_head[starts[head + 1] as usize] = number as u32;
                starts[head + 1] += 1;
            }
            Ok(())
        })
    }

    /// The rules of a node. It is external only if it has no others.
    pub fn rules(&self, node: Node) -> impl Iterator<Item = Instance> + Clone {
        let numbers = &self.by_head[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize];
        let all = numbers.iter().map(|&number| self.instances[number as usize]);
        let is_external = |instance: &Instance| matches!(instance.kind, Kind::External(_));
        let external = all.clone().all(|instance| is_external(&instance)).then(|| all.clone().next_back()).flatten();
        all.filter(move |instance| !is_external(instance)).chain(external)
    }

    /// The atoms of the disjunction that an instance is a part of.
    pub fn disjuncts(&self, instance: Instance) -> &[Node] {
        if instance.kind == Kind::Disjunct { &self.disjunctions[&self.body(instance)[0].node()] } else { &[] }
    }

    pub fn memory(&self) -> usize {
        let rules = self.instances.memory() + self.premises.memory() + self.by_head.memory() + self.starts.memory();
        let aggregates = self.aggregates.memory() + self.sums.memory() + self.term_memory + self.exclusions.memory();
        self.tests.memory() + self.atoms.memory() + self.open.memory() + rules + aggregates + self.disjunctions.memory()
    }

    /// Tells the meter of its memory now and then.
    #[inline]
    pub fn weigh(&self, db: &mut Database) {
        if db.meter.add(0) {
            db.meter.memory[Account::Eager] = self.memory();
        }
    }

    pub fn body(&self, instance: Instance) -> &[Premise] {
        &self.premises[instance.start as usize..instance.end as usize]
    }

    /// The node of an atom that is not open.
    pub fn node(&self, pred: PredId, row: u32, db: &Database) -> Node {
        if db.relation(pred).is_certain(row) { TRUE } else { self.offsets[pred.index()].wrapping_add(row) }
    }

    /// The same for an atom that may be from below a layer. One that is true only in this engine keeps a node, since the
    /// instances that it rules out are needed in the next.
    #[inline]
    pub fn premise_node(&mut self, pred: PredId, row: u32, db: &Database) -> Node {
        match db.relation(pred).lits.get(row as usize) {
            None => self.node(pred, row, db),
            Some(&Lit::TRUE) if db.relation(pred).is_certain(row) => TRUE,
            Some(&lit) => self.import(lit),
        }
    }

    fn import(&mut self, lit: Lit) -> Node {
        reserve(&mut self.imported_nodes, 1);
        reserve(&mut self.imported, 1);
        *self.imported_nodes.entry(lit).or_insert_with(|| {
            self.imported.insert(self.atoms.len() as Node, lit);
            self.atoms.push(None);
            self.atoms.len() as Node - 1
        })
    }

    pub fn test_node(&mut self, test: Symbol) -> Node {
        self.tests.push((self.atoms.len() as Node, test));
        self.atoms.push(None);
        self.atoms.len() as Node - 1
    }

    pub fn test_at(&self, node: Node) -> Option<Symbol> {
        self.tests.binary_search_by_key(&node, |test| test.0).ok().map(|place| self.tests[place].1)
    }

    pub fn open_node(&mut self, pred: PredId, cells: &[Symbol], db: &mut Database) -> Node {
        let relation = db.relation_mut(pred);
        let (row, is_new) = relation.rows.insert(cells);
        relation.certain.extend(is_new.then_some(false));
        if relation.is_certain(row) {
            return TRUE;
        }
        reserve(&mut self.open, 1);
        *self.open.entry(AtomRef { pred, row }).or_insert_with_key(|&atom| {
            self.atoms.push(Some(atom));
            self.atoms.len() as Node - 1
        })
    }
}

/// Whether a predicate's atoms are definitions: true exactly if one of their rules says so.
pub(super) fn is_definition(role: Role) -> bool {
    matches!(role, Role::Elements { .. } | Role::Verdict | Role::Helper)
}
