//! Getting the relations and rules of an earlier grounding ready for the next.
//!
//! What may gain atoms is *unsealed*: it keeps its rows, and its rules look only for instances with a new one. What rests
//! on something that is gone is *taken back*: it starts from nothing. All else stays as it is.
//!
//! This goes by the state of the relations alone. So it does not matter how many changes there have been, nor whether a
//! grounding or a layer has been left unfinished in between.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::ground::policy::{Due, Effort};
use crate::program::{Compiled, Layering, PredId, Rule, Stratum};
use crate::store::{Database, Relation, Status};

/// The predicates that a rule or a fact may derive.
pub(super) fn stratified(program: &Compiled) -> impl Iterator<Item = PredId> + use<> {
    (0..program.stratum_of.len() as u32).map(PredId)
}

/// Makes the complete relations of a stratum ready for more rules, and for the facts that their tables have gained.
pub(super) fn unseal(stratum: &Stratum, program: &Compiled, db: &mut Database) {
    for &pred in &stratum.preds {
        let relation = &mut db.relations[pred.index()];
        if relation.is_facts() && !relation.has_table(program.facts.get(&pred)) {
            relation.reopen(&db.tuning);
        }
        if relation.is_complete() {
            relation.unseal();
        }
    }
}

/// Unseals the strata with rules that have not been grounded, and empties the relations that have lost a written fact,
/// unless an update can follow that.
pub(super) fn unseal_edited(efforts: &[Effort], program: &Compiled, db: &mut Database) {
    for stratum in &program.strata {
        for &pred in &stratum.preds {
            let relation = db.relation_mut(pred);
            if relation.is_complete() || relation.status == Status::Pending && relation.rows.len() > 0 {
                relation.inherited.get_or_insert(relation.rows.len());
            }
        }
        let is_pending = |&pred: &PredId| db.relation(pred).status == Status::Pending;
        if stratum.preds.iter().any(is_pending) || stratum.rules.iter().any(|&rule| efforts[rule].due == Due::All) {
            unseal(stratum, program, db);
        }
        for &pred in &stratum.preds {
            let relation = db.relation_mut(pred);
            if !relation.is_deterministic && !relation.is_covered_by(program.facts.get(&pred)) {
                relation.lose_all();
            }
        }
    }
}

/// Unseals all that reads a relation which has grown, or may grow. What follows from facts alone must be up to date.
pub(super) fn unseal_readers(has_lost: bool, efforts: &mut [Effort], program: &Compiled, db: &mut Database) {
    let may_grow = |&pred: &PredId| {
        let relation = db.relation(pred);
        relation.inherited.is_some()
            && (!relation.is_complete() || relation.has_grown() || !relation.has_table(program.facts.get(&pred)))
    };
    let mut todo: Vec<PredId> = stratified(program).filter(may_grow).collect();
    if has_lost || !todo.is_empty() {
        for pred in spelled_values(program).filter(|&pred| db.relation(pred).inherited.is_some()) {
            program.stratum(pred).rules.iter().for_each(|&rule| efforts[rule].due = Due::All);
            todo.push(pred);
        }
    }
    let mut seen = FxHashSet::default();
    while let Some(pred) = todo.pop() {
        if !seen.insert(program.stratum_of[pred.index()]) {
            continue;
        }
        let stratum = program.stratum(pred);
        if !db.relation(pred).is_deterministic {
            unseal(stratum, program, db);
            stratum.rules.iter().for_each(|&rule| efforts[rule].repeat());
        }
        for rule in program.readers_of_stratum(stratum) {
            let may_follow = |relation: &Relation| relation.inherited.is_some() && !relation.is_deterministic;
            match program.rules[rule].head.atom() {
                Some(head) => todo.extend(may_follow(db.relation(head.pred)).then_some(head.pred)),
                None => efforts[rule].repeat(),
            }
        }
    }
}

/// Their rules look at the sources of keys and the elements of totals, which they do not read.
fn spelled_values(program: &Compiled) -> impl Iterator<Item = PredId> {
    program.numbers.spellings.iter().map(|spelling| spelling.values)
}

/// The predicates that may have a surplus, where that would change what is external, or what an earlier stage sees.
pub(super) fn must_be_exact(efforts: &[Effort], program: &Compiled, db: &Database) -> Vec<PredId> {
    let heads = program.declaring_rules().filter_map(|rule| rule.head.atom());
    let strata: BTreeSet<u32> = heads.map(|head| program.stratum_of[head.pred.index()]).collect();
    let rules = strata.iter().map(|&stratum| &program.strata[stratum as usize].rules);
    let due = rules.filter(|rules| rules.iter().any(|&rule| efforts[rule].due != Due::Nothing)).flatten();
    let due = due.map(|&rule| &program.rules[rule]);
    let read = program.upstream_of(due.clone());
    // A layer does not know the rules from below.
    let is_exact = read.iter().all(|&pred| program.pred(pred).layering != Layering::Imported)
        && due.chain(read.iter().flat_map(|&pred| program.rules_of(pred))).all(Rule::is_positive);
    let may_have_surplus =
        |&pred: &PredId| db.relation(pred).inherited.is_some() && !db.relation(pred).is_deterministic;
    read.into_iter().filter(|_| !is_exact).filter(may_have_surplus).collect()
}

/// Drops the kept instances of the rules that are to look for all of theirs.
pub(super) fn drop_due_instances(efforts: &[Effort], db: &mut Database) {
    db.instances.rearrange(|rule| (efforts[rule].due != Due::All).then_some(rule));
}

/// The strata that have been taken back in one grounding.
#[derive(Default)]
pub(super) struct Losses(FxHashSet<u32>);

impl Losses {
    /// Takes back what rests on rows that are gone. Tells whether there were any.
    pub fn follow(&mut self, efforts: &mut [Effort], program: &Compiled, db: &mut Database) -> bool {
        let (mut roots, mut has_lost) = (Vec::new(), false);
        for pred in stratified(program) {
            if !std::mem::take(&mut db.relation_mut(pred).has_lost_rows) {
                continue;
            }
            has_lost = true;
            if !db.relation(pred).is_deterministic {
                roots.push(pred);
                continue;
            }
            // It has been updated, and so have its readers that follow from facts alone.
            for &rule in program.readers_of(pred) {
                match program.rules[rule as usize].head.atom() {
                    Some(head) => roots.extend((!db.relation(head.pred).is_deterministic).then_some(head.pred)),
                    None => efforts[rule as usize].start_over(),
                }
            }
        }
        self.take_back(roots, efforts, program, db);
        has_lost
    }

    /// Empties the relations of these predicates, and of all that depend on them. Gives the first of their strata.
    pub fn take_back(
        &mut self,
        mut todo: Vec<PredId>,
        efforts: &mut [Effort],
        program: &Compiled,
        db: &mut Database,
    ) -> Option<usize> {
        if !todo.is_empty() {
            todo.extend(spelled_values(program));
        }
        let mut first = None;
        while let Some(pred) = todo.pop() {
            let (number, stratum) = (program.stratum_of[pred.index()], program.stratum(pred));
            first = Some(first.unwrap_or(number).min(number));
            if !self.0.insert(number) && db.relation(pred).status == Status::Pending {
                continue;
            }
            stratum.preds.iter().for_each(|&own| *db.relation_mut(own) = Relation::new(program.pred(own).arity));
            stratum.rules.iter().for_each(|&rule| efforts[rule].start_over());
            for rule in program.readers_of_stratum(stratum) {
                match program.rules[rule].head.atom() {
                    Some(head) => todo.push(head.pred),
                    None => efforts[rule].start_over(),
                }
            }
        }
        if first.is_some() {
            drop_due_instances(efforts, db);
        }
        first.map(|first| first as usize)
    }
}
