//! More examples from few: the same instance, with its weights and prices drawn anew from those that it has.
//!
//! Among a thousand candidates, one has a cheap answer on three small instances by luck. The bootstrap (Efron, 1979)
//! tells luck from merit. Each thing takes all its numbers from one other thing of its sort, so that what goes together,
//! such as a weight and a profit or the distances from one town, stays together. An instance
//! without such numbers loses some of its edges instead.

use std::collections::{BTreeMap, BTreeSet};

use super::sorts::{Sort, Sorts};
use crate::base::mix;
use crate::{Program, Result, Term};

const ONE_DROPPED_IN: u64 = 5;

/// The facts of one predicate. Its keys are the arguments that are no quantities.
struct Listing {
    name: String,
    /// The argument and the sort of each key.
    keys: Vec<(usize, Sort)>,
    rows: Vec<Vec<Term>>,
}

impl Listing {
    fn fact(&self, row: &[Term]) -> Term {
        Term::function(&self.name, row.to_vec())
    }
}

/// Gives none if the program has no facts to vary.
pub(super) fn variant(program: &Program, sorts: &Sorts, seed: u64) -> Result<Option<Program>> {
    let (weighted, plain): (Vec<_>, Vec<_>) =
        listings(program, sorts).into_iter().partition(|listing| listing.keys.len() < listing.rows[0].len());
    let (old, new) = if weighted.is_empty() { (thinned(&plain, seed), Vec::new()) } else { redrawn(&weighted, seed) };
    (!old.is_empty()).then(|| program.with_other_facts(&old, &new)).transpose()
}

/// Some facts of the relations that are many-to-many, which a thing can lose without losing an attribute.
fn thinned(listings: &[Listing], mut state: u64) -> Vec<Term> {
    let mut dropped = Vec::new();
    for listing in listings {
        let repeats = |key: &(usize, Sort)| {
            listing.rows.iter().map(|row| &row[key.0]).collect::<BTreeSet<_>>().len() < listing.rows.len()
        };
        if !listing.keys.iter().all(repeats) {
            continue;
        }
        for row in &listing.rows {
            state = mix(state);
            if state.is_multiple_of(ONE_DROPPED_IN) {
                dropped.push(listing.fact(row));
            }
        }
    }
    dropped
}

/// The facts that change, and what they become.
fn redrawn(listings: &[Listing], mut state: u64) -> (Vec<Term>, Vec<Term>) {
    let mut things = BTreeMap::<Sort, BTreeSet<&Term>>::new();
    for listing in listings {
        for &(argument, sort) in &listing.keys {
            things.entry(sort).or_default().extend(listing.rows.iter().map(|row| &row[argument]));
        }
    }
    let mut donors = BTreeMap::new();
    for (&sort, things) in &things {
        let things = Vec::from_iter(things.iter().copied());
        for &thing in &things {
            state = mix(state);
            donors.insert((sort, thing), things[(state % things.len() as u64) as usize]);
        }
    }
    let (mut old, mut new) = (Vec::new(), Vec::new());
    for listing in listings {
        let by_key: BTreeMap<Vec<&Term>, &Vec<Term>> =
            listing.rows.iter().map(|row| (listing.keys.iter().map(|key| &row[key.0]).collect(), row)).collect();
        for row in listing.rows.iter().filter(|_| by_key.len() == listing.rows.len()) {
            let donor: Vec<&Term> =
                listing.keys.iter().map(|&(argument, sort)| donors[&(sort, &row[argument])]).collect();
            let mut drawn = by_key.get(&donor).copied().unwrap_or(row).clone();
            for &(argument, _) in &listing.keys {
                drawn[argument] = row[argument].clone();
            }
            if drawn != *row {
                old.push(listing.fact(row));
                new.push(listing.fact(&drawn));
            }
        }
    }
    (old, new)
}

fn listings(program: &Program, sorts: &Sorts) -> Vec<Listing> {
    let (syntax, mut found) = (program.syntax(), Vec::new());
    for (signature, cells) in syntax.facts.lists.iter().filter(|(signature, _)| !signature.functor.negated) {
        let (name, arity) = (syntax.symbols.text(signature.functor.name), signature.arity);
        let sort = |argument| Some((argument, sorts.of_place(&vec![((name.into(), arity), argument)])?));
        let Some(mut keys) = (0..arity).map(sort).collect::<Option<Vec<_>>>() else { continue };
        keys.retain(|&(_, sort)| !sorts.is_quantity(sort));
        if arity > 1 && !keys.is_empty() && !cells.is_empty() {
            let rows = cells.chunks(arity).map(|row| row.iter().map(|&cell| syntax.symbols.export(cell)).collect());
            found.push(Listing { name: name.to_owned(), keys, rows: rows.collect() });
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::super::outline::Outline;
    use super::*;
    use crate::{Options, Solver};

    #[test]
    fn a_thing_takes_all_its_numbers_from_one_other() {
        let mut program = Program::new();
        let facts: String = (1..=9).map(|item| format!("mass({item},{item}). worth({item},{}).", 10 * item)).collect();
        let rules = "{ in(I) } :- mass(I,_). :- #sum { M,I : in(I), mass(I,M) } > 0. :~ in(I), worth(I,W). [W,I]";
        program.add_text("test.lp", &(facts + rules)).unwrap();
        let sorts = Sorts::new(&Outline::new(program.syntax()));
        let drawn = variant(&program, &sorts, 1).unwrap().unwrap();
        let model = Solver::new(&drawn, &Options::new()).unwrap().solve().unwrap().unwrap();
        let numbers = |name| -> BTreeMap<i64, i64> {
            let number = |atom: &Term, argument: usize| atom.arguments()[argument].as_integer().unwrap();
            model.atoms_of(name, 2).iter().map(|atom| (number(atom, 0), number(atom, 1))).collect()
        };
        let (masses, worths) = (numbers("mass"), numbers("worth"));
        assert_eq!((masses.len(), model.atoms_of("mass", 2).len()), (9, 9));
        assert!(masses.iter().all(|(item, mass)| worths[item] == 10 * mass));
        assert!(masses.iter().any(|(item, mass)| item != mass));
    }
}
