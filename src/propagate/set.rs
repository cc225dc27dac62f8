//! All propagators of one search.

use super::integer::Integers;
use super::linear::Linears;
use super::objective::Objective;
use super::propagator::{Propagator, Verdict};
use crate::cdcl::{Cdcl, Tag, Theory, Trail};
use crate::error::Result;
use crate::store::Lit;

/// Each propagator has a range of tags of this size. The first is that of the linear constraints, and the last that
/// of the integers.
const TAGS: u32 = 1 << 26;

/// They run in this order. The first three are called often and changed from outside, so they have fields of their own.
#[derive(Default)]
pub(crate) struct Propagators {
    pub(super) linears: Linears,
    pub objective: Objective,
    pub integers: Integers,
    others: Vec<Box<dyn Propagator + Send>>,
}

impl Propagators {
    /// Adds a propagator, which is told the first of its tags.
    pub fn add<P: Propagator + Send + 'static>(&mut self, make: impl FnOnce(Tag) -> P) {
        self.others.push(Box::new(make(Tag(TAGS * (1 + self.others.len() as u32)))));
    }

    /// Asks each in turn, until one has assigned something or found a conflict.
    #[inline]
    pub(super) fn propagate(&mut self, cdcl: &mut Cdcl) -> Result<()> {
        self.objective.propagate(cdcl)?;
        if self.integers.vars() > 0 {
            self.integers.propagate(cdcl)?;
        }
        for other in &mut self.others {
            if cdcl.is_quiet() {
                other.propagate(cdcl)?;
            }
        }
        Ok(())
    }

    pub(super) fn check(&mut self, cdcl: &mut Cdcl) -> Result<Verdict> {
        for other in &mut self.others {
            if other.check(cdcl)? == Verdict::Withheld {
                return Ok(Verdict::Withheld);
            }
        }
        Ok(Verdict::Accepted)
    }

    pub(super) fn suggest(&mut self, cdcl: &mut Cdcl, work: u64) -> Result<Vec<Lit>> {
        let mut values = Vec::new();
        for other in &mut self.others {
            values.append(&mut other.suggest(cdcl, work)?);
        }
        Ok(values)
    }

    pub(super) fn fork(&self) -> Self {
        let others = self.others.iter().map(|other| other.fork().unwrap_or_else(|| Box::new(LeftOut))).collect();
        Self {
            linears: self.linears.clone(),
            objective: self.objective.clone(),
            integers: self.integers.clone(),
            others,
        }
    }

    /// Whether a copy for another thread has every constraint.
    pub fn can_be_copied(&self) -> bool {
        self.others.iter().all(|other| other.can_be_copied())
    }

    /// Whether the tags are about to run out.
    pub(super) fn is_full(&self) -> bool {
        self.linears.len() >= TAGS as usize - (1 << 16)
    }

    pub(super) fn memory(&self) -> usize {
        self.integers.memory()
            + self.linears.memory()
            + self.objective.memory()
            + self.others.iter().map(|other| other.memory()).sum::<usize>()
    }
}

impl Theory for Propagators {
    #[inline]
    fn falsify(&mut self, tag: Tag, number: u32, trail: &mut Trail) -> bool {
        match (tag.0 / TAGS).checked_sub(1) {
            None => self.linears.falsify(tag, number, trail),
            Some(other) => self.others[other as usize].falsify(tag, number, trail),
        }
    }

    #[inline]
    fn explain(&self, tag: Tag, implied: Lit, trail: &Trail) -> &[Lit] {
        match (tag.0 / TAGS).checked_sub(1) {
            None => self.linears.explain(tag, implied, trail),
            _ if tag.0 >= Integers::FIRST_TAG => self.integers.explain(tag, implied, trail),
            Some(other) => self.others[other as usize].explain(tag, implied, trail),
        }
    }

    fn undo(&mut self, trail: &Trail) {
        self.linears.undo(trail);
        self.objective.undo(trail);
        if self.integers.vars() > 0 {
            self.integers.undo(trail);
        }
        self.others.iter_mut().for_each(|other| other.undo(trail));
    }
}

/// Keeps the place, and so the tags, of a propagator that another thread does without.
struct LeftOut;

impl Propagator for LeftOut {
    fn falsify(&mut self, _: Tag, _: u32, _: &mut Trail) -> bool {
        true
    }

    fn undo(&mut self, _: &Trail) {}

    fn memory(&self) -> usize {
        0
    }
}
