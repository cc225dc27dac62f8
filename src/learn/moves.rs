//! The drafts that are one change away from a draft, in rings: those that most often pay come first.

use super::draft::{Draft, Key, Sketch};
use super::phrase::Reach;
use super::vocabulary::Vocabulary;

/// All pairs are tried of this many measures.
const MOST_PAIRED: usize = 12;
const MOST_DEMANDS: usize = 3;
const MOST_SKETCHES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ring {
    /// Dropping a directive, a test or a key.
    Shorter,
    /// Another order, test or key, or a directive for a guess that has none.
    Near,
    /// Two keys at once.
    Pairs,
    /// A test or key that goes through a link, or the opposite decision.
    Far,
    /// A second directive for a guess: a special case of the first, or the rest.
    Split,
}

pub(super) const RINGS: [Ring; 5] = [Ring::Shorter, Ring::Near, Ring::Pairs, Ring::Far, Ring::Split];

pub(super) struct Moves<'a> {
    pub vocabularies: &'a [Vocabulary],
    /// Whether the program has directives of its own.
    pub has_directives: bool,
}

impl Moves<'_> {
    /// What a person would try first: to meet each demand in turn, in the order of some number. One directive on its
    /// own may gain nothing while the search still struggles with the other guesses, so some have them all.
    pub fn starts(&self) -> Vec<Draft> {
        let demanded = || {
            (0..self.vocabularies.len())
                .map(|guess| self.builders(guess).remove(0))
                .filter(|each| !each.tests.is_empty())
        };
        let by_first_fit = |sketch: Sketch| {
            let Vocabulary { tests, measures, .. } = &self.vocabularies[sketch.guess];
            let asked: Vec<_> = sketch.tests.iter().map(|&test| &tests[test]).collect();
            let is_offered = |measure: &usize| {
                measures[*measure].literals.is_empty()
                    && !asked.iter().any(|test| test.mentions(&measures[*measure].value))
            };
            let key = (0..measures.len()).find(is_offered).map(|measure| Key { measure, is_descending: false });
            sketch.with_keys(key.as_slice())
        };
        // Those that have them all come first, since the first answer caps the work of the other trials.
        let (mut drafts, mut single) = (Vec::new(), Vec::new());
        for outranks in [false, true].into_iter().filter(|&outranks| self.has_directives || !outranks) {
            drafts.push(Draft { sketches: demanded().take(MOST_SKETCHES).collect(), outranks });
            drafts.push(Draft { sketches: demanded().map(by_first_fit).take(MOST_SKETCHES).collect(), outranks });
            single.extend(self.additions(&Draft { sketches: Vec::new(), outranks }, false));
        }
        [drafts, single].concat()
    }

    pub fn around(&self, draft: &Draft, ring: Ring) -> Vec<Draft> {
        let mut drafts = match ring {
            Ring::Shorter => (0..draft.sketches.len()).map(|place| draft.without(place)).collect(),
            Ring::Near => [self.rearrangements(draft), self.additions(draft, false)].concat(),
            Ring::Split => self.additions(draft, true),
            Ring::Pairs | Ring::Far => Vec::new(),
        };
        for (place, sketch) in draft.sketches.iter().enumerate() {
            if ring == Ring::Near {
                drafts.extend(self.joining_or_opening(draft, place));
            }
            let changed = match ring {
                Ring::Shorter => shortened(sketch),
                Ring::Near => [self.turned(sketch), self.extended(sketch, Reach::Near)].concat(),
                Ring::Pairs => self.paired(sketch),
                Ring::Far => [vec![opposite(sketch)], self.extended(sketch, Reach::Far)].concat(),
                Ring::Split => {
                    drafts.extend(self.splits(draft, place));
                    continue;
                }
            };
            drafts.extend(changed.into_iter().map(|sketch| draft.with(place, sketch)));
        }
        drafts.retain(|draft| draft.sketches.len() <= MOST_SKETCHES);
        drafts
    }

    /// For each demand, what makes atoms of the guess true for as long as it lasts. Without any, what always does.
    fn builders(&self, guess: usize) -> Vec<Sketch> {
        let Vocabulary { tests, guess: written, .. } = &self.vocabularies[guess];
        let plain = Sketch { is_mirrored: !written.alternatives.is_empty(), ..Sketch::new(guess, true) };
        let demands = (0..tests.len()).filter(|&test| tests[test].is_demand).take(MOST_DEMANDS);
        let builders: Vec<Sketch> = demands.map(|test| plain.with_test(test)).collect();
        if builders.is_empty() { vec![plain] } else { builders }
    }

    fn keys(&self, guess: usize, reach: Reach) -> impl Iterator<Item = Key> + Clone {
        let measures = &self.vocabularies[guess].measures;
        (0..measures.len()).filter(move |&measure| measures[measure].reach == reach).flat_map(Key::both_ways)
    }

    /// A further directive, at the start or at the end, for a guess that has one of its kind already or for one that has not.
    fn additions(&self, draft: &Draft, is_second: bool) -> Vec<Draft> {
        let mut drafts = Vec::new();
        let end = draft.sketches.iter().rposition(|sketch| sketch.value).map_or(0, |last| last + 1);
        for guess in 0..self.vocabularies.len() {
            let is_closed = draft.sketches.iter().any(|sketch| sketch.guess == guess && !sketch.value);
            if !is_closed && !is_second {
                drafts.push(draft.with_inserted(draft.sketches.len(), Sketch::new(guess, false)));
            }
            for builder in self.builders(guess) {
                let is_like = |sketch: &Sketch| {
                    sketch.guess == guess
                        && sketch.value
                        && builder.tests.iter().all(|test| sketch.tests.contains(test))
                };
                if draft.sketches.iter().any(is_like) != is_second {
                    continue;
                }
                let keyed = self.keys(guess, Reach::Near).map(|key| builder.with_keys(&[key]));
                for sketch in [builder.clone()].into_iter().chain(keyed) {
                    drafts.push(draft.with_inserted(end, sketch.clone()));
                    drafts.push(draft.with_inserted(0, sketch));
                }
            }
        }
        drafts
    }

    fn rearrangements(&self, draft: &Draft) -> Vec<Draft> {
        let mut drafts = Vec::new();
        for (place, sketch) in draft.sketches.iter().enumerate().skip(1) {
            let moved = Sketch { shares_stage: false, ..sketch.clone() };
            drafts.push(draft.without(place).with_inserted(place - 1, moved));
            drafts.push(draft.with(place, Sketch { shares_stage: !sketch.shares_stage, ..sketch.clone() }));
        }
        if self.has_directives && !draft.sketches.is_empty() {
            drafts.push(Draft { outranks: !draft.outranks, ..draft.clone() });
        }
        drafts
    }

    fn turned(&self, sketch: &Sketch) -> Vec<Sketch> {
        let mut sketches = vec![Sketch { keys: sketch.keys.iter().rev().copied().collect(), ..sketch.clone() }];
        for place in 0..sketch.keys.len() {
            let mut turned = sketch.clone();
            turned.keys[place].is_descending ^= true;
            sketches.push(turned);
        }
        if !self.vocabularies[sketch.guess].guess.alternatives.is_empty() {
            sketches.push(Sketch { is_mirrored: !sketch.is_mirrored, ..sketch.clone() });
        }
        sketches
    }

    fn extended(&self, sketch: &Sketch, reach: Reach) -> Vec<Sketch> {
        let mut sketches = Vec::new();
        for key in self.keys(sketch.guess, reach).filter(|key| sketch.keys.iter().all(|own| own.measure != key.measure))
        {
            sketches.push(sketch.with_keys(&[key]));
            for &own in &sketch.keys {
                sketches.push(sketch.with_keys(&[own, key]));
                sketches.push(sketch.with_keys(&[key, own]));
            }
        }
        sketches.extend(self.tests(sketch, reach).map(|test| sketch.with_test(test)));
        sketches
    }

    fn tests(&self, sketch: &Sketch, reach: Reach) -> impl Iterator<Item = usize> {
        let tests = &self.vocabularies[sketch.guess].tests;
        (0..tests.len()).filter(move |test| tests[*test].reach == reach && !sketch.tests.contains(test))
    }

    fn paired(&self, sketch: &Sketch) -> Vec<Sketch> {
        let keys = self.keys(sketch.guess, Reach::Near).take(2 * MOST_PAIRED).filter(|_| sketch.value);
        let pairs = keys.clone().flat_map(|first| keys.clone().map(move |second| [first, second]));
        pairs.filter(|[first, second]| first.measure != second.measure).map(|pair| sketch.with_keys(&pair)).collect()
    }

    /// Where things of different kinds exclude each other, a thing joins its own kind or takes a place that is free.
    /// Neither directive gains anything without the other.
    fn joining_or_opening(&self, draft: &Draft, place: usize) -> Vec<Draft> {
        let (sketch, mut drafts) = (&draft.sketches[place], Vec::new());
        let tests = &self.vocabularies[sketch.guess].tests;
        for (joins, test) in tests.iter().enumerate().filter(|_| sketch.value) {
            let Some(opens) = tests.iter().position(|other| other.literals == test.otherwise.as_slice()) else {
                continue;
            };
            for shares_stage in [false, true] {
                let opening = Sketch { shares_stage, ..sketch.with_test(opens) };
                drafts.push(draft.with(place, opening).with_inserted(place, sketch.with_test(joins)));
            }
        }
        drafts
    }

    /// Lets the instances that pass a test go first: all of them, or among those that tie in the first key.
    fn splits(&self, draft: &Draft, place: usize) -> Vec<Draft> {
        let (sketch, mut drafts) = (&draft.sketches[place], Vec::new());
        for test in self.tests(sketch, Reach::Near).filter(|_| sketch.value) {
            let rest = |shares_stage| draft.with(place, Sketch { shares_stage, ..sketch.clone() });
            let mut special = sketch.with_test(test);
            drafts.push(rest(false).with_inserted(place, special.clone()));
            // Positive numbers from the top down outrank any from the bottom up.
            if let Some(last) = special.keys.last_mut().filter(|last| !last.is_descending) {
                last.is_descending = true;
                drafts.push(rest(true).with_inserted(place, special));
            }
        }
        drafts
    }
}

fn shortened(sketch: &Sketch) -> Vec<Sketch> {
    let mut sketches = Vec::new();
    for &test in &sketch.tests {
        let tests = sketch.tests.iter().copied().filter(|&other| other != test).collect();
        sketches.push(Sketch { tests, ..sketch.clone() });
    }
    for &key in &sketch.keys {
        let keys = sketch.keys.iter().copied().filter(|&other| other != key).collect();
        sketches.push(Sketch { keys, ..sketch.clone() });
    }
    sketches
}

/// Ruling out the worst is the other way to be greedy.
fn opposite(sketch: &Sketch) -> Sketch {
    let keys = sketch.keys.iter().map(|key| Key { is_descending: !key.is_descending, ..*key }).collect();
    Sketch { value: !sketch.value, keys, ..sketch.clone() }
}
