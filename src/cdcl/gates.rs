//! The variables that stand for conjunctions, so that equal bodies share one.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::{Buffer, Growable, Lit, Var, reserve};

/// In ascending order.
pub(super) type Inputs = SmallVec<[Lit; 4]>;

#[derive(Clone, Default)]
pub(crate) struct Gates {
    by_inputs: FxHashMap<Inputs, Lit>,
    /// For each variable: whether it is a gate that only clauses refer to, so that it may be eliminated.
    is_private: Buffer<bool>,
    /// Whether those who ask for gates now put them in clauses alone.
    pub are_private: bool,
}

impl Gates {
    #[inline]
    pub(super) fn get(&self, inputs: &[Lit]) -> Option<Lit> {
        self.by_inputs.get(inputs).copied()
    }

    /// The same for one who is going to use it.
    #[inline]
    pub(super) fn find(&mut self, inputs: &[Lit]) -> Option<Lit> {
        let gate = self.get(inputs)?;
        self.is_private[gate.var().index()] &= self.are_private;
        Some(gate)
    }

    pub(super) fn add(&mut self, inputs: Inputs, gate: Lit) {
        reserve(&mut self.by_inputs, 1);
        self.by_inputs.insert(inputs, gate);
        self.is_private.resize(self.is_private.len().max(gate.var().index() + 1), false);
        self.is_private[gate.var().index()] = self.are_private;
    }

    pub(super) fn remove(&mut self, is_removed: impl Fn(Var) -> bool) {
        self.by_inputs.retain(|_, gate| !is_removed(gate.var()));
    }

    pub(super) fn truncate(&mut self, vars: usize) {
        debug_assert!(self.by_inputs.values().all(|gate| gate.var().index() < vars));
        self.is_private.truncate(vars);
    }

    /// Whether there is a gate for just these two literals.
    pub fn has_pair(&self, one: Lit, other: Lit) -> bool {
        self.by_inputs.contains_key(&[one.min(other), one.max(other)][..])
    }

    /// Each with its inputs.
    pub fn all(&self) -> impl Iterator<Item = (Lit, &[Lit])> {
        self.by_inputs.iter().map(|(inputs, &gate)| (gate, &inputs[..]))
    }

    /// Offers each private gate for elimination, and forgets those that are taken. Tells for each variable whether it is.
    pub(super) fn give_up(&mut self, mut takes: impl FnMut(Var) -> bool) -> Buffer<bool> {
        let private = (0..).map(Var).zip(self.is_private.iter_mut());
        let is_gone: Buffer<bool> = private.map(|(var, is_private)| std::mem::take(is_private) && takes(var)).collect();
        self.by_inputs.retain(|_, gate| !is_gone[gate.var().index()]);
        is_gone
    }

    pub(super) fn memory(&self) -> usize {
        self.by_inputs.memory() + self.is_private.memory()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_gate_that_has_always_been_private_is_given_up() {
        let [a, b, c, private, shared, public] = [1, 2, 3, 4, 5, 6].map(|var| Var(var).lit(true));
        let mut gates = Gates { are_private: true, ..Gates::default() };
        gates.add([a, b].into_iter().collect(), private);
        gates.add([a, c].into_iter().collect(), shared);
        gates.are_private = false;
        gates.add([b, c].into_iter().collect(), public);
        assert_eq!(gates.find(&[a, c]), Some(shared));

        let is_gone = gates.give_up(|_| true);
        assert_eq!([private, shared, public].map(|gate| is_gone[gate.var().index()]), [true, false, false]);
        assert!(!gates.has_pair(b, a) && gates.has_pair(c, a) && gates.has_pair(b, c));
    }
}
