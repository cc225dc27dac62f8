//! Learning by propagation alone, between two stretches of search.
//!
//! A literal whose propagation ends in a conflict is false for good (*failed literals*: Freeman). A learned clause is
//! shortened if denying some of its literals already ends in one (*vivification*: Piette, Hamadi and Saïs).
//! Until there is a model, the propagators also get time to suggest phases.

use super::solver::Engine;
use crate::base::{Lit, Var};
use crate::error::Result;

/// The most work that probing takes in a round.
const MOST_PROBING: u64 = 1 << 21;
/// The first may also take about as long as it took to ground the clauses.
const FIRST_WORK_PER_CLAUSE: u64 = 10;
/// The work between two looks at the limits.
const STRETCH: u64 = 1 << 16;
/// More clauses or bytes cannot be simplified between two looks at the limits.
const MOST_SIMPLIFIED: u64 = 40_000;
const MOST_BYTES: usize = 16 << 20;

#[derive(Default)]
pub(crate) struct Probing {
    /// The literal that was probed last.
    last: u32,
    rounds: u64,
    round: Option<Round>,
    /// Whether the clauses have been simplified, or are not to be.
    pub is_simple: bool,
    pub has_had_model: bool,
    /// The conflicts and the work at the end of the last round.
    conflicts: u64,
    work: u64,
}

struct Round {
    /// The work that probing may take without finding anything, and at which it ends: for now, and at the latest.
    patience: u64,
    probes_until: u64,
    deadline: u64,
    /// The literals that have not been probed since it last found something.
    left: u32,
    /// The work that is left for vivifying, and for suggestions.
    credit: u64,
    suggesting: u64,
}

impl Probing {
    #[inline]
    pub fn is_due(&self, engine: &Engine) -> bool {
        let pause = (engine.cdcl.tuning.conflicts_per_probing * (1 + self.rounds.isqrt())).max(self.rounds.min(1));
        engine.cdcl.conflicts >= self.conflicts + pause
    }

    /// Many easy requests do not make a hard one, so its conflicts count from here.
    pub fn begin_request(&mut self, engine: &Engine) {
        self.conflicts = engine.cdcl.conflicts;
    }

    /// One stretch of a round, on level 0. It may leave a conflict there.
    pub fn run(&mut self, engine: &mut Engine) -> Result<()> {
        debug_assert!(engine.cdcl.trail.level() == 0 && engine.cdcl.is_quiet());
        let mut round = self.round.take().unwrap_or_else(|| self.begin(engine));
        let (phases, end) = (engine.cdcl.order.phases(), engine.cdcl.work() + STRETCH);
        let outcome = self.probe(&mut round, end, engine).and_then(|()| vivify(&mut round.credit, end, engine));
        engine.backjump(0);
        engine.cdcl.order.restore_phases(&phases);
        let outcome = outcome.and_then(|()| take_suggestion(&mut round.suggesting, end, engine));
        if engine.cdcl.work() >= end {
            self.round = Some(round);
        } else {
            (self.rounds, self.conflicts, self.work) = (self.rounds + 1, engine.cdcl.conflicts, engine.cdcl.work());
        }
        outcome
    }

    fn begin(&mut self, engine: &mut Engine) -> Round {
        let (clauses, work) = (engine.nogoods().0, engine.cdcl.work());
        let is_small = clauses <= MOST_SIMPLIFIED && engine.cdcl.memory() <= MOST_BYTES;
        if !self.is_simple && is_small && work >= engine.cdcl.tuning.work_per_simplified_clause * clauses {
            self.is_simple = true;
            engine.cdcl.simplify();
        }
        engine.propagators.linears.unfold(&mut engine.cdcl);
        let searched = work - self.work + 1000;
        let patience = searched / engine.cdcl.tuning.probing_part
            + if self.rounds == 0 { FIRST_WORK_PER_CLAUSE * clauses } else { 0 };
        let (left, credit) = (2 * engine.cdcl.trail.vars() as u32, searched / engine.cdcl.tuning.vivifying_part);
        let suggesting = if self.has_had_model { 0 } else { searched / engine.cdcl.tuning.suggesting_part };
        Round { patience, probes_until: work + patience, deadline: work + MOST_PROBING, left, credit, suggesting }
    }

    fn probe(&mut self, round: &mut Round, end: u64, engine: &mut Engine) -> Result<()> {
        let lits = 2 * engine.cdcl.trail.vars() as u32;
        while round.left > 0
            && engine.cdcl.work() < round.probes_until.min(round.deadline).min(end)
            && engine.propagate()?
        {
            (self.last, round.left) = ((self.last + 1) % lits, round.left - 1);
            let lit = Var(self.last / 2).lit(self.last.is_multiple_of(2));
            engine.cdcl.add_work(1);
            if engine.cdcl.trail.is_unassigned(lit) && engine.cdcl.order.is_decided(lit.var()) {
                engine.cdcl.decide(lit);
                let fails = !engine.propagate()?;
                engine.backjump(0);
                if fails {
                    engine.cdcl.add_clause(&[!lit]);
                    (round.probes_until, round.left) = (engine.cdcl.work() + round.patience, lits);
                }
            }
        }
        Ok(())
    }
}

/// Makes the suggested values the phases, with all that follows from them up to the first conflict.
fn take_suggestion(credit: &mut u64, end: u64, engine: &mut Engine) -> Result<()> {
    let began = engine.cdcl.work();
    if *credit == 0 || began >= end || !engine.propagate()? {
        return Ok(());
    }
    let values = engine.propagators.suggest(&mut engine.cdcl, (end - began).min(*credit))?;
    *credit = credit.saturating_sub(engine.cdcl.work() - began);
    for &lit in &values {
        if engine.cdcl.trail.is_unassigned(lit) {
            engine.cdcl.decide(lit);
            if !engine.propagate()? {
                break;
            }
        }
    }
    let followed = engine.cdcl.trail.lits()[engine.cdcl.trail.end_of(0)..].to_vec();
    engine.backjump(0);
    followed.into_iter().chain(values).for_each(|lit| engine.cdcl.order.set_phase(lit));
    Ok(())
}

fn vivify(credit: &mut u64, end: u64, engine: &mut Engine) -> Result<()> {
    let began = engine.cdcl.work();
    for clause in if began < end { engine.cdcl.unvivified() } else { Vec::new() } {
        if engine.cdcl.work() >= end.min(began + *credit) || !engine.propagate()? {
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
    *credit = credit.saturating_sub(engine.cdcl.work() - began);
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
        Probing::default().run(&mut engine).unwrap();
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
