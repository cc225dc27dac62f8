//! Options that change how a program is read, or which of its answer sets are found.

use std::process::Command;

use crate::support::{Run, run};

fn answers(program: &str, arguments: &[&str]) -> Vec<String> {
    let Run { out, err, .. } = run(program, &[arguments, &["0", "-V0"]].concat());
    let sorted = |line: &str| {
        let mut words: Vec<_> = line.split(' ').collect();
        words.sort_unstable();
        words.join(" ")
    };
    let mut lines: Vec<_> = out.lines().map(sorted).collect();
    assert!(lines.pop().is_some_and(|result| result != "UNKNOWN"), "{err}");
    lines.sort();
    lines
}

#[test]
fn the_ground_text_has_the_same_answer_sets() {
    let program = r#"d(1..3). _aux(1). 1 { p(X) : d(X) } 2. q(X); -r(X) :- p(X), X < 3. :- q(X), q(Y), X < Y.
        s(N) :- N = #sum { X : p(X); -1 : not not q(1) }. #external e. [free] #edge (X,3-X) : p(X), e.
        #show p/1. #show -r/1. #show _aux/1. #show ("s\"",N) : s(N)."#;
    for flags in [&["--text"][..], &["--mode=gringo", "--text"]] {
        let Run { code, out, err } = run(program, flags);
        assert_eq!((code, err.as_str(), out.contains('X')), (0, "", false));
        assert_eq!(answers(&out, &[]), answers(program, &[]));
    }
}

#[test]
fn the_ground_text_of_steps_needs_a_bound() {
    let program = "#include <incmode>. #program step(t). b(t). #show b/1.";
    assert_eq!(run(program, &["--text"]).code, 65);
    assert_eq!(answers(&run(program, &["--text", "-cimax=3"]).out, &[]), ["b(1) b(2)"]);
}

#[test]
fn an_atom_without_a_sign_can_be_made_to_mean_t() {
    let program = "{ b; c }. a :- b. a :- c. :- not a. #heuristic b : a. [1] #heuristic c : not b.";
    let has_c = |flag| run(program, &["-V0", flag]).out.split_whitespace().any(|atom| atom == "c");
    assert_eq!(["--unsigned=TM", "--unsigned=t"].map(has_c), [false, true]);
}

#[test]
fn includes_are_looked_for_on_the_clingo_path() {
    let [library, empty, home] = [(); 3].map(|()| tempfile::tempdir().unwrap());
    std::fs::write(library.path().join("facts.lp"), "found. #program p. hidden.").unwrap();
    std::fs::write(home.path().join("main.lp"), "#include \"facts.lp\". after.").unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_hunch"));
    command.arg(home.path().join("main.lp")).arg("-V0").env("CLINGOPATH", empty.path());
    assert_eq!(command.output().unwrap().status.code(), Some(65));
    command.env("CLINGOPATH", std::env::join_paths([empty.path(), library.path()]).unwrap());
    assert_eq!(String::from_utf8(command.output().unwrap().stdout).unwrap(), "after found\nSATISFIABLE\n");
}

#[test]
fn edges_form_no_cycle_in_any_regime() {
    let program = "{ e(X,Y) } :- X = 1..4, Y = 1..4. #edge (X,Y) : e(X,Y).";
    for regime in ["--grounding=auto", "--grounding=lazy", "--grounding=eager"] {
        // The number of directed acyclic graphs on four nodes.
        assert_eq!(answers(program, &[regime]).len(), 543);
    }
}

#[test]
fn dom_rec_finds_the_minimal_or_the_maximal_sets() {
    let program = "{ a; b; c }. :- not a, not b. :- not a, not c. :- a, b.";
    assert_eq!(answers(program, &["-edomRec", "--dom-mod=false,show"]), ["a", "b c"]);
    assert_eq!(answers(program, &["-edomRec", "--dom-mod=true"]), ["a c", "b c"]);
    assert_eq!(answers(program, &["-edomRec", "--dom-mod=false"]).len(), 3);
    assert_eq!(answers(&format!("{program} #heuristic c. [1,false]"), &["-edomRec"]), ["a"]);
    assert_eq!(answers(program, &["-erecord"]), ["a", "a c", "b c"]);
}

#[test]
fn each_mode_of_projection_has_its_atoms() {
    let count = |program: &str, mode: &str| answers(program, &[&format!("--project={mode}")]).len();
    let program = "{ a; b; c; _d }. #show a/0. #show b/0. #show _d/0.";
    assert_eq!(["auto", "show", "project"].map(|mode| count(program, mode)), [4, 4, 1]);
    assert_eq!(["auto", "show", "project"].map(|mode| count(&format!("{program} #project _d."), mode)), [2, 4, 2]);
}
