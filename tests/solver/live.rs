//! Changes to the program of a solver.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use hunch::{ErrorKind, Options, Solver, Term};

use crate::support::{
    Dice, QUEENS, QUEENS_SOLUTIONS, answer_sets, directed, first_answer_set, for_seeds, listen_for_warnings, program,
    regimes, solver, term, unlike_pigeons, with,
};

const RULES: &[&str] = &[
    "{ a(X) } :- d(X).",
    "1 { b(X) : d(X) } 2.",
    "c(X) :- d(X), not a(X).",
    "a(X) :- d(X), not c(X).",
    "a(Y) :- a(X), e(X,Y).",
    "r(X,Y) :- e(X,Y). r(X,Z) :- r(X,Y), e(Y,Z).",
    "d(X) :- r(X,X).",
    "s(N) :- N = #sum { X : d(X) }.",
    "s(N) :- N = #count { X : a(X); X : b(X) }.",
    "lone(X) :- d(X), not e(X,_).",
    "b(X); c(X) :- lone(X).",
    ":- a(X), b(X).",
    ":- a(X), a(Y), X < Y.",
    ":- s(N), N > 4.",
    ":- #sum { X : b(X) } < 0.",
    "{ x; y }. :- x, not a(1).",
    "z :- x, y. :- z, b(2).",
    "#edge (X,Y) : a(X), e(X,Y).",
    "#show a/1. #show s/1. #show b/1.",
    "#heuristic b(X) : d(X), not a(X). [X]",
    "#external c(1). [free]",
    "-a(X) :- b(X).",
];

#[test]
fn after_any_changes_the_answers_are_those_of_a_fresh_solver() {
    for_seeds(400, |seed| {
        let mut dice = Dice(seed);
        let stress = if dice.percent(40) { "true" } else { "false" };
        let options = with(&regimes()[dice.below(3)], &[("stress", stress), ("seed", &seed.to_string())]);
        let base: String = (0..dice.below(4)).map(|_| dice.pick(RULES)).collect();
        let (mut live, mut facts, mut groups) = (solver(&base, &options), BTreeSet::new(), BTreeMap::new());
        for _ in 0..14 {
            if dice.percent(50) {
                let [x, y] = [(); 2].map(|()| dice.between(-1, 2));
                let fact = [format!("d({x})"), format!("d({y})"), format!("e({x},{y})"), format!("a({x})")];
                let fact = fact[dice.below(4)].clone();
                let change = if facts.remove(&fact) {
                    Solver::remove_facts
                } else {
                    facts.insert(fact.clone());
                    Solver::add_facts
                };
                change(&mut live, &[term(&fact)]).unwrap();
            } else if let (name, true) = (dice.below(6).to_string(), dice.percent(75)) {
                groups.insert(name.clone(), dice.pick(RULES));
                live.add_group(&name, groups[&name]).unwrap();
            } else if let Some((name, _)) = groups.pop_first() {
                live.remove_group(&name).unwrap();
            }
            match dice.below(4) {
                0 => {}
                1 => _ = live.solve().unwrap(),
                _ => {
                    let facts: String = facts.iter().map(|fact| format!("{fact}. ")).collect();
                    let text = format!("{base} {facts} {}", groups.values().copied().collect::<String>());
                    live.assume(&[]).unwrap();
                    assert_eq!(answer_sets(&mut live), answer_sets(&mut solver(&text, &Options::new())), "{text}");
                }
            }
        }
    });
}

const VIEWS: &[&str] = &[
    "two(X,Z) :- e(X,Y), e(Y,Z).",
    "far(X,Z) :- two(X,Z), not e(X,Z), X != Z.",
    "d(X+Y) :- e(X,Y), flag.",
    "lone(X) :- d(X), not e(X,_), not not e(_,X).",
    "none :- not flag, not d(_).",
    "out(X,N) :- d(X), N = #count { Y : e(X,Y) }.",
    "least(X,M) :- e(X,_), M = #min { Y : e(X,Y), not lone(Y) }.",
    "heavy(X) :- d(X), #sum { Y,Z : two(Y,Z), Z < X } > X.",
    "all :- d(Y) : e(_,Y).",
    "pair(f(X),N) :- out(X,N), N = 1..2. first(X) :- pair(f(X),_).",
    "r(X,Y) :- e(X,Y). r(X,Z) :- r(X,Y), e(Y,Z). loop(X) :- r(X,X), d(X).",
    "near(X,Y) :- d(X), d(Y), X < Y, Y < X+3.",
    "e(X,Y) :- e(Y,X), d(X).",
    "odd(Y) :- even(X), e(X,Y), not d(Y). even(Y) :- odd(X), e(X,Y). even(0) :- not flag.",
    "walk(X,0) :- d(X). walk(Y,N+1) :- walk(X,N), e(X,Y), N < 3, not not d(Y).",
];

#[test]
fn relations_of_facts_are_updated_to_what_a_fresh_solver_derives() {
    for_seeds(150, |seed| {
        let mut dice = Dice(seed);
        let rules: String = VIEWS.iter().copied().filter(|_| dice.percent(70)).collect();
        let options = with(&Options::new(), &[("stress", if seed % 2 == 0 { "true" } else { "false" })]);
        let (mut live, mut facts) = (solver(&rules, &options), BTreeSet::new());
        for _ in 0..40 {
            let [x, y] = [(); 2].map(|()| dice.between(-1, 3));
            let fact =
                [format!("d({x})"), format!("e({x},{y})"), format!("e({y},{x})"), "flag".into()][dice.below(4)].clone();
            if dice.percent(70) && facts.remove(&fact) {
                live.remove_facts(&[term(&fact)]).unwrap();
            } else {
                live.add_facts(&[term(&fact)]).unwrap();
                facts.insert(fact);
            }
            if dice.percent(60) {
                let text = facts.iter().fold(rules.clone(), |text, fact| format!("{text} {fact}."));
                assert_eq!(answer_sets(&mut live), answer_sets(&mut solver(&text, &Options::new())), "{text}");
            }
        }
    });
}

#[test]
fn a_change_that_fails_leaves_the_search_where_it_was() {
    let mut solver = solver(&format!("{QUEENS} f(1). f(2)."), &Options::new());
    solver.add_group("kept", "g.").unwrap();
    solver.solve().unwrap();
    solver.interrupter().interrupt();
    let failures = [
        solver.add_facts(&[term("line(8)")]),
        solver.add_facts(&[term("line(8)"), 1.into()]),
        solver.remove_facts(&[term("f(1)"), term("line(1)")]),
        solver.add_group("kept", "line(8). p("),
        solver.add_group("kept", "line(8). p(X)."),
        solver.add_group("new", "#program p."),
        solver.remove_group("new"),
    ];
    use ErrorKind::{Interrupted, InvalidArgument, Syntax, Unsafe, Unsupported};
    let expected = [Interrupted, InvalidArgument, InvalidArgument, Syntax, Unsafe, Unsupported, InvalidArgument];
    assert_eq!(failures.map(|result| result.unwrap_err().kind()), expected);
    assert_eq!(answer_sets(&mut solver).len(), QUEENS_SOLUTIONS - 1);
    solver.remove_facts(&[term("f(1)")]).and_then(|()| solver.remove_group("kept")).unwrap();
    assert_eq!(answer_sets(&mut solver).len(), QUEENS_SOLUTIONS);
}

#[test]
fn the_next_search_begins_with_the_last_answer() {
    let text = "1 { at(T,1..9) } 1 :- thing(T). :- at(T,S), at(U,S), T < U. thing(1). thing(2). thing(3). #show at/2.";
    for (options, has_left) in regimes().iter().flat_map(|options| [(options, false), (options, true)]) {
        let mut solver = solver(text, options);
        solver.assume(&["at(1,4)", "at(2,9)", "at(3,1)"].map(|atom| (term(atom), true))).unwrap();
        solver.solve().unwrap();
        assert!(!has_left || solver.solve().unwrap().is_none());
        solver.assume(&[]).unwrap();
        solver.add_facts(&[term("thing(4)")]).unwrap();
        solver.remove_facts(&[term("thing(2)")]).unwrap();
        assert!(first_answer_set(&mut solver).starts_with("at(1,4) at(3,1) at(4,"));
    }
}

#[test]
fn what_the_host_has_set_stays() {
    let mut solver = solver("#external e. { a; b; c; d }. #heuristic d. [9]", &Options::new());
    let written = solver.directive_statistics()[0].directive;
    let [gone, kept] = ["#heuristic a. [5]", "#heuristic b."].map(|text| solver.add_directive(text).unwrap());
    [written, gone].into_iter().for_each(|directive| solver.remove_directive(directive).unwrap());
    solver.set_external(&term("e"), Some(true)).unwrap();
    solver.assume(&[(term("c"), true)]).unwrap();
    solver.add_group("more", "f. #heuristic F a. [1]").unwrap();
    assert_eq!(directed(&mut solver), ["not a", "b"]);
    assert_eq!(solver.model().unwrap().atoms().len(), 4);
    assert!(solver.remove_directive(gone).is_err());
    solver.remove_directive(kept).and_then(|()| solver.remove_group("more")).unwrap();
    assert!(solver.directive_statistics().is_empty());
}

#[test]
fn nogoods_outlast_new_rules_that_stand_on_top() {
    let text = unlike_pigeons(6).replace(":- pigeon(P), not", ":- on, pigeon(P), not") + "#external on. [true]";
    let mut solver = solver(&text, &Options::new());
    assert!(solver.solve().unwrap().is_none());
    let first = solver.statistics().conflicts;
    solver.add_group("top", "{ flag }. full :- sits(0,1), flag.").unwrap();
    assert!(solver.solve().unwrap().is_none());
    assert!(solver.statistics().conflicts - first < first / 2, "{first} then {}", solver.statistics().conflicts);
    solver.add_group("below", "hole(7).").unwrap();
    assert!(solver.solve().unwrap().is_some());
}

#[test]
fn a_fact_is_removed_as_written_or_by_its_value() {
    let mut solver = solver("#const n = 3. p(n). p(3). q(n). r. r.", &Options::new());
    solver.remove_facts(&[term("p(3)"), term("q(n)"), term("r")]).unwrap();
    assert_eq!(answer_sets(&mut solver), [""]);
}

#[test]
fn a_change_revives_a_solver_that_an_overflow_has_ended() {
    let (mut solver, large) =
        (solver("q(X+1) :- p(X). p(1).", &Options::new()), [Term::function("p", [i64::MAX.into()])]);
    solver.add_facts(&large).unwrap();
    assert_eq!(solver.solve().unwrap_err().kind(), ErrorKind::Overflow);
    solver.remove_facts(&large).unwrap();
    assert_eq!(answer_sets(&mut solver), ["p(1) q(2)"]);
}

#[test]
fn warnings_and_calls_of_functions_are_not_repeated() {
    let (mut program, calls) = (program("a(@f(X)) :- p(X). b :- c. p(1)."), Arc::new(AtomicUsize::new(0)));
    let counter = Arc::clone(&calls);
    let count = move |_: &[Term]| Ok(vec![(counter.fetch_add(1, Ordering::Relaxed) as i64).into()]);
    program.define_function("f", count).unwrap();
    let mut solver = Solver::new(&program, &Options::new()).unwrap();
    let warnings = listen_for_warnings(&mut solver);
    solver.solve().unwrap();
    solver.add_group("g", "p(2). d :- e.").unwrap();
    assert_eq!(first_answer_set(&mut solver), "a(0) a(1) p(1) p(2)");
    assert_eq!((calls.load(Ordering::Relaxed), warnings.try_iter().count()), (2, 2));
}

#[test]
fn single_shot_refuses_changes() {
    let mut solver = solver("a.", &with(&Options::new(), &[("single-shot", "true")]));
    assert_eq!(solver.add_facts(&[term("b")]).unwrap_err().kind(), ErrorKind::InvalidState);
    assert_eq!(answer_sets(&mut solver), ["a"]);
}

#[test]
fn explanations_and_possible_atoms_follow_a_change() {
    let mut solver = solver("{ a(X) } :- d(X). d(1). #program needs(t). :- d(X), X = t, not a(X).", &Options::new());
    assert_eq!(solver.possible_atoms("a", 1, 0, 9).unwrap().len(), 1);
    solver.add_facts(&[term("d(2)")]).and_then(|()| solver.add_part("needs", &[2.into()])).unwrap();
    solver.add_group("ban", ":- a(X).").unwrap();
    assert_eq!(solver.possible_atoms("a", 1, 0, 9).unwrap().len(), 2);
    assert!(solver.solve().unwrap().is_none());
    let reasons: BTreeSet<_> = solver.explain().unwrap().iter().map(ToString::to_string).collect();
    let expected = ["ban:1:1: :- a(X). with X=2", "test.lp:1:44: :- d(X), X = t, not a(X). with t=2, X=2"];
    assert_eq!(reasons, expected.map(str::to_owned).into());
}
