//! The facts that rules have derived before a change, and whether new atoms take one away.

use rustc_hash::{FxHashMap, FxHashSet};

use super::reopen::stratified;
use super::repetition::meets;
use crate::error::Result;
use crate::program::{Aggregate, Atom, Compiled, Head, PredId, Role, Rule, total};
use crate::store::{Database, Status, View};
use crate::syntax::ast::{Comparison, Function};

#[derive(Default)]
pub(super) struct OldFacts {
    /// The unsealed predicates that had facts, each with the rows that it had.
    rows: FxHashMap<PredId, u32>,
}

impl OldFacts {
    /// To be called once all is unsealed.
    pub fn new(program: &Compiled, db: &Database) -> Self {
        let relations = stratified(program).map(|pred| (pred, db.relation(pred)));
        let unsealed = relations.filter(|(_, relation)| relation.status == Status::Pending && relation.has_facts());
        Self { rows: unsealed.map(|(pred, relation)| (pred, relation.rows.len())).collect() }
    }

    /// The predicates that may have a fact only for want of an atom on a cycle through negation. It may keep that atom from
    /// being derived, so evaluating would never show that it is lost.
    pub fn doubtful(&self, program: &Compiled, db: &Database) -> Vec<PredId> {
        let cyclic = if self.rows.is_empty() { FxHashSet::default() } else { on_cycles(program, db) };
        let is_doubtful = |rule: &Rule, head: PredId| {
            (db.relation(head).has_default_facts || matches!(rule.head, Head::Aggregate(_)))
                && opposed(rule, program).any(|pred| cyclic.contains(&pred))
        };
        let heads = program.rules.iter().filter_map(|rule| Some((rule, rule.head.atom()?.pred)));
        let with_facts = heads.filter(|(_, head)| cyclic.contains(head) && self.rows.contains_key(head));
        with_facts.filter(|(rule, head)| is_doubtful(rule, *head)).map(|(_, head)| head).collect()
    }

    /// The rows among which a predicate has had facts, unless it has been taken back.
    fn rows_with_facts(&self, pred: PredId, db: &Database) -> Option<u32> {
        self.rows.get(&pred).copied().filter(|_| db.relation(pred).inherited.is_some())
    }

    /// Whether an instance that negates a new row of the atom has a head that was a fact.
    pub fn are_defeated(&self, rule: &Rule, negated: &Atom, db: &mut Database) -> Result<bool> {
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
    pub fn are_outweighed(&self, pred: PredId, aggregate: Aggregate, db: &mut Database) -> bool {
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
}

/// The predicates whose atoms may count against an instance: under `not`, or in an aggregate that is not monotone.
fn opposed<'a>(rule: &'a Rule, program: &Compiled) -> impl Iterator<Item = PredId> + use<'a> {
    let counted = rule.head.atom().and_then(|head| match program.pred(head.pred).role {
        Role::Aggregate(aggregate) if !aggregate.is_monotone() => Some(aggregate.elements),
        _ => None,
    });
    rule.body.negative.iter().filter(|negative| !negative.twice).map(|negative| negative.atom.pred).chain(counted)
}

/// The pending predicates on cycles through negation. Each stratum of one lies between a rule and a predicate that it
/// negates, and that comes no earlier.
fn on_cycles(program: &Compiled, db: &Database) -> FxHashSet<PredId> {
    let is_pending = |pred: &PredId| db.relation(*pred).status == Status::Pending && !program.numbers.is_test(*pred);
    let (mut preds, mut end) = (FxHashSet::default(), None);
    for (number, stratum) in (0..).zip(&program.strata) {
        let rules = stratum.rules.iter().map(|&rule| &program.rules[rule]);
        let negated = rules.clone().flat_map(|rule| &rule.body.negative).map(|negative| negative.atom.pred);
        let pending = negated.chain(rules.flat_map(|rule| opposed(rule, program))).filter(is_pending);
        end = end.max(pending.map(|pred| program.stratum_of[pred.index()]).max());
        if end >= Some(number) {
            preds.extend(stratum.preds.iter().copied().filter(is_pending));
        }
    }
    preds
}
