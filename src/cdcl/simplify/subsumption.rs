//! A clause that contains another is removed. One that does so but for one sign loses that literal (Eén and Biere).

use super::formula::Formula;
use crate::base::Lit;

/// A clause whose variables all have more occurrences is not compared with any.
const MOST_COMPARED: usize = 100;

#[derive(Debug, PartialEq)]
enum Overlap {
    None,
    All,
    /// All but this literal of the longer clause, whose negation the shorter has.
    AllBut(Lit),
}

/// Both must be in ascending order.
fn overlap(shorter: &[Lit], longer: &[Lit]) -> Overlap {
    let (mut rest, mut overlap) = (longer.iter(), Overlap::All);
    for &lit in shorter {
        match rest.find(|other| other.var() >= lit.var()) {
            Some(&other) if other == lit => {}
            Some(&other) if other == !lit && overlap == Overlap::All => overlap = Overlap::AllBut(other),
            _ => return Overlap::None,
        }
    }
    overlap
}

pub(in crate::cdcl) fn subsume(formula: &mut Formula) {
    let (mut number, mut found) = (0, Vec::new());
    while formula.numbers().contains(&number) {
        let (clause, occurrences) =
            (formula.get(number).unwrap_or_default(), |lit: Lit| formula.count(lit) + formula.count(!lit));
        if let Some(&rarest) =
            clause.iter().min_by_key(|&&lit| occurrences(lit)).filter(|&&lit| occurrences(lit) <= MOST_COMPARED)
        {
            let others = formula
                .with(rarest)
                .chain(formula.with(!rarest))
                .filter(|other| other.0 != number && other.1.len() >= clause.len());
            found.extend(
                others.map(|other| (other.0, overlap(clause, other.1))).filter(|other| other.1 != Overlap::None),
            );
        }
        for (other, overlap) in found.drain(..) {
            if let Overlap::AllBut(lost) = overlap {
                formula
                    .add(&mut formula.get(other).into_iter().flatten().copied().filter(|&lit| lit != lost).collect());
            }
            formula.remove(other);
        }
        number += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clauses_are_removed_and_shortened() {
        let mut formula = Formula::of(&[&[1, 2, 3], &[1, 2], &[1, 2], &[-1, 2, 4], &[-1, -2, 5], &[2, 4, 6]]);
        subsume(&mut formula);
        assert_eq!(formula.sorted(), Formula::of(&[&[1, 2], &[2, 4], &[-1, -2, 5]]).sorted());
    }
}
