//! Phrases about the things that a variable of the guess is linked to: its neighbours, its owner, what it covers.

use super::form::{Aggregate, Atom, Element, Expr, Form, Literal, Sign, Variable, lookup};
use super::pattern::{Filling, Pattern, Sorted};
use super::phrase::{Context, Measure, Reach, Test};
use crate::syntax::ast::{Comparison, Function};

const MOST_TESTS: usize = 300;

#[derive(Default)]
pub(super) struct Linked {
    pub tests: Vec<Test>,
    pub measures: Vec<Measure>,
    /// How many open demands an instance would meet, if it meets any.
    pub gains: Vec<Measure>,
}

/// An atom that leads from variables of the guess to another thing.
struct Link<'a> {
    pattern: &'a Pattern,
    filling: Filling,
    far: Sorted,
    /// The same with the far thing and a variable of its sort swapped.
    reverse: Option<Filling>,
}

pub(super) fn phrases(context: &Context) -> Linked {
    let mut found = Linked::default();
    for link in links(context) {
        let mut variables = vec![link.far.clone()];
        variables.extend(context.guess.variables.iter().cloned());
        for pattern in context.patterns.varying().filter(|pattern| pattern.name() != link.pattern.name()) {
            for filling in pattern.fillings(&variables) {
                let mentions = |variable: &Variable| filling.variables().any(|own| own == variable);
                let is_beyond = link.filling.variables().all(|own| mentions(own) == (*own == link.far.variable));
                // Or it is about the link itself, as when an edge is covered.
                let is_on_link = link.pattern.table.is_some() && filling.variables().eq(link.filling.variables());
                if (is_beyond || is_on_link) && found.tests.len() < MOST_TESTS {
                    found.add(&link, &pattern.atom(&filling), context);
                }
            }
        }
    }
    found
}

/// Those of facts come first.
fn links<'a>(context: &Context<'a>) -> Vec<Link<'a>> {
    let Context { guess, patterns, sorts, .. } = *context;
    let mut found = Vec::new();
    for pattern in patterns.fixed().map(|(pattern, _)| pattern).chain(patterns.varying()) {
        for near in pattern.fillings(&guess.variables) {
            for blank in near.open().into_iter().filter(|&blank| !sorts.is_quantity(pattern.blanks[blank].sort)) {
                let Sorted { variable, sort } = &pattern.blanks[blank];
                let far = Sorted { variable: context.fresh(&variable.name), sort: *sort };
                let mut sides = near.filled().into_iter().zip(near.variables());
                let other = sides.find(|&(other, _)| other < blank && pattern.blanks[other].sort == *sort);
                let reverse = other.map(|(other, own)| near.with(other, &far.variable).with(blank, own));
                found.push(Link { pattern, filling: near.with(blank, &far.variable), far, reverse });
            }
        }
    }
    found
}

impl Linked {
    fn add(&mut self, link: &Link, target: &Atom, context: &Context) {
        let (path, far) = (link.pattern.atom(&link.filling), &link.far.variable);
        for (sign, state) in [(Sign::NotDerived, "is not derived yet"), (Sign::Derived, "is derived")] {
            let condition = |filling: &Filling| {
                let mut target = target.clone();
                if target.variables().iter().eq(link.filling.variables()) {
                    let turned: Vec<_> =
                        target.variables().into_iter().zip(filling.variables().map(Expr::from)).collect();
                    target.substitute(&mut |variable| lookup(&turned, variable));
                }
                vec![Literal::Atom(Sign::Plain, link.pattern.atom(filling)), Literal::Atom(sign, target)]
            };
            let weighed = |filling: &Filling, blank, weight: Variable| {
                let mut literals = condition(filling);
                literals[0] = Literal::Atom(Sign::Plain, link.pattern.atom(&filling.with(blank, &weight)));
                literals
            };
            let words = format!("{target} {state} for some {path}");
            let mut test = Test::new(condition(&link.filling), words, Reach::Far);
            if sign == Sign::Derived && context.is_exclusive(target) {
                let anyone = target.with(&mut |variable| (variable == far).then_some(Expr::Any));
                test.otherwise = Some(Literal::Atom(Sign::NotDerived, anyone));
            }
            self.tests.push(test);
            if link.pattern.table.is_none() {
                continue;
            }
            let counted = |filling: &Filling| Element { tuple: vec![far.into()], condition: condition(filling) };
            let elements = vec![counted(&link.filling)];
            let none =
                Aggregate { function: Function::Count, elements, comparison: Comparison::Equal, bound: 0.into() };
            let words = format!("there is no {path} for which {target} {state}");
            self.tests.push(Test::new(vec![Literal::Aggregate(none)], words, Reach::Far));

            let mut ways = vec![vec![&link.filling]];
            ways.extend(link.reverse.as_ref().map(|reverse| vec![&link.filling, reverse]));
            let is_quantity = |blank: &usize| context.sorts.is_quantity(link.pattern.blanks[*blank].sort);
            let weighted = link.filling.open().into_iter().find(is_quantity);
            for way in ways {
                let either = if way.len() > 1 { ", in either direction," } else { "" };
                let measure = |function, elements, noun: &str| {
                    let total = context.fresh("N");
                    let words = format!("{noun} of {path}{either} for which {target} {state}");
                    let literals = vec![Literal::assign(&total, function, elements)];
                    Measure { literals, value: Expr::from(&total), words, reach: Reach::Far }
                };
                let count = measure(Function::Count, way.iter().map(|filling| counted(filling)).collect(), "number");
                if sign == Sign::NotDerived && context.is_demanded(target, Some(&path)) {
                    let mut gain = Measure { reach: Reach::Near, ..count.clone() };
                    gain.literals.push(Literal::Compare(gain.value.clone(), Comparison::Greater, 0.into()));
                    self.gains.push(gain);
                }
                self.measures.push(count);
                if let Some(blank) = weighted {
                    let weight = context.fresh(&link.pattern.blanks[blank].variable.name);
                    let element = |filling: &&Filling| Element {
                        tuple: vec![Expr::from(&weight), far.into()],
                        condition: weighed(filling, blank, weight.clone()),
                    };
                    self.measures.push(measure(Function::Sum, way.iter().map(element).collect(), "weight"));
                }
            }
        }
    }
}
