//! Predicates that only directives read.

use hunch::{Grounding, Options, Program, Solver, Step, Term, Value};

const SHELVES: &str = "person(1..4). shelf(1..4). book(1..9). owns(B\\4+1,B) :- book(B). rare(2).
    { on(B,S) } :- book(B), shelf(S).  placed(B) :- on(B,_).  :- book(B), not placed(B).  :- on(B,S), on(B,R), S < R.
    :- on(A,S), on(B,S), A+4 = B, B > 6.  #show on/2.";

fn solver(text: &str) -> Solver {
    let mut program = Program::new();
    program.add_text("test.lp", &format!("{SHELVES} {text}")).unwrap();
    let mut options = Options::new();
    options.grounding = Grounding::Lazy;
    Solver::new(&program, &options).unwrap()
}

/// The steps of the directive, whose priorities never tie, through several answer sets.
fn decisions(text: &str) -> Vec<Term> {
    let mut solver = solver(text);
    let followed = |_| match solver.step().unwrap() {
        Step::Decision(decision) if decision.cause.is_some() => Some(decision.atom),
        _ => None,
    };
    (0..2000).filter_map(followed).take(40).collect()
}

#[test]
fn a_directive_decides_the_same_whether_its_helper_is_stored_or_not() {
    let other = "h(P,S) :- on(B,S), owns(Q,B), person(P), P != Q.";
    let mut seen = Vec::new();
    for (helper, literal) in [
        (other, "not h(P,S)"),
        (other, "not T h(_,S)"),
        (other, "not h(P,S+1)"),
        (other, "T h(P,S)"),
        (other, "h(Q,S), Q > P"),
        ("h(P,S) :- on(B,S), person(P), not rare(B), P < B.  h(P,P) :- on(9,1), person(P).", "not h(P,S)"),
        ("h(f(P),S-1) :- on(B,S), owns(P,B).", "not h(f(P),S)"),
        ("h(P,1) :- on(A,S), on(B,S), A < B, person(P).", "not h(P,S)"),
    ] {
        let directive = "#heuristic on(B,S) : owns(P,B), shelf(S), not T placed(B)";
        let text = format!("{helper} {directive}, {literal}. [-S@20-B]  {directive}. [S@-B]");
        let unfolded = decisions(&text);
        assert_eq!(unfolded, decisions(&format!("{text} #show h/2.")), "{text}");
        seen.push(unfolded);
    }
    seen.sort();
    seen.dedup();
    assert!(seen.len() >= 7, "the helpers make a difference");
}

#[test]
fn a_helper_wakes_when_the_host_asks_about_it() {
    let mut solver = solver(
        "h(P,S) :- on(B,S), owns(Q,B), person(P), P != Q.
        #heuristic on(B,S) : owns(P,B), shelf(S), not T placed(B), not h(P,S). [-S@-B]",
    );
    let atom = |text: &str| text.parse::<Term>().unwrap();
    solver.step().unwrap();
    let obstacles = solver.why_not(&atom("on(2,1)")).unwrap();
    assert_eq!(obstacles[0].message, "the literal `not h(P,S)` fails");
    assert_eq!(solver.value(&atom("h(3,1)")).unwrap(), Value::True);

    // Assumed, it is M without any instance of its rule.
    solver.assume(&[(atom("h(2,1)"), true)]).unwrap();
    assert_eq!(solver.best_directives(1).unwrap()[0].atom, atom("on(1,2)"));
}
