//! Facts whose arguments are all symbols, which need no tree. `#const` applies to their arguments too.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ast::Signature;
use crate::base::{Buffer, catch_refusal};
use crate::error::Result;
use crate::symbol::{Functor, Sieve, Symbol};

/// The rows of one predicate, one after the other. A predicate without arguments has an empty list.
pub(crate) type Cells = Buffer<Symbol>;

/// A list for each predicate that has a fact, in the order in which they first came.
#[derive(Clone, Default)]
pub(crate) struct Lists<List> {
    pub lists: Buffer<(Signature, List)>,
    places: FxHashMap<Signature, usize>,
}

/// Those of one load.
pub(crate) type NewFacts = Lists<Cells>;
/// Those of a program. Its copies, and what is compiled from them, share each list until it changes.
pub(crate) type Facts = Lists<Arc<Cells>>;

impl<List: Default> Lists<List> {
    #[inline]
    fn list(&mut self, signature: Signature) -> &mut List {
        let mut place = self.lists.len().wrapping_sub(1);
        if self.lists.last().is_none_or(|last| last.0 != signature) {
            place = self.places.get(&signature).copied().unwrap_or_else(|| {
                self.lists.push((signature, List::default()));
                self.places.insert(signature, self.lists.len() - 1);
                self.lists.len() - 1
            });
        }
        &mut self.lists[place].1
    }

    pub fn get(&self, signature: Signature) -> Option<&List> {
        self.places.get(&signature).map(|&place| &self.lists[place].1)
    }
}

impl NewFacts {
    pub fn extend(&mut self, signature: Signature, cells: &[Symbol]) {
        self.list(signature).extend_from_slice(cells);
    }

    /// Tells how many bytes that has taken.
    #[inline]
    pub fn push(&mut self, functor: Functor, arguments: &[Symbol]) -> usize {
        let known = self.lists.len();
        self.list(Signature { functor, arity: arguments.len() }).extend_from_slice(arguments);
        size_of_val(arguments) + (self.lists.len() - known) * 2 * size_of::<(Signature, Cells)>()
    }
}

impl Facts {
    /// Adds all, or none if there is no memory for them.
    pub(super) fn append(&mut self, mut new: NewFacts) -> Result<()> {
        let (known, mut lengths) = (self.lists.len(), Vec::new());
        let appended = catch_refusal(|| {
            for (signature, cells) in new.lists.drain(..) {
                let list = Arc::make_mut(self.list(signature));
                if list.is_empty() {
                    *list = cells;
                } else {
                    lengths.push((signature, list.len()));
                    list.extend_from_slice(&cells);
                }
            }
            Ok(())
        });
        if appended.is_err() {
            lengths.into_iter().for_each(|(signature, length)| Arc::make_mut(self.list(signature)).truncate(length));
            self.lists.drain(known..).for_each(|(signature, _)| _ = self.places.remove(&signature));
        }
        appended
    }

    /// Gives a predicate other rows. Without any, it has no list.
    pub(super) fn replace(&mut self, signature: Signature, cells: Cells) {
        if !cells.is_empty() {
            *self.list(signature) = Arc::new(cells);
        } else if let Some(place) = self.places.remove(&signature) {
            self.lists.remove(place);
            self.places.values_mut().filter(|later| **later > place).for_each(|later| *later -= 1);
        }
    }
}

/// The first list without the rows that are wanted, as they are there or in the second. Those are marked as found.
pub(super) fn without_rows(
    [written, resolved]: [&[Symbol]; 2],
    arity: usize,
    wanted: &mut FxHashMap<Vec<Symbol>, bool>,
) -> Cells {
    let sieve = Sieve::new(wanted.keys().map(Vec::as_slice));
    let mut is_wanted =
        |row: &[Symbol]| sieve.passes(row) && wanted.get_mut(row).map(|is_found| *is_found = true).is_some();
    is_wanted(&[]);
    let (mut kept, mut start, width) = (Cells::with_capacity(written.len()), 0, arity.max(1));
    for (place, (row, value)) in written.chunks_exact(width).zip(resolved.chunks_exact(width)).enumerate() {
        if is_wanted(row) | is_wanted(value) {
            kept.extend_from_slice(&written[std::mem::replace(&mut start, (place + 1) * width)..place * width]);
        }
    }
    kept.extend_from_slice(&written[start..]);
    kept
}
#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbol::Symbols;

    #[test]
    fn copies_share_the_lists_that_do_not_change() {
        let mut symbols = Symbols::default();
        let [p, q] = ["p", "q"].map(|name| Functor { name: symbols.name(name), negated: false });
        let add = |facts: &mut Facts, functors: &[Functor]| {
            let mut new = NewFacts::default();
            functors.iter().for_each(|&functor| _ = new.push(functor, &[Symbol::ZERO]));
            facts.append(new).unwrap();
        };
        let mut old = Facts::default();
        add(&mut old, &[p, q, p]);
        let (mut new, [p, q]) = (old.clone(), [p, q].map(|functor| Signature { functor, arity: 1 }));
        add(&mut new, &[p.functor]);
        assert_eq!([&old, &new].map(|facts| facts.get(p).unwrap().len()), [2, 3]);
        new.replace(p, Cells::default());
        assert!(new.get(p).is_none() && Arc::ptr_eq(old.get(q).unwrap(), new.get(q).unwrap()));
    }
}
