//! Instances whose positive body is derived, and whose negative body is still undecided.
//!
//! They are no nogoods: each lasts only as long as its positive body does, and is found again when that is.

use crate::base::{Buffer, Heap, Lit};
use crate::cdcl::Trail;
use crate::store::AtomRef;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Instance {
    pub head: AtomRef,
    /// The negative body.
    pub gate: Lit,
    /// When the fallback fires it, with the lowest first. [`NONE`] if it leaves that to the order of variables.
    rank: u32,
    /// The end of its part of `positives`.
    end: u32,
    /// The literal that makes the head false.
    denial: Lit,
    /// The next watch of the gate and of the denial. A watch is twice an instance's number, plus one for the denial.
    next: [u32; 2],
}

#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    instances: u32,
    queued: u32,
    retired: u32,
}

#[derive(Default)]
pub(super) struct Waiting {
    instances: Buffer<Instance>,
    /// The negated literals of the positive bodies.
    positives: Buffer<Lit>,
    /// The watches of each literal form a list that starts here.
    first: Buffer<u32>,
    queue: Heap<std::cmp::Reverse<(u32, u32)>>,
    /// How many instances have been offered to the queue, and those that it has since found decided.
    queued: u32,
    retired: Buffer<u32>,
}

impl Waiting {
    /// The instance is to be looked at when its gate becomes true, or its head false.
    pub fn add(&mut self, head: AtomRef, head_lit: Lit, gate: Lit, positives: &[Lit], rank: Option<u32>) {
        self.positives.extend_from_slice(positives);
        let (watch, denial) = (2 * self.instances.len() as u32, !head_lit);
        let next = [self.watch(gate, watch), if denial == gate { NONE } else { self.watch(denial, watch + 1) }];
        let (rank, end) = (rank.unwrap_or(NONE), self.positives.len() as u32);
        self.instances.push(Instance { head, gate, rank, end, denial, next });
    }

    /// Gives the watch that was first before.
    #[inline]
    fn watch(&mut self, lit: Lit, watch: u32) -> u32 {
        if self.first.len() <= lit.index() {
            self.first.resize(lit.index() + 64, NONE);
        }
        std::mem::replace(&mut self.first[lit.index()], watch)
    }

    #[inline]
    pub fn first_watch(&self, lit: Lit) -> u32 {
        self.first.get(lit.index()).copied().unwrap_or(NONE)
    }

    /// The instance of a watch, its negated positive body, and the next watch.
    #[inline]
    pub fn watcher(&self, watch: u32) -> Option<(Instance, &[Lit], u32)> {
        let instance = *self.instances.get(watch as usize / 2)?;
        let positives = &self.positives[self.end_before(watch / 2)..instance.end as usize];
        Some((instance, positives, instance.next[watch as usize % 2]))
    }

    fn end_before(&self, number: u32) -> usize {
        number.checked_sub(1).map_or(0, |previous| self.instances[previous as usize].end as usize)
    }

    /// The first of the instances that are still undecided.
    pub fn undecided(&mut self, trail: &Trail) -> Option<Instance> {
        for number in std::mem::replace(&mut self.queued, self.instances.len() as u32)..self.queued {
            if trail.is_unassigned(self.instances[number as usize].gate) {
                self.enqueue(number);
            }
        }
        loop {
            let (_, number) = self.queue.top()?;
            if trail.is_unassigned(self.instances[number as usize].gate) {
                return Some(self.instances[number as usize]);
            }
            self.queue.remove(number);
            self.retired.push(number);
        }
    }

    fn enqueue(&mut self, number: u32) {
        let rank = self.instances[number as usize].rank;
        if rank != NONE {
            self.queue.set(number, std::cmp::Reverse((rank, number)));
        }
    }

    pub fn mark(&self) -> Mark {
        Mark { instances: self.instances.len() as u32, queued: self.queued, retired: self.retired.len() as u32 }
    }

    pub fn restore(&mut self, mark: Mark) {
        (mark.queued..std::mem::replace(&mut self.queued, mark.queued)).for_each(|number| self.queue.remove(number));
        for place in mark.retired as usize..self.retired.len() {
            if self.retired[place] < mark.queued {
                self.enqueue(self.retired[place]);
            }
        }
        self.retired.truncate(mark.retired as usize);
        self.positives.truncate(self.end_before(mark.instances));
        for Instance { gate, denial, next, .. } in self.instances.drain(mark.instances as usize..).rev() {
            self.first[denial.index()] = next[1];
            self.first[gate.index()] = next[0];
        }
    }

    pub fn memory(&self) -> usize {
        self.instances.memory()
            + self.positives.memory()
            + self.first.memory()
            + self.retired.memory()
            + self.queue.memory()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::Cdcl;
    use crate::cdcl::testing::{NoTheory, lits};
    use crate::program::PredId;

    #[test]
    fn the_lowest_undecided_rank_comes_first_and_returns_after_a_backjump() {
        let (mut cdcl, mut waiting) = (Cdcl::default(), Waiting::default());
        let [head, late, early] = lits(&mut cdcl);
        let atom = AtomRef { pred: PredId(0), row: 0 };
        waiting.add(atom, head, late, &[], Some(2));
        waiting.add(atom, head, early, &[], Some(1));
        assert_eq!(waiting.undecided(&cdcl.trail).unwrap().gate, early);
        let mark = waiting.mark();
        cdcl.decide(early);
        assert_eq!(waiting.undecided(&cdcl.trail).unwrap().gate, late);
        cdcl.backjump(0, &mut NoTheory);
        waiting.restore(mark);
        assert_eq!(waiting.undecided(&cdcl.trail).unwrap().gate, early);
    }
}
