//! The atoms of one predicate, their values, and the indexes on them.

use std::ops::Range;
use std::sync::Arc;

use parking_lot::Mutex;

use super::index::{Index, Part, View, extract};
use super::rows::{RowPatch, Rows};
use super::shared::Shared;
use crate::base::{Buffer, Lit, Tuning, mix};
use crate::program::{FactTable, Values};
use crate::symbol::{Symbol, Symbols, hash_row};

/// The most rows that an index takes in at once, so that limits are noticed in between.
const INDEX_BATCH: u32 = 1 << 14;

/// A relation with no more rows is copied rather than shared.
const FEW: u32 = 1 << 8;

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

/// What [`Relation::crowding`] has found, when the view had this size.
#[derive(Clone)]
struct Sample {
    view: View,
    parts: Box<[Part]>,
    size: u32,
    crowding: f64,
}

/// The values of a column in ascending order, if all are integers.
type Sorted = (usize, Option<Arc<Buffer<i64>>>);

/// The complete indexes that the solvers which share a relation have built on it.
#[derive(Default)]
struct Built {
    indexes: Vec<Shared<Index>>,
    sorted: Vec<Sorted>,
}

#[derive(Clone)]
pub(crate) struct Relation {
    pub rows: Shared<Rows>,
    pub status: Status,
    /// Its facts do not depend on how much is grounded eagerly.
    pub is_deterministic: bool,
    /// For each row of a relation that is not just facts: its value as far as the trail has been observed, whether it
    /// is a fact all the same, and its literal.
    pub values: Buffer<Values>,
    pub certain: Buffer<bool>,
    pub lits: Buffer<Lit>,
    /// The facts of the program that it is made from, and how many of their rows it has.
    pub table: Option<Arc<FactTable>>,
    pub loaded: usize,
    /// The rows that the last grounding has ended with, unless the relation has been started afresh since.
    pub inherited: Option<u32>,
    /// Whether the rules for those involve a guess.
    pub inherits_guesses: bool,
    /// Whether some fact may have been derived through `not`.
    pub has_default_facts: bool,
    /// Since that grounding: rows are gone, and a rule has derived a row that had a literal and was no fact.
    pub has_lost_rows: bool,
    pub is_redefined: bool,
    trues: Buffer<u32>,
    falses: Buffer<u32>,
    pub indexes: Vec<Shared<Index>>,
    samples: Vec<Sample>,
    /// The sorted indexes, each with its column.
    sorted: Vec<Sorted>,
    built: Option<Arc<Mutex<Built>>>,
}

impl Relation {
    pub fn new(arity: usize) -> Self {
        Self {
            rows: Shared::Own(Rows::new(arity)),
            status: Status::Pending,
            is_deterministic: false,
            values: Buffer::default(),
            certain: Buffer::default(),
            lits: Buffer::default(),
            table: None,
            loaded: 0,
            inherited: None,
            inherits_guesses: false,
            has_default_facts: false,
            has_lost_rows: false,
            is_redefined: false,
            trues: Buffer::default(),
            falses: Buffer::default(),
            indexes: Vec::new(),
            samples: Vec::new(),
            sorted: Vec::new(),
            built: None,
        }
    }

    /// Drops all rows, and tells their readers so.
    pub fn lose_all(&mut self) {
        *self = Self { has_lost_rows: true, ..Self::new(self.rows.width()) };
    }

    /// A copy of a relation that is complete. If that is large, both share its rows and its indexes.
    pub(super) fn share(&mut self) -> Self {
        debug_assert!(self.is_complete());
        if self.rows.len() > FEW {
            self.rows.freeze();
            self.indexes.iter_mut().for_each(Shared::freeze);
            self.built.get_or_insert_default();
        }
        self.clone()
    }

    #[inline]
    pub fn is_facts(&self) -> bool {
        self.status == Status::Facts
    }

    /// Whether it has all atoms that can be true.
    pub fn is_complete(&self) -> bool {
        matches!(self.status, Status::Facts | Status::Closed)
    }

    pub fn has_facts(&self) -> bool {
        self.certain.len() < self.rows.len() as usize || self.certain.contains(&true)
    }

    /// Those that it has gained since the last grounding. A fresh relation has none: whatever read it is grounded anew.
    pub fn new_rows(&self) -> Range<u32> {
        self.inherited.unwrap_or(self.rows.len())..self.rows.len()
    }

    pub fn has_grown(&self) -> bool {
        !self.new_rows().is_empty()
    }

    /// To be called at the end of a grounding.
    pub fn settle(&mut self) {
        self.inherited = self.is_complete().then(|| self.rows.len());
        self.is_redefined = false;
    }

    /// Whether it has been made from these very facts, or is being made from them.
    pub fn has_table(&self, table: Option<&Arc<FactTable>>) -> bool {
        self.table.as_ref().map(Arc::as_ptr) == table.map(Arc::as_ptr)
    }

    /// Whether all facts that it has been made from are at the start of these.
    pub fn is_covered_by(&self, table: Option<&Arc<FactTable>>) -> bool {
        self.has_table(table) || self.table.as_ref().is_none_or(|own| table.is_some_and(|table| table.starts_with(own)))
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
    pub(super) fn set_value(&mut self, row: u32, value: Values) {
        debug_assert!(self.value(row) == Values::UNASSIGNED || (self.value(row), value) == (Values::M, Values::T));
        if std::mem::replace(&mut self.values[row as usize], value) == Values::UNASSIGNED {
            if value == Values::F { self.falses.push(row) } else { self.trues.push(row) }
        }
    }

    /// Undoes the latest [`Self::set_value`].
    #[inline]
    pub(super) fn reset_value(&mut self, row: u32, old: Values) {
        let value = std::mem::replace(&mut self.values[row as usize], old);
        if old != Values::UNASSIGNED {
            return;
        }
        let (view, list) =
            if value == Values::F { (View::False, &mut self.falses) } else { (View::True, &mut self.trues) };
        let last = list.pop();
        debug_assert_eq!(last, Some(row), "values are undone in reverse order");
        for index in self.indexes.iter_mut().filter(|index| index.view == view && index.taken as usize > list.len()) {
            index.pop(row);
        }
    }

    /// The number of the index with these parts, which is made if need be.
    pub fn index(&mut self, view: View, parts: &[Part]) -> usize {
        self.indexes.iter().position(|index| index.view == view && *index.parts == *parts).unwrap_or_else(|| {
            self.indexes.push(Shared::Own(Index::new(view, parts)));
            self.indexes.len() - 1
        })
    }

    /// The parts of an index with short buckets that it has already, if one needs only the columns that are given.
    pub fn coarser_index(&self, is_given: &[bool]) -> Option<&[Part]> {
        const LONGEST_BUCKET: u32 = 64;
        let fits = |(part, &is_given): (&Part, &bool)| *part == Part::Skip || *part == Part::Key && is_given;
        let usable =
            self.indexes.iter().filter(|index| index.view == View::All && index.parts.iter().zip(is_given).all(fits));
        let finest =
            usable.max_by_key(|index| index.keys()).filter(|index| self.rows.len() / LONGEST_BUCKET < index.keys());
        finest.map(|index| &index.parts[..])
    }

    /// The different values of a column in ascending order, if all are integers. The relation must be complete.
    pub fn sorted(&mut self, column: usize, symbols: &Symbols) -> Option<Arc<Buffer<i64>>> {
        debug_assert!(self.is_complete());
        if let Some(known) = self.sorted.iter().find(|known| known.0 == column) {
            return known.1.clone();
        }
        let built =
            self.built.as_ref().and_then(|built| built.lock().sorted.iter().find(|known| known.0 == column).cloned());
        if let Some(known) = built {
            self.sorted.push(known.clone());
            return known.1;
        }
        let values = (0..self.rows.len()).map(|row| symbols.as_integer(self.rows.get(row)[column]));
        let values = values.collect::<Option<Buffer<i64>>>().map(|mut values| {
            values.sort_unstable();
            Arc::new(values.chunk_by(i64::eq).map(|same| same[0]).collect())
        });
        self.sorted.push((column, values.clone()));
        self.built.iter().for_each(|built| built.lock().sorted.push((column, values.clone())));
        values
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
        let built = self.built.as_ref().filter(|_| view == View::All);
        let find = |built: &Built, parts: &[Part]| built.indexes.iter().find(|known| *known.parts == *parts).cloned();
        if let Some(known) = built.and_then(|built| find(&built.lock(), &index.parts)) {
            return size - std::mem::replace(index, known).taken;
        }
        let (batch, rows, table) = (index.taken..size.min(index.taken + INDEX_BATCH), &*self.rows, &mut **index);
        for place in batch.clone() {
            let row = match view {
                View::All => place,
                View::True => self.trues[place as usize],
                View::False => self.falses[place as usize],
            };
            table.push(row, rows.get(row), symbols, key);
        }
        if let Some(built) = built.filter(|_| batch.end == size) {
            index.freeze();
            built.lock().indexes.push(index.clone());
        }
        batch.len() as u32
    }

    /// Adds a possible atom, or makes one certain. A deterministic relation has only certain ones.
    #[inline]
    pub fn add_possible(&mut self, cells: &[Symbol], is_certain: bool, is_deterministic: bool) {
        match self.rows.insert(cells) {
            _ if is_deterministic => {}
            (_, true) => self.certain.push(is_certain),
            (row, false) => {
                self.is_redefined |= (row as usize) < self.lits.len() && !self.certain[row as usize];
                self.certain[row as usize] |= is_certain;
            }
        }
    }

    /// Makes a complete relation ready for more rules.
    pub fn unseal(&mut self) {
        debug_assert!(self.is_complete());
        self.inherits_guesses = !self.is_deterministic;
        // An update keeps no account of that.
        self.has_default_facts |= self.is_deterministic;
        self.status = Status::Pending;
        self.is_deterministic = false;
        self.samples.clear();
        self.sorted.clear();
        self.built = None;
    }

    /// Forgets the literals of an engine that is gone, and perhaps the rows, if they were made for that.
    pub fn unload(&mut self, with_rows: bool) {
        debug_assert!(self.trues.is_empty() && self.falses.is_empty());
        self.lits.clear();
        self.values.clear();
        if with_rows {
            *self = Self { status: self.status, ..Self::new(self.rows.width()) };
        }
    }

    /// Gives the facts so far what the rows of a closed relation have.
    pub fn spell_out_facts(&mut self) {
        let rows = self.rows.len() as usize;
        self.certain.resize(rows, true);
        self.lits.resize(rows, Lit::TRUE);
        self.values.resize(rows, Values::UNASSIGNED);
    }

    /// Makes a relation of facts ready to gain and lose rows. A large one gets a patch.
    pub fn reopen(&mut self, tuning: &Tuning) {
        debug_assert!(self.is_facts());
        (self.samples, self.sorted, self.built) = Default::default();
        if self.rows.patch().is_some_and(RowPatch::is_large)
            && self.rows.len().is_multiple_of(tuning.rows_per_merged_patch)
        {
            let mut rows = Rows::new(self.rows.width());
            (0..self.rows.len()).for_each(|row| _ = rows.insert(self.rows.get(row)));
            self.rows = Shared::Own(rows);
            self.indexes.iter_mut().for_each(|index| *index = Shared::Own(Index::new(index.view, &index.parts)));
        }
        if self.rows.patch().is_none() && self.rows.len() > tuning.most_copied_rows && self.rows.width() > 0 {
            self.rows.cover(Rows::over);
            let complete = self.indexes.iter_mut().filter(|index| index.view == View::All && index.taken > 0);
            complete.for_each(|index| index.cover(Index::over));
        }
    }

    /// Removes a fact, and gives its row to the last one. It must have been reopened.
    pub fn remove(&mut self, cells: &[Symbol], symbols: &Symbols) {
        let Some(row) = self.rows.find(cells) else { return };
        for index in 0..self.indexes.len() {
            while !self.is_current(index) {
                self.catch_up(index, symbols, &mut Vec::new());
            }
            if self.indexes[index].view == View::All {
                self.indexes[index].swap_remove(row, &self.rows, symbols);
            }
        }
        self.rows.swap_remove(row);
        self.inherited = None;
        self.has_lost_rows = true;
        (self.samples, self.sorted) = Default::default();
    }

    /// Gives the row that has just been inserted its literal and its value.
    #[inline]
    pub fn complete_row(&mut self, lit: Lit, value: Values) {
        self.lits.push(lit);
        self.values.push(value);
        self.certain.push(false);
        debug_assert_eq!(self.lits.len(), self.rows.len() as usize);
    }

    pub fn memory(&self) -> usize {
        let columns = self.values.memory() + self.certain.memory() + self.lits.memory();
        let sorted: usize = self.sorted.iter().flat_map(|sorted| &sorted.1).map(|values| values.memory()).sum();
        let views = self.trues.memory() + self.falses.memory() + sorted;
        size_of::<Self>()
            + self.rows.memory()
            + columns
            + views
            + self.indexes.iter().map(|index| index.memory()).sum::<usize>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::mix;

    #[test]
    fn a_patched_relation_is_like_a_plain_list_and_leaves_its_base_alone() {
        let (symbols, mut relation, mut list) = (Symbols::default(), Relation::new(2), Vec::new());
        let row = |number: u64| [number % 70, number / 70].map(|value| Symbol::from_small(value as i64).unwrap());
        (relation.status, relation.is_deterministic) = (Status::Facts, true);
        for cells in (0..2000).map(row) {
            relation.add_possible(&cells, true, true);
            list.push(cells);
        }
        let index = relation.index(View::All, &[Part::Skip, Part::Key]);
        relation.catch_up(index, &symbols, &mut Vec::new());
        let (other, mut patched) = (relation.share(), 0);
        for step in 0..1500 {
            let cells = row(mix(step) % 2500);
            relation.reopen(&Tuning::default());
            if let Some(place) = list.iter().position(|&known| known == cells) {
                relation.remove(&cells, &symbols);
                list.swap_remove(place);
            } else {
                relation.add_possible(&cells, true, true);
                list.push(cells);
            }
            relation.catch_up(index, &symbols, &mut Vec::new());
            patched += u32::from(relation.rows.patch().is_some());
            let same: Vec<u32> =
                (0..).zip(&list).filter(|(_, known)| known[1] == cells[1]).map(|(row, _)| row).collect();
            let bucket = relation.indexes[index].find(&cells[1..]).map(|bucket| relation.indexes[index].bucket(bucket));
            assert_eq!(bucket.unwrap_or_default(), same);
            assert_eq!(relation.rows.find(&cells).is_some(), list.contains(&cells));
            assert!(same.iter().all(|&row| relation.rows.find(relation.rows.get(row)) == Some(row)));
        }
        assert!(patched > 1000 && (0..).zip(&list).all(|(row, cells)| relation.rows.get(row) == cells));
        assert!((0..2000).all(|number| other.rows.find(&row(number)) == Some(number as u32)));
    }
}
