//! `--explain`.

use serde_json::json;

use crate::support::{Run, report, run};

const CLASH: &str = "#external open.
1 { in(P,1) } :- P = 1..3, P != 2.
:- in(P,H), in(Q,H),
   P < Q, not open.
:- in(2,1).";

#[test]
fn each_instance_has_a_line() {
    let Run { code, out, .. } = run(CLASH, &["--explain", "--verbose=0"]);
    let expected = "UNSATISFIABLE
-:1:1: external open is false
-:2:1: 1 { in(P,1) } :- P = 1..3, P != 2. with P=1
-:2:1: 1 { in(P,1) } :- P = 1..3, P != 2. with P=3
-:3:1: :- in(P,H), in(Q,H), P < Q, not open. with P=1, H=1, Q=3
";
    assert_eq!((code, out.as_str()), (20, expected));
}

#[test]
fn the_json_output_has_it_too() {
    let (code, report) = report(CLASH, &["--explain"]);
    let external = json!({"Kind": "external", "File": "-", "Line": 1, "Column": 1, "Statement": "#external open.",
        "Atom": "open", "Value": false, "Variables": {}});
    assert_eq!((code, &report["Explanation"][0]), (20, &external));
    assert_eq!(report["Explanation"][1]["Kind"], "bounds");
    assert_eq!(report["Explanation"][3]["Variables"], json!({"P": "1", "H": "1", "Q": "3"}));
}

#[test]
fn there_may_be_nothing_to_blame() {
    assert!(run("a :- not a.", &["--explain"]).out.contains("No constraint is to blame"));
    let (code, report) = report("a.", &["--explain"]);
    assert!(code == 30 && report.get("Explanation").is_none());
}

#[test]
fn only_the_last_step_of_the_incremental_mode_is_explained() {
    let text = "#include <incmode>.\n#program check(t).\n#external query(t).\n:- query(t), t < 3.";
    let Run { code, out, .. } = run(text, &["--explain", "-c", "imax=2"]);
    assert!(code == 20 && out.contains("\n-:4:1: :- query(t), t < 3. with t=1\n") && !out.contains("t=0"), "{out}");
    assert!(!run(text, &["--explain"]).out.contains("query(t)"));
}
