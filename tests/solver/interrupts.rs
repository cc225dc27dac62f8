//! Interrupts and time limits reach every phase, and the work goes on afterwards.
//!
//! The endless programs would run for days, so a test that returns has shown that the phase can be stopped.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use hunch::{ErrorKind, Interrupter, Options, Program, Solver};

use crate::support::{
    FILE, QUEENS, QUEENS_SOLUTIONS, answer_sets, program, regimes, solver, sorted, unlike_pigeons, with,
};

const MOMENT: Duration = Duration::from_millis(20);

/// A program for each phase that never gets past it.
fn endless() -> Vec<String> {
    let nothing = "n(A), n(B), n(C), n(D), (A*B+C*D)\\7 > 7+A\\2";
    vec![
        format!("n(1..3000). p :- {nothing}."),
        "p :- X = 1..1000000000000000, X\\7 > 7+X\\2.".into(),
        format!("n(1..3000). p :- #count {{ A : {nothing} }} > 0."),
        format!("{{ on }}. :- not on. n(1..3000) :- on. :- {nothing}."),
        format!("n(1..3000). {{ p }}. #heuristic p : {nothing}."),
        unlike_pigeons(30),
    ]
}

/// Interrupts again and again from another thread, for as long as the work takes.
fn pestered<T>(interrupter: &Interrupter, pause: Duration, work: impl FnOnce() -> T) -> T {
    struct RaiseOnDrop<'a>(&'a AtomicBool);
    impl Drop for RaiseOnDrop<'_> {
        fn drop(&mut self) {
            self.0.store(true, Ordering::Relaxed);
        }
    }
    let done = AtomicBool::new(false);
    thread::scope(|scope| {
        scope.spawn(|| {
            while !done.load(Ordering::Relaxed) {
                thread::sleep(pause);
                interrupter.interrupt();
            }
        });
        let _done = RaiseOnDrop(&done);
        work()
    })
}

#[test]
fn every_phase_stops_at_the_time_limit_and_at_an_interrupt() {
    for options in regimes() {
        for text in endless() {
            let mut solver = solver(&text, &options);
            solver.set_time_limit(Some(MOMENT));
            assert_eq!(solver.solve().expect_err(&text).kind(), ErrorKind::TimeLimit, "{text}");
            solver.set_time_limit(None);
            let error = pestered(&solver.interrupter(), MOMENT, || solver.solve()).expect_err(&text);
            assert_eq!(error.kind(), ErrorKind::Interrupted, "{text}");
        }
    }
}

#[test]
fn every_phase_reports_progress_and_stops_when_told() {
    for text in endless() {
        for threads in ["1", "2"] {
            let mut solver = solver(&text, &with(&Options::new(), &[("threads", threads)]));
            solver.on_progress(Some(Box::new(|_| ControlFlow::Break(()))));
            assert_eq!(solver.solve().expect_err(&text).kind(), ErrorKind::Interrupted, "{text}");
        }
    }
}

#[test]
fn a_load_can_be_stopped_and_repeated() {
    let text: String = (0..50_000).map(|number| format!("p({number}).\n")).collect();
    let mut program = program("q.");
    program.interrupter().interrupt();
    assert_eq!(program.add_text(FILE, &text).unwrap_err().kind(), ErrorKind::Interrupted);
    program.set_time_limit(Some(Duration::from_nanos(1)));
    assert_eq!(program.add_text(FILE, &text).unwrap_err().kind(), ErrorKind::TimeLimit);
    let size =
        |program: &Program| Solver::new(program, &Options::new()).unwrap().solve().unwrap().unwrap().atoms().len();
    assert_eq!(size(&program), 1);
    program.set_time_limit(None);
    program.add_text(FILE, &text).unwrap();
    assert_eq!(size(&program), 50_001);
}

#[test]
fn making_a_solver_can_be_stopped_and_repeated() {
    let chain: String = (0..2000).map(|number| format!("p{number} :- p{}.\n", number + 1)).collect();
    for text in [chain, format!("p({0},{0},{0},{0}).", "(1;2;3;4;5;6;7)")] {
        let mut program = program(&text);
        let failure = |program: &Program| Solver::new(program, &Options::new()).err().map(|error| error.kind());
        program.interrupter().interrupt();
        assert_eq!(failure(&program), Some(ErrorKind::Interrupted));
        assert_eq!(failure(&program), None);
        program.set_time_limit(Some(Duration::ZERO));
        assert_eq!(failure(&program), Some(ErrorKind::TimeLimit));
    }
}

#[test]
fn an_interrupt_stops_one_call_and_can_be_withdrawn() {
    let mut solver = solver("{ a }.", &Options::new());
    let interrupter = solver.interrupter();
    interrupter.interrupt();
    assert_eq!(solver.solve().unwrap_err().kind(), ErrorKind::Interrupted);
    assert!(!interrupter.clear());
    interrupter.interrupt();
    assert!(interrupter.clear());
    assert_eq!(answer_sets(&mut solver), ["", "a"]);
}

/// Programs that spend their time on facts, on grounding, on directives and on the search.
fn laborious() -> [String; 4] {
    [
        "n(1..250). less(X,X+1) :- n(X). less(X,Z) :- less(X,Y), less(Y,Z).
         size(S) :- S = #count { X,Y : less(X,Y) }. #show size/1."
            .into(),
        "n(1..120). { on }. pair(X,Y) :- on, n(X), n(Y). full :- #count { X,Y : pair(X,Y) } >= 14400. #show full/0."
            .into(),
        "n(1..60). 1 { p(X) : n(X) } 1. #heuristic p(X) : n(X), n(Y), n(Z), not p(Y), X*Y = 7*Z. [Y*Z-X] #show p/1."
            .into(),
        QUEENS.into(),
    ]
}

fn enumerate_despite_stops(solver: &mut Solver, stops: &mut usize) -> Vec<String> {
    let mut models = Vec::new();
    loop {
        match solver.solve() {
            Ok(Some(model)) => models.push(model),
            Ok(None) => return sorted(&models),
            Err(error) => {
                assert!(error.is_resumable(), "{error}");
                *stops += 1;
                assert!(*stops < 10_000_000, "the solver gets no further");
            }
        }
    }
}

#[test]
fn work_that_is_stopped_all_the_time_still_comes_to_the_same_end() {
    let tick = Duration::from_micros(200);
    let mut stops = 0;
    for (text, count) in laborious().iter().zip([1, 2, 60, QUEENS_SOLUTIONS]) {
        let expected = answer_sets(&mut solver(text, &Options::new()));
        assert_eq!(expected.len(), count);
        for options in regimes() {
            let mut limited = solver(text, &options);
            limited.set_time_limit(Some(tick));
            assert_eq!(enumerate_despite_stops(&mut limited, &mut stops), expected, "{:?}", options.grounding);

            let mut interrupted = solver(text, &options);
            let interrupter = interrupted.interrupter();
            let found = pestered(&interrupter, tick, || enumerate_despite_stops(&mut interrupted, &mut stops));
            assert_eq!(found, expected, "{:?}", options.grounding);
        }
    }
    assert!(stops > 0);
}

/// A limit of zero stops the call at every look at the clock, so a query that began again each time would never end.
#[test]
fn a_long_query_gets_further_with_every_call() {
    let nothing = "n(A), n(B), n(C), (A*B+C)\\7 > 7+X\\2";
    let texts = [
        format!("{{ p(1..2) }}. {{ q }}. :- not q. :- p(X), q, {nothing}. #heuristic p(X) : X = 1..2."),
        format!("{{ q }}. p(X) :- q, X = 1..2, {nothing}. r :- not p(1), not p(2), q."),
        format!("{{ q; r }}. p :- q, X = 1, {nothing}. p :- r. :- not p."),
        format!("{{ p(1..2) }}. #heuristic p(Y) : Y = 1..2, S = #count {{ A : not p(X), X = 1..2, {nothing} }}. [S]"),
        format!("{{ p(1..2) }}. #heuristic p(Y) : Y = 1..2, S = #count {{ X : p(X), {nothing}; X : p(X) }}. [S]"),
        "{ p }. #heuristic p : X = 1..20000. [X]".into(),
        format!("{{ p(1..2) }}. #heuristic p(X) : X = 1..2, n(Y), {nothing}, A+Y > 0. [Y]"),
        "{ p }. #heuristic p : X = 1..20000. [X,init]".into(),
    ];
    for text in texts.map(|text| format!("n(1..20). {text}")) {
        let expected = answer_sets(&mut solver(&text, &Options::new()));
        for options in regimes() {
            let mut limited = solver(&text, &options);
            limited.set_time_limit(Some(Duration::ZERO));
            let mut stops = 0;
            assert_eq!(enumerate_despite_stops(&mut limited, &mut stops), expected, "{:?}\n{text}", options.grounding);
            assert!(stops > 0, "{text}");
        }
    }
}

#[test]
fn many_threads_solve_one_program() {
    let program = program(QUEENS);
    thread::scope(|scope| {
        for options in regimes().into_iter().chain(regimes()) {
            let program = &program;
            scope.spawn(move || {
                let mut solver = Solver::new(program, &options).unwrap();
                let found =
                    pestered(&solver.interrupter(), MOMENT / 20, || enumerate_despite_stops(&mut solver, &mut 0));
                assert_eq!(found.len(), QUEENS_SOLUTIONS);
            });
        }
    });
}
