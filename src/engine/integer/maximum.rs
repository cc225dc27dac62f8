//! Cycles through the maximum of three or more values.
//!
//! Once it is decided which operand is the greatest, all is a difference, and a cycle is found at once. Literals for that
//! would slow every maximum down, so one gets them only when its bounds begin to creep.

use super::constraint::{Nonlinear, Operand};
use super::propagator::Integers;
use crate::base::{Lit, reserve};
use crate::cdcl::Cdcl;

impl Integers {
    /// Has the search decide next which operand of a maximum is the greatest. Works on any level.
    pub(crate) fn choose_operand(&mut self, number: u32, cdcl: &mut Cdcl) {
        let Nonlinear::Maximum(greatest, operands) = self.nonlinears[number as usize].0.clone() else { return };
        if !self.selectors.contains_key(&number) {
            let selectors: Vec<Lit> = operands.iter().map(|&operand| self.reaches(operand, greatest, cdcl)).collect();
            cdcl.add_clause(&selectors);
            reserve(&mut self.selectors, 1);
            self.selectors.insert(number, selectors);
        }
        for &selector in &self.selectors[&number] {
            cdcl.order.boost(selector.var(), 1.0);
            cdcl.order.set_phase(selector);
        }
    }

    /// Forgets the selectors that are not among the first so many Boolean variables. Theirs are the latest constraints.
    pub(in crate::engine) fn drop_selectors(&mut self, vars: usize) {
        self.selectors.retain(|_, selectors| selectors.iter().all(|selector| selector.var().index() < vars));
        while let Some(linear) = self.linears.pop_if(|linear| linear.condition.var().index() >= vars) {
            debug_assert!(!linear.is_queued);
            self.actions.pop(linear.condition.index());
            for term in self.terms.drain(linear.terms.start as usize..) {
                self.occurrences.pop(term.var.index());
            }
        }
        debug_assert!(self.linears.iter().all(|linear| linear.condition.var().index() < vars));
    }

    /// A literal that is true exactly if the operand is at least the greatest.
    fn reaches(&mut self, operand: Operand, greatest: Operand, cdcl: &mut Cdcl) -> Lit {
        debug_assert_ne!(operand.0.number(), greatest.0.number());
        let (lit, most) = (cdcl.new_var().lit(true), operand.1 - greatest.1);
        cdcl.order.make_optional(lit.var());
        self.add_linear(lit, [(greatest.0, 1), (!operand.0, 1)].into_iter(), most);
        self.add_linear(!lit, [(!greatest.0, 1), (operand.0, 1)].into_iter(), -most - 1);
        lit
    }
}

#[cfg(test)]
mod tests {
    use crate::base::Lit;
    use crate::engine::{Engine, Outcome};
    use crate::problem::Form;
    use crate::propagate::Encoder;

    /// Each of three values is below their maximum, unless the last is excused.
    #[test]
    fn a_cycle_through_a_maximum_takes_a_few_conflicts() {
        let (mut encoder, mut engine) = (Encoder::default(), Engine::default());
        let values = [(); 3].map(|()| Form::of(Encoder::new_var([0, 1 << 50], &mut engine).unwrap()));
        let greatest = encoder.maximum(values.to_vec(), &mut engine).unwrap();
        let is_strict = engine.cdcl.new_var().lit(true);
        for (value, condition) in values.iter().zip([Lit::TRUE, Lit::TRUE, is_strict]) {
            Encoder::require_if(condition, value.plus(-1, &greatest).shifted(1), &mut engine).unwrap();
        }
        assert_eq!(engine.run(&[is_strict], 100_000).unwrap(), Outcome::Refuted(vec![!is_strict]));
        assert!(engine.cdcl.conflicts < 10);
        engine.backjump(0);
        assert_eq!(engine.run(&[], 100_000).unwrap(), Outcome::Model);
    }
}
