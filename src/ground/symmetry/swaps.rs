//! The pairs of values that neither the rules nor the facts tell apart.

use rustc_hash::FxHashMap;

use super::sorts::{Leaf, Sort};
use super::uses::Uses;
use crate::base::{Buffer, mix, reserve};
use crate::store::{AtomRef, Database};
use crate::symbol::Symbol;

#[derive(Clone, Copy)]
pub(super) struct Swap {
    pub sort: Sort,
    /// In ascending order.
    pub values: [Symbol; 2],
}

impl Swap {
    pub fn leaves(self) -> [Leaf; 2] {
        self.values.map(|value| Leaf { sort: self.sort, value })
    }

    /// What it makes of an atom, if that has a row.
    pub fn image(self, atom: AtomRef, uses: &Uses, db: &Database) -> Option<AtomRef> {
        let replace = |leaf: Leaf| match self.leaves().iter().position(|&own| own == leaf) {
            Some(place) => self.values[1 - place],
            None => leaf.value,
        };
        let cell = |(sort, &value): (Sort, &Symbol)| uses.sorts.replaced(value, sort, &db.symbols, &replace);
        let cells = (uses.columns[atom.pred.index()]..).zip(db.args(atom)).map(cell).collect::<Option<Vec<_>>>()?;
        db.find(atom.pred, &cells)
    }
}

/// Visits the leaves of an atom's arguments, each with its column.
pub(super) fn each_leaf(atom: AtomRef, uses: &Uses, db: &Database, mut visit: impl FnMut(usize, Leaf)) {
    for (column, &value) in db.args(atom).iter().enumerate() {
        let sort = uses.columns[atom.pred.index()] + column;
        uses.sorts.each_leaf(value, sort, &db.symbols, &mut |leaf| visit(column, leaf));
    }
}

/// The facts that a leaf is in, and a hash of those that no swap within its sort changes.
#[derive(Default)]
struct Mentions {
    facts: Buffer<AtomRef>,
    hash: u64,
}

/// Swaps among the leaves of these atoms. The values of a family are linked in ascending order, which generates all its
/// permutations.
pub(super) fn find_swaps(atoms: &[AtomRef], uses: &Uses, db: &Database) -> Vec<Swap> {
    let mut mentions = FxHashMap::<Leaf, Mentions>::default();
    for &atom in atoms {
        each_leaf(atom, uses, db, |_, leaf| {
            if uses.sorts.zone(leaf, &db.symbols).is_some() {
                reserve(&mut mentions, 1);
                mentions.entry(leaf).or_default();
            }
        });
    }
    let mut leaves = Vec::new();
    for &pred in uses.inputs.iter().filter(|_| !mentions.is_empty()).collect::<Vec<_>>() {
        for fact in (0..db.relation(pred).rows.len()).map(|row| AtomRef { pred, row }) {
            leaves.clear();
            each_leaf(fact, uses, db, |column, leaf| leaves.push((column, leaf)));
            for &(column, leaf) in &leaves {
                let Some(own) = mentions.get_mut(&leaf) else { continue };
                let is_moved =
                    |column: usize| leaves.iter().any(|other| other.0 == column && other.1.sort == leaf.sort);
                let others = db.args(fact).iter().enumerate().filter(|cell| !is_moved(cell.0));
                let place = mix(u64::from(pred.0) << 32 | column as u64);
                own.hash = own.hash.wrapping_add(others.fold(place, |hash, cell| mix(hash ^ u64::from(cell.1.bits()))));
                own.facts.push(fact);
            }
        }
    }

    let kind = |leaf: &Leaf| (leaf.sort, uses.sorts.zone(*leaf, &db.symbols), mentions[leaf].hash);
    let mut leaves: Buffer<_> = mentions.keys().map(|leaf| (kind(leaf), leaf.value)).collect();
    leaves.sort_unstable_by(|one, other| one.0.cmp(&other.0).then_with(|| db.symbols.compare(one.1, other.1)));
    let keeps_facts = |swap: &Swap| {
        let mut facts = swap.leaves().into_iter().flat_map(|leaf| mentions[&leaf].facts.iter());
        facts.all(|&fact| swap.image(fact, uses, db).is_some())
    };
    let alike = leaves.windows(2).filter(|pair| pair[0].0 == pair[1].0);
    alike.map(|pair| Swap { sort: pair[0].0.0, values: [pair[0].1, pair[1].1] }).filter(keeps_facts).collect()
}
