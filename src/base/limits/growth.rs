//! The one place where a structure that grows with the input asks for memory.
//!
//! If the system refuses, the call unwinds to [`catch_refusal`], which every entry to the library goes through. That
//! costs the inner loops nothing, and prints nothing. What was being changed must be dropped or rolled back.

use std::collections::{BinaryHeap, HashMap, HashSet, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::panic::{self, AssertUnwindSafe};

use smallvec::SmallVec;

use crate::error::{Error, ErrorKind, Result};

/// A collection that can ask for room without aborting, and knows how much it has.
pub(crate) trait Growable {
    /// Tells whether there is room for this many further items afterwards.
    fn try_grow(&mut self, additional: usize) -> bool;

    /// How many further items it is known to have room for.
    fn spare(&self) -> usize {
        0
    }

    /// The bytes that it has allocated.
    fn memory(&self) -> usize;
}

struct Refused;

/// What a large growth must leave free for the small allocations that cannot fail, such as that of an error's message.
pub(super) const MARGIN: usize = 2 << 20;

/// Makes room for this many further items, or unwinds.
#[inline]
pub(crate) fn reserve(collection: &mut impl Growable, additional: usize) {
    if additional > collection.spare() {
        grow(collection, additional);
    }
}

#[cold]
#[inline(never)]
fn grow(collection: &mut impl Growable, additional: usize) {
    let _margin = (collection.memory().max(additional) > MARGIN / 16).then(|| block(MARGIN));
    if is_refused_by_test() || !collection.try_grow(additional) {
        refuse();
    }
}

/// Unwinds unless the system could give this many bytes now. This goes before a growth that cannot be asked to fail.
pub(crate) fn expect_room(bytes: usize) {
    if is_refused_by_test() {
        refuse();
    } else if bytes > MARGIN / 16 {
        block(bytes.saturating_add(MARGIN));
    }
}

/// An allocation whose pages are never touched.
fn block(bytes: usize) -> Vec<u8> {
    let mut block = Vec::new();
    block.try_reserve_exact(bytes).unwrap_or_else(|_| refuse());
    // The compiler may assume that an unused allocation succeeds.
    std::hint::black_box(block)
}

#[cold]
pub(crate) fn refuse() -> ! {
    panic::resume_unwind(Box::new(Refused))
}

#[cfg(not(test))]
fn is_refused_by_test() -> bool {
    false
}

#[cfg(test)]
thread_local! {
    /// How many growths succeed before all others are refused, and whether one has been.
    static QUOTA: std::cell::Cell<(usize, bool)> = const { std::cell::Cell::new((usize::MAX, false)) };
}

#[cfg(test)]
fn is_refused_by_test() -> bool {
    let left = QUOTA.get().0;
    QUOTA.set((left.saturating_sub(1), left == 0));
    left == 0
}

/// Runs the work with all growths refused but the first few, and tells whether it met a refusal.
#[cfg(test)]
pub(crate) fn refusing<T>(granted: usize, work: impl FnOnce() -> T) -> (T, bool) {
    QUOTA.set((granted, false));
    (work(), QUOTA.replace((usize::MAX, false)).1)
}

/// Runs the work, and turns a refused allocation into an error.
pub(crate) fn catch_refusal<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    match panic::catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => result,
        Err(cause) if cause.is::<Refused>() => Err(Error::new(ErrorKind::MemoryLimit, "the system is out of memory")),
        Err(cause) => panic::resume_unwind(cause),
    }
}

macro_rules! growable {
    ([$($generics:tt)*] $collection:ty, $bytes_per_item:expr) => {
        impl<$($generics)*> Growable for $collection {
            #[inline]
            fn try_grow(&mut self, additional: usize) -> bool {
                self.try_reserve(additional).is_ok()
            }

            #[inline]
            fn spare(&self) -> usize {
                self.capacity() - self.len()
            }

            fn memory(&self) -> usize {
                self.capacity() * $bytes_per_item
            }
        }
    };
}

growable!([T] Vec<T>, size_of::<T>());
growable!([] String, 1);
growable!([T] VecDeque<T>, size_of::<T>());
growable!([T: Ord] BinaryHeap<T>, size_of::<T>());
// A hash table has one control byte for each item.
growable!([K: Eq + Hash, V, S: BuildHasher] HashMap<K, V, S>, (size_of::<(K, V)>() + 1));
growable!([K: Eq + Hash, S: BuildHasher] HashSet<K, S>, (size_of::<K>() + 1));

impl<T, const N: usize> Growable for SmallVec<[T; N]> {
    #[inline]
    fn try_grow(&mut self, additional: usize) -> bool {
        self.try_reserve(additional).is_ok()
    }

    #[inline]
    fn spare(&self) -> usize {
        self.capacity() - self.len()
    }

    fn memory(&self) -> usize {
        if self.spilled() { self.capacity() * size_of::<T>() } else { 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refused_allocation_is_an_error() {
        let mut numbers = vec![1u64];
        let refused = catch_refusal(|| {
            reserve(&mut numbers, usize::MAX / 16);
            Ok(())
        });
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::MemoryLimit);
        assert_eq!(numbers, [1]);
    }

    #[test]
    #[should_panic(expected = "a fault")]
    fn other_panics_pass() {
        _ = catch_refusal::<()>(|| panic!("a fault"));
    }
}
