//! Unfounded sets: atoms that could only be derived from each other are false.
//!
//! Each atom on a positive cycle points to a *source*, a support that does not depend on the atom itself (Simons,
//! Niemelä and Soininen). Work is needed only when a source fails. Sources stay valid after a backjump.
//!
//! An atom is younger than all that its source rests on. So a support that rests on older atoms alone can take over
//! from a source that fails, and what rests on the atom need not be looked at.

use std::collections::VecDeque;
use std::ops::Range;

use crate::base::{Buffer, Growable, Lists, Lit};
use crate::cdcl::Trail;
use crate::engine::{Context, Propagator};
use crate::error::Result;

const NO_SOURCE: u32 = u32::MAX;
/// How many supports are tried as a stand-in. An atom may lose one stand-in after the other.
const MOST_STAND_INS: usize = 32;

/// A rule as its head's component sees it.
#[derive(Clone)]
struct Support {
    head: u32,
    body: Lit,
    /// Where its positive body atoms that are in the component lie in `inner`.
    inner: Range<u32>,
    /// For a body that needs only a certain weight of its literals.
    weights: Option<Box<Weights>>,
}

impl Support {
    #[inline]
    fn inner<'a>(&self, all: &'a [u32]) -> &'a [u32] {
        &all[self.inner.start as usize..self.inner.end as usize]
    }
}

#[derive(Clone)]
pub(crate) struct Weights {
    /// The weight of each inner atom.
    pub inner: Vec<i64>,
    pub outer: Vec<(Lit, i64)>,
    pub bound: i64,
}

#[derive(Clone)]
struct Atom {
    lit: Lit,
    source: u32,
    /// The `clock` when it last got a source after having none.
    born: u64,
    marked: bool,
}

#[derive(Clone, Default)]
pub(crate) struct UnfoundedSets {
    atoms: Buffer<Atom>,
    supports: Buffer<Support>,
    inner: Buffer<u32>,
    /// For each atom, the supports that have it as their head, and as an inner atom.
    rules: Lists<u32>,
    dependents: Lists<u32>,
    /// The bytes of all weights.
    weights: usize,
    /// For each support, how many of its inner atoms have no source.
    missing: Buffer<u32>,
    /// For each literal, the supports that may fail when it becomes false.
    watches: Lists<u32>,
    /// Every atom without a source is in `todo`, or in `dormant` with a level at which it is false.
    todo: Buffer<u32>,
    dormant: Buffer<(u32, u32)>,
    seen: usize,
    clock: u64,
    queue: VecDeque<u32>,
    set: Vec<u32>,
    reason: Vec<Lit>,
}

impl UnfoundedSets {
    pub fn is_empty(&self) -> bool {
        self.atoms.is_empty()
    }

    pub fn add_atom(&mut self, lit: Lit) -> u32 {
        let id = self.atoms.len() as u32;
        self.atoms.push(Atom { lit, source: NO_SOURCE, born: 0, marked: false });
        self.todo.push(id);
        id
    }

    /// `inner` has the positive body atoms that are in the head's component.
    pub fn add_support(&mut self, head: u32, body: Lit, inner: &[u32], weights: Option<Weights>) {
        let (id, start) = (self.supports.len() as u32, self.inner.len() as u32);
        self.rules.push(head as usize, id);
        inner.iter().for_each(|&atom| self.dependents.push(atom as usize, id));
        self.watches.push(body.index(), id);
        if let Some(weights) = &weights {
            weights.outer.iter().for_each(|&(lit, _)| self.watches.push(lit.index(), id));
            inner.iter().for_each(|&atom| self.watches.push(self.atoms[atom as usize].lit.index(), id));
            self.weights += size_of::<Weights>() + weights.inner.memory() + weights.outer.memory();
        }
        self.missing.push(inner.len() as u32);
        self.inner.extend_from_slice(inner);
        self.supports.push(Support {
            head,
            body,
            inner: start..self.inner.len() as u32,
            weights: weights.map(Box::new),
        });
    }

    /// Whether the source of an atom rests only on older atoms that have sources.
    fn is_founded(&self, atom: &Atom) -> bool {
        let support = &self.supports[atom.source as usize];
        let is_older = |inner: &Atom| inner.source != NO_SOURCE && inner.born < atom.born;
        support.weights.is_some()
            || support.inner(&self.inner).iter().all(|&inner| is_older(&self.atoms[inner as usize]))
    }

    /// Takes a support away as a source, and with it every source that rests on it and has no stand-in.
    #[inline]
    fn withdraw(&mut self, support: u32, trail: &Trail) {
        self.queue.push_back(support);
        while let Some(support) = self.queue.pop_front() {
            let head = self.supports[support as usize].head;
            if self.atoms[head as usize].source != support {
                continue;
            }
            let stand_in = self.stand_in(head, trail);
            let atom = &mut self.atoms[head as usize];
            atom.source = stand_in.unwrap_or(NO_SOURCE);
            if stand_in.is_none() {
                self.todo.push(head);
                let dependents = self.dependents.get(head as usize);
                dependents.iter().for_each(|&dependent| self.missing[dependent as usize] += 1);
                self.queue.extend(dependents);
            }
        }
    }

    fn stand_in(&self, head: u32, trail: &Trail) -> Option<u32> {
        let atom = &self.atoms[head as usize];
        self.rules.get(head as usize).iter().take(MOST_STAND_INS).copied().find(|&id| {
            let support = &self.supports[id as usize];
            self.missing[id as usize] == 0
                && !trail.is_false(support.body)
                && support.weights.is_none()
                && support.inner(&self.inner).iter().all(|&inner| self.atoms[inner as usize].born < atom.born)
        })
    }

    fn can_source(&self, id: u32, trail: &Trail) -> bool {
        let support = &self.supports[id as usize];
        !trail.is_false(support.body)
            && support.weights.as_ref().map_or(self.missing[id as usize] == 0, |weights| {
                let inner =
                    support.inner(&self.inner).iter().map(|&atom| &self.atoms[atom as usize]).zip(&weights.inner);
                let inner =
                    inner.filter(|(atom, _)| atom.source != NO_SOURCE).map(|(atom, &weight)| (atom.lit, weight));
                let open = inner.chain(weights.outer.iter().copied()).filter(|&(lit, _)| !trail.is_false(lit));
                open.map(|(_, weight)| weight).sum::<i64>() >= weights.bound
            })
    }

    /// Makes a support a source, and then every support that was waiting for that.
    fn establish(&mut self, support: u32, trail: &Trail) {
        self.queue.push_back(support);
        while let Some(support) = self.queue.pop_front() {
            let head = self.supports[support as usize].head as usize;
            if self.atoms[head].source == NO_SOURCE && self.can_source(support, trail) {
                let atom = &mut self.atoms[head];
                self.clock += 1;
                (atom.source, atom.born) = (support, self.clock);
                debug_assert!(self.is_founded(&self.atoms[head]));
                let dependents = self.dependents.get(head);
                dependents.iter().for_each(|&dependent| self.missing[dependent as usize] -= 1);
                self.queue.extend(dependents);
            }
        }
    }

    /// Looks for sources for the atom and for what it needs. Leaves those that have none in `set`, marked.
    fn find_unfounded(&mut self, start: u32, trail: &Trail) -> bool {
        self.set.clear();
        self.set.push(start);
        self.atoms[start as usize].marked = true;
        let mut next = 0;
        while let Some(&id) = self.set.get(next) {
            next += 1;
            let atom = &self.atoms[id as usize];
            if atom.source != NO_SOURCE {
                continue;
            }
            if let Some(&support) = self.rules.get(id as usize).iter().find(|&&support| self.can_source(support, trail))
            {
                self.establish(support, trail);
                continue;
            }
            for &support in self.rules.get(id as usize) {
                let support = &self.supports[support as usize];
                for &needed in support.inner(&self.inner).iter().filter(|_| !trail.is_false(support.body)) {
                    let atom = &mut self.atoms[needed as usize];
                    if atom.source == NO_SOURCE && !atom.marked && !trail.is_false(atom.lit) {
                        atom.marked = true;
                        self.set.push(needed);
                    }
                }
            }
        }
        self.set.retain(|&id| {
            let atom = &mut self.atoms[id as usize];
            atom.marked = atom.source == NO_SOURCE;
            atom.marked
        });
        !self.set.is_empty()
    }

    /// Makes the atoms of `set` false, because every support from outside it is.
    fn make_false(&mut self, trail: &mut Trail) {
        debug_assert!(self.set.iter().all(|&atom| self.atoms[atom as usize].source == NO_SOURCE));
        self.reason.clear();
        for &id in self.set.iter().flat_map(|&atom| self.rules.get(atom as usize)) {
            let support = &self.supports[id as usize];
            let inner = support.inner(&self.inner).iter().map(|&atom| &self.atoms[atom as usize]);
            match &support.weights {
                Some(weights) if !trail.is_false(support.body) => {
                    let lits = inner.map(|atom| atom.lit).chain(weights.outer.iter().map(|term| term.0));
                    self.reason.extend(lits.filter(|&lit| trail.is_false(lit)));
                }
                None if inner.clone().any(|atom| atom.marked) => {}
                _ => self.reason.push(support.body),
            }
        }
        self.reason.retain(|&lit| trail.level_of(lit) > 0);
        self.reason.sort_unstable();
        self.reason.dedup();
        let reason = trail.note(&self.reason);
        for &id in &self.set {
            let atom = &mut self.atoms[id as usize];
            atom.marked = false;
            if trail.is_unassigned(atom.lit) {
                trail.assign(!atom.lit, reason);
            } else {
                trail.imply(!atom.lit, &self.reason);
            }
        }
    }
}

impl Propagator for UnfoundedSets {
    /// Makes one unfounded set false, if there is one.
    fn propagate(&mut self, context: &mut Context) -> Result<()> {
        let trail = &mut context.cdcl.trail;
        for &lit in &trail.lits()[self.seen..] {
            for place in 0..self.watches.get((!lit).index()).len() {
                self.withdraw(self.watches.get((!lit).index())[place], trail);
            }
        }
        self.seen = trail.lits().len();
        while let Some(&id) = self.todo.last() {
            let atom = &self.atoms[id as usize];
            debug_assert!(atom.source == NO_SOURCE || !trail.is_false(self.supports[atom.source as usize].body));
            if atom.source == NO_SOURCE && trail.is_false(atom.lit) {
                self.dormant.push((id, trail.level()));
            } else if atom.source == NO_SOURCE && self.find_unfounded(id, trail) {
                self.make_false(trail);
                break;
            }
            self.todo.pop();
        }
        Ok(())
    }

    fn undo(&mut self, trail: &Trail) {
        self.seen = self.seen.min(trail.lits().len());
        while let Some((atom, _)) = self.dormant.pop_if(|entry| entry.1 > trail.level()) {
            self.todo.push(atom);
        }
    }

    fn can_be_copied(&self) -> bool {
        true
    }

    fn fork(&self) -> Option<Box<dyn Propagator>> {
        Some(Box::new(self.clone()))
    }

    fn memory(&self) -> usize {
        let supports = self.supports.memory() + self.inner.memory() + self.missing.memory() + self.weights;
        let lists = self.rules.memory() + self.dependents.memory() + self.watches.memory();
        self.atoms.memory() + supports + lists + self.todo.memory() + self.dormant.memory() + self.queue.memory()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::lits;
    use crate::engine::Engine;

    #[test]
    fn a_loop_is_false_once_its_last_outer_support_is() {
        let (mut engine, mut sets) = (Engine::default(), UnfoundedSets::default());
        let [p, q, left, right] = lits(&mut engine.cdcl);
        let [first, second] = [p, q].map(|lit| sets.add_atom(lit));
        sets.add_support(first, q, &[second], None);
        sets.add_support(second, p, &[first], None);
        sets.add_support(first, left, &[], None);
        sets.add_support(second, right, &[], None);
        engine.propagators.add(sets);
        for order in [[left, right], [right, left]] {
            for (outer, is_last) in order.into_iter().zip([false, true]) {
                engine.cdcl.decide(!outer);
                assert!(engine.propagate().unwrap());
                assert_eq!([p, q].map(|lit| engine.cdcl.trail.is_false(lit)), [is_last; 2]);
            }
            engine.backjump(0);
        }
    }
}
