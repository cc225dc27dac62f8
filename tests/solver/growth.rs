//! A solver that grows in place, and one that is asked again and again.

use hunch::{Options, Regime, Solver, Term};

use crate::support::{answer_sets, first_answer_set, solver, term, unlike_pigeons};

#[test]
fn a_part_on_top_adds_only_its_own_variables() {
    let mut solver = solver("{ at(0,1..50) } = 1. #program step(t). at(t,X) :- at(t-1,X), X > t.", &Options::new());
    for step in 1..10 {
        solver.add_part("step", &[Term::integer(step)]).unwrap();
        assert_eq!(answer_sets(&mut solver).len(), 50);
    }
    assert!(solver.statistics().variables < 100);
}

#[test]
fn a_new_rule_undoes_what_had_become_a_fact() {
    let mut solver = solver("b :- not a.", &Options::new());
    assert_eq!(answer_sets(&mut solver), ["b"]);
    solver.add_group("other", "a :- not b.").unwrap();
    assert_eq!(answer_sets(&mut solver), ["a", "b"]);
}

#[test]
fn finished_requests_leave_no_variables_behind() {
    let text = "{ a(0..20) } = 5. :~ a(X). [X]  { x(1..5000) } = 1. :- a(3), x(X), X > 900.";
    let mut solver = solver(text, &Options::new());
    for round in 0..600 {
        let picks = [format!("a({})", round % 21), format!("x({})", 1 + round)];
        solver.assume(&[(term(&picks[0]), true), (term(&picks[1]), false)]).unwrap();
        assert!(solver.improve().unwrap().unwrap().is_optimal());
        assert!(solver.range(&term("x(0)"), 0).unwrap().is_some());
    }
    assert!(solver.statistics().variables < 600);
}

#[test]
fn new_facts_add_only_their_own_instances() {
    let text = "shelf(a). shelf(b). shelf(c). tall(1).
        { on(B,S) : shelf(S) } = 1 :- tall(B).  placed(B) :- on(B,_).  :- tall(B), not placed(B).
        :- on(B,S), on(C,S), B < C.  #show on/2.";
    let mut solver = solver(text, &Options::new());
    assert_eq!(answer_sets(&mut solver).len(), 3);
    let instances = |solver: &Solver| solver.rule_statistics().iter().map(|row| row.instances).sum::<u64>();
    for (book, ways) in [(2, 6), (3, 6), (4, 0)] {
        let before = instances(&solver);
        solver.add_facts(&[Term::function("tall", [book.into()])]).unwrap();
        assert_eq!(answer_sets(&mut solver).len(), ways);
        assert!(instances(&solver) > before);
    }
}

#[test]
fn a_new_fact_undoes_what_rested_on_its_absence() {
    for rules in ["{ p(X) } :- d(X), not e(X).", "p(X) :- d(X), #count { Y : e(Y) } < 2. { z }."] {
        let mut solver = solver(&format!("d(1). e(2). {rules} #show p/1."), &Options::new());
        assert!(answer_sets(&mut solver).contains(&"p(1)".to_owned()));
        solver.add_facts(&[term("e(1)")]).unwrap();
        assert!(answer_sets(&mut solver).iter().all(String::is_empty), "{rules}");
    }
}

#[test]
fn so_it_does_where_that_stands_in_the_way_of_what_follows_from_it() {
    let rules = "near(X) :- a(X). c(X) :- d(X), not a(X). a(X) :- f(X), not c(X). d(0). f(3). #show near/1.";
    let mut solver = solver(rules, &Options::new());
    assert_eq!(answer_sets(&mut solver), ["near(3)"]);
    solver.add_facts(&[term("f(0)")]).unwrap();
    assert_eq!(answer_sets(&mut solver), ["near(0) near(3)", "near(3)"]);
}

/// The conflicts of a refutation, and of the same after a change that has nothing to do with it.
fn conflicts_around(text: &str, change: impl FnOnce(&mut Solver)) -> [u64; 2] {
    let hard = unlike_pigeons(6).replace(":- pigeon(P), not", ":- on, pigeon(P), not");
    let mut solver = solver(&format!("{hard} #external on. [true] {text}"), &Options::new());
    assert!(solver.solve().unwrap().is_none());
    let first = solver.statistics().conflicts;
    change(&mut solver);
    assert!(solver.solve().unwrap().is_none());
    [first, solver.statistics().conflicts - first]
}

#[test]
fn nogoods_outlast_a_change_beside_integers_or_directives() {
    let (shop, numbers) = ("item(1). item(2). { buy(I) } :- item(I).", "{ x(1..5000) } = 1. :- buy(1), x(X), X > 900.");
    let wish = |solver: &mut Solver| solver.add_group("wish", "both :- buy(1), buy(2). :- not both.").unwrap();
    let item = |solver: &mut Solver| solver.add_facts(&[term("item(3)")]).unwrap();
    let guided = format!("{shop} #heuristic buy(I) : item(I). [I]");
    let runs = [
        conflicts_around(&format!("{shop} {numbers}"), wish),
        conflicts_around(&guided, wish),
        conflicts_around(&guided, item),
    ];
    assert!(runs.iter().all(|&[first, second]| second < first / 10), "{runs:?}");
}

#[test]
fn nogoods_outlast_additions_that_read_integers_or_that_old_rules_read() {
    let shop = "item(1). item(2). { buy(I) } :- item(I). paid(I) :- buy(I). :- paid(I), paid(I+1).";
    let timed = format!("{shop} {{ at(I,1..5000) }} = 1 :- item(I). :- at(I,S), at(I+1,T), T < S+9.");
    let group = |text: &'static str| move |solver: &mut Solver| solver.add_group("more", text).unwrap();
    let runs = [
        conflicts_around(shop, group("item(3..4).")),
        conflicts_around(shop, |solver| {
            group("both :- buy(1), buy(2). :- paid(I), I > 7, #count { J : buy(J), J = I } > 0.")(solver);
            assert!(solver.solve().unwrap().is_none());
            solver.add_group("last", "{ buy(0) }.").unwrap();
        }),
        conflicts_around(&timed, group(":- at(1,S), at(2,T), S+T > 900.")),
        conflicts_around(&timed, |solver| solver.add_facts(&[term("item(3)")]).unwrap()),
    ];
    assert!(runs.iter().all(|&[first, second]| second < first / 10), "{runs:?}");
}

#[test]
fn nogoods_outlast_a_fact_that_the_last_answer_cannot_take() {
    let hard = unlike_pigeons(6).replace(":- pigeon(P), not", ":- on, pigeon(P), not");
    let lazy = "n(1..300). { q(X,Y,Z) } :- n(X), n(Y), n(Z). item(1). { buy(I) } :- item(I). #show.";
    let mut solver = solver(&format!("{hard} {{ on }}. {lazy}"), &Options::new());
    let refute = |solver: &mut Solver| {
        let before = solver.statistics().conflicts;
        solver.assume(&[(term("on"), true)]).unwrap();
        assert!(solver.solve().unwrap().is_none());
        solver.statistics().conflicts - before
    };
    let first = refute(&mut solver);
    solver.assume(&[]).unwrap();
    solver.solve().unwrap().unwrap();
    solver.add_facts(&[term("item(2)")]).unwrap();
    assert!(refute(&mut solver) < first / 10);
    assert!(solver.rule_statistics().iter().any(|row| row.regime == Regime::Implicit));
}

#[test]
fn an_addition_beside_lazy_rules_leaves_the_eager_ones_alone() {
    let text = "n(1..300). { p(1..3) }. { q(X,Y,Z) } :- n(X), n(Y), n(Z). :- q(X,Y,Z), not p(X).
        #heuristic q(X,X,X) : n(X). [-X]  #show p/1.";
    let mut solver = solver(text, &Options::new());
    let eager = |solver: &Solver| solver.rule_statistics().swap_remove(1);
    assert_eq!(first_answer_set(&mut solver), "p(1) p(2) p(3)");
    let before = eager(&solver);
    solver.add_group("wish", "twice :- q(X,X,X), q(Y,Y,Y), X < Y. :- twice. :- p(X), not q(X,X,X).").unwrap();
    assert_eq!(first_answer_set(&mut solver), "p(1)");
    assert_eq!((before.regime, &before), (Regime::Eager, &eager(&solver)));
}

#[test]
fn an_integer_may_gain_a_summand() {
    let text = "size(a,7). size(b,9). { take(I) } :- size(I,_). { base(1..5000) } = 1. limit(3).
        load(S) :- S = #sum { W,I : take(I), size(I,W); B : base(B) }. :- base(B), limit(L), B > L.";
    let mut solver = solver(text, &Options::new());
    let most = |solver: &mut Solver, atom| solver.range(&term(atom), 0).unwrap().map(|range| *range.end());
    assert_eq!(most(&mut solver, "load(0)"), Some(19));
    solver.add_facts(&[term("size(c,100)")]).unwrap();
    assert_eq!(most(&mut solver, "load(0)"), Some(119));
}

#[test]
fn directives_see_what_has_been_added_in_place() {
    let text = "size(1,5). size(2,3). size(3,4). { take(I) } :- size(I,_). has(I) :- take(I).
        :- #sum { S,I : take(I), size(I,S) } > 10.
        #heuristic take(I) : size(I,S), not T has(I). [S]  #show take/1.";
    let mut solver = solver(text, &Options::new());
    assert_eq!(first_answer_set(&mut solver), "take(1) take(3)");
    solver.add_group("wish", ":- take(1), take(3).").unwrap();
    assert_eq!(first_answer_set(&mut solver), "take(1) take(2)");
    solver.add_facts(&[term("size(4,7)")]).unwrap();
    assert_eq!(first_answer_set(&mut solver), "take(2) take(4)");
}

#[test]
fn integers_follow_a_wish_that_is_added_in_place() {
    let text = "{ big }. { x(1..5000) } = 1. :- big, x(X), X < 900. #minimize { X : x(X) }.";
    let mut solver = solver(text, &Options::new());
    assert_eq!(solver.improve().unwrap().unwrap().costs(), [1]);
    solver.add_group("wish", ":- not big.").unwrap();
    assert_eq!(solver.improve().unwrap().unwrap().costs(), [900]);
    solver.add_group("round", ":- x(X), X\\7 > 0.").unwrap();
    assert_eq!(solver.improve().unwrap().unwrap().costs(), [903]);
}

#[test]
fn an_atom_that_new_facts_reach_stays_a_choice() {
    let mut solver = solver("d(1). d(2). { a }. a :- d(2). #show a/0.", &Options::new());
    assert_eq!(answer_sets(&mut solver), ["a"]);
    solver.add_facts(&[term("d(3)")]).unwrap();
    assert_eq!(answer_sets(&mut solver), ["a"]);
    solver.remove_facts(&[term("d(2)")]).unwrap();
    assert_eq!(answer_sets(&mut solver), ["", "a"]);
}
