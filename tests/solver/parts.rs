//! `#program` parts, and releasing externals.

use hunch::{ErrorKind, Options};

use crate::support::{answer_sets, directed, regimes, solver, term};

#[test]
fn a_part_stays_out_until_it_is_asked_for() {
    for options in regimes() {
        let text =
            "a. #program p(x,y). b(f(x),y+1). x. #program p(z). c(z). #program base. d. #program p(y,x). e(y,x).";
        let mut solver = solver(text, &options);
        assert_eq!(answer_sets(&mut solver), ["a d"]);
        for _ in 0..2 {
            solver.add_part("p", &[term("k"), 1.into()]).unwrap();
            assert_eq!(answer_sets(&mut solver), ["a d x b(f(k),2) e(k,1)"]);
        }
        solver.add_part("base", &[]).unwrap();
        assert_eq!(solver.add_part("p", &[]).unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
}

#[test]
fn constants_and_shown_predicates_count_wherever_they_stand() {
    let mut solver =
        solver("a(n). b. #program p(n,t). #const n = 2. #const m = t. #show a/1. a((n,m,t)).", &Options::new());
    assert_eq!(answer_sets(&mut solver), ["a(2)"]);
    solver.add_part("p", &[0.into(), term("n")]).unwrap();
    assert_eq!(answer_sets(&mut solver), ["a(2) a((2,n,n))"]);
}

#[test]
fn each_instance_has_its_directives() {
    let mut solver = solver("#program p(t). { a(t) }. #heuristic a(t). [t]", &Options::new());
    [1, 3, 2].into_iter().for_each(|step| solver.add_part("p", &[step.into()]).unwrap());
    assert_eq!(directed(&mut solver), ["a(3)", "a(2)", "a(1)"]);
    assert_eq!(solver.directive_statistics().len(), 3);
}

#[test]
fn an_unsafe_part_is_refused_when_it_is_added() {
    let mut solver = solver("a.\n#program p. b(X).", &Options::new());
    let error = solver.add_part("p", &[]).unwrap_err();
    assert_eq!((error.kind(), error.location().unwrap().to_string()), (ErrorKind::Unsafe, "test.lp:2:15".to_owned()));
    assert_eq!(answer_sets(&mut solver), ["a"]);
}

#[test]
fn a_released_external_is_false_until_it_gets_a_rule() {
    let mut solver = solver("#external e. [true] a :- e.", &Options::new());
    solver.release_external(&term("e")).unwrap();
    solver.add_facts(&[term("b")]).unwrap();
    assert_eq!(answer_sets(&mut solver), ["b"]);
    assert_eq!(solver.set_external(&term("e"), Some(true)).unwrap_err().kind(), ErrorKind::InvalidArgument);
    assert_eq!(solver.release_external(&term("a")).unwrap_err().kind(), ErrorKind::InvalidArgument);
    solver.add_group("rule", "e :- b.").unwrap();
    assert_eq!(answer_sets(&mut solver), ["a b e"]);
}

#[test]
fn a_released_external_is_no_choice_to_give_up() {
    let mut solver = solver("#external e. { a }. :- a, not e.", &Options::new());
    solver.release_external(&term("e")).and_then(|()| solver.assume(&[(term("a"), true)])).unwrap();
    assert!(solver.solve().unwrap().is_none());
    assert_eq!(std::iter::from_fn(|| solver.next_repair(&[]).unwrap()).count(), 1);
}
