//! The variables that serve one request: guards, counters of cores, bounds of integers, and gates over any of those.
//!
//! Their clauses only define them, or hold under a guard among them. So what is learned without them stays true when
//! they go, and a solver that is asked again and again keeps its size.

use std::ops::Range;

use crate::base::{Buffer, Var};

#[derive(Clone, Default)]
pub(crate) struct Temporaries {
    /// Without this, as during grounding, every variable is new and lasts.
    pub are_wanted: bool,
    all: Buffer<Var>,
    is_temporary: Buffer<bool>,
    free: Buffer<Var>,
}

impl Temporaries {
    pub fn all(&self) -> &[Var] {
        &self.all
    }

    #[inline]
    pub fn contains(&self, var: Var) -> bool {
        self.is_temporary.get(var.index()) == Some(&true)
    }

    pub fn take_free(&mut self) -> Option<Var> {
        self.free.pop_if(|_| self.are_wanted)
    }

    pub(super) fn add(&mut self, var: Var) {
        if self.are_wanted {
            self.is_temporary.resize(self.is_temporary.len().max(var.index() + 1), false);
            self.is_temporary[var.index()] = true;
            self.all.push(var);
        }
    }

    /// Makes these variables temporary, once all others have been collected.
    pub fn replace(&mut self, vars: Range<usize>) {
        debug_assert!(self.all.is_empty());
        self.free.remove_from(0, |var| vars.contains(&var.index()));
        self.are_wanted = true;
        vars.for_each(|var| self.add(Var(var as u32)));
    }

    /// Forgets all but the first so many variables. New ones last from now on.
    pub(super) fn truncate(&mut self, vars: usize) {
        self.free.remove_from(0, |var| var.index() >= vars);
        self.are_wanted = false;
    }

    /// Lets those that there are last.
    pub fn keep_all(&mut self) {
        self.all.drain(..).for_each(|var| self.is_temporary[var.index()] = false);
    }

    pub(super) fn free_all(&mut self) {
        self.free.extend(self.all.iter().rev().copied());
        self.keep_all();
    }
}

#[cfg(test)]
mod tests {
    use crate::cdcl::Cdcl;
    use crate::cdcl::testing::{NoTheory, lits};

    #[test]
    fn a_collected_variable_comes_back_without_its_value_and_its_clauses() {
        let mut cdcl = Cdcl::default();
        let [a, b, c] = lits(&mut cdcl);
        cdcl.add_clause(&[!a, b]);
        cdcl.temporaries.are_wanted = true;
        let [guard, retired] = [(); 2].map(|()| cdcl.new_temporary_var().lit(true));
        for clause in [&[!guard, !a][..], &[!guard, !b, c], &[!retired]] {
            cdcl.add_clause(clause);
        }
        assert!(cdcl.propagate_units(&mut NoTheory));
        cdcl.collect_temporaries(&mut NoTheory);

        assert_eq!([(); 2].map(|()| cdcl.new_temporary_var().lit(true)), [guard, retired]);
        [guard, retired, a].into_iter().for_each(|lit| cdcl.decide(lit));
        assert!(cdcl.propagate_units(&mut NoTheory));
        assert!(cdcl.trail.is_true(b) && cdcl.trail.is_unassigned(c));
        assert_eq!(cdcl.nogoods(), (1, 0));
    }

    #[test]
    fn a_clause_that_has_lost_a_false_temporary_does_not_look_at_it_again() {
        let mut cdcl = Cdcl::default();
        let others: [_; 3] = lits(&mut cdcl);
        cdcl.temporaries.are_wanted = true;
        let temporary = cdcl.new_temporary_var().lit(true);
        cdcl.add_clause(&[&others[..], &[temporary]].concat());
        cdcl.add_clause(&[!temporary]);
        assert!(cdcl.propagate_units(&mut NoTheory));
        let mut place = None;
        while cdcl.collect(&mut place) {}
        cdcl.collect_temporaries(&mut NoTheory);

        assert_eq!(cdcl.new_temporary_var().lit(true), temporary);
        for last in others {
            cdcl.decide(temporary);
            others.into_iter().filter(|&lit| lit != last).for_each(|lit| cdcl.decide(!lit));
            assert!(cdcl.propagate_units(&mut NoTheory) && cdcl.trail.is_true(last));
            cdcl.backjump(0, &mut NoTheory);
        }
    }
}
