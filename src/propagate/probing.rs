//! Learning by propagation alone, between two stretches of search.
//!
//! A literal whose propagation ends in a conflict is false for good (*failed literals*: Freeman). A learned clause is
//! shortened if denying some of its literals already ends in one (*vivification*: Piette, Hamadi and Saïs).

use super::engine::Engine;
use crate::error::Result;
use crate::store::{Lit, Var};

/// The conflicts before the first round.
const FIRST_CONFLICT: u64 = 1000;
/// A round takes this part of the work since the last. Probing gets more while it finds something.
const PROBING_PART: u64 = 40;
const VIVIFYING_PART: u64 = 15;
/// The first may also take about as long as it took to ground the clauses.
const FIRST_WORK_PER_CLAUSE: u64 = 10;
/// No round takes more, so that limits are noticed in time.
const MOST_WORK: u64 = 1 << 21;

/// The clauses are simplified once, when the search has taken this much work for each, unless they are too many to do at
/// one go.
const WORK_PER_SIMPLIFIED: u64 = 100;
const MOST_SIMPLIFIED: u64 = 200_000;

#[derive(Default)]
pub(crate) struct Probing {
    /// The literal that was probed last.
    last: u32,
    rounds: u64,
    has_simplified: bool,
    /// The conflicts and the work at the end of the last round.
    conflicts: u64,
    work: u64,
}

impl Probing {
    #[inline]
    pub fn is_due(&self, engine: &Engine, is_stressed: bool) -> bool {
        let pause = if is_stressed { self.rounds } else { FIRST_CONFLICT * (1 + self.rounds.isqrt()) };
        engine.cdcl.conflicts >= self.conflicts + pause
    }

    /// One round, on level 0. It may leave a conflict there.
    pub fn run(&mut self, engine: &mut Engine, is_stressed: bool) -> Result<()> {
        debug_assert!(engine.cdcl.trail.level() == 0 && engine.cdcl.is_quiet());
        let clauses = engine.nogoods().0;
        if !self.has_simplified
            && clauses <= MOST_SIMPLIFIED
            && (engine.cdcl.work() > WORK_PER_SIMPLIFIED * clauses || is_stressed)
        {
            self.has_simplified = true;
            engine.cdcl.simplify();
        }
        let (searched, phases) = (engine.cdcl.work() - self.work + 1000, engine.cdcl.order.phases());
        let advance = if self.rounds == 0 { FIRST_WORK_PER_CLAUSE * clauses } else { 0 };
        let outcome = self
            .probe(advance + searched / PROBING_PART, engine)
            .and_then(|()| vivify(searched / VIVIFYING_PART, engine));
        engine.backjump(0);
        engine.cdcl.order.restore_phases(&phases);
        (self.rounds, self.conflicts, self.work) = (self.rounds + 1, engine.cdcl.conflicts, engine.cdcl.work());
        outcome
    }

    fn probe(&mut self, work: u64, engine: &mut Engine) -> Result<()> {
        let (lits, began) = (2 * engine.cdcl.trail.vars() as u32, engine.cdcl.work());
        let (mut limit, mut left) = (began + work, lits);
        while left > 0 && engine.cdcl.work() < limit.min(began + MOST_WORK) && engine.propagate()? {
            (self.last, left) = ((self.last + 1) % lits, left - 1);
            let lit = Var(self.last / 2).lit(self.last.is_multiple_of(2));
            engine.cdcl.add_work(1);
            if engine.cdcl.trail.is_unassigned(lit) && engine.cdcl.order.is_decided(lit.var()) {
                engine.cdcl.decide(lit);
                let fails = !engine.propagate()?;
                engine.backjump(0);
                if fails {
                    engine.cdcl.add_clause(&[!lit]);
                    (limit, left) = (engine.cdcl.work() + work, lits);
                }
            }
        }
        Ok(())
    }
}

fn vivify(work: u64, engine: &mut Engine) -> Result<()> {
    let limit = engine.cdcl.work() + work.min(MOST_WORK);
    for clause in engine.cdcl.unvivified() {
        if engine.cdcl.work() >= limit || !engine.propagate()? {
            break;
        }
        let (lits, glue) = engine.cdcl.begin_vivifying(clause);
        let shorter = shortened(&lits, engine)?;
        engine.backjump(0);
        if let Some(shorter) = shorter.filter(|shorter| shorter.len() < lits.len()) {
            engine.cdcl.discard(clause);
            engine.cdcl.add_learned(&shorter, glue.min(shorter.len() as u32).max(1));
        }
    }
    Ok(())
}

/// A part of the clause that follows by propagation, unless the clause holds for good.
fn shortened(clause: &[Lit], engine: &mut Engine) -> Result<Option<Vec<Lit>>> {
    let mut denied = Vec::new();
    for &lit in clause {
        let (false_lits, implied) = if engine.cdcl.trail.is_fixed(lit) {
            return Ok(None);
        } else if engine.cdcl.trail.is_true(lit) {
            (vec![!lit], Some(lit))
        } else if engine.cdcl.trail.is_false(lit) {
            continue;
        } else {
            denied.push(lit);
            engine.cdcl.decide(!lit);
            if engine.propagate()? {
                continue;
            }
            (engine.cdcl.trail.conflict().unwrap_or_default().to_vec(), None)
        };
        let blamed = engine.blame(&false_lits).into_iter().map(|level| denied[level as usize - 1]);
        return Ok(Some(blamed.chain(implied).collect()));
    }
    Ok(Some(denied))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::lits;

    #[test]
    fn a_failed_literal_is_fixed_and_phases_stay() {
        let mut engine = Engine::default();
        let [a, b, c] = lits(&mut engine.cdcl);
        [[!a, b], [!a, !b], [b, c]].iter().for_each(|clause| engine.cdcl.add_clause(clause));
        assert!(engine.propagate().unwrap());
        Probing::default().run(&mut engine, false).unwrap();
        assert!(engine.cdcl.trail.is_fixed(!a) && engine.cdcl.trail.is_unassigned(b));
        assert!(!engine.cdcl.order.phases()[c.var().index()]);
    }

    #[test]
    fn a_clause_loses_the_literals_that_propagation_does_without() {
        let mut engine = Engine::default();
        let [a, b, c, d, e] = lits(&mut engine.cdcl);
        [[a, c, e], [a, c, !e]].iter().for_each(|clause| engine.cdcl.add_clause(clause));
        assert_eq!(shortened(&[a, b, c, d], &mut engine).unwrap(), Some(vec![c, a]));
    }
}
