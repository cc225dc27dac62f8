//! Programs that are very deep, long or large end with an answer or a located error, never with a crash.

use hunch::{Error, ErrorKind, Options, Program, Solver};

use crate::support::{FILE, answer_sets, first_answer_set, program, regimes, solver, term, with};

const DEPTH: usize = 100_000;
const LENGTH: usize = 10_000;

/// Runs the work on a thread with 256 KiB of stack. An overflow ends the whole test process.
fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

fn repeated(count: usize, separator: &str, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect::<Vec<_>>().join(separator)
}

/// The error that loading, compiling or solving ends with.
fn failure(text: &str, options: &Options) -> Error {
    let run = || {
        let mut program = Program::new();
        program.set_memory_limit(options.memory_limit);
        program.add_text(FILE, text)?;
        let mut solver = Solver::new(&program, options)?;
        while solver.solve()?.is_some() {}
        Ok(())
    };
    run().err().unwrap_or_else(|| panic!("no error in {text:.200}"))
}

fn kind_and_line(error: &Error) -> (ErrorKind, Option<u32>) {
    (error.kind(), error.location().map(|location| location.line))
}

#[test]
fn deep_terms_are_made_compared_printed_and_freed() {
    on_small_stack(|| {
        let text = format!(
            "tower(0,a,b). tower(N+1,f(A),f(B)) :- tower(N,A,B), N < {DEPTH}.
             lower(A) :- tower({DEPTH},A,B), A < B. #show lower/1."
        );
        let mut solver = solver(&text, &Options::new());
        let model = solver.solve().unwrap().unwrap();
        let atom = &model.atoms()[0];
        assert!(atom.to_string() == format!("lower({}a{})", "f(".repeat(DEPTH), ")".repeat(DEPTH)));

        // The term also goes back in, as a question and as a fact.
        assert_eq!(solver.value(atom).unwrap(), hunch::Value::True);
        let mut program = program("deep :- lower(f(f(_))). #show deep/0.");
        program.add_fact(atom).unwrap();
        assert_eq!(first_answer_set(&mut Solver::new(&program, &Options::new()).unwrap()), "deep");
    });
}

#[test]
fn deep_nesting_in_the_text_is_refused() {
    on_small_stack(|| {
        for (open, close) in [("f(", ")"), ("(", ",)"), ("-(", "+X)"), ("|", "|")] {
            let text = format!("q(1).\np({}X{}) :- q(X).", open.repeat(DEPTH), close.repeat(DEPTH));
            assert_eq!(kind_and_line(&failure(&text, &Options::new())), (ErrorKind::SizeLimit, Some(2)), "{open}");
        }
    });
}

#[test]
fn long_chains_of_rules_are_solved() {
    on_small_stack(|| {
        let chain = repeated(DEPTH, "\n", |link| format!("a{} :- a{link}.", link + 1));
        let text = format!("{{ start }}. a0 :- start. a0 :- a{DEPTH}.\n{chain}\n#show a{DEPTH}/0.");
        let program = program(&text);
        for options in regimes() {
            let found = answer_sets(&mut Solver::new(&program, &options).unwrap());
            assert_eq!(found, [String::new(), format!("a{DEPTH}")], "{:?}", options.grounding);
        }
    });
}

#[test]
fn long_chains_of_instances_are_explained() {
    on_small_stack(|| {
        let text = format!("{{ at(0) }}. at(N+1) :- at(N), N < {DEPTH}. :- not at({DEPTH}). #show. #show ok : at(0).");
        for options in regimes() {
            assert_eq!(answer_sets(&mut solver(&text, &options)), ["ok"], "{:?}", options.grounding);
        }
    });
}

#[test]
fn long_bodies_are_solved() {
    on_small_stack(|| {
        let ground = repeated(LENGTH, ", ", |index| format!("p({index})"));
        let joined = repeated(LENGTH, ", ", |index| format!("r(X,{index})"));
        let text = format!(
            "{{ go }}. p(0..{LENGTH}) :- go. r(1,0..{LENGTH}).
             all :- {ground}.
             row(X) :- {joined}.
             #show all/0. #show row/1."
        );
        for options in regimes() {
            assert_eq!(answer_sets(&mut solver(&text, &options)), ["all row(1)", "row(1)"], "{:?}", options.grounding);
        }
    });
}

#[test]
fn the_memory_limit_names_the_rule_that_grows() {
    let pool = repeated(12, ",", |_| "(1;2;3;4;5;6;7;8)".into());
    let programs = [
        "p(0).\np(X+1) :- p(X).".into(),
        "q.\np(1..100000000000).".into(),
        format!("q.\np({pool})."),
        format!("q.\n{}", repeated(500, " ", |number| format!("p({number},(1;2;3;4;5;6;7;8),(1;2;3;4;5;6;7;8))."))),
        "p(a).\np(f(X,Y)) :- p(X), p(Y).".into(),
        "{ p(0) }. :- not p(0).\np(X+1) :- p(X).".to_owned(),
    ];
    for options in regimes() {
        for text in &programs {
            let error = failure(text, &with(&options, &[("memory-limit", "8")]));
            assert_eq!(kind_and_line(&error), (ErrorKind::MemoryLimit, Some(2)), "{:?}\n{text}", options.grounding);
        }
    }
}

#[test]
fn a_program_within_the_memory_limit_is_solved() {
    for options in regimes() {
        let mut solver = solver("{ p(1..12) }.", &with(&options, &[("memory-limit", "8")]));
        assert_eq!(answer_sets(&mut solver).len(), 1 << 12);
        assert!((1..8 << 20).contains(&solver.statistics().memory));
    }
}

#[test]
fn an_overflow_is_an_error_with_a_place() {
    let facts = format!("big({0}). small(-{0}-1). {{ on; too }}. :- not on. :- not too.", i64::MAX);
    let rules = [
        "p(X+1) :- big(X).",
        "p(X-1) :- small(X), on.",
        "p(X*2) :- big(X).",
        "p(-X) :- small(X).",
        "p(|X|) :- small(X).",
        "p(X/(-1)) :- small(X).",
        "p(2**64).",
        "p(9223372036854775808).",
        "p(S) :- S = #sum { X,1 : big(X); X,2 : big(X) }.",
        "p(S) :- S = #sum { X,1 : big(X), on; X,2 : big(X), too }.",
        "#minimize { X,1 : big(X), on; X,2 : big(X), too }.",
        "{ p }. #heuristic p : big(X). [X+1]",
        "{ p }. #heuristic p : S = #sum { X,1 : big(X), on; X,2 : big(X), too }. [S]",
    ];
    for options in regimes() {
        for rule in rules {
            let error = failure(&format!("{facts}\n{rule}"), &options);
            assert_eq!(kind_and_line(&error), (ErrorKind::Overflow, Some(2)), "{:?}\n{error}", options.grounding);
        }
    }
}

#[test]
fn integers_reach_to_the_ends_of_64_bits() {
    let (least, most) = (i64::MIN, i64::MAX);
    let text = format!("p(2**62-1+2**62). p(-{most}-1). q(X) :- X = {most}-1..{most}.");
    let expected = format!("p({least}) p({most}) q({}) q({most})", most - 1);
    assert_eq!(first_answer_set(&mut solver(&text, &Options::new())), expected);
}

#[test]
fn a_fatal_error_is_given_again_by_every_later_call() {
    let mut solver = solver("p(1). p(2*X) :- p(X).", &Options::new());
    let errors = [solver.solve().err(), solver.solve().err(), solver.step().err(), solver.value(&term("p(1)")).err()];
    assert_eq!(errors.map(|error| error.map(|error| error.kind())), [Some(ErrorKind::Overflow); 4]);
}

#[test]
fn a_failed_load_leaves_the_answer_sets_as_they_were() {
    let mut program = program("p(n).");
    program.add_text("bad.lp", "#const n = 1. q. #show q/0. r(").unwrap_err();
    program.add_facts(&[term("s"), term("7")]).unwrap_err();
    assert_eq!(answer_sets(&mut Solver::new(&program, &Options::new()).unwrap()), ["p(n)"]);
}
