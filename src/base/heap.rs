//! A binary max-heap whose entries can be changed and removed by id.

use super::limits::Buffer;

const ABSENT: u32 = u32::MAX;

#[derive(Clone)]
pub(crate) struct Heap<K> {
    entries: Buffer<(K, u32)>,
    places: Buffer<u32>,
}

impl<K> Default for Heap<K> {
    fn default() -> Self {
        Self { entries: Buffer::default(), places: Buffer::default() }
    }
}

impl<K: Ord + Copy> Heap<K> {
    #[inline]
    pub fn top(&self) -> Option<(K, u32)> {
        self.entries.first().copied()
    }

    #[inline]
    pub fn contains(&self, id: u32) -> bool {
        self.places.get(id as usize).is_some_and(|&place| place != ABSENT)
    }

    pub fn key(&self, id: u32) -> Option<K> {
        self.contains(id).then(|| self.entries[self.places[id as usize] as usize].0)
    }

    /// Inserts the id, or changes its key.
    #[inline]
    pub fn set(&mut self, id: u32, key: K) {
        if self.contains(id) {
            self.replace(self.places[id as usize] as usize, (key, id));
        } else {
            if self.places.len() <= id as usize {
                self.places.resize(id as usize + 1, ABSENT);
            }
            self.entries.push((key, id));
            self.sift_up(self.entries.len() - 1, (key, id));
        }
    }

    #[inline]
    pub fn remove(&mut self, id: u32) {
        if self.contains(id) {
            let place = std::mem::replace(&mut self.places[id as usize], ABSENT) as usize;
            if let Some(last) = self.entries.pop().filter(|last| last.1 != id) {
                self.replace(place, last);
            }
        }
    }

    /// Gives every entry a new key. The order of the keys must not change.
    pub fn rekey(&mut self, key: impl Fn(u32) -> K) {
        self.entries.iter_mut().for_each(|entry| entry.0 = key(entry.1));
    }

    pub fn memory(&self) -> usize {
        self.entries.memory() + self.places.memory()
    }

    #[inline]
    fn replace(&mut self, place: usize, entry: (K, u32)) {
        if entry.0 > self.entries[place].0 { self.sift_up(place, entry) } else { self.sift_down(place, entry) }
    }

    #[inline]
    fn sift_up(&mut self, mut place: usize, entry: (K, u32)) {
        while place > 0 && self.entries[(place - 1) / 2].0 < entry.0 {
            self.put(place, self.entries[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, entry);
    }

    #[inline]
    fn sift_down(&mut self, mut place: usize, entry: (K, u32)) {
        while let Some(left) = self.entries.get(2 * place + 1) {
            let right_wins = self.entries.get(2 * place + 2).is_some_and(|right| right.0 > left.0);
            let child = 2 * place + 1 + usize::from(right_wins);
            if self.entries[child].0 <= entry.0 {
                break;
            }
            self.put(place, self.entries[child]);
            place = child;
        }
        self.put(place, entry);
    }

    #[inline]
    fn put(&mut self, place: usize, entry: (K, u32)) {
        self.entries[place] = entry;
        self.places[entry.1 as usize] = place as u32;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn entries_leave_by_their_latest_keys() {
        let mut heap = super::Heap::default();
        (0..50).for_each(|id| heap.set(id, id * 37 % 50));
        heap.set(3, 99);
        heap.remove(27);
        let pop = || heap.top().inspect(|top| heap.remove(top.1)).map(|top| top.0);
        let expected = [99].into_iter().chain((0..49).rev().filter(|&key| key != 11));
        assert!(std::iter::from_fn(pop).eq(expected));
    }
}
