//! Clause learning together with the propagators: a solver for ground programs.

use std::sync::{Arc, OnceLock};

use super::context::{Cells, Context};
use super::groups::Groups;
use super::objective::Limit;
use super::propagator::Verdict;
use super::propagators::Propagators;
use super::stated::Stated;
use crate::base::{Account, Lit, Meter};
use crate::cdcl::Cdcl;
use crate::error::{Error, ErrorKind, Result};
use crate::problem::recognise::Patterns;

#[derive(Default)]
pub(crate) struct Engine {
    pub cdcl: Cdcl,
    pub propagators: Propagators,
    pub groups: Groups,
    pub stated: Stated,
    /// What has been recognised in the problem, once that is known.
    pub patterns: Arc<OnceLock<Patterns>>,
}

impl Engine {
    /// A copy for another thread, on level 0.
    pub fn fork(&self) -> Self {
        let mut copy = Self {
            cdcl: self.cdcl.clone(),
            propagators: self.propagators.fork(),
            groups: Groups::default(),
            stated: self.stated.clone(),
            patterns: Arc::new(OnceLock::clone(&self.patterns)),
        };
        copy.backjump(0);
        copy.cdcl.order.is_guided = false;
        copy
    }

    /// Unit propagation alone. Tells whether there is no conflict.
    #[inline]
    pub fn propagate_units(&mut self) -> bool {
        self.cdcl.propagate_units(&mut self.propagators)
    }

    /// One step of unit propagation. Tells whether there is more to do.
    pub fn propagate_next(&mut self) -> bool {
        self.cdcl.propagate_next(&mut self.propagators)
    }

    /// Propagates until nothing more follows. Tells whether there is no conflict.
    pub fn propagate(&mut self) -> Result<bool> {
        while self.propagate_units() {
            self.propagators.propagate(&mut self.cdcl)?;
            if self.cdcl.is_quiet() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Lends a context without events and cells, for drawing conclusions between two decisions.
    pub fn with_context<T>(&mut self, call: impl FnOnce(&mut Context) -> T) -> T {
        let (cdcl, integers, cells) = (&mut self.cdcl, &mut self.propagators.integers, &mut Cells::default());
        call(&mut Context { cdcl, events: &[], integers, cells, inferences: Vec::new() })
    }

    /// Lets the propagators judge a total assignment.
    pub fn check(&mut self) -> Result<Verdict> {
        self.propagators.check(&mut self.cdcl)
    }

    pub fn backjump(&mut self, level: u32) {
        self.cdcl.backjump(level, &mut self.propagators);
    }

    /// See [`Cdcl::resolve`].
    pub fn resolve(&mut self, choose: impl FnOnce(u32) -> u32) {
        self.cdcl.resolve(&mut self.propagators, choose);
    }

    /// See [`Cdcl::blame`].
    pub fn blame(&mut self, lits: &[Lit]) -> Vec<u32> {
        self.cdcl.blame(lits, &self.propagators)
    }

    /// The costs of the model that it stands at.
    pub fn costs(&self) -> Vec<i128> {
        let Propagators { objective, integers, .. } = &self.propagators;
        if objective.totals.is_empty() {
            return objective.costs();
        }
        objective.totals.iter().map(|&total| integers.value(total).into()).collect()
    }

    /// What a level costs at least, as far as is plain without search.
    pub fn least_cost(&self, level: usize) -> i128 {
        let Propagators { objective, integers, .. } = &self.propagators;
        objective
            .totals
            .get(level)
            .map_or(i128::MIN, |&total| integers.root_range(total)[0].into())
            .max(objective.floor(level))
    }

    /// Replaces the limit on the costs that has the same guard, which must not have been tighter.
    pub fn set_limit(&mut self, limit: Limit) {
        let Propagators { objective, integers, .. } = &mut self.propagators;
        if objective.totals.is_empty() {
            return objective.set_limit(limit);
        }
        // Each level is within its bound, unless one before is below its own.
        let mut escapes = vec![!limit.guard];
        for (level, (&total, &most)) in objective.totals.iter().zip(&limit.bound).enumerate() {
            let is_within = !integers.at_least(total, most + 1, &mut self.cdcl);
            self.cdcl.add_clause(&[&escapes[..], &[is_within]].concat());
            if (limit.settled..limit.bound.len() - 1).contains(&level) {
                escapes.push(!integers.at_least(total, most, &mut self.cdcl));
            }
        }
    }

    /// Frees what earlier requests have made, once that is worth a pass over the clauses. Tells whether it has. Only on
    /// level 0, with propagation complete.
    pub fn collect_temporaries(&mut self) -> bool {
        let size = self.cdcl.trail.vars() as u64 + self.cdcl.nogoods().1;
        let is_due = self.cdcl.temporaries.all().len() as u64
            > self.cdcl.tuning.spare_temporaries + size / self.cdcl.tuning.size_per_temporary;
        if is_due {
            self.drop_temporaries();
        }
        is_due
    }

    /// The same, whatever it costs.
    pub fn drop_temporaries(&mut self) {
        self.propagators.integers.drop_temporaries(&self.cdcl);
        self.cdcl.collect_temporaries(&mut self.propagators);
    }

    /// Drops all but the first so many variables, with every clause that has one of the others. Only clauses, and the bounds
    /// and selectors of integers, may have those. Only on level 0, with propagation complete and no temporaries.
    pub fn truncate(&mut self, vars: usize) {
        self.propagators.integers.drop_selectors(vars);
        self.cdcl.temporaries.replace(vars..self.cdcl.trail.vars());
        self.drop_temporaries();
        self.cdcl.truncate(vars);
    }

    /// The numbers of permanent and of learned constraints.
    pub fn nogoods(&self) -> (u64, u64) {
        let (given, learned) = self.cdcl.nogoods();
        (given + self.propagators.linears.len() as u64, learned)
    }

    pub fn memory(&self) -> usize {
        self.cdcl.memory() + self.propagators.memory()
    }

    /// Tells the meter of its memory, and fails before its ids run out.
    pub fn weigh(&self, meter: &mut Meter) -> Result<()> {
        (meter.memory[Account::Cdcl], meter.memory[Account::Propagators]) =
            (self.cdcl.memory(), self.propagators.memory() + self.groups.memory() + self.stated.memory());
        if self.propagators.is_full() {
            return Err(Error::new(ErrorKind::SizeLimit, "the search has too many aggregates"));
        }
        self.cdcl.check_size()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::lits;

    #[test]
    fn truncating_keeps_the_clauses_and_the_values_of_the_first_variables() {
        let mut engine = Engine::default();
        let [a, b, fixed, named] = lits(&mut engine.cdcl);
        let gate = engine.cdcl.all([a, named]);
        for clause in [&[!a, b][..], &[named], &[!named, fixed], &[!gate, !b]] {
            engine.cdcl.add_clause(clause);
        }
        assert!(engine.propagate().unwrap());
        engine.truncate(named.var().index());

        let [reused] = lits(&mut engine.cdcl);
        assert!(reused == named && engine.cdcl.trail.is_unassigned(reused) && engine.cdcl.trail.is_fixed(fixed));
        engine.cdcl.decide(a);
        assert!(engine.propagate().unwrap() && engine.cdcl.trail.is_true(b));
    }
}
