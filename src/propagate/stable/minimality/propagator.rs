//! Checking the components one after the other, a little at a time.

use super::component::Component;
use super::shrinking::Shrinking;
use super::tester::Tester;
use crate::base::{Growable, Headroom, Lit, reserve};
use crate::cdcl::{Cdcl, Trail};
use crate::engine::{Context, Outcome, Propagator, Verdict};
use crate::error::Result;

/// The work of a tester before the caller gets to look at its limits.
const STRETCH: u64 = 2048;

pub(crate) struct Minimality {
    components: Vec<Component>,
    /// The component that is being checked, and the assumptions of its tester.
    running: Option<(usize, Vec<Lit>)>,
    testers: Vec<Tester>,
    room: Headroom,
    /// How many components have been shrunk, the one that is being so, and the values that they have come to.
    shrunk: usize,
    shrinking: Option<Shrinking>,
    suggestion: Vec<Lit>,
}

impl Minimality {
    /// Begins to check the first component from this place on that needs it.
    fn start(&mut self, from: usize, model: &Trail) -> Option<(usize, Vec<Lit>)> {
        let is_known = |&place: &usize| self.testers.get(place).is_some_and(|tester| tester.accepts(model));
        let place = (from..self.components.len()).find(|place| !is_known(place))?;
        self.prepare(place, model);
        Some((place, self.testers[place].assume(model)))
    }

    /// Makes the tester of a component, if those before it have theirs.
    fn prepare(&mut self, place: usize, model: &Trail) {
        if self.testers.len() == place {
            self.room.allocate(size_of::<Tester>() + 4 * self.components[place].memory);
            reserve(&mut self.testers, 1);
            self.testers.push(Tester::new(&self.components[place], model));
        }
    }

    /// There must be at least one component.
    pub fn new(components: Vec<Component>) -> Self {
        Self {
            components,
            running: None,
            testers: Vec::new(),
            room: Headroom::default(),
            shrunk: 0,
            shrinking: None,
            suggestion: Vec::new(),
        }
    }
}

impl Propagator for Minimality {
    fn undo(&mut self, _: &Trail) {
        self.running = None;
    }

    /// Works for a short while only, so that the caller can look at its limits.
    fn check(&mut self, context: &mut Context) -> Result<Verdict> {
        let cdcl = &mut *context.cdcl;
        let Some((place, assumptions)) = self.running.take().or_else(|| self.start(0, &cdcl.trail)) else {
            return Ok(Verdict::Accepted);
        };
        let engine = &mut self.testers[place].engine;
        let before = engine.cdcl.work();
        let outcome = engine.run(&assumptions, STRETCH)?;
        cdcl.add_work(engine.cdcl.work() - before);
        match outcome {
            Outcome::Open => self.running = Some((place, assumptions)),
            Outcome::Refuted(clause) => {
                self.testers[place].remember(&clause);
                self.running = self.start(place + 1, &cdcl.trail);
                if self.running.is_none() {
                    return Ok(Verdict::Accepted);
                }
            }
            Outcome::Model => {
                let clause = self.components[place].refute(&cdcl.trail, |atom| self.testers[place].keeps(atom));
                cdcl.add_learned(&clause, 3);
            }
        }
        Ok(Verdict::Withheld)
    }

    fn suggest(&mut self, cdcl: &mut Cdcl, work: u64) -> Result<Vec<Lit>> {
        let end = cdcl.work() + work;
        while self.shrunk < self.components.len() {
            if cdcl.work() >= end {
                return Ok(Vec::new());
            }
            self.prepare(self.shrunk, &cdcl.trail);
            let (component, tester) = (&self.components[self.shrunk], &mut self.testers[self.shrunk]);
            let shrinking = self.shrinking.get_or_insert_with(|| Shrinking::new(component, &cdcl.trail));
            if shrinking.advance(component, tester, cdcl, end - cdcl.work())? {
                reserve(&mut self.suggestion, component.atoms.len());
                self.suggestion.extend(shrinking.values(component));
                (self.shrunk, self.shrinking) = (self.shrunk + 1, None);
            }
        }
        Ok(std::mem::take(&mut self.suggestion))
    }

    fn memory(&self) -> usize {
        let tester = self.testers.iter().map(|tester| tester.engine.memory()).sum::<usize>();
        tester + self.suggestion.memory() + self.components.iter().map(|component| component.memory).sum::<usize>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::lits;
    use crate::engine::Engine;
    use crate::propagate::stable::minimality::component::{Member, Reduct};

    /// `a; b.  a :- b.  b :- a, linked.`
    #[test]
    fn a_head_cycle_is_minimal_only_while_it_is_closed() {
        for (is_linked, expected) in [(true, Verdict::Accepted), (false, Verdict::Withheld)] {
            let (mut cdcl, mut component) = (Cdcl::default(), Component::default());
            let [a, b, linked] = lits(&mut cdcl);
            let rule = |body, inner: &[usize], others: &[Member]| Reduct::Rule {
                body,
                inner: inner.into(),
                others: others.into(),
            };
            component.add(a, vec![rule(Lit::TRUE, &[], &[(b, Some(1))]), rule(b, &[1], &[])], false);
            component.add(b, vec![rule(Lit::TRUE, &[], &[(a, Some(0))]), rule(linked, &[0], &[])], false);
            [a, b, linked.with(is_linked)].into_iter().for_each(|lit| cdcl.decide(lit));
            let mut engine = Engine { cdcl, ..Engine::default() };
            engine.propagators.add(Minimality::new(vec![component]));
            assert_eq!(engine.check().unwrap(), expected);
            assert_eq!(engine.cdcl.trail.conflict().is_none(), is_linked);
        }
    }
}
