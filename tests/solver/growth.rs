//! A solver that grows in place, and one that is asked again and again.

use hunch::{Options, Solver, Term};

use crate::support::{answer_sets, solver, term};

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
