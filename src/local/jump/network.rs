//! A simplified formula in the compact form that the search reads. Each node comes after its inputs.

use super::formula::{Function, Linear, Node};
use super::simplify::{Choice, Simplified};
use crate::base::{Lit, Var};
use crate::problem::{IntVar, Problem};

/// A node or a row, with a factor.
#[derive(Clone, Copy, Default)]
pub(super) struct Wire {
    pub end: usize,
    pub factor: i64,
}

/// The wires of each of many nodes or rows.
pub(super) struct Wires {
    starts: Vec<usize>,
    wires: Vec<Wire>,
}

impl Wires {
    fn new<'a>(sums: impl Iterator<Item = &'a Linear>, renumbered: &[Node]) -> Self {
        let (mut starts, mut wires) = (vec![0], Vec::new());
        for sum in sums {
            wires.extend(sum.terms.iter().map(|&(node, factor)| Wire { end: renumbered[node], factor }));
            starts.push(wires.len());
        }
        wires.shrink_to_fit();
        Self { starts, wires }
    }

    /// The same wires, seen from their other ends.
    fn reversed(&self, ends: usize) -> Self {
        let mut starts = vec![0; ends + 1];
        self.wires.iter().for_each(|wire| starts[wire.end + 1] += 1);
        (0..ends).for_each(|end| starts[end + 1] += starts[end]);
        let (mut next, mut wires) = (starts.clone(), vec![Wire::default(); self.wires.len()]);
        for owner in 0..self.starts.len() - 1 {
            for wire in self.of(owner) {
                wires[next[wire.end]] = Wire { end: owner, factor: wire.factor };
                next[wire.end] += 1;
            }
        }
        Self { starts, wires }
    }

    #[inline]
    pub fn of(&self, owner: usize) -> &[Wire] {
        &self.wires[self.starts[owner]..self.starts[owner + 1]]
    }

    fn memory(&self) -> usize {
        size_of_val(&self.starts[..]) + size_of_val(&self.wires[..])
    }
}

/// What a node is in the problem.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Boolean(Var),
    Integer(IntVar),
    None,
}

pub(super) struct Unit {
    pub function: Function,
    pub meaning: Meaning,
    pub choice: Option<u32>,
    pub constant: i64,
    pub range: [i64; 2],
}

pub(super) struct Network {
    pub units: Vec<Unit>,
    pub inputs: Wires,
    pub readers: Wires,
    /// For each row. The last rows are the levels of the costs.
    pub constants: Vec<i64>,
    pub terms: Wires,
    /// For each node, the rows that it is a term of.
    pub columns: Wires,
    /// For each level.
    pub dropped_bits: Vec<u32>,
    pub choices: Vec<Choice>,
}

impl Network {
    pub fn new(problem: &Problem, assumed: &[Lit]) -> Self {
        let Simplified { formula, order, mut choices, choice_of } = Simplified::new(problem, assumed);
        let mut renumbered = vec![Node::MAX; formula.nodes.len()];
        order.iter().enumerate().for_each(|(new, &old)| renumbered[old] = new);
        let members = choices.iter_mut().flat_map(|choice| &mut choice.members);
        members.for_each(|node| *node = renumbered[*node]);

        let unit = |&node: &Node| Unit {
            function: formula.nodes[node].function,
            meaning: match node.checked_sub(problem.fixed.len()) {
                None => Meaning::Boolean(Var(node as u32)),
                Some(number) if number < problem.domains.len() => Meaning::Integer(IntVar::numbered(number)),
                Some(_) => Meaning::None,
            },
            choice: choice_of[node],
            constant: formula.nodes[node].inputs.constant,
            range: formula.nodes[node].range,
        };
        let rows = formula.rows.iter().chain(formula.levels.iter().map(|level| &level.sum));
        let inputs = Wires::new(order.iter().map(|&node| &formula.nodes[node].inputs), &renumbered);
        let terms = Wires::new(rows.clone(), &renumbered);
        debug_assert!((0..order.len()).all(|node| inputs.of(node).iter().all(|input| input.end < node)));
        Self {
            units: order.iter().map(unit).collect(),
            readers: inputs.reversed(order.len()),
            inputs,
            constants: rows.map(|row| row.constant).collect(),
            columns: terms.reversed(order.len()),
            terms,
            dropped_bits: formula.levels.iter().map(|level| level.dropped_bits).collect(),
            choices,
        }
    }

    pub fn row_of_level(&self, level: usize) -> usize {
        self.constants.len() - self.dropped_bits.len() + level
    }

    pub fn free_nodes(&self) -> impl Iterator<Item = Node> {
        (0..self.units.len()).take_while(|&node| self.units[node].function == Function::Free)
    }

    /// The number of nodes and wires.
    pub fn size(&self) -> u64 {
        (self.units.len() + self.inputs.wires.len() + self.terms.wires.len()) as u64
    }

    pub fn memory(&self) -> usize {
        let wires = [&self.inputs, &self.readers, &self.terms, &self.columns].map(Wires::memory);
        wires.iter().sum::<usize>() + size_of_val(&self.units[..]) + size_of_val(&self.constants[..])
    }
}
