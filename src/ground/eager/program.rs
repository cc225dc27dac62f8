//! The ground program of the closed predicates, before it becomes clauses.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::domain::INSTANCE_WORK;
use crate::compile::{Aggregate, Compiled, Head, Operand, PredId, Role, Rule, overflow, slots_of};
use crate::error::{ErrorKind, Result};
use crate::ground::query::{Faults, Join, Match, Planner, rule_premises};
use crate::ground::{AtomRef, Database, Effort, Status, View, total};
use crate::symbol::Symbol;
use crate::syntax::Span;
use crate::syntax::ast::{Comparison, Function};

/// An atom of the ground program. The first is always true.
pub(super) type Node = u32;
pub(super) const TRUE: Node = 0;

/// A node in a body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Premise(u32);

impl Premise {
    fn positive(node: Node) -> Self {
        Self(node << 2)
    }

    fn negative(node: Node, twice: bool) -> Self {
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
    start: u32,
    end: u32,
}

/// Nodes with their weights, shared by all bounds on one sum.
type Terms = Arc<[(Node, i64)]>;

/// The weights of the true nodes reach the bound, or with `reaches` false they stay below it.
#[derive(Clone)]
pub(super) struct Side {
    pub terms: Terms,
    pub bound: i128,
    pub reaches: bool,
}

#[derive(Default)]
pub(super) struct Ground {
    /// The node of the first row of each closed predicate.
    pub offsets: Vec<Node>,
    /// The atom of each node.
    pub atoms: Vec<Option<AtomRef>>,
    /// The nodes of open atoms in negative literals.
    open: FxHashMap<AtomRef, Node>,
    pub instances: Vec<Instance>,
    premises: Vec<Premise>,
    /// An aggregate's node is true if one of its sides holds.
    pub aggregates: FxHashMap<Node, Vec<Side>>,
    /// Groups of nodes of which at most one may be true.
    pub exclusions: Vec<Vec<Node>>,
    term_memory: usize,
}

impl Ground {
    pub async fn new(program: &Compiled, db: &Database) -> Self {
        let mut ground = Self { offsets: vec![TRUE; program.preds.len()], atoms: vec![None], ..Self::default() };
        for &pred in program.strata.iter().flat_map(|stratum| &stratum.preds) {
            if db.relation(pred).status == Status::Closed {
                ground.offsets[pred.index()] = ground.atoms.len() as Node;
                let add = |row| ground.atoms.push(Some(AtomRef { pred, row }));
                db.control.for_each(0..db.relation(pred).rows.len(), add).await;
            }
        }
        ground
    }

    pub fn body(&self, instance: Instance) -> &[Premise] {
        &self.premises[instance.start as usize..instance.end as usize]
    }

    /// The node of an atom that is not open.
    pub fn node(&self, pred: PredId, row: u32, db: &Database) -> Node {
        if db.relation(pred).is_certain(row) { TRUE } else { self.offsets[pred.index()] + row }
    }

    /// With room for what translating it takes.
    pub fn memory(&self) -> usize {
        self.atoms.len() * 64
            + self.instances.len() * 24
            + self.premises.len() * 4
            + self.term_memory
            + self.aggregates.len() * 128
    }

    /// Adds all instances of a rule, or none if that takes more than the budget. Tells which.
    pub async fn instantiate(
        &mut self,
        rule: &Rule,
        budget: Option<u64>,
        effort: &mut Effort,
        db: &mut Database,
    ) -> Result<bool> {
        let premises = rule_premises(rule, db, |place, atom| {
            Some(Match { distinct: !db.relation(atom.pred).is_facts(), ..Match::possible(atom, place) })
        });
        let outputs = slots_of(|mut visit| {
            let negative = rule
                .body
                .negative
                .iter()
                .map(|negative| &negative.atom)
                .filter(|atom| !db.relation(atom.pred).is_facts());
            negative.chain(rule.head.atom()).for_each(|atom| atom.each_slot(&mut visit));
            if let Head::External(_, value) = &rule.head {
                value.each_slot(&mut visit);
            }
        });
        let (mut join, mut row, control) = (Join::default(), Vec::new(), db.control.clone());
        join.start(&Planner::new(premises, rule.slots, rule.span, db).finish(Some(&outputs), Faults::All), &[], db);
        let (started, before) = (std::time::Instant::now(), (self.instances.len(), self.premises.len()));
        db.allow(budget);
        let work = || {
            while join.next(db)? {
                db.work += INSTANCE_WORK;
                self.add(rule, &join, &mut row, db)?;
                db.other_memory = self.memory();
            }
            Ok(())
        };
        let result = control.patiently(work).await;
        let mut fits = db.is_within_allowance();
        db.allow(None);
        match result {
            Err(error) if error.kind() == ErrorKind::Overflow && budget.is_some() => fits = false,
            result => result?,
        }
        effort.needs = budget.filter(|_| !fits).map(|budget| join.extrapolate(budget));
        if !fits {
            self.instances.truncate(before.0);
            self.premises.truncate(before.1);
        }
        effort.instances = (self.instances.len() - before.0) as u64;
        effort.time += started.elapsed();
        Ok(fits)
    }

    fn add(&mut self, rule: &Rule, join: &Join, row: &mut Vec<Symbol>, db: &mut Database) -> Result<()> {
        let (mut head, start) = (TRUE, self.premises.len());
        if let Some(atom) = rule.head.atom() {
            db.instantiate(&atom.args, &join.slots, row);
            let Some(found) = db.find(atom.pred, row) else { return Ok(()) };
            head = self.node(atom.pred, found.row, db);
        }
        let kind = match &rule.head {
            Head::Constraint => Kind::Constraint,
            Head::Disjunct(_) => {
                // Even a disjunction whose body is certain needs a node of its own.
                let group = &rule.body.positive[0];
                self.premises.push(Premise::positive(self.offsets[group.pred.index()] + join.rows[0]));
                self.instances.push(Instance {
                    kind: Kind::Disjunct,
                    head,
                    start: start as u32,
                    end: start as u32 + 1,
                });
                return Ok(());
            }
            _ if head == TRUE => return Ok(()),
            Head::External(_, value) => {
                db.instantiate(std::slice::from_ref(value), &join.slots, row);
                Kind::External(match db.symbols.constant(row[0]) {
                    Some("free") => None,
                    name => Some(name == Some("true")),
                })
            }
            Head::Choice(_) => Kind::Choice,
            Head::Normal(_) | Head::Aggregate(_) => Kind::Normal,
        };
        if !self.add_body(rule, join, row, db) {
            self.premises.truncate(start);
            return Ok(());
        }
        if self.premises.len().max(self.atoms.len()) >= 1 << 29 {
            return Err(db.blame(
                ErrorKind::SizeLimit,
                Some(rule.span),
                "the ground program has become too large".into(),
            ));
        }
        let end = if matches!(kind, Kind::External(_)) { start } else { self.premises.len() };
        self.instances.push(Instance { kind, head, start: start as u32, end: end as u32 });
        Ok(())
    }

    /// Appends the premises that are not certain. Tells whether the body can hold.
    fn add_body(&mut self, rule: &Rule, join: &Join, row: &mut Vec<Symbol>, db: &mut Database) -> bool {
        for (atom, &row) in rule.body.positive.iter().zip(&join.rows) {
            let node = self.node(atom.pred, row, db);
            self.premises.extend((node != TRUE).then_some(Premise::positive(node)));
        }
        for negative in &rule.body.negative {
            let (pred, status) = (negative.atom.pred, db.relation(negative.atom.pred).status);
            if status == Status::Facts {
                continue;
            }
            db.instantiate(&negative.atom.args, &join.slots, row);
            let node = match status {
                Status::Open => Some(self.open_node(pred, row, db)),
                _ => db.find(pred, row).map(|atom| self.node(pred, atom.row, db)),
            };
            match node {
                None | Some(TRUE) if node.is_some() != negative.twice => return false,
                None | Some(TRUE) => {}
                Some(node) => self.premises.push(Premise::negative(node, negative.twice)),
            }
        }
        true
    }

    fn open_node(&mut self, pred: PredId, cells: &[Symbol], db: &mut Database) -> Node {
        let relation = db.relation_mut(pred);
        let (row, is_new) = relation.rows.insert(cells);
        relation.certain.extend(is_new.then_some(false));
        if relation.is_certain(row) {
            return TRUE;
        }
        *self.open.entry(AtomRef { pred, row }).or_insert_with_key(|&atom| {
            self.atoms.push(Some(atom));
            self.atoms.len() as Node - 1
        })
    }

    /// Defines the atoms of a closed aggregate.
    pub async fn add_aggregates(
        &mut self,
        pred: PredId,
        aggregate: Aggregate,
        span: Span,
        db: &mut Database,
    ) -> Result<()> {
        let (control, mut next) = (db.control.clone(), 0);
        let mut sums = FxHashMap::default();
        let work = || {
            while next < db.relation(pred).rows.len() {
                db.other_memory = self.memory();
                db.pay(1, span)?;
                let (node, cells) = (self.node(pred, next, db), db.relation(pred).rows.get(next).to_vec());
                next += 1;
                let Some((&bound, key)) = cells.split_last().filter(|_| node != TRUE) else { continue };
                let comparisons = match aggregate.comparison {
                    Comparison::NotEqual => vec![Comparison::Less, Comparison::Greater],
                    comparison => vec![comparison],
                };
                let side =
                    |comparison| self.side(Aggregate { comparison, ..aggregate }, key, bound, &mut sums, span, db);
                let sides = comparisons.into_iter().map(side).collect::<Result<Vec<_>>>()?;
                self.aggregates.insert(node, sides);
            }
            Ok(())
        };
        control.patiently(work).await
    }

    fn side(
        &mut self,
        aggregate: Aggregate,
        key: &[Symbol],
        bound: Symbol,
        sums: &mut FxHashMap<Vec<Symbol>, Terms>,
        span: Span,
        db: &mut Database,
    ) -> Result<Side> {
        let Aggregate { function, comparison, elements, .. } = aggregate;
        let is_extreme = matches!(function, Function::Min | Function::Max);
        let reaches =
            matches!(comparison, Comparison::Greater | Comparison::GreaterEqual) != (function == Function::Min);
        let (rising, bound) =
            (if reaches { comparison } else { comparison.negated() }, total::operand(bound, &db.symbols));
        let passes = |value: Operand, db: &Database| rising.holds(total::order(value, bound, &db.symbols));
        let terms = match sums.get(key) {
            Some(terms) => Arc::clone(terms),
            None => {
                let term = |row: u32, db: &Database| {
                    let weight = db.relation(elements).rows.get(row)[key.len()];
                    let weight = match is_extreme {
                        true => passes(total::operand(weight, &db.symbols), db).into(),
                        false => total::addend(function, weight, &db.symbols),
                    };
                    (weight != 0).then_some((self.node(elements, row, db), weight))
                };
                let rows = db.group(elements, View::All, key).to_vec();
                let terms: Arc<[_]> = rows.into_iter().filter_map(|row| term(row, db)).collect();
                terms
                    .iter()
                    .try_fold(0i64, |sum, term| sum.checked_add(term.1.checked_abs()?))
                    .ok_or_else(|| overflow(&db.sources, span))?;
                sums.extend((!is_extreme).then(|| (key.to_vec(), Arc::clone(&terms))));
                self.term_memory += size_of_val(&*terms);
                terms
            }
        };
        db.work += terms.len() as u64;
        let bound = match bound {
            Operand::Integer(value) if !is_extreme => i128::from(value) + i128::from(rising == Comparison::Greater),
            _ if passes(total::empty(function), db) => i128::from(i64::MIN) - 1,
            _ if is_extreme => 1,
            _ => i128::from(i64::MAX) + 1,
        };
        Ok(Side { terms, bound, reaches })
    }
}

/// Whether a predicate's atoms are definitions: true exactly if one of their rules says so.
pub(super) fn is_definition(role: Role) -> bool {
    matches!(role, Role::Elements { .. } | Role::Verdict | Role::Helper)
}
