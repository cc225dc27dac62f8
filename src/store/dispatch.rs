//! Finding the items that an atom concerns, without looking at those that are written for other ground atoms.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::program::{Atom, PredId};
use crate::symbol::{Symbol, hash_row};

#[derive(Default)]
struct Items {
    general: SmallVec<[u32; 4]>,
    /// By the hash of the arguments.
    ground: FxHashMap<u64, SmallVec<[u32; 4]>>,
    all: Vec<u32>,
}

#[derive(Default)]
pub(crate) struct Dispatch {
    by_pred: Vec<Option<Box<Items>>>,
}

impl Dispatch {
    pub fn add(&mut self, atom: &Atom, item: u32) {
        if self.by_pred.len() <= atom.pred.index() {
            self.by_pred.resize_with(atom.pred.index() + 1, || None);
        }
        let items = self.by_pred[atom.pred.index()].get_or_insert_default();
        items.all.push(item);
        match atom.ground().filter(|args| !args.is_empty()) {
            Some(args) => items.ground.entry(hash_row(&args)).or_default().push(item),
            None => items.general.push(item),
        }
    }

    #[inline]
    fn items(&self, pred: PredId) -> Option<&Items> {
        self.by_pred.get(pred.index())?.as_deref()
    }

    /// Every item that was added for the predicate.
    #[inline]
    pub fn all(&self, pred: PredId) -> &[u32] {
        self.items(pred).map_or(&[], |items| &items.all)
    }

    /// The items that were added for atoms with variables, or without arguments.
    pub fn general(&self, pred: PredId) -> &[u32] {
        self.items(pred).map_or(&[], |items| &items.general)
    }

    /// The items that were added for this very atom, and now and then some others.
    #[inline]
    fn ground(&self, pred: PredId, args: &[Symbol]) -> &[u32] {
        let items = self.items(pred).filter(|items| !items.ground.is_empty());
        items.and_then(|items| items.ground.get(&hash_row(args))).map_or(&[], |found| found)
    }

    /// The items whose atoms may match this one.
    #[inline]
    pub fn matching<'a>(&'a self, pred: PredId, args: &[Symbol]) -> impl DoubleEndedIterator<Item = u32> + use<'a> {
        self.general(pred).iter().chain(self.ground(pred, args)).copied()
    }
}
