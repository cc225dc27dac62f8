//! Directives with one of clingo's modifiers, which steer the fallback.

use hunch::{Decision, Options};

use crate::support::{decisions, first_answer_set, literal, pigeons, regimes, solver, with};

#[track_caller]
fn check_answer(text: &str, expected: &str) {
    for options in regimes() {
        assert_eq!(first_answer_set(&mut solver(text, &options)), expected, "{:?}", options.grounding);
    }
}

#[track_caller]
fn check_start(text: &str, expected: &[&str]) {
    for options in regimes() {
        let made: Vec<_> = decisions(&mut solver(text, &options)).iter().map(literal).take(expected.len()).collect();
        assert_eq!(made, expected, "{:?}", options.grounding);
    }
}

#[test]
fn true_and_false_set_level_and_sign() {
    check_start(
        "{ a; b; c }. #heuristic a. [1,true] #heuristic b. [3,false] #heuristic c. [2,true]",
        &["not b", "c", "a"],
    );
}

#[test]
fn sign_sets_the_value() {
    check_answer("{ a; b }. #heuristic a. [1,sign] #heuristic b. [-1,sign]", "a");
    check_answer("{ a; b }. #heuristic a. [-1,sign] #heuristic b. [1,sign]", "b");
}

#[test]
fn level_sets_the_order() {
    let guess = "{ p(1..3) }. #heuristic p(1..3). [1,sign]";
    check_start(&format!("{guess} #heuristic p(X) : X = 1..3. [X,level]"), &["p(3)", "p(2)", "p(1)"]);
    check_start(&format!("{guess} #heuristic p(X) : X = 1..3. [-X,level]"), &["p(1)", "p(2)", "p(3)"]);
}

#[test]
fn init_sets_the_first_score_within_a_level() {
    let guess = "{ p(1..3) }. #heuristic p(1..3). [1,sign]";
    check_start(&format!("{guess} #heuristic p(X) : X = 1..3. [10*X,init]"), &["p(3)", "p(2)", "p(1)"]);
    check_start(&format!("{guess} #heuristic p(2). [50,init] #heuristic p(1). [1,level]"), &["p(1)", "p(2)"]);
}

#[test]
fn factor_makes_the_conflicts_of_an_atom_count_more() {
    let options = with(&Options::new(), &[("grounding", "eager"), ("restarts", "luby"), ("restart-interval", "1")]);
    let share = |favoured: i64, pigeon: i64| {
        let text = format!("{} #heuristic sits({favoured},H) : hole(H). [1000,factor]", pigeons(6));
        let made = decisions(&mut solver(&text, &options));
        let on_pigeon = |decision: &&Decision| decision.atom.arguments()[0] == pigeon.into();
        made.iter().filter(on_pigeon).count() as f64 / made.len() as f64
    };
    assert!(share(2, 2) > share(4, 2));
    assert!(share(4, 4) > share(2, 4));
}

#[test]
fn the_highest_priority_wins_for_one_atom() {
    check_answer("{ a }. #heuristic a. [1@2,true] #heuristic a. [5@1,false]", "a");
    check_answer("{ a }. #heuristic a. [5@1,true] #heuristic a. [1@2,false]", "");
}

#[test]
fn not_needs_the_atom_to_be_false() {
    check_start("{ a; b }. #heuristic b : not a. [5,true] #heuristic a. [1,false]", &["not a", "b"]);
    check_start("{ a; b }. #heuristic b : not a. [5,true] #heuristic a. [1,true]", &["a"]);
}

#[test]
fn minus_is_classical_negation() {
    check_answer("1 { a; -a } 1. #heuristic -a. [1,true]", "-a");
    check_answer("1 { a; -a } 1. #heuristic -a. [1,false]", "a");
}

#[test]
fn a_directive_without_a_modifier_goes_first() {
    check_start("{ a; b }. #heuristic a. [100,true] #heuristic b. [-5@-5]", &["b", "a"]);
}
