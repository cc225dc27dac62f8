//! A candidate: a list of directives, in the words of their vocabularies.

use super::phrase::Reach;
use super::vocabulary::Vocabulary;

/// A measure, and which end of it goes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub measure: usize,
    pub is_descending: bool,
}

impl Key {
    pub fn both_ways(measure: usize) -> [Self; 2] {
        [false, true].map(|is_descending| Self { measure, is_descending })
    }
}

/// The numbers are places in the lists of vocabularies, and of the tests and measures of one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Sketch {
    pub guess: usize,
    pub value: bool,
    /// In ascending order.
    pub tests: Vec<usize>,
    /// The first decides, and the second breaks its ties.
    pub keys: Vec<Key>,
    /// Whether it stands for a directive for each of the guess's alternatives too.
    pub is_mirrored: bool,
    /// Whether it competes with the one before it by its keys, instead of waiting until that has nothing to do.
    pub shares_stage: bool,
}

impl Sketch {
    /// A weight and a level.
    pub const MOST_KEYS: usize = 2;

    pub fn new(guess: usize, value: bool) -> Self {
        Self { guess, value, tests: Vec::new(), keys: Vec::new(), is_mirrored: false, shares_stage: false }
    }

    pub fn with_test(&self, test: usize) -> Self {
        let mut sketch = self.clone();
        if let Err(place) = sketch.tests.binary_search(&test) {
            sketch.tests.insert(place, test);
        }
        sketch
    }

    pub fn with_keys(&self, keys: &[Key]) -> Self {
        Self { keys: keys.to_vec(), ..self.clone() }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Draft {
    /// What goes first stands first.
    pub sketches: Vec<Sketch>,
    /// Whether they go before the directives that the program has, or after.
    pub outranks: bool,
}

impl Draft {
    pub fn with(&self, place: usize, sketch: Sketch) -> Self {
        let mut draft = self.clone();
        draft.sketches[place] = sketch;
        draft
    }

    pub fn with_inserted(&self, place: usize, sketch: Sketch) -> Self {
        let mut draft = self.clone();
        draft.sketches.insert(place, sketch);
        draft
    }

    pub fn without(&self, place: usize) -> Self {
        let mut draft = self.clone();
        let removed = draft.sketches.remove(place);
        if let Some(next) = draft.sketches.get_mut(place) {
            next.shares_stage &= removed.shares_stage;
        }
        draft
    }

    /// How much there is to read, and to be wrong about. A demand is free: it says no more than the program does.
    pub fn size(&self, vocabularies: &[Vocabulary]) -> usize {
        let weight = |reach| if reach == Reach::Near { 1 } else { 2 };
        let size = |sketch: &Sketch| {
            let Vocabulary { tests, measures, .. } = &vocabularies[sketch.guess];
            let tests =
                sketch.tests.iter().map(|&test| &tests[test]).filter(|test| !test.is_demand).map(|test| test.reach);
            let keys = sketch.keys.iter().map(|key| measures[key.measure].reach);
            1 + tests.chain(keys).map(weight).sum::<usize>()
        };
        self.sketches.iter().map(size).sum()
    }
}
