//! Which true atoms of the incumbent a neighbourhood frees. The false ones are always free.

use super::choices::{Choices, Key, Sort};
use crate::base::{Buffer, Lists, Lit, Random};
use crate::problem::Solution;

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    /// Atoms at random.
    Scattered,
    /// The atoms with some values of a sort. With the flag, also all that have no column of that sort.
    Values(Sort, bool),
    /// The same for numbers that are next to each other.
    Window(Sort, bool),
    /// The atoms whose numbers are nearest to those of one atom, column by column.
    Nearby,
    /// The atoms with the keys that a random walk through facts and true atoms meets. With the flag, it starts at a cost.
    Linked(bool),
    /// The same from one cost, which must not be paid again. Directives would otherwise rebuild what was freed.
    Without,
    /// The atoms whose integer variables have values next to each other.
    Period,
}

/// The kinds that can make a difference for these choices.
pub(super) fn kinds(choices: &Choices) -> Vec<Kind> {
    /// With more sorts than this, each would get too few attempts.
    const MOST_SORTS: usize = 8;
    let rows = || (0..choices.atoms.lits.len() as u32).map(|atom| choices.atoms.keys(atom));
    let mut kinds = vec![Kind::Scattered];
    for &sort in choices.sorts.iter().take(MOST_SORTS) {
        let is_everywhere = rows().all(|keys| keys.iter().any(|&key| choices.keys[key as usize].0 == sort));
        let is_numeric = choices.keys.iter().filter(|key| key.0 == sort && key.1.is_some()).count() > 3;
        for frees_others in [false, true].into_iter().take(2 - usize::from(is_everywhere)) {
            kinds.push(Kind::Values(sort, frees_others));
            kinds.extend(is_numeric.then_some(Kind::Window(sort, frees_others)));
        }
    }
    let has_plane = rows().any(|keys| keys.iter().filter(|&&key| choices.keys[key as usize].1.is_some()).count() > 1);
    kinds.extend(has_plane.then_some(Kind::Nearby));
    kinds.extend(choices.vars.iter().any(Option::is_some).then_some(Kind::Period));
    kinds.extend([false, true].into_iter().filter(|_| !choices.sorts.is_empty()).map(Kind::Linked));
    kinds.extend((choices.has_directives && !choices.sorts.is_empty()).then_some(Kind::Without));
    kinds
}

/// The guesses and costs that are true in an incumbent.
#[derive(Default)]
pub(super) struct Selection {
    pub atoms: Buffer<u32>,
    costs: Buffer<u32>,
    /// For each key, the places of the atoms that have it.
    with: Lists<u32>,
    is_free: Buffer<bool>,
    freed: usize,
    /// The cost that the last neighbourhood has to do without.
    pub dropped: Option<u32>,
}

impl Selection {
    /// Leaves out the `excluded` atoms, which are in ascending order.
    pub fn new(choices: &Choices, incumbent: &Solution, excluded: &[u32]) -> Self {
        let holding = |lits: &[Lit]| {
            (0..).zip(lits).filter(|row| *row.1 != Lit::TRUE && incumbent.holds(*row.1)).map(|row| row.0).collect()
        };
        let mut selection =
            Self { atoms: holding(&choices.atoms.lits), costs: holding(&choices.costs.lits), ..Self::default() };
        selection.atoms.remove_from(0, |atom| excluded.binary_search(atom).is_ok());
        for (place, &atom) in (0..).zip(&selection.atoms) {
            choices.atoms.keys(atom).iter().for_each(|&key| selection.with.push(key as usize, place));
        }
        selection
    }

    /// Frees about `size` atoms. Gives those that stay, and the others.
    pub fn draw(
        &mut self,
        kind: Kind,
        size: usize,
        choices: &Choices,
        incumbent: &Solution,
        random: &mut Random,
    ) -> [Vec<u32>; 2] {
        (self.is_free, self.freed) = (Buffer::filled(false, self.atoms.len()), 0);
        self.dropped = matches!(kind, Kind::Without).then(|| random.pick(&self.costs)).flatten();
        match kind {
            _ if size >= self.atoms.len() => self.is_free.fill(true),
            Kind::Scattered => self.free_least(size, |_| random.below(1 << 30) as i64),
            Kind::Values(sort, frees_others) => {
                self.free_values(sort, frees_others, size, choices, |_, _| random.below(1 << 30) as i64, 0)
            }
            Kind::Window(sort, frees_others) => {
                let centre = random.below(1 << 30);
                let distance = |key: Key, centre: Key| {
                    distance(key, centre, choices).map_or(i64::MAX, |distance| 2 * distance + i64::from(key < centre))
                };
                self.free_values(sort, frees_others, size, choices, distance, centre);
            }
            Kind::Nearby => {
                let centre = choices.atoms.keys(random.below(choices.atoms.lits.len()) as u32);
                // A box that is stretched along one column, and blind to another now and then.
                let scales: Vec<i64> = centre.iter().map(|_| [0, 2, 2, 2, 3, 4][random.below(6)]).collect();
                self.free_least(size, |atom| {
                    let columns = choices.atoms.keys(atom).iter().zip(centre).zip(&scales);
                    let distances =
                        columns.filter_map(|((&key, &centre), scale)| Some(distance(key, centre, choices)? * scale));
                    distances.max().map_or(i64::MAX, |distance| 4 * distance + random.below(4) as i64)
                });
            }
            Kind::Period => {
                let value = |atom: u32| choices.vars[atom as usize].map(|var| incumbent.numbers[var.number()]);
                let centre =
                    random.pick(&self.atoms.iter().filter_map(|&atom| value(atom)).collect::<Vec<_>>()).unwrap_or(0);
                self.free_least(size, |atom| value(atom).map_or(i64::MAX, |value| (value - centre).abs()));
            }
            Kind::Linked(is_from_cost) => self.free_linked(is_from_cost, None, size, choices, random),
            Kind::Without => self.free_linked(true, self.dropped, size, choices, random),
        }
        let mut parts = [Vec::new(), Vec::new()];
        for (&atom, &is_free) in self.atoms.iter().zip(&self.is_free) {
            parts[usize::from(is_free)].push(atom);
        }
        parts
    }

    fn free_least(&mut self, size: usize, mut rank: impl FnMut(u32) -> i64) {
        let mut ranked: Vec<(i64, usize)> = self.atoms.iter().map(|&atom| rank(atom)).zip(0..).collect();
        ranked.select_nth_unstable(size).0.iter().for_each(|&(_, place)| self.is_free[place] = true);
    }

    fn free_key(&mut self, key: Key) {
        for &place in self.with.get(key as usize) {
            self.freed += usize::from(!std::mem::replace(&mut self.is_free[place as usize], true));
        }
    }

    /// Frees keys of a sort in the order of their ranks, which may depend on the key that `centre` picks.
    fn free_values(
        &mut self,
        sort: Sort,
        frees_others: bool,
        size: usize,
        choices: &Choices,
        mut rank: impl FnMut(Key, Key) -> i64,
        centre: usize,
    ) {
        let has_sort = |key: &Key| choices.keys[*key as usize].0 == sort;
        let mut keys: Vec<Key> = (0..self.with.len() as Key)
            .filter(|key| has_sort(key) && !self.with.get(*key as usize).is_empty())
            .collect();
        let Some(&centre) = keys.get(centre % keys.len().max(1)) else { return };
        keys.sort_by_cached_key(|&key| rank(key, centre));
        for key in keys {
            if self.freed < size {
                self.free_key(key);
            }
        }
        for (place, &atom) in self.atoms.iter().enumerate().filter(|_| frees_others) {
            self.is_free[place] |= !choices.atoms.keys(atom).iter().any(has_sort);
        }
    }

    fn free_linked(
        &mut self,
        is_from_cost: bool,
        start: Option<u32>,
        size: usize,
        choices: &Choices,
        random: &mut Random,
    ) {
        let mut reached: Vec<Key> = Vec::new();
        for step in 0..8 * size + 16 {
            if self.freed >= size {
                break;
            }
            // Now and then it starts anew, so that far parts can trade.
            let from = random.pick(&reached).filter(|_| random.below(size / 2 + 4) > 0 || step < 4);
            let cost = start
                .or_else(|| random.pick(&self.costs))
                .filter(|_| is_from_cost)
                .map(|cost| choices.costs.keys(cost));
            let keys = match from.map(|key| (self.with.get(key as usize), choices.facts_with.get(key as usize))) {
                Some((atoms, facts)) if atoms.is_empty() || !facts.is_empty() && random.below(2) == 0 => {
                    random.pick(facts).map_or(&[][..], |fact| choices.facts.keys(fact))
                }
                Some((atoms, _)) => {
                    random.pick(atoms).map_or(&[][..], |place| choices.atoms.keys(self.atoms[place as usize]))
                }
                None => cost.unwrap_or_else(|| choices.atoms.keys(self.atoms[random.below(self.atoms.len())])),
            };
            // A key that a large part has in common relates nothing.
            for &key in keys {
                if self.with.get(key as usize).len() <= size / 2 + 1
                    && choices.facts_with.get(key as usize).len() <= choices.facts.lits.len() / 8 + 8
                {
                    reached.extend((!reached[reached.len().saturating_sub(64)..].contains(&key)).then_some(key));
                    self.free_key(key);
                }
            }
        }
    }
}

fn distance(one: Key, other: Key, choices: &Choices) -> Option<i64> {
    Some((choices.keys[one as usize].1? - choices.keys[other as usize].1?).abs())
}
