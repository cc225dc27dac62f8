//! Unfounded sets: atoms that could only be derived from each other are false.
//!
//! Each atom on a positive cycle points to a *source*, a support that does not depend on the atom itself (Simons,
//! Niemelä and Soininen). Work is needed only when a source fails. Sources stay valid after a backjump.
//!
//! An atom is younger than all that its source rests on. So a support that rests on older atoms alone can take over
//! from a source that fails, and what rests on the atom need not be looked at.

use std::collections::VecDeque;

use thin_vec::ThinVec;

use super::lit::Lit;
use super::trail::Trail;

const NO_SOURCE: u32 = u32::MAX;
/// How many supports are tried as a stand-in. An atom may lose one stand-in after the other.
const MOST_STAND_INS: usize = 32;

/// A rule as its head's component sees it.
#[derive(Clone)]
pub(crate) struct Support {
    pub head: u32,
    pub body: Lit,
    /// The positive body atoms that are in the component.
    pub inner: ThinVec<u32>,
    /// For a body that needs only a certain weight of its literals.
    pub weights: Option<Box<Weights>>,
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
    supports: ThinVec<u32>,
    dependents: ThinVec<u32>,
}

#[derive(Clone, Default)]
pub(crate) struct Loops {
    atoms: Vec<Atom>,
    supports: Vec<Support>,
    /// For each support, how many of its inner atoms have no source.
    missing: Vec<u32>,
    /// For each literal, the supports that may fail when it becomes false.
    watches: Vec<ThinVec<u32>>,
    /// Every atom without a source is in `todo`, or in `dormant` with a level at which it is false.
    todo: Vec<u32>,
    dormant: Vec<(u32, u32)>,
    seen: usize,
    clock: u64,
    queue: VecDeque<u32>,
    set: Vec<u32>,
    reason: Vec<Lit>,
}

impl Loops {
    pub fn add_atom(&mut self, lit: Lit) -> u32 {
        let id = self.atoms.len() as u32;
        self.atoms.push(Atom {
            lit,
            source: NO_SOURCE,
            born: 0,
            marked: false,
            supports: ThinVec::new(),
            dependents: ThinVec::new(),
        });
        self.todo.push(id);
        id
    }

    pub fn add_support(&mut self, support: Support) {
        let id = self.supports.len() as u32;
        self.atoms[support.head as usize].supports.push(id);
        support.inner.iter().for_each(|&atom| self.atoms[atom as usize].dependents.push(id));
        self.watch(support.body, id);
        if let Some(weights) = &support.weights {
            weights.outer.iter().for_each(|&(lit, _)| self.watch(lit, id));
            support.inner.iter().for_each(|&atom| self.watch(self.atoms[atom as usize].lit, id));
        }
        self.missing.push(support.inner.len() as u32);
        self.supports.push(support);
    }

    fn watch(&mut self, lit: Lit, support: u32) {
        if self.watches.len() <= lit.index() {
            self.watches.resize_with(lit.index() + 1, ThinVec::new);
        }
        self.watches[lit.index()].push(support);
    }

    /// Makes one unfounded set false, if there is one. Unit propagation must be complete.
    pub(super) fn propagate(&mut self, trail: &mut Trail) {
        if self.atoms.is_empty() {
            return;
        }
        for &lit in &trail.lits()[self.seen..] {
            for place in 0..self.watches.get((!lit).index()).map_or(0, |list| list.len()) {
                self.withdraw(self.watches[(!lit).index()][place], trail);
            }
        }
        self.seen = trail.lits().len();
        while let Some(&id) = self.todo.last() {
            let atom = &self.atoms[id as usize];
            if atom.source == NO_SOURCE && trail.is_false(atom.lit) {
                self.dormant.push((id, trail.level()));
            } else if atom.source == NO_SOURCE && self.find_unfounded(id, trail) {
                return self.falsify(trail);
            }
            self.todo.pop();
        }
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
            let stand_in = self.stand_in(&self.atoms[head as usize], trail);
            let atom = &mut self.atoms[head as usize];
            atom.source = stand_in.unwrap_or(NO_SOURCE);
            if stand_in.is_none() {
                self.todo.push(head);
                atom.dependents.iter().for_each(|&dependent| self.missing[dependent as usize] += 1);
                self.queue.extend(&atom.dependents);
            }
        }
    }

    fn stand_in(&self, atom: &Atom, trail: &Trail) -> Option<u32> {
        atom.supports.iter().take(MOST_STAND_INS).copied().find(|&id| {
            let support = &self.supports[id as usize];
            self.missing[id as usize] == 0
                && !trail.is_false(support.body)
                && support.weights.is_none()
                && support.inner.iter().all(|&inner| self.atoms[inner as usize].born < atom.born)
        })
    }

    fn can_source(&self, id: u32, trail: &Trail) -> bool {
        let support = &self.supports[id as usize];
        !trail.is_false(support.body)
            && support.weights.as_ref().map_or(self.missing[id as usize] == 0, |weights| {
                let inner = support.inner.iter().map(|&atom| &self.atoms[atom as usize]).zip(&weights.inner);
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
                atom.dependents.iter().for_each(|&dependent| self.missing[dependent as usize] -= 1);
                self.queue.extend(&atom.dependents);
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
            if let Some(&support) = atom.supports.iter().find(|&&support| self.can_source(support, trail)) {
                self.establish(support, trail);
                continue;
            }
            for place in 0..atom.supports.len() {
                let support = &self.supports[self.atoms[id as usize].supports[place] as usize];
                for &needed in support.inner.iter().filter(|_| !trail.is_false(support.body)) {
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
    fn falsify(&mut self, trail: &mut Trail) {
        self.reason.clear();
        for &id in self.set.iter().flat_map(|&atom| &self.atoms[atom as usize].supports) {
            let support = &self.supports[id as usize];
            let inner = support.inner.iter().map(|&atom| &self.atoms[atom as usize]);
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

    pub(super) fn restore(&mut self, trail: &Trail) {
        self.seen = self.seen.min(trail.lits().len());
        while let Some((atom, _)) = self.dormant.pop_if(|entry| entry.1 > trail.level()) {
            self.todo.push(atom);
        }
    }

    pub(super) fn memory(&self) -> usize {
        self.atoms.len() * 140 + self.supports.len() * 130 + self.watches.len() * 8
    }
}
