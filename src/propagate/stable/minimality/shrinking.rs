//! A minimal model of one component, found from above: all atoms are true at first, and the tester drops some until it
//! cannot.
//!
//! Without negation and constraints that is an answer set, and the main search may take far longer to find as much as
//! a supported model. Otherwise it is only a guess, since every body is taken to hold outside the component.

use rustc_hash::FxHashMap;

use super::component::{Component, Reduct};
use super::tester::Tester;
use crate::base::{Buffer, Lit, Var, reserve};
use crate::cdcl::{Cdcl, Trail};
use crate::engine::Outcome;
use crate::error::Result;

pub(super) struct Shrinking {
    /// For each atom, whether the smallest model so far has it.
    holds: Buffer<bool>,
}

impl Shrinking {
    pub fn new(component: &Component, trail: &Trail) -> Self {
        Self { holds: component.atoms.iter().map(|atom| !trail.is_false(atom.lit)).collect() }
    }

    /// A true literal for each atom.
    pub fn values(&self, component: &Component) -> impl Iterator<Item = Lit> {
        component.atoms.iter().zip(&self.holds).map(|(atom, &holds)| atom.lit.with(holds))
    }

    fn assumptions(&self, component: &Component, tester: &Tester, trail: &Trail) -> Vec<Lit> {
        let bodies = component.atoms.iter().flat_map(|atom| &atom.reducts).filter_map(|reduct| match *reduct {
            Reduct::Rule { body, .. } => Some(body.with(!trail.is_false(body))),
            Reduct::Side { .. } => None,
        });
        let mut values = FxHashMap::<Var, bool>::default();
        reserve(&mut values, tester.inputs.len() + 1);
        values.extend(bodies.chain(self.values(component)).map(|lit| (lit.var(), lit.is_positive())));
        let value = |var: Var| values.get(&var).copied().unwrap_or_else(|| trail.is_true(var.lit(true)));
        tester.inputs.iter().map(|&(var, lit)| lit.with(value(var))).collect()
    }

    /// Looks for one smaller model, for about this much work. Tells whether there is none.
    pub fn advance(&mut self, component: &Component, tester: &mut Tester, cdcl: &mut Cdcl, work: u64) -> Result<bool> {
        debug_assert!(cdcl.trail.level() == 0);
        let (assumptions, before) = (self.assumptions(component, tester, &cdcl.trail), tester.engine.cdcl.work());
        tester.engine.backjump(0);
        // Assuming takes work too, which must not use up each call.
        let outcome = tester.engine.run(&assumptions, work + 4 * assumptions.len() as u64)?;
        cdcl.add_work(tester.engine.cdcl.work() - before + assumptions.len() as u64 + 1);
        let mut has_dropped = false;
        if outcome == Outcome::Model {
            for (_, holds) in self.holds.iter_mut().enumerate().filter(|atom| !tester.keeps(atom.0)) {
                has_dropped |= std::mem::take(holds);
            }
        }
        Ok(outcome != Outcome::Open && !has_dropped)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::lits;

    /// `a; b; c.  a :- b.  b :- a.  c :- a, linked.`
    #[test]
    fn it_ends_at_a_minimal_model() {
        for (is_linked, minimal) in
            [(true, &[[false, false, true]][..]), (false, &[[false, false, true], [true, true, false]])]
        {
            let (mut cdcl, mut component) = (Cdcl::default(), Component::default());
            let [a, b, c, linked] = lits(&mut cdcl);
            cdcl.add_clause(&[linked.with(is_linked)]);
            for (place, (body, inner)) in [(b, 1), (a, 0), (linked, 0)].into_iter().enumerate() {
                let others = (0..3).filter(|&other| other != place).map(|other| ([a, b, c][other], Some(other)));
                let chosen = Reduct::Rule { body: Lit::TRUE, inner: Vec::new(), others: others.collect() };
                let derived = Reduct::Rule { body, inner: vec![inner], others: Vec::new() };
                component.add([a, b, c][place], vec![chosen, derived], false);
            }
            let (mut tester, mut shrinking) =
                (Tester::new(&component, &cdcl.trail), Shrinking::new(&component, &cdcl.trail));
            assert!((0..3).any(|_| shrinking.advance(&component, &mut tester, &mut cdcl, 1000).unwrap()));
            assert!(minimal.iter().any(|model| model[..] == shrinking.holds[..]));
        }
    }
}
