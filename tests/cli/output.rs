//! The formats of answers, and exit codes.

use serde_json::json;

use crate::support::{COSTS, PIGEONS, Run, report, run, witnesses};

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
fn answer_sets_that_are_not_printed_are_counted_exactly() {
    for (wanted, number, more, code) in [("0", 4096, "no", 30), ("1000", 1000, "yes", 10), ("4096", 4096, "no", 30)] {
        let (exit, report) = report("{ on(1..12) }.", &["--quiet=2", wanted]);
        assert_eq!((&report["Models"], exit), (&json!({ "Number": number, "More": more }), code));
    }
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
fn strings_survive_json() {
    let atom = "p(\"a\\\"b\\\\c\\n\0\té\")";
    assert_eq!(witnesses(&report(&format!("{atom}."), &[]).1, "Value"), json!([[atom]]));
}

#[test]
fn the_competition_format() {
    let out = |program, arguments: &[&str]| run(program, &[arguments, &["--outf=1", "-V0"]].concat()).out;
    let choice = "b. { a }. :~ not a. [1] :~ b. [3@2] #heuristic F a.";
    assert_eq!(out(choice, &[]), "ANSWER\na. b.\nCOST 3 0\nOPTIMUM\n");
    assert_eq!(out(choice, &["-q0"]), "ANSWER\nb.\nCOST 3 1\nANSWER\na. b.\nCOST 3 0\nOPTIMUM\n");
    assert_eq!([out("a.", &[]), out(":-.", &[]), out("a", &[])], ["ANSWER\na.\n", "INCONSISTENT\n", "UNKNOWN\n"]);
    let full = run(choice, &["--outf=1", "--stats"]).out;
    let uncommented: Vec<&str> = full.lines().filter(|line| !line.starts_with("% ")).collect();
    assert_eq!(uncommented, ["ANSWER", "a. b.", "COST 3 0", "OPTIMUM"]);
    assert!(full.contains("\n% \n% Models         : 2\n%   Optimum      : yes\n"), "{full}");
}

#[test]
fn atoms_can_be_framed_and_separated() {
    let out = |arguments: &[&str]| run("a. b. :~ a. [1@2] :~ b. [4]", &[arguments, &["-V0"]].concat()).out;
    assert_eq!(out(&["--out-atomf=[%0]%%", "--out-ifs=,"]), "[a]%,[b]%\nOptimization: 1,4\nOPTIMUM FOUND\n");
    assert_eq!(out(&["--out-atomf=%s.", r"--out-ifs=\n"]), "a.\nb.\nOptimization: 1\nOptimization: 4\nOPTIMUM FOUND\n");
    assert_eq!(out(&["--outf=1", "--out-atomf=-%0", r"--out-ifs=\t"]), "ANSWER\n-a\t-b\nCOST 1\t4\nOPTIMUM\n");
    assert_eq!(witnesses(&report("a.", &["--out-atomf=%0."]).1, "Value"), json!([["a"]]));
}

#[test]
fn options_choose_the_atoms_that_are_shown() {
    let shown = |program, option| witnesses(&report(program, &[option]).1, "Value");
    assert_eq!(shown("a. b(1). -c. e. #show e/0.", "--show-preds=b/1,-c/0"), json!([["b(1)", "e", "-c"]]));
    assert_eq!(shown("a. b(1).", "--show-preds=b/1"), json!([["b(1)"]]));
    assert_eq!(shown("a. _b(1). #show _c.", "--out-hide-aux"), json!([["a"]]));
}

#[test]
fn statistics_name_the_predicates_that_are_integers() {
    let text = "{ width(1..900) } = 1.";
    let notes = |mode| report(text, &["--stats", mode]).1["Stats"]["Numbers"].as_array().unwrap().clone();
    let on = notes("--integers=on");
    let line = on[0].as_str().unwrap();
    assert!(line.contains("width/1") && notes("--integers=off").is_empty(), "{line}");
    assert!(run(text, &["--stats", "--integers=on"]).out.contains(&format!("\nNumbers      : {line}\n")));
}
