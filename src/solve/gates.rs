//! Literals that stand for conjunctions and thresholds of other literals.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Search;
use super::lit::Lit;

/// Up to this many literals, "at most one" propagates faster as clauses than as a counter.
const MOST_PAIRED: usize = 10;

/// Remembers the literal of each conjunction, so that equal bodies share one.
#[derive(Default)]
pub(crate) struct Gates {
    conjunctions: FxHashMap<SmallVec<[Lit; 4]>, Lit>,
}

impl Gates {
    /// A literal that is true exactly if all of these are. Works on any level.
    pub fn all(&mut self, lits: impl IntoIterator<Item = Lit>, search: &mut Search) -> Lit {
        let mut lits: SmallVec<[Lit; 4]> = lits.into_iter().filter(|&lit| !search.trail.is_fixed(lit)).collect();
        lits.sort_unstable();
        lits.dedup();
        if lits.iter().any(|&lit| search.trail.is_fixed(!lit)) || lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Lit::FALSE;
        }
        match *lits {
            [] => Lit::TRUE,
            [only] => only,
            _ => *self.conjunctions.entry(lits).or_insert_with_key(|lits| {
                let gate = search.new_var().lit(true);
                search.define_all(gate, lits);
                gate
            }),
        }
    }

    /// A literal that is true exactly if one of these is.
    pub fn any(&mut self, lits: impl IntoIterator<Item = Lit>, search: &mut Search) -> Lit {
        !self.all(lits.into_iter().map(|lit| !lit), search)
    }

    pub fn memory(&self) -> usize {
        self.conjunctions.capacity() * 64
    }
}

/// A sum of weighted literals and a bound that it is to reach. All weights are positive, and no variable occurs twice.
pub(crate) struct Threshold {
    /// Heaviest first.
    terms: Vec<(Lit, i128)>,
    bound: i128,
}

impl Threshold {
    /// Normalises a sum with weights of either sign.
    fn new(terms: impl IntoIterator<Item = (Lit, i128)>, mut bound: i128, search: &Search) -> Self {
        let mut by_var = Vec::new();
        for (lit, weight) in terms {
            if search.trail.is_true(lit) || search.trail.is_unassigned(lit) && !lit.is_positive() {
                bound -= weight;
            }
            if search.trail.is_unassigned(lit) {
                by_var.push((lit.var(), if lit.is_positive() { weight } else { -weight }));
            }
        }
        by_var.sort_unstable();
        let mut terms = Vec::new();
        for same in by_var.chunk_by(|left, right| left.0 == right.0) {
            let weight: i128 = same.iter().map(|term| term.1).sum();
            bound -= weight.min(0);
            terms.extend((weight != 0).then_some((same[0].0.lit(weight > 0), weight.abs())));
        }
        terms.iter_mut().for_each(|term| term.1 = term.1.min(bound.max(1)));
        terms.sort_by_key(|term| -term.1);
        Self { terms, bound }
    }

    fn total(&self) -> i128 {
        self.terms.iter().map(|term| term.1).sum()
    }

    /// Makes the threshold hold whenever the condition does.
    fn require_if(&self, condition: Lit, search: &mut Search) {
        let (lits, total) = (self.terms.iter().map(|term| term.0), self.total());
        let lightest = self.terms.last().map_or(0, |term| term.1);
        if self.bound <= 0 || search.trail.is_false(condition) {
        } else if total < self.bound {
            search.add_clause(&[!condition]);
        } else if lightest >= self.bound {
            search.add_clause(&lits.chain([!condition]).collect::<Vec<_>>());
        } else if total - lightest < self.bound {
            lits.for_each(|lit| search.add_clause(&[!condition, lit]));
        } else if self.terms.len() <= MOST_PAIRED
            && total - 2 * lightest < self.bound
            && total - self.terms[0].1 >= self.bound
        {
            // Any one literal may be false, but no two.
            for (place, &(lit, _)) in self.terms.iter().enumerate() {
                self.terms[..place].iter().for_each(|other| search.add_clause(&[!condition, lit, other.0]));
            }
        } else {
            let all = Self::new(self.terms.iter().copied().chain([(!condition, self.bound)]), self.bound, search);
            search.add_linear(&all.terms, all.total() - all.bound);
        }
    }
}

impl Search {
    /// Makes the gate equivalent to the conjunction of the literals.
    pub fn define_all(&mut self, gate: Lit, lits: &[Lit]) {
        lits.iter().for_each(|&lit| self.add_clause(&[!gate, lit]));
        self.add_clause(&lits.iter().map(|&lit| !lit).chain([gate]).collect::<SmallVec<[Lit; 8]>>());
    }

    /// Allows at most one of the literals to be true. Only on level 0.
    pub fn allow_one(&mut self, lits: &[Lit]) {
        Threshold::new(lits.iter().map(|&lit| (lit, -1)), -1, self).require_if(Lit::TRUE, self);
    }

    /// Makes the gate true exactly if the weights of the true literals reach the bound. Only on level 0, and only if
    /// the magnitudes of the weights add up to 64 bits.
    pub fn define_threshold(&mut self, gate: Lit, terms: &[(Lit, i128)], bound: i128) {
        Threshold::new(terms.iter().copied(), bound, self).require_if(gate, self);
        Threshold::new(terms.iter().map(|&(lit, weight)| (lit, -weight)), 1 - bound, self).require_if(!gate, self);
    }
}
