//! For each literal, what to visit when it becomes false.
//!
//! All lists lie in one pool, as in Kissat. Most are a few entries long, so an allocation for each would triple the
//! memory that propagation has to fetch. A list that outgrows its room moves to the end of the pool.

use super::lit::Lit;

#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// For a linear constraint, the place of the watched term instead.
    pub blocker: Lit,
    /// A place in the arena, [`BINARY`], or [`LINEAR`] with the id of a constraint.
    pub target: u32,
}

pub(super) const BINARY: u32 = u32::MAX;
pub(super) const LINEAR: u32 = 1 << 31;
const UNUSED: Watch = Watch { blocker: Lit::TRUE, target: BINARY };

#[derive(Clone, Copy, Default)]
struct List {
    start: u32,
    length: u32,
    room: u32,
}

#[derive(Clone, Default)]
pub(super) struct Watches {
    lists: Vec<List>,
    pool: Vec<Watch>,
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
        self.lists[lit.index()].length = length as u32;
    }

    /// Copies a list to the end of a fresh pool. Once all have been, [`Self::adopt`] must follow.
    pub fn evacuate(&mut self, lit: Lit, fresh: &mut Vec<Watch>) {
        let (start, length) = (fresh.len() as u32, self.of(lit).len() as u32);
        let room = length + length / 4 + 1;
        fresh.extend_from_slice(self.of(lit));
        fresh.resize((start + room) as usize, UNUSED);
        self.lists[lit.index()] = List { start, length, room };
    }

    pub fn adopt(&mut self, fresh: Vec<Watch>) {
        self.pool = fresh;
    }

    pub fn cells(&self) -> usize {
        self.pool.len()
    }

    /// Includes the fresh pool of a sweep.
    pub fn memory(&self) -> usize {
        size_of_val(&*self.lists) + (2 * self.pool.len() + self.lists.len()) * size_of::<Watch>()
    }
}
