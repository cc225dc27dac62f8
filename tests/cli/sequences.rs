//! Schedules and routes are recognised however they are written.

use serde_json::{Value, json};

use crate::support::{report, witnesses};

/// Twenty tasks on one machine, whose durations add up to 410.
const TASKS: &str = "task(I,I+10) :- I = 1..20.  { start(I,0..900) } = 1 :- task(I,_).
                     end(I,S+D) :- start(I,S), task(I,D).  :~ M = #max { E : end(_,E) }. [M]";
/// Twelve stops on a line, in a shuffled order.
const LINE: &str = "way(A,B,|A*5\\12-B*5\\12|) :- A = 0..11, B = 0..11, A != B.  :~ go(A,B), way(A,B,D). [D,A,B]";

/// What has been recognised, and the costs of each answer within a few conflicts.
fn solved(program: &str) -> (String, Value, Value) {
    let report = report(program, &["--stats", "--conflict-limit=3000"]).1;
    (report["Stats"]["Recognised"].to_string(), witnesses(&report, "Costs"), report["Result"].clone())
}

#[test]
fn a_full_machine_is_an_optimal_first_answer_and_is_proved_so() {
    for rules in [
        ":- start(I,S), end(I,E), start(J,T), end(J,F), I < J, S < F, T < E.",
        ":- start(I,S), end(I,E), start(J,T), I != J, S <= T, T < E.",
        "{ first(I,J); first(J,I) } = 1 :- task(I,_), task(J,_), I < J.  :- first(I,J), end(I,E), start(J,T), T < E.",
        ":- start(_,T), #count { I : start(I,S), end(I,E), S <= T, T < E } > 1.",
    ] {
        let (recognised, costs, result) = solved(&format!("{TASKS} {rules}"));
        assert!(recognised.contains("a schedule (20 tasks, 1 machine, a makespan)"), "{rules}: {recognised}");
        assert_eq!((costs, result), (json!([[410]]), json!("OPTIMUM FOUND")), "{rules}");
    }
}

#[test]
fn a_resource_has_the_capacity_that_its_sums_say() {
    for rules in [
        ":- start(_,T), #sum { 2,I : start(I,S), end(I,E), S <= T, T < E } > 41.",
        ":- start(J,T), L = #sum { 2,I : start(I,S), end(I,E), I != J, S <= T, T < E }, L > 39.",
    ] {
        // All twenty fit at once, so only a lower capacity makes it a resource.
        assert_eq!(solved(&format!("{TASKS} {rules}")).0, "[]", "{rules}");
        let (recognised, costs, _) =
            solved(&format!("{TASKS} {}", rules.replace("41", "39").replace("L > 39", "L > 37")));
        assert!(recognised.contains("1 resource"), "{rules}: {recognised}");
        assert_eq!(costs[0], json!([30]), "{rules}");
    }
}

#[test]
fn the_first_tour_along_a_line_goes_there_and_back() {
    let arcs = "{ go(A,B) : way(A,B,_) } = 1 :- A = 0..11.  { go(A,B) : way(A,B,_) } = 1 :- B = 0..11.";
    for rules in [
        format!("{arcs} seen(0).  seen(B) :- seen(A), go(A,B).  :- way(A,_,_), not seen(A)."),
        format!("{arcs} #edge (A,B) : go(A,B), B > 0."),
        format!("{arcs} {{ rank(A,0..99) }} = 1 :- A = 0..11.  :- go(A,B), B > 0, rank(A,I), rank(B,J), J <= I."),
        "{ at(A,0..11) } = 1 :- A = 0..11.  { at(0..11,P) } = 1 :- P = 0..11.  go(A,B) :- at(A,P), at(B,(P+1)\\12)."
            .into(),
    ] {
        let (recognised, costs, _) = solved(&format!("{LINE} {rules}"));
        assert!(recognised.contains("a tour (12 stops)"), "{rules}: {recognised}");
        assert_eq!(costs[0], json!([22]), "{rules}");
    }
}

#[test]
fn a_tree_is_no_tour() {
    let tree = "{ go(A,B) : way(A,B,_) } = 1 :- B = 1..11.  seen(0).  seen(B) :- seen(A), go(A,B).  :- way(A,_,_), not seen(A).";
    assert_eq!(solved(&format!("{LINE} {tree}")).0, "[]");
}
