//! Answer sets by brute force: the models that have no smaller model of their reduct, as Ferraris defines it.

use super::language::{AtomSet, Binding, Head, Literal, Rule, Sample};
use crate::support::spelled;

/// Every subset, from the set itself down to the empty one.
fn subsets(set: AtomSet) -> impl Iterator<Item = AtomSet> {
    std::iter::successors(Some(set), move |&subset| subset.checked_sub(1).map(|less| less & set))
}

impl Sample {
    pub fn answer_sets(&self) -> Vec<AtomSet> {
        let everything = self.atoms().iter().fold(0, |set, atom| set | atom.bit());
        let satisfies = |here, there| {
            self.rules.iter().all(|rule| {
                self.bindings(rule.variables).all(|binding| self.instance_holds(rule, binding, here, there))
            })
        };
        let is_stable = |&set: &AtomSet| satisfies(set, set) && !subsets(set).skip(1).any(|less| satisfies(less, set));
        subsets(everything).filter(is_stable).collect()
    }

    /// The sets in the form of [`crate::support::sorted`].
    pub fn spell(&self, sets: &[AtomSet]) -> Vec<String> {
        let atoms = self.atoms();
        let spell = |set: &AtomSet| {
            spelled(&atoms.iter().filter(|atom| atom.bit() & set != 0).map(|atom| atom.term()).collect::<Vec<_>>())
        };
        let mut texts: Vec<_> = sets.iter().map(spell).collect();
        texts.sort();
        texts
    }

    /// Whether `here` satisfies the reduct of the literals by `there`. Whatever is under `not` is judged by `there`.
    fn reduct_holds(&self, literals: &[Literal], binding: Binding, here: AtomSet, there: AtomSet) -> bool {
        literals.iter().all(|literal| {
            self.holds(literal, binding, &|_, _, atoms| atoms & there != 0)
                && (matches!(literal, Literal::Aggregate { not: true, .. })
                    || self.holds(literal, binding, &|not, _, atoms| atoms & if not { there } else { here } != 0))
        })
    }

    fn instance_holds(&self, rule: &Rule, binding: Binding, here: AtomSet, there: AtomSet) -> bool {
        if !self.reduct_holds(&rule.body, binding, here, there) {
            return true;
        }
        match &rule.head {
            Head::Disjunction(atoms) => atoms.iter().any(|atom| atom.ground(binding).bit() & here != 0),
            Head::Choice { elements, bounds } => {
                let chosen = |world| {
                    let mut offered = 0;
                    for (atom, condition) in elements {
                        for inner in self.extensions(binding) {
                            if self.reduct_holds(condition, inner, world, there) {
                                offered |= atom.ground(inner).bit();
                            }
                        }
                    }
                    offered & there
                };
                chosen(here) & !here == 0
                    && bounds.is_none_or(|(least, most)| (least..=most).contains(&chosen(there).count_ones()))
            }
        }
    }
}
