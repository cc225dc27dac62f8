//! The possible atoms of an open predicate, as queries on closed ones.
//!
//! Each open atom of a body is replaced by the bodies of the rules that derive it, and negation counts only on facts.
//! With `{ in(T,C) } :- thing(T), cabinet(C).` and `used(C) :- in(_,C).`, the query for `used(C)` is
//! `thing(T), cabinet(C)`. The join needs one `T` for each `C`, so the atoms of `in` are never listed.

use rustc_hash::FxHashMap;

use crate::program::{Atom, Body, Builtin, Compiled, Expr, Head, PredId, Role, Rule, Slot};
use crate::store::{Database, Relation, Status};
use crate::syntax::Span;
use crate::syntax::ast::Comparison;

/// How many bodies may be made on the way to the queries, and how many atoms one may have.
const MOST_BODIES: usize = 4096;
const LONGEST_BODY: usize = 64;

/// Rules whose heads are the possible atoms of a predicate, or else a predicate that has to be closed first.
pub(super) fn unfold(pred: PredId, program: &Compiled, db: &mut Database) -> Result<Vec<Rule>, PredId> {
    let (slots, span) = (program.pred(pred).arity, Span::default());
    let atom = Atom { pred, args: (0..slots as Slot).map(Expr::Var).collect(), span };
    let mut todo = vec![Rule { head: Head::Normal(atom.clone()), body: Body::of(atom), slots, span }];
    let (mut queries, mut facts, mut bodies) = (Vec::new(), FxHashMap::default(), 0);
    while let Some(mut query) = todo.pop() {
        let is_open = |atom: &Atom| db.relation(atom.pred).status == Status::Open;
        let Some(place) = query.body.positive.iter().position(is_open) else {
            queries.push(query);
            continue;
        };
        let open = query.body.positive.remove(place);
        let stratum = &program.strata[program.stratum_of[open.pred.index()] as usize];
        let rules = || stratum.rules.iter().map(|&rule| &program.rules[rule]);
        let is_recursive = rules().any(|rule| program.prerequisites(rule).any(|pred| stratum.preds.contains(&pred)));
        // The values of such an aggregate are in no body.
        if is_recursive || matches!(program.pred(open.pred).role, Role::Aggregate(aggregate) if aggregate.generates) {
            return Err(open.pred);
        }
        bodies += stratum.rules.len();
        if bodies > MOST_BODIES || query.body.positive.len() > LONGEST_BODY {
            return Err(pred);
        }
        todo.extend(rules().rev().map(|rule| resolve(&query, &open, rule)));
        if program.facts.contains_key(&open.pred) {
            let pred = *facts.entry(open.pred).or_insert_with(|| add_facts(open.pred, program, db));
            query.body.positive.push(Atom { pred, ..open });
            todo.push(query);
        }
    }
    Ok(queries)
}

/// A relation of its own for the facts of an open predicate.
fn add_facts(pred: PredId, program: &Compiled, db: &mut Database) -> PredId {
    let (arity, cells) = (program.pred(pred).arity, &program.facts[&pred]);
    let mut relation = Relation::new(arity);
    for row in 0..cells.len().checked_div(arity).unwrap_or(1) {
        relation.add_possible(&cells[row * arity..][..arity], true, true);
    }
    (relation.status, relation.is_deterministic) = (Status::Facts, true);
    db.relations.push(relation);
    PredId(db.relations.len() as u32 - 1)
}

/// The query with the body of a rule in place of an atom that the rule derives.
fn resolve(query: &Rule, atom: &Atom, rule: &Rule) -> Rule {
    let head = rule.head.atom().map_or(&[][..], |head| &head.args);
    let mut slots: Vec<Slot> = (query.slots..query.slots + rule.slots).map(|slot| slot as Slot).collect();
    // An equation between variables would count as a use of both, so they share a slot instead.
    for pair in head.iter().zip(&atom.args) {
        if let (&Expr::Var(inner), &Expr::Var(outer)) = pair {
            slots[inner as usize] = outer;
        }
    }
    let rename = |expr: &mut Expr| expr.substitute(&|slot| Some(Expr::Var(slots[slot as usize])));
    let mut body = rule.body.clone();
    let negative = body.negative.iter_mut().map(|negative| &mut negative.atom);
    body.positive.iter_mut().chain(negative).flat_map(|atom| &mut atom.args).for_each(rename);
    for builtin in &mut body.builtins {
        builtin.exprs_mut().into_iter().for_each(rename);
        if let Builtin::Range(slot, ..) | Builtin::Call(slot, ..) = builtin {
            *slot = slots[*slot as usize];
        }
    }
    for (mut inner, outer) in head.iter().cloned().zip(&atom.args) {
        rename(&mut inner);
        if inner != *outer && *outer != Expr::Any {
            body.builtins.push(Builtin::Compare(Comparison::Equal, outer.clone(), inner, rule.span));
        }
    }
    Rule { head: query.head.clone(), body: query.body.and(&body), slots: query.slots + rule.slots, span: rule.span }
}
