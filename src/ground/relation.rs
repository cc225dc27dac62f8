//! The atoms of one predicate, their values, and the indexes on them.

use smallvec::SmallVec;

use super::rows::Rows;
use crate::compile::{PredId, Values};
use crate::solve::Lit;
use crate::symbol::{Functor, Shape, Symbol, Symbols, hash_row, mix};

/// The most rows that an index takes in at once, so that limits are noticed in between.
const INDEX_BATCH: u32 = 1 << 14;
const NO_BUCKET: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct AtomRef {
    pub pred: PredId,
    pub row: u32,
}

/// What the rows of a relation are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// Nothing yet: its rules have not been looked at.
    Pending,
    /// Exactly the true atoms.
    Facts,
    /// All atoms that can be true.
    Closed,
    /// The atoms that something has named so far.
    Open,
}

/// A list of rows to search in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    All,
    /// Those that are M or T, in the order in which they became so.
    True,
    False,
}

/// What an index does with one term of a row. The parts for a row are in prefix order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Key,
    Skip,
    /// Leaves out the rows that have another kind of term here, and goes on with the arguments.
    Function(Functor, usize),
}

pub(crate) struct Index {
    view: View,
    parts: Box<[Part]>,
    keys: Rows,
    buckets: Vec<SmallVec<[u32; 4]>>,
    /// How many rows of the view it has taken in. It catches up only when it is used.
    taken: u32,
    /// The bucket of each of them, if the view can shrink.
    homes: Vec<u32>,
}

impl Index {
    #[inline]
    pub fn find(&self, key: &[Symbol]) -> Option<u32> {
        self.keys.find(key)
    }

    #[inline]
    pub fn bucket(&self, bucket: u32) -> &[u32] {
        &self.buckets[bucket as usize]
    }

    pub fn mean_bucket(&self) -> f64 {
        self.buckets.iter().map(SmallVec::len).sum::<usize>() as f64 / self.buckets.len().max(1) as f64
    }
}

/// Appends the key that the parts find in the terms. Tells whether the terms have the right shape.
fn extract(parts: &mut std::slice::Iter<Part>, terms: &[Symbol], symbols: &Symbols, key: &mut Vec<Symbol>) -> bool {
    terms.iter().all(|&term| match parts.next() {
        Some(Part::Key) => {
            key.push(term);
            true
        }
        Some(&Part::Function(functor, arity)) => matches!(symbols.shape(term),
            Shape::Function(found, arguments) if found == functor && arguments.len() == arity && extract(parts, arguments, symbols, key)),
        _ => true,
    })
}

/// What [`Relation::crowding`] has found, when the view had this size.
struct Sample {
    view: View,
    parts: Box<[Part]>,
    size: u32,
    crowding: f64,
}

pub(crate) struct Relation {
    pub rows: Rows,
    pub status: Status,
    /// Its facts do not depend on how much is grounded eagerly.
    pub is_deterministic: bool,
    /// For each row of a relation that is not just facts: its value as far as the trail has been observed, whether it
    /// is a fact all the same, and its literal.
    pub values: Vec<Values>,
    pub certain: Vec<bool>,
    pub lits: Vec<Lit>,
    trues: Vec<u32>,
    falses: Vec<u32>,
    pub indexes: Vec<Index>,
    samples: Vec<Sample>,
}

impl Relation {
    pub fn new(arity: usize) -> Self {
        Self {
            rows: Rows::new(arity),
            status: Status::Pending,
            is_deterministic: false,
            values: Vec::new(),
            certain: Vec::new(),
            lits: Vec::new(),
            trues: Vec::new(),
            falses: Vec::new(),
            indexes: Vec::new(),
            samples: Vec::new(),
        }
    }

    #[inline]
    pub fn is_facts(&self) -> bool {
        self.status == Status::Facts
    }

    #[inline]
    pub fn value(&self, row: u32) -> Values {
        self.values.get(row as usize).copied().unwrap_or(Values::T)
    }

    #[inline]
    pub fn is_certain(&self, row: u32) -> bool {
        self.certain.get(row as usize).copied().unwrap_or(true)
    }

    #[inline]
    pub fn lit(&self, row: u32) -> Lit {
        self.lits.get(row as usize).copied().unwrap_or(Lit::TRUE)
    }

    /// The rows of a view other than [`View::All`].
    #[inline]
    pub fn listed(&self, view: View) -> &[u32] {
        if view == View::True { &self.trues } else { &self.falses }
    }

    #[inline]
    pub fn size(&self, view: View) -> u32 {
        if view == View::All { self.rows.len() } else { self.listed(view).len() as u32 }
    }

    /// Gives a row a value further on the way from unassigned to T or F.
    #[inline]
    pub fn set_value(&mut self, row: u32, value: Values) {
        if std::mem::replace(&mut self.values[row as usize], value) == Values::UNASSIGNED {
            if value == Values::F { self.falses.push(row) } else { self.trues.push(row) }
        }
    }

    /// Undoes the latest [`Self::set_value`].
    #[inline]
    pub fn reset_value(&mut self, row: u32, old: Values) {
        let value = std::mem::replace(&mut self.values[row as usize], old);
        if old != Values::UNASSIGNED {
            return;
        }
        let (view, list) =
            if value == Values::F { (View::False, &mut self.falses) } else { (View::True, &mut self.trues) };
        list.pop();
        for index in self.indexes.iter_mut().filter(|index| index.view == view && index.taken as usize > list.len()) {
            index.taken -= 1;
            if let Some(home) = index.homes.pop().filter(|&home| home != NO_BUCKET) {
                index.buckets[home as usize].pop();
            }
        }
    }

    /// The number of the index with these parts, which is made if need be.
    pub fn index(&mut self, view: View, parts: &[Part]) -> usize {
        self.indexes.iter().position(|index| index.view == view && *index.parts == *parts).unwrap_or_else(|| {
            let keys = Rows::new(parts.iter().filter(|&&part| part == Part::Key).count());
            self.indexes.push(Index {
                view,
                parts: parts.into(),
                keys,
                buckets: Vec::new(),
                taken: 0,
                homes: Vec::new(),
            });
            self.indexes.len() - 1
        })
    }

    #[inline]
    pub fn is_current(&self, index: usize) -> bool {
        self.indexes[index].taken == self.size(self.indexes[index].view)
    }

    /// How many rows of a view have the same key as a typical one, judging by a sample. The view must not be empty.
    pub fn crowding(&mut self, view: View, parts: &[Part], symbols: &Symbols) -> f64 {
        let size = self.size(view);
        let known = self.samples.extract_if(.., |sample| sample.view == view && *sample.parts == *parts).next();
        let sample = known.filter(|sample| sample.size == size).unwrap_or_else(|| Sample {
            view,
            parts: parts.into(),
            size,
            crowding: self.sample(view, parts, symbols),
        });
        let crowding = sample.crowding;
        self.samples.push(sample);
        crowding
    }

    fn sample(&self, view: View, parts: &[Part], symbols: &Symbols) -> f64 {
        let (size, mut key) = (self.size(view), Vec::new());
        let draws = 8 * u64::from(size.isqrt());
        let hash = |draw: u64| {
            let place = (mix(draw) % u64::from(size)) as u32;
            let row = if view == View::All { place } else { self.listed(view)[place as usize] };
            key.clear();
            extract(&mut parts.iter(), self.rows.get(row), symbols, &mut key).then(|| hash_row(&key))
        };
        let mut hashes: Vec<u64> = (0..draws).filter_map(hash).collect();
        hashes.sort_unstable();
        let pairs: usize = hashes.chunk_by(u64::eq).map(|same| same.len() * (same.len() - 1)).sum();
        f64::from(size) * pairs as f64 / (draws * (draws - 1)) as f64
    }

    /// Lets an index take in a batch of the rows that it lacks, and tells how many that were.
    pub fn catch_up(&mut self, index: usize, symbols: &Symbols, key: &mut Vec<Symbol>) -> u32 {
        let view = self.indexes[index].view;
        let (size, index) = (self.size(view), &mut self.indexes[index]);
        let batch = index.taken..size.min(index.taken + INDEX_BATCH);
        index.taken = batch.end;
        for place in batch.clone() {
            let row = match view {
                View::All => place,
                View::True => self.trues[place as usize],
                View::False => self.falses[place as usize],
            };
            key.clear();
            let mut home = NO_BUCKET;
            if extract(&mut index.parts.iter(), self.rows.get(row), symbols, key) {
                home = index.keys.insert(key).0;
                index.buckets.resize_with(index.keys.len() as usize, SmallVec::new);
                index.buckets[home as usize].push(row);
            }
            index.homes.extend((view != View::All).then_some(home));
        }
        batch.len() as u32
    }

    pub fn memory(&self) -> usize {
        let index = |index: &Index| {
            index.keys.memory() + index.buckets.len() * 24 + index.taken as usize * 8 + index.homes.len() * 4
        };
        size_of::<Self>()
            + self.rows.memory()
            + self.values.len() * 6
            + (self.trues.len() + self.falses.len()) * 4
            + self.indexes.iter().map(index).sum::<usize>()
    }
}
