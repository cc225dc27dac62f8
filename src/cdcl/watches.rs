//! For each literal, what to visit when it becomes false.
//!
//! All lists lie in one pool, as in Kissat. Most are a few entries long, so an allocation for each would triple the
//! memory that propagation has to fetch. A list that outgrows its room moves to the end of the pool.

use std::cell::Cell;

use super::arena::ClauseRef;
use super::trail::Tag;
use crate::base::{Buffer, Lit};

const BINARY: u32 = u32::MAX;
const THEORY: u32 = 1 << 31;
const UNUSED: Watch = Watch { datum: 0, target: BINARY };

/// Who watches a literal.
pub(super) enum Watcher {
    /// With its other literal.
    Binary(Lit),
    /// With its blocker.
    Clause(ClauseRef, Lit),
    Theory(Tag, u32),
}

/// A [`Watcher`] in eight bytes.
#[derive(Clone, Copy)]
pub(super) struct Watch {
    datum: u32,
    target: u32,
}

impl Watcher {
    #[inline(always)]
    pub fn pack(self) -> Watch {
        match self {
            Self::Binary(other) => Watch { datum: other.0, target: BINARY },
            Self::Clause(clause, blocker) => Watch { datum: blocker.0, target: clause.0 },
            Self::Theory(tag, number) => Watch { datum: number, target: THEORY | tag.0 },
        }
    }
}

impl Watch {
    #[inline(always)]
    pub fn unpack(self) -> Watcher {
        if self.target < THEORY {
            Watcher::Clause(ClauseRef(self.target), Lit(self.datum))
        } else if self.target == BINARY {
            Watcher::Binary(Lit(self.datum))
        } else {
            Watcher::Theory(Tag(self.target & !THEORY), self.datum)
        }
    }
}

#[derive(Clone, Copy, Default)]
struct List {
    start: u32,
    length: u32,
    room: u32,
}

#[derive(Clone, Default)]
pub(super) struct Watches {
    lists: Buffer<List>,
    pool: Buffer<Watch>,
}

/// Adds watches to the lists that have room, while another list is being read.
pub(super) struct Appender<'a> {
    lists: &'a mut [List],
    pool: &'a [Cell<Watch>],
}

impl Appender<'_> {
    /// Tells whether there was room.
    #[inline(always)]
    pub fn try_push(&mut self, lit: Lit, watch: Watch) -> bool {
        let Some(list) = self.lists.get_mut(lit.index()).filter(|list| list.length < list.room) else { return false };
        self.pool[(list.start + list.length) as usize].set(watch);
        list.length += 1;
        true
    }
}

impl Watches {
    /// No literal from this one on has a watch.
    pub fn literals(&self) -> usize {
        self.lists.len()
    }

    #[inline]
    pub fn of(&mut self, lit: Lit) -> &mut [Watch] {
        let List { start, length, .. } = self.lists.get(lit.index()).copied().unwrap_or_default();
        &mut self.pool[start as usize..(start + length) as usize]
    }

    /// A list, and a way to add to the others meanwhile.
    #[inline(always)]
    pub fn visit(&mut self, lit: Lit) -> (&[Cell<Watch>], Appender<'_>) {
        let List { start, length, .. } = self.lists.get(lit.index()).copied().unwrap_or_default();
        let pool = Cell::from_mut(&mut self.pool[..]).as_slice_of_cells();
        (&pool[start as usize..][..length as usize], Appender { lists: &mut self.lists, pool })
    }

    /// Reads the start of a list, to have it in the cache. The result means nothing.
    #[inline]
    pub fn touch(&self, lit: Lit) -> u32 {
        self.lists.get(lit.index()).and_then(|list| self.pool.get(list.start as usize)).map_or(0, |watch| watch.target)
    }

    #[inline]
    pub fn push(&mut self, lit: Lit, watch: Watch) {
        if self.lists.get(lit.index()).is_none_or(|list| list.length == list.room) {
            self.make_room(lit);
        }
        let list = &mut self.lists[lit.index()];
        debug_assert!(list.length < list.room, "a list must not grow into its neighbour");
        self.pool[(list.start + list.length) as usize] = watch;
        list.length += 1;
    }

    #[cold]
    fn make_room(&mut self, lit: Lit) {
        self.lists.resize(self.lists.len().max((lit.index() | 1) + 1), List::default());
        let (list, start) = (&mut self.lists[lit.index()], self.pool.len());
        let room = (2 * list.room).max(2);
        let end = u32::try_from(start + room as usize).expect("the size of the search is checked well before this");
        self.pool.extend_from_within(list.start as usize..(list.start + list.length) as usize);
        self.pool.resize(end as usize, UNUSED);
        (list.start, list.room) = (start as u32, room);
    }

    /// Keeps the beginning of a list that is not empty.
    #[inline]
    pub fn truncate(&mut self, lit: Lit, length: usize) {
        debug_assert!(length <= self.lists[lit.index()].length as usize);
        self.lists[lit.index()].length = length as u32;
    }

    /// Tells how many it has removed.
    pub fn retain(&mut self, lit: Lit, stays: impl Fn(Watcher) -> bool) -> usize {
        let (list, mut kept) = (self.of(lit), 0);
        for place in 0..list.len() {
            list[kept] = list[place];
            kept += usize::from(stays(list[place].unpack()));
        }
        let removed = list.len() - kept;
        if removed > 0 {
            self.truncate(lit, kept);
        }
        removed
    }

    /// Copies a list to the end of a fresh pool. Once all have been, [`Self::adopt`] must follow.
    pub fn evacuate(&mut self, lit: Lit, fresh: &mut Buffer<Watch>) {
        let (start, length) = (fresh.len() as u32, self.of(lit).len() as u32);
        let room = length + length / 4 + 1;
        fresh.extend_from_slice(self.of(lit));
        fresh.resize((start + room) as usize, UNUSED);
        self.lists[lit.index()] = List { start, length, room };
    }

    pub fn adopt(&mut self, fresh: Buffer<Watch>) {
        self.pool = fresh;
    }

    pub fn cells(&self) -> usize {
        self.pool.len()
    }

    /// Includes the fresh pool of a sweep.
    pub fn memory(&self) -> usize {
        self.lists.memory() + self.pool.memory() + size_of_val(&*self.pool)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_keep_their_order_when_they_move() {
        let (mut watches, mut fresh) = (Watches::default(), Buffer::default());
        (0..30).for_each(|other| watches.push(Lit(other % 3), Watcher::Binary(Lit(other)).pack()));
        (0..4).for_each(|lit| watches.evacuate(Lit(lit), &mut fresh));
        watches.adopt(fresh);
        assert!(watches.of(Lit(1)).iter().map(|watch| watch.datum).eq((1..30).step_by(3)));
        assert!(watches.of(Lit(77)).is_empty());
    }
}
