//! `#include <incmode>.` Each expected result is that of clingo 5.8.

use serde_json::Value;

use crate::support::{Run, report, run};

/// The sorted answer sets of each call, as text.
fn calls(program: &str, arguments: &[&str]) -> (i32, Vec<Vec<String>>) {
    let (code, report) = report(&format!("#include <incmode>. {program}"), arguments);
    let sorted = |items: &Value, text: &dyn Fn(&Value) -> String| {
        let mut texts: Vec<String> = items.as_array().into_iter().flatten().map(text).collect();
        texts.sort();
        texts
    };
    let answer = |witness: &Value| sorted(&witness["Value"], &|atom| atom.as_str().unwrap().to_owned()).join(" ");
    let calls: Vec<_> =
        report["Call"].as_array().unwrap().iter().map(|call| sorted(&call["Witnesses"], &answer)).collect();
    assert_eq!(report["Calls"], calls.len());
    (code, calls)
}

#[test]
fn steps_are_added_until_there_is_an_answer_set() {
    let (code, calls) = calls("#program step(t). { a(t) }. #program check(t). :- query(t), not a(2).", &["0"]);
    assert_eq!(code, 30);
    assert_eq!(calls, [vec![], vec![], vec!["a(1) a(2) query(2)", "a(2) query(2)"]]);
}

#[test]
fn the_constants_bound_the_steps() {
    let steps = |arguments: &[&str]| calls("#program check(t). :- query(t), t = 4.", arguments).1.len();
    assert_eq!(steps(&[]), 1);
    assert_eq!(steps(&["-cimin=3"]), 3);
    assert_eq!(steps(&["-cistop=\"UNSAT\""]), 5);
    assert_eq!(steps(&["-cistop=\"UNKNOWN\"", "-cimax=7"]), 7);
    let Run { code, out, .. } = run("#include <incmode>. a.", &["-cimax=0"]);
    assert!(code == 0 && out.contains("UNKNOWN"), "{out}");
}

#[test]
fn the_summary_counts_all_calls_and_ends_as_the_last() {
    let Run { code, out, .. } = run("#include <incmode>. #program step(t). :- t = 2.", &["-cistop=\"UNSAT\"", "-q1"]);
    assert_eq!((code, out.matches("Solving...").count(), out.matches("Answer: 1").count()), (20, 3, 2));
    assert!(out.contains("UNSATISFIABLE\n\nModels       : 2\nCalls        : 3\n"), "{out}");
}

#[test]
fn a_rule_does_not_see_the_atoms_of_later_steps() {
    let text = "p(0). old(T) :- p(T). #program step(t). p(t). n(t,N) :- N = #count { T : p(T) }. last(t) :- not p(t+1).
                #show old/1. #show n/2. #show last/1.";
    assert_eq!(calls(text, &["-cimin=3"]).1[2], ["last(1) last(2) n(1,2) n(2,3) old(0)"]);
}

#[test]
fn atoms_that_no_argument_ties_to_a_step_are_seen_from_their_step_on() {
    let text = "d(1..2). #program step(t). p(X) :- d(X), X = t+X-X. q(t,X) :- p(X). #show q/2.";
    assert_eq!(calls(text, &["-cimin=3"]).1[2], ["q(1,1) q(2,1) q(2,2)"]);
}

#[test]
fn single_shot_allows_only_the_first_step() {
    assert_eq!(calls("a.", &["--single-shot"]), (30, vec![vec!["a query(0)".to_owned()]]));
    let Run { code, err, .. } = run("#include <incmode>.", &["--single-shot", "-cimin=2"]);
    assert!(code == 65 && err.contains("`--single-shot` allows no second step"), "{err}");
}

#[test]
fn a_later_step_may_define_an_external() {
    let text = "d(1..2). #program check(t). #external p(X,t+1) : d(X). seen(X,t) :- p(X,t+1).
                #program step(t). p(2..3,t). #show seen/2.";
    assert_eq!(calls(text, &["-cimin=2"]).1, [[""], ["seen(2,0)"]]);
}
