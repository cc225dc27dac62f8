//! Where clauses of three or more literals are stored: one after the other in bump arenas.
//!
//! Each arena is a single chunk, so that a [`ClauseRef`] needs only 32 bits: the number of the arena, and a place in
//! it. Nothing is ever freed on its own. Collection copies the live clauses to fresh arenas and drops the old ones.

use std::alloc::Layout;
use std::ptr::NonNull;

use bumpalo::Bump;

use crate::base::{Growable, Lit, reserve};

const PLACE_BITS: u32 = 24;
/// The words of the smallest and of the largest arena. Only a clause that is longer than that gets a larger one.
const SMALLEST: usize = 1 << 10;
const LARGEST: usize = 1 << PLACE_BITS;
/// A reference leaves its highest bit to the watches.
pub(super) const MOST_ARENAS: usize = 1 << (31 - PLACE_BITS);
pub(super) const HEADER_WORDS: usize = size_of::<Header>() / size_of::<Lit>();

/// Names a clause until the next collection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ClauseRef(pub(super) u32);

impl ClauseRef {
    #[inline(always)]
    pub(super) fn arena(self) -> usize {
        (self.0 >> PLACE_BITS) as usize
    }

    #[inline(always)]
    fn place(self) -> usize {
        self.0 as usize & (LARGEST - 1)
    }
}

/// What precedes the literals. Any bits are a valid header.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub(super) struct Header {
    /// The literals behind the two watched ones.
    unwatched: u32,
    /// Zero unless the clause is learned.
    pub glue: u16,
    /// How many reductions it survives without being used.
    pub credit: u8,
    /// Not zero once it has been vivified.
    pub vivified: u8,
    /// Where the last search for a watch ended. During a collection: the clause's new reference.
    pub resume: u32,
}

/// A bump allocator with one chunk, which it fills from the top down.
struct Arena {
    bump: Bump,
    /// The lowest of the `size` words of the chunk. Those from `free` on have been written.
    base: NonNull<Lit>,
    size: usize,
    free: usize,
}

// SAFETY: `base` points into the chunk of `bump`, which is `Send`, and nothing else does.
unsafe impl Send for Arena {}

impl Default for Arena {
    fn default() -> Self {
        Self { bump: Bump::new(), base: NonNull::dangling(), size: 0, free: 0 }
    }
}

impl Growable for Arena {
    /// Replaces it by an empty one of this many words.
    fn try_grow(&mut self, words: usize) -> bool {
        let Ok(layout) = Layout::array::<Lit>(words) else { return false };
        let Ok(mut bump) = Bump::try_with_capacity(layout.size()) else { return false };
        // Taking all of it once tells where the allocations will lie. A reset keeps the chunk.
        let Ok(base) = bump.try_alloc_layout(layout) else { return false };
        bump.reset();
        *self = Self { bump, base: base.cast(), size: words, free: words };
        true
    }

    fn memory(&self) -> usize {
        self.bump.allocated_bytes()
    }
}

impl Arena {
    fn new(words: usize) -> Self {
        let mut arena = Self::default();
        reserve(&mut arena, words);
        arena
    }

    /// Puts the words below those that it has, for which there must be room.
    #[inline]
    fn prepend(&mut self, words: &[Lit]) {
        let start = self.bump.alloc_slice_copy(words).as_ptr();
        self.advance(start, words.len());
    }

    #[inline]
    fn add(&mut self, header: Header, lits: &[Lit]) {
        self.prepend(lits);
        let start = std::ptr::from_ref(self.bump.alloc(header)).cast();
        self.advance(start, HEADER_WORDS);
    }

    #[inline]
    fn advance(&mut self, start: *const Lit, words: usize) {
        let free = self.free.checked_sub(words).expect("the caller has made room");
        assert!(start == self.base.as_ptr().wrapping_add(free), "a bump allocator leaves no gaps");
        self.free = free;
    }

    /// The header at this place, and the literals behind it. Panics unless all of them are written words.
    #[inline(always)]
    fn clause(&self, place: usize) -> (NonNull<Header>, NonNull<[Lit]>) {
        const { assert!(size_of::<Header>() == HEADER_WORDS * size_of::<Lit>() && align_of::<Header>() == align_of::<Lit>()) }
        assert!(self.free <= place && place + HEADER_WORDS <= self.size);
        // SAFETY: these words are written, they have a header's size and alignment, and any bits are a valid header.
        let (header, length) = unsafe {
            let header = self.base.add(place).cast::<Header>();
            (header, header.as_ref().unwatched as usize + 2)
        };
        assert!(place + HEADER_WORDS + length <= self.size);
        // SAFETY: the end of the header is within the chunk.
        (header, NonNull::slice_from_raw_parts(unsafe { header.add(1) }.cast(), length))
    }
}

impl Clone for Arena {
    fn clone(&self) -> Self {
        let mut copy = Self::new(self.size);
        // SAFETY: the words from `free` on are written, and change only through `&mut self`.
        copy.prepend(unsafe { std::slice::from_raw_parts(self.base.add(self.free).as_ptr(), self.size - self.free) });
        copy
    }
}

/// A run of arenas. A stale reference gives wrong literals or a panic, but is never unsound.
#[derive(Clone, Default)]
pub(super) struct Arenas {
    arenas: Vec<Arena>,
    /// The number of the first.
    first: usize,
    /// The arenas before this place take no further clause.
    sealed: usize,
    /// The words that the clauses take, and that the next arena is to have at least.
    words: usize,
    wanted: usize,
}

impl Arenas {
    /// Arenas that are to replace those from number `first` on, and to take this many words.
    pub fn fresh(first: usize, words: usize) -> Self {
        Self { first, wanted: words, ..Self::default() }
    }

    /// Drops the arenas that `fresh` was made to replace, and takes over its own.
    pub fn replace(&mut self, mut fresh: Self) {
        self.words -= self.arenas.drain(fresh.first..).map(|arena| arena.size - arena.free).sum::<usize>();
        self.words += fresh.words;
        self.arenas.append(&mut fresh.arenas);
    }

    /// Makes later clauses go to later arenas.
    pub fn seal(&mut self) {
        self.sealed = self.arenas.len();
    }

    /// The number of the first arena that is not sealed.
    pub fn sealed(&self) -> usize {
        self.sealed
    }

    #[inline]
    pub fn add(&mut self, lits: &[Lit], glue: u16, credit: u8) -> ClauseRef {
        let words = HEADER_WORDS + lits.len();
        let fits = |arena: &Arena| arena.free.checked_sub(words).is_some_and(|place| place < LARGEST);
        if !self.arenas[self.sealed..].last().is_some_and(fits) {
            assert!(self.first + self.arenas.len() < MOST_ARENAS, "the size of the search is checked well before this");
            let doubled = self.arenas[self.sealed..].last().map_or(0, |arena| 2 * arena.size);
            let size = doubled.max(std::mem::take(&mut self.wanted)).clamp(SMALLEST, LARGEST);
            self.arenas.push(Arena::new(size.max(words)));
        }
        let number = self.arenas.len() - 1;
        let arena = &mut self.arenas[number];
        arena.add(Header { unwatched: lits.len() as u32 - 2, glue, credit, vivified: 0, resume: 2 }, lits);
        self.words += words;
        ClauseRef(((self.first + number) << PLACE_BITS | arena.free) as u32)
    }

    #[inline(always)]
    pub fn get(&self, clause: ClauseRef) -> (&Header, &[Lit]) {
        let (header, lits) = self.arenas[clause.arena()].clause(clause.place());
        // SAFETY: both are written, live as long as their arena, and change only through `&mut self`.
        unsafe { (header.as_ref(), lits.as_ref()) }
    }

    #[inline(always)]
    pub fn get_mut(&mut self, clause: ClauseRef) -> (&mut Header, &mut [Lit]) {
        let (mut header, mut lits) = self.arenas[clause.arena()].clause(clause.place());
        // SAFETY: as for `get`. They do not overlap, and `&mut self` excludes every other reference to them.
        unsafe { (header.as_mut(), lits.as_mut()) }
    }

    /// That of the clause that was added last.
    pub fn last_header(&mut self) -> &mut Header {
        let arena = self.arenas.len() - 1;
        self.get_mut(ClauseRef((arena << PLACE_BITS | self.arenas[arena].free) as u32)).0
    }

    pub fn len(&self) -> usize {
        self.arenas.len()
    }

    pub fn words(&self) -> usize {
        self.words
    }

    pub fn memory(&self) -> usize {
        self.arenas.iter().map(Arena::memory).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn clause(number: u32) -> Vec<Lit> {
        (number..number + 3 + number % 700).map(Lit).collect()
    }

    #[test]
    fn clauses_keep_their_references_across_arenas_and_copies() {
        let mut arenas = Arenas::default();
        let references: Vec<_> = (0..1000).map(|number| arenas.add(&clause(number), number as u16, 1)).collect();
        let copy = arenas.clone();
        arenas.get_mut(references[0]).1[0] = Lit(99);
        assert!(arenas.len() > 3);
        for (number, reference) in (0..).zip(references) {
            assert_eq!((copy.get(reference).0.glue, copy.get(reference).1), (number as u16, &clause(number)[..]));
        }
    }

    #[test]
    fn fresh_arenas_replace_all_but_the_sealed_ones() {
        let mut arenas = Arenas::default();
        let settled = arenas.add(&clause(1), 0, 0);
        arenas.seal();
        (0..100).for_each(|number| _ = arenas.add(&clause(number), 3, 1));
        let mut fresh = Arenas::fresh(arenas.sealed(), 10);
        let moved = fresh.add(&clause(2), 3, 0);
        arenas.replace(fresh);
        assert_eq!([arenas.get(settled).1, arenas.get(moved).1], [clause(1), clause(2)]);
        assert_eq!((arenas.len(), arenas.words()), (2, 2 * HEADER_WORDS + 4 + 5));
    }
}
