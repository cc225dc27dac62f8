//! Ground terms as small `Copy` values.
//!
//! Terms are hash-consed, so two symbols of one table are equal exactly if their terms are. Rules can nest terms
//! without bound, so nothing here recurses.

use std::cmp::Ordering;
use std::sync::Arc;

use lasso::Key;

use super::names::{Name, Names};
use super::table::IdTable;
use crate::base::{Buffer, MIX, catch_refusal, hash_words};

/// A ground term. Odd values are 31-bit integers, even values are places in a [`Symbols`] table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Symbol(u32);

impl Symbol {
    pub const INFIMUM: Self = Self(0);
    pub const SUPREMUM: Self = Self(2);
    pub const ZERO: Self = Self(1);
    pub const ONE: Self = Self(3);

    /// The value of an integer that needs no table.
    #[inline]
    pub fn small(self) -> Option<i64> {
        (self.0 & 1 == 1).then_some(i64::from(self.0 as i32 >> 1))
    }

    #[inline]
    pub fn from_small(value: i64) -> Option<Self> {
        (-(1 << 30)..1 << 30).contains(&value).then_some(Self((value as u32) << 1 | 1))
    }

    #[inline]
    pub fn bits(self) -> u32 {
        self.0
    }

    pub fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    pub(super) fn place(self) -> usize {
        (self.0 >> 1) as usize
    }
}

/// A name with its classical sign. Tuples have the empty name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Functor {
    pub name: Name,
    pub negated: bool,
}

/// The outermost layer of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape<'a> {
    Infimum,
    Integer(i64),
    String(Name),
    Function(Functor, &'a [Symbol]),
    Supremum,
}

#[derive(Clone, Copy)]
enum Entry {
    Infimum,
    Supremum,
    Integer(i64),
    String(Name),
    Function { name: Name, negated: bool, is_signed: bool, arity: u16, start: u32 },
}

/// The most arguments that a function or an atom can have.
pub(crate) const MAX_ARITY: usize = u16::MAX as usize;

/// Hashes a row of symbols. The result is the same on every machine.
#[inline]
pub(crate) fn hash_row(row: &[Symbol]) -> u64 {
    hash_words(row.iter().map(|symbol| symbol.0))
}

/// A run of consecutive names and symbols.
#[derive(Clone, Default)]
struct Layer {
    names: Names,
    entries: Buffer<Entry>,
    arguments: Buffer<Symbol>,
    table: IdTable,
}

impl Layer {
    #[inline]
    fn find(&self, hash: u64, shape: Shape) -> Option<u32> {
        self.table.find(hash, |place| shape_of(self.entries[place as usize], &self.arguments) == shape)
    }

    /// Puts the first entry into the table that is not in it yet.
    fn index_next(&mut self) {
        self.table.push(|place| hash_shape(shape_of(self.entries[place as usize], &self.arguments)));
    }

    fn append(&mut self, later: &Self) {
        later.names.texts().for_each(|text| _ = self.names.intern(text));
        let offset = self.arguments.len() as u32;
        self.arguments.extend_from_slice(&later.arguments);
        for mut entry in later.entries.iter().copied() {
            if let Entry::Function { start, .. } = &mut entry {
                *start += offset;
            }
            self.entries.push(entry);
            self.index_next();
        }
    }

    fn memory(&self) -> usize {
        self.entries.memory() + self.arguments.memory() + self.table.memory() + self.names.memory()
    }
}

/// The table that gives symbols their meaning. A term's arguments always precede it.
#[derive(Clone)]
pub(crate) struct Symbols {
    /// The beginning of the table, which copies share, and the numbers of its names and symbols.
    shared: Option<Arc<Layer>>,
    shared_names: usize,
    shared_entries: usize,
    own: Layer,
}

impl Default for Symbols {
    fn default() -> Self {
        let mut symbols = Self { shared: None, shared_names: 0, shared_entries: 0, own: Layer::default() };
        symbols.intern(Shape::Infimum);
        symbols.intern(Shape::Supremum);
        symbols
    }
}

fn name_at(place: usize) -> Name {
    Name::try_from_usize(place).expect("`is_full` is checked well before this")
}

impl Symbols {
    pub fn name(&mut self, text: &str) -> Name {
        let shared = self.shared.as_ref().and_then(|shared| shared.names.find(text));
        shared.unwrap_or_else(|| name_at(self.shared_names + self.own.names.intern(text).into_usize()))
    }

    pub fn text(&self, name: Name) -> &str {
        match &self.shared {
            Some(shared) if name.into_usize() < self.shared_names => shared.names.text(name),
            _ => self.own.names.text(name_at(name.into_usize() - self.shared_names)),
        }
    }

    #[inline(always)]
    fn entry(&self, symbol: Symbol) -> (Entry, &Layer) {
        match &self.shared {
            Some(shared) if symbol.place() < self.shared_entries => (shared.entries[symbol.place()], shared),
            _ => (self.own.entries[symbol.place() - self.shared_entries], &self.own),
        }
    }

    /// A copy. Both get a common beginning, unless so little is outside it that copying that is cheap.
    pub fn share(&mut self) -> Self {
        const FEW: usize = 1 << 10;
        if self.own.names.len() + self.own.entries.len() > FEW + (self.shared_names + self.shared_entries) / 32 {
            let shared = match self.shared.as_deref().cloned() {
                Some(mut shared) => {
                    shared.append(&self.own);
                    shared
                }
                None => std::mem::take(&mut self.own),
            };
            (self.shared_names, self.shared_entries) = (shared.names.len(), shared.entries.len());
            (self.shared, self.own) = (Some(Arc::new(shared)), Layer::default());
        }
        self.clone()
    }

    /// Whether there is a negative integer in the term, at any depth.
    #[inline]
    pub fn is_signed(&self, symbol: Symbol) -> bool {
        match symbol.small().map_or_else(|| self.entry(symbol).0, Entry::Integer) {
            Entry::Integer(value) => value < 0,
            Entry::Function { is_signed, .. } => is_signed,
            _ => false,
        }
    }

    #[inline]
    pub fn integer(&mut self, value: i64) -> Symbol {
        Symbol::from_small(value).unwrap_or_else(|| self.intern(Shape::Integer(value)))
    }

    pub fn string(&mut self, text: &str) -> Symbol {
        let name = self.name(text);
        self.intern(Shape::String(name))
    }

    /// There must be at most [`MAX_ARITY`] arguments.
    pub fn function(&mut self, functor: Functor, arguments: &[Symbol]) -> Symbol {
        self.intern(Shape::Function(functor, arguments))
    }

    /// The symbol of a function, if it has one already.
    pub fn find_function(&self, functor: Functor, arguments: &[Symbol]) -> Option<Symbol> {
        self.find(Shape::Function(functor, arguments))
    }

    #[inline]
    pub fn shape(&self, symbol: Symbol) -> Shape<'_> {
        match symbol.small() {
            Some(value) => Shape::Integer(value),
            None => {
                let (entry, layer) = self.entry(symbol);
                shape_of(entry, &layer.arguments)
            }
        }
    }

    #[inline]
    pub fn as_integer(&self, symbol: Symbol) -> Option<i64> {
        match self.shape(symbol) {
            Shape::Integer(value) => Some(value),
            _ => None,
        }
    }

    /// The name of a constant such as `true`.
    pub fn constant(&self, symbol: Symbol) -> Option<&str> {
        match self.shape(symbol) {
            Shape::Function(Functor { name, negated: false }, []) => Some(self.text(name)),
            _ => None,
        }
    }

    /// clingo's total order on terms.
    #[inline]
    pub fn compare(&self, left: Symbol, right: Symbol) -> Ordering {
        match (left.small(), right.small()) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => self.compare_shapes(left, right),
        }
    }

    fn compare_shapes(&self, mut left: Symbol, mut right: Symbol) -> Ordering {
        // Unequal symbols are unequal terms, so the first pair of unequal arguments settles the order.
        while left != right {
            match (self.shape(left), self.shape(right)) {
                (Shape::Integer(a), Shape::Integer(b)) => return a.cmp(&b),
                (Shape::String(a), Shape::String(b)) => return self.text(a).cmp(self.text(b)),
                (Shape::Function(f, xs), Shape::Function(g, ys)) if f == g && xs.len() == ys.len() => {
                    (left, right) =
                        xs.iter().zip(ys).map(|(x, y)| (*x, *y)).find(|(x, y)| x != y).unwrap_or((left, left));
                }
                (a, b) => return self.rank(a).cmp(&self.rank(b)),
            }
        }
        Ordering::Equal
    }

    fn rank(&self, shape: Shape) -> (u8, bool, usize, &str) {
        match shape {
            Shape::Infimum => (0, false, 0, ""),
            Shape::Integer(_) => (1, false, 0, ""),
            Shape::Function(functor, []) => (2, functor.negated, 0, self.text(functor.name)),
            Shape::String(_) => (3, false, 0, ""),
            Shape::Function(functor, arguments) => (4, functor.negated, arguments.len(), self.text(functor.name)),
            Shape::Supremum => (5, false, 0, ""),
        }
    }

    /// The number of names and symbols.
    pub fn count(&self) -> usize {
        self.shared_names + self.shared_entries + self.own.names.len() + self.own.entries.len()
    }

    /// The present size, to go back to. It holds until the table is shared.
    pub fn mark(&self) -> [usize; 3] {
        [self.own.names.len(), self.own.entries.len(), self.own.arguments.len()]
    }

    /// Forgets, and frees, the names and symbols made since the mark. This follows failures, and so cannot fail itself:
    /// without room for smaller tables, it keeps the large ones.
    pub fn rewind(&mut self, [names, entries, arguments]: [usize; 3]) {
        let own = &mut self.own;
        if own.entries.len() > entries {
            own.entries.truncate(entries);
            own.arguments.truncate(arguments);
            own.entries.shrink_to_fit();
            own.arguments.shrink_to_fit();
            let mut smaller = IdTable::default();
            let hash_of = |place| hash_shape(shape_of(own.entries[place as usize], &own.arguments));
            match catch_refusal(|| Ok((0..entries).map(|_| smaller.push(hash_of)).last())) {
                Ok(_) => own.table = smaller,
                Err(_) => own.table.truncate(entries as u32),
            }
        }
        if own.names.len() > names
            && let Ok(fewer) = catch_refusal(|| Ok(own.names.texts().take(names).collect()))
        {
            own.names = fewer;
        }
    }

    fn layers(&self) -> impl Iterator<Item = &Layer> {
        self.shared.as_deref().into_iter().chain([&self.own])
    }

    /// Whether the ids are about to run out. Whoever makes symbols in a loop checks this along with the memory limit.
    pub fn is_full(&self) -> bool {
        let size = |layer: &Layer| layer.entries.len().max(layer.arguments.len()).max(layer.names.len());
        self.layers().map(size).sum::<usize>() >= 1 << 30
    }

    /// The bytes that it has allocated.
    pub fn memory(&self) -> usize {
        self.layers().map(Layer::memory).sum()
    }

    fn find(&self, shape: Shape) -> Option<Symbol> {
        let hash = hash_shape(shape);
        let own = self.own.find(hash, shape).map(|place| self.shared_entries as u32 + place);
        own.or_else(|| self.shared.as_ref()?.find(hash, shape)).map(|place| Symbol(place << 1))
    }

    pub(super) fn intern(&mut self, shape: Shape) -> Symbol {
        if let Some(symbol) = self.find(shape) {
            return symbol;
        }
        let place = self.shared_entries + self.own.entries.len();
        let entry = match shape {
            Shape::Infimum => Entry::Infimum,
            Shape::Supremum => Entry::Supremum,
            Shape::Integer(value) => Entry::Integer(value),
            Shape::String(name) => Entry::String(name),
            Shape::Function(Functor { name, negated }, arguments) => {
                let start = u32::try_from(self.own.arguments.len()).expect("`is_full` is checked well before this");
                let arity = u16::try_from(arguments.len()).expect("the arity is checked on input");
                let is_signed = arguments.iter().any(|&argument| self.is_signed(argument));
                self.own.arguments.extend_from_slice(arguments);
                Entry::Function { name, negated, is_signed, arity, start }
            }
        };
        self.own.entries.push(entry);
        self.own.index_next();
        Symbol(u32::try_from(place * 2).expect("`is_full` is checked well before this"))
    }
}

#[inline]
fn shape_of(entry: Entry, arguments: &[Symbol]) -> Shape<'_> {
    match entry {
        Entry::Infimum => Shape::Infimum,
        Entry::Supremum => Shape::Supremum,
        Entry::Integer(value) => Shape::Integer(value),
        Entry::String(name) => Shape::String(name),
        Entry::Function { name, negated, arity, start, .. } => {
            Shape::Function(Functor { name, negated }, &arguments[start as usize..][..usize::from(arity)])
        }
    }
}

fn hash_shape(shape: Shape) -> u64 {
    let word = match shape {
        Shape::Infimum | Shape::Supremum => 0,
        Shape::Integer(value) => value as u64,
        Shape::String(name) => !(name.into_usize() as u64),
        Shape::Function(functor, arguments) => hash_row(arguments) ^ functor.name.into_usize() as u64,
    };
    word.wrapping_mul(MIX).rotate_left(26)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_agree_on_what_was_there_and_grow_apart() {
        let (mut symbols, mut made) = (Symbols::default(), Vec::new());
        let term = |symbols: &mut Symbols, number: i64| {
            let functor = Functor { name: symbols.name(&format!("f{number}")), negated: false };
            let arguments = [symbols.integer(number - 1), symbols.string("s")];
            symbols.function(functor, &arguments)
        };
        for round in 0..5 {
            made.extend((400 * round..400 * (round + 1)).map(|number| term(&mut symbols, number)));
            let mut copy = symbols.share();
            let new = copy.string("only in the copy");
            assert_eq!(copy.export(new).as_string(), Some("only in the copy"));
            for (number, &symbol) in (0..).zip(&made) {
                assert_eq!([term(&mut copy, number), term(&mut symbols, number)], [symbol; 2]);
                assert_eq!(copy.export(symbol).to_string(), format!("f{number}({},\"s\")", number - 1));
                assert_eq!(copy.is_signed(symbol), number == 0);
            }
        }
        assert!(symbols.shared_entries > 1500);
    }
}
