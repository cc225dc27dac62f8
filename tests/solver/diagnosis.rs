//! The rule instance behind a conflict.

use hunch::{Grounding, Options, Program, Solver, Step};

/// The line and the instance of the first conflict, which is the same under each grounding.
fn first_violation(text: &str) -> (u32, String) {
    let mut program = Program::new();
    program.add_text("test.lp", &format!("d(1..3). {{ go; x }}. #heuristic go. [1]  #heuristic F x.\n{text}")).unwrap();
    let [eager, lazy] = [Grounding::Eager, Grounding::Lazy].map(|grounding| {
        let mut options = Options::new();
        options.grounding = grounding;
        let mut solver = Solver::new(&program, &options).unwrap();
        loop {
            match solver.step().unwrap() {
                Step::Conflict { violation, .. } => {
                    assert_eq!(solver.conflict_statistics()[0].sample, violation);
                    break violation.map(|found| (found.location.line, found.instance)).expect(text);
                }
                Step::Model | Step::Exhausted => panic!("no conflict in {text}"),
                _ => {}
            }
        }
    });
    assert_eq!(eager, lazy, "{text}");
    eager
}

#[test]
fn a_conflict_names_the_instance_that_it_breaks() {
    let steps = "{ p(X) } :- d(X). p(1) :- go, not x. p(2) :- go, not x.\n";
    for (constraint, instance) in [
        (":- p(X), p(X+1).", "p(1), p(2)"),
        (":- p(X), p(Y), X < Y, not q(Y).", "p(1), p(2), not q(2)"),
        (":- d(N), N > 2, #sum { X : p(X) } >= N.", "d(3)"),
    ] {
        assert_eq!(first_violation(&format!("{steps}{constraint}")), (3, instance.to_owned()));
    }
}

#[test]
fn counting_conflicts_does_not_change_the_search() {
    let mut program = Program::new();
    program.add_text("test.lp", "1 { in(P,1..6) } 1 :- P = 1..7.\n:- H = 1..6, 2 { in(P,H) }.").unwrap();
    let [plain, counted] = ["false", "true"].map(|diagnose| {
        let mut options = Options::new();
        options.set("diagnose", diagnose).unwrap();
        let mut solver = Solver::new(&program, &options).unwrap();
        assert!(solver.solve().unwrap().is_none());
        (solver.statistics().decisions, solver.conflict_statistics())
    });
    assert_eq!((plain.0, plain.1.len()), (counted.0, 0));
    assert!(counted.1[0].sample.is_some() && counted.1[0].directive.is_none(), "{:?}", counted.1);
}
