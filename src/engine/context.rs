//! What a propagator sees of the engine: literals, integer bounds, and cells that a backjump restores.

use super::integer::{Fact, Integers};
use crate::base::{Buffer, Lit};
use crate::cdcl::Cdcl;
use crate::problem::IntVar;

/// The facts together imply the conclusion. A conflict has the conclusion that [`Lit::FALSE`] holds.
#[derive(Debug)]
pub(crate) struct Inference {
    pub facts: Vec<Fact>,
    pub conclusion: Fact,
}

#[derive(Clone, Copy)]
struct Overwritten {
    level: u32,
    cell: usize,
    old: i64,
}

/// Numbers that are 0 at first.
#[derive(Clone, Default)]
pub(super) struct Cells {
    values: Buffer<i64>,
    trail: Buffer<Overwritten>,
}

impl Cells {
    #[inline]
    pub fn backjump(&mut self, level: u32) {
        while let Some(change) = self.trail.pop_if(|change| change.level > level) {
            self.values[change.cell] = change.old;
        }
    }

    pub fn memory(&self) -> usize {
        self.values.memory() + self.trail.memory()
    }
}

pub(crate) struct Context<'a> {
    pub cdcl: &'a mut Cdcl,
    /// The places, among its events, of those that have happened since it last ran. A backjump may have undone some.
    pub events: &'a [u32],
    pub(super) integers: &'a mut Integers,
    pub(super) cells: &'a mut Cells,
    /// Only in debug builds.
    pub(super) inferences: Vec<Inference>,
}

impl Context<'_> {
    #[inline]
    pub fn low(&self, var: IntVar) -> i64 {
        self.integers.bounds.low(var)
    }

    #[inline]
    pub fn high(&self, var: IntVar) -> i64 {
        self.integers.bounds.high(var)
    }

    /// The lower bound on level 0.
    #[inline]
    pub fn root_low(&self, var: IntVar) -> i64 {
        self.integers.bounds.root(var)
    }

    #[inline]
    pub fn holds(&self, fact: Fact) -> bool {
        match fact {
            Fact::Holds(lit) => self.cdcl.trail.is_true(lit),
            Fact::AtLeast(var, bound) => self.low(var) >= bound,
        }
    }

    /// Makes the conclusion hold because of facts that do, or reports the conflict. Tells whether there is none.
    /// The literals behind the bounds among the facts are looked for only if a conflict needs them.
    pub fn infer(&mut self, conclusion: Fact, facts: &[Fact]) -> bool {
        debug_assert!(facts.iter().all(|&fact| self.holds(fact)));
        if self.cdcl.trail.conflict().is_none() && !self.holds(conclusion) {
            if cfg!(debug_assertions) {
                self.inferences.push(Inference { facts: facts.to_vec(), conclusion });
            }
            self.integers.infer(conclusion, facts, self.cdcl);
        }
        self.cdcl.trail.conflict().is_none()
    }

    /// The same for many conclusions. The literals among them share one reason.
    pub fn infer_all(&mut self, conclusions: &[Fact], facts: &[Fact]) {
        let mut shared = None;
        for &conclusion in conclusions {
            match conclusion {
                Fact::Holds(lit) if self.cdcl.trail.is_unassigned(lit) && self.cdcl.trail.conflict().is_none() => {
                    if cfg!(debug_assertions) {
                        self.inferences.push(Inference { facts: facts.to_vec(), conclusion });
                    }
                    let trail = &mut self.cdcl.trail;
                    let reason = *shared.get_or_insert_with(|| trail.note(&self.integers.behind(facts)));
                    trail.assign(lit, reason);
                }
                _ => _ = self.infer(conclusion, facts),
            }
        }
    }

    /// The literal that says a fact, for deciding it.
    pub fn literal(&mut self, fact: Fact) -> Lit {
        match fact {
            Fact::Holds(lit) => lit,
            Fact::AtLeast(var, bound) => self.integers.literal(var, bound, false, self.cdcl),
        }
    }

    /// Has decisions prefer these values, until the order is no longer guided. The variables are no negations.
    pub fn guide(&mut self, lits: &[Lit], numbers: &[(IntVar, i64)]) {
        let (order, integers) = (&mut self.cdcl.order, &mut *self.integers);
        order.guide = Buffer::filled(None, self.cdcl.trail.vars());
        order.is_guided = true;
        integers.guide = Buffer::filled(i64::MIN, integers.vars());
        for &(var, value) in numbers {
            integers.guide[var.number()] = value;
        }
        let bounds = numbers.iter().flat_map(|&(var, value)| integers.literals_at(var, value));
        for lit in bounds.chain(lits.iter().copied()) {
            order.guide[lit.var().index()] = Some(lit.is_positive());
        }
    }

    /// The inferences since the last call, in debug builds.
    pub fn take_inferences(&mut self) -> Vec<Inference> {
        std::mem::take(&mut self.inferences)
    }

    /// Reports that these facts cannot hold together.
    pub fn fail(&mut self, facts: &[Fact]) {
        self.infer(Fact::Holds(Lit::FALSE), facts);
    }

    /// Each propagator has cells of its own, numbered from 0.
    #[inline]
    pub fn cell(&self, cell: usize) -> i64 {
        self.cells.values.get(cell).copied().unwrap_or(0)
    }

    #[inline]
    pub fn set_cell(&mut self, cell: usize, value: i64) {
        let (Cells { values, trail }, level) = (&mut *self.cells, self.cdcl.trail.level());
        values.resize(values.len().max(cell + 1), 0);
        let old = std::mem::replace(&mut values[cell], value);
        if level > 0 && old != value {
            trail.push(Overwritten { level, cell, old });
        }
    }
}
