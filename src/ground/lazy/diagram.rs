//! A monotone aggregate as a decision diagram of gates (Eén and Sörensson). Unlike a linear constraint, it can be added
//! on any level.

use rustc_hash::FxHashMap;

use crate::base::Lit;
use crate::cdcl::Cdcl;

const MOST_NODES: usize = 4096;

/// A literal that is true exactly if the true terms make the aggregate hold, unless that takes too many gates.
///
/// `add` gives the value with one more term, if there is one. Once a value `holds`, all that follow from it must.
pub(super) fn diagram<Value: Copy + Eq + std::hash::Hash, Weight: Copy>(
    terms: &[(Lit, Weight)],
    empty: Value,
    add: impl Fn(Value, Weight) -> Option<Value>,
    holds: impl Fn(Value) -> bool,
    cdcl: &mut Cdcl,
) -> Option<Lit> {
    if holds(empty) {
        return Some(Lit::TRUE);
    }
    let (enough, partial): (Vec<_>, Vec<_>) = terms.iter().partition(|term| add(empty, term.1).is_some_and(&holds));
    // The values that do not hold, and how many of them can be reached before each term.
    let (mut values, mut places, mut widths) = (vec![empty], FxHashMap::from_iter([(empty, 0)]), Vec::new());
    let mut nodes = 0;
    for &&(_, weight) in &partial {
        widths.push(values.len());
        nodes = Some(nodes + values.len()).filter(|&nodes| nodes <= MOST_NODES)?;
        for place in 0..values.len() {
            let next = add(values[place], weight)?;
            if !holds(next) && !places.contains_key(&next) {
                places.insert(next, values.len());
                values.push(next);
            }
        }
    }
    // For each value: whether the terms from here on make it hold.
    let mut gates = vec![Lit::FALSE; values.len()];
    for (&&(lit, weight), width) in partial.iter().zip(widths).rev() {
        let gate = |place: usize| {
            let with = places.get(&add(values[place], weight)?).map_or(Lit::TRUE, |&next| gates[next]);
            let taken = cdcl.all([lit, with]);
            Some(cdcl.any([gates[place], taken]))
        };
        gates = (0..width).map(gate).collect::<Option<_>>()?;
    }
    Some(cdcl.any(enough.iter().map(|term| term.0).chain([gates[0]])))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::{NoTheory, lits};

    #[test]
    fn the_gate_follows_every_assignment() {
        for bound in 0..14 {
            let mut cdcl = Cdcl::default();
            let terms: Vec<_> = lits::<5>(&mut cdcl).into_iter().zip([3, 1, 0, 5, 3]).collect();
            let gate = diagram(&terms, 0, |sum, weight| Some(sum + weight), |sum| sum >= bound, &mut cdcl).unwrap();
            for bits in 0..32 {
                let is_set = |place: usize| bits >> place & 1 == 1;
                (0..5).for_each(|place| cdcl.decide(terms[place].0.with(is_set(place))));
                let sum: i32 = (0..5).filter(|&place| is_set(place)).map(|place| terms[place].1).sum();
                assert!(cdcl.propagate_units(&mut NoTheory) && cdcl.trail.is_true(gate.with(sum >= bound)));
                cdcl.backjump(0, &mut NoTheory);
            }
        }
    }

    #[test]
    fn a_wide_diagram_is_given_up() {
        let mut cdcl = Cdcl::default();
        let terms: Vec<_> = lits::<20>(&mut cdcl).into_iter().zip((0..).map(|bit| 1 << bit)).collect();
        assert_eq!(diagram(&terms, 0, |sum, weight| Some(sum + weight), |sum| sum >= 1 << 20, &mut cdcl), None);
    }
}
