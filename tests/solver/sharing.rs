//! Solvers of one program share its evaluated facts, and cannot tell.

use hunch::{Options, Solver};

use crate::support::{QUEENS, first_answer_set, listen_for_warnings, program, regimes, remaining_models, term};

const FACTS: &str = "
    part(f(X),X\\7) :- X = 1..2000.  odd(1/(X-1)) :- X = 1..2.  first(K,M) :- K = 0..6, M = #min { P : part(P,K) }.
    1 { pick(P) : part(P,K), P < f(30) } 1 :- K = 2..3, queen(1,K).  #show pick/1.  #show first/2.";

#[test]
fn a_later_solver_makes_the_same_run_as_the_first() {
    for options in regimes() {
        let program = program(&format!("{QUEENS} {FACTS}"));
        let [first, second] = [(); 2].map(|()| {
            let mut solver = Solver::new(&program, &options).unwrap();
            let warnings = listen_for_warnings(&mut solver);
            let models: Vec<_> = remaining_models(&mut solver).iter().map(|model| model.atoms().to_vec()).collect();
            let instances: Vec<_> = solver.rule_statistics().iter().map(|row| row.instances).collect();
            (models, solver.statistics().conflicts, solver.statistics().facts, instances, warnings.try_iter().count())
        });
        assert_eq!(first, second);
        assert_eq!(first.4, 1);
    }
}

#[test]
fn a_change_to_one_solver_reaches_no_other() {
    let facts: String = (0..1500).map(|number| format!("p(n{number}). ")).collect();
    let program = program(&format!("{facts} n(N) :- N = #count {{ X : p(X) }}. #show n/1."));
    let [mut first, mut second, mut third] = [(); 3].map(|()| Solver::new(&program, &Options::new()).unwrap());
    assert_eq!([&mut first, &mut second].map(first_answer_set), ["n(1500)", "n(1500)"]);
    first.add_facts(&[term("p(new)")]).unwrap();
    second.remove_facts(&[term("p(n7)")]).unwrap();
    assert_eq!([&mut first, &mut second, &mut third].map(first_answer_set), ["n(1501)", "n(1499)", "n(1500)"]);
}
