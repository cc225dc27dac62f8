//! Directives from examples.

use std::ops::ControlFlow;
use std::time::Duration;

use hunch::{ErrorKind, Example, Options, Program, Solver};

const BAG: &str = "{ take(I) } :- item(I,_,_).  :- room(R), #sum { W,I : take(I), item(I,W,_) } > R.
    #maximize { V,I : take(I), item(I,_,V) }.";

/// A weight and a value for each item.
fn items(count: i64) -> Vec<(i64, i64)> {
    (1..=count).map(|item| (5 + item * item * 7 % 43, 5 + (item * 29 + count) % 37)).collect()
}

fn bag(count: i64) -> String {
    let facts =
        items(count).into_iter().zip(1..).map(|((weight, value), item)| format!("item({item},{weight},{value})."));
    format!("room({}). {}", 9 * count, facts.collect::<String>())
}

fn program(texts: &[&str]) -> Program {
    let mut program = Program::new();
    texts.iter().for_each(|text| program.add_text("test.lp", text).unwrap());
    program
}

fn learn_within(rules: &str, texts: &[&str], limit: Duration) -> hunch::Result<String> {
    let names = ["first.lp", "second.lp", "third.lp"];
    let examples: Vec<_> =
        names.iter().zip(texts).map(|(name, text)| Example { name, text: text.as_bytes() }).collect();
    Ok(program(&[rules]).learn(&examples, &Options::new(), limit, |_| ControlFlow::Continue(()))?.directives)
}

fn learn(rules: &str, texts: &[&str]) -> String {
    learn_within(rules, texts, Duration::from_secs(60)).unwrap()
}

#[test]
fn a_first_answer_is_as_good_as_the_greedy_one() {
    let learned = learn(BAG, &[&bag(12), &bag(16)]);
    assert_eq!(learned, learn(BAG, &[&bag(12), &bag(16)]));
    assert!(learned.contains("% Makes take(I) true. First comes the greatest ratio of V"), "{learned}");

    let (mut large, mut room, mut greedy) = (items(300), 9 * 300, 0);
    large.sort_by(|left, right| (right.1 * left.0).cmp(&(left.1 * right.0)));
    for (weight, value) in large {
        if weight <= room {
            room -= weight;
            greedy += value;
        }
    }
    let mut solver = Solver::new(&program(&[BAG, &bag(300), &learned]), &Options::new()).unwrap();
    let value = -solver.solve().unwrap().unwrap().costs()[0];
    assert!(100 * value >= 99 * greedy, "{value} against {greedy}");
}

#[test]
fn learned_directives_spare_a_large_instance_its_conflicts() {
    let rules = "left(X) :- load(X), not right(X).  right(X) :- load(X), not left(X).
        tilt(0,0).  tilt(X,T+X) :- tilt(X-1,T), left(X).  tilt(X,T-X) :- tilt(X-1,T), right(X).
        :- tilt(X,T), not load(X+1), T != 0.";
    let learned = learn(rules, &["load(1..11).", "load(1..16)."]);
    assert!(learned.contains("% The same for right(X)."), "{learned}");
    let mut solver = Solver::new(&program(&[rules, "load(1..400).", &learned]), &Options::new()).unwrap();
    solver.set_conflict_limit(Some(0));
    assert!(solver.solve().unwrap().is_some());
}

#[test]
fn kinds_that_exclude_each_other_get_two_directives() {
    let rules = "{ in(I,B) : bin(B) } = 1 :- item(I,_).  :- bin(B), #count { I : in(I,B) } > 3.
        holds(B,K) :- in(I,B), item(I,K).  :- holds(B,K), holds(B,L), K < L.  #minimize { 1,B : in(_,B) }.";
    let items = |count| format!("bin(1..{count}). item(I,I*I\\7) :- I = 1..{count}.");
    let learned = learn(rules, &[&items(15), &items(25)]);
    let mut solver = Solver::new(&program(&[rules, &items(420), &learned]), &Options::new()).unwrap();
    solver.set_conflict_limit(Some(0));
    assert_eq!(solver.solve().expect(&learned).unwrap().costs(), [140], "{learned}");
}

#[test]
fn every_candidate_is_a_directive_whatever_the_program_is_written_with() {
    let rules = r#"#const k = 2.  { -pick(at(T,"a\"b"),N+1) : N = -1..k } = 1 :- -kind(T,_), not T = (1,).  { n((1;2),1..k) }.
        f(T) :- -pick(at(T,_),_).  :~ -pick(at(T,_),N), -kind(T,M). [-N*M,T]  :- 2 { n(X,Y) : X < Y }, not f(_)."#;
    let learned = learn(rules, &["-kind(a,1). -kind(b,-2). -kind((1,),3). -kind(c,5)."]);
    let count = |texts: &[&str]| {
        let mut options = Options::new();
        options.set("opt-mode", "ignore").unwrap();
        let mut solver = Solver::new(&program(texts), &options).unwrap();
        std::iter::from_fn(|| solver.solve().unwrap()).count()
    };
    assert!(learned.contains("#heuristic"), "{learned}");
    assert_eq!(count(&[rules, "-kind(a,1). -kind(b,4).", &learned]), count(&[rules, "-kind(a,1). -kind(b,4)."]));
}

#[test]
fn directives_that_are_there_are_completed() {
    let rules = format!("{BAG} #heuristic take(I) : item(I,W,_). [W]");
    let learned = learn(&rules, &[&bag(12)]);
    assert!(learned.contains("They go before the directives that the program has."), "{learned}");
    assert!(!learned.contains("[W]"), "{learned}");
}

#[test]
fn it_says_when_there_is_nothing_to_learn() {
    let learned = learn("p(X) :- q(X). :- p(3).", &["q(1).", "q(3)."]);
    let lines =
        ["% There is no answer set for second.lp, so it was left out.", "% Nothing was found that beats the search"];
    assert!(learned.lines().zip(lines).all(|(line, start)| line.starts_with(start)), "{learned}");
    assert_eq!(learned.lines().count(), 2);
}

#[test]
fn an_example_that_is_too_hard_is_named() {
    let rules = "{ in(P,H) : hole(H) } = 1 :- bird(P).  :- in(P,H), in(Q,H), P < Q.  :- in(P,P+1).";
    let learned = learn_within(rules, &["bird(1..14). hole(1..13)."], Duration::from_secs(3));
    assert!(learned.unwrap().contains("No answer set was found for first.lp"));
}

#[test]
fn an_error_in_an_example_has_its_place() {
    let error = learn_within(BAG, &["room(1).", "room(1).\nitem(1,"], Duration::MAX).unwrap_err();
    assert_eq!((error.kind(), &error.location().unwrap().to_string()[..]), (ErrorKind::Syntax, "second.lp:2:8"));
    let error = learn_within("p(X) :- not q(X).", &[], Duration::MAX).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsafe);
}

#[test]
fn an_interrupt_ends_with_a_comment() {
    let program = program(&[BAG, &bag(12)]);
    let stopped = program.learn(&[], &Options::new(), Duration::MAX, |_| ControlFlow::Break(())).unwrap();
    assert_eq!(stopped.directives, "% Learning was interrupted. It had found nothing yet.\n");
    program.interrupter().interrupt();
    assert_eq!(program.learn(&[], &Options::new(), Duration::MAX, |_| ControlFlow::Continue(())).unwrap(), stopped);
    assert!(!program.interrupter().clear());
}
