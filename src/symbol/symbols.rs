//! Ground terms as small `Copy` values.
//!
//! Terms are hash-consed, so two symbols of one table are equal exactly if their terms are. Rules can nest terms
//! without bound, so nothing here recurses.

use std::cmp::Ordering;

use lasso::Key;

use super::hash::{MIX, hash_words};
use super::names::{Name, Names};
use super::table::IdTable;
use crate::limits::{Buffer, catch_refusal};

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
    Function { name: Name, negated: bool, arity: u16, start: u32 },
}

/// The most arguments that a function or an atom can have.
pub(crate) const MAX_ARITY: usize = u16::MAX as usize;

/// Hashes a row of symbols. The result is the same on every machine.
#[inline]
pub(crate) fn hash_row(row: &[Symbol]) -> u64 {
    hash_words(row.iter().map(|symbol| symbol.0))
}

/// The table that gives symbols their meaning. A term's arguments always precede it.
#[derive(Clone)]
pub(crate) struct Symbols {
    names: Names,
    entries: Buffer<Entry>,
    arguments: Buffer<Symbol>,
    table: IdTable,
}

/// See [`Symbols::additions`].
pub(crate) struct Additions {
    names: Names,
    entries: Buffer<Entry>,
    arguments: Buffer<Symbol>,
}

impl Default for Symbols {
    fn default() -> Self {
        let mut symbols = Self {
            names: Names::default(),
            entries: Buffer::default(),
            arguments: Buffer::default(),
            table: IdTable::default(),
        };
        symbols.intern(Shape::Infimum);
        symbols.intern(Shape::Supremum);
        symbols
    }
}

impl Symbols {
    pub fn name(&mut self, text: &str) -> Name {
        self.names.intern(text)
    }

    pub fn text(&self, name: Name) -> &str {
        self.names.text(name)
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
            None => shape_of(self.entries[symbol.place()], &self.arguments),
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

    /// Every symbol that is not a small integer, with the arguments of a term before the term.
    pub fn all(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.entries.len() as u32).map(|place| Symbol(place << 1))
    }

    /// The present size, to go back to.
    pub fn mark(&self) -> [usize; 3] {
        [self.names.len(), self.entries.len(), self.arguments.len()]
    }

    /// Forgets, and frees, the names and symbols made since the mark. This follows failures, and so cannot fail itself:
    /// without room for smaller tables, it keeps the large ones.
    pub fn rewind(&mut self, [names, entries, arguments]: [usize; 3]) {
        if self.entries.len() > entries {
            self.entries.truncate(entries);
            self.arguments.truncate(arguments);
            self.entries.shrink_to_fit();
            self.arguments.shrink_to_fit();
            let mut smaller = IdTable::default();
            let hash_of = |place| hash_shape(shape_of(self.entries[place as usize], &self.arguments));
            match catch_refusal(|| Ok((0..entries).map(|_| smaller.push(hash_of)).last())) {
                Ok(_) => self.table = smaller,
                Err(_) => self.table.truncate(entries as u32),
            }
        }
        if self.names.len() > names
            && let Ok(fewer) = catch_refusal(|| Ok(self.names.texts().take(names).collect()))
        {
            self.names = fewer;
        }
    }

    /// What the table has gained since the mark.
    pub fn additions(&self, [names, entries, arguments]: [usize; 3]) -> Additions {
        Additions {
            names: self.names.texts().skip(names).collect(),
            entries: self.entries[entries..].into(),
            arguments: self.arguments[arguments..].into(),
        }
    }

    /// Makes the same additions to a table that is as the other was at the mark.
    pub fn repeat(&mut self, additions: &Additions) {
        additions.names.texts().for_each(|text| _ = self.name(text));
        self.arguments.extend_from_slice(&additions.arguments);
        for &entry in &additions.entries {
            self.entries.push(entry);
            self.index_next();
        }
    }

    /// Whether the ids are about to run out. Whoever makes symbols in a loop checks this along with the memory limit.
    pub fn is_full(&self) -> bool {
        self.entries.len().max(self.arguments.len()).max(self.names.len()) >= 1 << 30
    }

    /// The bytes that it has allocated.
    pub fn memory(&self) -> usize {
        self.entries.memory() + self.arguments.memory() + self.table.memory() + self.names.memory()
    }

    fn find(&self, shape: Shape) -> Option<Symbol> {
        let is_wanted = |place: u32| shape_of(self.entries[place as usize], &self.arguments) == shape;
        self.table.find(hash_shape(shape), is_wanted).map(|place| Symbol(place << 1))
    }

    pub(super) fn intern(&mut self, shape: Shape) -> Symbol {
        if let Some(symbol) = self.find(shape) {
            return symbol;
        }
        let symbol = Symbol(u32::try_from(self.entries.len() * 2).expect("`is_full` is checked well before this"));
        self.entries.push(match shape {
            Shape::Infimum => Entry::Infimum,
            Shape::Supremum => Entry::Supremum,
            Shape::Integer(value) => Entry::Integer(value),
            Shape::String(name) => Entry::String(name),
            Shape::Function(Functor { name, negated }, arguments) => {
                let start = u32::try_from(self.arguments.len()).expect("`is_full` is checked well before this");
                let arity = u16::try_from(arguments.len()).expect("the arity is checked on input");
                self.arguments.extend_from_slice(arguments);
                Entry::Function { name, negated, arity, start }
            }
        });
        self.index_next();
        symbol
    }

    /// Puts the first entry into the table that is not in it yet.
    fn index_next(&mut self) {
        self.table.push(|place| hash_shape(shape_of(self.entries[place as usize], &self.arguments)));
    }
}

#[inline]
fn shape_of(entry: Entry, arguments: &[Symbol]) -> Shape<'_> {
    match entry {
        Entry::Infimum => Shape::Infimum,
        Entry::Supremum => Shape::Supremum,
        Entry::Integer(value) => Shape::Integer(value),
        Entry::String(name) => Shape::String(name),
        Entry::Function { name, negated, arity, start } => {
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
