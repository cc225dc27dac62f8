//! The cursors of all directives, in one heap.
//!
//! A cursor is a join that has been put aside. Along one branch it only moves forward: what has failed stays failed,
//! or else comes back as the start of a new cursor. A backjump puts it back to where it was.

use crate::base::{Buffer, Heap};
use crate::join::{Frame, Join};
use crate::symbol::Symbol;

/// The level, the weight, and what breaks a tie.
pub(super) type Key = (i64, i64, u64);

#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub plans: u32,
    /// Its order, if the ranking is mixed, and its place in that or else in the ranking.
    pub order: u32,
    pub place: u32,
    /// Its join stands at a match, rather than at the start of the witness.
    pub has_match: bool,
    /// How many entries of the ranking in a row have had no witness.
    pub misses: u32,
    slots: u32,
    frames: u32,
    /// The `epoch` in which it was last saved.
    saved: u32,
}

/// A cursor as it was before a level changed it.
struct Saved {
    id: u32,
    cursor: Cursor,
    key: Key,
    /// If so, its slots and frames are at the ends of the lists of saved ones. Otherwise it has only been finished.
    has_moved: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    cursors: u32,
    saved: u32,
}

#[derive(Default)]
pub(super) struct Cursors {
    cursors: Buffer<Cursor>,
    pub heap: Heap<Key>,
    slots: Buffer<Symbol>,
    frames: Buffer<Frame>,
    saved: Buffer<Saved>,
    saved_slots: Buffer<Symbol>,
    saved_frames: Buffer<Frame>,
    /// Changes whenever the level does.
    epoch: u32,
}

impl Cursors {
    pub fn len(&self) -> u32 {
        self.cursors.len() as u32
    }

    pub fn next_epoch(&mut self) {
        self.epoch = self.epoch.wrapping_add(1);
    }

    /// Puts a join aside as a new cursor.
    pub fn add(&mut self, plans: u32, order: u32, place: u32, key: Key, join: &Join) {
        let (slots, frames) = (self.slots.len() as u32, self.frames.len() as u32);
        self.heap.set(self.len(), key);
        self.cursors.push(Cursor {
            plans,
            order,
            place,
            has_match: false,
            misses: 0,
            slots,
            frames,
            saved: self.epoch,
        });
        self.slots.extend_from_slice(&join.slots);
        self.frames.extend_from_slice(&join.frames);
    }

    pub fn get(&self, id: u32) -> Cursor {
        self.cursors[id as usize]
    }

    fn ranges(&self, id: u32) -> [std::ops::Range<usize>; 2] {
        let (cursor, next) = (self.get(id), self.cursors.get(id as usize + 1));
        let ends =
            next.map_or((self.slots.len(), self.frames.len()), |next| (next.slots as usize, next.frames as usize));
        [cursor.slots as usize..ends.0, cursor.frames as usize..ends.1]
    }

    /// The join must have been loaded with the cursor's plan.
    #[inline]
    pub fn take_up(&self, id: u32, join: &mut Join) {
        let [slots, frames] = self.ranges(id);
        join.slots.copy_from_slice(&self.slots[slots]);
        join.frames.copy_from_slice(&self.frames[frames]);
    }

    /// Moves a cursor that is in the heap on to where the join is. Without a key it is finished.
    #[inline]
    pub fn put_aside(&mut self, id: u32, cursor: Cursor, key: Option<Key>, join: &Join) {
        let ([slots, frames], old) = (self.ranges(id), self.get(id));
        if let Some(old_key) = self.heap.key(id).filter(|_| old.saved != self.epoch) {
            self.saved.push(Saved { id, cursor: old, key: old_key, has_moved: key.is_some() });
            if key.is_some() {
                self.saved_slots.extend_from_slice(&self.slots[slots.clone()]);
                self.saved_frames.extend_from_slice(&self.frames[frames.clone()]);
            }
        }
        let Some(key) = key else { return self.heap.remove(id) };
        self.cursors[id as usize] = Cursor { saved: self.epoch, ..cursor };
        self.slots[slots].copy_from_slice(&join.slots);
        self.frames[frames].copy_from_slice(&join.frames);
        self.heap.set(id, key);
    }

    pub fn mark(&self) -> Mark {
        Mark { cursors: self.len(), saved: self.saved.len() as u32 }
    }

    pub fn restore(&mut self, mark: Mark) {
        while self.saved.len() > mark.saved as usize
            && let Some(Saved { id, cursor, key, has_moved }) = self.saved.pop()
        {
            let [slots, frames] = if has_moved { self.ranges(id) } else { [0..0, 0..0] };
            let starts = (self.saved_slots.len() - slots.len(), self.saved_frames.len() - frames.len());
            self.slots[slots].copy_from_slice(self.saved_slots.drain(starts.0..).as_slice());
            self.frames[frames].copy_from_slice(self.saved_frames.drain(starts.1..).as_slice());
            self.cursors[id as usize] = cursor;
            self.heap.set(id, key);
        }
        (mark.cursors..self.len()).for_each(|id| self.heap.remove(id));
        if let Some(first) = self.cursors.drain(mark.cursors as usize..).next() {
            self.slots.truncate(first.slots as usize);
            self.frames.truncate(first.frames as usize);
        }
        self.next_epoch();
    }

    pub fn memory(&self) -> usize {
        let saved = self.saved.memory() + self.saved_slots.memory() + self.saved_frames.memory();
        self.cursors.memory() + self.slots.memory() + self.frames.memory() + saved + self.heap.memory()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_backjump_puts_cursors_back_and_drops_the_new_ones() {
        let (mut cursors, mut join) = (Cursors::default(), Join::default());
        join.slots = vec![Symbol::ZERO];
        cursors.add(0, 0, 0, (0, 9, 0), &join);
        let mark = cursors.mark();
        cursors.next_epoch();
        join.slots[0] = Symbol::SUPREMUM;
        cursors.put_aside(0, Cursor { place: 4, ..cursors.get(0) }, Some((0, 1, 0)), &join);
        cursors.add(0, 0, 0, (0, 5, 0), &join);
        assert_eq!(cursors.heap.top(), Some(((0, 5, 0), 1)));
        cursors.restore(mark);
        cursors.take_up(0, &mut join);
        assert_eq!((cursors.heap.top(), cursors.get(0).place, join.slots[0]), (Some(((0, 9, 0), 0)), 0, Symbol::ZERO));
    }
}
