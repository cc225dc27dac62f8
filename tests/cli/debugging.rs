//! Traces, questions about directives, and statistics.

use std::fs;

use serde_json::{Value, json};

use crate::support::{GUIDED, PIGEONS, Run, report, run};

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

/// The directive seats everyone at the first table, and only the last rule can tell that this is wrong.
const TABLES: &str = "guest(1..50). table(1..50). { at(G,T) : table(T) } = 1 :- guest(G).
party(T,G) :- at(G,T), table(T), not late(G). { late(0) }.
#heuristic at(G,T) : guest(G), table(T). [-T@-G]
:- party(T,G), party(T,H), G < H.";

#[test]
fn statistics_name_the_rule_and_the_directive_behind_the_conflicts() {
    let (_, json) = report(TABLES, &["--stats", "--grounding=lazy"]);
    let (rows, total) = (json["Stats"]["Conflicts"].as_array().unwrap(), &json["Stats"]["Core"]["Conflicts"]);
    assert_eq!(json!([rows[0]["Rule"]["Line"], rows[0]["Directive"]["Line"]]), json!([4, 3]));
    assert_eq!(*total, rows.iter().map(|row| row["Conflicts"].as_u64().unwrap()).sum::<u64>());
    let out = run(TABLES, &["--stats", "--grounding=lazy"]).out;
    assert!(out.contains("the rule at -:4:1, mostly after a decision of the directive at -:3:1."), "{out}");
    assert!(!run(GUIDED, &["--stats"]).out.contains("struggles"));
}

#[test]
fn a_conflict_can_be_questioned() {
    let err = run(TABLES, &["--grounding=lazy", "--at-conflict=1", "--why-not=at(_,1)"]).err;
    assert!(err.starts_with("Conflict 1 is step 3, and breaks:\n  -:4:1: party(1,1), party(1,2)\n"), "{err}");
    assert!(err.contains("at(1,1) is T at step 3:") && err.matches(" at step 3:").count() == 50, "{err}");
    assert_eq!(run(GUIDED, &["--at-conflict=1"]).err, "The search ended before conflict 1.\n");
    assert_eq!(run(GUIDED, &["--why-not=p(f(_))"]).err, "No possible atom matches p(f(_)).\n");
}
