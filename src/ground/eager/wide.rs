//! Atoms that are defined by many alternatives, in fewer clauses that propagate more.
//!
//! Two shapes are common. "One of the worse ranks" is, for each rank, the definition of the next with one more
//! alternative, and is written as just that. "Any value but these few" covers most of a group of which exactly one is
//! true, and is written as none of the few.

use rustc_hash::FxHashMap;

use crate::base::{Buffer, Growable, Lit, mix, reserve};
use crate::cdcl::Cdcl;
use crate::engine::{Engine, Groups};

/// A link that lacks no more members of a group than this is the top of its chain.
const MOST_LEFT_OUT: usize = 4;

/// A literal that is true exactly if one of some alternatives is.
struct Definition {
    lit: Lit,
    /// Where the alternatives lie. They are sorted.
    start: usize,
    end: usize,
}

#[derive(Default)]
pub(super) struct WideDefinitions {
    definitions: Buffer<Definition>,
    alternatives: Buffer<Lit>,
    /// By the sum of the hashes of their alternatives.
    by_hash: FxHashMap<u64, u32>,
}

fn hash(lits: &[Lit]) -> u64 {
    lits.iter().fold(0, |sum, lit| sum.wrapping_add(mix(lit.0.into())))
}

impl WideDefinitions {
    pub fn add(&mut self, lit: Lit, mut alternatives: Vec<Lit>) {
        alternatives.sort_unstable();
        alternatives.dedup();
        reserve(&mut self.by_hash, 1);
        self.by_hash.insert(hash(&alternatives), self.definitions.len() as u32);
        let start = self.alternatives.len();
        self.alternatives.extend_from_slice(&alternatives);
        self.definitions.push(Definition { lit, start, end: self.alternatives.len() });
    }

    pub fn len(&self) -> usize {
        self.definitions.len()
    }

    pub fn alternatives(&self, number: usize) -> &[Lit] {
        &self.alternatives[self.definitions[number].start..self.definitions[number].end]
    }

    /// Tells the groups of a definition that is known to hold. Only on level 0.
    pub fn note_if_true(&self, number: usize, engine: &mut Engine) {
        if engine.cdcl.trail.is_true(self.definitions[number].lit) {
            engine.groups.add_at_least_one(self.alternatives(number).iter().copied());
        }
    }

    /// Adds the clauses of a definition. Only on level 0.
    pub fn define(&self, number: usize, engine: &mut Engine) {
        let (lit, all) = (self.definitions[number].lit, self.alternatives(number));
        engine.state(|problem| problem.gates.push([lit].iter().chain(all).map(|&lit| !lit)));
        let Engine { cdcl, groups, .. } = engine;
        let mut alternatives = match self.extension(all) {
            // One that holds may be what makes a group exact, so it must not rest on that.
            _ if cdcl.trail.is_true(lit) => all.into(),
            Some(shorter) => {
                add_exclusion(lit, all, shorter, groups, cdcl);
                shorter.into()
            }
            None => complemented(all, engine),
        };
        let cdcl = &mut engine.cdcl;
        alternatives.iter().for_each(|&alternative| cdcl.add_clause(&[!alternative, lit]));
        alternatives.push(!lit);
        cdcl.add_clause(&alternatives);
    }

    /// One of the alternatives, and the literal that is defined by just the others.
    fn extension(&self, all: &[Lit]) -> Option<[Lit; 2]> {
        let whole = hash(all);
        all.iter().find_map(|&last| {
            let other = *self.by_hash.get(&whole.wrapping_sub(hash(&[last])))? as usize;
            all.iter()
                .filter(|&&lit| lit != last)
                .eq(self.alternatives(other))
                .then(|| [last, self.definitions[other].lit])
        })
    }

    pub fn memory(&self) -> usize {
        self.definitions.memory() + self.alternatives.memory() + self.by_hash.memory()
    }
}

/// Adds what follows for a link of a chain if its alternatives exclude each other. The chain then narrows from both ends,
/// as the bounds of a number do.
fn add_exclusion(lit: Lit, all: &[Lit], [last, shorter]: [Lit; 2], groups: &Groups, cdcl: &mut Cdcl) {
    for &group in groups.of(last).iter().filter(|group| all.iter().all(|&lit| groups.of(lit).contains(group))) {
        cdcl.add_clause(&[!last, !shorter]);
        let members = groups.members(group);
        if groups.is_exact(group) && members.len() <= all.len() + MOST_LEFT_OUT {
            let others = members.iter().copied().filter(|member| all.binary_search(member).is_err());
            cdcl.add_clause(&others.chain([lit]).collect::<Vec<_>>());
        }
    }
}

/// The same disjunction, with one literal for those that make up most of an exact group.
fn complemented(all: &[Lit], engine: &mut Engine) -> Vec<Lit> {
    let groups = &engine.groups;
    let exact = |lit: Lit| groups.of(lit).iter().copied().find(|&group| groups.is_exact(group));
    let mut by_group: Vec<_> = all.iter().map(|&lit| (exact(lit), lit)).collect();
    by_group.sort_unstable();
    let mut alternatives = Vec::new();
    for same in by_group.chunk_by(|left, right| left.0 == right.0) {
        match same[0].0.map(|group| engine.groups.members(group)).filter(|members| 3 * same.len() > 2 * members.len()) {
            Some(members) => {
                let others: Vec<Lit> = members.iter().copied().filter(|lit| all.binary_search(lit).is_err()).collect();
                alternatives.push(!engine.any(others));
            }
            None => alternatives.extend(same.iter().map(|entry| entry.1)),
        }
    }
    alternatives
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::lits;
    use crate::propagate::allow_one;

    #[test]
    fn most_of_an_exact_group_follows_from_the_rest_being_false() {
        let (mut engine, mut wide) = (Engine::default(), WideDefinitions::default());
        let (values, [any, most]) = (lits::<6>(&mut engine.cdcl), lits(&mut engine.cdcl));
        allow_one(&values, &mut engine);
        engine.cdcl.add_clause(&[any]);
        wide.add(any, values.into());
        wide.add(most, values[1..].into());
        assert_eq!(wide.extension(&values), Some([values[0], most]));
        wide.note_if_true(0, &mut engine);
        engine.groups.find_exact(&engine.cdcl.trail);
        wide.define(1, &mut engine);
        engine.cdcl.decide(!values[0]);
        assert!(engine.propagate_units() && engine.cdcl.trail.is_true(most));
    }

    #[test]
    fn a_chain_over_an_exact_group_narrows_from_its_top() {
        let (mut engine, mut wide) = (Engine::default(), WideDefinitions::default());
        let (values, links) = (lits::<8>(&mut engine.cdcl), lits::<6>(&mut engine.cdcl));
        allow_one(&values, &mut engine);
        engine.cdcl.add_clause(&values);
        engine.groups.add_at_least_one(values.into_iter());
        engine.groups.find_exact(&engine.cdcl.trail);
        (0..6).for_each(|link| wide.add(links[link], values[link + 1..].into()));
        (0..6).for_each(|link| wide.define(link, &mut engine));
        values[..5].iter().for_each(|&value| engine.cdcl.decide(!value));
        assert!(
            engine.propagate_units()
                && engine.cdcl.trail.is_true(links[4])
                && engine.cdcl.trail.is_unassigned(links[5])
        );
    }
}
