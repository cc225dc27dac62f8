//! What new atoms do to that which has been grounded before them.
//!
//! Mostly nothing: all clauses and nogoods still follow, and the engine is only added to. Or they *redefine* something:
//! an old atom gains a rule, an old instance negates or counts one of them, or an integer variable gains a value. Then the
//! instances still hold, and are loaded into a new engine. Only where they defeat a fact, or an instance that was found
//! by the absence of a fact, is anything lost.

use super::old_facts::OldFacts;
use super::redefinition::is_redefining;
use super::reopen::must_be_exact;
use super::repetition::meets_old_instance;
use crate::error::Result;
use crate::ground::policy::{Due, Effort};
use crate::program::{Atom, Compiled, PredId, Role, Rule, Stratum};
use crate::store::{Database, Relation, Status};

#[derive(Default)]
pub(super) struct Vetting {
    /// Whether there is an engine, and all that it has still follows from the program.
    pub engine_stands: bool,
    /// The predicates that cannot keep their rows, as far as is known before any is evaluated.
    pub doubtful: Vec<PredId>,
    facts: OldFacts,
    /// Whether their constants show that no old rule reads a new atom.
    is_split: bool,
    has_unsealed_guesses: bool,
}

/// When a literal is vetted: before the stratum of its rule if its own is complete by then, and otherwise after all.
#[derive(Clone, Copy, PartialEq)]
enum Moment {
    Before,
    After,
}

/// A rule at one of those.
struct Visit<'a> {
    rule: &'a Rule,
    effort: &'a mut Effort,
    moment: Moment,
    program: &'a Compiled,
}

impl Visit<'_> {
    fn is_earlier(&self, pred: PredId) -> bool {
        self.rule.head.atom().is_some_and(|head| self.program.is_before(pred, head.pred))
    }

    fn is_due(&self, pred: PredId, db: &Database) -> bool {
        db.relation(pred).has_grown() && self.is_earlier(pred) == (self.moment == Moment::Before)
    }
}

impl Vetting {
    /// To be called once all is unsealed.
    pub fn new(engine_stands: bool, is_split: bool, program: &Compiled, db: &Database) -> Self {
        let is_unsealed = |relation: &Relation| relation.status == Status::Pending && relation.inherits_guesses;
        let facts = if is_split { OldFacts::default() } else { OldFacts::new(program, db) };
        let has_unsealed_guesses = db.relations.iter().any(is_unsealed);
        Self { engine_stands, doubtful: facts.doubtful(program, db), facts, is_split, has_unsealed_guesses }
    }

    /// Whether a stratum that is about to be evaluated keeps its rows.
    pub fn stands(
        &mut self,
        stratum: &Stratum,
        efforts: &mut [Effort],
        program: &Compiled,
        db: &mut Database,
    ) -> Result<bool> {
        for &number in &stratum.rules {
            let (rule, effort) = (&program.rules[number], &mut efforts[number]);
            if !self.holds(Visit { rule, effort, moment: Moment::Before, program }, db)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// To be called once all strata are evaluated. Gives the predicates that cannot keep their rows after all.
    pub fn finish(&mut self, efforts: &mut [Effort], program: &Compiled, db: &mut Database) -> Result<Vec<PredId>> {
        let mut lost = Vec::new();
        for (rule, effort) in program.rules.iter().zip(efforts.iter_mut()) {
            match (self.holds(Visit { rule, effort, moment: Moment::After, program }, db)?, rule.head.atom()) {
                (true, _) => {}
                (false, Some(head)) => lost.push(head.pred),
                (false, None) => effort.start_over(),
            }
        }
        self.engine_stands = self.engine_stands && !is_redefining(self.is_split, efforts, program, db);
        db.has_surplus |= self.has_unsealed_guesses && !self.engine_stands;
        if db.has_surplus {
            lost.extend(must_be_exact(efforts, program, db));
        }
        Ok(lost)
    }

    /// Whether the instances of a rule, and the facts that they have led to, still hold.
    fn holds(&mut self, mut visit: Visit, db: &mut Database) -> Result<bool> {
        for place in 0..visit.rule.body.negative.len() {
            if !self.negation_holds(&visit, place, db)? {
                return Ok(false);
            }
        }
        self.aggregate_holds(&mut visit, db)
    }

    fn negation_holds(&mut self, visit: &Visit, place: usize, db: &mut Database) -> Result<bool> {
        let (rule, negative) = (visit.rule, &visit.rule.body.negative[place]);
        let (Atom { pred, args, .. }, is_tested) = (&negative.atom, visit.effort.has_tested(place));
        if negative.twice && (rule.head.atom().is_none() || visit.is_earlier(*pred)) {
            // What it lets in is found as a new instance.
            return Ok(true);
        } else if negative.twice && is_tested && visit.moment == Moment::Before {
            // On a new cycle, that instance may be what derives the atom.
            return Ok(false);
        } else if !visit.is_due(*pred, db) {
            return Ok(true);
        }
        let matters = visit.effort.is_repeated() && (self.engine_stands || is_tested);
        let is_met = matters && meets_old_instance(rule, *pred, args, db)?;
        self.engine_stands &= !is_met;
        Ok(!(is_met && is_tested || !negative.twice && self.facts.are_defeated(rule, &negative.atom, db)?))
    }

    /// One whose old keys may gain elements has its outcomes worked out again.
    fn aggregate_holds(&mut self, visit: &mut Visit, db: &mut Database) -> Result<bool> {
        let Some(head) = visit.rule.head.atom() else { return Ok(true) };
        let Role::Aggregate(aggregate) = visit.program.pred(head.pred).role else { return Ok(true) };
        let (elements, key) = (aggregate.elements, &head.args[..head.args.len() - 1]);
        let is_recursive = !visit.is_earlier(elements);
        if is_recursive && visit.moment == Moment::Before {
            visit.effort.due = Due::All;
        }
        if !visit.is_due(elements, db) {
            return Ok(true);
        }
        if is_recursive || !self.engine_stands || meets_old_instance(visit.rule, elements, key, db)? {
            self.engine_stands = false;
            visit.effort.due = Due::All;
        }
        Ok(!self.facts.are_outweighed(head.pred, aggregate, db))
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Below, Grounder, Outcome};
    use crate::cdcl::Cdcl;
    use crate::compile::testing::{compiled, compiled_with_symbols};
    use crate::ground::Policy;
    use crate::options::Options;
    use crate::program::{Compiled, Correspondence, Run};
    use crate::store::Database;

    fn ground(below: Option<Below>, policy: &mut Policy, program: &Compiled, db: &mut Database) -> (Below, bool) {
        db.extend_to(program);
        policy.begin(&[], program, db);
        let mut grounder = Grounder::new(Cdcl::default(), below, &policy.efforts, program, db);
        let Ok(Outcome::Grounded(grounding)) = grounder.run(program, db, policy) else { panic!("it has no integers") };
        policy.end(&db.meter);
        (Below { engine: grounding.engine, externals: Vec::new(), is_split: false }, grounder.is_on_top)
    }

    /// Whether the engine stands after an addition, and how often the first rule has then had an instance.
    fn after(added: &str) -> (bool, u64) {
        let text = "r(X) :- p(X), not q(X), not e(X). d(1..2). { p(X) } :- d(X). { q(1) }. e(3).
            s :- not q(4). :- d(X), #count { Y : p(Y), Y < X } > 5. ";
        let (old, (new, symbols)) = (compiled(text), compiled_with_symbols(&format!("{text}{added}")));
        let (mut policy, mut db) = (Policy::new(&Options::new(), &old), Database::new(symbols, Run::default()));
        let (below, _) = ground(None, &mut policy, &old, &mut db);
        let correspondence = Correspondence::new(&old, old.rules.len(), &new);
        db.keep_for(db.symbols.clone());
        db.renumber([&old, &new], &correspondence);
        let mut policy = policy.after(&correspondence, &new, &Options::new());
        let (_, is_on_top) = ground(Some(below), &mut policy, &new, &mut db);
        (is_on_top, policy.efforts[0].instances)
    }

    #[test]
    fn what_old_instances_do_not_meet_goes_into_the_engine() {
        assert_eq!(["{ p(7) }.", "{ q(9) }. e(8).", ":- r(1)."].map(after), [(true, 3), (true, 2), (true, 2)]);
    }

    #[test]
    fn a_redefinition_needs_a_new_engine_and_no_instance_twice() {
        let additions = ["r(1) :- q(1).", "{ q(2) }.", "{ p(0) }.", "{ q(4) }."];
        assert_eq!(additions.map(after), [(false, 2), (false, 2), (false, 3), (false, 2)]);
    }

    #[test]
    fn a_fact_that_defeats_an_instance_has_its_rule_grounded_again() {
        assert_eq!(after("e(2)."), (false, 3));
    }
}
