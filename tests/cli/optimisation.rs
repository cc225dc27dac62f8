//! Methods, bounds on the costs, and stopping short of the optimum.

use serde_json::json;

use crate::support::{COSTS, Run, report, run, witnesses};

/// One pigeon has to stay out, which neighbourhoods cannot prove. The directive starts with all out.
const CROWDED: &str = "{ in(P,1..13) } 1 :- P = 1..14. :- H = 1..13, 2 { in(P,H) }.
    :~ P = 1..14, not in(P,_). [1@1,P]  :~ . [100@1]  :~ . [7@2]
    #heuristic -in(P,H) : P = 1..14, H = 1..13.";

#[test]
fn every_strategy_proves_the_optimum() {
    for strategy in ["auto", "lns", "lp", "bb", "usc", "bb,hier", "usc,oll,disjoint", "3", "4"] {
        let (code, report) = report(COSTS, &["--opt-strategy", strategy]);
        assert_eq!((code, &report["Result"]), (30, &json!("OPTIMUM FOUND")), "{strategy}");
        assert_eq!((&report["Models"]["Costs"], report.get("Bounds")), (&json!([1]), None), "{strategy}");
    }
}

#[test]
fn faulty_values_are_refused() {
    let faulty = "--opt-strategy=20 --opt-strategy=lns,hier --opt-mode=opt, --opt-mode=enum,x --opt-stop=1,,2
        --opt-gap=-1 --opt-gap=0.5 --opt-gap=-1% --opt-gap=nan%";
    for option in faulty.split_whitespace() {
        let Run { code, err, .. } = run(COSTS, &[option]);
        assert!(code == 65 && err.contains(&option[2..option.find('=').unwrap()]), "{option}: {err}");
    }
}

#[test]
fn a_bound_leaves_out_the_models_above_it() {
    assert_eq!(witnesses(&report(COSTS, &["--opt-mode=opt,2"]).1, "Costs"), json!([[2], [1]]));
    assert_eq!(witnesses(&report(COSTS, &["--opt-mode=opt,1"]).1, "Costs"), json!([[1]]));
    assert_eq!(run(COSTS, &["--opt-mode=optN,0"]).code, 20);
}

#[test]
fn enum_lists_models_with_their_costs_and_claims_no_optimum() {
    let (code, all) = report(COSTS, &["--opt-mode=enum", "0"]);
    assert_eq!((code, &all["Result"]), (30, &json!("SATISFIABLE")));
    assert_eq!(
        (witnesses(&all, "Costs"), &all["Models"]),
        (json!([[2], [1], [1]]), &json!({"Number": 3, "More": "no"}))
    );
    assert_eq!(witnesses(&report(COSTS, &["--opt-mode=enum,1", "0"]).1, "Costs"), json!([[1], [1]]));
    let (code, first) = report(COSTS, &["--opt-mode=enum"]);
    assert_eq!((code, witnesses(&first, "Costs")), (10, json!([[2]])));
}

#[test]
fn an_unproven_optimum_comes_with_its_bounds() {
    let Run { code, out, .. } = run(CROWDED, &["1", "-q"]);
    assert!(code == 10 && out.contains("\nOptimization : 7 114\nBounds       : 7 [100;114]\n"), "{out}");
    assert_eq!(report(CROWDED, &["1"]).1["Bounds"], json!({"Lower": [7, 100], "Upper": [7, 114]}));
}

#[test]
fn a_run_stops_at_a_cost_or_a_gap() {
    for (option, cost) in [
        ("--opt-stop=7", 114),
        ("--opt-stop=8,0", 114),
        ("--opt-stop=7,101", 101),
        ("--opt-gap=14", 114),
        ("--opt-gap=1", 101),
        ("--opt-gap=12.5%", 114),
        ("--opt-gap=1%", 101),
    ] {
        let (code, report) = report(CROWDED, &[option, "--opt-strategy=lns", "--time-limit=100"]);
        assert_eq!((code, &report["Result"]), (10, &json!("SATISFIABLE")), "{option}");
        assert_eq!(report["Models"]["Costs"], json!([7, cost]), "{option}");
    }
}

#[test]
fn a_gap_may_close_from_below() {
    // The first model is optimal, and the pairs raise the lower bound to one less.
    // Two in one hole make a cycle, which no linear bound sees.
    let program = "{ in(P,1..13) } 1 :- P = 1..14.  :~ P = 1..14, not in(P,_). [1,P]
        #edge (P,Q) : in(P,H), in(Q,H), P != Q.
        { a(I); b(I) } :- I = 1..20.  :- I = 1..20, not a(I), not b(I).  :~ a(I). [5,a,I]  :~ b(I). [5,b,I]
        #heuristic in(P,P) : P = 1..13.  #heuristic -a(I) : I = 1..20.";
    let (code, report) = report(program, &["--opt-gap=1", "--time-limit=100"]);
    assert_eq!((code, &report["Bounds"]), (10, &json!({"Lower": [100], "Upper": [101]})));
}
