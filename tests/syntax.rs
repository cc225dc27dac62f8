//! The grammar: what texts mean, and what is said about those that mean nothing.

use std::fmt::Write;
use std::time::Duration;

use hunch::{DirectiveId, Error, ErrorKind, Options, Program, Solver, Step, Term};

fn load(text: &str) -> Result<Program, Error> {
    let mut program = Program::new();
    program.add_text("x.lp", text).map(|()| program)
}

fn refusal(text: &str) -> Error {
    load(text).err().unwrap_or_else(|| panic!("accepted: {text}"))
}

fn solver(text: &str) -> Solver {
    load(text).and_then(|program| Solver::new(&program, &Options::new())).unwrap_or_else(|error| panic!("{error}"))
}

/// All answer sets, sorted, with ` | ` between them.
fn answers_of(mut solver: Solver) -> String {
    let mut answers = Vec::new();
    while let Some(model) = solver.solve().unwrap() {
        let mut atoms: Vec<String> = model.atoms().iter().map(Term::to_string).collect();
        atoms.sort();
        answers.push(atoms.join(" "));
    }
    answers.sort();
    answers.join(" | ")
}

fn program_answers(program: &Program) -> String {
    answers_of(Solver::new(program, &Options::new()).unwrap())
}

fn check(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(answers_of(solver(text)), *expected, "{text:.200}");
    }
}

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn operators_bind_as_in_clingo() {
    check(&[
        ("p(1+2*3, 10-3-2, 2**3**2, -2**2, 24/4/2, 7\\4*2).", "p(7,5,512,4,3,6)"),
        ("p(1^2?1, 4?2&1, 6&3+1, ~1+1, -(1+2), 2- -1).", "p(2,4,4,-1,-3,3)"),
        ("p(1+1..1^2).", "p(2) p(3)"),
        ("p(||-1|-|3||).", "p(2)"),
    ]);
}

#[test]
fn numbers_strings_and_names() {
    check(&[
        ("p(0xFFFFFFFF, 0x0FFFFFFFF, 0x100000000, 4294967295).", "p(4294967295,4294967295,4294967296,4294967295)"),
        ("p(0o20000000000, 0b10000000000000000000000000000000, -0x80000000).", "p(2147483648,2147483648,-2147483648)"),
        ("p(\"a\rb\"). q(\"a\\rb\"). same :- p(X), q(X).", r#"p("a\rb") q("a\rb") same"#),
        ("p(0, 0xfF, 0o17, 0b101).", "p(0,255,15,5)"),
        ("p(9223372036854775807, -9223372036854775808).", "p(9223372036854775807,-9223372036854775808)"),
        (r#"p("a\"b\\c\n%é")."#, r#"p("a\"b\\c\n%é")"#),
        ("p(_a, a', nota, #infimum, #supremum). q(_X') :- _X' = 1.", "p(_a,a',nota,#inf,#sup) q(1)"),
    ]);
}

#[test]
fn tuples_and_pools() {
    check(&[
        ("p((), (,), (1), (1,), (1,2,), f()).", "p((),(),1,(1,),(1,2),f)"),
        ("p(1,2;3;).", "p p(1,2) p(3)"),
        ("p(f(1,2;3)). q((1;2,3;4,)).", "p(f(1,2)) p(f(3)) q((2,3)) q((4,)) q(1)"),
        ("p(|-1;2|).", "p(1) p(2)"),
    ]);
}

#[test]
fn heads_and_bodies() {
    check(&[
        ("a;b|c,d.", "a | b | c | d"),
        ("q(1..2). p(X) : q(X); r. #show p/1. #show r/0.", "p(1) | p(2) | r"),
        ("a :- . b :- a : ; not not a, #true. -c :- not c.", "-c a b"),
        ("a :- 1 <> 2, 1 == 1, 1 < 2 <= 2 != 3, f(1) > -b.", "a"),
        ("#const n = 1. n { a; b } n.", "a | b"),
        ("1 < #sum+ { 1 : a; 2 : b } < 3.", "b"),
        ("{ a }. :- not 0 < #count { : a }.", "a"),
        ("a?b < 1 :- #false. c.", "c"),
    ]);
}

#[test]
fn comments_and_keywords() {
    check(&[
        ("#!hunch\n%* a. %* b. *% c. *% d. % e.\nf.", "d f"),
        ("%* % *% a.\n*% b.", "b"),
        ("#program base. a. #program base(). -b(1). #defined c/2. #show -b/1.", "-b(1)"),
        ("#const a = 4. #show. #show a/2 : #true. #show a/2+1.", "2 3"),
        ("#const n = 1. [default] #const m = n+1. [override] p(n,m).", "p(1,2)"),
        ("#external a. [true] #external b : a.", "a"),
    ]);
}

#[test]
fn costs_in_every_spelling() {
    let mut solver = solver("a. #minimise { 1@3 : a }. #maximise { 2@2,x; 3@2,y : a }. #minimize {}. :~ a. [4@1,z]");
    assert_eq!(solver.solve().unwrap().unwrap().costs(), [1, -5, 4]);
}

#[test]
fn a_query_asks_for_cautious_consequences() {
    for query in ["p(X)?", "p(X)? c."] {
        let mut solver = solver(&format!("a;b. p(1) :- a. p(1) :- b. p(2) :- a. {query}"));
        while solver.solve().unwrap().is_some() {}
        assert_eq!(solver.model().unwrap().atoms_of("p", 1), ["p(1)".parse().unwrap()]);
    }
}

#[test]
fn directives_in_both_spellings() {
    for (directive, expected) in [
        ("a. [1@2]", "a true 1@2"),
        ("-a : +t, not -t. [3]", "a false 3@0"),
        ("F a : T t, not F t, TM -n.", "a false 0@0"),
        ("T -b : -absent. [-1@-2]", "-b true -1@-2"),
        ("+a : q(T), T q(T), T-k < 1, -k < T. [T]", "a true 1@0"),
        ("a : S = #sum {{ X,t : T q(X) }}. [S@#restarts+#random(1,x)]", "a true 1@0"),
    ] {
        let mut solver = solver(&format!("{{ a; -b }}. t. -n. q(1). #const k = 1. #heuristic {directive}"));
        let Step::Decision(decision) = solver.step().unwrap() else { panic!("no decision for {directive}") };
        let cause = decision.cause.expect(directive);
        assert_eq!(format!("{} {} {}@{}", decision.atom, decision.value, cause.weight, cause.level), expected);
    }
}

#[test]
fn a_modifier_makes_the_minus_classical() {
    let model = solver("{ -a }. -t. #heuristic -a : -t. [1,true] #show -a/0.").solve().unwrap().unwrap();
    assert_eq!(model.atoms(), [Term::negated_function("a", [])]);
}

#[test]
fn syntax_errors_name_the_place_and_the_cause() {
    for (text, place, cause) in [
        ("p(1,).", "1:5", "expected a term, found `)`"),
        ("p(1.", "1:4", "expected `,` or `)`"),
        ("a :- b\n\nc.", "1:7", "missing full stop"),
        ("a.\nb(1) % end", "2:5", "missing full stop"),
        ("a :- b,.", "1:8", "expected a literal"),
        ("a :- X.", "1:7", "expected a comparison"),
        ("{ a; b.", "1:7", "expected `;` or `}`"),
        ("#sum { 1 }.", "1:10", "expected `:`"),
        (":~ a. b.", "1:7", "expected `[`"),
        ("p(\"é\", \"a).\nq.", "1:8", "unclosed string"),
        ("p(\"a\\tb\").", "1:5", "unknown escape"),
        ("a. %* b", "1:4", "unclosed comment"),
        ("%* 5% more *%", "1:1", "hides the rest of its line"),
        ("p(“a”).", "1:3", "curly quote"),
        ("a\u{a0}:- b.", "1:2", "non-breaking"),
        ("p(007).", "1:3", "cannot start with 0"),
        ("#hide.", "1:1", "unknown keyword `#hide`"),
        ("#const n = X.", "1:12", "without variables"),
        ("#const n = 1..2.", "1:13", "expected an operator or a full stop"),
        ("p(#restarts).", "1:3", "only allowed in a `#heuristic`"),
        ("#heuristic M a.", "1:12", "`T` or `F`"),
        ("#heuristic a : +b. [1,true]", "1:16", "expected a literal"),
        ("#heuristic a. [#random()]", "1:24", "expected a term"),
    ] {
        let error = refusal(text);
        assert_eq!(error.kind(), ErrorKind::Syntax, "{error}");
        assert_eq!(error.location().unwrap().to_string(), format!("x.lp:{place}"), "{error}");
        assert!(error.message().contains(cause), "{error}");
    }
}

/// The places that an error reports.
fn places(error: &Error) -> String {
    let report = error.to_string();
    let places = report.lines().filter_map(|line| Some(line.strip_prefix("x.lp:")?.split_once(": ")?.0));
    places.collect::<Vec<_>>().join(" ")
}

#[test]
fn one_load_reports_each_syntax_error_once() {
    for (text, expected) in [
        ("p(1,). ok. q(.\nr :- ,.", "1:5 1:14 2:6"),
        ("p(1.5).\nq(2.5).", "1:4 2:4"),
        ("a :- b\nc :- d.\ne(.", "1:7 3:3"),
        (":~ a(. [1@2]\n:~ b. [1@]\n:~ c. [1]\n$.", "1:6 2:10 4:1"),
        ("p(\"a\\t. b\").\nq(99999999999999999999).\n#program 1.\n#program p.\nr(.", "1:5 2:3 3:10 5:3"),
        ("p(.\n#theory t { a { + : 1, unary } }.\nq(.", "1:3 2:1"),
    ] {
        let error = refusal(text);
        assert_eq!((error.kind(), places(&error)), (ErrorKind::Syntax, expected.to_owned()), "{error}");
    }
    assert_eq!(places(&refusal(&"p(.\n".repeat(1000))).split(' ').count(), 20);
}

#[test]
fn one_solver_reports_each_unsafe_variable_once() {
    for (text, expected) in [
        ("p(X,Y) :- q(Z), not r(W).\nok.\ns(X+1).", "1:3 1:5 1:23 3:3"),
        ("{ p(X); q(Y) }.\n:- #count { A : r; B : r } > 1.", "1:5 1:11 2:13 2:20"),
        ("p(X,(1;2;3)).", "1:3"),
        ("{ p(1) }. q(X).\n#heuristic p(Y). [W]\n#heuristic p(Z).", "1:13 2:14 2:19 3:14"),
    ] {
        let error = Solver::new(&load(text).unwrap(), &Options::new()).err().unwrap();
        assert_eq!((error.kind(), places(&error)), (ErrorKind::Unsafe, expected.to_owned()), "{error}");
    }
}

#[test]
fn an_anonymous_variable_under_not_is_projected_in_every_literal() {
    check(&[
        ("d(1..3). p(1,1..2). #show. #show N : N = { not p(X,_) : d(X) }.", "2"),
        ("#show N : N = { not p(1,_); not p(_,1); not p(1,_); not p(1,1); not p(_,_) }.", "4"),
        ("p(1,1..2). #show. #show N : N = { not not p(1,_); not not p(1,_); p(1,_) }.", "3"),
        ("{ p(1..2,1..2) } = 2. :- 1 { not p(X,_) : X = 1..2 }. :- p(1,2).", "p(1,1) p(2,1) | p(1,1) p(2,2)"),
        ("{ p(1..2) } 1. d. a; not p(_) : d.", "a d p(1) | a d p(2) | d"),
        ("{ p(1..2) } 1. d. a; not not p(_) : d.", "a d | d p(1) | d p(2)"),
    ]);
    let mut solver = solver("{ a }. d(1..3). p(1,1). #heuristic a : N = { not p(X,_) : d(X) }. [N]");
    let Step::Decision(decision) = solver.step().unwrap() else { panic!("no decision") };
    assert_eq!(decision.cause.unwrap().weight, 2);
}

#[test]
fn a_long_chain_of_operations_is_no_nesting() {
    on_small_stack(|| {
        let chain = |link: &str| link.repeat(5000);
        check(&[
            (&format!("p(0{}).", chain("+1")), "p(5000)"),
            (&format!("#const n = 0{}. p(n).", chain("+2-1")), "p(5000)"),
            (&format!("#show 0{} : X = 1..2.", chain("-X+3*X")), "10000 20000"),
            (&format!("#show 7{} : X = 2.", chain("*3/X*X/3")), "6"),
            (&format!("#show X{} : X = 9.", chain("*X\\10")), "9"),
            (&format!("#show 1{} : X = 6.", chain("^X?0&X")), "1"),
            (&format!("#show {}X{} : X = 1.", chain("("), chain("+1)*1")), "5001"),
            (&format!("p((1;2){}).", chain("+1")), "p(5001) p(5002)"),
            (&format!("p(1{}).", "..1".repeat(500)), "p(1)"),
            (&format!("p(5001). q(X) :- p(X{}).", chain("+1")), "p(5001) q(1)"),
            (&format!("{{ x(1..1000) }} = 1. :- x(X), X{} != 35007.", chain("+X")), "x(7)"),
            (&format!("{{ x(1..3) }}. :- #sum {{ X{} : x(X) }} != 10002.", chain("+X")), "x(2)"),
        ]);
        let mut solver = solver(&format!("{{ p(1..2) }}. #heuristic p(X) : X = 1..2. [X{}]", chain("+X")));
        let Step::Decision(decision) = solver.step().unwrap() else { panic!("no decision") };
        assert_eq!(decision.cause.unwrap().weight, 10_002);
    });
}

#[test]
fn an_error_shows_its_line_and_cuts_a_long_one() {
    let expected =
        "x.lp:2:9: error: syntax error: expected `,` or `)`, found `two`\n 2 | \tp(\"é\"  two).\n   | \t       ^^^";
    assert_eq!(refusal("a.\r\n\tp(\"é\"  two).\r\nb.").to_string(), expected);
    let error = refusal(&format!("{0}\n{1}$ {1}", "a.\n".repeat(999), "b(\"é\"). ".repeat(1000)));
    assert_eq!(error.location().unwrap().to_string(), "x.lp:1001:8001");
    assert!(error.to_string().lines().all(|line| line.chars().count() < 170), "{error}");
}

#[test]
fn unsupported_constructs_are_refused_by_name() {
    for (text, name) in [
        ("#script (python)\nprint('x')\n#end.", "#script"),
        ("#theory t {}.", "#theory"),
        ("&diff { x-y } <= 1.", "&diff"),
        (":- not &sum { x } > 1.", "&sum"),
        ("#include <csp>.", "<csp>"),
    ] {
        let error = refusal(&format!("a.\n{text}"));
        assert_eq!((error.kind(), error.location().unwrap().line), (ErrorKind::Unsupported, 2), "{error}");
        assert!(error.message().contains(name) && error.message().contains("not supported"), "{error}");
    }
}

#[test]
fn a_number_past_64_bits_overflows() {
    for number in ["9223372036854775808", "-9223372036854775809", "0x10000000000000000"] {
        let error = refusal(&format!("p({number})."));
        assert_eq!((error.kind(), error.location().unwrap().column), (ErrorKind::Overflow, 3));
    }
}

#[test]
fn no_text_overflows_a_small_stack() {
    on_small_stack(|| {
        let nested =
            |open: &str, core: &str, close: &str, depth| format!("{}{core}{}", open.repeat(depth), close.repeat(depth));
        for (open, close) in [("f(", ")"), ("-", ""), ("|", "|"), ("(1;", ")"), ("1+(", ")"), ("2**", ""), ("@f(", ")")]
        {
            assert!(load(&format!(":- q({}).", nested(open, "X", close, 199))).is_ok(), "{open}");
            assert_eq!(refusal(&format!(":- q({}).", nested(open, "X", close, 20_000))).kind(), ErrorKind::SizeLimit);
        }
        assert!(load(&format!("p({}).", nested("f(", "1", ",a)", 100_000))).is_ok());
        assert!(load(&format!(":- q({}).", nested("(", "X", ")", 100_000))).is_ok());
        assert!(load(&format!("a :- {}b.", "b,".repeat(10_000))).is_ok());
        assert!(load(&nested("%*", " ", "*%", 100_000)).is_ok());
    });
}

#[test]
fn arity_is_limited() {
    let arguments = |count: usize| format!("{}1", "1,".repeat(count - 1));
    for shape in ["p(_).", "p(f(_)).", ":- p(_)."] {
        assert!(load(&shape.replace('_', &arguments(65_535))).is_ok());
        assert_eq!(refusal(&shape.replace('_', &arguments(65_536))).kind(), ErrorKind::SizeLimit);
    }
}

#[test]
fn terms_parse_as_they_print() {
    on_small_stack(|| {
        let deep = (0..100_000).fold(Term::string("\"\\\n\r\0"), |term, level| match level % 3 {
            0 => Term::function("f", [term, i64::MIN.into()]),
            1 => Term::negated_function("g", [Term::infimum(), term]),
            _ => Term::tuple([term]),
        });
        for term in [deep, Term::tuple([]), Term::negated_function("", [1.into()]), Term::negated_function("a", [])] {
            assert!(term.to_string().parse::<Term>().unwrap() == term);
        }
    });
    for text in ["", "X", "1+2", "f(1..2)", "(1;2)", "a.", "@f"] {
        assert_eq!(text.parse::<Term>().unwrap_err().kind(), ErrorKind::Syntax, "{text}");
    }
}

#[test]
fn a_failed_load_leaves_the_program_as_it_was() {
    let mut program = load("a. p(n).").unwrap();
    program.set_constant("n", &1.into()).unwrap();
    assert!(program.add_text("y.lp", "b. c :- a. #heuristic a. oops(").is_err());
    assert!(program.add_facts(&[Term::constant("d"), 1.into()]).is_err());
    assert!(program.add_facts(&[Term::constant("d"), Term::constant("Upper")]).is_err());
    assert!(program.set_constant_text("n", "2 3").is_err());
    assert!(program.set_constant("N", &2.into()).is_err());
    assert!(program.add_directive("#heuristic a. e.").is_err());
    assert_eq!(program.add_directive("#heuristic a.").unwrap(), DirectiveId(0));
    assert_eq!(program_answers(&program), "a p(1)");
}

#[test]
fn the_host_sets_constants_and_removes_directives() {
    let mut program = load("#const n = 1. p(n,m). #heuristic p(1,1). #heuristic p(1,1). [1,sign]").unwrap();
    program.set_constant("n", &2.into()).unwrap();
    program.set_constant_text("m", "n*2").unwrap();
    let copy = program.clone();
    program.set_constant("n", &3.into()).unwrap();
    assert_eq!([program_answers(&copy), program_answers(&program)], ["p(2,4)", "p(3,6)"]);
    program.remove_directive(DirectiveId(1)).unwrap();
    assert_eq!(program.remove_directive(DirectiveId(1)).unwrap_err().kind(), ErrorKind::InvalidArgument);
    assert_eq!(program.add_directive("#heuristic p(1,1).").unwrap(), DirectiveId(2));
}

fn many_facts() -> String {
    (0..100_000).fold(String::new(), |mut text, number| {
        write!(text, "p({number}).").unwrap();
        text
    })
}

#[test]
fn a_load_stops_at_the_time_limit_and_on_an_interrupt() {
    let mut program = load("a.").unwrap();
    program.interrupter().interrupt();
    assert!(program.clone().add_text("x.lp", "b.").is_ok());
    assert_eq!(program.add_text("x.lp", "b.").unwrap_err().kind(), ErrorKind::Interrupted);
    program.add_text("x.lp", "c.").unwrap();
    program.set_time_limit(Some(Duration::from_micros(500)));
    assert_eq!(program.add_text("x.lp", &many_facts()).unwrap_err().kind(), ErrorKind::TimeLimit);
    assert_eq!(program_answers(&program), "a c");
}

#[test]
fn a_load_that_passes_the_memory_limit_gives_its_memory_back() {
    let mut program = Program::new();
    program.set_memory_limit(Some(2 << 20));
    for text in [many_facts().replace('(', "(f(").replace(')', "))"), "a :- b. ".repeat(50_000), "(".repeat(500_000)] {
        let error = program.add_text("x.lp", &text).unwrap_err();
        assert_eq!((error.kind(), error.location().is_some()), (ErrorKind::MemoryLimit, true), "{error}");
    }
    program.add_text("x.lp", &format!("a. % {}", "x".repeat(3 << 19))).unwrap();
    assert_eq!(program_answers(&program), "a");
}
