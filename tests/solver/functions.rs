//! Functions of the host, called as `@name(...)`.

use std::sync::{Arc, Mutex};

use hunch::{ErrorKind, Options, Program, Solver, Term};

use crate::support::{answer_sets, directed, program, regimes, with};

fn with_divisors(text: &str) -> Program {
    let mut program = program(text);
    let divisors = |arguments: &[Term]| {
        let number = arguments[0].as_integer().ok_or_else(|| format!("{} is no number", arguments[0]))?;
        Ok((2..number).filter(|divisor| number % divisor == 0).map(Term::integer).collect())
    };
    program.define_function("divisors", divisors).unwrap();
    program
}

#[test]
fn a_function_gives_any_number_of_terms() {
    let program = with_divisors("1 { n(4;6;7) } 1. part(@divisors(N)) :- n(N). #show part/1.");
    for options in regimes() {
        assert_eq!(answer_sets(&mut Solver::new(&program, &options).unwrap()), ["", "part(2)", "part(2) part(3)"]);
    }
}

#[test]
fn a_function_sets_the_weight_of_a_directive() {
    let mut program = program(r#"name("bo";"alma";"eve"). { p(N) } :- name(N). #heuristic p(N) : name(N). [@size(N)]"#);
    let size = |arguments: &[Term]| Ok(vec![Term::integer(arguments[0].as_string().unwrap().len() as i64)]);
    program.define_function("size", size).unwrap();
    for options in regimes() {
        let order = directed(&mut Solver::new(&program, &options).unwrap());
        assert_eq!(order, [r#"p("alma")"#, r#"p("eve")"#, r#"p("bo")"#]);
    }
}

#[test]
fn a_function_is_called_once_for_each_argument_and_on_the_calling_thread() {
    for options in regimes().iter().flat_map(|options| ["1", "2"].map(|count| with(options, &[("threads", count)]))) {
        let calls = Arc::new(Mutex::new(Vec::new()));
        let record = Arc::clone(&calls);
        let mut program = program("{ p(1..3) }. q(@same(X)) :- p(X). :- p(X), p(Y), @same(X) = Y+5.");
        let same = move |arguments: &[Term]| {
            record.lock().unwrap().push((arguments[0].as_integer().unwrap(), std::thread::current().id()));
            Ok(arguments.to_vec())
        };
        program.define_function("same", same).unwrap();
        assert_eq!(answer_sets(&mut Solver::new(&program, &options).unwrap()).len(), 8);
        let mut calls = calls.lock().unwrap();
        calls.sort_by_key(|&(argument, _)| argument);
        assert_eq!(*calls, [1, 2, 3].map(|argument| (argument, std::thread::current().id())), "{options:?}");
    }
}

#[test]
fn a_failing_function_ends_the_solver_with_its_message_and_place() {
    let program = with_divisors("{ n(six) }. :- not n(six).\npart(@divisors(N)) :- n(N).");
    for options in regimes() {
        let mut solver = Solver::new(&program, &options).unwrap();
        let error = solver.solve().unwrap_err();
        assert_eq!((error.kind(), error.location().unwrap().line), (ErrorKind::Callback, 2));
        assert!(error.message().contains("six is no number"), "{error}");
        assert_eq!(solver.step().unwrap_err().to_string(), error.to_string());
    }
}

#[test]
fn a_solver_keeps_the_definition_that_it_was_made_with() {
    let mut program = with_divisors("part(@divisors(9)).");
    let mut earlier = Solver::new(&program, &Options::new()).unwrap();
    program.define_function("divisors", |_| Ok(vec![Term::constant("none")])).unwrap();
    assert_eq!(answer_sets(&mut earlier), ["part(3)"]);
    assert_eq!(answer_sets(&mut Solver::new(&program, &Options::new()).unwrap()), ["part(none)"]);
}
