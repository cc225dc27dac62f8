//! The engine searching on its own, without grounding, directives or checks: on another thread, or for a smaller model.

use super::solver::Engine;
use crate::base::Lit;
use crate::error::Result;

/// How a stretch of plain search ended.
#[derive(Debug, PartialEq)]
pub(crate) enum Outcome {
    Model,
    /// With a clause of negated assumptions.
    Refuted(Vec<Lit>),
    Open,
}

/// What is wanted before the next decision.
pub(crate) enum Steer {
    /// The branchers decide.
    Proceed,
    /// The literal is unassigned, and nothing has been decided so far but assumptions.
    Assume(Lit),
    /// Something has changed, so the question is to be asked again after propagation.
    Propagate,
    /// The search is to go back to this level.
    Retreat(u32),
    /// There is no further model, since this literal is false.
    Refuted(Lit),
}

/// Steers a search above its assumptions.
pub(crate) trait Pilot {
    /// Is asked before each decision, with propagation complete.
    fn steer(&mut self, _engine: &mut Engine) -> Steer {
        Steer::Proceed
    }

    /// The highest level that it has assumed, or 0. A restart keeps that.
    fn assumed(&self) -> u32 {
        0
    }

    /// Every Boolean variable has a value. Tells whether the search ends there.
    fn accept(&mut self, _engine: &mut Engine) -> bool {
        true
    }
}

struct Unsteered;

impl Pilot for Unsteered {}

impl Engine {
    /// Searches for about this much work.
    pub fn run(&mut self, assumptions: &[Lit], work: u64) -> Result<Outcome> {
        self.run_with(&mut Unsteered, assumptions, work)
    }

    /// The same with a pilot. What that refutes is not traced to the assumptions: the clause has them all.
    pub fn run_with(&mut self, pilot: &mut impl Pilot, assumptions: &[Lit], work: u64) -> Result<Outcome> {
        let limit = self.cdcl.work().saturating_add(work);
        while self.cdcl.work() < limit {
            self.cdcl.add_work(1);
            if !self.propagate()? {
                if self.cdcl.conflict_level() == Some(0) {
                    return Ok(Outcome::Refuted(Vec::new()));
                }
                self.resolve(|level| level);
            } else if let Some(&next) = assumptions.get(self.cdcl.trail.level() as usize) {
                if self.cdcl.trail.is_false(next) {
                    let blamed = self.blame(&[next]).into_iter().map(|level| !assumptions[level as usize - 1]);
                    return Ok(Outcome::Refuted(blamed.chain([!next]).collect()));
                }
                self.cdcl.decide(next);
            } else {
                match pilot.steer(self) {
                    Steer::Assume(lit) => self.cdcl.decide(lit),
                    Steer::Propagate => {}
                    Steer::Retreat(level) => self.backjump(level),
                    Steer::Refuted(_) => return Ok(Outcome::Refuted(assumptions.iter().map(|&lit| !lit).collect())),
                    Steer::Proceed if self.cdcl.restart_is_due() => {
                        self.backjump(pilot.assumed().max(assumptions.len() as u32));
                        self.cdcl.restarted();
                    }
                    Steer::Proceed if self.decide_next() || !pilot.accept(self) => {}
                    Steer::Proceed => return Ok(Outcome::Model),
                }
            }
        }
        Ok(Outcome::Open)
    }

    /// Tells whether there was a variable left.
    fn decide_next(&mut self) -> bool {
        let cdcl = &mut self.cdcl;
        cdcl.maintain();
        let Some(lit) = cdcl.order.active(&cdcl.trail).or_else(|| cdcl.order.idle(&cdcl.trail)) else { return false };
        cdcl.decide(lit);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::lits;

    #[test]
    fn a_refutation_names_only_the_assumptions_to_blame() {
        let mut engine = Engine::default();
        let [a, idle, b, c] = lits(&mut engine.cdcl);
        engine.cdcl.add_clause(&[!a, !b, c]);
        engine.cdcl.add_clause(&[!a, !b, !c]);
        assert_eq!(engine.run(&[a, idle, b], 1000).unwrap(), Outcome::Refuted(vec![!a, !b]));
        engine.backjump(0);
        assert_eq!(engine.run(&[b], 1000).unwrap(), Outcome::Model);
        assert!(engine.cdcl.trail.is_false(a));
    }
}
