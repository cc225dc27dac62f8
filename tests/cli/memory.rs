//! Running out of memory, with no limit but the system's.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::support::{Run, finish};

/// Long rows fill the memory in few steps.
fn row(variable: &str) -> String {
    [variable; 60].join(",")
}

fn runs_out(program: &str, arguments: &[&str], limits: &[(&str, u32)]) {
    for (limit, megabytes) in limits {
        let script = format!(r#"ulimit {limit} {} && exec "$0" "$@""#, megabytes * 1000);
        let mut command = Command::new("sh");
        command.args(["-c", &script, env!("CARGO_BIN_EXE_hunch"), "-q"]).args(arguments);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(program.as_bytes()).unwrap();
        let Run { code, err, .. } = finish(child);
        assert!(code == 65 && err.contains("error: ") && err.contains("memory"), "{script}: {code}, {err}");
    }
}

const LIMITS: &[(&str, u32)] = &[("-v", 150), ("-v", 600), ("-d", 40)];

#[test]
fn facts_without_bound() {
    runs_out(&format!("d(1..3000). p(X,Y,{}) :- d(X), d(Y), d(Z).", row("Z")), &[], LIMITS);
}

#[test]
fn terms_without_bound() {
    runs_out(&format!("p(0). p(f({})) :- p(X).", row("X")), &[], LIMITS);
}

#[test]
fn a_search_without_bound() {
    let program = format!("{{ go }}. :- not go. p(0,{}) :- go. p(X+1,{}) :- p(X,{}).", row("0"), row("X"), row("_"));
    runs_out(&program, &["--grounding=lazy"], LIMITS);
}

#[test]
fn a_model_that_is_larger_than_its_grounding() {
    runs_out(&format!("p({}) :- X = 1..150000.", row("X")), &[], &LIMITS[..1]);
}

#[test]
fn a_limit_that_is_higher_than_the_system_allows() {
    runs_out(&format!("p(0). p(f({})) :- p(X).", row("X")), &["--memory-limit=9000"], &LIMITS[..1]);
}

#[test]
fn one_huge_statement() {
    let atoms = |separator| (0..200_000).map(|number| format!("p({number})")).collect::<Vec<_>>().join(separator);
    runs_out(&format!("a :- {}.", atoms(",")), &[], &[("-v", 55), ("-v", 135)]);
    runs_out(&format!("1 {{ {} }} 2.", atoms(";")), &[], &[("-v", 135), ("-v", 240)]);
}

#[test]
fn many_head_cycles() {
    runs_out("a(X); b(X) :- X = 1..150000. a(X) :- b(X). b(X) :- a(X).", &[], &[("-v", 240)]);
}

#[test]
fn the_default_limit_is_found_whatever_the_command_is_called() {
    let folder = tempfile::tempdir().unwrap();
    let script = r#"name=$(printf './h\374nch') && ln -s "$0" "$name" && ulimit -d 100000 && echo "$1" | "$name""#;
    let mut command = Command::new("sh");
    // Pools ask the limit for room before they ask the system.
    let pools = format!("p({}).", ["(1;2;3;4;5;6;7;8;9;10)"; 5].join(","));
    command.args(["-c", script, env!("CARGO_BIN_EXE_hunch"), &pools]).current_dir(&folder);
    let Run { err, .. } = finish(command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap());
    assert!(err.contains("the memory limit of"), "{err}");
}
