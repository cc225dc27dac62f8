//! The tests and measures that a directive for one guess can use.

use std::cell::Cell;

use super::form::{Atom, Element, Expr, Form, Literal, Sign, Variable, joined, lookup};
use super::guess::{Guess, guesses};
use super::outline::Outline;
use super::pattern::{Patterns, Sorted};
use super::phrase::{Context, Measure, Reach, Test};
use super::sorts::{Sort, Sorts};
use super::{links, slack};
use crate::Model;
use crate::syntax::ast::{Comparison, Function};

/// A ratio is multiplied by this, since division drops the remainder.
const RATIO_SCALE: i64 = 1_000_000;
/// A head with more variables has too many ways to group its atoms.
const MOST_GROUPED: usize = 5;
const MOST_PHRASES: usize = 400;

pub(super) struct Vocabulary {
    pub guess: Guess,
    pub tests: Vec<Test>,
    /// The most promising first.
    pub measures: Vec<Measure>,
}

/// A number that the facts attach to an instance.
struct Attribute {
    measure: Measure,
    sort: Sort,
    /// Whether it is taken as it stands, and is no aggregate.
    is_plain: bool,
}

/// One for each guess. Each model holds the facts of one example.
pub(super) fn vocabularies(outline: &Outline, sorts: &Sorts, facts: &[Model]) -> Vec<Vocabulary> {
    let patterns = Patterns::new(outline, sorts, facts);
    let vocabulary = |guess: Guess| {
        let context = Context { guess: &guess, outline, sorts, patterns: &patterns, last_number: Cell::new(0) };
        let (tests, measures) = phrases(&context);
        Vocabulary { guess, tests, measures }
    };
    guesses(outline, sorts, facts).into_iter().map(vocabulary).collect()
}

fn phrases(context: &Context) -> (Vec<Test>, Vec<Measure>) {
    let attributes = attributes(context);
    let (bounded, linked) = (slack::phrases(context), links::phrases(context));
    let degrees = degrees(context);
    let divisors = attributes.iter().filter(|each| context.sorts.is_quantity(each.sort)).map(|each| &each.measure);
    let mut measures = ratios(context, &attributes, divisors.chain(&linked.gains).chain(&degrees));
    measures.splice(0..0, attributes.iter().map(|attribute| attribute.measure.clone()));
    measures.extend(linked.gains);
    measures.extend(loads(context, &attributes));
    measures.extend(bounded.measures);
    measures.extend(degrees);
    measures.extend(linked.measures);
    measures.truncate(MOST_PHRASES);

    let mut tests = Vec::<Test>::new();
    for test in bounded.tests.into_iter().chain(own_tests(context)).chain(linked.tests).take(MOST_PHRASES) {
        match tests.iter_mut().find(|known| known.literals == test.literals) {
            Some(known) => known.is_demand |= test.is_demand,
            None => tests.push(test),
        }
    }
    (tests, measures)
}

/// The program's predicates, asked about the guess's variables.
fn own_tests(context: &Context) -> Vec<Test> {
    let Context { guess, patterns, .. } = context;
    let mut tests = Vec::new();
    let test = |sign, atom: &Atom, words: &str| {
        Test::new(vec![Literal::Atom(sign, atom.clone())], format!("{atom} {words}"), Reach::Near)
    };
    for pattern in &patterns.all {
        for filling in pattern.fillings(&guess.variables) {
            let (atom, filled) = (pattern.atom(&filling), filling.filled());
            let Some(table) = &pattern.table else {
                if atom != guess.head {
                    let is_demand = context.is_demanded(&atom, None);
                    tests.push(Test { is_demand, ..test(Sign::NotDerived, &atom, "is not derived yet") });
                    tests.push(test(Sign::Derived, &atom, "is derived"));
                }
                continue;
            };
            let is_given = guess.domain.iter().filter_map(Literal::positive).any(|own| own.name == atom.name);
            let holds_of_all =
                matches!(filled[..], [only] if table.keys(&filled) == patterns.population(pattern.blanks[only].sort));
            if !is_given && !holds_of_all {
                tests.push(test(Sign::Plain, &atom, "holds"));
                tests.push(test(Sign::Not, &atom, "does not hold"));
            }
        }
    }
    tests.extend(frontiers(context));
    tests
}

/// A step from something that has been reached to something that has not, as in the algorithms of Prim and Dijkstra.
fn frontiers(context: &Context) -> Vec<Test> {
    let mut tests = Vec::new();
    for pattern in context.patterns.varying().filter(|pattern| pattern.blanks.len() == 1) {
        let atoms: Vec<Atom> =
            pattern.fillings(&context.guess.variables).iter().map(|each| pattern.atom(each)).collect();
        for from in &atoms {
            for to in atoms.iter().filter(|to| *to != from) {
                let literals =
                    vec![Literal::Atom(Sign::Derived, from.clone()), Literal::Atom(Sign::NotDerived, to.clone())];
                tests.push(Test::new(literals, format!("{from} is derived but {to} not yet"), Reach::Near));
            }
        }
    }
    tests
}

/// The guess's own integers, and those that facts have beside its variables. Costs come first.
fn attributes(context: &Context) -> Vec<Attribute> {
    let Context { guess, patterns, sorts, .. } = context;
    let mut found = Vec::new();
    let mut add = |literals, value: &Variable, words, sort, is_plain| {
        found.push(Attribute {
            measure: Measure { literals, value: value.into(), words, reach: Reach::Near },
            sort,
            is_plain,
        });
    };
    for Sorted { variable, sort } in guess.variables.iter().filter(|each| patterns.is_numeric(each.sort)) {
        add(Vec::new(), variable, variable.to_string(), *sort, true);
    }
    for (pattern, table) in patterns.fixed() {
        for filling in pattern.fillings(&guess.variables) {
            // Where the rule has `road(A,B,_)`, the length of `road(B,A,D)` is beside the point.
            let atom = pattern.atom(&filling);
            let is_turned =
                |own: &Atom| own.skeleton() == atom.skeleton() && own.variables().iter().rev().eq(&atom.variables());
            if filling.filled().len() > 1 && guess.domain.iter().filter_map(Literal::positive).any(is_turned) {
                continue;
            }
            for blank in filling.open().into_iter().filter(|&blank| table.can_order(blank)) {
                let Sorted { variable, sort } = &pattern.blanks[blank];
                let value = context.fresh(&variable.name);
                let mut full = filling.with(blank, &value);
                let words = format!("{} in {}", value, pattern.atom(&full));
                if table.determines(&filling.filled(), blank) {
                    add(vec![Literal::Atom(Sign::Plain, pattern.atom(&full))], &value, words, *sort, true);
                } else if sorts.is_quantity(*sort) {
                    let mut tuple = vec![Expr::from(&value)];
                    for other in full.open() {
                        let variable = context.fresh(&pattern.blanks[other].variable.name);
                        full = full.with(other, &variable);
                        tuple.push(Expr::from(&variable));
                    }
                    let element = Element { tuple, condition: vec![Literal::Atom(Sign::Plain, pattern.atom(&full))] };
                    for (function, name, noun) in [(Function::Sum, "Sum", "sum"), (Function::Min, "Min", "minimum")] {
                        let total = context.fresh(name);
                        let literal = Literal::assign(&total, function, vec![element.clone()]);
                        add(vec![literal], &total, format!("{noun} of {words}"), *sort, false);
                    }
                }
            }
        }
    }
    found.sort_by_key(|attribute| (!sorts.is_cost(attribute.sort), !sorts.is_quantity(attribute.sort)));
    found
}

/// How many facts of a predicate mention the guess's variables.
fn degrees(context: &Context) -> Vec<Measure> {
    let mut found = Vec::new();
    for (pattern, table) in context.patterns.fixed() {
        let mut each_side = Vec::<(Vec<Variable>, Element)>::new();
        for mut filling in pattern.fillings(&context.guess.variables) {
            if !table.is_uneven(&filling.filled()) {
                continue;
            }
            let (keys, mut tuple) = (filling.variables().cloned().collect::<Vec<_>>(), Vec::new());
            for blank in filling.open() {
                let variable = context.fresh(&pattern.blanks[blank].variable.name);
                filling = filling.with(blank, &variable);
                tuple.push(Expr::from(&variable));
            }
            let element = Element { tuple, condition: vec![Literal::Atom(Sign::Plain, pattern.atom(&filling))] };
            // An edge is often written in one direction only.
            let mut elements: Vec<_> =
                each_side.iter().filter(|side| side.0 == keys).map(|side| side.1.clone()).collect();
            elements.push(element.clone());
            let count = context.fresh("N");
            found.push(Measure {
                literals: vec![Literal::assign(&count, Function::Count, elements)],
                value: Expr::from(&count),
                words: format!("number of {} facts with {}", pattern.name(), joined(&keys, " and ")),
                reach: Reach::Near,
            });
            each_side.push((keys, element));
        }
    }
    found
}

/// What an instance costs or gains for each unit of something else.
fn ratios<'a>(
    context: &Context,
    attributes: &[Attribute],
    divisors: impl Iterator<Item = &'a Measure>,
) -> Vec<Measure> {
    let mut found = Vec::new();
    let costs = || attributes.iter().filter(|each| each.is_plain && context.sorts.is_cost(each.sort));
    for divisor in divisors {
        for cost in costs().map(|each| &each.measure).filter(|cost| cost.value != divisor.value) {
            let is_positive = Literal::Compare(divisor.value.clone(), Comparison::Greater, 0.into());
            let guard = (!divisor.literals.contains(&is_positive)).then_some(is_positive);
            let scaled = Expr::binary(RATIO_SCALE.into(), "*", cost.value.clone());
            found.push(Measure {
                literals: [&cost.literals[..], &divisor.literals, guard.as_slice()].concat(),
                value: Expr::binary(scaled, "/", divisor.value.clone()),
                words: format!("ratio of {} to the {}", cost.words, divisor.words),
                reach: Reach::Near,
            });
        }
    }
    found
}

/// How many of the guess's atoms that share some variables with an instance are true or false, and what they weigh.
fn loads(context: &Context, attributes: &[Attribute]) -> Vec<Measure> {
    let Context { guess, sorts, .. } = context;
    let in_head: Vec<&Sorted> = guess.in_head().take(MOST_GROUPED).collect();
    let mut found = Vec::new();
    for subset in 1..1usize << in_head.len() {
        let is_free = |variable: &Variable| {
            in_head.iter().enumerate().any(|(place, each)| each.variable == *variable && subset >> place & 1 == 1)
        };
        let (free, shared): (Vec<_>, Vec<_>) = guess.head.variables().into_iter().partition(is_free);
        if shared.is_empty() && guess.alternatives.is_empty() {
            continue;
        }
        let mut others: Vec<(Variable, Expr)> =
            free.iter().map(|variable| (variable.clone(), Expr::from(&context.fresh(&variable.name)))).collect();
        let tuple: Vec<Expr> = others.iter().map(|(_, other)| other.clone()).collect();
        let atom = guess.head.with(&mut |variable| lookup(&others, variable));
        let group = guess.head.with(&mut |variable| is_free(variable).then_some(Expr::Any));
        let measure = |name, function, element, words| {
            let total = context.fresh(name);
            let literals = vec![Literal::assign(&total, function, vec![element])];
            Measure { literals, value: Expr::from(&total), words, reach: Reach::Near }
        };
        let counted = |sign| Element { tuple: tuple.clone(), condition: vec![Literal::Atom(sign, atom.clone())] };
        for Attribute { measure: own, sort, is_plain } in attributes {
            let mentioned = [own.literals.variables(), own.value.variables()].concat();
            let is_weight = sorts.is_quantity(*sort) || shared.is_empty();
            if !is_plain || !is_weight || !mentioned.iter().any(is_free) {
                continue;
            }
            if let Expr::Variable(value) = &own.value
                && !is_free(value)
            {
                others.push((value.clone(), Expr::from(&context.fresh(&value.name))));
            }
            let mut element = counted(Sign::Plain);
            element.condition.extend(own.literals.with(&mut |variable| lookup(&others, variable)));
            let weight = own.value.with(&mut |variable| lookup(&others, variable));
            element.tuple.retain(|term| *term != weight);
            element.tuple.insert(0, weight);
            let load = measure("Load", Function::Sum, element, format!("sum of {} over {group} so far", own.words));
            if mentioned.iter().any(|variable| shared.contains(variable)) {
                found.push(Measure {
                    literals: [&own.literals[..], &load.literals].concat(),
                    value: Expr::binary(load.value.clone(), "+", own.value.clone()),
                    words: format!("{}, with this one", load.words),
                    reach: Reach::Near,
                });
            }
            found.push(load);
        }
        found.push(measure("N", Function::Count, counted(Sign::Plain), format!("number of {group} so far")));
        let ruled_out = measure("N", Function::Count, counted(Sign::False), format!("number of {group} ruled out"));
        found.push(Measure { reach: Reach::Far, ..ruled_out });
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Options, Program, Solver};

    fn vocabularies_of(rules: &str, facts: &str) -> Vec<Vocabulary> {
        let [rules, facts] = [rules, facts].map(|text| {
            let mut program = Program::new();
            program.add_text("test.lp", text).unwrap();
            program
        });
        let facts = Solver::new(&facts, &Options::new()).unwrap().solve().unwrap().unwrap();
        let outline = Outline::new(rules.syntax());
        vocabularies(&outline, &Sorts::new(&outline), &[facts])
    }

    fn demands(vocabulary: &Vocabulary) -> String {
        joined(vocabulary.tests.iter().filter(|test| test.is_demand).flat_map(|test| &test.literals), ", ")
    }

    #[test]
    fn a_demand_is_found_however_it_is_written() {
        let facts = "job(1..3). day(1..2).";
        for (rules, demand) in [
            ("{ at(J,D) : day(D) } = 1 :- job(J).", "not T at(J,_)"),
            ("{ at(J,D) } :- job(J), day(D). :- job(K), not at(K,_).", "not T at(J,_)"),
            ("{ at(J,D) } :- job(J), day(D). done(K) :- at(K,_). :- job(K), not done(K).", "not T done(J)"),
            ("{ at(J,D) } :- job(J), day(D). :- job(K), #count { E : at(K,E) } < 2.", "#count { E : at(J,E) } < 2"),
        ] {
            assert_eq!(demands(&vocabularies_of(rules, facts)[0]), demand, "{rules}");
        }
    }

    #[test]
    fn guesses_without_instances_and_complements_are_left_out() {
        let rules =
            "in(X) :- item(X), not out(X). out(X) :- item(X), not in(X). :- in(1), in(2). { old(X) } :- none(X).
            l(X) ; r(X) :- item(X).  { n(1..3) }.";
        let found = vocabularies_of(rules, "item(1..3).");
        assert_eq!(joined(found.iter().map(|each| &each.guess.head), " "), "in(X) l(X) n(V)");
        assert_eq!(joined(&found[1].guess.alternatives, " "), "r(X)");
    }

    #[test]
    fn a_cost_is_measured_against_what_it_buys() {
        let rules = "{ buy(S) } :- price(S,_). has(E) :- buy(S), gives(S,E). :- gives(_,E), not has(E).
            :~ buy(S), price(S,P). [P,S]";
        let found = vocabularies_of(rules, "price(a,3). price(b,5). gives(a,x). gives(b,(x;y)).");
        let written = |measure: &Measure| format!("{} for {}", measure.value, joined(&measure.literals, ", "));
        let ratio = "1000000*P/N for price(S,P), N = #count { E : gives(S,E), not T has(E) }, N > 0";
        assert!(found[0].measures.iter().any(|measure| written(measure) == ratio));
    }
}
