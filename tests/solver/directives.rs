//! The finer points of what a directive means, and of steering a solver step by step.

use hunch::{DirectiveId, ErrorKind, Options, Solver, Step, Value};

use crate::support::{
    answer_sets, decisions, directed, first_answer_set, program, regimes, solver, steps, term, value, with,
};

#[track_caller]
fn check(text: &str, expected: &[&str]) {
    for options in regimes() {
        assert_eq!(directed(&mut solver(text, &options)), expected, "{:?}", options.grounding);
    }
}

#[test]
fn the_level_outranks_the_weight_and_both_default_to_zero() {
    check(
        "{ a; b; c; d; e }.
         #heuristic a. [9@-1]  #heuristic b. [-1]  #heuristic c.  #heuristic d. [1]  #heuristic e. [-9@1]",
        &["e", "d", "c", "b", "a"],
    );
}

#[test]
fn priorities_use_all_64_bits() {
    check(
        "w(-9223372036854775807; 4294967296; 1; 9223372036854775807). { p(W) } :- w(W). #heuristic p(W) : w(W). [W]",
        &["p(9223372036854775807)", "p(4294967296)", "p(1)", "p(-9223372036854775807)"],
    );
}

#[test]
fn a_directive_waits_for_an_applicable_rule() {
    check("{ first }. { second } :- first. #heuristic second. [2] #heuristic first. [1]", &["first", "second"]);
}

#[test]
fn a_must_be_true_body_does_not_make_a_rule_applicable() {
    check(
        "{ u; v }. gate :- u. gate :- v. :- not gate. { behind } :- gate.
         #heuristic behind. [2] #heuristic u. [1]",
        &["u", "behind"],
    );
}

#[test]
fn deciding_a_must_be_true_atom_true_derives_it_and_false_blocks_a_rule() {
    let rules = "{ u; v }. goal :- not u. goal :- not v. :- not goal.";
    for options in regimes() {
        for (sign, goal, blocked) in [("+", Value::False, false), ("-", Value::True, true)] {
            let mut solver = solver(&format!("{rules} #heuristic {sign}goal."), &options);
            assert_eq!(value(&mut solver, "goal"), Value::MustBeTrue);
            assert!(matches!(solver.step().unwrap(), Step::Decision(made) if made.value != blocked));
            assert!([value(&mut solver, "u"), value(&mut solver, "v")].contains(&goal), "{:?}", options.grounding);
            assert!(blocked || value(&mut solver, "goal") == Value::True);
        }
    }
}

#[test]
fn a_variable_bound_by_a_false_atom_ranges_over_those_assigned_so_far() {
    check(
        "n(2..3). { p(X); q(X) } :- n(X).
         #heuristic -p(X) : n(X). [X]  #heuristic q(X) : -p(X). [X@1]",
        &["not p(3)", "q(3)", "not p(2)", "q(2)"],
    );
}

#[test]
fn what_the_facts_rule_out_is_false() {
    check("n(1). { go }. #heuristic go : -n(2), not -n(1), +n(1).", &["go"]);
    for options in regimes() {
        let mut solver = solver("n(1). m(X) :- n(X). { go }.", &options);
        let values = ["m(1)", "m(2)", "unheard_of", "go"].map(|atom| value(&mut solver, atom));
        assert_eq!(values, [Value::True, Value::False, Value::False, Value::Unassigned]);
    }
}

#[test]
fn classical_negation_follows_a_letter_sign() {
    check("{ -p; q }. #heuristic T -p. #heuristic q : TM -p, F p. [1]", &["-p", "q"]);
}

#[test]
fn the_sign_letters_remain_variable_names() {
    check(
        "n(1..2). { at(T,M) } :- n(T), n(M). #heuristic T at(T,F) : n(T), n(F), not T at(T,_). [2*T+F]",
        &["at(2,2)", "at(1,2)"],
    );
}

#[test]
fn predicates_with_the_same_definition_keep_their_own_values() {
    check(
        "{ u; v; probe }. wanted :- u. wanted :- v. seen :- u. seen :- v. :- not wanted.
         #heuristic probe : wanted, not seen. [1]  #show probe/0.",
        &["probe"],
    );
}

#[test]
fn aggregates_read_the_partial_assignment() {
    let guess = "n(1..4). { p(X) } :- n(X).";
    let chain = |condition: &str, weight: &str| format!("{guess} #heuristic p(X) : n(X), {condition}. [{weight}]");
    check(&chain("#count { Y : p(Y) } < 2", "X"), &["p(4)", "p(3)"]);
    check(&chain("S = #sum {{ Y : T p(Y) }}, S+X <= 6", "X"), &["p(4)", "p(2)"]);
    check(&chain("X = #min { Y : n(Y), not p(Y) }", "0"), &["p(1)", "p(2)", "p(3)", "p(4)"]);
    check(&chain("#sum { 1 : p(Y); 1 : n(Y) } = 1", "X"), &["p(4)", "p(3)", "p(2)", "p(1)"]);
}

#[test]
fn arithmetic_on_the_maximum_of_nothing_makes_an_instance_inapplicable() {
    check(
        "n(1..3). { p(X) } :- n(X). #heuristic p(X) : n(X), Top = #max { Y : p(Y) }, X = Top+1. [9] #heuristic p(2).",
        &["p(2)", "p(3)"],
    );
}

#[test]
fn making_the_rest_false_is_one_step_for_an_implicit_choice() {
    let text = "n(1..30). { p(X,Y) } :- n(X), n(Y). #show p/2.
        #heuristic p(1,2). [1]  #heuristic -p(X,Y) : n(X), n(Y).";
    let mut solver = solver(text, &with(&Options::new(), &[("grounding", "lazy")]));
    let taken = steps(&mut solver);
    assert!(matches!(&taken[..], [Step::Decision(_), Step::Bulk(cause)] if cause.directive.0 == 1), "{taken:?}");
    assert_eq!(solver.model().unwrap().atoms(), [term("p(1,2)")]);
}

#[test]
fn a_directive_that_makes_one_atom_false_outranks_one_that_makes_it_true() {
    for options in regimes() {
        let mut solver = solver("{ s }. #heuristic -s. [1] #heuristic s.", &options);
        assert_eq!(first_answer_set(&mut solver), "", "{:?}", options.grounding);
    }
}

#[test]
fn directives_can_be_switched_off() {
    for options in regimes() {
        let mut solver = solver("{ a; b }. #heuristic a.", &with(&options, &[("directives", "off")]));
        assert_eq!(answer_sets(&mut solver).len(), 4);
        assert_eq!(solver.statistics().directive_decisions, 0);
    }
}

#[test]
fn directives_come_and_go_before_and_during_the_search() {
    let mut program = program("n(1..3). { p(X) } :- n(X). #heuristic p(1). [9]");
    let ascending = program.add_directive("#heuristic p(X) : n(X). [-X]").unwrap();
    let descending = program.add_directive("#heuristic p(X) : n(X). [X]").unwrap();
    program.remove_directive(DirectiveId(0)).unwrap();
    assert_eq!((ascending, descending), (DirectiveId(1), DirectiveId(2)));
    for options in regimes() {
        let mut solver = Solver::new(&program, &options).unwrap();
        assert!(matches!(solver.step().unwrap(), Step::Decision(made) if made.atom == term("p(3)")));
        solver.remove_directive(descending).unwrap();
        assert_eq!(solver.remove_directive(descending).unwrap_err().kind(), ErrorKind::InvalidArgument);
        assert_eq!(value(&mut solver, "p(3)"), Value::True);
        assert_eq!(solver.add_directive("#heuristic p(X).").unwrap_err().kind(), ErrorKind::Unsafe);
        assert!(solver.add_directive("#heuristic -p(2) : +p(1).").unwrap() > descending);
        assert_eq!(directed(&mut solver), ["p(1)", "not p(2)"]);
    }
}

#[test]
fn the_host_decides_only_what_is_open() {
    for options in regimes() {
        let mut solver = solver("fact. { a; b }. :- a, b. #show a/0. #show b/0.", &options);
        solver.decide(&term("b"), true).unwrap();
        for (atom, wish) in [("b", true), ("b", false), ("a", true), ("fact", false)] {
            let outcome = solver.decide(&term(atom), wish).map_err(|error| error.kind());
            assert_eq!(outcome, Err(ErrorKind::InvalidState), "{atom} under {:?}", options.grounding);
        }
        assert_eq!(first_answer_set(&mut solver), "b");
        assert_eq!(answer_sets(&mut solver), ["", "a"]);
        assert!(solver.is_exhausted());
        assert_eq!(solver.step().unwrap(), Step::Exhausted);
    }
}

/// No one order of X suits every Y, and one instance has no weight.
#[test]
fn a_weight_that_cannot_be_split_by_variable_is_followed_best_first() {
    let text = "d(-4..4). { p(X,Y) } :- d(X), d(Y). #heuristic p(X,Y) : d(X), d(Y). [1000/(X*Y+X+12)@|X-Y|]";
    let pairs = (-4..=4i64).flat_map(|x| (-4..=4).map(move |y| (x, y)));
    let mut expected: Vec<_> =
        pairs.filter_map(|(x, y)| Some(((x - y).abs(), 1000i64.checked_div(x * y + x + 12)?))).collect();
    expected.sort_by(|left, right| right.cmp(left));
    assert!(expected.len() < 81);
    for options in regimes() {
        let causes = decisions(&mut solver(text, &options)).into_iter().filter_map(|decision| decision.cause);
        assert_eq!(causes.map(|cause| (cause.level, cause.weight)).collect::<Vec<_>>(), expected);
    }
}
