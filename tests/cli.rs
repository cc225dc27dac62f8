//! The `hunch` command, run as a user or a script would run it.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

const PIGEONS: &str = "1 { in(P,1..13) } 1 :- P = 1..14. :- H = 1..13, 2 { in(P,H) }.";
const ENDLESS: &str = "{ p(1..60) }.";
/// The directive leads to `c` first. Both `a` and `b` are optimal.
const COSTS: &str = "1 { a; b; c } 1. #minimize { 1,a : a; 1,b : b; 2 : c }. #heuristic c.";
const GUIDED: &str = "{ p(1..3) }.\n#heuristic p(X) : X = 2..3. [X@1]\n#heuristic F p(1) : T p(2).";

struct Run {
    code: i32,
    out: String,
    err: String,
}

fn spawn(program: &str, arguments: &[&str], out: Stdio) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hunch"));
    let mut child = command.args(arguments).stdin(Stdio::piped()).stdout(out).stderr(Stdio::piped()).spawn().unwrap();
    // The command may refuse its arguments before it reads anything.
    let _ = child.stdin.take().unwrap().write_all(program.as_bytes());
    child
}

fn finish(child: Child) -> Run {
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code().unwrap(), out, err }
}

fn run(program: &str, arguments: &[&str]) -> Run {
    finish(spawn(program, arguments, Stdio::piped()))
}

fn report(program: &str, arguments: &[&str]) -> (i32, Value) {
    let Run { code, out, .. } = run(program, &[arguments, &["--outf=2"]].concat());
    (code, serde_json::from_str(&out).unwrap_or_else(|error| panic!("{error}: {out}")))
}

fn witnesses(report: &Value, key: &str) -> Value {
    report["Call"][0]["Witnesses"].as_array().into_iter().flatten().map(|witness| witness[key].clone()).collect()
}

#[test]
fn text_output_is_clingos() {
    let Run { code, out, err } = run("p(1,f(a),\"x\").", &["0"]);
    let untimed: Vec<&str> = out.lines().map(|line| line.split("Time").next().unwrap()).collect();
    let version = format!("hunch version {}", hunch::VERSION);
    let answer = [&version, "Reading from stdin", "Solving...", "Answer: 1 (", "p(1,f(a),\"x\")", "SATISFIABLE", ""];
    assert_eq!(untimed, [&answer[..], &["Models       : 1", "Calls        : 1", "", "CPU "]].concat());
    assert_eq!((code, err.as_str()), (30, ""));
    assert_eq!(run("a.", &["-V0"]).out, "a\nSATISFIABLE\n");
    assert_eq!(run("a.", &["-V0", "-q"]).out, "SATISFIABLE\n");
    assert_eq!(run("a.", &["--outf=3"]).out, "");
}

#[test]
fn results_and_exit_codes() {
    for (program, arguments, code, result, number, more) in [
        ("{ a; b }.", &[][..], 10, "SATISFIABLE", 1, "yes"),
        ("{ a; b }.", &["2"], 10, "SATISFIABLE", 2, "yes"),
        ("{ a; b }.", &["-n", "0", "-"], 30, "SATISFIABLE", 4, "no"),
        ("{ a; b }. #show a/0.", &["--models=0", "--project", "--heuristic=Domain"], 30, "SATISFIABLE", 2, "no"),
        ("a. :- a.", &[], 20, "UNSATISFIABLE", 0, "no"),
        ("a", &[], 65, "UNKNOWN", 0, "yes"),
        ("p(X).", &[], 65, "UNKNOWN", 0, "yes"),
        (COSTS, &[], 30, "OPTIMUM FOUND", 2, "no"),
        (COSTS, &["1"], 10, "SATISFIABLE", 1, "yes"),
        (COSTS, &["--opt-mode=ignore"], 10, "SATISFIABLE", 1, "yes"),
        (PIGEONS, &["--conflict-limit=10"], 0, "UNKNOWN", 0, "yes"),
        (PIGEONS, &["--time-limit=0.2"], 1, "UNKNOWN", 0, "yes"),
    ] {
        let (found, report) = report(program, arguments);
        let models = &report["Models"];
        let found = json!([found, report["Result"], models["Number"], models["More"]]);
        assert_eq!(found, json!([code, result, number, more]), "{program} {arguments:?}");
    }
}

#[test]
fn opt_n_counts_only_optimal_models() {
    let (code, all) = report(COSTS, &["--opt-mode=optN"]);
    assert_eq!((code, witnesses(&all, "Costs")), (30, json!([[2], [1], [1], [1]])));
    assert_eq!(all["Models"], json!({"Number": 4, "More": "no", "Optimum": "yes", "Optimal": 2, "Costs": [1]}));
    assert_eq!(witnesses(&report(COSTS, &["--opt-mode=optN", "1"]).1, "Costs"), json!([[2], [1], [1]]));
}

#[test]
fn quiet_levels() {
    let costs = |arguments| witnesses(&report(COSTS, arguments).1, "Costs");
    assert_eq!(costs(&["-q1"]), json!([[1]]));
    assert_eq!(costs(&["--quiet=1", "--opt-mode=optN"]), json!([[1], [1]]));
    assert_eq!(costs(&["--quiet"]), json!([]));
    assert_eq!(run(COSTS, &["-V0", "-q2,0"]).out, "Optimization: 2\nOptimization: 1\nOPTIMUM FOUND\n");
}

#[test]
fn consequences_run_to_the_end() {
    for (mode, atoms) in [("brave", json!([["a", "b", "c"]])), ("cautious", json!([["c"]]))] {
        let (code, report) = report("a;b. c.", &["-e", mode, "-q1"]);
        assert_eq!((code, witnesses(&report, "Value")), (30, atoms));
    }
}

#[test]
fn files_constants_and_includes() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("size.lp").display().to_string();
    fs::write(&file, "#const n = 1. p(n).").unwrap();
    assert_eq!(run("#show X : p(X). #show.", &[&file, "-", "-c", "n=2*3", "-V0"]).out, "6\nSATISFIABLE\n");
    let Run { code, err, .. } = run(&format!("#include \"{file}\"."), &["--no-include"]);
    assert!(code == 65 && err.starts_with("-:1:1: error: `#include` is not allowed"), "{err}");
}

#[test]
fn bad_arguments_are_errors() {
    for (argument, hint) in [
        ("--grounding=soon", "auto, lazy, eager"),
        ("--sead=1", "--seed"),
        ("-cn", "NAME=TERM"),
        ("-q7", "each 0, 1 or 2"),
        ("--time-limit=-1", "seconds"),
        ("--why-not=p(X)", "without variables"),
        ("absent.lp", "no such file"),
    ] {
        let Run { code, err, .. } = run("a.", &[argument]);
        assert!(code == 65 && err.contains(hint), "{argument}: {err}");
    }
    assert_eq!(run("", &["--version"]).out, format!("hunch {}\n", hunch::VERSION));
    assert_eq!(run("", &["--help"]).code, 0);
}

#[test]
fn warnings_can_be_muted() {
    let count = |arguments| run("a :- b. p(1/0).", arguments).err.matches(": info: ").count();
    assert_eq!([count(&[]), count(&["-W", "no-atom-undefined"]), count(&["--warn=none"])], [2, 1, 0]);
}

#[test]
fn strings_survive_json() {
    let atom = "p(\"a\\\"b\\\\c\\n\0\té\")";
    assert_eq!(witnesses(&report(&format!("{atom}."), &[]).1, "Value"), json!([[atom]]));
}

#[test]
fn the_trace_has_a_line_for_each_step() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let trace = |program, limit| {
        run(program, &["--trace", file.path().to_str().unwrap(), limit]);
        fs::read_to_string(file.path()).unwrap()
    };
    let guided = trace(GUIDED, "-n1");
    let first =
        r#"{"event":"decision","atom":"p(3)","value":true,"directive":{"file":"-","line":2,"weight":3,"level":1}}"#;
    assert_eq!((guided.lines().next(), guided.lines().last()), (Some(first), Some(r#"{"event":"model"}"#)));
    let unguided = trace(PIGEONS, "--conflict-limit=5");
    let events: Vec<Value> = unguided.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(events.iter().filter(|event| event["event"] == "conflict").count(), 5);
    assert!(unguided.contains(r#""directive":null"#));
}

#[test]
fn directives_can_be_questioned_at_any_step() {
    let Run { code, err, .. } = run(GUIDED, &["--best=5", "--why-not=p(1)"]);
    let best = "Best directives at step 0:\n  -:2:1: p(3) true [3@1]\n  -:2:1: p(2) true [2@1]\n";
    assert!(code == 10 && err.starts_with(&format!("{best}p(1) is unassigned at step 0:\n  -:2:")), "{err}");
    assert!(err.ends_with("\n  -:3:21: the literal `T p(2)` fails\n"), "{err}");
    assert_eq!(
        run(GUIDED, &["--best=5", "--at-step=2"]).err,
        "Best directives at step 2:\n  -:3:1: p(1) false [0@0]\n"
    );
    assert!(run(GUIDED, &["--best=5", "--at-step=99"]).err.contains("before step 99"));
}

#[test]
fn statistics_have_rows_for_rules_and_directives() {
    let stats = &report(GUIDED, &["--stats", "--grounding=eager"]).1["Stats"];
    let found = json!([stats["Core"]["Directed"], stats["Rules"][0]["Regime"], stats["Directives"][0]["Decisions"]]);
    assert_eq!(found, json!([3, "eager", 2]));
    let out = run(GUIDED, &["--stats"]).out;
    assert!(out.lines().any(|line| line.split_whitespace().take(3).eq(["-:2:1", "2", "0"])), "{out}");
}

#[test]
fn limits_end_a_run_with_what_is_known() {
    let Run { code, out, .. } = run(ENDLESS, &["0", "-q", "--time-limit=0.5"]);
    assert!(code == 11 && out.contains("SATISFIABLE\n\nTIME LIMIT   : 1\n"), "{out}");
    let Run { code, err, .. } = run("p(0).\np(X+1) :- p(X).", &["--memory-limit=20"]);
    assert!(code == 65 && err.starts_with("-:2:") && err.contains("memory limit"), "{err}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_what_is_known() {
    let escape = PIGEONS.replace(":- H", ":- not give_up, H");
    let mut child = spawn(&format!("{escape} {{ give_up }}. :~ give_up. [1] #heuristic give_up."), &[], Stdio::piped());
    let mut out = BufReader::new(child.stdout.take().unwrap());
    assert!((&mut out).lines().any(|line| line.unwrap() == "Optimization: 1"));
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    let mut rest = String::new();
    out.read_to_string(&mut rest).unwrap();
    assert!(rest.contains("INTERRUPTED  : 1\nModels       : 1+\n  Optimum    : unknown"), "{rest}");
    assert_eq!(finish(child).code, 11);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut child = spawn(ENDLESS, &["0"], Stdio::piped());
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let Run { code, err, .. } = finish(child);
    assert_eq!((code, err.as_str()), (141, ""));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = File::options().write(true).open("/dev/full").unwrap();
    for Run { code, err, .. } in [finish(spawn("a.", &[], full.into())), run(GUIDED, &["--trace=/dev/full"])] {
        assert!(code == 65 && err.starts_with("error: cannot write the"), "{err}");
    }
}
