//! Starts the command, and reads what it prints.

use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

pub const PIGEONS: &str = "1 { in(P,1..13) } 1 :- P = 1..14. :- H = 1..13, 2 { in(P,H) }. :- in(P,P+1).";
pub const ENDLESS: &str = "{ p(1..60) }.";
/// The directive leads to `c` first. Both `a` and `b` are optimal.
pub const COSTS: &str = "1 { a; b; c } 1. #minimize { 1,a : a; 1,b : b; 2 : c }. #heuristic c.";
pub const GUIDED: &str = "{ p(1..3) }.\n#heuristic p(X) : X = 2..3. [X@1]\n#heuristic F p(1) : T p(2).";

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

/// Leaves the standard input open.
pub fn start(arguments: &[&str], out: Stdio) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hunch"));
    command.args(arguments).stdin(Stdio::piped()).stdout(out).stderr(Stdio::piped()).spawn().unwrap()
}

pub fn spawn(program: &str, arguments: &[&str], out: Stdio) -> Child {
    let mut child = start(arguments, out);
    // The command may refuse its arguments before it reads anything.
    let _ = child.stdin.take().unwrap().write_all(program.as_bytes());
    child
}

pub fn finish(child: Child) -> Run {
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code().unwrap(), out, err }
}

pub fn run(program: &str, arguments: &[&str]) -> Run {
    finish(spawn(program, arguments, Stdio::piped()))
}

pub fn report(program: &str, arguments: &[&str]) -> (i32, Value) {
    let Run { code, out, .. } = run(program, &[arguments, &["--outf=2"]].concat());
    (code, serde_json::from_str(&out).unwrap_or_else(|error| panic!("{error}: {out}")))
}

pub fn witnesses(report: &Value, key: &str) -> Value {
    report["Call"][0]["Witnesses"].as_array().into_iter().flatten().map(|witness| witness[key].clone()).collect()
}
