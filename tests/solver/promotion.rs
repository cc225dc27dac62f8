//! Lazy rules that are grounded in the middle of a solver's life.

use hunch::{EnumMode, Options, Regime, Solver, Value};

use crate::support::{answer_sets, solver, spelled, term, value, with};

fn lazy() -> Options {
    with(&Options::new(), &[("grounding", "lazy")])
}

fn regimes(solver: &Solver) -> Vec<Regime> {
    solver.rule_statistics().iter().map(|row| row.regime).collect()
}

#[test]
fn an_open_atom_that_an_eager_rule_negates_keeps_its_variable() {
    let text = "{ b(1..3) }.  a(X) :- X = 1..4, not c(X).  c(X) :- b(X), X > 1.  :- a(2), a(3).";
    let mut solver = solver(text, &lazy());
    assert_eq!(spelled(solver.consequences_of(EnumMode::Cautious, "a/1").unwrap().unwrap().atoms()), "a(1) a(4)");
    let (before, variables) = (regimes(&solver), solver.statistics().variables);
    assert_eq!(before, [Regime::Implicit, Regime::Eager, Regime::Lazy, Regime::Lazy]);

    assert_eq!(spelled(solver.consequences_of(EnumMode::Brave, "c/1").unwrap().unwrap().atoms()), "c(2) c(3)");
    assert_eq!(regimes(&solver), [Regime::Eager, Regime::Eager, Regime::Eager, Regime::Lazy]);
    assert!(solver.statistics().variables <= variables + 3);
    assert_eq!(answer_sets(&mut solver).len(), 6);
}

#[test]
fn a_lazy_window_rules_out_its_last_atom() {
    // Only an atom that something has named can get a value.
    let text = "{ on(1..9) }.  :- on(D), on(D+1), on(D+2), on(D+3).  idle :- not on(3), not on(5).";
    let mut solver = solver(text, &lazy());
    solver.decide(&term("on(9)"), true).unwrap();
    assert_eq!(value(&mut solver, "on(3)"), Value::Unassigned);
    for day in ["on(1)", "on(4)", "on(2)"] {
        solver.decide(&term(day), true).unwrap();
    }
    assert_eq!([value(&mut solver, "on(3)"), value(&mut solver, "on(5)")], [Value::False, Value::Unassigned]);
}
