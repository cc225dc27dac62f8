//! Literals that imply each other through binary clauses are replaced by one of them (Aspvall, Plass and Tarjan).
//!
//! Each replaced variable stays tied to its representative by two clauses, since atoms and propagators may refer to it.

use super::formula::Formula;
use crate::base::{Buffer, Graph, Lit};

pub(in crate::cdcl) fn substitute_equivalents(formula: &mut Formula, vars: usize) {
    let mut graph = Graph::new(2 * vars);
    for clause in formula.all() {
        if let [one, other] = *clause {
            graph.add((!one).index(), other.index());
            graph.add((!other).index(), one.index());
        }
    }
    let mut images: Buffer<Lit> = (0..2 * vars as u32).map(Lit).collect();
    for members in graph.components().members() {
        let least = members.iter().min().copied().map_or(Lit::TRUE, Lit);
        members.iter().for_each(|&member| images[member as usize] = least);
    }
    let mut clause = Vec::new();
    for number in formula.numbers() {
        clause.clear();
        clause.extend(formula.get(number).into_iter().flatten().map(|lit| images[lit.index()]));
        if formula.get(number).is_some_and(|old| old != clause) {
            formula.remove(number);
            formula.add(&mut clause);
        }
    }
    // A literal that is equivalent to its negation has the same image, and gives two units that contradict each other.
    for (lit, &image) in (0..).map(Lit).zip(&images) {
        debug_assert!(images[(!lit).index()].var() == image.var());
        if image == images[(!lit).index()] {
            formula.add(&mut vec![lit]);
        }
        formula.add(&mut vec![!lit, image]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_of_implications_becomes_one_variable() {
        let mut formula = Formula::of(&[&[-1, 2], &[-2, -3], &[3, 1], &[2, 3, 4], &[-2, 3, 4]]);
        substitute_equivalents(&mut formula, 5);
        assert_eq!(formula.sorted(), Formula::of(&[&[-1, 4], &[-1, 2], &[1, -2], &[1, 3], &[-1, -3]]).sorted());
    }

    #[test]
    fn a_literal_that_equals_its_negation_is_a_contradiction() {
        let mut formula = Formula::of(&[&[-1, 2], &[-2, -1], &[1, 2], &[1, -2]]);
        substitute_equivalents(&mut formula, 3);
        assert!(Formula::of(&[&[1], &[-1]]).all().all(|unit| formula.sorted().contains(&unit)));
    }
}
