//! The program's own aggregates as phrases: how far each has got, whether it has room, and whether it wants more.

use super::form::{Aggregate, Element, Expr, Form, Literal, Sign, Variable, joined, lookup};
use super::outline::Rule;
use super::phrase::{Context, Measure, Reach, Test};
use crate::syntax::ast::{Comparison, Function};

const MOST_AGGREGATES: usize = 64;

#[derive(Default)]
pub(super) struct Bounded {
    pub tests: Vec<Test>,
    pub measures: Vec<Measure>,
}

/// An aggregate of a rule, asked about the variables of the guess.
struct Carried {
    aggregate: Aggregate,
    /// The facts that give the bound.
    given: Vec<Literal>,
    /// The variables of the guess that it has.
    keys: Vec<Variable>,
}

pub(super) fn phrases(context: &Context) -> Bounded {
    let mut found = Bounded::default();
    let written = context.outline.rules.iter().enumerate().flat_map(|(number, rule)| {
        let varies = |literal: &&Literal| literal.atoms().iter().any(|atom| context.outline.varies(atom));
        rule.body.iter().filter(varies).filter_map(move |literal| match literal {
            Literal::Aggregate(aggregate) => Some((rule, carry(aggregate, number, rule, context)?)),
            _ => None,
        })
    });
    for (rule, carried) in written.take(MOST_AGGREGATES) {
        found.add(&carried, rule.is_constraint(), context);
    }
    found
}

impl Bounded {
    fn add(&mut self, carried: &Carried, is_constraint: bool, context: &Context) {
        let Carried { aggregate, given, keys } = carried;
        let Some(Element { condition, .. }) = aggregate.elements.first() else { return };
        let Some(counted) = condition.iter().flat_map(Literal::atoms).find(|atom| context.outline.varies(atom)) else {
            return;
        };
        let group = counted.with(&mut |variable| (!keys.contains(variable)).then_some(Expr::Any));
        let is_count = aggregate.function == Function::Count;
        let words = format!("{} {group} so far", if is_count { "number of" } else { "total over" });
        let total = context.fresh(if is_count { "N" } else { "Load" });
        let literals = vec![Literal::assign(&total, aggregate.function, aggregate.elements.clone())];
        let is_own = counted.predicate() == context.guess.head.predicate();
        if !is_own && !keys.is_empty() {
            let words = words.clone();
            self.measures.push(Measure {
                literals: literals.clone(),
                value: Expr::from(&total),
                words,
                reach: Reach::Near,
            });
        }
        if !is_constraint || matches!(aggregate.function, Function::Min | Function::Max) {
            return;
        }
        let literals = [given.clone(), literals].concat();
        if given.variables().iter().any(|variable| keys.contains(variable)) {
            self.measures.push(Measure {
                literals: literals.clone(),
                value: Expr::binary(aggregate.bound.clone(), "-", Expr::from(&total)),
                words: format!("gap between the {words} and its bound"),
                reach: Reach::Near,
            });
        }
        // The constraint forbids the comparison, so the total has to rise while one of these holds.
        let too_few = match aggregate.comparison {
            Comparison::Less | Comparison::NotEqual => Comparison::Less,
            Comparison::LessEqual => Comparison::LessEqual,
            Comparison::Equal if aggregate.bound == 0.into() => Comparison::LessEqual,
            Comparison::Equal => return,
            Comparison::Greater | Comparison::GreaterEqual => {
                let Some((own, weight)) = own_weight(aggregate, context) else { return };
                let after = Expr::binary(Expr::from(&total), "+", weight);
                let fits = Literal::Compare(after, aggregate.comparison.negated(), aggregate.bound.clone());
                let words = format!("it fits beside the other {group}");
                self.tests.push(Test::new([literals, own, vec![fits]].concat(), words, Reach::Near));
                return;
            }
        };
        let wants_one = is_count && aggregate.bound == i64::from(too_few == Comparison::Less).into();
        let test = if wants_one && aggregate.elements.len() == 1 && is_projection(condition, context) {
            let words = format!("{group} is not derived yet");
            Test::new(vec![Literal::Atom(Sign::NotDerived, group)], words, Reach::Near)
        } else {
            let wanting = Literal::Aggregate(Aggregate { comparison: too_few, ..aggregate.clone() });
            let among: Vec<_> = condition.iter().filter_map(Literal::positive).skip(1).map(|atom| &atom.name).collect();
            let among = if among.is_empty() { String::new() } else { format!(" with {}", joined(among, " and ")) };
            let counts = own_weight(aggregate, context).map(|(facts, _)| facts).unwrap_or_default();
            let literals = [counts, given.clone(), vec![wanting]].concat();
            Test::new(literals, format!("there are too few {group}{among}"), Reach::Near)
        };
        self.tests.push(Test { is_demand: is_own, ..test });
    }
}

/// Whether the condition is a guessed atom with no more than its own domain.
fn is_projection(condition: &[Literal], context: &Context) -> bool {
    let domain = context.guess.domain.skeleton();
    condition.iter().skip(1).all(|literal| domain.contains(&literal.skeleton()))
}

/// Puts variables of the guess in place of the aggregate's global ones, if it has one of each sort.
fn carry(aggregate: &Aggregate, number: usize, rule: &Rule, context: &Context) -> Option<Carried> {
    let Context { guess, outline, sorts, .. } = context;
    let outside = rule.body.iter().filter(|literal| !matches!(literal, Literal::Aggregate(_)));
    let global: Vec<Variable> = outside.flat_map(Form::variables).collect();
    // Where the guess itself is counted, its places tell variables of one sort apart.
    let atoms = aggregate.elements.iter().flat_map(|element| &element.condition).flat_map(Literal::atoms);
    let by_place = atoms.filter_map(|atom| atom.match_with(&guess.head)).next().unwrap_or_default();
    let mut keys = Vec::new();
    let mut values = Vec::new();
    for variable in aggregate.elements.variables().into_iter().filter(|variable| global.contains(variable)) {
        let sort = sorts.of_variable(number, &variable)?;
        let own = match lookup(&by_place, &variable) {
            Some(Expr::Variable(own)) => own,
            _ => guess.variables.iter().find(|own| own.sort == sort && !keys.contains(&own.variable))?.variable.clone(),
        };
        values.push((variable, Expr::from(&own)));
        keys.push(own);
    }
    let mut given = Vec::new();
    for variable in aggregate.bound.variables().iter().filter(|variable| lookup(&values, variable).is_none()) {
        let gives = |literal: &&Literal| {
            literal.positive().is_some_and(|atom| !outline.varies(atom) && atom.variables().contains(variable))
        };
        given.push(rule.body.iter().find(gives)?.clone());
    }
    let mut rename = |variable: &Variable| {
        if lookup(&values, variable).is_none() {
            values.push((variable.clone(), Expr::from(&context.fresh(&variable.name))));
        }
        lookup(&values, variable)
    };
    let mut aggregate = aggregate.clone();
    aggregate.elements.substitute(&mut rename);
    aggregate.bound.substitute(&mut rename);
    for element in &mut aggregate.elements {
        // The keys are the same in every tuple.
        if aggregate.function == Function::Count && element.tuple.len() > keys.len() {
            element.tuple.retain(|term| !matches!(term, Expr::Variable(variable) if keys.contains(variable)));
        }
    }
    Some(Carried { aggregate, given: given.with(&mut rename), keys })
}

/// What the guessed atom would add to the aggregate, with the facts that say so.
fn own_weight(aggregate: &Aggregate, context: &Context) -> Option<(Vec<Literal>, Expr)> {
    let Context { guess, outline, .. } = context;
    let [element] = &aggregate.elements[..] else { return None };
    let mut values = element.condition.iter().find_map(|literal| literal.positive()?.match_with(&guess.head))?;
    let facts = element.condition.iter().filter(|literal| literal.positive().is_some_and(|atom| !outline.varies(atom)));
    let facts: Vec<Literal> = facts.cloned().collect();
    for variable in facts.variables() {
        if lookup(&values, &variable).is_none() && guess.variables.iter().all(|own| own.variable != variable) {
            let fresh = context.fresh(&variable.name);
            values.push((variable, Expr::from(&fresh)));
        }
    }
    let weight = match aggregate.function {
        Function::Count => 1.into(),
        _ => element.tuple.first()?.with(&mut |variable| lookup(&values, variable)),
    };
    Some((facts.with(&mut |variable| lookup(&values, variable)), weight))
}
