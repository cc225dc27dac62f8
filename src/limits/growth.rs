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

    /// The bytes that it has allocated.
    fn memory(&self) -> usize;
}

struct Refused;

/// Makes room for this many further items, or unwinds.
#[inline]
pub(crate) fn reserve(collection: &mut impl Growable, additional: usize) {
    if !collection.try_grow(additional) {
        refuse();
    }
}

#[cold]
fn refuse() -> ! {
    panic::resume_unwind(Box::new(Refused))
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

            fn memory(&self) -> usize {
                self.capacity() * $bytes_per_item
            }
        }
    };
}

growable!([T] Vec<T>, size_of::<T>());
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
