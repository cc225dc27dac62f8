//! What new atoms do to that which has been grounded before them.
//!
//! Mostly nothing: all clauses and nogoods still follow, and the engine is only added to. Or they *redefine* something:
//! an old atom gains a rule, an old instance negates or counts one of them, or an integer variable gains a value. Then the
//! instances still hold, and are loaded into a new engine. Only where they defeat a fact, or an instance that was found
//! by the absence of a fact, is anything lost.

use rustc_hash::{FxHashMap, FxHashSet};

use super::reopen::stratified;
use super::repetition::old_rows;
use crate::error::Result;
use crate::ground::policy::{Due, Effort};
use crate::join::{Faults, Join, Match, Planner, Premise};
use crate::program::{Aggregate, Atom, Compiled, Expr, Head, PredId, Role, Rule, Stratum, slots_of, total};
use crate::report::Regime;
use crate::store::{Database, Relation, Status, View};
use crate::syntax::ast::{Comparison, Function};

#[derive(Default)]
pub(super) struct Vetting {
    /// Whether there is an engine, and all that it has still follows from the program.
    pub engine_stands: bool,
    /// Whether their constants show that no old rule reads a new atom.
    is_split: bool,
    has_unsealed_guesses: bool,
    /// The unsealed predicates that had facts, each with the rows that it had.
    with_facts: FxHashMap<PredId, u32>,
    /// Those on a cycle through negation that has such facts. One may be a fact only for want of an atom that it keeps
    /// from being derived.
    doubtful: FxHashSet<PredId>,
}

/// When a literal is vetted: before the stratum of its rule if its own is complete by then, and otherwise after all.
#[derive(Clone, Copy, PartialEq)]
enum Moment {
    Before,
    After,
}

impl Vetting {
    /// To be called once all is unsealed.
    pub fn new(engine_stands: bool, is_split: bool, program: &Compiled, db: &Database) -> Self {
        let is_unsealed = |relation: &Relation| relation.status == Status::Pending && relation.inherits_guesses;
        let has_unsealed_guesses = db.relations.iter().any(is_unsealed);
        if is_split {
            return Self { engine_stands, is_split, has_unsealed_guesses, ..Self::default() };
        }
        let unsealed = stratified(program).map(|pred| (pred, db.relation(pred)));
        let unsealed = unsealed.filter(|(_, relation)| relation.status == Status::Pending && relation.has_facts());
        let with_facts: FxHashMap<_, _> = unsealed.map(|(pred, relation)| (pred, relation.rows.len())).collect();
        let mut doubtful = if with_facts.is_empty() { FxHashSet::default() } else { on_cycles(program, db) };
        if !doubtful.iter().any(|&pred| with_facts.contains_key(&pred) && program.pred(pred).role != Role::Context) {
            doubtful.clear();
        }
        Self { engine_stands, is_split, has_unsealed_guesses, with_facts, doubtful }
    }

    /// Whether each instance that its facts rule out has to be seen, so that no join may test them.
    pub fn doubts(&self, pred: PredId) -> bool {
        self.doubtful.contains(&pred)
    }

    /// Whether a stratum that is about to be evaluated keeps its rows.
    pub fn stands(
        &mut self,
        stratum: &Stratum,
        efforts: &mut [Effort],
        program: &Compiled,
        db: &mut Database,
    ) -> Result<bool> {
        for &rule in &stratum.rules {
            if !self.vet(&program.rules[rule], &mut efforts[rule], Moment::Before, program, db)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// To be called once all strata are evaluated. Gives the predicates that cannot keep their rows after all.
    pub fn finish(&mut self, efforts: &mut [Effort], program: &Compiled, db: &mut Database) -> Result<Vec<PredId>> {
        let mut lost = self.contested(program, db);
        for (rule, effort) in program.rules.iter().zip(efforts.iter_mut()) {
            match (self.vet(rule, effort, Moment::After, program, db)?, rule.head.atom()) {
                (true, _) => {}
                (false, Some(head)) => lost.push(head.pred),
                (false, None) => effort.start_over(),
            }
        }
        self.engine_stands = self.engine_stands
            && !stratified(program).any(|pred| db.relation(pred).is_redefined)
            && !program.rules.iter().zip(&*efforts).any(|(rule, effort)| self.changes_rule(rule, effort, program, db))
            && !changes_tables(program, db)
            && !changes_old_term(program, db);
        db.has_surplus |= self.has_unsealed_guesses && !self.engine_stands;
        if db.has_surplus {
            lost.extend(must_be_exact(efforts, program, db));
        }
        Ok(lost)
    }

    /// The doubtful predicates whose facts have ruled out a new instance, or a value of an aggregate.
    fn contested(&self, program: &Compiled, db: &Database) -> Vec<PredId> {
        let has_blocked = |&pred: &PredId| db.relation(pred).inherited.is_some() && db.relation(pred).has_blocked;
        let counted = self.doubtful.iter().filter_map(|&pred| match program.pred(pred).role {
            Role::Aggregate(aggregate) if aggregate.generates || !aggregate.is_monotone() => Some(aggregate.elements),
            _ => None,
        });
        let counted = counted.chain(program.numbers.totals.iter().map(|&[_, elements]| elements));
        let bounding = counted.filter(|&pred| self.doubts(pred) && self.rows_with_facts(pred, db).is_some());
        self.doubtful.iter().copied().filter(has_blocked).chain(bounding).collect()
    }

    /// Tells whether the instances of a rule, and the facts that they have led to, still hold.
    fn vet(
        &mut self,
        rule: &Rule,
        effort: &mut Effort,
        moment: Moment,
        program: &Compiled,
        db: &mut Database,
    ) -> Result<bool> {
        let head = rule.head.atom();
        let is_earlier = |pred: PredId| head.is_some_and(|head| program.is_before(pred, head.pred));
        let is_due =
            |pred: PredId, db: &Database| is_earlier(pred) == (moment == Moment::Before) && has_grown(pred, db);
        for (place, negative) in rule.body.negative.iter().enumerate() {
            let (Atom { pred, args, .. }, is_tested) = (&negative.atom, effort.has_tested(place));
            if negative.twice && (head.is_none() || is_earlier(*pred)) {
                // What it lets in is found as a new instance.
                continue;
            } else if negative.twice && is_tested && moment == Moment::Before {
                // On a new cycle, that instance may be what derives the atom.
                return Ok(false);
            } else if is_due(*pred, db) {
                let matters = effort.is_repeated() && (self.engine_stands || is_tested);
                let is_met = matters && meets_old_instance(rule, *pred, args, db)?;
                self.engine_stands &= !is_met;
                if is_met && is_tested || !negative.twice && self.defeats_fact(rule, &negative.atom, db)? {
                    return Ok(false);
                }
            }
        }
        let Some((head, Role::Aggregate(aggregate))) = head.map(|head| (head, program.pred(head.pred).role)) else {
            return Ok(true);
        };
        let (elements, key) = (aggregate.elements, &head.args[..head.args.len() - 1]);
        if moment == Moment::Before && !is_earlier(elements) {
            effort.due = Due::All;
        }
        if !is_due(elements, db) {
            return Ok(true);
        }
        if !(self.engine_stands && is_earlier(elements)) || meets_old_instance(rule, elements, key, db)? {
            self.engine_stands = false;
            effort.due = Due::All;
        }
        Ok(!self.outweighs_fact(head.pred, aggregate, db))
    }

    /// The rows among which a predicate has had facts, unless it has been taken back.
    fn rows_with_facts(&self, pred: PredId, db: &Database) -> Option<u32> {
        self.with_facts.get(&pred).copied().filter(|_| db.relation(pred).inherited.is_some())
    }

    /// Whether an instance that negates a new row of the atom has a head that was a fact.
    fn defeats_fact(&self, rule: &Rule, negated: &Atom, db: &mut Database) -> Result<bool> {
        let Some(head) = rule.head.atom().filter(|_| !rule.head.is_choice()) else { return Ok(false) };
        let Some(known) = self.rows_with_facts(head.pred, db) else { return Ok(false) };
        let mut cells = Vec::new();
        meets(rule, negated.pred, &negated.args, Some(head), db, |join, db| {
            db.instantiate(&head.args, &join.slots, &mut cells);
            db.find(head.pred, &cells)
                .is_some_and(|atom| atom.row < known && db.relation(head.pred).is_certain(atom.row))
        })
    }

    /// Whether a new element counts against a comparison that was a fact.
    fn outweighs_fact(&self, pred: PredId, aggregate: Aggregate, db: &mut Database) -> bool {
        let Some(known) = self.rows_with_facts(pred, db).filter(|_| !aggregate.is_monotone()) else { return false };
        let width = db.relation(pred).rows.width() - 1;
        db.relation(aggregate.elements).new_rows().any(|row| {
            let cells = db.relation(aggregate.elements).rows.get(row).to_vec();
            let weight = total::addend(aggregate.function, cells[width], &db.symbols);
            let counts_against = match (aggregate.function, aggregate.comparison) {
                (Function::Sum, Comparison::Greater | Comparison::GreaterEqual) => weight < 0,
                (Function::Sum, Comparison::Less | Comparison::LessEqual) => weight > 0,
                _ => true,
            };
            let rows = db.group(pred, View::All, &cells[..width]).to_vec();
            counts_against && rows.into_iter().any(|row| row < known && db.relation(pred).is_certain(row))
        })
    }

    /// Whether a disjunction may have gained an atom, or a lazy rule an instance. What the search has learned from such a
    /// rule covers all of its instances, so only a constraint may gain some.
    fn changes_rule(&self, rule: &Rule, effort: &Effort, program: &Compiled, db: &Database) -> bool {
        let has_grown = |pred| has_grown(pred, db);
        match rule.head {
            Head::Disjunct(_) if effort.is_repeated() => rule.body.atoms().skip(1).any(|atom| has_grown(atom.pred)),
            _ if effort.regime < Regime::Lazy || self.is_split => false,
            Head::Constraint => rule.body.negative.iter().any(|negative| has_grown(negative.atom.pred)),
            _ => program.read_by(rule).any(has_grown),
        }
    }
}

fn has_grown(pred: PredId, db: &Database) -> bool {
    !db.relation(pred).new_rows().is_empty()
}

/// The predicates that may have a surplus, where that would change what is external, or what an earlier stage sees.
fn must_be_exact(efforts: &[Effort], program: &Compiled, db: &Database) -> Vec<PredId> {
    let heads = program.rules.iter().filter(|rule| program.declares(rule)).filter_map(|rule| rule.head.atom());
    let strata: FxHashSet<u32> = heads.map(|head| program.stratum_of[head.pred.index()]).collect();
    let rules = strata.into_iter().map(|stratum| &program.strata[stratum as usize].rules);
    let due = rules.filter(|rules| rules.iter().any(|&rule| efforts[rule].due != Due::Nothing)).flatten();
    let due = due.map(|&rule| &program.rules[rule]);
    let read = program.upstream_of(due.clone());
    let is_exact = due.chain(read.iter().flat_map(|&pred| program.rules_of(pred))).all(Rule::is_positive);
    let may_have_surplus = |&pred: &PredId| db.relation(pred).inherited.is_some() && !db.relation(pred).is_deterministic;
    read.into_iter().filter(|_| !is_exact).filter(may_have_surplus).collect()
}

/// The pending predicates on cycles through negation. Each stratum of one lies between a rule and a predicate that it
/// negates, and that comes no earlier.
fn on_cycles(program: &Compiled, db: &Database) -> FxHashSet<PredId> {
    let is_pending = |pred: &PredId| db.relation(*pred).status == Status::Pending && !program.numbers.is_test(*pred);
    let (mut preds, mut end) = (FxHashSet::default(), None);
    for (number, stratum) in (0..).zip(&program.strata) {
        let negated = stratum.rules.iter().flat_map(|&rule| &program.rules[rule].body.negative);
        let pending = negated.map(|negative| negative.atom.pred).filter(is_pending);
        end = end.max(pending.map(|pred| program.stratum_of[pred.index()]).max());
        if end >= Some(number) {
            preds.extend(stratum.preds.iter().copied().filter(is_pending));
        }
    }
    preds
}

/// Whether a relation has grown of which the engine has taken a copy: the edges, costs with integers, or a table that
/// integers are looked up in.
fn changes_tables(program: &Compiled, db: &Database) -> bool {
    let numbers = &program.numbers;
    let looked_up = numbers.tables.iter().filter(|&&table| numbers.totals.iter().all(|&[_, own]| own != table));
    let tables = looked_up.map(|&table| numbers.range(table).map_or(table, |range| range.ends));
    tables.chain(program.edges).chain(numbers.has_costs.then_some(program.costs)).any(|pred| has_grown(pred, db))
}

/// Whether a key or a total that has its meaning gains a row.
fn changes_old_term(program: &Compiled, db: &mut Database) -> bool {
    let numbers = &program.numbers;
    let keys = numbers.preds.iter().filter_map(|integer| integer.merged).flat_map(|merged| {
        let ways = [merged.sources, merged.offers];
        ways.into_iter().flat_map(move |known| ways.map(|parts| [known, parts]))
    });
    keys.chain(numbers.totals.iter().copied()).any(|[known, parts]| {
        let (width, old) = (program.pred(known).arity - 1, db.relation(known).inherited.unwrap_or(0));
        db.relation(parts).new_rows().any(|row| {
            let key = db.relation(parts).rows.get(row)[..width].to_vec();
            db.group(known, View::All, &key).first().is_some_and(|&first| first < old)
        })
    })
}

/// Whether some new row of the predicate begins with the values that the terms have in an old instance.
fn meets_old_instance(rule: &Rule, pred: PredId, terms: &[Expr], db: &mut Database) -> Result<bool> {
    meets(rule, pred, terms, None, db, |_, _| true)
}

/// The same for an instance that passes a test. If that reads a head, new instances count too.
fn meets(
    rule: &Rule,
    pred: PredId,
    terms: &[Expr],
    head: Option<&Atom>,
    db: &mut Database,
    mut test: impl FnMut(&Join, &mut Database) -> bool,
) -> Result<bool> {
    let atoms = rule.body.positive.iter().enumerate();
    let atoms = atoms.map(|(place, atom)| Match { windowed: head.is_none(), ..Match::possible(atom, place) });
    let premises = rule.body.builtins.iter().cloned().map(Premise::Builtin).chain(atoms.map(Premise::Atom)).collect();
    let outputs = slots_of(|mut visit| head.into_iter().for_each(|head| head.each_slot(&mut visit)));
    let planner = Planner::new(premises, rule.slots, rule.span, db).brief().seeded(terms);
    let (plan, mut join) = (planner.finish(Some(&outputs), Faults::Overflows), Join::default());
    join.windows = old_rows(rule, db).into_iter().map(|old| (0, old)).collect();
    for row in db.relation(pred).new_rows() {
        let seed = db.relation(pred).rows.get(row)[..terms.len()].to_vec();
        join.start(&plan, &seed, db);
        while join.next(db)? {
            if test(&join, db) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
