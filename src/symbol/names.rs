//! Interned texts. The interner's tables cannot be asked to fail, so room is looked for just before they grow.

use lasso::{Rodeo, Spur};
use rustc_hash::FxBuildHasher;

use crate::base::{expect_room, refuse};

/// The name of a function or predicate, or the text of a string.
pub(crate) type Name = Spur;

/// The interner has a list of its texts, and a hash table of their keys that is at least half full.
const BYTES_PER_NAME: usize = size_of::<&str>() + 2 * (size_of::<Name>() + 1);

pub(super) struct Names(Rodeo<Name, FxBuildHasher>);

impl Default for Names {
    fn default() -> Self {
        Self(Rodeo::with_hasher(FxBuildHasher))
    }
}

impl Clone for Names {
    fn clone(&self) -> Self {
        expect_room(self.memory());
        Self(self.0.try_clone().unwrap_or_else(|_| refuse()))
    }
}

impl<'a> FromIterator<&'a str> for Names {
    fn from_iter<I: IntoIterator<Item = &'a str>>(texts: I) -> Self {
        let mut names = Self::default();
        texts.into_iter().for_each(|text| _ = names.intern(text));
        names
    }
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        // The hash table is full at seven eighths of a power of two.
        let count = self.len();
        let is_full = count == self.0.capacity() || count.is_multiple_of(7) && (count / 7).is_power_of_two();
        if is_full && !self.0.contains(text) {
            expect_room(2 * count * BYTES_PER_NAME);
        }
        self.0.try_get_or_intern(text).unwrap_or_else(|_| refuse())
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        self.0.get(text)
    }

    pub fn text(&self, name: Name) -> &str {
        self.0.resolve(&name)
    }

    /// In the order in which they were interned.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.0.strings()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn memory(&self) -> usize {
        self.0.capacity() * BYTES_PER_NAME + self.0.current_memory_usage()
    }
}
