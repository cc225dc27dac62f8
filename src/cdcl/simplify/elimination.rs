//! Bounded variable elimination: the clauses of a variable are replaced by their resolvents, if those are no more (Eén
//! and Biere).

use super::formula::{Formula, normalise};
use crate::base::{Lit, Var};

const MOST_OCCURRENCES: usize = 16;
const LONGEST_RESOLVENT: usize = 8;

/// Tells whether the variable is gone.
pub(in crate::cdcl) fn eliminate(var: Var, formula: &mut Formula) -> bool {
    let sides = [true, false].map(|value| formula.with(var.lit(value)));
    let numbers: Vec<u32> = sides.iter().cloned().flatten().map(|clause| clause.0).take(MOST_OCCURRENCES + 1).collect();
    if numbers.len() > MOST_OCCURRENCES {
        return false;
    }
    let mut resolvents = Vec::new();
    for (_, one) in sides[0].clone() {
        for (_, other) in sides[1].clone() {
            let mut resolvent: Vec<Lit> = one.iter().chain(other).copied().filter(|lit| lit.var() != var).collect();
            if !normalise(&mut resolvent) {
                continue;
            } else if resolvent.len() > LONGEST_RESOLVENT || resolvents.len() == numbers.len() {
                return false;
            }
            resolvents.push(resolvent);
        }
    }
    drop(sides);
    numbers.into_iter().for_each(|number| formula.remove(number));
    resolvents.iter_mut().for_each(|resolvent| formula.add(resolvent));
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_body_gives_way_to_its_literals() {
        let mut formula = Formula::of(&[&[-9, 1], &[-9, 2], &[9, -1, -2], &[-9, 3], &[-3, 9, 4]]);
        assert!(eliminate(Var(9), &mut formula));
        assert_eq!(formula.sorted(), Formula::of(&[&[-1, -2, 3], &[1, -3, 4], &[2, -3, 4]]).sorted());
    }

    #[test]
    fn a_variable_stays_if_its_resolvents_are_more() {
        let mut formula = Formula::of(&[&[9, 1], &[9, 2], &[9, 3], &[-9, 4], &[-9, 5], &[-9, 6]]);
        assert!(!eliminate(Var(9), &mut formula) && formula.all().count() == 6);
    }
}
