//! Adding an instance of a rule to the ground program, whether a join has just found it or it has been kept.

use super::program::{GroundProgram, Instance, Kind, Premise, TRUE};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::policy::INSTANCE_WORK;
use crate::join::rule_outputs;
use crate::program::{Compiled, Head, Mark, Rule, Slot};
use crate::store::{Database, Packer, Status, Unpacker};
use crate::symbol::Symbol;

/// Turns the variables and rows of a rule's instances into nodes.
pub(super) struct Adder {
    /// The slots that are read, and the places of the literals that were not on facts when the instances were found. A
    /// join has dealt with the others.
    pub slots: Vec<Slot>,
    positive: Vec<u32>,
    negative: Vec<u32>,
    cells: Vec<Symbol>,
    /// The row of the latest head.
    head: u32,
}

impl Adder {
    /// For the instances that a join is about to find, with what keeps them.
    pub fn new(rule: &Rule, db: &Database) -> (Self, Packer) {
        let varies = |pred| !db.relation(pred).is_facts();
        let positive = (0..).zip(&rule.body.positive).filter(|(_, atom)| varies(atom.pred));
        let negative = (0..).zip(&rule.body.negative).filter(|(_, negative)| varies(negative.atom.pred));
        let lists = [rule_outputs(rule, db), positive.map(|own| own.0).collect(), negative.map(|own| own.0).collect()];
        let mut packer = Packer::default();
        lists.iter().for_each(|list| packer.list(list));
        let adder = Self::with(lists);
        packer.set_width(adder.width());
        (adder, packer)
    }

    fn with([slots, positive, negative]: [Vec<u32>; 3]) -> Self {
        Self { slots, positive, negative, cells: Vec::new(), head: 0 }
    }

    fn width(&self) -> usize {
        self.slots.len() + self.positive.len()
    }

    #[inline]
    pub fn keep(&self, slots: &[Symbol], rows: &[u32], packer: &mut Packer) {
        let values = self.slots.iter().map(|&slot| slots[slot as usize].bits());
        packer.instance(values.chain(self.positive.iter().map(|&place| rows[place as usize])));
    }

    /// Tells whether the instance says anything. One that does not never will, unless a fact is lost, or an atom under
    /// `not not` is gained.
    #[inline]
    pub fn add(
        &mut self,
        rule: &Rule,
        slots: &[Symbol],
        rows: &[u32],
        ground: &mut GroundProgram,
        db: &mut Database,
    ) -> Result<bool> {
        let (mut head, start) = (TRUE, ground.premises.len());
        if let Some(atom) = rule.head.atom() {
            db.instantiate(&atom.args, slots, &mut self.cells);
            let Some(row) = db.relation(atom.pred).rows.find_after(self.head, &self.cells) else { return Ok(false) };
            self.head = row;
            head = ground.node(atom.pred, row, db);
        }
        let kind = match &rule.head {
            Head::Constraint => Kind::Constraint,
            Head::Disjunct(_) => Kind::Disjunct,
            _ if head == TRUE => return Ok(false),
            Head::External(_, value) => {
                db.instantiate(std::slice::from_ref(value), slots, &mut self.cells);
                Kind::External(match db.symbols.constant(self.cells[0]) {
                    Some("free") => None,
                    name => Some(name == Some("true")),
                })
            }
            Head::Choice(_) => Kind::Choice,
            Head::Normal(_) | Head::Aggregate(_) => Kind::Normal,
        };
        if kind == Kind::Disjunct {
            // Even a disjunction whose body is certain needs a node of its own.
            let first = ground.offsets[rule.body.positive[0].pred.index()];
            ground.premises.push(Premise::positive(first.wrapping_add(rows[0])));
        } else if !self.add_body(rule, slots, rows, ground, db) {
            ground.premises.truncate(start);
            return Ok(false);
        }
        if ground.premises.len().max(ground.atoms.len()) >= 1 << 29 {
            let error = Error::new(ErrorKind::SizeLimit, "the ground program has become too large");
            return Err(db.blame(&error, rule.span));
        }
        debug_assert!(
            rule.head.atom().is_none_or(|atom| head == TRUE || self.head as usize >= db.relation(atom.pred).lits.len()),
            "no atom gains a rule in the engine that has its completion"
        );
        let end = if matches!(kind, Kind::External(_)) { start } else { ground.premises.len() };
        ground.instances.push(Instance { kind, head, start: start as u32, end: end as u32 });
        ground.weigh(db);
        Ok(true)
    }

    /// Appends the premises that are not certain. Tells whether the body can hold.
    #[inline]
    fn add_body(
        &mut self,
        rule: &Rule,
        slots: &[Symbol],
        rows: &[u32],
        ground: &mut GroundProgram,
        db: &mut Database,
    ) -> bool {
        for &place in &self.positive {
            let node = ground.premise_node(rule.body.positive[place as usize].pred, rows[place as usize], db);
            ground.premises.extend((node != TRUE).then_some(Premise::positive(node)));
        }
        for negative in self.negative.iter().map(|&place| &rule.body.negative[place as usize]) {
            let pred = negative.atom.pred;
            db.instantiate(&negative.atom.args, slots, &mut self.cells);
            if ground.test_pred == Some(pred) {
                let test = (self.cells[0] != Mark::TRUE).then(|| ground.test_node(self.cells[0]));
                ground.premises.extend(test.map(|node| Premise::negative(node, true)));
                continue;
            }
            let node = match db.relation(pred).status {
                Status::Open => Some(ground.open_node(pred, &self.cells, db)),
                _ => db.find(pred, &self.cells).map(|atom| ground.premise_node(pred, atom.row, db)),
            };
            match node {
                None | Some(TRUE) if node.is_some() != negative.twice => return false,
                None | Some(TRUE) => {}
                Some(node) => ground.premises.push(Premise::negative(node, negative.twice)),
            }
        }
        true
    }
}

/// Adds the instances that have been kept. They must be in the order of their rules.
#[derive(Default)]
pub(super) struct Replay {
    next: usize,
    running: Option<(Adder, Unpacker)>,
}

impl Replay {
    /// Does so for one rule, after those before it.
    pub fn run(
        &mut self,
        number: usize,
        ground: &mut GroundProgram,
        program: &Compiled,
        db: &mut Database,
    ) -> Result<()> {
        let rule = &program.rules[number];
        while let Some((adder, unpacker)) = self.batch(number, db) {
            debug_assert!(rule.head.atom().is_none_or(|head| !db.relation(head.pred).is_deterministic));
            let (mut slots, mut rows) = (vec![Symbol::ZERO; rule.slots], vec![0; rule.body.positive.len()]);
            loop {
                db.pay(INSTANCE_WORK, rule.span)?;
                let Some(cells) = unpacker.instance() else { break };
                let (values, matched) = cells.split_at(adder.slots.len());
                adder
                    .slots
                    .iter()
                    .zip(values)
                    .for_each(|(&slot, &bits)| slots[slot as usize] = Symbol::from_bits(bits));
                adder.positive.iter().zip(matched).for_each(|(&place, &row)| rows[place as usize] = row);
                adder.add(rule, &slots, &rows, ground, db)?;
            }
            self.running = None;
            self.next += 1;
        }
        Ok(())
    }

    fn batch(&mut self, number: usize, db: &Database) -> Option<&mut (Adder, Unpacker)> {
        if self.running.is_none() {
            let (_, mut unpacker) = db.instances.batch(self.next).filter(|(rule, _)| *rule == number)?;
            let adder = Adder::with([(); 3].map(|()| unpacker.list()));
            unpacker.set_width(adder.width());
            self.running = Some((adder, unpacker));
        }
        self.running.as_mut()
    }
}
