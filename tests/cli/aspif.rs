//! Ground programs in clingo's intermediate format.

use serde_json::json;

use crate::support::{Run, report, run, witnesses};

fn program(lines: &str) -> String {
    format!("asp 1 0 0 incremental\n{}\n0\n", lines.replace("; ", "\n"))
}

/// The answer sets, each sorted.
fn answers(lines: &str, arguments: &[&str]) -> Vec<String> {
    let Run { out, err, .. } = run(&program(lines), &[arguments, &["0", "-V0"]].concat());
    assert_eq!(err, "");
    let sorted = |line: &str| Vec::from_iter(std::collections::BTreeSet::from_iter(line.split(' '))).join(" ");
    let mut found: Vec<String> = out.lines().filter(|line| !line.ends_with("SATISFIABLE")).map(sorted).collect();
    found.sort();
    found
}

const NAMES: &str = "4 1 a 1 1; 4 1 b 1 2; 4 1 c 1 3";

#[test]
fn each_kind_of_statement_has_its_meaning() {
    for (lines, expected) in [
        ("1 0 2 1 2 0 0; 1 0 1 3 0 1 -1", &["a", "b c"][..]),
        ("1 1 2 1 2 0 0; 1 0 1 3 1 3 2 1 2 -2 1; 1 0 0 0 1 -3", &["a c"]),
        ("5 1 0; 5 2 1; 5 3 1; 5 3 3; 10 a comment", &["a b", "b"]),
        ("1 1 3 1 2 3 0 0; 6 2 1 -2", &["a", "a c"]),
        ("1 1 2 1 2 0 0; 8 0 1 1 1; 8 1 0 1 2", &["", "a", "b"]),
    ] {
        assert_eq!(answers(&format!("{lines}; {NAMES}"), &[]), expected, "{lines}");
    }
    assert_eq!(answers(&format!("1 1 3 1 2 3 0 0; 3 1 1; {NAMES}"), &["--project"]).len(), 2);
    let guided = report(&program(&format!("1 1 2 1 2 0 0; 7 4 2 1 0 0; {NAMES}")), &[]).1;
    assert_eq!(witnesses(&guided, "Value"), json!([["b"]]));
    let (code, best) = report(&program(&format!("1 0 2 1 2 0 0; 2 1 2 1 5 2 -3; 2 0 0; {NAMES}")), &[]);
    assert_eq!((code, &best["Models"]["Costs"]), (30, &json!([-3, 0])));
}

#[test]
fn a_shown_term_is_no_atom_of_the_program() {
    let shows = "4 1 p 1 1; 4 1 p 1 2; 4 2 -p 1 1; 4 1 q 1 2; 4 1 r 1 2; 4 1 7 0; 4 5 \"x,y\" 2 1 -2";
    assert_eq!(answers(&format!("1 0 2 1 2 0 0; {shows}"), &[]), ["\"x,y\" -p 7 p", "7 p q r"]);
}

#[test]
fn faults_are_refused_with_their_place() {
    for (text, place, words) in [
        (program("1 1 1 1 0 0; 9 0 1 2"), "-:3:1", "theory atoms"),
        (program("0; 1 0 1 1 0 0"), "-:3:1", "a second step"),
        (program("1 0 1 0 0 0"), "-:2:7", "an atom"),
        (program("1 0 999999999999 1"), "-:2:19", "an atom"),
        (program("1 0 1 1 0 0 7"), "-:2:13", "the end of the line"),
        (program("4 99 a 0"), "-:2:3", "a text"),
        (program("4 5 a. b. 0"), "-:2:1", "only terms"),
        ("asp 1 0 0\n1 0 1 1 0 0\n".to_owned(), "-:3:1", "ends the program"),
        ("asp 2 0 0\n0\n".to_owned(), "-:1:", "version"),
    ] {
        let Run { code, err, .. } = run(&text, &[]);
        assert!(code == 65 && err.starts_with(place) && err.contains(words), "{text}: {err}");
    }
}
