//! Clauses that only the leader of each family of answer sets satisfies.
//!
//! The guessed atoms are put in one order, in which each swap must not make an answer set greater. The encoding of that is
//! by Devriendt, Bogaerts, Bruynooghe and Denecker.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::sorts::Leaf;
use super::swaps::{Swap, each_leaf, find_swaps};
use super::uses::Uses;
use crate::base::{Buffer, Lit, mix, reserve};
use crate::cdcl::Cdcl;
use crate::ground::guessed::guessed_preds;
use crate::program::{Compiled, PredId, Role};
use crate::store::{AtomRef, Database, Status};

/// Gives a guard under which some answer set is left of each family, unless no two are alike or the program is too large
/// to read at one go. No rule may be lazy.
pub(crate) fn break_symmetries(program: &Compiled, db: &Database, cdcl: &mut Cdcl) -> Option<Lit> {
    let rows: usize = db.relations.iter().map(|relation| relation.rows.len() as usize).sum();
    let size = rows + program.rules.iter().map(|rule| 1 + rule.slots + rule.body.atoms().count()).sum::<usize>();
    if size > cdcl.tuning.largest_symmetric_program {
        return None;
    }
    cdcl.add_work(size as u64);
    let is_plain = |&pred: &PredId| {
        matches!(program.pred(pred).role, Role::User(_))
            && !program.is_symbolic(pred)
            && db.relation(pred).status == Status::Closed
    };
    let rows_of = |pred: PredId| (0..db.relation(pred).rows.len()).map(move |row| AtomRef { pred, row });
    let mut atoms: Buffer<AtomRef> =
        guessed_preds(program, db).into_iter().filter(is_plain).flat_map(rows_of).collect();
    let uses = Uses::new(program, db);
    let swaps = find_swaps(&atoms, &uses, db);
    if swaps.is_empty() {
        return None;
    }
    sort_by_activity(&mut atoms, &swaps, &uses, db, cdcl);

    let (mut ranks, mut moved) = (FxHashMap::default(), FxHashMap::<Leaf, Buffer<usize>>::default());
    reserve(&mut ranks, atoms.len());
    reserve(&mut moved, 2 * swaps.len());
    moved.extend(swaps.iter().flat_map(|swap| swap.leaves()).map(|leaf| (leaf, Buffer::default())));
    for (rank, &atom) in atoms.iter().enumerate() {
        ranks.insert(atom, rank);
        each_leaf(atom, &uses, db, |_, leaf| moved.get_mut(&leaf).into_iter().for_each(|ranks| ranks.push(rank)));
    }
    let guard = cdcl.new_auxiliary_var().lit(true);
    for swap in swaps {
        let mut own: Vec<usize> = swap.leaves().iter().flat_map(|leaf| moved[leaf].iter().copied()).collect();
        own.sort_unstable();
        own.dedup();
        // An atom whose image has no row is false in every answer set, as that is.
        let pair = |rank: usize| {
            let image = swap.image(atoms[rank], &uses, db).filter(|image| ranks[image] > rank)?;
            Some([db.lit(atoms[rank]), db.lit(image)]).filter(|pair| pair[0] != pair[1])
        };
        require_no_less(own.into_iter().filter_map(pair).take(cdcl.tuning.longest_leader_comparison), guard, cdcl);
    }
    Some(guard)
}

/// Puts first the atoms whose orbits have been most active in conflicts, since the first are restricted most. Those of
/// an orbit stay together, like a matrix row by row.
fn sort_by_activity(atoms: &mut Buffer<AtomRef>, swaps: &[Swap], uses: &Uses, db: &Database, cdcl: &Cdcl) {
    let mut least = FxHashMap::default();
    reserve(&mut least, swaps.len());
    for [one, other] in swaps.iter().map(|swap| swap.leaves()) {
        least.insert(other, least.get(&one).copied().unwrap_or(one.value));
    }
    let orbit = |atom: AtomRef| {
        let mut hash = mix(atom.pred.0.into());
        let mut cells = db.args(atom).to_vec();
        each_leaf(atom, uses, db, |column, leaf| cells[column] = least.get(&leaf).copied().unwrap_or(leaf.value));
        cells.iter().for_each(|cell| hash = mix(hash ^ u64::from(cell.bits())));
        hash
    };
    let mut orbits: Buffer<(u64, AtomRef)> = atoms.iter().map(|&atom| (orbit(atom), atom)).collect();
    let mut activities = FxHashMap::<u64, f64>::default();
    reserve(&mut activities, orbits.len());
    for &(orbit, atom) in &orbits {
        *activities.entry(orbit).or_default() += f64::from(cdcl.order.activity(db.lit(atom).var()));
    }
    let by_arguments = |one: AtomRef, other: AtomRef| {
        let mut orders = db.args(one).iter().zip(db.args(other)).map(|(&one, &other)| db.symbols.compare(one, other));
        one.pred.cmp(&other.pred).then_with(|| orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal))
    };
    orbits.sort_unstable_by(|one, other| {
        let by_activity = activities[&other.0].total_cmp(&activities[&one.0]);
        by_activity.then(one.0.cmp(&other.0)).then_with(|| by_arguments(one.1, other.1))
    });
    *atoms = orbits.iter().map(|entry| entry.1).collect();
}

/// Under the guard, the first pair whose literals differ must have its first one true.
fn require_no_less(pairs: impl Iterator<Item = [Lit; 2]>, guard: Lit, cdcl: &mut Cdcl) {
    let mut pairs = pairs.collect::<Vec<_>>().into_iter().peekable();
    let mut is_tied = guard;
    while let Some([own, image]) = pairs.next() {
        cdcl.add_clause(&[!is_tied, own, !image]);
        if pairs.peek().is_some() {
            let is_still_tied = cdcl.new_auxiliary_var().lit(true);
            cdcl.add_clause(&[!is_tied, own, is_still_tied]);
            cdcl.add_clause(&[!is_tied, !image, is_still_tied]);
            is_tied = is_still_tied;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::lits;
    use crate::engine::{Engine, Outcome};

    #[test]
    fn exactly_the_words_that_are_no_less_than_their_images_are_left() {
        let mut engine = Engine::default();
        let [guard, bits @ ..]: [Lit; 7] = lits(&mut engine.cdcl);
        require_no_less((0..3).map(|place| [bits[place], bits[place + 3]]), guard, &mut engine.cdcl);
        for word in 0..64 {
            let values = bits.iter().rev().enumerate().map(|(place, bit)| bit.with(word >> place & 1 == 1));
            engine.backjump(0);
            let outcome = engine.run(&values.chain([guard]).collect::<Vec<_>>(), u64::MAX).unwrap();
            assert_eq!(outcome == Outcome::Model, word / 8 >= word % 8, "{word:06b}");
        }
    }
}
