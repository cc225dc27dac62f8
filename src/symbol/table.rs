//! A hash table of the ids 0, 1, 2, ... whose contents are stored elsewhere.
//!
//! Rehashing millions of entries at once would keep a call from stopping in time. So a large table that is full is
//! kept for look-ups, while each insertion moves a few of its ids to a new one. They move in order, which also spares
//! the cache.

use hashbrown::HashTable;

use crate::base::{Growable, expect_room, reserve};

/// Up to this size, all ids move at once.
const SMALL: u32 = 1 << 16;
const MOVED_PER_INSERTION: u32 = 16;

#[derive(Default)]
pub(crate) struct IdTable {
    table: HashTable<u32>,
    len: u32,
    /// The full table, and those of its ids that have yet to move.
    old: HashTable<u32>,
    unmoved: std::ops::Range<u32>,
}

impl Clone for IdTable {
    fn clone(&self) -> Self {
        expect_room(self.table.allocation_size() + self.old.allocation_size());
        Self { table: self.table.clone(), len: self.len, old: self.old.clone(), unmoved: self.unmoved.clone() }
    }
}

impl IdTable {
    #[inline]
    pub fn len(&self) -> u32 {
        self.len
    }

    #[inline(always)]
    pub fn find(&self, hash: u64, is_wanted: impl Fn(u32) -> bool) -> Option<u32> {
        match self.table.find(
            hash,
            #[inline(always)]
            |&id| is_wanted(id),
        ) {
            None if !self.unmoved.is_empty() => self.find_unmoved(hash, &is_wanted),
            found => found.copied(),
        }
    }

    #[inline(never)]
    fn find_unmoved(&self, hash: u64, is_wanted: &dyn Fn(u32) -> bool) -> Option<u32> {
        self.old.find(hash, |&id| is_wanted(id)).copied()
    }

    /// Whether the next insertion rehashes every id, so that the hash function may change before it.
    #[inline]
    pub fn is_about_to_rehash(&self) -> bool {
        self.len <= SMALL && self.is_full()
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.table.len() == self.table.capacity()
    }

    /// Adds the next id, and gives it.
    #[inline]
    pub fn push(&mut self, hash_of: impl Fn(u32) -> u64) -> u32 {
        if self.is_full() || !self.unmoved.is_empty() {
            self.grow(&hash_of);
        }
        self.table.insert_unique(hash_of(self.len), self.len, |&id| hash_of(id));
        self.len += 1;
        self.len - 1
    }

    #[inline(never)]
    fn grow(&mut self, hash_of: &impl Fn(u32) -> u64) {
        if self.is_full() {
            let mut fresh = Empty::default();
            reserve(&mut fresh, (2 * self.len as usize).max(3));
            self.old = std::mem::replace(&mut self.table, fresh.0);
            self.unmoved = 0..self.len;
        }
        let moving = if self.len <= SMALL { self.len } else { MOVED_PER_INSERTION };
        for id in self.unmoved.by_ref().take(moving as usize) {
            self.table.insert_unique(hash_of(id), id, |&id| hash_of(id));
        }
        if self.unmoved.is_empty() {
            self.old = HashTable::new();
        }
    }

    /// Forgets an id, and gives it to what had the last one.
    pub fn swap_remove(&mut self, id: u32, hash_of: impl Fn(u32) -> u64) {
        while !self.unmoved.is_empty() {
            self.grow(&hash_of);
        }
        self.len -= 1;
        if let Ok(entry) = self.table.find_entry(hash_of(id), |&other| other == id) {
            entry.remove();
        }
        if let Some(last) = self.table.find_mut(hash_of(self.len), |&other| other == self.len) {
            *last = id;
        }
    }

    /// Forgets the ids from this one on, without allocating.
    pub fn truncate(&mut self, len: u32) {
        self.len = self.len.min(len);
        self.table.retain(|id| *id < len);
        self.old.retain(|id| *id < len);
        self.unmoved.end = self.unmoved.end.min(len);
    }

    /// With the table that is about to replace a full one, since that is written to all over at once.
    pub fn memory(&self) -> usize {
        let is_nearly_full = self.table.len() >= self.table.capacity() / 8 * 7;
        self.old.allocation_size() + self.table.allocation_size() * if is_nearly_full { 3 } else { 1 }
    }
}

/// A table that can grow without hashing anything.
#[derive(Default)]
struct Empty(HashTable<u32>);

impl Growable for Empty {
    fn try_grow(&mut self, additional: usize) -> bool {
        self.0.try_reserve(additional, |_| unreachable!("the table is empty")).is_ok()
    }

    fn memory(&self) -> usize {
        self.0.allocation_size()
    }
}

#[cfg(test)]
mod tests {
    use super::{IdTable, SMALL};
    use crate::base::mix;

    #[test]
    fn every_id_is_found_while_the_table_grows() {
        let (mut table, hash) = (IdTable::default(), |id: u32| mix(id.into()));
        for id in 0..4 * SMALL {
            assert_eq!(table.find(hash(id), |other| other == id), None);
            assert_eq!(table.push(hash), id);
            for earlier in [id / 3, id.saturating_sub(5000), id] {
                assert_eq!(table.find(hash(earlier), |other| other == earlier), Some(earlier));
            }
        }
    }
}
