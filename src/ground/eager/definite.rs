//! Finding facts ahead of their strata, where answer sets depend on which atoms are possible.
//!
//! On a cycle through negation, some rule is evaluated before a predicate that it negates, and so misses that an atom is
//! a fact. Mostly that only leaves a surplus of possible atoms. But those decide what is external, and what an earlier
//! stage sees. So the *definite* rules behind such [declarations](crate::program::Pred::is_declared) run first.

use super::saturate::{Recursion, Saturation, load_facts};
use crate::error::Result;
use crate::ground::policy::Effort;
use crate::program::{Compiled, Head, PredId, Rule};
use crate::store::{Database, Status};

pub(super) struct Definite {
    /// The strata behind the declarations, in order, and how many of them are done.
    strata: Vec<u32>,
    done: usize,
    running: Option<Saturation>,
}

impl Definite {
    pub fn new(program: &Compiled) -> Self {
        let behind = program.upstream_of(program.declaring_rules());
        let mut strata: Vec<u32> = behind.iter().map(|pred| program.stratum_of[pred.index()]).collect();
        strata.sort_unstable();
        strata.dedup();
        let rules = strata.iter().flat_map(|&stratum| &program.strata[stratum as usize].rules);
        let mut rules = rules.map(|&rule| &program.rules[rule]).chain(program.declaring_rules());
        if !rules.any(|rule| negates_ahead(rule, program)) {
            strata.clear();
        }
        Self { strata, done: 0, running: None }
    }

    /// To be called once all that follows from facts alone is complete.
    pub fn run(
        &mut self,
        recursion: &Recursion,
        efforts: &mut [Effort],
        program: &Compiled,
        db: &mut Database,
    ) -> Result<()> {
        while let Some(stratum) = self.strata.get(self.done).map(|&stratum| &program.strata[stratum as usize]) {
            if db.relation(stratum.preds[0]).status == Status::Pending {
                load_facts(stratum, false, program, db)?;
                let is_wanted = |rule: usize| is_definite(&program.rules[rule], program, db);
                let saturation =
                    self.running.get_or_insert_with(|| Saturation::new(stratum, false).only(stratum, is_wanted));
                saturation.run(stratum, recursion, program, db, efforts)?;
                self.running = None;
            }
            self.done += 1;
        }
        Ok(())
    }

    /// To be called when a stratum has become pending again.
    pub fn start_over(&mut self) {
        debug_assert!(self.running.is_none());
        self.done = 0;
    }
}

fn negates_ahead(rule: &Rule, program: &Compiled) -> bool {
    let is_ahead = |pred: PredId| rule.head.atom().is_some_and(|head| !program.is_before(pred, head.pred));
    rule.body
        .negative
        .iter()
        .any(|negative| is_ahead(negative.atom.pred) && !program.numbers.is_test(negative.atom.pred))
}

/// Whether it makes facts of facts.
fn is_definite(rule: &Rule, program: &Compiled, db: &Database) -> bool {
    matches!(&rule.head, Head::Normal(head) if program.numbers.with_values(head.pred).is_none())
        && rule.body.negative.iter().all(|negative| db.relation(negative.atom.pred).is_deterministic)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::testing::compiled;

    #[test]
    fn only_a_cycle_behind_a_declaration_is_worth_it() {
        let cycle = "p(X) :- d(X), not q(X). q(X) :- p(X+1). q(1..2). d(1..3). ";
        let strata = ["", "#external e(X) : d(X).", "#external e(X) : p(X)."]
            .map(|external| Definite::new(&compiled(&format!("{cycle}{external}"))).strata.len());
        assert_eq!(strata, [0, 0, 3]);
    }
}
